package planner

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/lanes"
	"github.com/hedgeway/hedgeway/internal/planner/park/coverage"
	"github.com/hedgeway/hedgeway/internal/planner/park/groundfleet"
	"github.com/hedgeway/hedgeway/internal/planner/park/layout"
	"github.com/hedgeway/hedgeway/internal/planner/parking"
	"github.com/hedgeway/hedgeway/internal/planner/scenario"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// fleetProblem is a FleetQuery that has been checked.
type fleetProblem struct {
	*scenario.Problem
	vehicles  []Vehicle
	ids       []string
	delays    []float64
	lookahead *coverage.Lookahead
}

func fleetTask(p *scenario.Problem, q *FleetQuery) (*Task[*FleetPlan], error) {
	f, err := checkFleet(p, q)
	if err != nil {
		return nil, err
	}
	if f.Layout != nil {
		spec := f.LayoutSpec()
		return newTask(p, "fleet", estimateLayout(f.Problem).plus(spec.EstimateFleet(f.Schedule, len(f.ids))).plus(f.estimateLookahead()), func(ctx context.Context) (*FleetPlan, error) {
			return f.planOnLayout(ctx, p.Loader, spec)
		})
	}
	everywhere := f.Waiting == nil
	if err := f.CheckAreas(); err != nil {
		return nil, err
	}
	return newTask(p, "fleet", estimateFleet(f.Problem, len(f.ids)).plus(f.estimateLookahead()), func(ctx context.Context) (*FleetPlan, error) {
		in, err := loadInstance(ctx, f.Problem)
		if err != nil {
			return nil, err
		}
		return f.planOnGround(ctx, in, everywhere)
	})
}

func checkFleet(p *scenario.Problem, q *FleetQuery) (*fleetProblem, error) {
	const longest = 1e12 // as for a reveal
	switch {
	case len(q.Vehicles) == 0:
		return nil, fault.Invalid("/vehicles", "there are no vehicles; give at least one")
	case q.Constraints.MaxRemaining != nil || len(q.Constraints.Chance) > 0:
		return nil, fault.Invalid("/constraints", "a fleet plan takes no constraints; leave them out, and guard against long responses with the objective worst_case or cvar")
	case q.Lookahead != nil && q.Reveal == nil:
		return nil, fault.Invalid("/reveal", `lookahead needs to know how often orders come; give a reveal, such as {"type": "exponential", "rate": 0.04} for one every 25 s`)
	case q.Lookahead != nil:
		if err := q.Lookahead.Check(p.Objective); err != nil {
			return nil, err
		}
	}
	f, taken := &fleetProblem{Problem: p, vehicles: q.Vehicles, lookahead: q.Lookahead}, scenario.IDs{}
	for k, v := range q.Vehicles {
		at := fmt.Sprintf("/vehicles/%d", k)
		id, err := taken.Claim(v.ID, k, at)
		if err != nil {
			return nil, err
		}
		if !(v.FreeIn >= 0 && v.FreeIn <= longest) {
			return nil, fault.Invalid(at+"/free_in", "free_in is %g; give the time until the vehicle is free, from 0 to %g", v.FreeIn, longest)
		}
		f.ids, f.delays = append(f.ids, id), append(f.delays, v.FreeIn)
	}
	return f, fault.TooMany("/vehicles", "vehicles", len(q.Vehicles), p.Limits.Outcomes, "--max-outcomes")
}

func (f *fleetProblem) estimateLookahead() (work float64, bytes int64) {
	if f.lookahead == nil {
		return 0, 0
	}
	return coverage.Estimate(len(f.ids), math.MaxInt, len(f.Listed))
}

func (f *fleetProblem) start(k int) (travel.Location, travel.Label) {
	v := f.vehicles[k]
	pointer := fmt.Sprintf(scenario.Either(v.StartPlace, "/vehicles/%d/start_place", "/vehicles/%d/start"), k)
	return travel.Location{Name: v.StartPlace, At: v.Start, Level: v.StartLevel}, travel.Label{Name: fmt.Sprintf("vehicle %q", f.ids[k]), Pointer: pointer, Blocked: fault.StartBlocked}
}

// plan answers with a fleet that has its choice and its driver.
func (f *fleetProblem) plan(ctx context.Context, fleet parking.Fleet, report func(*FleetPlan) Report) (*FleetPlan, error) {
	fleet.IDs, fleet.P, fleet.Route, fleet.Lookahead = f.ids, f.Schedule.Odds().P, f.Reveal == nil, f.lookahead
	for _, i := range f.Schedule.Odds().Outcomes {
		fleet.Outcomes = append(fleet.Outcomes, f.Listed[i].ID)
	}
	plan, err := fleet.Plan(ctx)
	if err != nil {
		return nil, err
	}
	key := new(world.Digest).Text(f.Hash()).Text(fmt.Sprintf("%+v %+v", f.vehicles, f.lookahead)).Key()
	plan.ScenarioHash, plan.Report = fmt.Sprintf("%x", key[:16]), report(plan)
	for k := range plan.Vehicles {
		start, _ := f.start(k)
		plan.Vehicles[k].Snapped = f.Snapped(start, plan.Vehicles[k].Path)
	}
	return plan, nil
}

