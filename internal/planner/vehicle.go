package planner

import (
	"context"
	"errors"

	"github.com/hedgeway/hedgeway/internal/planner/steer"
	"github.com/hedgeway/hedgeway/internal/planner/steer/hjb"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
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
func loadVehicle(ctx context.Context, p *problem, horizon float64) (*loneVehicle, error) {
	in, err := loadInstance(ctx, p)
	if err != nil {
		return nil, err
	}
	v := &loneVehicle{instance: in}
	if v.start, err = in.place(in.ground, p.Start, p.startLabel()); err != nil {
		return nil, err
	}
	if err := in.placeTargets(ctx, v.start.Vec); err != nil {
		return nil, err
	}
	var reach *travel.Field
	if !p.parks() {
		horizon = max(horizon, hjb.Horizon(p.schedule, p.before))
	}
	solveReach := func() (err error) {
		if horizon > 0 {
			reach, err = in.ground.TimeFrom(ctx, v.start.Vec, horizon)
		}
		return err
	}
	err = in.solveTargets(ctx, "the start", solveReach, func(t *travel.Target) (_ bool, err error) {
		if horizon > 0 || p.WithScene {
			err = t.Solve(ctx)
		} else {
			t.Ways, err = t.Ground.WaysBetween(ctx, v.start.Vec, t.Vec)
		}
		if err == nil {
			_, err = t.Cone(ctx, v.start.Vec)
		}
		if errors.Is(err, route.ErrNoWay) {
			return false, nil
		}
		return true, err
	})
	v.steer = in.steering(v.start.Vec, reach)
	if err == nil && in.demand != nil {
		err = v.steer.SetDemand(ctx, in.demand, p.Constraints.MaxRemaining != nil)
	}
	return v, err
}

// release frees what only this query used.
func (v *loneVehicle) release() {
	if v.steer.Reach != nil {
		v.steer.Reach.Release()
	}
}

// decide finds the baselines and the best strategies.
func (v *loneVehicle) decide(ctx context.Context) (*steer.Search, steer.Lottery, error) {
	search, err := steer.NewSearch(ctx, v.steer)
	if err != nil {
		return nil, steer.Lottery{}, err
	}
	best, err := search.Best(ctx)
	if err == nil && v.demand != nil {
		best, v.coarsening.SuboptimalityBound, err = search.Conclude(ctx, best)
	}
	return search, best, err
}
