// Package parking answers questions under the parking model, on lanes and on open
// ground alike. It takes the problem of a vehicle or a fleet and a way to drive it,
// and returns a plan with its baselines and ranking, a front, or policies to simulate.
package parking

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/answer"
	"github.com/hedgeway/hedgeway/internal/planner/lottery"
	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/trial"
)

// Vehicle is a vehicle and its choice among spots. P is where it can be.
type Vehicle[P comparable] struct {
	Choice park.Problem[P]
	// Spots describes those of the choice. All points of an area have its id, and the start of a plain route has none.
	Spots []answer.Spot
	// Likeliest is the target of the likeliest outcome.
	Likeliest P
	Driver    Driver[P]
	Warn      reveal.Warn
}

// Driver drives from the start to a place in each stage, and to the last in all further stages.
type Driver[P comparable] interface {
	Legs(ctx context.Context, to []P) ([]answer.Leg, error)
	Path(ctx context.Context, to []P) (trial.Path[P], error)
	// Responses is a trial.Responder.
	Responses(ctx context.Context, reveals []trial.Reveal[P]) ([]float64, error)
	// ErrNoSpot explains park.ErrNoSpot.
	ErrNoSpot(ctx context.Context) error
	// Finish adds to a plan what belongs to its kind of world.
	Finish(ctx context.Context, plan *answer.Plan) error
}

func (v *Vehicle[P]) explain(ctx context.Context, truncated bool, err error) error {
	if errors.Is(err, park.ErrNoSpot) {
		return v.Driver.ErrNoSpot(ctx)
	}
	if truncated {
		v.Warn("the stages can end in too many places to try them all; the answer is at least as good as keeping to any one spot, but a better change of spots may exist")
	}
	return err
}

// decide finds the best strategies, and the two baselines: the place that each heads for, and its figures.
func (v *Vehicle[P]) decide(ctx context.Context) (c *park.Choice, baselines []P, figures []park.Figures, err error) {
	c, err = v.Choice.Choose(ctx)
	if err = v.explain(ctx, err == nil && c.Truncated, err); err != nil {
		return nil, nil, nil, err
	}
	baselines = []P{v.Choice.Start, v.Likeliest}
	if figures, err = v.Choice.Heading(ctx, baselines...); err == nil && math.IsInf(figures[1].Driving, 1) {
		baselines[1], figures[1] = baselines[0], figures[0] // Another outcome's changes bar the way.
	}
	return c, baselines, figures, err
}

func (v *Vehicle[P]) places(s *park.Strategy) (to []P) {
	for _, spot := range s.Spots {
		to = append(to, v.Choice.Spots[spot])
	}
	return to
}

// Plan returns the plan, without its hash and report. The draw, in [0, 1), chooses among its strategies.
func (v *Vehicle[P]) Plan(ctx context.Context, draw float64) (*answer.Plan, error) {
	c, _, baselines, err := v.decide(ctx)
	if err != nil {
		return nil, err
	}
	baseline := func(f park.Figures) answer.Baseline {
		return answer.Baseline{ExpectedTotal: f.Total(), ExpectedRemaining: f.Remaining, Value: f.Value}
	}
	plan := &answer.Plan{
		Value:             c.Best.Mean(func(s *park.Strategy) float64 { return s.Value }),
		ExpectedTotal:     c.Best.Mean((*park.Strategy).Total),
		ExpectedRemaining: c.Best.Mean(func(s *park.Strategy) float64 { return s.Remaining }),
		Risks:             c.Best.Risks(),
		Wait:              baseline(baselines[0]),
		MostLikely:        baseline(baselines[1]),
		Chosen:            reveal.Pick(c.Best.Shares, draw),
	}
	for k, o := range c.Best.Options {
		legs, err := v.Driver.Legs(ctx, v.places(o.Choice))
		if err != nil {
			return nil, err
		}
		for j := range legs {
			legs[j].Spot = v.Spots[o.Choice.Spots[min(j, len(o.Choice.Spots)-1)]].ID
			for _, b := range legs[j].Branches { // A branch's cost is summed in another order.
				plan.WorstRemaining = max(plan.WorstRemaining, b.Remaining)
			}
		}
		plan.WorstRemaining = max(plan.WorstRemaining, o.Choice.Worst)
		plan.Strategies = append(plan.Strategies, answer.Strategy{Probability: c.Best.Shares[k], Legs: legs})
	}
	first := plan.Strategies[plan.Chosen].Legs[0]
	plan.Waypoint, plan.Spot = first.Waypoint, first.Spot
	listed := map[string]bool{"": true}
	for _, s := range slices.Insert(c.Ranking, 0, c.Best.Options[plan.Chosen].Choice) {
		if spot := v.Spots[s.Spots[0]]; !listed[spot.ID] {
			spot.Value, listed[spot.ID] = s.Value, true
			plan.Spots = append(plan.Spots, spot)
		}
	}
	return plan, v.Driver.Finish(ctx, plan)
}

// Front returns up to n points of the front.
func (v *Vehicle[P]) Front(ctx context.Context, n int) (front []answer.FrontPoint, _ error) {
	points, truncated, err := v.Choice.Front(ctx, n)
	for _, p := range points {
		spot := v.Spots[p.Spot]
		front = append(front, answer.FrontPoint{Criterion: p.Criterion, ExpectedRemaining: p.ExpectedRemaining, Waypoint: spot.At, Spot: spot.ID, OnHull: p.OnHull})
	}
	return front, v.explain(ctx, truncated, err)
}

// Simulate tries the plan and its baselines.
func (v *Vehicle[P]) Simulate(ctx context.Context, t *trial.Trial) (*trial.Results, error) {
	c, baselines, figures, err := v.decide(ctx)
	if err != nil {
		return nil, err
	}
	policy := func(l park.Lottery, to func(*park.Strategy) []P) trial.Policy[P] {
		policy := trial.Policy[P]{Shares: l.Shares, ExpectedTotal: l.Mean((*park.Strategy).Total)}
		for _, o := range l.Options {
			path, failure := v.Driver.Path(ctx, to(o.Choice))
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
	return trial.Compare(ctx, t, v.Driver.Responses, plan, wait, mostLikely)
}
