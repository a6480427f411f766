package planner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/steer"
	"github.com/hedgeway/hedgeway/internal/planner/steer/hjb"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

func (q *FleetQuery) check(p *problem) (ids []string, err error) {
	_, fixed := q.Reveal.(reveal.Fixed)
	_, expected := p.Objective.(risk.Expected)
	switch {
	case len(q.Vehicles) == 0:
		err = fault.Invalid("/vehicles", "there are no vehicles; give at least one")
	case p.layout != nil:
		err = fault.Invalid("/world", "a fleet is staged on open ground; on a layout, plan each vehicle at /v1/plans")
	case q.Waiting != nil:
		err = fault.Invalid("/waiting", "a fleet may wait anywhere; leave waiting out, or plan each vehicle at /v1/plans")
	case q.MoveCost > 0:
		err = fault.Invalid("/move_cost", "a fleet plan puts no price on driving; leave move_cost out, or plan each vehicle at /v1/plans")
	case !fixed && q.Reveal != nil:
		err = fault.Invalid("/reveal/type", "a fleet is staged for a fixed reveal time; use fixed, or plan each vehicle at /v1/plans")
	case !expected:
		err = fault.Invalid("/objective/type", "a fleet is staged for the expected cost; leave the objective out")
	case q.Constraints.MaxRemaining != nil || len(q.Constraints.Chance) > 0:
		err = fault.Invalid("/constraints", "a fleet plan takes no constraints; leave them out")
	default:
		err = fault.TooMany("/vehicles", "vehicles", len(q.Vehicles), p.limits.Outcomes, "--max-outcomes")
	}
	taken := names{}
	for k := 0; k < len(q.Vehicles) && err == nil; k++ {
		ids = append(ids, "")
		ids[k], err = taken.claim(q.Vehicles[k].ID, k, fmt.Sprintf("/vehicles/%d", k))
	}
	return ids, err
}

// Fleet checks a query, and returns the task of staging idle vehicles so that, after the
// reveal, the best-placed one has the least way to go on average. Vehicles do not avoid each other.
func (pl *Planner) Fleet(q *FleetQuery) (*Task[*FleetPlan], error) {
	p, err := pl.check(&q.Scenario)
	if err != nil {
		return nil, err
	}
	ids, err := q.check(p)
	if err != nil {
		return nil, err
	}
	reaching, _ := travel.EstimateFields(p.world.Frame, len(ids), p.HighAccuracy)
	e := p.estimateFields().plus(reaching, int64(len(ids))*p.world.FieldBytes()+int64(len(ids)+len(p.outcomes))*travel.PathBytes(p.world.Frame))
	const pairBytes, pairWork = 48, 100 // of a vehicle and an outcome
	pairs := len(ids) * len(p.outcomes)
	e = e.plus(pairWork*float64(pairs), pairBytes*int64(pairs))
	if e.work *= 3; p.Demand != nil {
		work, bytes := p.Demand.EstimateOrigins(p.before, len(ids))
		e = e.plus(work, bytes)
	}
	return newTask(pl, "fleet", e, func(ctx context.Context) (*FleetPlan, error) {
		in, err := pl.load(ctx, p)
		if err != nil {
			return nil, err
		}
		f := &fleet{instance: in, ids: ids}
		defer f.release()
		if err := f.load(ctx, q.Vehicles); err != nil {
			return nil, err
		}
		return f.plan(ctx)
	})
}

// fleet is an instance with many vehicles.
type fleet struct {
	*instance
	ids     []string
	starts  []travel.Place
	reaches []*travel.Field
	until   float64
}

