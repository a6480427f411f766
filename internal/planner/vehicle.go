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
	// own holds the fields that are not shared through the cache.
	own []*travel.Field
}

// loadVehicle solves what planning for one vehicle needs, with the time from its
// start up to the model's horizon or the given one, whichever is later. With
// routeOnly, the one target's field is solved only as far as the start.
func (pl *Planner) loadVehicle(ctx context.Context, p *problem, horizon float64, routeOnly bool) (*loneVehicle, error) {
	in, err := pl.load(ctx, p)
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
	solveReach := func() (err error) {
		if horizon = max(horizon, hjb.Horizon(p.schedule, p.before)); horizon > 0 {
			reach, err = in.ground.TimeFrom(ctx, v.start.Vec, horizon)
		}
		return err
	}
	err = in.solveTargets(ctx, "the start", solveReach, func(t *travel.Target) (_ bool, err error) {
		if routeOnly {
			t.Field, err = t.Ground.FieldBetween(ctx, v.start.Vec, t.Vec)
			v.own = append(v.own, t.Field)
		} else {
			err = t.Solve(ctx)
		}
		if err == nil {
			_, err = t.Path(ctx, v.start.Vec)
		}
		if errors.Is(err, route.ErrNoWay) {
			return false, nil
		}
		return true, err
	})
	if reach != nil {
		v.own = append(v.own, reach)
	}
	v.steer = in.steering(v.start.Vec, reach)
	return v, err
}

// release frees what only this query used.
func (v *loneVehicle) release() {
	for _, f := range v.own {
		f.Release()
	}
}

// decide finds the baselines and the best strategies.
func (v *loneVehicle) decide(ctx context.Context) (*steer.Search, steer.Lottery, error) {
	search, err := steer.NewSearch(ctx, v.steer)
	if err != nil {
		return nil, steer.Lottery{}, err
	}
	best, err := search.Best(ctx)
	return search, best, err
}
