package coverage

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/park/fleet"
)

// table prices each vehicle's way to each spot that is considered.
type table struct {
	model
	ways []fleet.Ways
	// spots are those of the problem that are considered, and targets its outcomes that stand for all, with the probabilities p.
	spots, targets []int
	p              []float64

	// A cell is a step and a target. costs holds a row of cells for each vehicle and spot: the
	// cost times the target's probability, in whole units, whose minima need no branches.
	costs []int32
	// absent is the row of a vehicle that cannot help.
	absent []int32
	// prices has an entry for each vehicle and spot, which is +Inf where there is no way.
	prices []float64
	// weights[step][k] multiplies the sum of a cell's k+1 least costs.
	weights [steps][3]float64
}

func (t *table) index(v, spot int) int { return v*len(t.spots) + spot }

func (t *table) row(v, spot int) []int32 {
	return t.costs[t.index(v, spot)*len(t.absent):][:len(t.absent)]
}

func (t *table) reaches(v, spot int) bool { return !math.IsInf(t.prices[t.index(v, spot)], 1) }

func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// mostSpots are considered.
func mostSpots(vehicles int) int { return max(256, 4*vehicles) }

// load chooses what to consider, with the spots of a lineup among it, and fills the table.
func (t *table) load(ctx context.Context, p *fleet.Problem, busyTime float64, include fleet.Lineup) error {
	t.model, t.ways = model{len(p.Vehicles), p.Schedule.MeanTime(), busyTime, p.MoveCost}, t.ways[:0]
	for _, v := range p.Vehicles {
		ways, err := p.Site.Ways(ctx, v.Place)
		if err != nil {
			return err
		}
		t.ways = append(t.ways, ways)
	}
	var ends []int
	t.spots = t.spots[:0]
	for spot, capacity := range p.Capacity {
		if v := slices.IndexFunc(t.ways, func(w fleet.Ways) bool { return !math.IsInf(w.Time(spot), 1) }); v >= 0 && capacity > 0 {
			t.spots, ends = append(t.spots, spot), append(ends, t.ways[v].At(spot, math.Inf(1)).Place)
		}
	}
	atRest, err := p.Site.Costs(ctx, ends)
	if err != nil {
		return err
	}
	t.chooseTargets(p.Schedule.Odds().P, Spread(atRest, Landmarks))
	ceiling := t.ceiling(p.Vehicles, atRest)
	if len(t.spots) > mostSpots(t.vehicles) {
		t.chooseSpots(atRest, include)
	}
	return t.fill(ctx, p, ceiling)
}

// chooseTargets groups the outcomes by their costs from some landmarks.
func (t *table) chooseTargets(p []float64, landmarks [][]float64) {
	profiles := make([]Profile, len(p))
	if len(p) > Targets(t.vehicles) {
		for _, costs := range landmarks {
			for i, c := range costs {
				profiles[i] = append(profiles[i], c)
			}
		}
	}
	targets, groups := Group(p, profiles, Targets(t.vehicles))
	t.targets, t.p = targets, make([]float64, len(targets))
	for i, g := range groups {
		t.p[g] += p[i]
	}
}

// chooseSpots keeps those of a lineup, the best for each target, and an even spread of the rest.
func (t *table) chooseSpots(atRest [][]float64, include fleet.Lineup) {
	kept := slices.Clone(include)
	for _, i := range t.targets {
		best := 0
		for k, costs := range atRest {
			if costs[i] < atRest[best][i] {
				best = k
			}
		}
		kept = append(kept, t.spots[best])
	}
	kept = append(kept, Spread(t.spots, max(mostSpots(t.vehicles)-len(kept), 0))...)
	t.spots = slices.Compact(slices.Sorted(slices.Values(kept)))
}

// ceiling is a cost beyond any that matters: twice that of the longest way and then the farthest target.
func (t *table) ceiling(vehicles []fleet.Vehicle, atRest [][]float64) float64 {
	longest, farthest := 0.0, 0.0
	for k, spot := range t.spots {
		for v, w := range t.ways {
			if drive := w.Time(spot); !math.IsInf(drive, 1) {
				longest = max(longest, min(vehicles[v].Delay, t.busyTime)+drive)
			}
		}
		for _, i := range t.targets {
			if c := atRest[k][i]; c > farthest && c < outOfReach {
				farthest = c
			}
		}
	}
	return cmp.Or(2*(longest+farthest), 1)
}

func (t *table) fill(ctx context.Context, p *fleet.Problem, ceiling float64) error {
	const unitsInCeiling = 1 << 29 // Three sums of a step's cells fit an int32.
	n, pairs := len(t.targets), t.vehicles*len(t.spots)
	t.costs, t.prices, t.absent = resized(t.costs, pairs*steps*n), resized(t.prices, pairs), resized(t.absent, steps*n)
	unit, scales := ceiling/unitsInCeiling, make([]float64, n)
	for i := range scales {
		scales[i] = t.p[i] / unit
	}
	for step := range steps {
		q := t.taken(t.time(step))
		first, second, third := 1-q, q*(1-q), q*q
		t.weights[step] = [3]float64{(first - second) * unit / steps, (second - third) * unit / steps, third * unit / steps}
		for i, scale := range scales {
			t.absent[step*n+i] = int32(scale * ceiling)
		}
	}
	places, delays, offsets := make([]int, 0, pairs*steps), make([]float64, 0, pairs*steps), make([]int, 0, pairs*steps)
	for v, ways := range t.ways {
		for k, spot := range t.spots {
			if t.prices[t.index(v, k)] = ways.Time(spot); !t.reaches(v, k) {
				continue
			}
			t.prices[t.index(v, k)] = t.price(ways.Time(spot))
			for step := range steps {
				at := ways.At(spot, t.time(step)-p.Vehicles[v].Delay)
				places, delays, offsets = append(places, at.Place), append(delays, at.Delay), append(offsets, (t.index(v, k)*steps+step)*n)
			}
		}
	}
	rows, err := p.Site.Costs(ctx, places)
	for k, costs := range rows {
		cells := t.costs[offsets[k]:][:n]
		for i, target := range t.targets {
			cost := costs[target] + delays[k]
			if cost > ceiling {
				cost = ceiling
			}
			cells[i] = int32(scales[i] * cost)
		}
	}
	return err
}
