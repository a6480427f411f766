package visibility

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"
	"sync"

	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// seeding is the nodes at which the trees of a graph seed their fields.
type seeding struct {
	beside []besideNodes // by the directed arc that a path from the root follows
	// entrances are where the grid breaks off and free space goes on, and a node of each connected set of open nodes.
	entrances []viewedNode
}

// viewedNode is an open node and, unless there were too many to keep, its view.
type viewedNode struct {
	solver.Node
	view *View
}

// besideNodes are found when a tree first reaches their arc.
type besideNodes struct {
	once  sync.Once
	nodes []besideArc
}

// besideArc is an open node, and a clear way to it that leaves an arc at an angle.
type besideArc struct {
	solver.Node
	angle, length float64
}

// Seeds starts a field of the cost to the root, where a grid unit costs rate. The field then
// passes every gap that the grid closes, and its first-order error starts afresh at each corner.
// Each seed is the cost of a real path, and each pocket of open nodes that the root reaches has one.
func (t *Tree) Seeds(ctx context.Context, rate float64) ([]solver.Seed, error) {
	const rootRadius = 4 // First-order fields err most next to their source.
	g, seeding := t.graph, &t.graph.seeding
	seeds := make([]solver.Seed, 0, len(t.labels)+len(seeding.entrances))
	add := func(n solver.Node, length float64) {
		if !math.IsInf(length, 1) {
			seeds = append(seeds, solver.Seed{Node: n, Value: float32(rate * length)})
		}
	}
	for _, link := range g.site.Links(t.root, rootRadius) {
		add(link.Node, t.root.Dist(world.NodeVec(link.Node)))
	}
	if _, ok := g.nodeBeside(t.root); !ok { // In a cusp, the nearest nodes are round a bend.
		for n := range nodesNear(g.site, t.root, rootRadius) {
			add(n, t.Way(g.site.FreePoint(n)).Length)
		}
	}
	for _, l := range t.labels[1:] {
		a, beside := &g.arcs[l.on.arc()], &seeding.beside[l.on]
		beside.once.Do(func() { beside.nodes = nodesBeside(g, l.on) })
		for _, b := range beside.nodes {
			if turn, ok := a.turn(l.arrive, b.angle, l.on.sense()); ok {
				add(b.Node, l.length+a.radius*turn+b.length)
			}
		}
	}
	for _, n := range seeding.entrances {
		if n.view != nil {
			add(n.Node, t.WayFrom(n.view).Length)
		} else if add(n.Node, t.Way(g.site.FreePoint(n.Node)).Length); ctx.Err() != nil {
			break
		}
	}
	return seeds, ctx.Err()
}

// nodesNear yields the open nodes of a square round p.
func nodesNear(site *world.Site, p vec, half int) iter.Seq[solver.Node] {
	return func(yield func(solver.Node) bool) {
		center, side := p.Node(), 2*half+1
		for k := range side * side {
			if n := (solver.Node{I: center.I - half + k%side, J: center.J - half + k/side}); site.Open(n) && !yield(n) {
				return
			}
		}
	}
}

func newSeeding(ctx context.Context, g *Graph, each world.Each) (s seeding, err error) {
	var mouths [][]solver.Node
	var nodes []solver.Node
	err = each(ctx, 2, func(k int) (err error) {
		if k == 0 {
			nodes = pockets(g.site)
			return nil
		}
		mouths, err = collect(ctx, each, len(g.arcs), mostSamples, func(nodes []solver.Node, from, to int) ([]solver.Node, int) {
			sw, _ := g.sweepers.Get().(*sweeper)
			defer g.sweepers.Put(sw)
			sw.steps = 0
			for i := from; i < to; i++ {
				nodes = sw.appendMouths(nodes, int32(i))
			}
			return nodes, sw.steps
		})
		return err
	})
	if err != nil {
		return s, err
	}
	nodes = append(nodes, slices.Concat(mouths...)...)
	slices.SortFunc(nodes, func(a, b solver.Node) int { return cmp.Or(a.J-b.J, a.I-b.I) })
	s.beside = make([]besideNodes, 2*len(g.arcs))
	for _, n := range slices.Compact(nodes) {
		s.entrances = append(s.entrances, viewedNode{Node: n})
	}
	// A node sees about as many tangents as leave two arcs, so these views take less memory than the graph.
	return s, each(ctx, min(len(s.entrances), len(g.arcs)/4+1), func(k int) error {
		s.entrances[k].view = g.View(g.site.FreePoint(s.entrances[k].Node))
		return nil
	})
}

// nodesBeside returns a node just after the arc's last point, and more along a long arc.
func nodesBeside(g *Graph, on directed) (nodes []besideArc) {
	const apart, mostPerArc = 8, 16 // in cells; in nodes
	a := &g.arcs[on.arc()]
	normal, angle := a.ends[1-on&1], on.sense()*a.half
	for n := min(math.Floor(2*a.half*a.radius/apart)+1, mostPerArc); ; {
		from := a.center.Add(normal.Scale(a.radius))
		for node := range openCorners(g.site, from.Add(on.heading(normal)).Add(normal.Scale(0.5))) {
			p := g.site.FreePoint(node)
			b, heading := besideArc{node, angle, p.Dist(from)}, from.Sub(p).Unit()
			if t, ok := a.tangentFrom(p, on.reversed()); ok {
				b.angle, b.length, heading = a.angle(t.to.normal(t.heading)), t.length, t.heading
			}
			if g.clear(ray{p, heading, b.length}, 0) {
				nodes = append(nodes, b)
				break
			}
		}
		if angle -= on.sense() * 2 * a.half / n; on.sense()*angle < a.half*(1/n-1) {
			return nodes
		}
		normal = a.middle.Turn(angle)
	}
}
