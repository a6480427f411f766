package world

import "iter"

// Boundary is what bounds a site's free space: the world's edge, and the obstacles' edges.
type Boundary struct {
	// Min and Max are the world's opposite corners.
	Min, Max Vec
	walls    *walls
	// site and zoneEdges are set if ground of speed zero counts as an obstacle.
	site      *Site
	zoneEdges []capsule
}

// Edge is every point closer than Radius to the segment AB: an obstacle's edge
// grown by the clearance, or a circle.
type Edge struct {
	A, B   Vec
	Radius float64
}

// Span returns the stretch of the x axis that the edge covers; lo > hi if there is none.
func (e Edge) Span() (lo, hi float64) { return (&capsule{e.A, e.B, e.Radius}).span(0) }

// Vertex is a corner with the unit directions of the two edges that leave it.
// An edge of no length, such as a circle's, has the direction zero.
type Vertex struct {
	Corner
	Along [2]Vec
}

// Len counts the edges.
func (b Boundary) Len() int { return len(b.walls.edges.capsules) + len(b.zoneEdges) }

// Edges yields the edges of all obstacles, also where other obstacles cover them,
// and with each whether it is known to have its obstacle on the left.
func (b Boundary) Edges() iter.Seq2[Edge, bool] {
	return func(yield func(Edge, bool) bool) {
		for i, c := range b.walls.edges.capsules {
			if !yield(Edge{c.a, c.b, c.r}, i >= b.walls.parts[0]) {
				return
			}
		}
		for _, c := range b.zoneEdges {
			if !yield(Edge{c.a, c.b, c.r}, true) {
				return
			}
		}
	}
}

// Solid reports whether p is inside a polygon or a blocked cell, clearance aside.
func (b Boundary) Solid(p Vec) bool {
	return b.walls.solid(p) || b.site != nil && !b.site.Rate(p).Passable()
}

// Vertices lists every vertex of the shapes, and the convex ones of the gridded maps.
func (b Boundary) Vertices() []Vertex {
	edges, parts := b.walls.edges.capsules, b.walls.parts
	vertices := appendRingVertices(make([]Vertex, 0, parts[0]+(len(edges)-parts[0])/2), edges[:parts[0]])
	for k, m := range b.walls.maps {
		vertices = m.appendConvexVertices(vertices, edges[parts[k]:parts[k+1]])
	}
	for _, e := range b.zoneEdges { // The edge that follows is not known.
		vertices = append(vertices, Vertex{Corner{e.b, e.r}, [2]Vec{e.a.Sub(e.b).Unit()}})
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

// appendConvexVertices takes the map's edges. Both cells ahead of an edge are free if it ends at a convex vertex.
func (o occupancy) appendConvexVertices(vertices []Vertex, edges []capsule) []Vertex {
	step := min(o.across.Len(), o.up.Len()) / 2
	for _, e := range edges {
		along := e.b.Sub(e.a).Unit()
		ahead, left := e.b.Add(along.Scale(step)), along.Left().Scale(step)
		if !o.contains(ahead.Add(left)) && !o.contains(ahead.Sub(left)) {
			vertices = append(vertices, Vertex{Corner{e.b, e.r}, [2]Vec{along.Scale(-1), along.Left()}})
		}
	}
	return vertices
}
