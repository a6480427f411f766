package planner

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/progress"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// sketch makes a route on a map drawn with # for walls, ? for unknown cells and / between rows.
func sketch(drawing string) *Scenario {
	rows := strings.Split(drawing, "/")
	m := &world.Map{ID: drawing, Width: len(rows[0]), Height: len(rows), Resolution: 1}
	s := &Scenario{World: world.Spec{Map: m}}
	for j, row := range rows {
		for i, c := range row {
			m.Cells = append(m.Cells, map[rune]int8{'#': world.Occupied, '?': world.Unknown}[c])
			switch centre := at(float64(i)+.5, float64(j)+.5); c {
			case 'S':
				s.Start = centre
			case 'G':
				s.Outcomes = targets(centre)
			}
		}
	}
	return s
}

func routeOn(w world.Spec, from, to world.Point) *Scenario {
	return &Scenario{World: w, Start: from, Outcomes: targets(to)}
}

func way(p *Plan) []TimedPoint { return p.Strategies[0].Legs[0].Branches[0].Path }

func serpentine(side int) string {
	rows := make([]string, side)
	for j := range rows {
		rows[j] = [...]string{
			strings.Repeat(".", side), strings.Repeat("#", side-1) + ".", strings.Repeat(".", side), "." + strings.Repeat("#", side-1),
		}[j%4]
	}
	drawing := strings.Join(rows, "/")
	return "S" + drawing[1:len(drawing)-1] + "G"
}

func band(speed float64) world.Spec {
	w := field10()
	w.Zones = []world.Zone{{Shape: box(4, 0, 5, 10), Speed: number(speed)}}
	return w
}

func TestHardRoutes(t *testing.T) {
	const far = 5_400_000
	half, corridor := math.Sqrt(.5), strings.Repeat(".", 400)
	remote := world.Spec{Bounds: rect(500_000, far, 500_010, far+10), Resolution: .1, Obstacles: []world.Shape{box(500_004, far+3, 500_006, far+7)}}
	for name, c := range map[string]struct {
		s      *Scenario
		cost   float64
		points int
	}{
		"gap":              {sketch("S.#../...../..#.G"), math.Hypot(4, 2), 2},
		"round a cell":     {sketch("S../.#./..G"), 2 * math.Hypot(1.5, .5), 3},
		"corridor":         {sketch("S" + corridor[1:] + "/" + corridor + "/" + corridor[1:] + "G"), math.Hypot(399, 2), 2},
		"serpentine":       {sketch(serpentine(101)), 2*math.Hypot(99.5, .5) + 50 + 49*math.Hypot(99, 1), 102},
		"one row":          {sketch("S..G"), 3, 2},
		"staircase":        {sketch("S.##/#..#/##../###G"), 6 * half, 2},
		"empty diagonal":   {routeOn(world.Spec{Bounds: rect(0, 0, 4, 4), Resolution: 1}, at(0, 0), at(4, 4)), math.Sqrt(32), 2},
		"ragged far edge":  {routeOn(world.Spec{Bounds: rect(0, 0, 4.7, 3.3), Resolution: 1}, at(.01, 3.3), at(4.7, 3.3)), 4.69, 2},
		"already there":    {routeOn(field10(), at(3.33, 3.33), at(3.33, 3.33)), 0, 1},
		"in one cell":      {routeOn(field10(), at(3.31, 3.31), at(3.34, 3.35)), .05, 2},
		"thin wall":        {routeOn(field10(box(5.02, -1, 5.03, 8)), at(1, 1), at(9, 1)), math.Hypot(4.02, 7) + .01 + math.Hypot(3.97, 7), 4},
		"beside thin wall": {routeOn(field10(box(5.02, -1, 5.03, 8)), at(5.01, 1), at(5.04, 1)), 2*math.Hypot(.01, 7) + .01, 4},
		"on a ridge":       {routeOn(field10(box(4, 3, 6, 7)), at(1, 5), at(9, 5)), 2 + 2*math.Sqrt(13), 4},
		"touching ends":    {routeOn(field10(box(4, 3, 6, 7)), at(4, 3), at(6, 5.55)), 4.55, 3},
		"a slit":           {routeOn(field10(box(5, 0, 5.5, 5.02), box(5, 5.04, 5.5, 10)), at(1, 5.03), at(9, 5.03)), 8, 2},
		"huge wall":        {routeOn(field10(box(5, -1e300, 6, 8)), at(1, 8), at(9, 8)), 8, 2},
		"slow band":        {routeOn(band(.005), at(1, 5), at(9, 5)), 207, 2},
		"far from origin":  {routeOn(remote, at(500_001, far+5), at(500_009, far+5)), 2 + 2*math.Sqrt(13), 4},
	} {
		for _, kernel := range solver.Available() {
			t.Run(fmt.Sprint(name, " ", kernel), func(t *testing.T) {
				pl := newPlanner()
				pl.Kernel = kernel
				p := must(pl.Plan(t.Context(), c.s))(t)
				path := way(p)
				near(t, "the cost", p.Value, c.cost, 1e-6*c.cost)
				if len(path) != c.points || path[0].Point != c.s.Start || path[len(path)-1].Point != c.s.Outcomes[0].Target {
					t.Errorf("the path is %v, want %d points between the exact ends", path, c.points)
				}
				if again := must(pl.Plan(t.Context(), c.s))(t); !reflect.DeepEqual(way(again), path) {
					t.Error("the path differs the second time")
				}
			})
		}
	}
}

