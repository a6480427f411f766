package visibility

import (
	"cmp"
	"iter"
	"math"

	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// narrow, in cells, is the width from which a gap always has a walk over open nodes through it.
const narrow = 2

// appendMouths appends the open nodes at which the grid breaks off in the narrow gaps
// beside one arc. Where free space is narrowest, at least one side is an arc.
func (s *sweeper) appendMouths(mouths []solver.Node, i int32) []solver.Node {
	a := &s.arcs[i]
	consider := func(normal vec, width float64) {
		if width > -2*s.epsilon && width < narrow && a.contains(normal) {
			mouths = s.appendMouthsAlong(mouths, a.center.Add(normal.Scale(a.radius+width/2)), normal.Left())
		}
	}
	s.seenArcs.reset()
	s.seenSides.reset()
	s.lattices[0].cover(a.bounds().grown(narrow), func(bucket int) {
		for _, k := range s.arcsIn.at(bucket) {
			if k <= i || !s.seenArcs.first(k) {
				continue
			}
			other := &s.arcs[k]
			if d, both := other.center.Sub(a.center), a.radius+other.radius; d.Dot(d) < (both+narrow)*(both+narrow) && other.contains(d.Scale(-1)) {
				consider(d.Unit(), d.Len()-both)
			}
		}
		for _, k := range s.sidesIn.at(bucket) {
			side := &s.sides[k]
			e := &s.edges[side.edge]
			fromA, fromB := a.center.Sub(e.A), a.center.Sub(e.B)
			if s.seenSides.first(k) && side.normal.Cross(fromA)*side.normal.Cross(fromB) <= 0 {
				consider(side.normal.Scale(-1), side.normal.Dot(fromA)-a.radius-e.Radius)
			}
		}
	})
	for _, axis := range axes {
		consider(axis, max(axis.Dot(s.extent.lo), axis.Dot(s.extent.hi))-axis.Dot(a.center)-a.radius)
	}
	return mouths
}

// appendMouthsAlong goes through the middle of a gap, both ways, until it is
// blocked or among open nodes. It appends the nodes beside it where they stop being neighbours.
func (s *sweeper) appendMouthsAlong(mouths []solver.Node, middle, along vec) []solver.Node {
	const mostSlides = 4 // A passage that bends further has another narrow gap, at the bend.
	if !s.sees(middle, middle) {
		return mouths
	}
	first, hasFirst := s.nodeBeside(middle)
	// A straight passage along the grid needs no following once a walk runs along it.
	aligned := min(math.Abs(along.X), math.Abs(along.Y)) < angleSlack
	for _, heading := range [2]vec{along, along.Scale(-1)} {
		last, hasLast, beside := first, hasFirst, hasFirst
		for p, run, slides := middle, 0, 0; !beside || !inRoom(s.site, p) && (!aligned || run < narrow); {
			next := p.Add(heading.Scale(spacing))
			if !s.sees(p, next) {
				var ok bool
				if next, ok = s.slide(p, heading); !ok || slides == mostSlides {
					break
				}
				slides++
			}
			var n solver.Node
			s.steps += stepsPerSample
			p = next
			switch n, beside = s.nodeBeside(p); {
			case !beside:
				continue
			case !hasLast:
				mouths = append(mouths, n)
			case !joined(s.site, last, n):
				mouths, run = append(mouths, last, n), 0
			case n != last:
				run++
			}
			last, hasLast = n, true
		}
		if hasLast && !beside {
			mouths = append(mouths, last)
		}
	}
	return mouths
}

// slide takes a step from p along a wall that bars its heading, as little aside as it can.
func (o *Outline) slide(p, heading vec) (next vec, ok bool) {
	for _, slope := range [...]float64{0.5, -0.5, 2, -2} {
		if next = p.Add(heading.Add(heading.Left().Scale(slope)).Unit().Scale(spacing)); o.sees(p, next) {
			return next, true
		}
	}
	return p, false
}

// inRoom reports whether all four corners of p's cell are open.
func inRoom(site *world.Site, p vec) bool {
	open := 0
	for range openCorners(site, p) {
		open++
	}
	return open == 4
}

// joined reports whether a walk with no detour leads from one open node to another, which is only a few steps away.
func joined(site *world.Site, a, b solver.Node) bool {
	across, up := solver.Node{I: a.I + cmp.Compare(b.I, a.I), J: a.J}, solver.Node{I: a.I, J: a.J + cmp.Compare(b.J, a.J)}
	return a == b || across != a && site.Open(across) && joined(site, across, b) || up != a && site.Open(up) && joined(site, up, b)
}

// openCorners yields the open corners of the cell that holds p, from the nearest to the opposite one.
func openCorners(site *world.Site, p vec) iter.Seq[solver.Node] {
	return func(yield func(solver.Node) bool) {
		near := p.Node()
		i, j := near.I+int(math.Copysign(1, p.X-float64(near.I))), near.J+int(math.Copysign(1, p.Y-float64(near.J)))
		for _, n := range [...]solver.Node{near, {I: i, J: near.J}, {I: near.I, J: j}, {I: i, J: j}} {
			if site.Open(n) && !yield(n) {
				return
			}
		}
	}
}

// pockets returns one node of each connected set of open nodes, by union-find over the runs of each row.
func pockets(site *world.Site) []solver.Node {
	type run struct{ from, to, row, parent int32 }
	var runs []run
	find := func(k int32) int32 {
		for ; runs[k].parent != k; k = runs[k].parent {
			runs[k].parent = runs[runs[k].parent].parent
		}
		return k
	}
	below := int32(0) // the first run of the row below that may touch the next one
	for j := range int32(site.H) {
		first := int32(len(runs))
		for from, to := range site.Time.RunsBelow(solver.Blocked, int(j)) {
			here := run{int32(from), int32(to), j, int32(len(runs))}
			runs = append(runs, here)
			for ; below < first && runs[below].from < here.to; below++ {
				if runs[below].to > here.from {
					runs[find(below)].parent = here.parent
				}
				if runs[below].to > here.to {
					break
				}
			}
		}
		below = first
	}
	var nodes []solver.Node
	for k, r := range runs {
		if int(r.parent) == k {
			nodes = append(nodes, solver.Node{I: int(r.from), J: int(r.row)})
		}
	}
	return nodes
}
