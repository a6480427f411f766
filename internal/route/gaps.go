package route

import (
	"slices"

	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Points returns the vertices that are not nodes of the grid. They lie about a cell apart along each passage.
func (r *Roadmap) Points() []world.Vec {
	if r == nil {
		return nil
	}
	return r.points[len(r.fastest.Gates):]
}

// Gaps is a site's grid with the nodes along its roadmap opened, for the solvers that take no
// roadmap. A walk over them shows which gaps to pass, but is no path. It is safe for concurrent use.
type Gaps struct {
	// Time and Cost stand in for the site's.
	Time, Cost *solver.Field
	// opened holds the nodes in the order of their distance from the site's open ones.
	opened []openedNode
}

// openedNode is an index into a field, with those of the neighbours that were open before it.
type openedNode struct {
	index  int
	beside []int
}

func neighbours(n solver.Node) []solver.Node {
	return []solver.Node{{I: n.I - 1, J: n.J}, {I: n.I + 1, J: n.J}, {I: n.I, J: n.J - 1}, {I: n.I, J: n.J + 1}}
}

// NoGaps returns the site's own grid.
func NoGaps(site *world.Site) *Gaps { return &Gaps{Time: site.Time, Cost: site.Cost} }

// OpenGaps opens each node along the roadmap, unless that would lead through a thin wall.
func (r *Roadmap) OpenGaps(site *world.Site) *Gaps {
	g := NoGaps(site)
	pending, points := r.closedNodes(site)
	if len(pending) == 0 {
		return g
	}
	g.Time = site.Time.Clone()
	if g.Cost = g.Time; site.Cost != site.Time {
		g.Cost = site.Cost.Clone()
	}
	open := func(n solver.Node) bool { return site.Contains(n) && g.Time.At(n) < solver.Blocked }
	tried := map[solver.Node]bool{}
	pending = slices.DeleteFunc(pending, func(n solver.Node) bool { return !slices.ContainsFunc(neighbours(n), open) })
	for ; len(pending) > 0; pending = pending[1:] {
		n := pending[0]
		if tried[n] {
			continue
		}
		tried[n] = true
		node, rate := openedNode{index: site.Index(n)}, site.Rate(points[n])
		var next []solver.Node
		leaks := !rate.Passable()
		for _, m := range neighbours(n) {
			p, inGap := points[m]
			switch {
			case open(m):
				if !inGap {
					p = site.FreePoint(m)
				}
				leaks = leaks || !r.joins(site, points[n], p)
				node.beside = append(node.beside, site.Index(m))
			case inGap:
				next = append(next, m)
			}
		}
		if !leaks {
			g.Time.Values[node.index], g.Cost.Values[node.index] = float32(rate.Time), float32(rate.Cost)
			g.opened, pending = append(g.opened, node), append(pending, next...)
		}
	}
	return g
}

// closedNodes returns the closed nodes of a staircase along each edge, and for each the vertex that it stands for.
func (r *Roadmap) closedNodes(site *world.Site) (nodes []solver.Node, points map[solver.Node]world.Vec) {
	if r == nil {
		return nil, nil
	}
	points = map[solver.Node]world.Vec{}
	add := func(n solver.Node, p world.Vec) {
		if _, known := points[n]; !known && site.Contains(n) && !site.Open(n) {
			nodes, points[n] = append(nodes, n), p
		}
	}
	for _, p := range r.Points() {
		add(p.Node(), p)
	}
	for v, p := range r.points {
		for _, w := range r.fastest.To[r.fastest.First[v]:r.fastest.First[v+1]] {
			for n, end := p.Node(), r.points[w].Node(); int(w) > v && n != end; add(n, r.points[w]) {
				n = stepTowards(site, n, end)
			}
		}
	}
	return nodes, points
}

// stepTowards returns a neighbour of n that is nearer to end, and open if there is a choice.
func stepTowards(site *world.Site, n, end solver.Node) solver.Node {
	alongX, alongY := solver.Node{I: n.I + min(max(end.I-n.I, -1), 1), J: n.J}, solver.Node{I: n.I, J: n.J + min(max(end.J-n.J, -1), 1)}
	if alongX == n || alongY != n && site.Open(alongY) {
		return alongY
	}
	return alongX
}

// joins reports whether a way leads from p to q straight, or by a vertex near p.
func (r *Roadmap) joins(site *world.Site, p, q world.Vec) bool {
	if site.Clear(p, q) {
		return true
	}
	for v := range r.links(site, p) {
		if site.Clear(r.points[v], q) {
			return true
		}
	}
	return false
}

// Extend gives each opened node of a field the highest value beside it, so that none is a minimum.
func (g *Gaps) Extend(f *solver.Field) {
	for _, node := range g.opened {
		f.Values[node.index] = f.Values[node.beside[0]]
		for _, at := range node.beside[1:] {
			f.Values[node.index] = max(f.Values[node.index], f.Values[at])
		}
	}
}

// Close makes a field Far at the opened nodes.
func (g *Gaps) Close(f *solver.Field) {
	for _, node := range g.opened {
		f.Values[node.index] = solver.Far
	}
}

// Bytes is about the memory that g holds besides its site.
func (g *Gaps) Bytes() int {
	n := 64 * len(g.opened)
	if len(g.opened) > 0 {
		n += g.Time.Bytes() + g.Cost.Bytes()
	}
	return n
}
