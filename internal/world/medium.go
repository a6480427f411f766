package world

import (
	"iter"
	"math"
)

// going is how fast and how dear travel is in some part of the world.
type going struct{ speed, cost *quantity }

// over returns g with its gaps filled from beneath.
func (g going) over(beneath going) going {
	if g.speed == nil {
		g.speed = beneath.speed
	}
	if g.cost == nil {
		g.cost = beneath.cost
	}
	return g
}

// medium is the going everywhere in one outcome.
type medium struct {
	key     Key
	weight  float64 // in the mean cost of a blend
	base    going
	zones   []going
	figures []figure // one for each zone
	areas   *areas   // of figures; set when a site is built
}

func (m *medium) quantities() iter.Seq2[*quantity, bool] {
	return func(yield func(q *quantity, isSpeed bool) bool) {
		for _, g := range append([]going{m.base}, m.zones...) {
			if g.speed != nil && !yield(g.speed, true) || g.cost != nil && !yield(g.cost, false) {
				return
			}
		}
	}
}

func (m *medium) goingAt(p Vec) going {
	g := m.base
	if len(m.zones) > 0 {
		for zone := range m.areas.holding(p) {
			g = m.zones[zone].over(g)
		}
	}
	return g
}

// Variation tells how the going varies over a world.
type Variation struct {
	SpeedVaries, CostVaries bool
	// Discontinuous is set when speed or cost can jump from one place to the next.
	Discontinuous bool
	// ImplicitJumps is set when such jumps are not all at the edges of zones.
	ImplicitJumps bool

	formulas, jumps bool
	layers          []*cells
}

func textureOf(media []medium) Variation {
	var t Variation
	for i := range media {
		m := &media[i]
		t.Discontinuous = t.Discontinuous || len(m.zones) > 0
		for q, isSpeed := range m.quantities() {
			if isSpeed {
				t.SpeedVaries = t.SpeedVaries || !q.constant() || q.number != m.base.speed.number
			} else {
				t.CostVaries = t.CostVaries || !q.constant() || q.number != m.base.cost.number
			}
			if q.formula != nil {
				t.formulas, t.jumps = true, t.jumps || q.formula.Jumps()
			}
			if q.layer != nil {
				t.layers = append(t.layers, q.layer)
			}
		}
	}
	t.ImplicitJumps = t.jumps || len(t.layers) > 0
	t.Discontinuous = t.Discontinuous || t.ImplicitJumps
	return t
}

// goingsAt appends the going of each medium at p.
func (s *Site) goingsAt(goings []going, p Vec) []going {
	p = s.inland(p)
	for i := range s.media {
		goings = append(goings, s.media[i].goingAt(p))
	}
	return goings
}

// inland moves p off the world's edge, so that a zone flush with the edge covers it.
func (f *Frame) inland(p Vec) Vec { return f.extent.grown(-2 * f.Epsilon).clamp(p) }

// rate is the toll of one grid unit at p: the slowest speed and the mean cost of the goings.
func (s *Site) rate(goings []going, p Vec) TimeCost {
	speed, cost := math.Inf(1), 0.0
	for i, g := range goings {
		speed = min(speed, g.speed.at(p))
		cost += s.media[i].weight * g.cost.at(p)
	}
	time := s.Cell / speed
	if !(speed > 0 && cost > 0 && max(time, time*cost) <= maxStep) {
		return Impassable
	}
	return TimeCost{time, time * cost}
}

// Rate is the toll of one grid unit of travel at p.
func (s *Site) Rate(p Vec) TimeCost {
	var room [4]going
	return s.rate(s.goingsAt(room[:0], p), p)
}

// RunningCost is the cost of one unit of time at the free point p.
func (s *Site) RunningCost(p Vec) float64 {
	r := s.Rate(p)
	return r.Cost / r.Time
}
