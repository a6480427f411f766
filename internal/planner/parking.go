package planner

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/lottery"
	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/trial"
)

// parker answers questions under the parking model: the vehicle takes the fastest way to one allowed place, and stays there.
type parker interface {
	plan(ctx context.Context) (*Plan, error)
	front(ctx context.Context, q *FrontQuery) (*Front, error)
	simulate(ctx context.Context, samples int) (*Simulation, error)
}

// parkingTask returns the task of asking a parker, which takes more than the choice by e.
// frontPoints is 0 unless the question is a front.
func parkingTask[Answer any](pl *Planner, p *problem, e estimate, frontPoints int, ask func(parker, context.Context) (Answer, error)) (*Task[Answer], error) {
	if p.layout != nil {
		return newTask(pl, p.model(), p.estimateLayout().plus(e.work, e.bytes), func(ctx context.Context) (none Answer, _ error) {
			v, err := pl.loadLayout(ctx, p)
			if err != nil {
				return none, err
			}
			return ask(&v.parking, ctx)
		})
	}
	if err := p.checkAreas(); err != nil {
		return nil, err
	}
	return newTask(pl, p.model(), p.estimateGround(frontPoints > 0).plus(e.work, e.bytes), func(ctx context.Context) (none Answer, _ error) {
		v, err := pl.loadGround(ctx, p, frontPoints)
		if err != nil {
			return none, err
		}
		defer v.release()
		return ask(&v.parking, ctx)
	})
}

// parking is a parker on lanes or on open ground. P is where a vehicle can be there.
type parking[P comparable] struct {
	*problem
	choice park.Problem[P]
	// spots describes those of the choice. All points of an area have its id.
	spots []Spot
	// likeliest is the target of the likeliest outcome.
	likeliest P
	driver    driver[P]
}

// driver drives to a place in each stage, and to the last in all further stages.
type driver[P comparable] interface {
	legs(ctx context.Context, to []P) ([]Leg, error)
	path(ctx context.Context, to []P) (trial.Path[P], error)
	// responses returns the remaining cost of each reveal.
	responses(ctx context.Context, reveals []trial.Reveal[P]) ([]float64, error)
	// errNoSpot explains park.ErrNoSpot.
	errNoSpot(ctx context.Context) error
	report() Report
	// finish adds to a plan what belongs to its kind of world.
	finish(ctx context.Context, plan *Plan) error
}

func (v *parking[P]) explain(ctx context.Context, truncated bool, err error) error {
	if errors.Is(err, park.ErrNoSpot) {
		return v.driver.errNoSpot(ctx)
	}
	if truncated {
		v.warn("the stages can end in too many places to try them all; the answer is at least as good as keeping to any one spot, but a better change of spots may exist")
	}
	return err
}

// decide finds the best strategies, and the two baselines: the place that each heads for, and its figures.
func (v *parking[P]) decide(ctx context.Context) (c *park.Choice, baselines []P, figures []park.Figures, err error) {
	c, err = v.choice.Choose(ctx)
	if err = v.explain(ctx, err == nil && c.Truncated, err); err != nil {
		return nil, nil, nil, err
	}
	baselines = []P{v.choice.Start, v.likeliest}
	if figures, err = v.choice.Heading(ctx, baselines...); err == nil && math.IsInf(figures[1].Driving, 1) {
		baselines[1], figures[1] = baselines[0], figures[0] // Another outcome's changes bar the way.
	}
	return c, baselines, figures, err
}

func (v *parking[P]) places(s *park.Strategy) (to []P) {
	for _, spot := range s.Spots {
		to = append(to, v.choice.Spots[spot])
	}
	return to
}

func (v *parking[P]) plan(ctx context.Context) (*Plan, error) {
	c, _, baselines, err := v.decide(ctx)
	if err != nil {
		return nil, err
	}
	baseline := func(f park.Figures) Baseline {
		return Baseline{ExpectedTotal: f.Total(), ExpectedRemaining: f.Remaining, Value: f.Value}
	}
	plan := &Plan{
		ScenarioHash:      v.hash(),
		Value:             c.Best.Mean(func(s *park.Strategy) float64 { return s.Value }),
		ExpectedTotal:     c.Best.Mean((*park.Strategy).Total),
		ExpectedRemaining: c.Best.Mean(func(s *park.Strategy) float64 { return s.Remaining }),
		Risks:             c.Best.Risks(),
		Wait:              baseline(baselines[0]),
		MostLikely:        baseline(baselines[1]),
		Chosen:            reveal.Pick(c.Best.Shares, v.uniform()),
	}
	for k, o := range c.Best.Options {
		legs, err := v.driver.legs(ctx, v.places(o.Choice))
		if err != nil {
			return nil, err
		}
		for j := range legs {
			legs[j].Spot = v.spots[o.Choice.Spots[min(j, len(o.Choice.Spots)-1)]].ID
			for _, b := range legs[j].Branches { // A branch's cost is summed in another order.
				plan.WorstRemaining = max(plan.WorstRemaining, b.Remaining)
			}
		}
		plan.WorstRemaining = max(plan.WorstRemaining, o.Choice.Worst)
		plan.Strategies = append(plan.Strategies, Strategy{c.Best.Shares[k], legs})
	}
	first := plan.Strategies[plan.Chosen].Legs[0]
	plan.Waypoint, plan.Spot = first.Waypoint, first.Spot
	listed := map[string]bool{"": true} // A plain route has no spot.
	for _, s := range slices.Insert(c.Ranking, 0, c.Best.Options[plan.Chosen].Choice) {
		if spot := v.spots[s.Spots[0]]; !listed[spot.ID] {
			spot.Value, listed[spot.ID] = s.Value, true
			plan.Spots = append(plan.Spots, spot)
		}
	}
	plan.Report = v.driver.report()
	return plan, v.driver.finish(ctx, plan)
}

func (v *parking[P]) front(ctx context.Context, q *FrontQuery) (*Front, error) {
	points, truncated, err := v.choice.Front(ctx, q.points())
	if err = v.explain(ctx, truncated, err); err != nil {
		return nil, err
	}
	front := &Front{Kind: q.kind(), Report: v.driver.report()}
	for _, p := range points {
		spot := v.spots[p.Spot]
		front.Points = append(front.Points, FrontPoint{Criterion: p.Criterion, ExpectedRemaining: p.ExpectedRemaining, Waypoint: spot.At, Spot: spot.ID, OnHull: p.OnHull})
	}
	return front, nil
}

func (v *parking[P]) simulate(ctx context.Context, samples int) (*Simulation, error) {
	c, baselines, figures, err := v.decide(ctx)
	if err != nil {
		return nil, err
	}
	policy := func(l park.Lottery, to func(*park.Strategy) []P) trial.Policy[P] {
		policy := trial.Policy[P]{Shares: l.Shares, ExpectedTotal: l.Mean((*park.Strategy).Total)}
		for _, o := range l.Options {
			path, failure := v.driver.path(ctx, to(o.Choice))
			policy.Paths, err = append(policy.Paths, path), cmp.Or(err, failure)
		}
		return policy
	}
	baseline := func(k int) trial.Policy[P] {
		return policy(lottery.Certain((&park.Strategy{Figures: figures[k]}).Option()), func(*park.Strategy) []P { return baselines[k : k+1] })
	}
	plan, wait, mostLikely := policy(c.Best, v.places), baseline(0), baseline(1)
	if err != nil {
		return nil, err
	}
	answer, err := simulate(ctx, v.problem, samples, v.driver.responses, plan, wait, mostLikely)
	if err == nil {
		answer.Report = v.driver.report()
	}
	return answer, err
}
