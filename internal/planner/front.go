package planner

import (
	"cmp"
	"context"
	"math"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/scenario"
	"github.com/hedgeway/hedgeway/internal/planner/steer"
)

const defaultFrontPoints = 100

func (q *FrontQuery) kind() FrontKind { return cmp.Or(q.Kind, WorstExpected) }
func (q *FrontQuery) points() int     { return cmp.Or(q.MaxPoints, defaultFrontPoints) }

// searched keeps of the terms only max_remaining, and lets a chance constraint measure the risk.
func (q *FrontQuery) searched() *Scenario {
	s := q.Scenario
	s.Objective, s.Constraints.Chance = risk.Expected{}, nil
	if q.Limit != nil {
		s.Constraints.Chance = []risk.Chance{{Limit: max(*q.Limit, 0), Probability: 1}}
	}
	if q.kind() == WorstExpected && s.Constraints.MaxRemaining == nil {
		s.Constraints.MaxRemaining = new(math.Inf(1)) // so that every outcome must be reachable
	}
	return &s
}

func (q *FrontQuery) check() error {
	switch {
	case q.kind() != WorstExpected && q.kind() != RiskExpected:
		return fault.Invalid("/front", "there is no front %q; ask for worst_expected or risk_expected", q.Kind)
	case (q.kind() == RiskExpected) != (q.Limit != nil):
		return fault.Invalid("/limit", "limit, the remaining cost whose excess is the risk, goes with the front risk_expected; give both or neither")
	case q.Limit != nil && *q.Limit < 0:
		return fault.Negative("/limit", *q.Limit)
	case q.points() < 2:
		return fault.Invalid("/max_points", "max_points is %d; a front needs at least its 2 ends", q.MaxPoints)
	}
	return nil
}

func frontTask(p *scenario.Problem, q *FrontQuery) (*Task[*Front], error) {
	if err := q.check(); err != nil {
		return nil, err
	}
	if _, plain := q.Objective.(risk.Expected); q.Objective != nil && !plain || len(q.Constraints.Chance) > 0 {
		p.Warn("a front shows every trade-off, so the objective and chance constraints do not shape it")
	}
	if p.MoveCost > 0 {
		p.Warn("a front weighs only the remaining cost, so move_cost does not shape it")
	}
	if p.Parks() {
		return parkingTask(p, estimate{}, q.points(), func(ctx context.Context, v parker, report func() Report) (*Front, error) {
			points, err := v.Front(ctx, q.points())
			return &Front{Report: report(), Kind: q.kind(), Points: points}, err
		})
	}
	searches := 1
	if !steer.DecidedOnce(p.Schedule) {
		searches = max(min(q.points(), steer.MaxSweep)/3, 1) // The estimate counts three rounds or more for each.
	}
	return newTask(p, q.Model(), estimateSearches(p, searches), func(ctx context.Context) (*Front, error) {
		v, err := loadVehicle(ctx, p, 0)
		if err != nil {
			return nil, err
		}
		defer v.release()
		points, err := steer.Front(ctx, v.steer, q.points())
		if err != nil {
			return nil, err
		}
		v.WarnOfGrades(v.ground)
		front := &Front{Report: v.Report(v.ground), Kind: q.kind()}
		for _, p := range points {
			front.Points = append(front.Points, FrontPoint{Criterion: p.Criterion, ExpectedRemaining: p.ExpectedRemaining, Waypoint: v.point(v.start, p.Waypoint), OnHull: p.OnHull})
		}
		return front, nil
	})
}
