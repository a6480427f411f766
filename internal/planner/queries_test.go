package planner

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/demand"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/world"
)

func TestMatrix(t *testing.T) {
	q := &MatrixQuery{
		World:   field10(box(4, 4, 6, 6), box(9, 0, 9.1, 10)),
		Sources: []world.Point{at(1, 1), at(1.03, 8.2)},
		Targets: []world.Point{at(8, 1), at(5, 5), at(1, 1), at(9.5, 5), at(11, 5)},
	}
	pl := newPlanner()
	m := must(pl.Matrix(t.Context(), q))(t)
	if m.Costs[0][2] != 0 {
		t.Errorf("%+v", m)
	}
	near(t, "a cost", m.Costs[0][0], 7, 1e-9)
	near(t, "a cost", m.Costs[1][2], math.Hypot(.03, 7.2), 1e-9)
	for _, row := range m.Costs {
		if !math.IsInf(min(row[1], row[3], row[4]), 1) {
			t.Errorf("blocked, walled-off and outside targets cost %v", row)
		}
	}
	warns(t, m.Report, "target 1 has no costs")

	q.Sources, q.Targets = q.Targets, q.Sources
	if back := must(pl.Matrix(t.Context(), q))(t); back.Costs[0][1] != m.Costs[1][0] {
		t.Errorf("the other way round: %+v", back)
	}
	q.Targets = []world.Point{at(20, 20)}
	_, err := pl.Matrix(t.Context(), q)
	refused(t, err, fault.OutsideWorld, "/targets/0", "outside")
}

func TestAccuracyOnThePapersWorld(t *testing.T) {
	s := paper(fine, nil)
	q := &MatrixQuery{World: s.World, Sources: []world.Point{s.Start}, HighAccuracy: true}
	for _, o := range s.Outcomes {
		q.Targets = append(q.Targets, o.Target)
	}
	grid, branches := must(shared.Matrix(t.Context(), q))(t).Costs[0], plan(t, s).Strategies[0].Legs[0].Branches
	for i, limit := range []float64{.51596, .65440, .221357, .243633} {
		near(t, "a high-accuracy value", grid[i], limit, 5e-4*limit)
		near(t, "a standard path's cost", branches[i].Remaining, limit, 5e-4*limit)
	}
}

func TestDemandKeepsToItsSideOfAWall(t *testing.T) {
	s := &Scenario{World: field10(box(4.95, 0, 5.05, 9)), Start: at(1, 9), Reveal: reveal.Fixed{Time: 3}, Demand: &demand.Demand{Representatives: 2}}
	for k := range 40 {
		y := .5 + float64(k)/20
		s.Demand.Samples = append(s.Demand.Samples, demand.Sample{Point: at(4.8, y), Weight: 3}, demand.Sample{Point: at(5.2, y), Weight: 1})
	}
	c := plan(t, s).Coarsening
	for _, r := range c.Representatives {
		near(t, fmt.Sprint("the share of ", r.Target), r.Probability, map[bool]float64{true: .75, false: .25}[r.Target.X < 5], 1e-9)
	}

	s.Demand = &demand.Demand{Representatives: 9, Samples: []demand.Sample{{Point: at(1, 1), Weight: 1}, {Point: at(2, 2), Weight: 1}, {Point: at(1, 1), Weight: 2}}}
	if c = plan(t, s).Coarsening; len(c.Representatives) != 2 || c.SuboptimalityBound != 0 {
		t.Errorf("two places are coarsened to %+v", c)
	}
}

func TestDemandBoundHolds(t *testing.T) {
	random := seeded(7)
	for trial := range 6 {
		exact := &Scenario{World: field10(box(4, 2, 4.5, 8)), Start: at(1, 5), Reveal: reveal.Fixed{Time: 6}}
		coarse := *exact
		coarse.Demand = &demand.Demand{Representatives: 1 + trial}
		for range 30 {
			p := at(5+5*random.Float64(), 10*random.Float64())
			exact.Outcomes, coarse.Demand.Samples = append(exact.Outcomes, Outcome{Target: p}), append(coarse.Demand.Samples, demand.Sample{Point: p, Weight: 1})
		}
		best, p := plan(t, exact).ExpectedRemaining, plan(t, &coarse)
		exact.Start, exact.Reveal = p.Waypoint, nil
		if loss := plan(t, exact).Value - best; loss > p.Coarsening.SuboptimalityBound {
			t.Errorf("%d representatives lose %v, over their bound of %v", 1+trial, loss, p.Coarsening.SuboptimalityBound)
		}
	}
}

