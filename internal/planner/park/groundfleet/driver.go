package groundfleet

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/answer"
	"github.com/hedgeway/hedgeway/internal/planner/demand"
	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/park/fleet"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Spec describes a fleet on open ground.
type Spec struct {
	park.Terms
	// Ground is the ground before the reveal.
	Ground  *travel.Ground
	Targets travel.Targets
	// Demand, if it is set, is what the targets stand for, and Coarsening tells how.
	Demand     *demand.Targets
	Coarsening *answer.Coarsening

	// Each vehicle is at its start after its delay.
	Starts []travel.Place
	Delays []float64

	Spots []Spot
	// Areas and AreaIDs go together. Everywhere is set if the one area is all free ground.
	Areas      []*world.Area
	AreaIDs    []string
	Everywhere bool
	// Spacing is the least distance between vehicles in areas.
	Spacing float64

	Effort      Effort
	BranchPaths bool
	Warn        reveal.Warn
}

// Spot is a free point to wait at.
type Spot struct {
	travel.Place
	ID       string
	Capacity int
}

// Driver is the parking.FleetDriver of open ground.
type Driver struct {
	Spec
	Choice fleet.Problem
	site   *Fleet
	// owners holds the area of each of the site's spots that comes after the given ones.
	owners []int
	paths  map[[2]world.Vec]route.Path
	// representatives, if it is set, is the driver of the outcomes that get assignments.
	representatives *Driver
}

// Driver puts the vehicles on their ground. The caller releases the result.
func (spec *Spec) Driver(ctx context.Context) (*Driver, error) {
	if spec.Demand != nil && spec.Ground.Exact() && SearchesCells(spec.Schedule) {
		return spec.demandDriver(ctx)
	}
	return spec.driver(), nil
}

func (spec *Spec) driver() *Driver {
	d := &Driver{Spec: *spec, site: NewFleet(spec.Ground, spec.Targets, spec.Schedule.Odds().Outcomes), paths: map[[2]world.Vec]route.Path{}}
	d.Choice = fleet.Problem{Terms: spec.Terms, Site: d.site, Each: spec.Ground.Runner.Each}
	for v, start := range spec.Starts {
		d.Choice.Vehicles = append(d.Choice.Vehicles, fleet.Vehicle{Place: d.site.Place(start.Vec), Delay: spec.Delays[v]})
	}
	for _, s := range spec.Spots {
		d.site.Spots, d.Choice.Capacity = append(d.site.Spots, s.Vec), append(d.Choice.Capacity, s.Capacity)
	}
	return d
}

// Release frees the driver's searches.
func (d *Driver) Release() { d.site.Release() }

// Solve implements parking.FleetDriver.
func (d *Driver) Solve(ctx context.Context) (*fleet.Solution, error) {
	var from []int
	for _, v := range d.Choice.Vehicles {
		from = append(from, v.Place)
	}
	slices.Sort(from)
	from = slices.Compact(from)
	err := d.Ground.Runner.Each(ctx, len(from), func(k int) error {
		_, err := d.site.search(ctx, from[k])
		return err
	})
	if err != nil {
		return nil, err
	}
	if len(d.Areas) > 0 {
		return (&areaSearch{Driver: d}).solve(ctx)
	}
	d.site.Merge, d.site.Traced = d.Effort.merge(len(from) * len(d.Spots))
	s, err := fleet.Solve(ctx, &d.Choice, nil)
	if err != nil {
		return nil, err
	}
	if !d.site.Traced {
		s.LowerBound = max(s.LowerBound-d.site.fieldError(s.LowerBound), 0)
	} else if !d.site.exact {
		s.LowerBound *= 1 - travel.TracedError
	}
	if d.Effort.parts(len(d.Starts)) == fewestParts { // Their figures would take long, and be too rough to rank them.
		s.Lineups = s.Lineups[:1]
	}
	return s, nil
}