func (f *fleetProblem) planOnLayout(ctx context.Context, loader *travel.Loader, spec *layout.Spec) (*FleetPlan, error) {
	site, err := spec.Load(ctx, loader, new(f.Terms()))
	if err != nil {
		return nil, err
	}
	starts := make([]lanes.Place, len(f.ids))
	for k := range starts {
		var warning string
		at, label := f.start(k)
		starts[k], warning, err = site.Before.Departure(at, f.Snap, label)
		if f.Note(warning); err != nil {
			return nil, err
		}
	}
	lost, err := site.Unreachable(ctx, starts...)
	if err == nil {
		err = f.LeaveOut(lost, func(i int) error {
			return spec.ErrUnreachable(site, i, fmt.Sprintf("any vehicle, such as %q,", f.ids[0]), starts[0])
		})
	}
	if err != nil {
		return nil, err
	}
	site.Schedule = f.Schedule
	d := spec.FleetDriver(site, starts, f.delays, layout.Options{
		Route: f.Reveal == nil, BranchPaths: f.WantsBranchPaths(), WithScene: f.WithScene, Representatives: f.Demand != nil, Points: spec.PathPoints(len(f.Listed)),
	})
	return f.plan(ctx, parking.Fleet{Choice: &d.Choice, Driver: d}, func(*FleetPlan) Report { return f.ReportOf(loader, len(f.World.Layout.Nodes)) })
}

func (f *fleetProblem) planOnGround(ctx context.Context, in *instance, everywhere bool) (*FleetPlan, error) {
	spec := &groundfleet.Spec{
		Ground: in.ground, Delays: f.delays, Areas: f.Areas, Everywhere: everywhere, Spacing: 2 * f.World.Clearance / in.ground.Cell, Warn: f.Warn,
	}
	var starts []world.Vec
	for k := range f.ids {
		at, label := f.start(k)
		point, err := f.Names.Point(at, label.Pointer)
		if err != nil {
			return nil, err
		}
		start, err := in.place(in.ground, point, label)
		if err != nil {
			return nil, err
		}
		spec.Starts, starts = append(spec.Starts, start), append(starts, start.Vec)
	}
	for k, s := range f.Waiting.Spots {
		if at, free, err := in.placeSpot(k); err != nil {
			return nil, err
		} else if free {
			spec.Spots = append(spec.Spots, groundfleet.Spot{Place: at, ID: s.ID, Capacity: s.Capacity})
		}
	}
	for _, a := range f.Waiting.Areas {
		spec.AreaIDs = append(spec.AreaIDs, a.ID)
	}
	if err := in.loadTargets(ctx, starts); err != nil {
		return nil, err
	}
	spec.Terms, spec.Targets, spec.Demand, spec.Coarsening = f.Terms(), in.targets, f.DemandTargets, in.coarsening
	spec.Effort, spec.BranchPaths = fleetEffort(f.Problem), f.WantsBranchPaths()
	d, err := spec.Driver(ctx)
	if err != nil {
		return nil, err
	}
	defer d.Release()
	plan, err := f.plan(ctx, parking.Fleet{Choice: &d.Choice, Driver: d}, func(plan *FleetPlan) Report {
		plan.Terrain = in.terrain(fleetPaths(plan))
		return f.Report(in.ground)
	})
	if err == nil && f.WithScene {
		plan.Scene = in.scene()
		plan.Scene.Spots, plan.Scene.Areas = plan.Spots, plan.Areas
	}
	return plan, err
}

// loadTargets places the targets that some start can reach, and finds their ways. They get fields only on uneven ground.
func (in *instance) loadTargets(ctx context.Context, starts []world.Vec) error {
	if err := in.placeTargets(ctx, starts...); err != nil {
		return err
	}
	uneven := !in.ground.Exact() || slices.ContainsFunc(in.grounds, func(g *travel.Ground) bool { return g != nil && !g.Exact() })
	in.everyField = uneven
	return in.solveTargets(ctx, "any vehicle", starts, func() error { return nil }, func(t *travel.Target) (err error) {
		if uneven {
			return t.Solve(ctx)
		}
		t.Ways, err = t.Ground.WaysTo(ctx, t.Vec)
		return err
	})
}