func TestCornersAreExact(t *testing.T) {
	path := way(plan(t, routeOn(field10(box(4.03, 3.01, 6.07, 7)), at(1, 4), at(9, 4))))
	if len(path) != 4 || path[1].Point != at(4.03, 3.01) || path[2].Point != at(6.07, 3.01) {
		t.Errorf("the path is %v", path)
	}
}

func TestNoWay(t *testing.T) {
	standstill, tight := field10(), sketch("S..../...../##.##/...../....G")
	standstill.Speed, tight.World.Clearance = text("abs(x - 5) < 0.3 ? 0 : 1"), .5001
	ring := world.Shape{Polygons: []world.Polygon{{
		Outer: []world.Point{at(7, 3), at(9.9, 3), at(9.9, 7), at(7, 7)}, Holes: [][]world.Point{{at(8, 4), at(9.5, 4), at(9.5, 6), at(8, 6)}},
	}}}
	across := func(w world.Spec) *Scenario { return routeOn(w, at(1, 5), at(9, 5)) }
	for name, s := range map[string]*Scenario{
		"cells that touch at a corner":   sketch("S#/#G"),
		"a wall of cells":                sketch("S.#.G"),
		"unknown cells":                  sketch("S.?.G"),
		"a gap narrower than the robot":  tight,
		"a thin wall":                    across(field10(box(5.02, -1, 5.03, 11))),
		"a wall flush with the world":    routeOn(field10(box(5, 0, 6, 10)), at(1, 0), at(9, 0)),
		"the seam between two boxes":     across(field10(box(5, -1, 6, 5), box(5, 5, 6, 11))),
		"boxes that touch at a corner":   routeOn(field10(box(4, -1, 5, 5), box(5, 5, 6, 11)), at(1, 9), at(9, 1)),
		"a band of speed zero":           across(band(0)),
		"a formula's band of speed zero": across(standstill),
		"the hole of a polygon":          across(field10(ring)),
	} {
		t.Run(name, func(t *testing.T) {
			_, err := shared.Plan(t.Context(), s)
			refused(t, err, fault.Unreachable, "/outcomes/0/target", `outcome "0"`)
		})
	}
}

func TestWaysThatOpen(t *testing.T) {
	unknown, exact, bridge := sketch("S.?.G"), sketch("..S../...../##.##/...../..G.."), band(0)
	unknown.World.UnknownFree, exact.World.Clearance = true, .5
	bridge.Zones = append(bridge.Zones, world.Zone{Shape: box(3, 4, 6, 6), Speed: number(1)})
	near(t, "through unknown cells", plan(t, unknown).Value, 4, 1e-9)
	near(t, "through a gap that just fits", plan(t, exact).Value, 4, 1e-9)
	near(t, "over a later zone", plan(t, routeOn(bridge, at(1, 5), at(9, 5))).Value, 8, 1e-9)
}

func TestSnap(t *testing.T) {
	s := routeOn(field10(box(4, 4, 6, 6)), at(1, 5.03), at(4.5, 5.03))
	_, err := shared.Plan(t.Context(), s)
	refused(t, err, fault.TargetBlocked, "/outcomes/0/target", "set snap")
	s.Snap = .49
	_, err = shared.Plan(t.Context(), s)
	refused(t, err, fault.TargetBlocked, "/outcomes/0/target", "raise snap")
	s.Snap = .5
	p := plan(t, s)
	warns(t, p.Report, "moved it by 0.5 to [4, 5.03]")
	near(t, "the cost", p.Value, 3, 1e-6)

	s.Start, s.Snap, s.World.Clearance = at(3.9, 5), 0, .2
	_, err = shared.Plan(t.Context(), s)
	refused(t, err, fault.StartBlocked, "/start", "clearance")
}

