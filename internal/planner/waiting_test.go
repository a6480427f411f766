package planner

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

func spotsAt(points ...world.Point) *park.Waiting {
	w := new(park.Waiting)
	for _, p := range points {
		w.Spots = append(w.Spots, park.Spot{Location: travel.Location{At: p}})
	}
	return w
}

func areaOf(shape world.Shape) *park.Waiting {
	return &park.Waiting{Areas: []park.Area{{Shape: shape}}}
}

func TestSpotsBehindAWall(t *testing.T) {
	s := &Scenario{World: field10(box(5, -1, 5.5, 6)), Start: at(1, 1), Outcomes: targets(at(8.5, 2)), Reveal: reveal.Fixed{Time: 60}, Waiting: spotsAt(at(2, 2), at(1, 9), at(5, 9.123456789))}
	p := plan(t, s)
	for k, want := range []float64{math.Hypot(3.5, 7.123456789), math.Hypot(4.5, 3) + 5, 10.5} {
		near(t, "the value of spot "+p.Spots[k].ID, p.Spots[k].Value, 60+want, 1e-6)
	}
	if p.Spot != "2" || p.Waypoint != at(5, 9.123456789) {
		t.Errorf("it heads for spot %q at %v", p.Spot, p.Waypoint)
	}
	s.MoveCost = 2
	if p = plan(t, s); p.Spot != "0" {
		t.Errorf("driving is dear, yet it heads for spot %q", p.Spot)
	}
	near(t, "the value with its price", p.Value, 70.5+2*math.Sqrt2, 1e-6)

	s.Outcomes = append(s.Outcomes, Outcome{Target: at(8.5, 2), Changes: &world.Changes{Obstacles: []world.Shape{box(1.5, 1.5, 3, 3)}}})
	warns(t, plan(t, s).Report, `spot "0" is blocked in some outcomes`)
	s.Waiting = spotsAt(at(5.2, 3))
	_, err := shared.Plan(t.Context(), s)
	refused(t, err, fault.TargetBlocked, "/waiting/spots/0/at", "obstacle")
	s.Waiting = areaOf(box(5.1, 1, 5.4, 2))
	_, err = shared.Plan(t.Context(), s)
	refused(t, err, fault.Unreachable, "/waiting", "any area")
}

func TestAreasWithClosedForms(t *testing.T) {
	disc := world.Shape{Circle: &world.Circle{Center: at(3, 3), Radius: 1.5}}
	for name, c := range map[string]struct {
		change    func(*Scenario)
		waypoint  world.Point
		remaining float64
	}{
		"the rim of a disc": {func(s *Scenario) { s.Waiting = areaOf(disc) }, at(3.9, 4.2), 3.5},
		"a corner":          {func(s *Scenario) { s.Waiting = areaOf(box(0, 0, 2.03, 4.01)) }, at(2.03, 4.01), math.Hypot(3.97, 2.99)},
		"between nodes":     {func(s *Scenario) { s.Waiting = areaOf(box(3.01, 3.01, 3.03, 3.04)) }, at(3.03, 3.04), math.Hypot(2.97, 3.96)},
		"no further than the reveal finds it": {func(s *Scenario) {
			s.Start, s.Reveal, s.Waiting = at(3, 3), reveal.Fixed{Time: 2}, areaOf(box(0, 0, 10, 10))
		}, at(4.2, 4.6), 3},
		// Two equal pulls at an angle of 2θ balance the price where cos θ equals it.
		"the price of driving": {func(s *Scenario) { s.Start, s.Outcomes, s.MoveCost = at(5, 0), targets(at(1, 9), at(9, 9)), .6 }, at(5, 6), 5},
		"a ridge": {func(s *Scenario) {
			s.Outcomes, s.Objective, s.Waiting = targets(at(1.1, 2.3), at(7.1, 9.3), at(4, 5)), risk.WorstCase{}, areaOf(box(0, 0, 10, 10))
		}, at(4.1, 5.8), (2*math.Hypot(3, 3.5) + math.Hypot(.1, .8)) / 3},
		"a bound": {func(s *Scenario) {
			s.Outcomes, s.Constraints.MaxRemaining, s.Waiting = weighted(targets(at(2, 1), at(8, 9)), .2, .8), new(6.0), areaOf(box(0, 0, 10, 10))
		}, at(5.6, 5.8), .2*6 + .8*4},
	} {
		t.Run(name, func(t *testing.T) {
			s := &Scenario{World: field10(), Start: at(9, 1), Outcomes: targets(at(6, 7)), Reveal: reveal.Fixed{Time: 30}}
			c.change(s)
			p := plan(t, s)
			nearPoint(t, "the waypoint", p.Waypoint, c.waypoint, .02)
			near(t, "the response", p.ExpectedRemaining, c.remaining, 5e-4*c.remaining)
			if len(p.Spots) != 1 || p.Spot != "area-0" || distance(p.Spots[0].At, p.Waypoint) > 1e-3 {
				t.Errorf("the spots are %v", p.Spots)
			}
			s.Start = p.Waypoint
			if again := plan(t, s); s.Reveal == (reveal.Fixed{Time: 30}) && s.MoveCost == 0 && again.Waypoint != s.Start {
				t.Errorf("asked again, it moves on to %v", again.Waypoint)
			}
		})
	}
}