// path returns a vehicle's fastest path to a free point, with times that count from setting off.
func (d *Driver) path(ctx context.Context, v int, to world.Vec) (route.Path, error) {
	ends := [2]world.Vec{d.Starts[v].Vec, to}
	if ends[0] == to {
		return route.Stationary(to), nil
	}
	if path, known := d.paths[ends]; known {
		return path, nil
	}
	ways, err := d.site.search(ctx, d.Choice.Vehicles[v].Place)
	if err != nil {
		return nil, err
	}
	path, err := ways.fastest.To(ctx, to)
	if err == nil {
		d.paths[ends] = path
	}
	return path, err
}

func (d *Driver) end(v, spot int) world.Vec {
	if spot == fleet.Stay {
		return d.Starts[v].Vec
	}
	return d.site.Spots[spot]
}

// found returns where a reveal at time t finds a vehicle on a path, and the cost of waiting for it to be free.
func (d *Driver) found(v int, path route.Path, t float64) (world.Vec, float64) {
	switch t -= d.Delays[v]; {
	case t <= 0:
		return path[0].Vec, -t * d.Ground.RunningCost(path[0].Vec)
	case t >= path.End().Time:
		return path.End().Vec, 0
	}
	return path.At(d.Ground.Site, t).Vec, 0
}

// findAll is found for each vehicle of a lineup.
func (d *Driver) findAll(ctx context.Context, l fleet.Lineup, t float64) (points []world.Vec, waits []float64, _ error) {
	points, waits = make([]world.Vec, len(l)), make([]float64, len(l))
	for v, spot := range l {
		path, err := d.path(ctx, v, d.end(v, spot))
		if err != nil {
			return nil, nil, err
		}
		points[v], waits[v] = d.found(v, path, t)
	}
	return points, waits, ctx.Err()
}

