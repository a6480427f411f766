package world

import (
	"iter"
	"math"
	"slices"
)

// regionIndex answers which of many regions contain a point or an interval of a row.
type regionIndex struct {
	edges  *buckets // in bands
	rings  []int32  // the outline of each edge
	bounds []box    // of each outline
	owners []int    // the region of each outline
}

// newRegionIndex indexes the outlines of regions. Their edges get radius r.
func newRegionIndex(regions []region, r float64, extent box) *regionIndex {
	ix := new(regionIndex)
	var edges []capsule
	for owner, reg := range regions {
		for _, o := range reg.outlines {
			bounds := box{o[0][0], o[0][0]}
			for _, ring := range o {
				for k, v := range ring {
					bounds = bounds.with(v)
					edges = append(edges, capsule{v, ring[(k+1)%len(ring)], r})
					ix.rings = append(ix.rings, int32(len(ix.owners)))
				}
			}
			ix.owners, ix.bounds = append(ix.owners, owner), append(ix.bounds, bounds)
		}
	}
	ix.edges = newBuckets(edges, extent, true)
	return ix
}

// interval is the part lo ≤ x < hi of a horizontal line.
type interval struct{ lo, hi float64 }

// intervals yields the parts of the line at y inside each region, in the regions' order.
func (ix *regionIndex) intervals(y float64) iter.Seq2[int, interval] {
	return ix.intervalsOver(math.Inf(-1), math.Inf(1), y)
}

// intervalsOver leaves out the outlines that lie wholly beside left ≤ x ≤ right.
func (ix *regionIndex) intervalsOver(left, right, y float64) iter.Seq2[int, interval] {
	return func(yield func(int, interval) bool) {
		var buffer [16]float64
		xs := buffer[:0]
		band := ix.edges.at(Vec{0, y})
		for k, i := range band {
			if b := &ix.bounds[ix.rings[i]]; b.hi.X < left || b.lo.X > right {
				continue
			}
			if e := &ix.edges.capsules[i]; (e.a.Y > y) != (e.b.Y > y) {
				xs = append(xs, e.crossing(y))
			}
			if k+1 < len(band) && ix.rings[band[k+1]] == ix.rings[i] {
				continue
			}
			slices.Sort(xs)
			for n := 1; n < len(xs); n += 2 {
				if !yield(ix.owners[ix.rings[i]], interval{xs[n-1], xs[n]}) {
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

// containing yields the regions that contain p, in order.
func (ix *regionIndex) containing(p Vec) iter.Seq[int] {
	return func(yield func(int) bool) {
		for owner, s := range ix.intervalsOver(p.X, p.X, p.Y) {
			if s.lo <= p.X && p.X < s.hi && !yield(owner) {
				return
			}
		}
	}
}

func (ix *regionIndex) bytes() int { return ix.edges.bytes() + 4*len(ix.rings) + 40*len(ix.owners) }
