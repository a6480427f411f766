package world

import (
	"iter"
	"slices"
)

// terrain is the speed and the running cost in some part of the world.
type terrain struct{ speed, cost *quantity }

// over returns t with what it lacks taken from beneath.
func (t terrain) over(beneath terrain) terrain {
	if t.speed == nil {
		t.speed = beneath.speed
	}
	if t.cost == nil {
		t.cost = beneath.cost
	}
	return t
}

// medium is the terrain everywhere in one outcome.
type medium struct {
	key     Key
	weight  float64 // in the mean cost before the reveal
	base    terrain
	zones   []terrain
	regions []region     // one for each zone
	index   *regionIndex // of regions; set when a site is built
}

func (m *medium) quantities() iter.Seq2[*quantity, bool] {
	return func(yield func(q *quantity, isSpeed bool) bool) {
		for _, t := range append([]terrain{m.base}, m.zones...) {
			if t.speed != nil && !yield(t.speed, true) || t.cost != nil && !yield(t.cost, false) {
				return
			}
		}
	}
}

func (m *medium) terrainAt(p Vec) terrain {
	t := m.base
	if len(m.zones) > 0 {
		for zone := range m.index.containing(p) {
			t = m.zones[zone].over(t)
		}
	}
	return t
}

// Variation tells how speed and cost vary over a world.
type Variation struct {
	SpeedVaries, CostVaries bool
	// Discontinuous is set when speed or cost can jump from one place to the next.
	Discontinuous bool
	// ImplicitJumps is set when such jumps are not all at the edges of zones. In a Site, a layer with few edges counts as zones.
	ImplicitJumps bool

	formulas, jumps bool
	layers          []*cells
}

// Even reports whether speed and cost are each the same everywhere.
func (v Variation) Even() bool { return !v.SpeedVaries && !v.CostVaries }

// reads reports whether a map gives a speed or a cost.
func (v Variation) reads(m *Map) bool {
	return slices.ContainsFunc(v.layers, func(layer *cells) bool { return layer.ID == m.ID })
}

func variationOf(media []medium) Variation {
	var v Variation
	for i := range media {
		m := &media[i]
		v.Discontinuous = v.Discontinuous || len(m.zones) > 0
		for q, isSpeed := range m.quantities() {
			if isSpeed {
				v.SpeedVaries = v.SpeedVaries || !q.constant() || q.number != m.base.speed.number
			} else {
				v.CostVaries = v.CostVaries || !q.constant() || q.number != m.base.cost.number
			}
			if q.formula != nil {
				v.formulas, v.jumps = true, v.jumps || q.formula.Jumps()
			}
			if q.layer != nil {
				v.layers = append(v.layers, q.layer)
			}
		}
	}
	v.ImplicitJumps = v.jumps || len(v.layers) > 0
	v.Discontinuous = v.Discontinuous || v.ImplicitJumps
	return v
}
