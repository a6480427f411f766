package fleet

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/planner/risk"
)

// Multipliers prove a lower bound. Whatever cap each outcome has at each moment, no lineup beats
// the mean cap less what each vehicle would save below the caps if it had them all to itself.
type Multipliers struct {
	Moments []Moment
	// Weights and Caps have an entry for each moment and each of its outcomes. The weights are the
	// probabilities, or others under which the mean, less a penalty, is at most the objective.
	Weights, Caps [][]float64
	// Base is the mean cap, less that penalty.
	Base float64
	// AtSpots holds, for each vehicle, the least that the price of driving to a spot, less its savings, can be.
	AtSpots []float64
}

func (u *Multipliers) clone() *Multipliers {
	c := &Multipliers{Moments: u.Moments, Base: u.Base, AtSpots: slices.Clone(u.AtSpots)}
	for m := range u.Caps {
		c.Weights, c.Caps = append(c.Weights, slices.Clone(u.Weights[m])), append(c.Caps, slices.Clone(u.Caps[m]))
	}
	return c
}

// relaxation raises the bound of some multipliers by deflected subgradient steps.
type relaxation struct {
	*table
	Multipliers
	// best proves bound.
	best  *Multipliers
	bound float64

	directions [][]float64
	// averages holds the running mean of each outcome's relaxed cost, from which the weights follow.
	averages [][]float64
	costs    []float64
	// saved holds, for each layer, what each of its states saves below the caps.
	saved        [][]float64
	stepSize     float64
	steps, stall int
}

// newRelaxation starts with each cap a little above the outcome's cost under a good lineup.
func newRelaxation(t *table, l Lineup) *relaxation {
	const towardsSecond = 0.3
	r := &relaxation{table: t, bound: math.Inf(-1), costs: make([]float64, len(t.times)), stepSize: 1}
	r.AtSpots, r.saved = make([]float64, len(l)), make([][]float64, len(t.layers))
	var s search
	s.reset(t, l)
	for m, ranks := range s.ranks {
		caps, costs := make([]float64, len(ranks)), make([]float64, len(ranks))
		for i, rank := range ranks {
			costs[i] = max(rank.first, 0)
		}
		most := risk.Largest(costs)
		for i, rank := range ranks {
			caps[i] = costs[i] + towardsSecond*min(rank.second-costs[i], most)
		}
		r.Moments, r.Weights, r.Caps = append(r.Moments, t.layers[m].Moment), append(r.Weights, slices.Clone(t.layers[m].Odds.P)), append(r.Caps, caps)
		r.directions, r.averages = append(r.directions, make([]float64, len(caps))), append(r.averages, costs)
	}
	return r
}

// stepWork is that of one step, in costs read.
func (t *table) stepWork() int { return t.size() + len(t.times)*(len(t.layers)+len(t.Vehicles)/4) }

// reweigh moves a layer's weights towards its dearest outcomes, by dual averaging, and returns their penalty.
func (r *relaxation) reweigh(m int, scale float64) (penalty float64) {
	const firstWidth = 0.5
	p := r.layers[m].Odds.P
	var d risk.Derivatives
	d.Reset(len(p))
	r.Objective.Smooth(p)(r.averages[m], firstWidth*scale/math.Sqrt(float64(r.steps+1)), 1, &d)
	floats.ScaleTo(r.Weights[m], 1/floats.Sum(d.Slope), d.Slope)
	return risk.Penalty(r.Objective, p, r.Weights[m])
}

// solve returns the best lineup of the relaxed problem, and its value.
func (r *relaxation) solve(ctx context.Context, scale float64) (l Lineup, value float64) {
	for k, t := range r.times {
		if r.costs[k] = t; !math.IsInf(t, 1) {
			r.costs[k] *= r.MoveCost
		}
	}
	r.Base = 0
	for m := range r.layers {
		layer := &r.layers[m]
		if layer.measure != nil {
			r.Base -= layer.Chance * r.reweigh(m, scale)
		}
		r.Base, r.saved[m] = r.Base+layer.Chance*floats.Dot(r.Weights[m], r.Caps[m]), resized(r.saved[m], len(layer.states))
	}
	save := func(m int) {
		layer, mean, caps := &r.layers[m], floats.Dot(r.Weights[m], r.Caps[m]), new(capping).set(r.Weights[m], r.Caps[m])
		for k := range layer.states {
			r.saved[m][k] = layer.Chance * (mean - caps.mean(&layer.states[k]))
		}
	}
	r.each(ctx, len(r.layers), save)
	for m := range r.layers {
		layer := &r.layers[m]
		for pair, k := range layer.index {
			if !math.IsInf(r.costs[pair], 1) {
				r.costs[pair] -= r.saved[m][k]
			}
		}
	}
	l, _ = assign(r.costs, r.Capacity) // A lineup is known.
	value = r.Base
	for v, spot := range l {
		value += r.costs[r.pair(v, spot)]
		r.AtSpots[v] = floats.Min(r.costs[r.pair(v, 0):][:len(r.Capacity)])
	}
	return l, value
}

// step raises the caps that no vehicle beats, and lowers those that several do, by Polyak's
// rule for a goal, the best value known. It returns the relaxed problem's lineup.
func (r *relaxation) step(ctx context.Context, goal float64) Lineup {
	const deflection, patience, shrink = 0.7, 4, 0.7
	l, value := r.solve(ctx, goal)
	r.steps++
	if r.stall++; value > r.bound {
		r.bound, r.best, r.stall = value, r.clone(), 0
	} else if r.stall%patience == 0 {
		r.stepSize *= shrink
	}
	norm := 0.0
	for m := range r.layers {
		layer, direction := &r.layers[m], r.directions[m]
		floats.Scale(deflection, direction)
		floats.AddConst(1, direction)
		relaxed := slices.Clone(r.Caps[m])
		for v, spot := range l {
			at := r.state(layer, v, spot)
			for i, c := range at.costs {
				if saving := r.Caps[m][i] - c - at.Delay; saving > 0 {
					direction[i]--
					relaxed[i] -= saving
				}
			}
		}
		for i, d := range direction {
			norm += layer.Chance * r.Weights[m][i] * d * d
			r.averages[m][i] += (max(relaxed[i], 0) - r.averages[m][i]) * 2 / float64(r.steps+2)
		}
	}
	for m := 0; m < len(r.layers) && norm > 0; m++ {
		length := r.stepSize * max(goal-value, 0) / norm
		if r.layers[m].measure != nil { // An outcome of almost no weight adds nothing to the norm, and may soon have more.
			length = min(length, goal/4)
		}
		floats.AddScaled(r.Caps[m], length, r.directions[m])
	}
	return l
}
