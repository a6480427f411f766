package planner

import (
	"math"
	"slices"
	"testing"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/world"
)

// The values here are an independent solver's, extrapolated to zero cell size.

const fine = .0025

var globalMinimum, nearMinimum = at(.45, .85), at(.45, .15)

func TestPaperValues(t *testing.T) {
	costly := func(s *Scenario) { s.World.Cost = text("0.5 + 2*x*y") }
	aim := func(o risk.Objective) func(*Scenario) { return func(s *Scenario) { s.Objective = o } }
	within := func(c float64) func(*Scenario) { return func(s *Scenario) { s.Constraints.MaxRemaining = &c } }
	for name, c := range map[string]struct {
		when     reveal.Reveal
		change   func(*Scenario)
		value    float64
		waypoint world.Point
	}{
		"fixed 0.08":                  {reveal.Fixed{Time: .08}, nil, .49404, at(.3838, .1756)},
		"fixed 0.4":                   {reveal.Fixed{Time: .4}, nil, .75514, at(.4156, .7556)},
		"discrete 0.9":                {twoStages(.9), nil, .52118, at(.3838, .1775)},
		"discrete 0.1":                {twoStages(.1), nil, .72962, at(.2787, .2975)},
		"drones":                      {drones, nil, .55995, at(.2437, .39)},
		"λ = 2.5 heads for the best":  {reveal.Exponential{Rate: 2.5}, nil, .77684, globalMinimum},
		"λ = 20 heads for the best":   {reveal.Exponential{Rate: 20}, nil, .46381, globalMinimum},
		"λ = 30 heads for the nearer": {reveal.Exponential{Rate: 30}, nil, .44867, nearMinimum},
		"worst case":                  {reveal.Fixed{Time: .4}, aim(risk.WorstCase{}), .91722, at(.4238, .585)},
		"risk-sensitive":              {reveal.Fixed{Time: .4}, aim(risk.Sensitive{Beta: 10}), .85085, at(.4175, .6212)},
		"robust":                      {reveal.Fixed{Time: .4}, aim(risk.DistributionallyRobust{Delta: .1}), .7924, at(.355, .6219)},
		"cvar":                        {reveal.Fixed{Time: .4}, aim(risk.CVaR{Alpha: .3}), .82759, world.Point{}},
		"within 0.56":                 {reveal.Fixed{Time: .4}, within(.56), .75714, at(.3688, .665)},
		"within 0.7, exponential":     {reveal.Exponential{Rate: 2.5}, within(.7), .81399, nearMinimum},
		"running cost":                {reveal.Fixed{Time: .4}, costly, .52259, world.Point{}},
		"running cost, exponential":   {reveal.Exponential{Rate: 3}, costly, .48923, world.Point{}},
		"uniform":                     {reveal.Distribution{Law: reveal.Uniform{Min: .1, Max: .5}}, nil, .66783, world.Point{}},
		"gamma, worst case":           {reveal.Distribution{Law: reveal.Gamma{Shape: 4, Rate: 12}}, aim(risk.WorstCase{}), .89417, world.Point{}},
	} {
		t.Run(name, func(t *testing.T) {
			s := paper(fine, c.when)
			if c.change != nil {
				c.change(s)
			}
			p := plan(t, s)
			near(t, "the value", p.Value, c.value, .003*c.value)
			if c.waypoint != (world.Point{}) {
				nearPoint(t, "the waypoint", p.Waypoint, c.waypoint, .03)
			}
		})
	}
}

func TestGlobalMinimumComesIntoReach(t *testing.T) {
	late := plan(t, paper(.001, reveal.Fixed{Time: .6}))
	nearPoint(t, "the nearer of the two minima", late.Waypoint, globalMinimum, .002)
	near(t, "the arrival", late.Strategies[0].Legs[0].Arrive, .4528, .002)
	if early := plan(t, paper(.001, reveal.Fixed{Time: .44})); distance(early.Waypoint, globalMinimum) < .01 || early.ExpectedRemaining <= late.ExpectedRemaining {
		t.Errorf("by 0.44 the vehicle is at %v", early.Waypoint)
	}
}

func TestCompromiseStopsShortOfTheEdge(t *testing.T) {
	if arrive := plan(t, paper(fine, twoStages(.55))).Strategies[0].Legs[0].Arrive; arrive > .06 || arrive == 0 {
		t.Errorf("the first leg takes %v of 0.08", arrive)
	}
}