// Since every point of a lattice is a point of its area, the area must do at least as well.
func TestAnAreaBeatsEverySpotInIt(t *testing.T) {
	reveals := []reveal.Reveal{
		reveal.Fixed{Time: 4}, reveal.Fixed{Time: 50}, reveal.Exponential{Rate: .15},
		reveal.Inspections{Stages: []reveal.Inspection{{Time: 5, Outcomes: []string{"0", "1"}}, {Time: 9}}},
	}
	for seed := range 8 {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(uint64(seed), 3))
			column := func(x float64) world.Point { return at(x+random.Float64(), 10*random.Float64()) }
			s := &Scenario{
				World: field10(box(2, 2, 3, 7), box(5, 1, 5.5, 5), box(7, 4, 8, 9)), Start: column(0), Seed: new(uint64(1)),
				Outcomes: weighted(targets(column(.5), column(3.5), column(5.8), column(8.5)), random.Float64(), random.Float64(), random.Float64(), random.Float64()),
				Reveal:   reveals[seed%4], Objective: everyObjective[seed%5], MoveCost: []float64{0, .05, .3}[seed%3],
			}
			side := []int{30, 30, 10, 9}[seed%4]
			lattice := new(park.Waiting)
			for k := range side * side {
				p := at(1.5+7*float64(k%side)/float64(side-1), 3+6.5*float64(k/side)/float64(side-1))
				if !slices.ContainsFunc(s.World.Obstacles, func(o world.Shape) bool {
					return p.X > o.Rect.Min.X && p.X < o.Rect.Max.X && p.Y > o.Rect.Min.Y && p.Y < o.Rect.Max.Y
				}) {
					lattice.Spots = append(lattice.Spots, spotsAt(p).Spots...)
				}
			}
			compare := func() *Plan {
				s.Waiting = lattice
				among := plan(t, s)
				s.Waiting = areaOf(box(1.5, 3, 8.5, 9.5))
				if in := plan(t, s); in.Value > among.Value+5e-4*among.ExpectedRemaining {
					t.Errorf("under %+v the area gives %v at %v, and a spot in it %v at %v", s.Constraints, in.Value, in.Spots[0].At, among.Value, among.Spots[0].At)
				}
				return among
			}
			free := compare()
			s.Waiting, s.Constraints.MaxRemaining = lattice, new(0.0)
			_, err := shared.Plan(t.Context(), s)
			least := *refused(t, err, fault.Infeasible, "/constraints/max_remaining", "nearest")
			s.Waiting = areaOf(box(1.5, 3, 8.5, 9.5))
			_, err = shared.Plan(t.Context(), s)
			if s.Constraints.MaxRemaining = refused(t, err, fault.Infeasible, "/constraints/max_remaining", "nearest"); *s.Constraints.MaxRemaining > least*1.0005 {
				t.Errorf("the least bound is %v in the area, and %v at a spot in it", *s.Constraints.MaxRemaining, least)
			}
			plan(t, s)
			s.Constraints.MaxRemaining = new(max(least, (least+free.WorstRemaining)/2))
			compare()

			s.Waiting, s.Constraints = lattice, Constraints{Chance: []risk.Chance{{Limit: .8 * least, Probability: 0}}}
			_, err = shared.Plan(t.Context(), s)
			s.Constraints.Chance[0].Probability = min(*refused(t, err, fault.Infeasible, "/constraints/chance/0/probability", "nearest")+.03, 1)
			compare()
		})
	}
}