func TestUniformDensity(t *testing.T) {
	s := &Scenario{World: field10(), Start: at(1, 1), Reveal: reveal.Fixed{Time: 20}, Demand: &demand.Demand{Density: "1"}}
	p := plan(t, s)
	nearPoint(t, "the waypoint", p.Waypoint, at(5, 5), .01)
	near(t, "the mean distance from a square's centre", p.ExpectedRemaining, 3.82598, 1e-3)
	near(t, "the distance to a corner", p.WorstRemaining, math.Sqrt(50), .01)
	// Sixteen squares would have h = 1.77, for which the paper's bound is 3.5.
	near(t, "the bound", p.Coarsening.SuboptimalityBound, .15, .15)
}

// bestLineup tries every assignment of targets to vehicles in an empty world,
// with each vehicle at the best point of a fine polar lattice.
func bestLineup(q *FleetQuery, reach float64) float64 {
	subsets := 1 << len(q.Outcomes)
	best := slices.Repeat([]float64{math.Inf(1)}, subsets)
	best[0] = 0
	for _, v := range q.Vehicles {
		own := slices.Repeat([]float64{math.Inf(1)}, subsets)
		var points []world.Point
		for k := range 40 * 120 {
			r, angle := reach*float64(k/120+1)/40, float64(k)*math.Pi/60
			points = append(points, at(v.Start.X+r*math.Cos(angle), v.Start.Y+r*math.Sin(angle)))
		}
		for _, o := range q.Outcomes {
			if distance(o.Target, v.Start) <= reach {
				points = append(points, o.Target)
			}
		}
		for _, p := range points {
			sums := []float64{0}
			for _, o := range q.Outcomes {
				for _, sum := range sums {
					sums = append(sums, sum+*o.Probability*distance(p, o.Target))
				}
			}
			for set := range own {
				own[set] = min(own[set], sums[set])
			}
		}
		for set := subsets - 1; set > 0; set-- {
			for part := set; part > 0; part = (part - 1) & set {
				best[set] = min(best[set], best[set&^part]+own[part])
			}
		}
	}
	return best[subsets-1]
}

func TestFleetMatchesBruteForce(t *testing.T) {
	random := seeded(3)
	somewhere := func() world.Point { return at(10*random.Float64(), 10*random.Float64()) }
	for trial := range *trials / 2 {
		reach, total := .5+3*random.Float64(), 0.0
		q := &FleetQuery{Scenario: Scenario{World: field10(), Reveal: reveal.Fixed{Time: reach}}}
		q.World.Resolution = .05
		for range 1 + trial%4 {
			q.Vehicles = append(q.Vehicles, Vehicle{Start: somewhere()})
		}
		for range 4 + trial%4 {
			q.Outcomes = append(q.Outcomes, Outcome{Target: somewhere(), Probability: new(.2 + random.Float64())})
			total += *q.Outcomes[len(q.Outcomes)-1].Probability
		}
		for _, o := range q.Outcomes {
			*o.Probability /= total
		}
		pl := newPlanner()
		f, best := must(pl.Fleet(t.Context(), q))(t), bestLineup(q, reach)
		near(t, fmt.Sprint("trial ", trial), f.ExpectedRemaining, best, .01*best+1e-6)
		if f.LowerBound > best || f.LowerBound < .8*best-.3 {
			t.Errorf("trial %d: the lower bound is %v, and the best %v", trial, f.LowerBound, best)
		}

		apart, nearest := 0.0, slices.Repeat([]float64{math.Inf(1)}, len(q.Outcomes))
		for k, v := range q.Vehicles {
			q.Start = v.Start
			for i, b := range must(pl.Plan(t.Context(), &q.Scenario))(t).Strategies[0].Legs[0].Branches {
				nearest[i] = min(nearest[i], b.Remaining)
			}
			if staged := f.Vehicles[k]; distance(v.Start, staged.Waypoint) > reach+1e-6 || staged.Path[0].Point != v.Start {
				t.Errorf("trial %d: vehicle %d goes by %v", trial, k, staged.Path)
			}
		}
		for i, a := range f.Assignments {
			apart += a.Probability * nearest[i]
			near(t, "a remaining cost", a.Remaining, distance(a.Path[0].Point, q.Outcomes[i].Target), 1e-6)
		}
		if f.ExpectedRemaining > apart*(1+1e-6) {
			t.Errorf("trial %d: together %v, alone %v", trial, f.ExpectedRemaining, apart)
		}
	}
}

