package polish

import (
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
)

// onDemand polishes for the representatives alone where only a mean over a continuous reveal is at stake.
// That has so many knots that a working set is worth its time for the best strategy only.
func (g Goal) onDemand(ctx context.Context, s *strategy.Strategy) (*strategy.Strategy, error) {
	if _, staged := g.Schedule.(*reveal.Staged); staged || g.Guards() {
		return g.OnWorkingSet(ctx, s)
	}
	representatives := *g.Evaluator
	representatives.Demand = nil
	return g.improveBy(ctx, &representatives, s)
}

// Guards reports whether single outcomes can decide the goal: by the worst case, or by a risk.
func (g Goal) Guards() bool {
	return len(g.Prices) > 0 || !math.IsInf(g.MaxRemaining, 1) || g.Objective.CountsImpossible()
}

// OnWorkingSet polishes for a few of the demand's outcomes. Whenever the whole demand shows that
// another one decides a worst case or a risk, that joins them, as in a cutting-plane method.
func (g Goal) OnWorkingSet(ctx context.Context, s *strategy.Strategy) (*strategy.Strategy, error) {
	const mostRounds = 8
	best, critical := s, s.Critical
	for range mostRounds {
		local, err := g.by(ctx, g.Among(g.Demand.WorkingSet(critical)), s.Path)
		if err == nil {
			s, err = g.Evaluate(ctx, local.Path)
		}
		if err != nil {
			return best, route.IgnoreNoWay(err)
		}
		gained := g.prefers(s, best)
		if gained {
			best = s
		}
		missed := s.Worst > local.Worst && (g.Excess(s) > 0 || g.Objective.CountsImpossible())
		known := !slices.ContainsFunc(s.Critical, func(outcome int) bool { return !slices.Contains(critical, outcome) })
		if known || !missed && (len(g.Prices) == 0 || !gained) {
			break
		}
		critical = slices.Concat(critical, s.Critical)
	}
	return best, nil
}

// OnCells polishes for all the cells of the demand at once, which takes as long as many polishes for a working set.
func (g Goal) OnCells(ctx context.Context, s *strategy.Strategy) (*strategy.Strategy, error) {
	// The critical outcomes only bound the worst case, since their cells have their weight.
	odds := g.Demand.Cells()
	for _, outcome := range s.Critical {
		if !slices.Contains(odds.Outcomes, outcome) {
			odds.Outcomes, odds.P = append(odds.Outcomes, outcome), append(odds.P, 0)
		}
	}
	return g.improveBy(ctx, g.Among(odds), s)
}

// improveBy polishes for another evaluator, and keeps the result if the whole demand finds it better.
func (g Goal) improveBy(ctx context.Context, e *strategy.Evaluator, s *strategy.Strategy) (*strategy.Strategy, error) {
	found, err := g.by(ctx, e, s.Path)
	if err == nil {
		found, err = g.Evaluate(ctx, found.Path)
	}
	if err != nil || !g.prefers(found, s) {
		return s, route.IgnoreNoWay(err)
	}
	return found, nil
}

// by polishes a path for another evaluator, whose figures the result has.
func (g Goal) by(ctx context.Context, e *strategy.Evaluator, path route.Path) (*strategy.Strategy, error) {
	g.Evaluator, g.Within = e, nil
	start, err := g.Evaluate(ctx, path)
	if err != nil {
		return nil, err
	}
	return g.Polish(ctx, start)
}

func (g Goal) prefers(a, b *strategy.Strategy) bool {
	return (&polisher{Goal: g, unit: g.Ground.Rate(a.Path[0].Vec)}).better(a, b)
}

// Graduated trades value against the risks of many outcomes. Each of those jumps at its limit, so that
// Polish sees no slope. This rounds the jumps off, over a width of cost at first and then over less and
// less, which is graduated non-convexity. The result has the figures of a goal's own evaluator.
func (g Goal) Graduated(ctx context.Context, s *strategy.Strategy, width float64) (*strategy.Strategy, error) {
	rounds := 3
	if !g.Ground.Exact() {
		rounds = 2
	}
	for range rounds {
		e := *g.Evaluator
		if e.Demand != nil {
			e = *e.Among(e.Demand.WorkingSet(s.Critical))
		}
		e.Objective, e.Chances = newRoundedRisks(g, width), nil
		local, err := e.Evaluate(ctx, s.Path)
		if err == nil {
			local, err = Goal{Evaluator: &e}.Polish(ctx, local)
		}
		if err == nil {
			local, err = g.Evaluate(ctx, local.Path)
		}
		if err != nil {
			return s, route.IgnoreNoWay(err)
		}
		s, width = local, max(width/4, travel.TracedError*local.Remaining)
	}
	return s, nil
}

// roundedRisks is an objective plus the charges for the risks, with a sigmoid in place of each jump.
type roundedRisks struct {
	risk.Objective
	goal  Goal
	width float64
	// scale keeps the slope by any cost within 1, as that of an objective is.
	scale float64
}

func newRoundedRisks(g Goal, width float64) roundedRisks {
	_, _, steepest := risk.Hinge(0, width)
	slope := 1.0
	for _, price := range g.Prices {
		slope += price * steepest
	}
	return roundedRisks{g.Objective, g, width, 1 / slope}
}

// charges returns the rounded charges, and adds scale times their slopes to d unless that is nil.
func (o roundedRisks) charges(p, remaining []float64, scale float64, d *risk.Derivatives) (sum float64) {
	for c, price := range o.goal.Prices {
		for i, cost := range remaining {
			_, step, slope := risk.Hinge(cost-o.goal.Chances[c].Limit, o.width)
			if sum += price * p[i] * step; d != nil {
				d.Slope[i] += scale * price * p[i] * slope
			}
		}
	}
	return sum
}

// Measure implements risk.Objective.
func (o roundedRisks) Measure(p []float64) func([]float64) float64 {
	measure := o.Objective.Measure(p)
	return func(remaining []float64) float64 {
		return o.scale * (measure(remaining) + o.charges(p, remaining, 0, nil))
	}
}

// Smooth implements risk.Objective. It leaves out the sigmoids' curvature, which has either sign.
func (o roundedRisks) Smooth(p []float64) risk.Smoothed {
	smooth := o.Objective.Smooth(p)
	return func(remaining []float64, width, scale float64, d *risk.Derivatives) float64 {
		return o.scale * (smooth(remaining, width, scale*o.scale, d) + o.charges(p, remaining, scale*o.scale, d))
	}
}
