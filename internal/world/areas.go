package world

import (
	"iter"
	"math"
	"slices"
)

// areas answers which of many outlines hold a point or a stretch of a row.
type areas struct {
	edges  *buckets // in bands
	rings  []int32  // the outline of each edge
	bounds []box    // of each outline
	owners []int    // the figure of each outline
}

// newAreas indexes the outlines of figures. Their edges get radius r.
func newAreas(figures []figure, r float64, extent box) *areas {
	a := new(areas)
	var edges []capsule
	for owner, fig := range figures {
		for _, o := range fig.outlines {
			bounds := box{o[0][0], o[0][0]}
			for _, ring := range o {
				for k, v := range ring {
					bounds = bounds.with(v)
					edges = append(edges, capsule{v, ring[(k+1)%len(ring)], r})
					a.rings = append(a.rings, int32(len(a.owners)))
				}
			}
			a.owners, a.bounds = append(a.owners, owner), append(a.bounds, bounds)
		}
	}
	a.edges = newBuckets(edges, extent, true)
	return a
}

// stretch is the part lo ≤ x < hi of a horizontal line.
type stretch struct{ lo, hi float64 }

// stretches yields the parts of the line at y inside each figure, in the figures' order.
func (a *areas) stretches(y float64) iter.Seq2[int, stretch] {
	return a.stretchesOver(math.Inf(-1), math.Inf(1), y)
}

// stretchesOver leaves out the outlines that lie wholly beside left ≤ x ≤ right.
func (a *areas) stretchesOver(left, right, y float64) iter.Seq2[int, stretch] {
	return func(yield func(int, stretch) bool) {
		var room [16]float64
		xs := room[:0]
		band := a.edges.at(Vec{0, y})
		for k, i := range band {
			if b := &a.bounds[a.rings[i]]; b.hi.X < left || b.lo.X > right {
				continue
			}
			if e := &a.edges.capsules[i]; (e.a.Y > y) != (e.b.Y > y) {
				xs = append(xs, e.crossing(y))
			}
			if k+1 < len(band) && a.rings[band[k+1]] == a.rings[i] {
				continue
			}
			slices.Sort(xs)
			for n := 1; n < len(xs); n += 2 {
				if !yield(a.owners[a.rings[i]], stretch{xs[n-1], xs[n]}) {
					return
				}
			}
			xs = xs[:0]
		}
	}
}

// crossing rounds alike for an edge and its reverse, so that abutting outlines leave no gap.
func (c *capsule) crossing(y float64) float64 {
	if c.a.Y < c.b.Y {
		return crossingAt(c.a, c.b, y)
	}
	return crossingAt(c.b, c.a, y)
}

// holding yields the figures that hold p, in order.
func (a *areas) holding(p Vec) iter.Seq[int] {
	return func(yield func(int) bool) {
		for owner, s := range a.stretchesOver(p.X, p.X, p.Y) {
			if s.lo <= p.X && p.X < s.hi && !yield(owner) {
				return
			}
		}
	}
}

func (a *areas) bytes() int { return a.edges.bytes() + 4*len(a.rings) + 40*len(a.owners) }
