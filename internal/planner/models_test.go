package planner

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/world"
)

func TestOneTargetIsDrivenToAtOnce(t *testing.T) {
	// The total is E[max(T, d)], for any law of T.
	const d = 5
	for _, c := range []struct {
		when reveal.Reveal
		want float64
	}{
		{reveal.Fixed{Time: 2}, d}, {reveal.Fixed{Time: 7}, 7}, {reveal.Fixed{Time: 1e12}, 1e12},
		{reveal.Discrete{Stages: []reveal.DiscreteStage{{Time: 0, Probability: .5}, {Time: 1e6, Probability: .5}}}, (d + 1e6) / 2.0},
		{reveal.Exponential{Rate: .3}, d + math.Exp(-.3*d)/.3}, {reveal.Exponential{Rate: 1e-9}, 1e9}, {reveal.Exponential{Rate: 1e9}, d},
		{reveal.Distribution{Law: reveal.Uniform{Min: 2, Max: 10}}, 3.0/8*d + 5.0/8*7.5}, {reveal.Distribution{Law: reveal.Uniform{Min: 3, Max: 3}}, d},
		{reveal.Distribution{Law: reveal.Empirical{Samples: []float64{0, 4, 9}}}, (d + d + 9) / 3.0},
		{reveal.Distribution{Law: reveal.Gamma{Shape: 1e4, Rate: 10}}, 1000}, {reveal.Distribution{Law: reveal.Weibull{Shape: 1, Scale: 1 / .3}}, d + math.Exp(-.3*d)/.3},
	} {
		t.Run(fmt.Sprintf("%#v", c.when), func(t *testing.T) {
			s := &Scenario{World: field10(), Start: at(1.03, 2.01), Outcomes: targets(at(4.03, 6.01)), Reveal: c.when}
			near(t, "the total", plan(t, s).ExpectedTotal, c.want, 3e-3+1e-9*c.want)
		})
	}
}

func TestTheNearestOfEqualWaypointsWins(t *testing.T) {
	// Every point between two equally likely targets is as good as any other.
	for name, c := range map[string][4]world.Point{ // targets, start, nearest
		"along the grid": {at(1, 5), at(9, 5), at(4, 1), at(4, 5)},
		"slanting":       {at(1, 2), at(9, 8), at(8, 1), at(5, 5)},
		"already there":  {at(1, 2), at(9, 8), at(5, 5), at(5, 5)},
	} {
		s := &Scenario{World: field10(), Start: c[2], Outcomes: targets(c[0], c[1]), Reveal: reveal.Fixed{Time: 20}}
		s.World.Resolution = .025
		p := plan(t, s)
		near(t, name, p.ExpectedRemaining, distance(c[0], c[1])/2, 1e-4)
		near(t, name, p.Strategies[0].Legs[0].Arrive, distance(c[2], c[3]), .1)
	}
}

func TestTheCeilingIsUsedUp(t *testing.T) {
	// The likely target draws the vehicle as far from the other, which is round a wall, as the ceiling lets it.
	s := &Scenario{World: field10(box(3, 0, 3.2, 6)), Start: at(5, 7), Outcomes: weighted(targets(at(1, 1), at(9, 1)), .1, .9), Reveal: reveal.Fixed{Time: 20}}
	s.World.Resolution, s.World.Clearance, s.Constraints.MaxRemaining = .05, .3, new(10.0)
	near(t, "the worst remaining cost", plan(t, s).WorstRemaining, 10, .05)
}

func TestWaitingWhereItIsCheap(t *testing.T) {
	// The vehicle goes to the shelter, waits, and is back at the target for the reveal.
	w := field10()
	w.Resolution, w.Zones = .05, []world.Zone{{Shape: box(0, 0, 2, 10), Cost: number(.1)}}
	s := &Scenario{World: w, Start: at(4, 5), Outcomes: targets(at(4, 5)), Reveal: reveal.Fixed{Time: 20}}
	near(t, "the total", plan(t, s).ExpectedTotal, 2+1.6+2, .1)

	s.Reveal = reveal.Distribution{Law: reveal.Uniform{Min: 30, Max: 40}} // Leaving early could only cost more.
	p := plan(t, s)
	near(t, "the total", p.ExpectedTotal, 2+3.3+2, .1)
	agrees(t, s, p, 200)
}

