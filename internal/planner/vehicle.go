package planner

import (
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/demand"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/scenario"
	"github.com/hedgeway/hedgeway/internal/planner/steer"
	"github.com/hedgeway/hedgeway/internal/planner/steer/hjb"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// loneVehicle is an instance with one vehicle.
type loneVehicle struct {
	*instance
	start travel.Place
	steer *steer.Problem
}

// loadVehicle solves what planning for one vehicle needs, with the time from its
// start up to the model's horizon or the given one, whichever is later. Without any
// time to move in, there is no search, and the targets get no fields but for a picture.
func loadVehicle(ctx context.Context, p *scenario.Problem, horizon float64) (*loneVehicle, error) {
	in, err := loadInstance(ctx, p)
	if err != nil {
		return nil, err
	}
	v := &loneVehicle{instance: in}
	if v.start, err = in.place(in.ground, p.Start, p.StartLabel()); err != nil {
		return nil, err
	}
	if err := in.placeTargets(ctx, v.start.Vec); err != nil {
		return nil, err
	}
	var reach *travel.Field
	if !p.Parks() {
		horizon = max(horizon, hjb.Horizon(p.Schedule, p.Before))
	}
	gaps := route.NoGaps(in.ground.Site)
	solveReach := func() (err error) {
		if horizon > 0 {
			reach, err = in.ground.TimeFrom(ctx, v.start.Vec, horizon)
		}
		if err == nil && math.IsInf(horizon, 1) && !p.Parks() { // Only then is there time stepping.
			gaps, err = in.ground.OpenGaps(ctx)
		}
		return err
	}
	withFields := horizon > 0 || p.WithScene
	err = in.solveTargets(ctx, "the start", []world.Vec{v.start.Vec}, solveReach, func(t *travel.Target) (err error) {
		if withFields {
			return t.Solve(ctx)
		}
		t.Ways, err = t.Ground.WaysBetween(ctx, v.start.Vec, t.Vec)
		return err
	})
	v.steer = in.steering(v.start.Vec, reach, gaps)
	if err == nil && in.DemandTargets != nil {
		err = v.steer.SetDemand(ctx, in.DemandTargets, p.Constraints.MaxRemaining != nil)
	}
	if err == nil && withFields {
		err = v.represent(ctx)
	}
	return v, err
}

// represent lets some of many targets stand for all on the grid, and solves their fields.
func (v *loneVehicle) represent(ctx context.Context) error {
	odds := v.Schedule.Odds().Given(func(i int) bool { return v.targets[i].Among != nil })
	if len(odds.Outcomes) == 0 {
		return nil
	}
	points := make([]world.Vec, len(odds.Outcomes))
	for k, i := range odds.Outcomes {
		points[k] = v.targets[i].Vec
	}
	r, err := demand.Represent(ctx, v.grounds[odds.Outcomes[0]], points, odds.P)
	if err != nil {
		return err
	}
	v.steer.Radius, v.steer.Represented = r.Radius, reveal.Grouped(v.Schedule, func(i int) int {
		if k, many := slices.BinarySearch(odds.Outcomes, i); many {
			return odds.Outcomes[r.Of[k]]
		}
		return i
	})
	chosen := slices.Compact(slices.Sorted(slices.Values(r.Of)))
	return v.ground.Runner.Each(ctx, len(chosen), func(k int) error { return v.targets[odds.Outcomes[chosen[k]]].Solve(ctx) })
}

// release frees what only this query used.
func (v *loneVehicle) release() {
	if v.steer.Reach != nil {
		v.steer.Reach.Release()
	}
}

// decide finds the baselines and the best strategies.
func (v *loneVehicle) decide(ctx context.Context) (*steer.Search, steer.Lottery, error) {
	search, best, err := steer.Plan(ctx, v.steer)
	if err == nil && v.DemandTargets != nil {
		best, v.coarsening.SuboptimalityBound, err = search.Conclude(ctx, best)
	}
	return search, best, err
}
