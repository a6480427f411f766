package lanes

import (
	"slices"
)

// Field is the time between one place and every node: from it, or to it.
type Field struct {
	graph   *Graph
	place   Place
	leaving bool
	times   []Time
}

// On returns the field on a graph equal to its own, or on none, for keeping it without the graph.
func (f *Field) On(g *Graph) *Field { return &Field{g, f.place, f.leaving, f.times} }

// Bytes is about the memory that the field holds, beside its graph.
func (f *Field) Bytes() int { return 8 * len(f.times) }

// AtNode is the time of a node, in seconds.
func (f *Field) AtNode(node int) float64 { return f.times[node].Seconds() }

// AtNodes returns the time of each node, in seconds.
func (f *Field) AtNodes() []float64 {
	seconds := make([]float64, len(f.times))
	for k := range seconds {
		seconds[k] = f.AtNode(k)
	}
	return seconds
}

// Time is the time of the fastest way between the field's place and another, or Never.
func (f *Field) Time(other Place) Time {
	if other.detail == nil {
		return f.times[other.node]
	}
	from, to := other, f.place
	if f.leaving {
		from, to = to, from
	}
	best, _ := f.graph.direct(from, to)
	for _, l := range f.graph.links(other, !f.leaving) {
		best = min(best, f.times[l.node]+l.time)
	}
	return best
}

// Tree is the fastest ways from one place to all others.
type Tree struct {
	Field
	// last holds the arc by which each node is reached, or −1 where the way begins.
	last []arcID
}

// search returns the time between the seeds and each node, and fills last if it is given.
//
// Of equally fast arcs the one with the lowest id counts. A vehicle that asks
// again from a node of its way is therefore given the rest of the same way.
func search(g *Graph, arcs *adjacency, seeds []link, last []arcID) []Time {
	times := slices.Repeat([]Time{Never}, len(g.Layout.Nodes))
	for _, node := range g.closedNodes {
		times[node] = -1 // No way improves on it.
	}
	var pending queue
	reach := func(node int32, t Time, by arcID) {
		if t < times[node] {
			times[node] = t
			pending.push(entry{t, node})
			if last != nil {
				last[node] = by
			}
		} else if last != nil && t == times[node] {
			last[node] = min(last[node], by)
		}
	}
	for _, s := range seeds {
		reach(s.node, s.time, -1)
	}
	for len(pending) > 0 {
		e := pending.pop()
		if e.time > times[e.node] {
			continue
		}
		for _, a := range arcs.at(e.node) {
			if t := e.time + a.time; t <= times[a.other] && (len(g.closedLanes) == 0 || g.laneOpen(a.id.lane())) {
				reach(a.other, t, a.id)
			}
		}
	}
	for _, node := range g.closedNodes {
		times[node] = Never
	}
	return times
}

type entry struct {
	time Time
	node int32
}

// queue is a binary heap, earliest first. container/heap would box every entry.
type queue []entry

func (q *queue) push(e entry) {
	*q = append(*q, e)
	q.lift(len(*q)-1, e)
}

// lift puts e at the free index k, or above it.
func (q *queue) lift(k int, e entry) {
	h := *q
	for ; k > 0 && e.time < h[(k-1)/2].time; k = (k - 1) / 2 {
		h[k] = h[(k-1)/2]
	}
	h[k] = e
}

// pop moves the gap down to a leaf and the last entry up from there (Floyd), which needs no branch on the way down.
func (q *queue) pop() entry {
	h := *q
	first, n, k := h[0], len(h)-1, 0
	for child := 1; child < n; child = 2*k + 1 {
		child += int(uint64(h[child+1].time-h[child].time) >> 63)
		h[k], k = h[child], child
	}
	q.lift(k, h[n])
	*q = h[:n]
	return first
}