func TestMapWithYaw(t *testing.T) {
	s := sketch("S#./..G")
	s.World.Map.Yaw, s.Start, s.Outcomes = math.Pi/2, at(-.5, .5), targets(at(-.5, 2.5))
	near(t, "the way round", plan(t, s).Value, 1+math.Sqrt2, 1e-6)
	s.Outcomes = targets(at(-.5, 1.5))
	_, err := shared.Plan(t.Context(), s)
	refused(t, err, fault.TargetBlocked, "/outcomes/0/target", "inside an obstacle")
}

func TestMapAtOtherResolutions(t *testing.T) {
	for _, resolution := range []float64{.13, .5, 1.3} {
		s := sketch("S...#...G/....#..../....#..../........./........./.........")
		s.World.Resolution = resolution
		near(t, fmt.Sprint("the cost at ", resolution), plan(t, s).Value, 1+2*math.Hypot(3.5, 2.5), 1e-6)
	}
}

func TestHighAccuracyOverSpeedJumps(t *testing.T) {
	speeds := []float32{1, 1, .2, .5, .997, .678, 1}
	m := &world.Map{ID: "strip", Width: len(speeds), Height: 1, Resolution: 1, Values: speeds}
	s := routeOn(world.Spec{Map: m, Speed: &world.Quantity{Layer: &world.Layer{Map: m, Scale: 1}}}, at(6.5, .5), at(.5, .5))
	s.HighAccuracy = true
	times := must(shared.Field(t.Context(), &FieldQuery{Scenario: *s, Kind: OutcomeField}))(t).Raster.Values
	for i := 1; i < len(times); i++ {
		if !(times[i] > times[i-1] && times[i] < 20) {
			t.Fatalf("the times are %v", times)
		}
	}
	near(t, "the cost", plan(t, s).Value, 2+5+2+1/.997+1/.678, 1e-6)
}

func TestHugeBeta(t *testing.T) {
	s := paper(.01, reveal.Fixed{Time: .4})
	s.World.Cost, s.Objective = number(500), risk.WorstCase{}
	worst := plan(t, s).Value
	s.Objective = risk.Sensitive{Beta: 1000}
	near(t, "the value", plan(t, s).Value, worst, .01)
}

func TestUnreachableOutcomeOfProbabilityZero(t *testing.T) {
	s := &Scenario{World: field10(box(8, 0, 8.1, 10)), Start: at(1, 1), Outcomes: weighted(targets(at(4, 5), at(9, 9)), 1, 0), Reveal: reveal.Fixed{Time: 2}}
	p := plan(t, s)
	warns(t, p.Report, `"1" is unreachable`)
	near(t, "the value", p.Value, 5, 1e-6)
	s.Objective = risk.WorstCase{}
	_, err := shared.Plan(t.Context(), s)
	refused(t, err, fault.Unreachable, "/outcomes/1/target", `"1"`)
}

func TestProbabilityWarnings(t *testing.T) {
	s := paper(.01, nil)
	if p := plan(t, s); len(p.Warnings) > 0 {
		t.Errorf("warnings: %q", p.Warnings)
	}
	weighted(s.Outcomes, 20, 30, 20, 30)
	warns(t, plan(t, s).Report, "sum to 100")
	weighted(s.Outcomes, .2, 30, .2, .3)
	warns(t, plan(t, s).Report, "/outcomes/1/probability is 30 but /outcomes/0/probability is 0.2")
}

