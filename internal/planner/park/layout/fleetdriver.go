package layout

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"github.com/hedgeway/hedgeway/internal/lanes"
	"github.com/hedgeway/hedgeway/internal/planner/answer"
	"github.com/hedgeway/hedgeway/internal/planner/park/fleet"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
)

// FleetDriver is the parking.FleetDriver of a layout.
type FleetDriver struct {
	Choice fleet.Problem
	site   *Fleet
	Options
	spec *Spec
	// ways holds those that have been driven, by their ends.
	ways map[[2]int]lanes.Way
}

// FleetDriver puts vehicles on the site, each at its start after its delay.
func (spec *Spec) FleetDriver(s *Site, starts []lanes.Place, delays []float64, options Options) *FleetDriver {
	d := &FleetDriver{site: s.Fleet(), Options: options, spec: spec, ways: map[[2]int]lanes.Way{}}
	d.Choice = fleet.Problem{Terms: *s.Terms, Site: d.site, Capacity: d.site.Capacity()}
	for v, start := range starts {
		d.Choice.Vehicles = append(d.Choice.Vehicles, fleet.Vehicle{Place: d.site.Place(start), Delay: delays[v]})
	}
	return d
}

// Solve implements parking.FleetDriver.
func (d *FleetDriver) Solve(ctx context.Context) (*fleet.Solution, error) {
	return fleet.Solve(ctx, &d.Choice, nil)
}

func (d *FleetDriver) way(v, spot int) lanes.Way {
	from := d.Choice.Vehicles[v].Place
	start, ends := d.site.places[from].Place, [2]int{from, spot}
	if spot == fleet.Stay {
		return lanes.Way{{Place: start}}
	}
	if d.ways[ends] == nil {
		d.ways[ends] = d.site.tree(d.site.Before, start).Way(d.site.Spots[spot].Place)
	}
	return d.ways[ends]
}

// found returns where a reveal at time t finds a vehicle, and when the vehicle is there.
func (d *FleetDriver) found(v, spot int, t float64) (lanes.Place, float64) {
	way, delay := d.way(v, spot), d.Choice.Vehicles[v].Delay
	stop := way[sort.Search(len(way)-1, func(k int) bool { return way[k].Time.Seconds() >= t-delay-lanes.Resolution/2 })]
	return stop.Place, after(delay, stop.Time)
}

// nearest returns the least cost of each outcome for a reveal at time t, and the first vehicle that has it.
func (d *FleetDriver) nearest(ctx context.Context, l fleet.Lineup, t float64) (costs []float64, vehicles []int, _ error) {
	places, waits := make([]int, len(l)), make([]float64, len(l))
	for v, spot := range l {
		at, arrive := d.found(v, spot, t)
		places[v], waits[v] = d.site.Place(at), max(arrive-t, 0)
	}
	rows, err := d.site.Costs(ctx, places)
	costs, vehicles = slices.Repeat([]float64{math.Inf(1)}, len(d.site.outcomes)), make([]int, len(d.site.outcomes))
	for v, row := range rows {
		for k, cost := range row {
			if cost += waits[v]; cost < costs[k] {
				costs[k], vehicles[k] = cost, v
			}
		}
	}
	for k, cost := range costs {
		costs[k] = lanes.Round(cost)
	}
	return costs, vehicles, cmp.Or(err, ctx.Err())
}

// Motion implements parking.FleetDriver.
func (d *FleetDriver) Motion(ctx context.Context, l fleet.Lineup) (*fleet.Motion, error) {
	const parts = 64
	m := &fleet.Motion{Jumps: true, Parts: parts, Costs: func(t float64) ([]float64, error) {
		costs, _, err := d.nearest(ctx, l, t)
		return costs, err
	}}
	var passed []int
	for v, spot := range l {
		way := d.way(v, spot)
		m.Driving += way.End().Time.Seconds()
		for _, stop := range way {
			m.Breaks, passed = append(m.Breaks, after(d.Choice.Vehicles[v].Delay, stop.Time)), append(passed, d.site.Place(stop.Place))
		}
	}
	if _, staged := d.Choice.Schedule.(*reveal.Staged); staged {
		return m, nil
	}
	_, err := d.site.Costs(ctx, passed) // Together they take fewer searches.
	return m, err
}

// Staging implements parking.FleetDriver.
func (d *FleetDriver) Staging(_ context.Context, v, spot int, t float64) (s answer.Staging, _ error) {
	way := d.way(v, spot)
	if s.DriveTime = way.End().Time.Seconds(); spot != fleet.Stay {
		s.Spot = d.site.Spots[spot].ID
	}
	at, _ := d.found(v, spot, t)
	s.Way, s.Path = d.site.Trace(way, d.Choice.Vehicles[v].Delay)
	s.Waypoint, s.WaypointLevel = d.site.Before.Position(at)
	return s, nil
}

// Dispatch implements parking.FleetDriver.
func (d *FleetDriver) Dispatch(ctx context.Context, l fleet.Lineup, t float64, assignments []answer.Assignment) ([]int, error) {
	costs, vehicles, err := d.nearest(ctx, l, t)
	if err != nil {
		return nil, err
	}
	served := make([][]int, len(l))
	for k, v := range vehicles {
		assignments[k].Remaining, assignments[k].Nodes = costs[k], []string{}
		if d.BranchPaths && !math.IsInf(costs[k], 1) {
			served[v] = append(served[v], k)
		}
	}
	for v, outcomes := range served { // One search serves all that a vehicle answers.
		from, leave := d.found(v, l[v], t)
		if !math.IsInf(t, 1) {
			leave = max(leave, t)
		}
		for _, k := range outcomes {
			a, target := &assignments[k], d.site.Targets[d.site.outcomes[k]]
			a.Way, a.Path = d.site.Trace(d.site.tree(target.Lanes, from).Way(target.Place), leave)
			if d.Points -= len(a.Path); d.Points < 0 {
				return nil, errLongPaths()
			}
		}
	}
	return vehicles, ctx.Err()
}

// Finish implements parking.FleetDriver.
func (d *FleetDriver) Finish(_ context.Context, _ fleet.Lineup, plan *answer.FleetPlan) error {
	scene := d.spec.scene(d.site.Site, d.site.places[d.Choice.Vehicles[0].Place].Place, d.Route)
	if plan.Layout, plan.Spots, plan.Areas = scene.Layout, scene.Spots, scene.Areas; d.WithScene {
		plan.Scene = scene
	}
	if d.Representatives {
		plan.Coarsening = &answer.Coarsening{Representatives: scene.Outcomes}
	}
	return nil
}
