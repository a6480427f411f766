package planner

import (
	"context"
	"fmt"
	"math"
	"testing"

	"github.com/hedgeway/hedgeway/internal/planner/demand"
	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// rooms is a map of 40 × 30 m in rooms of 10 m. At its clearance the doors are 15 cm wide, which a coarse grid closes.
func rooms() world.Spec {
	const width, height, room, door = 800, 600, 200, 13
	random, m := seeded(1), &world.Map{ID: "rooms", Width: width, Height: height, Resolution: .05, Cells: make([]int8, width*height)}
	for corner := range (width / room) * (height / room) {
		x, y, a, b := corner%(width/room)*room, corner/(width/room)*room, 10+random.IntN(170), 10+random.IntN(170)
		for k := range room {
			if k < a || k >= a+door {
				m.Cells[y*width+x+k] = world.Occupied
			}
			if k < b || k >= b+door {
				m.Cells[(y+k)*width+x] = world.Occupied
			}
		}
	}
	return world.Spec{Map: m, Speed: number(1.5), Clearance: .25}
}

// inRooms returns some outcomes of unequal probability.
func inRooms(seed, n int) (outcomes []Outcome) {
	random := seeded(uint64(seed))
	for range n {
		target := at(float64(10*random.IntN(4))+1+8*random.Float64(), float64(10*random.IntN(3))+1+8*random.Float64())
		outcomes = append(outcomes, Outcome{Target: target, Probability: new(math.Pow(random.Float64(), 3))})
	}
	return outcomes
}

var roomReveals = []reveal.Reveal{
	reveal.Exponential{Rate: .15}, reveal.Distribution{Law: reveal.Gamma{Shape: 3, Rate: .5}},
	reveal.Discrete{Stages: []reveal.DiscreteStage{{Time: 3, Probability: .3}, {Time: 8, Probability: .3}, {Time: 15, Probability: .4}}},
}

func TestACoarseGridLosesNothing(t *testing.T) {
	for _, seed := range []int{0, 1, 2, 3, 4, 5, 41, 66, 81} { // The last three pass other doors than the fastest way does.
		outcomes := inRooms(seed, 5)
		s := &Scenario{World: rooms(), Start: outcomes[0].Target, Outcomes: outcomes[1:], Reveal: roomReveals[seed%3], Objective: fleetObjectives[seed%5]}
		coarse, route := must(shared.Plan(t.Context(), s))(t), must(shared.Plan(t.Context(), &Scenario{World: s.World, Start: s.Start, Outcomes: s.Outcomes}))(t)
		s.World.Resolution = .07
		fine, same := must(shared.Plan(t.Context(), s))(t), must(shared.Plan(t.Context(), &Scenario{World: s.World, Start: s.Start, Outcomes: s.Outcomes}))(t)
		if coarse.Nodes > 40_000 || fine.Nodes < 240_000 {
			t.Fatalf("the grids have %d and %d nodes", coarse.Nodes, fine.Nodes)
		}
		near(t, fmt.Sprint("the value of seed ", seed), coarse.Value, fine.Value, 5e-4*fine.ExpectedRemaining)
		near(t, "the routes", route.Value, same.Value, 1e-7)
	}
}

func TestTimeSteppingPassesDoorsOnUnevenGround(t *testing.T) {
	outcomes := inRooms(81, 5)
	s := &Scenario{World: rooms(), Start: outcomes[0].Target, Outcomes: outcomes[1:], Reveal: roomReveals[0], Objective: risk.WorstCase{}}
	want := must(shared.Plan(t.Context(), s))(t)
	s.World.Resolution, s.World.Zones = .25, []world.Zone{{Shape: box(39, 1, 39.5, 1.5), Speed: number(1)}} // out of every way
	near(t, "the value", must(shared.Plan(t.Context(), s))(t).Value, want.Value, 5e-3*want.ExpectedRemaining)
}

func TestFieldsAndHashesKeepTheMapsGrid(t *testing.T) {
	s := Scenario{World: rooms(), Start: at(5, 5), Outcomes: targets(at(35, 25), at(5, 25)), Reveal: reveal.Fixed{Time: 3}}
	s.Outcomes[1].Changes = &world.Changes{Obstacles: []world.Shape{box(3, 22, 4, 23)}}
	if f := must(shared.Field(t.Context(), &FieldQuery{Scenario: s, Kind: TerminalField}))(t); f.Raster.Width != 800 {
		t.Errorf("the field is %d nodes wide", f.Raster.Width)
	}
	coarse := must(shared.Plan(t.Context(), &s))(t)
	s.World.Resolution = .05
	if own := must(shared.Plan(t.Context(), &s))(t); own.ScenarioHash != coarse.ScenarioHash || own.Nodes != 800*600 {
		t.Errorf("the hashes are %s and %s, and the second grid has %d nodes", coarse.ScenarioHash, own.ScenarioHash, own.Nodes)
	}
}

func TestGroundThatNeedsItsGridGetsIt(t *testing.T) {
	s := &Scenario{World: rooms(), Start: at(2, 5), Outcomes: targets(at(8, 5)), Reveal: reveal.Fixed{Time: 1}}
	s.World.Zones = []world.Zone{{Shape: box(1, 5.4, 9, 5.5), Speed: number(6)}} // narrower than a coarse cell
	task, reserved := must(shared.Planner.Plan(s))(t), int64(0)
	first := task.Bytes
	task.Reserve = func(_ context.Context, bytes int64) error {
		reserved = bytes
		return nil
	}
	if p := must(task.Solve(t.Context()))(t); p.Nodes != 800*600 || reserved <= first || task.Bytes != reserved || len(p.Warnings) > 0 {
		t.Errorf("the grid has %d nodes, with %d bytes and then %d, and the warnings %q", p.Nodes, first, reserved, p.Warnings)
	}
}

// withEveryField plans as if geometry could not price the paths.
func withEveryField(t *testing.T, s Scenario) *Plan {
	t.Helper()
	p := newPlanner().newProblem(s, false)
	p.Limits.Work = math.MaxInt64
	if err := p.Check(); err != nil {
		t.Fatal(err)
	}
	return must(must(planTask(p))(t).Solve(t.Context()))(t)
}

func TestManyOutcomesNeedFewFields(t *testing.T) {
	for seed, when := range append(roomReveals, reveal.Fixed{Time: 12}) {
		s := Scenario{World: rooms(), Start: at(35, 5), Outcomes: inRooms(seed, 150+450*(seed%2)), Reveal: when}
		s.World.Resolution, s.Objective = .3, []risk.Objective{risk.CVaR{Alpha: .7}, nil, risk.WorstCase{}, nil}[seed]
		s.Outcomes[7].Changes = &world.Changes{Obstacles: []world.Shape{box(.3, .3, .6, .6)}}
		p, want := must(newPlanner().Plan(t.Context(), &s))(t), withEveryField(t, s)
		if p.FieldsSolved > travel.ManyTargets+12 || want.FieldsSolved < len(s.Outcomes) {
			t.Errorf("%d fields were solved, against %d", p.FieldsSolved, want.FieldsSolved)
		}
		near(t, when.Name(), p.Value, want.Value, 5e-4*want.ExpectedRemaining)

		leg := p.Strategies[0].Legs[0]
		q := &MatrixQuery{World: s.World, Sources: []world.Point{leg.Waypoint}}
		for _, o := range s.Outcomes {
			q.Targets = append(q.Targets, o.Target)
		}
		for i, cost := range must(shared.Matrix(t.Context(), q))(t).Costs[0] {
			near(t, "a branch", leg.Branches[i].Remaining, cost, 1e-6)
		}
	}
}

func TestManyOutcomesKeepTheirPromise(t *testing.T) {
	s := &Scenario{World: rooms(), Start: at(15, 15), Outcomes: inRooms(1, 300), Reveal: reveal.Fixed{Time: 20}}
	s.Constraints.MaxRemaining = new(1.0)
	_, err := shared.Plan(t.Context(), s)
	s.Constraints.MaxRemaining = refused(t, err, "infeasible", "/constraints/max_remaining", "nearest")
	p := must(shared.Plan(t.Context(), s))(t)
	for _, b := range p.Strategies[0].Legs[0].Branches {
		if b.Remaining > *s.Constraints.MaxRemaining {
			t.Fatalf("outcome %s takes %v of %v", b.Outcome, b.Remaining, *s.Constraints.MaxRemaining)
		}
	}
	s.Constraints.MaxRemaining, s.Objective = nil, risk.WorstCase{}
	near(t, "the least bound", p.WorstRemaining, must(shared.Plan(t.Context(), s))(t).WorstRemaining, 5e-4*p.WorstRemaining)
}

// The vehicle waits on the edge of a cheap zone, and leaves just in time to be at the target at the reveal, or takes as long after it.
func TestALongWaitIsSpentWhereItIsCheap(t *testing.T) {
	for _, wait := range []float64{200, 1e4, 1e7} {
		s := &Scenario{World: field10(), Start: at(1, 5), Outcomes: targets(at(9, 5)), Reveal: reveal.Fixed{Time: wait}}
		s.World.Zones = []world.Zone{{Shape: box(4, 0, 6, 10), Cost: number(.5)}}
		const outside = 3 + 3
		near(t, fmt.Sprint("the value after ", wait), plan(t, s).Value, outside+.5*(wait-outside), 2e-3)
	}
	s := Scenario{World: field10(), Start: at(1, 5), Outcomes: targets(at(9, 5)), Reveal: reveal.Fixed{Time: 1e4}}
	s.World.Zones = []world.Zone{{Shape: box(4, 0, 6, 10), Cost: number(.5)}}
	f := must(shared.Field(t.Context(), &FieldQuery{Scenario: s, Kind: ValueField}))(t).Raster
	near(t, "the value field", float64(f.Values[50*f.Width+10]), 6+.5*(1e4-6), .2)
}

func TestFleetForManyOutcomesMatchesBruteForce(t *testing.T) {
	for seed := range 2 {
		wantBestPairOfSpots(t, 5*seed, 600, "a", "b", "c", "d", "e")
	}
}

// Samples that are given as outcomes make the same problem.
func TestFleetForDemandIsNearItsBound(t *testing.T) {
	q, somewhere := randomFleet(0, 10, 700)
	q.Waiting = new(park.Waiting)
	for range 40 {
		q.Waiting.Spots = append(q.Waiting.Spots, park.Spot{Location: travel.Location{At: somewhere()}})
	}
	want := must(shared.Fleet(t.Context(), q))(t)
	q.Demand = new(demand.Demand)
	for _, o := range q.Outcomes {
		q.Demand.Samples = append(q.Demand.Samples, demand.Sample{Point: o.Target, Weight: 1})
	}
	q.Outcomes = nil
	f := must(shared.Fleet(t.Context(), q))(t)
	near(t, "the value", f.Value, want.Value, 5e-3*want.Value)
	if f.LowerBound > want.Value || f.LowerBound < .9*f.Value || len(f.Assignments) != len(f.Coarsening.Representatives) {
		t.Errorf("the bound is %v of %v, with %d assignments", f.LowerBound, f.Value, len(f.Assignments))
	}
}
