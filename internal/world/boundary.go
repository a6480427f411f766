package world

import (
	"iter"
	"math"
)

// Boundary is what bounds a site's free space: the world's edge, and the obstacles' edges.
type Boundary struct {
	// Min and Max are the world's opposite corners.
	Min, Max Vec
	walls    *walls
}

// Edge is every point closer than Radius to the segment AB: an obstacle's edge
// grown by the clearance, or a circle.
type Edge struct {
	A, B   Vec
	Radius float64
}

// Vertex is a corner with the unit directions of the two edges that leave it.
// An edge of no length, such as a circle's, has the direction zero.
type Vertex struct {
	Corner
	Along [2]Vec
}

// Len counts the edges.
func (b Boundary) Len() int { return len(b.walls.edges.capsules) }

// Edges yields the edges of all obstacles, also where other obstacles cover them.
func (b Boundary) Edges() iter.Seq[Edge] {
	return func(yield func(Edge) bool) {
		for _, c := range b.walls.edges.capsules {
			if !yield(Edge{c.a, c.b, c.r}) {
				return
			}
		}
	}
}

// Solid reports whether p is inside a polygon or a blocked cell, clearance aside.
func (b Boundary) Solid(p Vec) bool { return b.walls.solid(p) }

// Vertices lists every vertex of the shapes, and the convex ones of the gridded maps.
func (b Boundary) Vertices() []Vertex {
	edges, parts := b.walls.edges.capsules, b.walls.parts
	vertices := appendRingVertices(make([]Vertex, 0, parts[0]+(len(edges)-parts[0])/2), edges[:parts[0]])
	for k, m := range b.walls.maps {
		vertices = m.appendConvexVertices(vertices, edges[parts[k]:parts[k+1]])
	}
	return vertices
}

// appendRingVertices takes the edges of closed rings, each ring's in order.
func appendRingVertices(vertices []Vertex, edges []capsule) []Vertex {
	first := 0
	for i, e := range edges {
		next := i + 1
		if e.b == edges[first].a {
			next, first = first, next
		}
		vertices = append(vertices, Vertex{Corner{e.b, e.r}, [2]Vec{e.a.Sub(e.b).Unit(), edges[next].b.Sub(e.b).Unit()}})
	}
	return vertices
}

// appendConvexVertices takes the map's edges. A convex vertex has one blocked
// cell among its four, and ends exactly one edge that runs along a row.
func (o occupancy) appendConvexVertices(vertices []Vertex, edges []capsule) []Vertex {
	blocked := func(column, row int) bool {
		return uint(column) < uint(o.Width) && uint(row) < uint(o.Height) && o.blocks(o.Cells[row*o.Width+column])
	}
	for _, e := range edges {
		a, b := o.local(e.a), o.local(e.b)
		left, right, row := int(math.Round(a.X)), int(math.Round(b.X)), int(math.Round(a.Y))
		if left == right {
			continue
		}
		add := func(at, other Vec, along, beyond int) {
			if blocked(beyond, row) { // The cell below it is then blocked too, or the edge would go on.
				return
			}
			inward := o.up.Unit()
			if !blocked(along, row) {
				inward = inward.Scale(-1)
			}
			vertices = append(vertices, Vertex{Corner{at, e.r}, [2]Vec{other.Sub(at).Unit(), inward}})
		}
		add(e.a, e.b, left, left-1)
		add(e.b, e.a, right-1, right)
	}
	return vertices
}
