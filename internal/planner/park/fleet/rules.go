package fleet

import (
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/park"
)

// rules keep a fleet from driving for the sake of the way alone, which the next plan would undo.
type rules struct {
	*drives
	// parked is the lineup in which all stay, if all are idle at spots, and resting is its value at rest.
	parked  Lineup
	resting float64
}

func (r *rules) load(ctx context.Context, d *drives) (err error) {
	*r = rules{drives: d}
	for v, vehicle := range d.Vehicles {
		if vehicle.Delay > 0 || !slices.Contains(d.times[d.pair(v, 0):][:len(d.Capacity)], 0) {
			return nil
		}
	}
	nearest, err := d.complete(nil)
	if err == nil && d.driving(nearest) == 0 {
		r.parked = nearest
		r.resting, err = r.atRest(ctx, nearest)
	}
	return err
}

// Admit returns what the rules that Solve keeps make of a lineup.
func (p *Problem) Admit(ctx context.Context, l Lineup) (Lineup, error) {
	var d drives
	var r rules
	if err := d.load(ctx, p); err != nil {
		return nil, err
	}
	if err := r.load(ctx, &d); err != nil {
		return nil, err
	}
	return r.apply(ctx, l)
}

// atRest is the mean of the objective if each reveal were to find the vehicles at their spots.
func (r *rules) atRest(ctx context.Context, l Lineup) (value float64, _ error) {
	places := make([]int, len(l))
	for v, spot := range l {
		places[v] = r.ways[v].At(spot, math.Inf(1)).Place
	}
	rows, err := r.Site.Costs(ctx, places)
	if err != nil {
		return 0, err
	}
	least := slices.Repeat([]float64{Far}, len(rows[0]))
	for _, costs := range rows {
		(&state{row: row{costs: costs}}).lower(least, least)
	}
	for _, m := range Moments(r.Schedule, 0, 1) {
		value += m.Chance * r.Objective.Measure(m.Odds.P)(m.Select(least))
	}
	return value, nil
}

// apply returns what the rules make of a lineup. Two idle vehicles do not trade
// places, and a fleet that is parked leaves only to be better off at rest.
func (r *rules) apply(ctx context.Context, l Lineup) (Lineup, error) {
	l = slices.Clone(l)
	for again := true; again; {
		again = false
		for v := range l {
			for u := range v {
				if r.parkedAt(u, l[v]) && r.parkedAt(v, l[u]) && !r.parkedAt(v, l[v]) {
					l[u], l[v], again = l[v], l[u], true
				}
			}
		}
	}
	if r.parked == nil || r.driving(l) == 0 {
		return l, nil
	}
	value, err := r.atRest(ctx, l)
	if value >= (1-park.WorthMoving)*r.resting {
		copy(l, r.parked)
	}
	return l, err
}
