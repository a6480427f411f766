package steer

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/steer/polish"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
)

// safest returns the strategy of the least worst remaining cost, by bisecting for the lowest bound that a polish can keep.
func (s *Search) safest(ctx context.Context) (*strategy.Strategy, error) {
	paths, err := s.Model().Safest(ctx, s.Objective)
	if err != nil && !errors.Is(err, route.ErrNoWay) || len(paths) == 0 && !s.canMoveFirst() {
		return s.Wait, err
	}
	if paths, err = s.addSafestForDemand(ctx, paths); err != nil {
		return nil, err
	}
	e := s.Evaluator()
	e.Chances = nil
	// If the first reveal can be of any outcome, the vehicle gets to the safest place by then and stays.
	if time, then := e.Schedule.Soonest(); len(then.Outcomes) == len(e.Schedule.Odds().Outcomes) {
		e.Schedule = reveal.Once(time, then)
	}
	starts, err := evaluateAll(ctx, e, append(paths, s.Wait.Path, s.MostLikely.Path))
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(starts, func(a, b *strategy.Strategy) int { return cmp.Compare(a.Worst, b.Worst) })
	best := starts[0]
	for _, start := range starts {
		if start.Worst > best.Worst+3*s.fieldError(best.Worst)+s.Radius {
			break
		}
		if best, err = s.lowerWorst(ctx, *e, start, best); err != nil {
			return nil, err
		}
	}
	// A whole search just below that bound looks in more places than the grid's safest.
	for goal := (polish.Goal{Evaluator: s.Evaluator()}); ; {
		goal.MaxRemaining = best.Worst * (1 - s.precision())
		safer, err := s.solve(ctx, goal)
		if err != nil || len(safer) == 0 || best.Worst == 0 {
			safest, failure := s.Evaluator().Evaluate(ctx, best.Path)
			return safest, cmp.Or(err, failure)
		}
		if best, err = e.Evaluate(ctx, safer[0].Path); err == nil {
			best, err = s.lowerWorst(ctx, *e, best, best)
		}
		if err != nil {
			return nil, err
		}
	}
}

// precision is the share to which the least max_remaining is found. nearest_feasible has five digits.
func (p *Problem) precision() float64 {
	if p.Ground.Exact() {
		return 1e-5
	}
	return travel.TracedError
}

// canMoveFirst reports whether the vehicle has any time before a reveal can come.
func (s *Search) canMoveFirst() bool {
	time, _ := s.Schedule.Soonest()
	return time > 0
}

// lowerWorst returns the safest strategy near start, if that is safer than best.
func (s *Search) lowerWorst(ctx context.Context, e strategy.Evaluator, start, best *strategy.Strategy) (*strategy.Strategy, error) {
	precision := s.precision() / 4 * best.Worst
	// No bound is known to be out of reach at first, so the trials go down in growing steps.
	unattainable, step := math.Inf(-1), s.fieldError(best.Worst)
	if start != best {
		step = precision // Most rivals are settled by one trial.
	}
	for best.Worst-max(unattainable, 0) > precision*1.5 {
		e.MaxRemaining, step = max(best.Worst-step, (best.Worst+unattainable)/2, 0), max(2*step, s.fieldError(best.Worst))
		trial, err := polish.Goal{Evaluator: &e}.Polish(ctx, start)
		if err != nil {
			return nil, err
		}
		if start = trial; trial.Worst > e.MaxRemaining {
			unattainable = e.MaxRemaining
		}
		if trial.Worst < best.Worst {
			best = trial
		}
	}
	return best, nil
}

// errMaxRemaining names the lowest max_remaining that can be kept.
func (s *Search) errMaxRemaining(least float64) error {
	nearest := fault.RoundUp(least)
	err := fault.New(fault.Infeasible, "/constraints/max_remaining",
		"no drive keeps the remaining cost within %g wherever the reveal can come; the nearest max_remaining that works is %g", s.MaxRemaining, nearest)
	err.NearestFeasible = &nearest
	return err
}