// nearest returns the least cost of each outcome for a reveal at time t, and the first vehicle that has it.
// On uneven ground it traces from every vehicle that the fields cannot tell from the best placed.
func (d *Driver) nearest(ctx context.Context, l fleet.Lineup, t float64) (costs []float64, vehicles []int, _ error) {
	points, waits, err := d.findAll(ctx, l, t)
	if err != nil {
		return nil, nil, err
	}
	if costs, vehicles, ok := d.Targets.Nearest(d.site.outcomes, points, waits); ok {
		return costs, vehicles, nil
	}
	rows := make([][]float64, len(l))
	err = d.Ground.Runner.Each(ctx, len(l), func(v int) error {
		if k, known := d.site.numbers[points[v]]; known && d.site.places[k].costs != nil {
			rows[v] = d.site.places[k].costs
		} else {
			rows[v] = d.site.read(points[v])
		}
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	costs, vehicles = slices.Repeat([]float64{math.Inf(1)}, len(rows[0])), make([]int, len(rows[0]))
	keep := func(k, v int, cost float64) {
		if cost += waits[v]; cost < costs[k] {
			costs[k], vehicles[k] = cost, v
		}
	}
	for v, row := range rows {
		for k, cost := range row {
			keep(k, v, cost)
		}
	}
	if d.site.exact {
		return costs, vehicles, nil
	}
	return costs, vehicles, d.Ground.Runner.Each(ctx, len(costs), func(k int) error {
		doubt := costs[k] + 2*d.site.fieldError(costs[k])
		costs[k] = math.Inf(1)
		for v, row := range rows {
			if row[k]+waits[v] <= doubt && !math.IsInf(row[k], 1) {
				cost, err := d.site.trace(ctx, points[v], k)
				if err != nil {
					return err
				}
				keep(k, v, cost)
			}
		}
		return nil
	})
}

// Motion implements parking.FleetDriver.
func (d *Driver) Motion(ctx context.Context, l fleet.Lineup) (*fleet.Motion, error) {
	m := &fleet.Motion{Parts: d.Effort.parts(len(l)), Costs: func(t float64) ([]float64, error) {
		costs, _, err := d.nearest(ctx, l, t)
		return costs, err
	}}
	for v, spot := range l {
		path, err := d.path(ctx, v, d.end(v, spot))
		if err != nil {
			return nil, err
		}
		m.Driving, m.Breaks = m.Driving+path.End().Time, append(m.Breaks, d.Delays[v], d.Delays[v]+path.End().Time)
	}
	if len(m.Breaks) > m.Parts {
		m.Breaks = []float64{slices.Max(m.Breaks)}
	}
	return m, nil
}

// point returns the coordinates of a point: those of the request if it is the vehicle's start, a spot or a target.
func (d *Driver) point(v int, p world.Vec) world.Point {
	if p == d.Starts[v].Vec {
		return d.Starts[v].Point
	}
	if k := slices.IndexFunc(d.Spots, func(s Spot) bool { return s.Vec == p }); k >= 0 {
		return d.Spots[k].Point
	}
	if k := slices.IndexFunc(d.Targets, func(t *travel.Target) bool { return t != nil && t.Vec == p }); k >= 0 {
		return d.Targets[k].Point
	}
	return d.Ground.Point(p)
}

// timed converts a path that leaves at some time.
func (d *Driver) timed(path route.Path, leave float64, from, to world.Point) []answer.TimedPoint {
	return answer.Timed(d.Ground.Frame, route.Path{{Vec: path[0].Vec, TimeCost: world.TimeCost{Time: leave}}}.Then(path), from, to)
}

// Staging implements parking.FleetDriver.
func (d *Driver) Staging(ctx context.Context, v, spot int, t float64) (s answer.Staging, _ error) {
	path, err := d.path(ctx, v, d.end(v, spot))
	if err != nil {
		return s, err
	}
	if spot >= len(d.Spots) {
		s.Spot = d.AreaIDs[d.owners[spot-len(d.Spots)]]
	} else if spot != fleet.Stay {
		s.Spot = d.Spots[spot].ID
	}
	at, _ := d.found(v, path, t)
	s.Waypoint, s.DriveTime = d.point(v, at), path.End().Time
	s.Path = d.timed(path, d.Delays[v], d.Starts[v].Point, d.point(v, path.End().Vec))
	return s, nil
}

// Dispatch implements parking.FleetDriver.
func (d *Driver) Dispatch(ctx context.Context, l fleet.Lineup, t float64, assignments []answer.Assignment) ([]int, error) {
	if r := d.representatives; r != nil {
		r.site.Spots, r.paths = d.site.Spots, d.paths
		return r.Dispatch(ctx, l, t, assignments)
	}
	costs, vehicles, err := d.nearest(ctx, l, t)
	points, _, failure := d.findAll(ctx, l, t)
	if err = cmp.Or(err, failure); err != nil {
		return nil, err
	}
	return vehicles, d.Ground.Runner.Each(ctx, len(costs), func(k int) error {
		a, v, target := &assignments[k], vehicles[k], d.Targets[d.site.outcomes[k]]
		if a.Remaining = costs[k]; !d.BranchPaths || math.IsInf(costs[k], 1) {
			return nil
		}
		leave := max(t, d.Delays[v])
		if math.IsInf(t, 1) {
			leave = d.Delays[v]
			if drive := d.paths[[2]world.Vec{d.Starts[v].Vec, points[v]}]; drive != nil {
				leave += drive.End().Time
			}
		}
		path, err := target.Path(ctx, points[v])
		if err == nil {
			a.Path = d.timed(path, leave, d.point(v, points[v]), target.Point)
		}
		return err
	})
}

// Finish implements parking.FleetDriver.
func (d *Driver) Finish(ctx context.Context, l fleet.Lineup, plan *answer.FleetPlan) error {
	for _, s := range d.Spots {
		plan.Spots = append(plan.Spots, answer.Spot{ID: s.ID, At: s.Point})
	}
	for k := 0; k < len(d.Areas) && !d.Everywhere; k++ {
		plan.Areas = append(plan.Areas, d.Areas[k].Polygons()...)
	}
	if plan.Coarsening = d.Coarsening; d.Demand == nil {
		return nil
	}
	return d.finishDemand(ctx, l, plan)
}
