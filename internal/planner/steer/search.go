// Package steer finds the best motion of one vehicle on open ground, by the
// paper's models (sections 3 and 4). It takes the targets' fields, a reveal's
// schedule, an objective and constraints, and returns strategies or a front.
//
// Package hjb proposes paths, and package strategy puts figures on them.
package steer

import (
	"context"
	"errors"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/progress"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/steer/hjb"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
	"github.com/hedgeway/hedgeway/internal/route"
)

// Problem is one vehicle's question, with its targets' fields solved.
type Problem struct {
	hjb.Problem
	Schedule  reveal.Schedule
	Objective risk.Objective
	// MaxRemaining is +Inf if there is none.
	MaxRemaining float64
	Chances      []risk.Chance
}

// Model returns the problem on the grid.
func (p *Problem) Model() hjb.Model { return hjb.New(&p.Problem, p.Schedule) }

// Terms are the objective and max_remaining, for the grid.
func (p *Problem) Terms() hjb.Terms {
	return hjb.Terms{Objective: p.Objective, MaxRemaining: p.MaxRemaining}
}

// Search gathers strategies. The grid proposes paths, and only their exact
// figures decide which are allowed and which is best.
type Search struct {
	*Problem
	// Wait and MostLikely are the baselines.
	Wait, MostLikely *strategy.Strategy

	model      hjb.Model
	evaluator  *strategy.Evaluator
	strategies []*strategy.Strategy
	// overstated is how far the grid was seen to overstate the worst remaining cost.
	overstated float64
}

// NewSearch finds the best strategies under max_remaining, without regard to chance constraints.
func NewSearch(ctx context.Context, p *Problem) (*Search, error) {
	s := &Search{Problem: p, model: p.Model()}
	s.evaluator = &strategy.Evaluator{Ground: p.Ground, Targets: p.Targets, Schedule: p.Schedule, Objective: p.Objective, Chances: p.Chances}
	var found []*strategy.Strategy
	err := s.Ground.Runner.Each(ctx, 2, func(k int) (err error) {
		if k == 0 {
			found, err = s.propose(ctx, s.Terms())
			return err
		}
		return s.baselines(ctx)
	})
	if err != nil {
		return nil, err
	}
	if s.admit(found...) == 0 && s.Terms().Bounded() {
		paths, err := s.model.Safest(ctx, s.Objective)
		if err != nil {
			return nil, err
		}
		if found, err = s.evaluateAll(ctx, paths); err != nil {
			return nil, err
		}
		s.admit(found...)
	}
	if s.admit(s.Wait, s.MostLikely); len(s.strategies) == 0 {
		return nil, s.errMaxRemaining(append(found, s.Wait, s.MostLikely))
	}
	return s, s.raiseBoundOnGrid(ctx)
}

// evaluateAll returns the strategies of the paths, less any that strays where the grid has no way on.
func (s *Search) evaluateAll(ctx context.Context, paths []route.Path) ([]*strategy.Strategy, error) {
	strategies := make([]*strategy.Strategy, len(paths))
	err := s.Ground.Runner.Each(ctx, len(paths), func(k int) (err error) {
		if strategies[k], err = s.evaluator.Evaluate(ctx, paths[k]); errors.Is(err, route.ErrNoWay) {
			return nil
		}
		return err
	})
	return slices.DeleteFunc(strategies, func(c *strategy.Strategy) bool { return c == nil }), err
}

// baselines evaluates staying put, and heading for the likeliest target at once.
func (s *Search) baselines(ctx context.Context) error {
	likeliest := s.Targets[s.Schedule.Odds().Likeliest()]
	path, err := likeliest.Path(ctx, s.Start)
	if err != nil {
		return err
	}
	if likeliest.Ground != s.Ground {
		path = path.DrivenOn(s.Ground.Site)
	}
	if s.Wait, err = s.evaluator.Evaluate(ctx, route.Stationary(s.Start)); err != nil {
		return err
	}
	strategies, err := s.evaluateAll(ctx, []route.Path{path})
	s.MostLikely = append(strategies, s.Wait)[0]
	return err
}

// propose steers by the terms and evaluates the result. If the exact paths break
// max_remaining where the grid kept it, it lowers the grid's bound and tries again.
func (s *Search) propose(ctx context.Context, t hjb.Terms) (strategies []*strategy.Strategy, err error) {
	const attempts = 5
	bound, margin := t.MaxRemaining, 0.0
	if t.Bounded() {
		if t.MaxRemaining, err = s.boundOnGrid(ctx, bound); err != nil {
			return nil, err
		}
		t.MaxRemaining = max(t.MaxRemaining, bound+s.overstated)
	}
	for range attempts {
		paths, err := s.model.Propose(ctx, t)
		if err != nil && !errors.Is(err, route.ErrNoWay) {
			return nil, err
		}
		progress.Advance(ctx, 0.2)
		found, err := s.evaluateAll(ctx, paths)
		if strategies = append(strategies, found...); err != nil || len(found) == 0 || found[0].WorstBound <= bound {
			return strategies, err
		}
		margin = 2*margin + found[0].WorstBound - bound + hjb.Tie*bound
		t.MaxRemaining -= margin
	}
	return strategies, nil
}

// admit keeps the strategies that respect max_remaining, and counts them.
func (s *Search) admit(strategies ...*strategy.Strategy) (n int) {
	for _, c := range strategies {
		if c.WorstBound <= s.MaxRemaining {
			s.strategies, n = append(s.strategies, c), n+1
		}
	}
	return n
}

// best returns the strategy of least value, or one as good that arrives much sooner.
func (s *Search) best(strategies []*strategy.Strategy) *strategy.Strategy {
	// Paths are exact on even ground, and within about this share of the best elsewhere.
	asGood, muchSooner := 2e-5, 0.9
	if s.Ground.SpeedVaries || s.Ground.CostVaries {
		asGood = 1e-4
	}
	best := strategies[0]
	for _, c := range strategies[1:] {
		if c.Value < best.Value-1e-9*best.Remaining {
			best = c
		}
	}
	enough := best.Value + asGood*best.Remaining
	for _, c := range strategies {
		if c.Value <= enough && c.Arrival() < muchSooner*best.Arrival() {
			best = c
		}
	}
	return best
}