func TestWaitingOnUnevenGroundIsSimulated(t *testing.T) {
	for _, when := range []reveal.Reveal{reveal.Exponential{Rate: 3}, twoStages(.5)} {
		s := paper(.04, when)
		s.Waiting, s.MoveCost = spotsAt(at(.3, .9), at(.8, .2)), .05
		if when.Name() == "discrete" {
			s.Waiting.Areas = areaOf(box(.1, .3, .4, .5)).Areas
		}
		p, sim := plan(t, s), must(shared.Simulate(t.Context(), &SimulationQuery{Scenario: *s, Samples: 600}))(t)
		near(t, "the simulated total", sim.Plan.Total.Mean, p.ExpectedTotal, sim.Plan.Total.Interval[1]-sim.Plan.Total.Interval[0])
	}
}

func TestFrontOfAnAreaFollowsTheLineBetweenTwoTargets(t *testing.T) {
	s := Scenario{World: field10(), Start: at(5, 0), Outcomes: weighted(targets(at(1, 5), at(9, 5)), .25, .75), Reveal: reveal.Fixed{Time: 30}, Waiting: areaOf(box(2, 2, 8, 8))}
	front := must(shared.Front(t.Context(), &FrontQuery{Scenario: s, MaxPoints: 9}))(t).Points
	near(t, "the least worst case", front[0].Criterion, 4, 2e-3)
	near(t, "the least mean", front[len(front)-1].ExpectedRemaining, 2.5, 2e-3)
	for _, p := range front {
		near(t, fmt.Sprint("the mean at ", p.Waypoint), p.ExpectedRemaining, 6-p.Criterion/2, .01)
	}
}

func TestParkingIsTheSameInParallel(t *testing.T) {
	for seed := range *trials {
		random := seeded(uint64(seed))
		s := randomLanes(seed, laneReveals[seed%len(laneReveals)].Reveal)
		if seed%4 > 0 {
			s = randomScenario(random)
			b := s.World.Bounds
			somewhere := func() world.Point {
				return at(b.Min.X+(b.Max.X-b.Min.X)*random.Float64(), b.Min.Y+(b.Max.Y-b.Min.Y)*random.Float64())
			}
			s.Waiting, s.Snap, s.MoveCost = spotsAt(somewhere(), somewhere(), somewhere()), b.Max.X-b.Min.X, .1*float64(seed%2)
			if seed%4 == 3 && seed > 8 { // Few have one, since it takes seconds on uneven ground.
				s.Waiting.Areas = []park.Area{{Shape: world.Shape{Circle: &world.Circle{Center: somewhere(), Radius: s.Snap / 5}}}}
			}
		}
		want, err := shared.Plan(t.Context(), s)
		if f, ok := errors.AsType[*fault.Error](err); ok && f.Pointer == "/constraints/max_remaining" {
			s.Constraints = Constraints{MaxRemaining: f.NearestFeasible}
			want, err = must(shared.Plan(t.Context(), s))(t), nil
		}
		pl := newPlanner()
		pl.Runner = runner{parallel: true}
		got, gotErr := pl.Plan(t.Context(), s)
		if _, mendable := errors.AsType[*fault.Error](err); fmt.Sprint(gotErr) != fmt.Sprint(err) || err != nil && !mendable {
			t.Fatalf("seed %d: the errors are %v and %v", seed, gotErr, err)
		}
		if err == nil && (!reflect.DeepEqual(got.Strategies, want.Strategies) || !slices.Equal(got.Spots, want.Spots)) {
			t.Errorf("seed %d: the answer depends on the cache or on the workers", seed)
		}
		if err == nil && s.World.Layout == nil {
			t.Run(fmt.Sprint(seed), func(t *testing.T) { drive(t, s, want) })
		}
	}
}
