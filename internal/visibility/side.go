package visibility

import (
	"slices"

	"github.com/hedgeway/hedgeway/internal/world"
)

// side is one of the two straight borders of an edge.
type side struct {
	edge   int32
	normal vec
}

func (x *index) ends(s side) (a, b vec) {
	e := &x.edges[s.edge]
	offset := s.normal.Scale(e.Radius)
	return e.A.Add(offset), e.B.Add(offset)
}

// appendSides appends the sides of some edges, but for those that one other edge plainly covers.
func (x *index) appendSides(sides []side, from, to int) (_ []side, steps int) {
	for i := from; i < to; i++ {
		e := &x.edges[i]
		if e.A == e.B {
			continue
		}
		left := e.B.Sub(e.A).Unit().Left()
		for _, s := range [2]side{{int32(i), left}, {int32(i), left.Scale(-1)}} {
			if x.solidOnLeft[i] && s.normal == left {
				continue
			}
			a, b := x.ends(s)
			coversSide := func(k int32) bool {
				steps++
				return covers(&x.edges[k], a, 4*x.epsilon) && covers(&x.edges[k], b, 4*x.epsilon)
			}
			if e.Radius <= 4*x.epsilon || !slices.ContainsFunc(x.edgesAt(a), coversSide) {
				sides = append(sides, s)
			}
		}
	}
	return sides, steps
}

// covers reports whether p lies in an edge, by more than depth.
func covers(e *world.Edge, p vec, depth float64) bool {
	d, r := p.Sub(p.Nearest(e.A, e.B)), e.Radius-depth
	return r > 0 && d.Dot(d) < r*r
}

// appendExposed appends the shares of the way from a to b at which it is in the world and keeps the graph's margin from all edges.
func (x *index) appendExposed(parts intervals, a, b vec) (_ intervals, steps int) {
	if inside := x.extent.clip(a, b); inside.lo < inside.hi {
		parts = append(parts, inside)
	}
	along, length := b.Sub(a).Unit(), a.Dist(b)
	x.lattices[0].cover(boxOf(a, b), func(bucket int) {
		steps += len(x.edgesIn.at(bucket))
		for _, i := range x.edgesIn.at(bucket) {
			e := x.edges[i]
			e.A, e.B, e.Radius = seenAlong(along, e.A.Sub(a)), seenAlong(along, e.B.Sub(a)), e.Radius+x.epsilon/2
			if e.A.Y >= e.Radius && e.B.Y >= e.Radius || e.A.Y <= -e.Radius && e.B.Y <= -e.Radius {
				continue
			}
			if lo, hi := e.Span(); lo < hi {
				parts = parts.without(interval{lo / length, hi / length})
			}
		}
	})
	return parts, steps
}
