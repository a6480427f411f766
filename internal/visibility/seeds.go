package visibility

import (
	"context"
	"iter"
	"math"

	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// seeding is the nodes at which the trees of a graph seed their fields.
type seeding struct {
	beside lists[besideArc] // by the directed arc that a path from the root follows
	// mouths lie where the grid breaks off and free space goes on, and one in each pocket of open nodes.
	mouths []solver.Node
	views  []*View // of the first mouths, as many as memory allows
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
	g, seeding := t.graph, t.graph.seeding()
	seeds := make([]solver.Seed, 0, len(t.labels)+len(seeding.mouths))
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
		a := &g.arcs[l.on.arc()]
		for _, b := range seeding.beside.at(int(l.on)) {
			if turn, ok := a.turn(l.arrive, b.angle, l.on.sense()); ok {
				add(b.Node, l.length+a.radius*turn+b.length)
			}
		}
	}
	for k, n := range seeding.mouths {
		if k < len(seeding.views) {
			add(n, t.WayFrom(seeding.views[k]).Length)
		} else if add(n, t.Way(g.site.FreePoint(n)).Length); ctx.Err() != nil {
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

func newSeeding(g *Graph) *seeding {
	const tangentsPerArc = 8
	s := &seeding{beside: lists[besideArc]{first: make([]int32, 1, 2*len(g.arcs)+1)}, mouths: findMouths(g)}
	for on := range directed(2 * len(g.arcs)) {
		s.beside.items = appendBeside(s.beside.items, g, on)
		s.beside.first = append(s.beside.first, int32(len(s.beside.items)))
	}
	for room := tangentsPerArc * len(g.arcs); room > 0 && len(s.views) < len(s.mouths); {
		v := g.View(g.site.FreePoint(s.mouths[len(s.views)]))
		s.views, room = append(s.views, v), room-len(v.tangents)-1
	}
	return s
}

// appendBeside appends a node just after the arc's last point, and more along a long arc.
func appendBeside(nodes []besideArc, g *Graph, on directed) []besideArc {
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
