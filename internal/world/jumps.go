package world

import (
	"cmp"
	"iter"
	"slices"
)

// Jump is a part of a zone's edge at which the time or the cost of a grid unit changes.
type Jump struct {
	A, B        Vec
	Left, Right TimeCost
}

// Jumps yields those of a site's zones, and of its masks that have few.
func Jumps(s *Site) iter.Seq[Jump] {
	return func(yield func(Jump) bool) {
		var shares []float64
		for _, e := range s.zoneEdges.capsules {
			left := e.b.Sub(e.a).Unit().Left().Scale(s.Epsilon)
			shares = splitEdge(shares[:0], s, e.a, e.b)
			from := e.a
			for _, share := range shares {
				to := e.b
				if share < 1 {
					to = e.a.Lerp(e.b, share)
				}
				middle := from.Lerp(to, 0.5)
				if j := (Jump{from, to, s.Rate(middle.Add(left)), s.Rate(middle.Sub(left))}); j.Left != j.Right && s.inside(middle) && !yield(j) {
					return
				}
				from = to
			}
		}
	}
}

// splitEdge appends, in rising order and ending with 1, the shares of the way along a zone's edge at which the ground beside it may change.
func splitEdge(shares []float64, s *Site, a, b Vec) []float64 {
	shares = s.Discontinuities(shares, a, b)
	for _, corner := range [2]Vec{s.extent.lo, s.extent.hi} {
		shares = append(shares, (corner.X-a.X)/(b.X-a.X), (corner.Y-a.Y)/(b.Y-a.Y))
	}
	rounding := s.Epsilon / a.Dist(b) // The edges before and after this one meet it at its ends.
	shares = slices.DeleteFunc(shares, func(share float64) bool { return !(share > rounding && share < 1-rounding) })
	slices.Sort(shares)
	return append(slices.Compact(shares), 1)
}

// Zoned reports whether speed and cost change only at a site's Jumps.
func Zoned(s *Site) bool { return !s.formulas && !s.ImplicitJumps }

// HidesStrips reports whether some ground is cheaper than that on both its sides and under a cell wide, so that the grid may miss it.
func HidesStrips(s *Site) bool {
	for j := range Jumps(s) {
		inward, cheap, dear := j.B.Sub(j.A).Unit().Left(), j.Left.Cost, j.Right.Cost
		if dear < cheap {
			inward, cheap, dear = inward.Scale(-1), dear, cheap
		}
		middle := j.A.Lerp(j.B, 0.5)
		across := middle.Add(inward.Scale(1 - 2*s.Epsilon))
		if j.A.Dist(j.B) > 2 && cheap < dear && s.Free(middle) && s.Free(across) && s.Rate(across).Cost > (cheap+dear)/2 {
			return true
		}
	}
	return false
}

// appendZoneEdges appends a layer's four sides, and the borders between cells that differ, joined into straight runs
// that have the greater value on their left. It fails if those are too many for the layer to be taken as zones.
// A mask is often painted over the map, so it leaves out the borders that walls cover.
func (c *cells) appendZoneEdges(edges []capsule, r float64, w *walls) (_ []capsule, ok bool) {
	// That is a few dozen boxes. With many more, stepping from cell to cell is quicker than searching the edges.
	const mostEdges = 256
	before := len(edges)
	add := func(fromColumn, fromRow, toColumn, toRow, order int) {
		a, b := c.corner(fromColumn, fromRow), c.corner(toColumn, toRow)
		if order < 0 {
			a, b = b, a
		}
		if order != 0 {
			edges = append(edges, capsule{a, b, r})
		}
	}
	// unlessCovered returns the order of the cells beside the border from a corner to the next, or 0 if walls cover it.
	unlessCovered := func(order, column, row, toColumn, toRow int) int {
		if order != 0 && w.cover(c.corner(column, row), c.corner(toColumn, toRow)) {
			return 0
		}
		return order
	}
	type run struct{ from, order int }
	upward := make([]run, c.Width)
	for row := range c.Height {
		first := row * c.Width
		var across run
		for column := range c.Width {
			if across.order == 0 && upward[column].order == 0 && row > 0 && column > 0 && !c.differ(first+column, 1) && !c.differ(first+column, c.Width) {
				continue // Most cells of a mask end here.
			}
			if order := unlessCovered(c.compare(first+column, max(first-c.Width, 0)+column), column, row, column+1, row); order != across.order {
				add(across.from, row, column, row, across.order)
				across = run{column, order}
			}
			if order, up := unlessCovered(c.compare(first+max(column-1, 0), first+column), column, row, column, row+1), &upward[column]; order != up.order {
				add(column, up.from, column, row, up.order)
				*up = run{row, order}
			}
		}
		if add(across.from, row, c.Width, row, across.order); len(edges)-before > mostEdges {
			return edges[:before], false
		}
	}
	for column, up := range upward {
		add(column, up.from, column, c.Height, up.order)
	}
	if len(edges)-before > mostEdges {
		return edges[:before], false
	}
	add(0, 0, c.Width, 0, 1)
	add(c.Width, 0, c.Width, c.Height, 1)
	add(0, c.Height, c.Width, c.Height, -1)
	add(0, 0, 0, c.Height, -1)
	return edges, true
}

func (c *cells) corner(column, row int) Vec {
	return c.origin.Add(c.across.Scale(float64(column))).Add(c.up.Scale(float64(row)))
}

func (c *cells) compare(i, k int) int {
	if c.Values == nil {
		return cmp.Compare(c.Cells[i], c.Cells[k])
	}
	return cmp.Compare(c.Values[i], c.Values[k])
}
