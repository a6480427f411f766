package fleet

import (
	"context"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/risk"
)

// Far is the cost of an outcome that no vehicle can reach. It is finite, so that a search can tell fewer of those from more.
const Far = 1e13

// table holds where each moment finds each vehicle on its way to each spot.
type table struct {
	*drives
	layers []layer
	// latest holds, for each place, the last state made for it.
	latest []int32
}

// layer is one moment of a table. Ways run together and end at the same spots, so it has far fewer states than pairs.
type layer struct {
	Moment
	states []state
	// index holds the state of each pair of a vehicle and a spot in its reach.
	index []int32
	// measure is nil for the mean.
	measure func([]float64) float64
	scratch []float64
}

// state is a position, with its costs to a moment's outcomes.
type state struct {
	Position
	row
}

// finder says where a moment finds a vehicle, given its delay.
type finder func(ways Ways, spot int, m *Moment, delay float64) Position

func atMeanTime(ways Ways, spot int, m *Moment, delay float64) Position {
	return ways.At(spot, m.Time-delay)
}

func atLeastCost(ways Ways, spot int, m *Moment, delay float64) Position {
	return ways.Least(spot, m.From-delay, m.To-delay)
}

func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// fill uses again what memory the table has.
func (t *table) fill(ctx context.Context, d *drives, moments []Moment, find finder) error {
	t.drives, t.layers = d, resized(t.layers, len(moments))
	var places []int
	for m := range t.layers {
		l := &t.layers[m]
		if d.blocks != nil {
			moments[m] = d.blocks.sorted(moments[m])
		}
		l.Moment, l.states, l.index, l.measure = moments[m], l.states[:0], resized(l.index, len(d.times)), nil
		if _, mean := d.Objective.(risk.Expected); !mean {
			l.measure, l.scratch = d.Objective.Measure(l.Odds.P), resized(l.scratch, len(l.Odds.P))
		}
		for v, vehicle := range d.Vehicles {
			for spot := range d.Capacity {
				if d.reaches(v, spot) {
					l.index[d.pair(v, spot)] = t.stateOf(l, find(d.ways[v], spot, &l.Moment, vehicle.Delay))
				}
			}
			if err := ctx.Err(); err != nil {
				return err
			}
		}
		for _, s := range l.states {
			places = append(places, s.Place)
		}
	}
	rows, err := d.Site.Costs(ctx, places)
	if err != nil {
		return err
	}
	for m := range t.layers {
		l := &t.layers[m]
		for k := range l.states {
			if s := &l.states[k]; d.blocks != nil {
				s.row = d.blocks.row(s.Place, rows[k])
			} else {
				s.costs = l.Select(rows[k])
			}
		}
		rows = rows[len(l.states):]
	}
	return nil
}

func (t *table) stateOf(l *layer, p Position) int32 {
	slot := 2 * p.Place // A vehicle at rest has its own, so that those that pass by do not push it out.
	if p.Delay != 0 {
		slot++
	}
	for slot >= len(t.latest) {
		t.latest = append(t.latest, 0)
	}
	if k := t.latest[slot]; int(k) >= len(l.states) || l.states[k].Position != p {
		t.latest[slot], l.states = int32(len(l.states)), append(l.states, state{Position: p})
	}
	return t.latest[slot]
}

func (t *table) state(l *layer, v, spot int) *state { return &l.states[l.index[t.pair(v, spot)]] }

// size is how many costs the table's states have together.
func (t *table) size() (n int) {
	for m := range t.layers {
		n += len(t.layers[m].states) * len(t.layers[m].Odds.P)
	}
	return n
}

// measureWork is how many times as long as a mean another measure takes.
const measureWork = 12

// work is that of one value of the layer, in costs read.
func (l *layer) work() int {
	const overhead = 8
	if l.measure != nil {
		return measureWork * (len(l.Odds.P) + overhead)
	}
	return len(l.Odds.P) + overhead
}

// value is the objective's measure of the lesser of a state's costs and some caps.
func (l *layer) value(s *state, caps *capping) float64 {
	if l.measure == nil {
		return caps.mean(s)
	}
	s.lower(l.scratch, caps.caps)
	return l.measure(l.scratch)
}

// lower sets dst to the lesser of the state's costs and some caps.
func (s *state) lower(dst, caps []float64) {
	dst, caps = dst[:len(s.costs)], caps[:len(s.costs)]
	for i, c := range s.costs {
		dst[i] = min(c+s.Delay, caps[i])
	}
}
