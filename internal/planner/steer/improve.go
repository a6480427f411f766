package steer

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/progress"
	"github.com/hedgeway/hedgeway/internal/planner/steer/hjb"
	"github.com/hedgeway/hedgeway/internal/planner/steer/polish"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
	"github.com/hedgeway/hedgeway/internal/route"
)

// propose evaluates what the grid finds for a goal. A lenient grid raises every bound by
// its own error, so that it sees a feasible region however thin that really is.
func (s *Search) propose(ctx context.Context, goal polish.Goal, lenient bool) ([]*strategy.Strategy, error) {
	onGrid := func(bound float64) float64 {
		if lenient {
			return bound + s.fieldError(bound)
		}
		return bound
	}
	t := hjb.Terms{Objective: goal.Objective, MaxRemaining: onGrid(goal.MaxRemaining)}
	for c, price := range goal.Prices {
		t.Prices = append(t.Prices, hjb.Price{Limit: onGrid(goal.Chances[c].Limit), Charge: price})
	}
	paths, err := s.Model().Propose(ctx, t)
	if err != nil && !errors.Is(err, route.ErrNoWay) {
		return nil, err
	}
	progress.Advance(ctx, 0.2)
	return evaluateAll(ctx, goal.Evaluator, paths)
}

// solve searches for a goal afresh, and returns what it finds within the goal's max_remaining.
func (s *Search) solve(ctx context.Context, goal polish.Goal) ([]*strategy.Strategy, error) {
	starts, err := s.propose(ctx, goal, true)
	if err == nil {
		starts, err = s.addGraduated(ctx, goal, starts)
	}
	if err != nil {
		return nil, err
	}
	return s.improve(ctx, goal, starts)
}

// improve polishes the lenient grid's proposals and the best strategy so far. If the
// grid's favourite was not to be had, it asks the strict grid too. It admits and returns the results.
func (s *Search) improve(ctx context.Context, goal polish.Goal, starts []*strategy.Strategy) ([]*strategy.Strategy, error) {
	known := slices.DeleteFunc(slices.Clone(s.strategies), func(c *strategy.Strategy) bool { return goal.Excess(c) > 0 })
	if len(known) > 0 {
		known = []*strategy.Strategy{slices.MinFunc(known, byMerit(goal))}
	}
	found, hoped, err := multistart{s.Problem, goal, true}.polishBest(ctx, append(starts, known...))
	if err != nil {
		return nil, err
	}
	constrained := len(goal.Prices) > 0 || !math.IsInf(goal.MaxRemaining, 1)
	if constrained && (len(found) == 0 || goal.Merit(found[0]) > hoped+s.fieldError(found[0].Remaining)/20) {
		if starts, err = s.propose(ctx, goal, false); err != nil {
			return nil, err
		}
		more, _, err := multistart{s.Problem, goal, false}.polishBest(ctx, append(starts, known...))
		if err != nil {
			return nil, err
		}
		found = slices.SortedStableFunc(slices.Values(append(found, more...)), byMerit(goal))
	}
	if len(found) > 0 && len(goal.Prices) > 0 {
		more, err := s.reconsiderLimits(ctx, goal, found[0])
		if err != nil {
			return nil, err
		}
		found = append(found, more...)
	}
	s.admit(found...)
	return found, nil
}

func byMerit(goal polish.Goal) func(a, b *strategy.Strategy) int {
	return func(a, b *strategy.Strategy) int { return cmp.Compare(goal.Merit(a), goal.Merit(b)) }
}
