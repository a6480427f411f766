package visibility

import (
	"math"

	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// touching is in Epsilon: a point that touches a sharp corner lies up to 16√2 off it, and rounds it within as much again.
	touching = 64
	// leastStep, in cells, is long enough that rounding does not hide its direction.
	leastStep = 1e-4
)

// Tree holds the shortest paths from everywhere to one root. It is safe for concurrent use.
type Tree struct {
	graph  *Graph
	root   vec
	labels []label
	first  []int32 // by arc
}

// Bytes is about the memory that the tree holds, its graph aside.
func (t *Tree) Bytes() int { return labelBytes*len(t.labels) + 4*len(t.first) }

// Way is the beginning and the length of a shortest path to the root.
type Way struct {
	// Length is +Inf if there is no path.
	Length float64
	// Next is where the first straight part ends: at the root, or on an arc. From a
	// point on an arc it is a point along the tangent, which need not be free.
	Next vec
	// Radius is that of the arc at Next, or 0 at the root or a sharp corner.
	Radius float64

	from  vec
	label int32   // of the first arc, or root
	angle float64 // at which the path meets that arc
}

func noWay(from vec) Way { return Way{Length: math.Inf(1), Next: from, from: from} }

// WayFrom returns the way from the point of a view.
func (t *Tree) WayFrom(v *View) Way {
	if way, ok := t.straight(v.from); ok {
		return way
	}
	way := noWay(v.from)
	var first *tangent
	for i := range v.tangents {
		if t.improveBy(&way, &v.tangents[i]) {
			first = &v.tangents[i]
		}
	}
	if first != nil {
		t.aim(&way, first)
	}
	return way
}

func (t *Tree) straight(from vec) (Way, bool) {
	return Way{Length: from.Dist(t.root), Next: t.root, from: from, label: root}, t.graph.site.Clear(from, t.root)
}

// improveBy shortens a way by a clear tangent from its point, if it can.
func (t *Tree) improveBy(way *Way, first *tangent) (improved bool) {
	for id := t.first[first.to.arc()]; id != root; id = t.labels[id].next {
		improved = (t.labels[id].on == first.to.reversed() || t.graph.arcs[first.to.arc()].isPoint()) && t.improve(way, id, first) || improved
	}
	return improved
}

// improve is improveBy for one label, which lies on the tangent's arc. The lower label wins a tie.
func (t *Tree) improve(way *Way, id int32, first *tangent) bool {
	l := &t.labels[id]
	a := &t.graph.arcs[l.on.arc()]
	turn, ok := a.turn(l.arrive, first.angle, l.on.sense())
	length := l.length + t.graph.weights.ofTurn(a, l.on.arc(), l.arrive, l.on.sense()*turn) + first.length
	if !ok || length > way.Length || length == way.Length && id >= way.label {
		return false
	}
	way.Length, way.label, way.angle = length, id, first.angle
	return true
}

// aim sets Next, far enough from the way's point that rounding does not hide the direction.
func (t *Tree) aim(way *Way, first *tangent) {
	l := &t.labels[way.label]
	way.Radius = t.graph.arcs[l.on.arc()].radius
	switch {
	case way.Length-l.length <= touching*t.graph.epsilon:
		way.Next = t.departurePoint(l)
	case first.length < leastStep:
		way.Next = way.from.Add(first.heading.Scale(leastStep))
	default:
		way.Next = way.from.Add(first.heading.Scale(first.length))
	}
}

// departurePoint is the far end of the straight part by which a label's path arrives.
func (t *Tree) departurePoint(l *label) vec {
	if l.parent == root {
		return t.root
	}
	return t.graph.arcs[t.labels[l.parent].on.arc()].point(l.leave)
}

// On returns the tree on another graph of the same site, or on none. A cache can
// so hold a tree without its graph, since building a graph always gives the same one.
func (t Tree) On(g *Graph) *Tree {
	t.graph = g
	return &t
}

// FromRoot returns how a way begins when it is driven from the root: what Next and Radius are for its other end.
func (t *Tree) FromRoot(way Way) (next world.Vec, radius float64) {
	var first *label
	for w := range t.wraps(way) {
		if l := &t.labels[w.label]; l.length+w.radius*math.Abs(w.turn) > touching*t.graph.epsilon {
			first = l
		}
	}
	if first == nil {
		return way.from, 0
	}
	a := &t.graph.arcs[first.on.arc()]
	if first.length < leastStep {
		return t.root.Add(first.on.heading(a.middle.Turn(first.arrive)).Scale(leastStep)), a.radius
	}
	return a.point(first.arrive), a.radius
}
