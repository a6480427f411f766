package lanes

import (
	"context"
	"slices"

	"github.com/hedgeway/hedgeway/internal/world"
)

// Hierarchy gives the same fields as its graph, in half the time or much less, once
// it has been built in that of some hundred searches. It is safe for concurrent use.
//
// It is a contraction hierarchy (Geisberger and others): nodes are taken out one by
// one, and shortcuts keep the times between the rest. A field is then a search of
// the few that remain, and one pass over the others in reverse (PHAST, by Delling and others).
type Hierarchy struct {
	// up lists, for each node, the arcs into it from the nodes that outlasted it.
	up adjacency
	// down lists the arcs from each node to those that outlasted it, in the order of taking out.
	down []shortcut
}

type shortcut struct {
	time       Time
	tail, head int32
}

// Bytes is about the memory that the hierarchy holds.
func (h *Hierarchy) Bytes() int { return 4*len(h.up.first) + 16*(cap(h.up.arcs)+cap(h.down)) }

// HierarchyBytes is about the memory that building a layout's hierarchy takes.
func HierarchyBytes(l *world.Layout) int64 { return 100*int64(len(l.Nodes)) + 300*int64(len(l.Lanes)) }

// To is g.To, for the graph that the hierarchy was made from.
func (h *Hierarchy) To(g *Graph, p Place) *Field {
	times := search(g.Reopened(), &h.up, g.links(p, false), nil) // What is closed has no arcs here.
	for k := len(h.down) - 1; k >= 0; k-- {
		s := &h.down[k]
		times[s.tail] = min(times[s.tail], s.time+times[s.head])
	}
	return &Field{g, p, false, times}
}

// Contract builds the graph's hierarchy. Each pass takes out nodes that are not
// neighbours and need few shortcuts, and it stops where the rest has grown dense.
func (g *Graph) Contract(ctx context.Context) (*Hierarchy, error) {
	const mostGrowth, mostPairs = 31, 900 // of the arcs, by one node; of an arc into it and one out of it
	c, h := newContraction(g), new(Hierarchy)
	var left []int32
	for node := range int32(len(c.in)) {
		left = append(left, node)
	}
	for growth := 0; growth <= mostGrowth && len(left) > 0; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		beside, before := make([]bool, len(c.in)), len(left)
		for k := 0; k < len(left) && growth > 0; k++ {
			c.prune(left[k])
		}
		left = slices.DeleteFunc(left, func(node int32) bool {
			in, out := c.in[node], c.out[node]
			if beside[node] || len(in)*len(out) > min(mostPairs, 16*(1+growth)) || !c.takeOut(node, growth) {
				return false
			}
			for _, a := range in {
				beside[a.other] = true
			}
			for _, a := range out {
				beside[a.other], h.down = true, append(h.down, shortcut{a.time, node, a.other})
			}
			return true
		})
		if 10*(before-len(left)) < before {
			growth = 2*growth + 1
		}
	}
	h.up.first = []int32{0}
	for _, in := range c.in {
		h.up.arcs = append(h.up.arcs, in...)
		h.up.first = append(h.up.first, int32(len(h.up.arcs)))
	}
	return h, nil
}

// contraction is a graph that loses nodes. One that is taken out keeps the arcs that it had then.
type contraction struct {
	in, out [][]arc
	// times is Never but at the nodes that the last search for witnesses reached.
	times   []Time
	reached []int32
	pending queue
}

func newContraction(g *Graph) *contraction {
	n := len(g.Layout.Nodes)
	c := &contraction{in: make([][]arc, n), out: make([][]arc, n), times: slices.Repeat([]Time{Never}, n)}
	for tail := range int32(n) {
		for _, a := range g.out.at(tail) {
			if a.other != tail && g.laneOpen(a.id.lane()) && g.NodeOpen(int(tail)) && g.NodeOpen(int(a.other)) {
				c.add(shortcut{a.time, tail, a.other})
			}
		}
	}
	return c
}

func (c *contraction) add(s shortcut) {
	keepFaster := func(arcs []arc, other int32) []arc {
		k := slices.IndexFunc(arcs, func(a arc) bool { return a.other == other })
		if k < 0 {
			return append(arcs, arc{time: s.time, other: other})
		}
		arcs[k].time = min(arcs[k].time, s.time)
		return arcs
	}
	c.out[s.tail], c.in[s.head] = keepFaster(c.out[s.tail], s.head), keepFaster(c.in[s.head], s.tail)
}

// takeOut replaces a node by shortcuts, unless the number of arcs would grow by more than growth.
func (c *contraction) takeOut(node int32, growth int) bool {
	in, out := c.in[node], c.out[node]
	var needed []shortcut
	for _, a := range in {
		c.witness(a.other, node, a.time+longest(out))
		for _, b := range out {
			if through := a.time + b.time; through < c.times[b.other] {
				needed = append(needed, shortcut{through, a.other, b.other})
			}
		}
		if len(needed) > len(in)+len(out)+growth {
			return false
		}
	}
	for _, a := range in {
		c.out[a.other] = without(c.out[a.other], node)
	}
	for _, b := range out {
		c.in[b.other] = without(c.in[b.other], node)
	}
	for _, s := range needed {
		c.add(s)
	}
	return true
}

// prune removes the arcs from a node that are no fastest ways.
func (c *contraction) prune(node int32) {
	c.witness(node, -1, longest(c.out[node]))
	c.out[node] = slices.DeleteFunc(c.out[node], func(a arc) bool {
		slower := c.times[a.other] < a.time
		if slower {
			c.in[a.other] = without(c.in[a.other], node)
		}
		return slower
	})
}

func longest(arcs []arc) (t Time) {
	for _, a := range arcs {
		t = max(t, a.time)
	}
	return t
}

func without(arcs []arc, node int32) []arc {
	return slices.DeleteFunc(arcs, func(a arc) bool { return a.other == node })
}

// witness looks for ways from a node that avoid another and take at most limit. One that it misses only costs a needless shortcut.
func (c *contraction) witness(from, avoid int32, limit Time) {
	const mostSteps = 150
	for _, n := range c.reached {
		c.times[n] = Never
	}
	c.times[from], c.reached, c.pending = 0, append(c.reached[:0], from), append(c.pending[:0], entry{0, from})
	for step := 0; step < mostSteps && len(c.pending) > 0; step++ {
		e := c.pending.pop()
		for _, a := range c.out[e.node] {
			if t := e.time + a.time; t <= limit && t < c.times[a.other] && a.other != avoid {
				c.times[a.other], c.reached = t, append(c.reached, a.other)
				c.pending.push(entry{t, a.other})
			}
		}
	}
}