func TestStageProbabilities(t *testing.T) {
	// An early reveal means west, and a late one east.
	s := &Scenario{World: field10(), Start: at(5, 5), Outcomes: targets(at(4, 5), at(9, 5))}
	s.Reveal = reveal.Discrete{Stages: []reveal.DiscreteStage{{Time: 1, Probability: .5, OutcomeProbabilities: map[string]float64{"0": 1}}, {Time: 7, Probability: .5, OutcomeProbabilities: map[string]float64{"1": 1}}}}
	p := plan(t, s)
	near(t, "the total", p.ExpectedTotal, 4, 1e-6)
	if legs := p.Strategies[0].Legs; legs[0].Waypoint != at(4, 5) || legs[1].Waypoint != at(9, 5) {
		t.Errorf("the legs are %+v", legs)
	}
}

func TestLawsAgree(t *testing.T) {
	for _, pair := range [][2]reveal.Reveal{
		{reveal.Exponential{Rate: 2.5}, reveal.Distribution{Law: reveal.Gamma{Shape: 1, Rate: 2.5}}},
		{reveal.Exponential{Rate: 30}, reveal.Distribution{Law: reveal.Weibull{Shape: 1, Scale: 1.0 / 30}}},
		{reveal.Fixed{Time: .4}, reveal.Distribution{Law: reveal.Uniform{Min: .399, Max: .401}}},
		{reveal.Fixed{Time: .4}, reveal.Distribution{Law: reveal.LogNormal{Mu: math.Log(.4), Sigma: 1e-4}}},
		{twoStages(.75), reveal.Distribution{Law: reveal.Empirical{Samples: []float64{.08, .08, .4, .08}}}},
	} {
		a, b := plan(t, paper(.005, pair[0])), plan(t, paper(.005, pair[1]))
		near(t, fmt.Sprintf("the value of %#v", pair[1]), b.Value, a.Value, 5e-4)
		last := a.Strategies[0].Legs[len(a.Strategies[0].Legs)-1]
		nearPoint(t, fmt.Sprintf("the waypoint of %#v", pair[1]), b.Waypoint, last.Waypoint, .03)
		if !(*b.TruncationError < 1e-3) {
			t.Errorf("the truncation error of %#v is %v", pair[1], *b.TruncationError)
		}
	}
}

func TestWildLaws(t *testing.T) {
	for _, law := range []reveal.Law{reveal.LogNormal{Mu: 0, Sigma: 3}, reveal.Weibull{Shape: .3, Scale: .1}, reveal.Weibull{Shape: 500, Scale: .3}, reveal.Gamma{Shape: .05, Rate: .1}, reveal.Gamma{Shape: 1e5, Rate: 1e5}, reveal.Uniform{Min: 0, Max: 1e6}} {
		p := plan(t, paper(.01, reveal.Distribution{Law: law}))
		if p.ExpectedTotal > min(p.Wait.ExpectedTotal, p.MostLikely.ExpectedTotal) || p.ExpectedRemaining < .35 || !(*p.TruncationError < .05) {
			t.Errorf("%#v: total %v, remaining %v, truncation %v", law, p.ExpectedTotal, p.ExpectedRemaining, *p.TruncationError)
		}
	}
}

func TestReplanningContinuesThePlan(t *testing.T) {
	for _, when := range []reveal.Reveal{reveal.Fixed{Time: .4}, twoStages(.1), drones, reveal.Exponential{Rate: 2.5}, reveal.Distribution{Law: reveal.Gamma{Shape: 4, Rate: 12}}} {
		s := paper(fine, when)
		var path []TimedPoint
		legs := plan(t, s).Strategies[0].Legs
		for _, leg := range legs {
			path = append(path, leg.Path...)
		}
		here := path[slices.IndexFunc(path, func(p TimedPoint) bool { return p.Time > .16 })]
		s.Start, s.Elapsed = here.Point, here.Time
		rest := must(shared.Plan(t.Context(), s))(t).Strategies[0].Legs
		last, again := legs[len(legs)-1], rest[len(rest)-1]
		nearPoint(t, fmt.Sprintf("the last waypoint of %#v", when), again.Waypoint, last.Waypoint, .015)
		near(t, fmt.Sprintf("the arrival of %#v", when), here.Time+again.Arrive, last.Arrive, .015)
	}
}

