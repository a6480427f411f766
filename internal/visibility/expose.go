package visibility

import (
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/world"
)

// exposer finds the arcs of corners that no obstacle covers. To spare trigonometry
// it measures a normal by its pseudo-angle from a base, which runs from −2 to 2.
type exposer struct {
	*index
	boundary world.Boundary
	seen     marks // of edges
	steps    int

	center, base vec
	radius       float64
	exposed      intervals
	crossings    []float64
	normals      [3]vec // the first, last and middle one of the vertex's own arc; zero for a whole circle
	ends         [2]vec // the first and last exposed point, from the center; zero until needed
}

func (x *exposer) pseudoAngle(normal vec) float64 {
	v := seenAlong(x.base, normal)
	t := v.Y / (math.Abs(v.X) + math.Abs(v.Y))
	if v.X < 0 {
		return math.Copysign(2, v.Y) - t
	}
	return t
}

func (x *exposer) normal(pseudoAngle float64) vec {
	along := 1 - math.Abs(pseudoAngle)
	across := math.Copysign(1-math.Abs(along), pseudoAngle)
	return x.base.Scale(along).Add(x.base.Left().Scale(across)).Unit()
}

// appendArcs appends the arcs of one vertex.
func (x *exposer) appendArcs(arcs []arc, v *world.Vertex) []arc {
	x.center, x.radius = v.Center, v.Radius+x.epsilon
	if !x.extent.grown(x.radius).contains(x.center) || !x.begin(v.Along[0], v.Along[1]) {
		return arcs
	}
	if x.cutByEdges(); len(x.exposed) > 0 {
		x.cutByExtent()
	}
	parts := x.exposed
	if last := len(parts) - 1; last > 0 && parts[0].lo == -2 && parts[last].hi == 2 {
		parts[0].lo, parts = parts[last].lo, parts[:last]
	}
	for _, part := range parts {
		from, to := x.normal(part.lo), x.normal(part.hi)
		width := math.Atan2(from.Cross(to), from.Dot(to))
		if part == (interval{-2, 2}) {
			width = 2 * math.Pi
		} else if width < 0 && math.Mod(part.hi-part.lo+4, 4) > 1 {
			width += 2 * math.Pi
		}
		// No edge crosses the arc, so one point tells whether it lies in an obstacle.
		if a := newArc(x.center, x.radius, from, to, width); width > 0 && !x.boundary.Solid(a.center.Add(a.middle.Scale(a.radius))) {
			arcs = append(arcs, a)
		}
	}
	return arcs
}

// begin exposes the normals that point away from both of a vertex's edges, and reports whether there are any.
func (x *exposer) begin(first, second vec) bool {
	if first == (vec{}) {
		first = second
	} else if second == (vec{}) {
		second = first
	}
	switch bend := first.Cross(second); {
	case first == vec{}:
		x.base, x.exposed = axes[0], append(x.exposed[:0], interval{-2, 2})
		return true
	case bend == 0 && first.Dot(second) < 0:
		return false
	case bend < 0:
		first, second = second, first
	}
	x.base = second.Scale(-1)
	x.exposed = append(x.exposed[:0], interval{-1 - angleSlack, x.pseudoAngle(first.Left().Scale(-1)) + angleSlack})
	return true
}

// below is a quick test that p's product with every normal of the vertex is at most height. The three normals
// are at most a quarter turn apart, so between them a positive product is at most √2 times as much, and a negative one no more.
func (x *exposer) below(p vec, height float64) bool {
	if height > 0 {
		height /= 2
	}
	return x.normals[0].Dot(p) <= height && x.normals[1].Dot(p) <= height && x.normals[2].Dot(p) <= height && x.normals[0] != vec{}
}

func (x *exposer) cutByEdges() {
	x.normals, x.ends = [3]vec{}, [2]vec{}
	own := arc{center: x.center, radius: x.radius, half: math.Pi}
	if part := x.exposed[0]; part.lo > -2 {
		first, last := x.normal(part.lo), x.normal(part.hi)
		x.normals = [3]vec{first, last, first.Left().Sub(last.Left()).Add(first).Add(last).Unit()}
		own.ends, own.half = [2]vec{first, last}, math.Pi/2 // at most
	}
	x.seen.reset()
	x.lattices[0].cover(own.bounds(), func(bucket int) {
		for _, i := range x.edgesIn.at(bucket) {
			if x.steps++; len(x.exposed) == 0 {
				return
			}
			a, b, r := x.edges[i].A.Sub(x.center), x.edges[i].B.Sub(x.center), x.edges[i].Radius+x.epsilon/2
			if !x.seen.first(i) || x.below(a, x.radius-r) && x.below(b, x.radius-r) {
				continue
			}
			if d := (vec{}).Nearest(a, b); d.Dot(d) < (x.radius+r)*(x.radius+r) && !x.misses(a, b, r) {
				x.cutByEdge(a, b, r)
				x.ends = [2]vec{}
			}
		}
	})
}

