// Package steer finds the best motion of one vehicle on open ground, by the
// paper's models (sections 3 and 4). It takes the targets' fields, a reveal's
// schedule, an objective and constraints, and returns strategies or a front.
//
// Package hjb proposes paths from the grid, package strategy puts exact figures on
// them, and package polish takes them off the grid.
package steer

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/demand"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/steer/hjb"
	"github.com/hedgeway/hedgeway/internal/planner/steer/polish"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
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
	// Demand, if it is set, is what the targets stand for. They then only guide the grid.
	Demand *demand.Targets
	// Represented, if it is set, is the Schedule of the few outcomes that have fields, and stand
	// for the others on the grid. Radius is the most by which the cost of the one and of the other differ.
	Represented reveal.Schedule
	Radius      float64

	// meansOnly is set while a search compares strategies by their means alone. The best is then evaluated in full.
	meansOnly bool
}

// OnGrid is the schedule that the grid sees.
func (p *Problem) OnGrid() reveal.Schedule { return cmp.Or(p.Represented, p.Schedule) }

// Model returns the problem on the grid.
func (p *Problem) Model() hjb.Model { return hjb.New(&p.Problem, p.OnGrid()) }

// Terms are the objective and max_remaining, for the grid.
func (p *Problem) Terms() hjb.Terms {
	return hjb.Terms{Objective: p.Objective, MaxRemaining: p.MaxRemaining}
}

// Evaluator returns what puts figures on the problem's paths.
func (p *Problem) Evaluator() *strategy.Evaluator {
	return p.withDemand(&strategy.Evaluator{
		Ground: p.Ground, Targets: p.Targets, Schedule: p.Schedule, Objective: p.Objective, MaxRemaining: p.MaxRemaining, Chances: p.Chances,
		MeansOnly: p.meansOnly,
	})
}

// fieldError is how far the grid may misjudge a remaining cost.
func (p *Problem) fieldError(cost float64) float64 {
	return travel.FieldError(cost, p.Ground.Rate(p.Start).Cost)
}

// Search gathers strategies that keep max_remaining.
type Search struct {
	*Problem
	// Wait and MostLikely are the baselines.
	Wait, MostLikely *strategy.Strategy

	strategies []*strategy.Strategy
}

// Plan returns the best lottery of strategies, and the search that found it.
func Plan(ctx context.Context, p *Problem) (*Search, Lottery, error) {
	_, anyTime := p.Schedule.(*reveal.Continuous)
	p.meansOnly = anyTime && p.Demand == nil && len(p.Chances) == 0 && math.IsInf(p.MaxRemaining, 1)
	s, err := NewSearch(ctx, p)
	if err != nil {
		return nil, Lottery{}, err
	}
	if best := s.best(s.strategies); p.meansOnly && best != s.Wait && best != s.MostLikely {
		p.meansOnly = false
		if best, err = s.Evaluator().Evaluate(ctx, best.Path); err != nil {
			return nil, Lottery{}, err
		}
		s.strategies = []*strategy.Strategy{best, s.Wait, s.MostLikely}
	}
	best, err := s.Best(ctx)
	return s, best, err
}

// NewSearch finds the best strategies under max_remaining, without regard to chance constraints.
func NewSearch(ctx context.Context, p *Problem) (*Search, error) {
	s := &Search{Problem: p}
	goal := polish.Goal{Evaluator: p.Evaluator()}
	var starts []*strategy.Strategy
	err := p.Ground.Runner.Each(ctx, 2, func(k int) (err error) {
		if k == 0 {
			starts, err = s.propose(ctx, goal, true)
			return err
		}
		return s.baselines(ctx)
	})
	if err != nil {
		return nil, err
	}
	s.admit(s.Wait, s.MostLikely)
	if staged, ok := p.Schedule.(*reveal.Staged); !ok || staged.End() > 0 {
		if _, err := s.improve(ctx, goal, starts); err != nil {
			return nil, err
		}
	}
	if len(s.strategies) > 0 {
		return s, nil
	}
	safest, err := s.safest(ctx)
	if err != nil {
		return nil, err
	}
	if s.admit(safest) == 0 {
		return nil, s.errMaxRemaining(safest.Worst)
	}
	_, err = s.improve(ctx, goal, nil)
	return s, err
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
	e := s.Evaluator()
	e.MeansOnly = false
	if s.Wait, err = e.Evaluate(ctx, route.Stationary(s.Start)); err != nil {
		return err
	}
	found, err := evaluateAll(ctx, e, []route.Path{path})
	s.MostLikely = append(found, s.Wait)[0]
	return err
}

// evaluateAll returns the strategies of the paths, less any that strays where there is no way on.
func evaluateAll(ctx context.Context, e *strategy.Evaluator, paths []route.Path) ([]*strategy.Strategy, error) {
	found := make([]*strategy.Strategy, len(paths))
	err := e.Ground.Runner.Each(ctx, len(paths), func(k int) (err error) {
		if found[k], err = e.Evaluate(ctx, paths[k]); errors.Is(err, route.ErrNoWay) {
			return nil
		}
		return err
	})
	return slices.DeleteFunc(found, func(c *strategy.Strategy) bool { return c == nil }), err
}

// admit keeps the strategies that respect max_remaining, and counts them.
func (s *Search) admit(strategies ...*strategy.Strategy) (n int) {
	for _, c := range strategies {
		if c.Worst <= s.MaxRemaining {
			s.strategies, n = append(s.strategies, c), n+1
		}
	}
	return n
}

// best returns the strategy of least value, or one as good that drives much less.
func (s *Search) best(strategies []*strategy.Strategy) *strategy.Strategy {
	// Two polishes of equally good plans end within this share of the remaining cost of each other.
	asGood := 2e-5
	if !s.Ground.Exact() {
		asGood = travel.TracedError / 2
	}
	best := strategies[0]
	for _, c := range strategies[1:] {
		if c.Value < best.Value-1e-9*best.Remaining {
			best = c
		}
	}
	enough := best.Value + asGood*best.Remaining
	for _, c := range strategies {
		if c.Value <= enough && strategy.DrivesLess(c, best) {
			best = c
		}
	}
	return best
}