func TestRefusals(t *testing.T) {
	const invalid, large = fault.InvalidRequest, fault.TooLarge
	for _, c := range []struct {
		change         func(*Scenario)
		code           fault.Code
		pointer, words string
	}{
		{func(s *Scenario) { s.Start.X = -.001 }, fault.OutsideWorld, "/start", "[0, 0] and [1, 1]"},
		{func(s *Scenario) { s.World.Resolution = 1e-300 }, large, "/world/resolution", "--max-nodes"},
		{func(s *Scenario) { s.World.Resolution = 400 }, invalid, "/world/resolution", "not a count"},
		{func(s *Scenario) { s.World.Bounds = rect(0, 1, 1, 0) }, invalid, "/world/bounds", "no area"},
		{func(s *Scenario) { s.World.Speed = text("x - 0.5") }, invalid, "/world/speed", "-0.5 at [0, 0]"},
		{func(s *Scenario) { s.World.Speed, s.Start = text("x + y"), at(0, 0) }, fault.StartBlocked, "/start", "speed is zero"},
		{func(s *Scenario) { s.World.Speed = text("1/x") }, invalid, "/world/speed", "too high"},
		{func(s *Scenario) { s.World.Speed = text(strings.Repeat("x+", 2000) + "1") }, large, "/world/speed", "--max-formula-bytes"},
		{func(s *Scenario) { s.World.Cost = number(0) }, invalid, "/world/cost", "positive"},
		{func(s *Scenario) { s.Outcomes[2].Changes = &world.Changes{Cost: text("y")} }, invalid, "/outcomes/2/changes/cost", "positive"},
		{func(s *Scenario) { s.World.Obstacles[0] = box(.5, .5, .1, .1) }, invalid, "/world/obstacles/0/rect", "inside out"},
		{func(s *Scenario) { s.World.Zones = []world.Zone{{Shape: box(0, 0, 1, 1)}} }, invalid, "/world/zones/0", "changes nothing"},
		{func(s *Scenario) { s.Outcomes = make([]Outcome, DefaultLimits.Outcomes+1) }, large, "/outcomes", "--max-outcomes"},
		{func(s *Scenario) { s.Outcomes[1].ID = "north" }, invalid, "/outcomes/1/id", "twice"},
		{func(s *Scenario) { s.Outcomes[1].Probability = nil }, invalid, "/outcomes/1/probability", "to all"},
		{func(s *Scenario) { weighted(s.Outcomes, 0, 0, 0, 0) }, invalid, "/outcomes", "sum to 0"},
		{func(s *Scenario) { s.Reveal = reveal.Fixed{Time: -1} }, invalid, "/reveal/time", "negative"},
		{func(s *Scenario) { s.Reveal = reveal.Exponential{Rate: 0} }, invalid, "/reveal/rate", "rate is 0"},
		{func(s *Scenario) {
			s.Reveal = reveal.Inspections{Stages: []reveal.Inspection{{Time: 2, Outcomes: nil}, {Time: 1, Outcomes: nil}}}
		}, invalid, "/reveal/stages/1/time", "rising"},
		{func(s *Scenario) {
			s.Reveal = reveal.Inspections{Stages: []reveal.Inspection{{Time: 1, Outcomes: []string{"nord"}}}}
		}, invalid, "/reveal/stages/0/outcomes/0", `"north"`},
		{func(s *Scenario) {
			s.Reveal, s.World.Cost, s.World.Resolution = reveal.Fixed{Time: 1e9}, text("1 + x"), .0003
		}, large, "", "--max-work"},
		{func(s *Scenario) { s.Elapsed = .5 }, invalid, "/elapsed", "already come"},
		{func(s *Scenario) {
			s.Elapsed, s.Reveal = .5, reveal.Distribution{Law: reveal.Uniform{Min: .1, Max: .5}}
		}, invalid, "/elapsed", "already come"},
		{func(s *Scenario) { s.RuledOut = []string{"north", "east", "south", "west"} }, invalid, "/ruled_out", "every outcome"},
		{func(s *Scenario) { s.Objective = risk.CVaR{Alpha: 1} }, invalid, "/objective/alpha", "worst_case"},
		{func(s *Scenario) { s.Constraints.Chance = []risk.Chance{{Limit: .4, Probability: 25}} }, invalid, "/constraints/chance/0/probability", "fraction"},
	} {
		t.Run(c.pointer, func(t *testing.T) {
			s := paper(.01, reveal.Fixed{Time: .4})
			c.change(s)
			_, err := shared.Plan(t.Context(), s)
			refused(t, err, c.code, c.pointer, c.words)
		})
	}
}

func TestARouteOnALargeGridIsSolvedOnlyAsFarAsItsStart(t *testing.T) {
	s, pl := routeOn(field10(box(1.4, 1.3, 1.6, 1.7)), at(1.1, 1.5), at(1.9, 1.5)), newPlanner()
	s.World.Resolution = .004
	for range 2 {
		p := must(pl.Plan(t.Context(), s))(t)
		if near(t, "the cost", p.Value, .2+.2*math.Sqrt(13), 1e-9); p.FieldsCached != 0 {
			t.Error("a partial field was cached")
		}
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := newPlanner().Plan(progress.With(ctx, func(float64) { cancel() }), paper(.005, twoStages(.5)))
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestCacheKeepsTargetsAcrossQuestions(t *testing.T) {
	pl, s := newPlanner(), paper(.01, reveal.Fixed{Time: .4})
	first := must(pl.Plan(t.Context(), s))(t)
	s.Start, s.Reveal, s.Objective = at(.2, .8), reveal.Fixed{Time: .1}, risk.WorstCase{}
	weighted(s.Outcomes, .1, .1, .1, .7)
	second := must(pl.Plan(t.Context(), s))(t)
	s.World.Clearance = .01
	third := must(pl.Plan(t.Context(), s))(t)
	if first.FieldsSolved != 5 || second.FieldsSolved != 1 || second.FieldsCached != 4 || third.FieldsCached != 0 {
		t.Errorf("the reports are %+v, %+v and %+v", first.Report, second.Report, third.Report)
	}
	if first.ScenarioHash == second.ScenarioHash || second.ScenarioHash == third.ScenarioHash {
		t.Error("different scenarios share a hash")
	}
}