func TestFleetInSeparateRooms(t *testing.T) {
	q := &FleetQuery{
		Scenario: Scenario{World: field10(box(5, 0, 5.1, 10)), Reveal: reveal.Fixed{Time: 2}, Outcomes: targets(at(4, 9), at(6, 4))},
		Vehicles: []Vehicle{{ID: "west", Start: at(4, 4)}, {ID: "east", Start: at(9, 4)}, {ID: "spare", Start: at(9.03, 9.01)}},
	}
	f := must(shared.Fleet(t.Context(), q))(t)
	near(t, "the remaining cost", f.ExpectedRemaining, 2, 1e-4)
	if f.Assignments[1].Vehicle != "east" || f.Vehicles[2].Waypoint != q.Vehicles[2].Start {
		t.Errorf("%+v", f)
	}
	q.Vehicles = q.Vehicles[1:]
	_, err := shared.Fleet(t.Context(), q)
	refused(t, err, fault.Unreachable, "/outcomes/0/target", "any vehicle")
}

func TestLongitudeAndLatitude(t *testing.T) {
	// The lengths are those of geodesics on the WGS 84 ellipsoid.
	for name, c := range map[string]struct {
		bounds   *world.Rect
		from, to world.Point
		metres   float64
	}{
		"north at 45°":            {rect(9.9, 44.9, 10.1, 45.1), at(10, 44.95), at(10, 45.05), 11113.2},
		"east at 60°":             {rect(9.9, 59.95, 10.1, 60.05), at(9.95, 60), at(10.05, 60), 5580.0},
		"across the antimeridian": {rect(179.9, -.1, -179.9, .1), at(179.95, 0), at(-179.95, 0), 11131.9},
	} {
		s := routeOn(world.Spec{Bounds: c.bounds, WGS84: true, Speed: number(10)}, c.from, c.to)
		near(t, name, plan(t, s).Value, c.metres/10, c.metres*1e-5)
	}

	s := routeOn(world.Spec{Bounds: rect(179.9, -.1, -179.9, .1), WGS84: true}, at(179.95, 0), at(-179.95, 0))
	s.World.Obstacles = []world.Shape{box(179.99, -.1, -179.99, .05)}
	if path := way(plan(t, s)); len(path) != 4 || path[1].Point != at(179.99, .05) || path[2].Point != at(-179.99, .05) {
		t.Errorf("the path is %v", path)
	}

	s = routeOn(world.Spec{Bounds: rect(8.5, 47.3, 8.6, 47.4), WGS84: true}, at(47.35, 8.55), at(8.55, 47.35))
	_, err := shared.Plan(t.Context(), s)
	refused(t, err, fault.OutsideWorld, "/start", "swapped")
	s.World.Obstacles = []world.Shape{box(47.31, 8.51, 47.32, 8.52)}
	_, err = shared.Plan(t.Context(), s)
	refused(t, err, fault.InvalidRequest, "/world/obstacles/0", "swapped")
	s.World.Bounds = rect(5, 45, 10, 50)
	_, err = shared.Plan(t.Context(), s)
	refused(t, err, fault.InvalidRequest, "/world/bounds", "too large")
}

func TestStoredLayers(t *testing.T) {
	// The layers have cells of their own size and place.
	layer := func(id string, cells ...int8) *world.Map {
		return &world.Map{ID: id, Width: len(cells), Height: 1, Resolution: 2, Origin: at(3, 0), Cells: cells}
	}
	s := routeOn(field10(), at(1, 1), at(9, 1))
	s.World.Bounds.Max.Y = 2
	s.World.Speed = &world.Quantity{Layer: &world.Layer{Map: layer("mask", 50, 0), Scale: 2}}
	near(t, "under a speed mask", plan(t, s).Value, 3+2, 1e-9)

	raster := &world.Map{ID: "raster", Width: 2, Height: 1, Resolution: 5, Values: []float32{1, 3}}
	s.World.Speed, s.World.Cost = nil, &world.Quantity{Layer: &world.Layer{Map: raster, Scale: 10}}
	near(t, "over a raster of costs", plan(t, s).Value, 40+120, 1e-9)

	s = routeOn(field10(), at(1, 1), at(9, 1))
	s.World.KeepOut = layer("keep out", world.Unknown, world.Occupied)
	near(t, "round a keep-out mask", plan(t, s).Value, math.Hypot(4, 1)+2+math.Hypot(2, 1), 1e-6)

	square := world.Polygon{Outer: []world.Point{at(4, 3), at(6, 3), at(6, 7), at(4, 7), at(4, 3)}}
	s = routeOn(world.Spec{Map: &world.Map{ID: "polygons", Polygons: []world.Polygon{square}, Bounds: *rect(0, 0, 10, 10)}}, at(1, 5), at(9, 5))
	near(t, "on a map of polygons", plan(t, s).Value, 2+2*math.Sqrt(13), 1e-6)

	s.World.KeepOut = &world.Map{ID: "elsewhere", Width: 1, Height: 1, Resolution: 1, Origin: at(50, 50), Cells: []int8{100}}
	_, err := shared.Plan(t.Context(), s)
	refused(t, err, fault.InvalidRequest, "/world/keep_out", "wholly outside")
}
