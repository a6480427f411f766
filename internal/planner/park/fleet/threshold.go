package fleet

import (
	"context"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/risk"
)

// tailBound is a lower bound for an objective that looks at the dearest outcomes, where the reveal has one
// moment, and otherwise 0. Weights on the outcomes cannot tell that one lineup must serve them all, and a threshold can.
// good is a lineup of some value, and work is the most costs to read. try is shown the lineups met on the way.
func (t *table) tailBound(ctx context.Context, good Lineup, value, work float64, try func(Lineup)) float64 {
	if len(t.layers) > 1 {
		return 0
	}
	p := t.layers[0].Odds.P
	alike := slices.Repeat([]float64{1 / float64(len(p))}, len(p))
	worst := func(work float64) float64 { return t.thresholdBound(ctx, good, alike, alike[0], value, work, try) }
	switch o := t.Objective.(type) {
	case risk.WorstCase:
		return worst(work)
	case risk.CVaR:
		return t.thresholdBound(ctx, good, p, 1-o.Alpha, value, work, try)
	case risk.DistributionallyRobust:
		if value /= max(o.Delta, 0.5); o.Delta == 1 { // The worst case alone has a higher value.
			return worst(work)
		}
		return o.Delta*worst(work/2) + (1-o.Delta)*t.thresholdBound(ctx, good, p, 1-o.Delta, value, work/2, try)
	}
	return 0
}

// thresholdBound bounds the mean of the dearest share of the probabilities p, with the price of driving. That is the
// least over θ of θ + G(θ) (Rockafellar and Uryasev), where G is a p-median problem in the costs above θ.
// G falls as θ rises, so a bound on it holds for all lower θ too. The result is at most the first threshold.
func (t *table) thresholdBound(ctx context.Context, good Lineup, p []float64, share, threshold, work float64, try func(Lineup)) float64 {
	const leastStep, usualThresholds, fewestSteps, mostSteps = 0.015, 20, 5, 80
	problem, d, l := *t.Problem, *t.drives, t.layers[0]
	problem.MoveCost, d.Problem = share*t.MoveCost, &problem
	l.Odds.P, l.measure, l.states = p, nil, make([]state, len(l.states))
	for k := range l.states {
		l.states[k].costs = make([]float64, len(p))
	}
	excess := &table{drives: &d, layers: []layer{l}}
	steps := int(min(max(work/usualThresholds/float64(excess.stepWork()), fewestSteps), mostSteps))
	bound, step, g := threshold, leastStep*threshold, 0.0
	var s search
	for threshold > 0 && ctx.Err() == nil {
		for k, at := range t.layers[0].states {
			for i, c := range at.costs {
				l.states[k].costs[i] = max(c+at.Delay-threshold, 0)
			}
		}
		s.reset(excess, good)
		s.descend(ctx, Stay)
		r, goal := newRelaxation(excess, s.lineup), s.value()
		relaxed := s.lineup
		for r.steps < steps && r.bound < goal-share*step/4 {
			relaxed = r.step(ctx, goal)
		}
		s.become(relaxed)
		s.descend(ctx, Stay)
		try(s.lineup)
		g = max(g, r.bound/share)
		threshold = max(min(threshold-step, bound-g), 0)
		bound = min(bound, threshold+g)
	}
	return bound
}
