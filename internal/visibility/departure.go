package visibility

import (
	"math"

	"github.com/hedgeway/hedgeway/internal/world"
)

// FromRoot returns how a way begins when it is driven from the root: what Next and Radius are for its other end.
func (t *Tree) FromRoot(way Way) (next world.Vec, radius float64) {
	const touching, leastStep = 64, 1e-4 // as in aim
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

// Bytes is about the memory that the view holds.
func (v *View) Bytes() int {
	const viewBytes, tangentBytes = 48, 40
	return viewBytes + tangentBytes*cap(v.tangents)
}
