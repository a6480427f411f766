package planner

import (
	"context"
	"math"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/park/ground"
	"github.com/hedgeway/hedgeway/internal/planner/parking"
	"github.com/hedgeway/hedgeway/internal/planner/scenario"
	"github.com/hedgeway/hedgeway/internal/planner/trial"
	"github.com/hedgeway/hedgeway/internal/world"
)

// onGround is a vehicle on open ground that may wait only in some places. It is its own parking.Driver.
type onGround struct {
	parking.Vehicle[world.Vec]
	*scenario.Problem
	vehicle *loneVehicle
	site    *ground.Site
}

// loadGround places a vehicle and its spots, and finds the points of the areas that a plan needs, or else a front of so many points.
func loadGround(ctx context.Context, p *scenario.Problem, frontPoints int) (v *onGround, err error) {
	v = new(onGround)
	horizon := 0.0
	if len(p.Areas) > 0 || p.WithScene {
		horizon = math.Inf(1)
	}
	if v.vehicle, err = loadVehicle(ctx, p, horizon); err != nil {
		return nil, err
	}
	v.Problem, v.Driver, v.Warn, v.Choice.Terms = p, v, p.Warn, p.Terms()
	v.site = ground.NewSite(&v.Choice.Terms, v.vehicle.ground, v.vehicle.targets, p.DemandTargets)
	v.Choice.Site, v.Choice.Start, v.Likeliest = v.site, v.vehicle.start.Vec, v.vehicle.targets[p.Schedule.Odds().Likeliest()].Vec
	for k := range p.Waiting.Spots {
		if err := v.addSpot(k); err != nil {
			return nil, err
		}
	}
	effort := ground.NewEffort(p.Before, p.Schedule, p.Demand)
	if v.Choice.MaxPositions, _ = groundPositions(p, effort); len(p.Areas) > 0 {
		err = v.searchAreas(ctx, effort, frontPoints)
	}
	return v, err
}

func (v *onGround) addSpot(k int) error {
	at, free, err := v.vehicle.placeSpot(k)
	if free {
		v.Spots, v.Choice.Spots, v.vehicle.spots = append(v.Spots, Spot{ID: v.Waiting.Spots[k].ID, At: at.Point}), append(v.Choice.Spots, at.Vec), append(v.vehicle.spots, at)
	}
	return err
}

func (v *onGround) searchAreas(ctx context.Context, effort ground.Effort, frontPoints int) error {
	terms := v.vehicle.steer.Terms()
	terms.MaxRemaining = math.Inf(1)
	terminal, err := v.vehicle.steer.Terminal(ctx, v.vehicle.steer.OnGrid().Odds(), terms)
	if err != nil {
		return err
	}
	defer terminal.Release()
	search := &ground.Search{Site: v.site, Problem: &v.Choice, Areas: v.Areas, Budget: effort.Budget()}
	if err = search.Survey(ctx, terminal, v.vehicle.steer.Reach.Field); err != nil {
		return err
	}
	if frontPoints > 0 {
		err = search.ForFront(ctx, frontPoints)
	} else {
		err = search.ForPlan(ctx)
	}
	for k := len(v.Spots); k < len(v.Choice.Spots); k++ {
		v.Spots = append(v.Spots, Spot{ID: v.Waiting.Areas[search.Owners[k]].ID, At: v.vehicle.point(v.vehicle.start, v.Choice.Spots[k])})
	}
	for _, k := range search.Empty() {
		v.Warn("no free point of area %q is in reach, so it was left out", v.Waiting.Areas[k].ID)
	}
	return err
}

func (v *onGround) release() {
	v.site.Release()
	v.vehicle.release()
}

func (v *onGround) Front(ctx context.Context, n int) ([]FrontPoint, error) {
	v.WarnOfGrades(v.site.Ground)
	return v.Vehicle.Front(ctx, n)
}

func (v *onGround) Simulate(ctx context.Context, t *trial.Trial) (*trial.Results, error) {
	v.WarnOfGrades(v.site.Ground)
	return v.Vehicle.Simulate(ctx, t)
}

func (v *onGround) Legs(ctx context.Context, to []world.Vec) ([]Leg, error) {
	path, err := v.site.Drive(ctx, v.Choice.Start, to)
	if err != nil {
		return nil, err
	}
	s, err := v.site.Evaluate(ctx, path)
	if err != nil {
		return nil, err
	}
	return v.vehicle.legs(ctx, s)
}

func (v *onGround) Path(ctx context.Context, to []world.Vec) (trial.Path[world.Vec], error) {
	path, err := v.site.Drive(ctx, v.Choice.Start, to)
	return v.vehicle.follow(path), err
}

func (v *onGround) Responses(ctx context.Context, reveals []trial.Reveal[world.Vec]) ([]float64, error) {
	return v.vehicle.responses(ctx, reveals)
}

func (v *onGround) ErrNoSpot(context.Context) error {
	return fault.New(fault.Unreachable, "/waiting",
		"no way leads from the start to any spot, or to a free point of any area, that keeps out of every outcome's obstacles; give others, open a way or lower the clearance")
}

func (v *onGround) Finish(ctx context.Context, plan *Plan) (err error) {
	plan.Terrain = v.vehicle.terrain(planPaths(plan))
	if plan.Coarsening = v.vehicle.coarsening; v.DemandTargets != nil && len(v.Areas) > 0 {
		// Spots are judged by the demand itself. In an area, the representatives say where to look.
		plan.Coarsening.SuboptimalityBound = 2 * v.DemandTargets.Shift(v.Objective)
	}
	for k, area := range v.Areas {
		if shape := v.Waiting.Areas[k].Shape; shape.Rect != nil || shape.Polygons != nil || shape.Circle != nil || shape.Ellipse != nil {
			plan.Areas = append(plan.Areas, area.Polygons()...)
		}
	}
	if v.WithScene {
		plan.Scene = v.vehicle.scene()
		plan.Scene.Spots, plan.Scene.Areas = v.Spots[:len(v.vehicle.spots)], plan.Areas
		plan.Terminal, err = v.vehicle.field(ctx, &FieldQuery{Kind: TerminalField})
	}
	return err
}