func TestObjectivesMeetAtTheirLimits(t *testing.T) {
	for want, objectives := range map[risk.Objective][]risk.Objective{
		risk.Expected{}:  {risk.Sensitive{Beta: 0}, risk.Sensitive{Beta: 1e-9}, risk.DistributionallyRobust{Delta: 0}, risk.CVaR{Alpha: 0}},
		risk.WorstCase{}: {risk.Sensitive{Beta: 1e6}, risk.DistributionallyRobust{Delta: .8}, risk.DistributionallyRobust{Delta: 1}, risk.CVaR{Alpha: .99}},
	} {
		s := paper(fine, reveal.Fixed{Time: .4})
		s.Objective = want
		limit := plan(t, s)
		for _, s.Objective = range objectives {
			p := plan(t, s)
			near(t, "the value", p.Value, limit.Value, 1e-5)
			nearPoint(t, "the waypoint", p.Waypoint, limit.Waypoint, fine)
		}
	}
}

func chanceExample(resolution float64) *Scenario {
	s := paper(resolution, reveal.Fixed{Time: .4})
	weighted(s.Outcomes, .18, .18, .35, .29)
	s.Constraints.Chance = []risk.Chance{{Limit: .365, Probability: .25}}
	return s
}

func TestChanceExampleMixesTwoWaypoints(t *testing.T) {
	s := chanceExample(.001)
	p := plan(t, s)
	shares := []float64{p.Strategies[0].Probability, p.Strategies[1].Probability}
	near(t, "the smaller share", slices.Min(shares), .3889, 1e-4)
	near(t, "the larger share", slices.Max(shares), .6111, 1e-4)
	near(t, "the value", p.Value, .75812, .003)

	// The same fields, read directly, show the six levels of risk that the paper counts.
	field := func(kind FieldKind, id string) []float32 {
		return must(shared.Field(t.Context(), &FieldQuery{Scenario: *s, Kind: kind, Outcome: id}))(t).Raster.Values
	}
	reach, percents := field(ReachableField, ""), make([]int, 1001*1001)
	for _, o := range s.Outcomes {
		for n, u := range field(OutcomeField, o.ID) {
			if u > .365 {
				percents[n] += int(math.Round(100 * *o.Probability))
			}
		}
	}
	levels := map[int]bool{}
	for n, time := range reach {
		if time <= .4 {
			levels[percents[n]] = true
		}
	}
	if len(levels) != 6 {
		t.Errorf("the levels of risk are %v", levels)
	}

	chosen := 0
	s = chanceExample(fine)
	for seed := range uint64(100) {
		s.Seed = &seed
		chosen += reveal.Pick(shares, uniform(s))
	}
	near(t, "the share of seeds that choose the second", float64(chosen)/100, shares[1], .15)
}

func TestTwoChances(t *testing.T) {
	s := chanceExample(fine)
	s.Constraints.Chance = []risk.Chance{{Limit: .4, Probability: .3}, {Limit: .6, Probability: .08}}
	near(t, "the value", plan(t, s).Value, .75205, .004)
}

func TestInfeasibleNamesWhatWorks(t *testing.T) {
	// The region of least risk is thinner than a cell here, and is found all the same.
	s := chanceExample(.01)
	s.Constraints.Chance[0].Probability = .1
	_, err := shared.Plan(t.Context(), s)
	s.Constraints.Chance[0].Probability = *refused(t, err, fault.Infeasible, "/constraints/chance/0/probability", "nearest")
	near(t, "the least risk", s.Constraints.Chance[0].Probability, .18, 1e-9)
	near(t, "the risk", plan(t, s).Risks[0], s.Constraints.Chance[0].Probability, 1e-6)

	for when, want := range map[reveal.Reveal]float64{reveal.Fixed{Time: .4}: .5172, reveal.Exponential{Rate: 2.5}: .6544} {
		s = paper(fine, when)
		s.Constraints.MaxRemaining = new(.4)
		_, err = shared.Plan(t.Context(), s)
		s.Constraints.MaxRemaining = refused(t, err, fault.Infeasible, "/constraints/max_remaining", "nearest")
		near(t, "the nearest bound", *s.Constraints.MaxRemaining, want, .003)
		plan(t, s)
	}
}