// load places the vehicles, and solves their reach and the targets' fields.
func (f *fleet) load(ctx context.Context, vehicles []Vehicle) error {
	var starts []world.Vec
	for k, v := range vehicles {
		label := travel.Label{Name: fmt.Sprintf("vehicle %q", f.ids[k]), Pointer: fmt.Sprintf(either(v.StartPlace, "/vehicles/%d/start_place", "/vehicles/%d/start"), k), Blocked: fault.StartBlocked}
		at, err := f.names.Point(travel.Location{Name: v.StartPlace, At: v.Start}, label.Pointer)
		if err != nil {
			return err
		}
		start, err := f.place(f.ground, at, label)
		if err != nil {
			return err
		}
		f.starts, starts = append(f.starts, start), append(starts, start.Vec)
	}
	if err := f.placeTargets(ctx, starts...); err != nil {
		return err
	}
	f.until, _ = f.schedule.Soonest()
	f.reaches = make([]*travel.Field, len(starts))
	solveReach := func() error {
		return f.ground.Runner.Each(ctx, len(starts), func(k int) (err error) {
			f.reaches[k], err = f.ground.TimeFrom(ctx, starts[k], hjb.Horizon(f.schedule, f.before))
			return err
		})
	}
	return f.solveTargets(ctx, "any vehicle", solveReach, func(t *travel.Target) (bool, error) {
		err := t.Solve(ctx)
		reaches := func(start world.Vec) bool { return !math.IsInf(travel.Targets{t}.GridCosts([]int{0}, start)[0], 1) }
		return err == nil && slices.ContainsFunc(starts, reaches), err
	})
}

// fieldError is how far the grid may misjudge a cost.
func (f *fleet) fieldError(cost float64) float64 {
	return travel.FieldError(cost, f.ground.Rate(f.starts[0].Vec).Cost)
}

func (f *fleet) release() {
	for _, reach := range f.reaches {
		if reach != nil {
			reach.Release()
		}
	}
}

func (f *fleet) plan(ctx context.Context) (*FleetPlan, error) {
	odds := f.schedule.Odds()
	problems, vehicles, members := make([]*steer.Problem, len(f.ids)), make([]*hjb.Vehicle, len(f.ids)), make([]park.Vehicle, len(f.ids))
	for k, start := range f.starts {
		problems[k] = f.steering(start.Vec, f.reaches[k])
		vehicles[k] = hjb.NewVehicle(&problems[k].Problem, odds, f.until)
		members[k] = vehicles[k]
	}
	lineup := park.NewPMedian(members, odds.P)
	apart, err := lineup.Search(ctx, f.ground.Runner)
	if err != nil {
		return nil, err
	}
	best, err := f.stage(ctx, func(k int) (route.Path, error) { return pathServing(ctx, problems[k], vehicles[k], lineup.Served(k)) })
	if err != nil {
		return nil, err
	}
	if apart <= lineup.Value()+f.fieldError(apart) && f.until > 0 { // The grid cannot tell whether going alone is worse.
		alone, err := f.stage(ctx, func(k int) (route.Path, error) {
			// A large fleet takes the grid's word for it, to spare a path from every vehicle to every target.
			const fewPaths = 200
			if len(vehicles)*len(odds.P) > fewPaths {
				return vehicles[k].Path(ctx, lineup.Uncapped())
			}
			return pathAlone(ctx, problems[k])
		})
		if err != nil {
			return nil, err
		}
		if alone.ExpectedRemaining < best.ExpectedRemaining*(1-1e-9) {
			best = alone
		}
	}
	// The bound is lowered by what the grid overstates: the gap seen between its
	// value and the plan's, and its usual error in costs and in the vehicles' reach.
	bound := lineup.LowerBound(ctx)
	uncertain := bound
	if slices.ContainsFunc(vehicles, func(v *hjb.Vehicle) bool { return !v.ReachesAll() }) {
		uncertain += f.until * f.ground.RunningCost(f.starts[0].Vec)
	}
	best.LowerBound = min(max(bound-f.fieldError(uncertain)-max(lineup.Value()-best.ExpectedRemaining, 0), 0), best.ExpectedRemaining)
	if f.demand != nil {
		err = f.priceDemand(ctx, best)
	}
	best.Coarsening, best.Report = f.coarsening, f.report(f.ground)
	return best.FleetPlan, cmp.Or(err, ctx.Err())
}

// priceDemand replaces the figures of the representatives by those of the demand.
func (f *fleet) priceDemand(ctx context.Context, plan staging) error {
	odds := f.demand.Finest(len(plan.waypoints))
	costs, _, err := f.demand.Nearest(ctx, odds.Outcomes, plan.waypoints)
	if err != nil {
		return err
	}
	shift := f.demand.Shift(f.Objective)
	plan.ExpectedRemaining = risk.Mean(odds.P, costs)
	plan.LowerBound = min(max(plan.LowerBound-shift, 0), plan.ExpectedRemaining)
	f.coarsening.SuboptimalityBound = min(2*shift, plan.ExpectedRemaining-plan.LowerBound)
	return nil
}

