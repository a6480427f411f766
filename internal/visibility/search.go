package visibility

import (
	"context"
	"math"

	"github.com/hedgeway/hedgeway/internal/route"
)

// label is the end of a path from the root: its arrival on an arc. An arc can
// have several, since a later arrival may be shorter than going on from an earlier one.
type label struct {
	on     directed
	parent int32   // the label from whose arc the path came, or root
	next   int32   // another label of the same arc, or 0
	leave  float64 // the angle at which the path left the parent's arc
	arrive float64
	length float64
}

const (
	labelBytes = 40
	// root is the number of the label that stands for the root. It lies on no arc, so it also ends an arc's list.
	root = 0
	// dominated, as a label's next, marks one that has left its arc's list.
	dominated = -1
)

// search labels arcs from a root outwards, by Dijkstra's method or by A*.
type search struct {
	*Graph
	labels []label
	first  []int32 // by arc
	front  queue
	goal   *vec // of A*
	// limit holds, for each arc, a length beyond which any label on it is dominated.
	limit []float64
	// sourceEnds holds, for each source, the number of labels once it had been added.
	sourceEnds []int
	lastArcs   []lastArc // of Destinations
}

// Tree finds the shortest paths between a free point and everywhere, in
// time about proportional to the graph's size.
func (g *Graph) Tree(ctx context.Context, from vec) (*Tree, error) {
	s := g.newSearch(nil)
	defer g.searches.Put(s)
	s.addSource(from, g.sharedView(from).tangents, 0)
	if s.run(func(id int32, _ float64) bool { return !ended(ctx, id) }); ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return s.tree(from), nil
}

// ended asks a context at some labels only.
func ended(ctx context.Context, id int32) bool {
	const pollEvery = 1 << 6
	return id%pollEvery == 0 && ctx.Err() != nil
}

// Between returns the shortest path between two free points, as Tree.Path does, or route.ErrNoWay.
func (g *Graph) Between(ctx context.Context, a, b vec) (route.Path, error) {
	t := Tree{graph: g, root: b}
	if way, ok := t.straight(a); ok {
		return t.pathOf(way), nil
	}
	last := map[directed]tangent{}
	for _, tangent := range g.sharedView(a).tangents {
		last[tangent.to.reversed()] = tangent
	}
	s := g.newSearch(&a)
	defer g.searches.Put(s)
	s.addSource(b, g.sharedView(b).tangents, 0)
	best := noWay(a)
	s.run(func(id int32, least float64) bool {
		if tangent, ok := last[s.labels[id].on]; ok {
			t.labels = s.labels
			t.improve(&best, id, &tangent)
		}
		return least < best.Length && !ended(ctx, id)
	})
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case math.IsInf(best.Length, 1):
		return nil, route.ErrNoWay
	}
	return t.pathOf(best), nil
}

func (g *Graph) newSearch(goal *vec) *search {
	s, _ := g.searches.Get().(*search)
	s.labels, s.front, s.sourceEnds, s.goal = append(s.labels[:0], label{}), s.front[:0], s.sourceEnds[:0], goal
	clear(s.first)
	for i := range s.limit {
		s.limit[i] = math.Inf(1)
	}
	return s
}

// addSource lets paths begin at a free point, by its tangents and with some length.
func (s *search) addSource(from vec, tangents []tangent, length float64) {
	for _, t := range tangents {
		s.offer(label{on: t.to, parent: root, arrive: t.angle, length: length + s.weights.ofTangent(from, &t)})
	}
	s.sourceEnds = append(s.sourceEnds, len(s.labels))
}

// run takes labels in order while proceed agrees, which is told the least length that a path through the label can have.
func (s *search) run(proceed func(id int32, least float64) bool) {
	for len(s.front) > 0 {
		least, id := s.front.pop()
		l := s.labels[id]
		if l.next == dominated {
			continue
		}
		if !proceed(id, least) {
			return
		}
		a, sense := &s.arcs[l.on.arc()], l.on.sense()
		departures := s.departures.after(s.Graph, l.on, l.arrive)
		for k := range departures {
			d := &departures[k]
			if l.length+d.length > s.limit[d.to.arc()] {
				continue
			}
			turn, ok := a.turn(l.arrive, d.leave, sense)
			if !ok {
				break
			}
			length := l.length + s.weights.ofTurn(a, l.on.arc(), l.arrive, sense*turn) + d.length
			s.offer(label{on: d.to, parent: id, leave: d.leave, arrive: d.arrive, length: length})
		}
	}
}

// offer adds a label unless another dominates it, and removes those that it dominates.
func (s *search) offer(l label) {
	if math.IsInf(l.length, 1) {
		return
	}
	a, first := &s.arcs[l.on.arc()], &s.first[l.on.arc()]
	for id := *first; id != root; id = s.labels[id].next {
		if s.dominates(a, &s.labels[id], &l) {
			return
		}
	}
	for link := first; *link != root; {
		if other := &s.labels[*link]; s.dominates(a, &l, other) {
			*link, other.next = other.next, dominated
		} else {
			link = &other.next
		}
	}
	if s.weights == nil {
		s.limit[l.on.arc()] = min(s.limit[l.on.arc()], l.length+a.radius*(a.half+math.Abs(l.arrive))+2*s.epsilon)
	}
	least := l.length
	if s.goal != nil {
		least += max(s.goal.Dist(a.center)-a.radius, 0)
	}
	l.next, *first = *first, int32(len(s.labels))
	s.labels = append(s.labels, l)
	s.front.push(least, *first)
}

// dominates reports whether no shortest path needs l, given the other label on its arc.
func (s *search) dominates(a *arc, other, l *label) bool {
	lead := l.length - other.length
	if lead < 0 {
		return false
	}
	// Any way along the arc that is shorter beyond rounding shows that l's path is not a shortest one.
	if lead > s.weights.ofTurn(a, l.on.arc(), other.arrive, l.arrive-other.arrive)+s.epsilon {
		return true
	}
	turn, ok := a.turn(other.arrive, l.arrive, l.on.sense())
	return ok && other.on == l.on && lead >= s.weights.ofTurn(a, l.on.arc(), other.arrive, l.on.sense()*turn)
}

// tree copies out the labels that stand, and the few others that they descend from.
func (s *search) tree(from vec) *Tree {
	// A parent comes before its children.
	renumbered, kept := make([]int32, len(s.labels)), 1
	for id := len(s.labels) - 1; id > root; id-- {
		if l := &s.labels[id]; l.next != dominated || renumbered[id] != 0 {
			renumbered[id], renumbered[l.parent] = 1, 1
			kept++
		}
	}
	renumbered[root] = root
	t := &Tree{graph: s.Graph, root: from, labels: make([]label, 1, kept), first: make([]int32, len(s.arcs))}
	for id, l := range s.labels {
		if renumbered[id] != 0 {
			first := &t.first[l.on.arc()]
			renumbered[id] = int32(len(t.labels))
			l.parent, l.next, *first = renumbered[l.parent], *first, renumbered[id]
			t.labels = append(t.labels, l)
		}
	}
	return t
}
