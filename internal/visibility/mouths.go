package visibility

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// narrow, in cells, is the width from which a gap always has a walk over open nodes through it.
const narrow = 2

// findMouths returns the open nodes at which the grid breaks off in a narrow gap, and one node of each pocket.
func findMouths(g *Graph) []solver.Node {
	mouths, seen := pockets(g.site), newMarks(len(g.edges))
	for i := range g.arcs {
		// Where free space is narrowest, at least one side is an arc.
		a := &g.arcs[i]
		consider := func(normal vec, width float64) {
			if width > 0 && width < narrow && a.contains(normal) {
				mouths = appendMouths(mouths, g, a.center.Add(normal.Scale(a.radius+width/2)), normal.Left())
			}
		}
		seen.reset()
		g.lattices[0].cover(a.bounds().grown(narrow), func(bucket int) {
			for _, k := range g.edgesIn.at(bucket) {
				if e := &g.edges[k]; seen.first(k) {
					d := a.center.Nearest(e.A, e.B).Sub(a.center)
					if both := a.radius + e.Radius; d.Dot(d) > both*both && d.Dot(d) < (both+narrow)*(both+narrow) {
						consider(d.Unit(), d.Len()-both)
					}
				}
			}
		})
		for _, axis := range axes {
			consider(axis, max(axis.Dot(g.extent.lo), axis.Dot(g.extent.hi))-axis.Dot(a.center)-a.radius)
		}
	}
	slices.SortFunc(mouths, func(a, b solver.Node) int { return cmp.Or(a.J-b.J, a.I-b.I) })
	return slices.Compact(mouths)
}

// appendMouths follows the line through the middle of a gap, both ways, until it is
// blocked or among open nodes. It appends the nodes beside it where they stop being neighbours.
func appendMouths(mouths []solver.Node, g *Graph, middle, along vec) []solver.Node {
	const step = 0.7 // Cells that are less than √½ apart along a line share a node.
	if !g.site.Clear(middle, middle) {
		return mouths
	}
	first, hasFirst := g.nodeBeside(middle)
	for _, heading := range [2]vec{along, along.Scale(-1)} {
		last, hasLast, done := first, hasFirst, hasFirst && inRoom(g.site, middle)
		for p := middle; !done; {
			next := p.Add(heading.Scale(step))
			if !g.site.Clear(p, next) {
				break
			}
			n, ok := g.nodeBeside(next)
			if p, done = next, ok && inRoom(g.site, next); !ok {
				continue
			}
			if !hasLast {
				mouths = append(mouths, n)
			} else if !joined(g.site, last, n) {
				mouths = append(mouths, last, n)
			}
			last, hasLast = n, true
		}
		if hasLast && !done {
			mouths = append(mouths, last)
		}
	}
	return mouths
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