// misses is a test that the segment ab keeps r from all that is exposed, if that is at most
// half a circle. For a point outside an arc's sector, the arc's nearest point is one of its ends.
func (x *exposer) misses(a, b vec, r float64) bool {
	if x.normals[0] == (vec{}) {
		return false
	}
	if x.ends[0] == (vec{}) {
		x.ends = [2]vec{x.normal(x.exposed[0].lo).Scale(x.radius), x.normal(x.exposed[len(x.exposed)-1].hi).Scale(x.radius)}
	}
	first, last, e := x.ends[0], x.ends[1], world.Edge{A: a, B: b, Radius: r}
	return (first.Cross(a) < 0 && first.Cross(b) < 0 || last.Cross(a) > 0 && last.Cross(b) > 0) && !covers(&e, first, 0) && !covers(&e, last, 0)
}

// cutByEdge removes what lies within r of the segment ab, which is given from the center.
func (x *exposer) cutByEdge(a, b vec, r float64) {
	for _, end := range [2]vec{a, b} {
		if !x.below(end, x.radius-r) && end.Dot(end) < (x.radius+r)*(x.radius+r) {
			d := end.Len()
			x.cross(end.Scale(1/d), (x.radius*x.radius+(d-r)*(d+r))/(2*d), anywhere)
		}
	}
	// Beyond the edge's ends, the lines of its sides border nothing.
	along := b.Sub(a).Unit()
	beside := interval{-along.Dot(b) - x.epsilon, -along.Dot(a) + x.epsilon}
	x.cross(along.Left(), along.Cross(a)+r, beside)
	x.cross(along.Left(), along.Cross(a)-r, beside)
	x.cut(func(p vec) bool {
		d := p.Sub(p.Nearest(a, b))
		return d.Dot(d) < r*r
	})
}

func (x *exposer) cutByExtent() {
	inside := box{x.extent.lo.Sub(x.center), x.extent.hi.Sub(x.center)}
	if inside.grown(-x.radius).contains(vec{}) {
		return
	}
	for _, axis := range axes[:2] {
		x.cross(axis, axis.Dot(inside.lo), anywhere)
		x.cross(axis, axis.Dot(inside.hi), anywhere)
	}
	x.cut(func(p vec) bool { return !inside.contains(p) })
}

var anywhere = interval{math.Inf(-1), math.Inf(1)}

// cross notes where the circle crosses the line of the points whose product with a unit
// vector is height, within a stretch of the line that is measured to that vector's left.
func (x *exposer) cross(unit vec, height float64, stretch interval) {
	if !(math.Abs(height) < x.radius) || unit == (vec{}) {
		return
	}
	half := math.Sqrt((x.radius - height) * (x.radius + height))
	for _, left := range [2]float64{half, -half} {
		if !stretch.contains(left) {
			continue
		}
		if t := x.pseudoAngle(unit.Scale(height).Add(unit.Left().Scale(left))); t > x.exposed[0].lo && t < x.exposed[len(x.exposed)-1].hi {
			x.crossings = append(x.crossings, t)
		}
	}
}

// cut removes the covered stretches between the crossings that have been noted.
func (x *exposer) cut(covered func(fromCenter vec) bool) {
	from := x.exposed[0].lo
	slices.Sort(x.crossings)
	x.crossings = append(x.crossings, x.exposed[len(x.exposed)-1].hi)
	for _, to := range x.crossings {
		if from < to && covered(x.normal((from+to)/2).Scale(x.radius)) {
			x.exposed = x.exposed.without(interval{from, to})
		}
		from = to
	}
	x.crossings = x.crossings[:0]
}

// marks is a set of indices that is emptied in constant time.
type marks struct {
	round uint32
	at    []uint32
}

func newMarks(n int) marks { return marks{1, make([]uint32, n)} }

func (m *marks) reset() {
	if m.round++; m.round == 0 {
		clear(m.at)
		m.round = 1
	}
}

// first adds i, and reports whether it is new.
func (m *marks) first(i int32) bool {
	isNew := m.at[i] != m.round
	m.at[i] = m.round
	return isNew
}