func TestRulingOutEqualsLeavingOut(t *testing.T) {
	s, rest := paper(.01, reveal.Fixed{Time: .4}), paper(.01, reveal.Fixed{Time: .3})
	s.Elapsed, s.RuledOut, rest.Outcomes = .1, []string{"west"}, rest.Outcomes[:3]
	s.Outcomes[3].Changes = &world.Changes{Obstacles: []world.Shape{box(0, .3, .5, .4)}}
	near(t, "the value", plan(t, s).Value, plan(t, rest).Value, 1e-9)
}

func TestFields(t *testing.T) {
	valueAt := func(f *Field, p world.Point) float64 {
		return float64(f.Raster.Values[int(math.Round(p.Y/.005))*f.Raster.Width+int(math.Round(p.X/.005))])
	}
	field := func(s *Scenario, kind FieldKind) *Field {
		return must(shared.Field(t.Context(), &FieldQuery{Scenario: *s, Kind: kind}))(t)
	}
	for _, when := range []reveal.Reveal{nil, reveal.Fixed{Time: .4}, drones, reveal.Exponential{Rate: 2.5}, reveal.Distribution{Law: reveal.Uniform{Min: .1, Max: .5}}} {
		for _, cost := range []*world.Quantity{number(2), text("0.5 + 2*x*y")} {
			s := paper(.005, when)
			s.World.Cost = cost
			value, want := field(s, ValueField), plan(t, s).Value
			near(t, fmt.Sprintf("the value field of %#v", when), valueAt(value, s.Start), want, .02*want)
			if inside := valueAt(value, at(.5, .5)); !math.IsInf(inside, 1) {
				t.Errorf("the value inside the wall is %v", inside)
			}
		}
	}
	s := paper(.005, reveal.Fixed{Time: .1})
	if reach := field(s, ReachableField); *reach.Level != .1 || valueAt(reach, s.Start) != 0 {
		t.Errorf("the reachable set has the level %v", *reach.Level)
	}
	near(t, "ρ at its minimum", valueAt(field(s, TerminalField), globalMinimum), .354, .005)
	s.Constraints.MaxRemaining = new(.56)
	if bounded := field(s, ValueField); !math.IsInf(valueAt(bounded, s.Start), 1) || valueAt(bounded, at(.35, .6)) > 1 {
		t.Error("the value field ignores max_remaining")
	}

	// The nearer minimum is worth leaving only if the reveal is slow to come.
	for rate, want := range map[float64]bool{2.5: false, 20: true} {
		still, got := field(paper(.005, reveal.Exponential{Rate: rate}), MotionlessField), false
		for n, gain := range still.Raster.Values {
			p := still.Raster.Position(float64(n%still.Raster.Width), float64(n/still.Raster.Width))
			got = got || float64(gain) <= *still.Level && distance(p, nearMinimum) < .02
		}
		if got != want {
			t.Errorf("at the rate %v the nearer minimum is motionless: %v", rate, got)
		}
	}
}

func TestBaselinesShowTheResponse(t *testing.T) {
	s := &Scenario{World: field10(), Start: at(1, 5), Outcomes: weighted(targets(at(5, 5), at(9, 5)), .75, .25), Reveal: reveal.Fixed{Time: 1000}}
	s.Objective = risk.WorstCase{}
	p := plan(t, s)
	for got, want := range map[Baseline]Baseline{
		p.Wait:       {ExpectedTotal: 1005, ExpectedRemaining: 5, Value: 1008},
		p.MostLikely: {ExpectedTotal: 1001, ExpectedRemaining: 1, Value: 1004},
	} {
		near(t, "the total", got.ExpectedTotal, want.ExpectedTotal, 1e-6)
		near(t, "the response", got.ExpectedRemaining, want.ExpectedRemaining, 1e-6)
		near(t, "the value", got.Value, want.Value, 1e-6)
	}
}

func TestRestingAtTheVeryCornerOfACheapZone(t *testing.T) {
	w := field10()
	w.Zones = []world.Zone{{Shape: box(0, 8.03, 2.04, 10), Cost: number(.5)}}
	s := &Scenario{World: w, Start: at(1, 1), Outcomes: targets(at(6, 4)), Reveal: reveal.Exponential{Rate: 1e-3}}
	nearPoint(t, "the waypoint", plan(t, s).Waypoint, at(2.04, 8.03), 1e-3)

	// It enters where the zone is nearest, and leaves from the corner in time to be at the target.
	s.Reveal = reveal.Fixed{Time: 100}
	outside := 7.03 + math.Hypot(3.96, 4.03)
	near(t, "the total", plan(t, s).ExpectedTotal, outside+.5*(100-outside), 2e-3)
}