// pathServing is the path to the best place for the outcomes that a vehicle serves: those of positive caps.
func pathServing(ctx context.Context, p *steer.Problem, v *hjb.Vehicle, caps []float64) (route.Path, error) {
	path, err := v.Path(ctx, caps)
	until, odds := p.Schedule.Soonest()
	served := odds.Given(func(i int) bool { return caps[slices.Index(odds.Outcomes, i)] > 0 })
	if err != nil || len(served.Outcomes) == 0 || p.Ground.CostVaries { // A polish would count the running cost, and a fleet does not.
		return path, err
	}
	own := *p
	own.Schedule = reveal.Once(until, served)
	best, err := steer.Improve(ctx, &own, path)
	if err != nil {
		return nil, err
	}
	return best.Legs[0].Path, nil
}

// pathAlone is the path that a vehicle would plan by itself.
func pathAlone(ctx context.Context, p *steer.Problem) (route.Path, error) {
	search, err := steer.NewSearch(ctx, p)
	if errors.Is(err, route.ErrNoWay) { // It has no plan, since some target is beyond it.
		return route.Stationary(p.Start), nil
	}
	if err != nil {
		return nil, err
	}
	best, err := search.Best(ctx)
	if err != nil {
		return nil, err
	}
	return best.Options[0].Choice.Legs[0].Path, nil
}

// staging is a fleet's plan, with its waypoints as free points.
type staging struct {
	*FleetPlan
	waypoints []world.Vec
}

// stage gives each vehicle its path, and sends the best-placed one to each outcome.
func (f *fleet) stage(ctx context.Context, pathOf func(k int) (route.Path, error)) (staging, error) {
	odds := f.schedule.Odds()
	plan := staging{&FleetPlan{Vehicles: make([]Staging, len(f.ids)), Assignments: make([]Assignment, len(odds.Outcomes))}, make([]world.Vec, len(f.ids))}
	ends, costs := make([]route.Point, len(f.ids)), make([][]float64, len(f.ids))
	err := f.ground.Runner.Each(ctx, len(f.ids), func(k int) error {
		path, err := pathOf(k)
		if err != nil {
			return err
		}
		waypoint := f.point(f.starts[k], path.End().Vec)
		plan.Vehicles[k] = Staging{ID: f.ids[k], Waypoint: waypoint, Path: timed(f.ground.Frame, path, f.starts[k].Point, waypoint)}
		ends[k], costs[k] = path.End(), f.targets.GridCosts(odds.Outcomes, path.End().Vec)
		ends[k].Time, plan.waypoints[k] = f.until, path.End().Vec
		return nil
	})
	if err != nil {
		return plan, err
	}
	err = f.ground.Runner.Each(ctx, len(odds.Outcomes), func(n int) error {
		i := odds.Outcomes[n]
		k, path, err := f.dispatch(ctx, i, ends, func(k int) float64 { return costs[k][n] })
		if err == nil {
			var points []TimedPoint
			if f.branchPaths() {
				points = timed(f.ground.Frame, route.Path{ends[k]}.Then(path), plan.Vehicles[k].Waypoint, f.targets[i].Point)
			}
			plan.Assignments[n] = Assignment{Outcome: f.outcomes[i].id, Vehicle: f.ids[k], Probability: odds.P[n], Remaining: path.End().Cost, Path: points}
		}
		return err
	})
	for _, a := range plan.Assignments {
		plan.ExpectedRemaining += a.Probability * a.Remaining
	}
	return plan, err
}

// dispatch traces from every vehicle that the grid cannot tell from the best placed, and picks the cheapest.
func (f *fleet) dispatch(ctx context.Context, outcome int, ends []route.Point, estimate func(k int) float64) (vehicle int, best route.Path, err error) {
	least := math.Inf(1)
	for k := range ends {
		least = min(least, estimate(k))
	}
	for k, end := range ends {
		if estimate(k) > least+2*f.fieldError(least) {
			continue
		}
		path, err := f.targets[outcome].Path(ctx, end.Vec)
		if err != nil && !errors.Is(err, route.ErrNoWay) {
			return 0, nil, err
		}
		if err == nil && (best == nil || path.End().Cost < best.End().Cost) {
			vehicle, best = k, path
		}
	}
	if best == nil {
		return 0, nil, f.errUnreachable(outcome, "any vehicle")
	}
	return vehicle, best, nil
}