func TestStormsAndDoors(t *testing.T) {
	storms := &Scenario{World: world.Spec{Bounds: rect(0, 0, 1, 1), Resolution: fine}, Start: at(.1, .1), Reveal: reveal.Fixed{Time: .4}}
	storms.Outcomes = weighted(targets(at(.9, .9), at(.9, .9), at(.9, .9)), .8, .1, .1)
	for i, inside := range []string{"((x-0.55)/0.2)^2 - ((y-0.7)/0.12)^2", "((x-0.7)/0.12)^2 - ((y-0.55)/0.2)^2", "((x-0.68)/0.14)^2 - ((y-0.68)/0.14)^2"} {
		storms.Outcomes[i].Changes = &world.Changes{Cost: text("1 + 2*max(0, 1 - " + inside + ")^2.5")}
	}
	p := plan(t, storms)
	near(t, "the value", p.Value, 1.14219, .002)
	nearPoint(t, "the waypoint", p.Waypoint, at(.3956, .3675), .02)
	storms.Reveal = reveal.Fixed{Time: .9} // Now the storms are in reach.
	agrees(t, storms, plan(t, storms), 500)

	doors := &Scenario{World: field10(box(6, -1, 6.5, 1.5), box(6, 2.5, 6.5, 7), box(6, 8, 6.5, 11)), Start: at(1, 4.5), Reveal: reveal.Fixed{Time: 3.5}}
	doors.Outcomes = weighted(targets(at(9, 5), at(9, 5)), .7, .3)
	doors.Outcomes[0].Changes = &world.Changes{Obstacles: []world.Shape{box(6, 1, 6.5, 3)}}
	doors.Outcomes[1].Changes = &world.Changes{Obstacles: []world.Shape{box(6, 6.5, 6.5, 8.5)}}
	near(t, "the value", plan(t, doors).Value, 9.8933, .01)
	doors.Reveal = reveal.Fixed{Time: 20} // The vehicle waits at the likelier door, and does not go through.
	nearPoint(t, "the waypoint", plan(t, doors).Waypoint, at(6, 7), .1)
}

func TestFronts(t *testing.T) {
	front := func(q FrontQuery) []FrontPoint {
		points := must(shared.Front(t.Context(), &q))(t).Points
		for i := 1; i < len(points); i++ {
			if points[i].Criterion <= points[i-1].Criterion || points[i].ExpectedRemaining >= points[i-1].ExpectedRemaining {
				t.Fatalf("%v follows %v", points[i], points[i-1])
			}
		}
		return points
	}
	whole := front(FrontQuery{Scenario: *paper(.001, reveal.Fixed{Time: .4}), MaxPoints: 10_000})
	near(t, "the least worst case", whole[0].Criterion, .5172, .003)
	near(t, "the least mean", whole[len(whole)-1].ExpectedRemaining, .3551, .002)
	if few := front(FrontQuery{Scenario: *paper(.001, reveal.Fixed{Time: .4}), MaxPoints: 5}); len(few) != 5 || few[0] != whole[0] || few[4] != whole[len(whole)-1] {
		t.Errorf("thinned to %v", few)
	}

	swept := front(FrontQuery{Scenario: *paper(fine, reveal.Exponential{Rate: 2.5})})
	near(t, "the start's own worst case", swept[0].Criterion, .6544, .002)
	near(t, "the unconstrained mean", swept[len(swept)-1].ExpectedRemaining, .37684, .001)
	// The nearer minimum is a valley: from the corner to 0.045 west of it, ρ changes by under 0.02%.
	if !slices.ContainsFunc(swept, func(p FrontPoint) bool { return distance(p.Waypoint, nearMinimum) < .045 }) || len(swept) < 15 {
		t.Errorf("the swept front is %v", swept)
	}

	risky := FrontQuery{Scenario: *chanceExample(.001), Kind: RiskExpected, Limit: new(.365)}
	points := front(risky)
	if first := points[0]; first.Criterion != .18 || !first.OnHull || !points[len(points)-1].OnHull {
		t.Errorf("the front of risk is %v", points)
	}
	risky.Scenario = *paper(.01, reveal.Exponential{Rate: 2.5})
	if points = front(risky); len(points) < 3 {
		t.Errorf("the front of risk under an exponential time is %v", points)
	}
}

func TestRobustWaypointsMissMostOfABrokenFront(t *testing.T) {
	s := paper(fine, reveal.Fixed{Time: .4})
	s.World.Speed, s.Outcomes[0].Target = text("1.4 - 0.6*cos(2*pi*x)*sin(2*pi*y)"), at(.45, .95)
	weighted(s.Outcomes, .17, .35, .3, .18)
	front := must(shared.Front(t.Context(), &FrontQuery{Scenario: *s, MaxPoints: 60}))(t).Points
	jump := 0.0
	for i := 1; i < len(front); i++ {
		jump = max(jump, distance(front[i].Waypoint, front[i-1].Waypoint))
	}
	if jump < .1 {
		t.Errorf("the front is unbroken: its waypoints jump by %v at most", jump)
	}
	missed := slices.Clone(front)
	for delta := 0.0; delta <= 1; delta += .02 {
		s.Objective = risk.DistributionallyRobust{Delta: delta}
		waypoint := must(shared.Plan(t.Context(), s))(t).Waypoint
		missed = slices.DeleteFunc(missed, func(p FrontPoint) bool { return distance(p.Waypoint, waypoint) < .01 })
	}
	if len(missed) <= len(front)/2 {
		t.Errorf("only %d of %d points are missed", len(missed), len(front))
	}
}
