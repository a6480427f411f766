package planner

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/demand"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/world"
)

var trials = flag.Int("trials", 24, "how many random scenarios to plan")

// agrees checks a simulation against what the planner foretold, allowing four
// standard errors so that hundreds of seeded checks can all be expected to hold.
func agrees(t *testing.T, s *Scenario, p *Plan, samples int) {
	t.Helper()
	sim := must(shared.Simulate(t.Context(), &SimulationQuery{*s, samples}))(t)
	for name, c := range map[string]struct {
		trial Trial
		want  float64
	}{"plan": {sim.Plan, p.ExpectedTotal}, "wait": {sim.Wait, p.Wait.ExpectedTotal}, "most likely": {sim.MostLikely, p.MostLikely.ExpectedTotal}} {
		interval := c.trial.Total.Interval
		near(t, "the simulated total of "+name, c.trial.Total.Mean, c.want, interval[1]-interval[0]+1e-3*c.want)
	}
	interval := sim.Plan.Remaining.Interval
	near(t, "the simulated remaining cost", sim.Plan.Remaining.Mean, p.ExpectedRemaining, interval[1]-interval[0]+2e-3*p.ExpectedTotal)
	if over := sim.Plan.OverMaxRemaining; over != nil && *over > 0 {
		t.Errorf("max_remaining %v is broken in a share %v of samples, by up to %v", *s.Constraints.MaxRemaining, *over, sim.Plan.Remaining.Max)
	}
	for k, chance := range p.Risks {
		if over := sim.Plan.OverLimit[k]; over > chance+4*math.Sqrt(chance*(1-chance)/float64(samples))+1/float64(samples) {
			t.Errorf("limit %d is exceeded in a share %v of samples, for a risk of %v", k, over, chance)
		}
	}
}

// binding returns a plan under the tightest max_remaining and chance that the planner says will work, eased a little.
func binding(t *testing.T, s *Scenario, ease float64) *Plan {
	t.Helper()
	for range 1 + len(s.Constraints.Chance) {
		p, err := shared.Plan(t.Context(), s)
		if err == nil {
			drive(t, s, p)
			return p
		}
		e, ok := errors.AsType[*fault.Error](err)
		if !ok || e.Code != fault.Infeasible {
			break
		}
		if e.Pointer == "/constraints/max_remaining" {
			s.Constraints.MaxRemaining = new(*e.NearestFeasible * (1 + ease))
		}
		for k := range s.Constraints.Chance {
			if e.Pointer == fmt.Sprintf("/constraints/chance/%d/probability", k) {
				s.Constraints.Chance[k].Probability = min(*e.NearestFeasible+ease, 1)
			}
		}
	}
	return plan(t, s)
}

func TestEveryCombinationAgreesWithSimulation(t *testing.T) {
	reveals := map[string]reveal.Reveal{
		"fixed": reveal.Fixed{Time: .4}, "discrete": twoStages(.4), "inspections": drones, "exponential": reveal.Exponential{Rate: 2.5},
		"uniform": reveal.Distribution{Law: reveal.Uniform{Min: .1, Max: .5}}, "gamma": reveal.Distribution{Law: reveal.Gamma{Shape: 4, Rate: 12}}, "weibull": reveal.Distribution{Law: reveal.Weibull{Shape: .7, Scale: .3}},
		"lognormal": reveal.Distribution{Law: reveal.LogNormal{Mu: -1.3, Sigma: .8}}, "empirical": reveal.Distribution{Law: reveal.Empirical{Samples: []float64{.05, .1, .1, .3, .7}}},
	}
	objectives := []risk.Objective{risk.Expected{}, risk.WorstCase{}, risk.Sensitive{Beta: 10}, risk.DistributionallyRobust{Delta: .1}, risk.CVaR{Alpha: .5}}
	const samples = 100
	if testing.Short() {
		objectives = objectives[:1]
	}
	for name, when := range reveals {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			// The first objective eases these until they can be met.
			constraints := []Constraints{{MaxRemaining: new(0.0)}, {Chance: []risk.Chance{{Limit: .4, Probability: 0}}}}
			for _, objective := range objectives {
				t.Run(fmt.Sprintf("%T", objective), func(t *testing.T) {
					s := paper(.01, when)
					s.Objective = objective
					free := plan(t, s)
					agrees(t, s, free, samples)
					for k := range constraints {
						s.Constraints = constraints[k]
						bound := binding(t, s, .03)
						constraints[k] = s.Constraints
						agrees(t, s, bound, samples)
						if bound.Value < free.Value*(1-.01) {
							t.Errorf("under %+v the value falls from %v to %v", s.Constraints, free.Value, bound.Value)
						}
					}
				})
			}
		})
	}
}

// randomScenario mixes every feature, in a world where a way always leads round the boxes.
func randomScenario(random *rand.Rand) *Scenario {
	between := func(lo, hi float64) float64 { return lo + (hi-lo)*random.Float64() }
	someBox := func() world.Shape {
		x, y := between(2, 6), between(2, 6)
		return box(x, y, x+between(0, 2), y+between(0, 2))
	}
	rim := func() world.Point {
		along, across := between(0, 10), between(0, 1.5)
		return [...]world.Point{at(along, across), at(along, 10-across), at(across, along), at(10-across, along)}[random.IntN(4)]
	}
	s := &Scenario{World: field10(), Start: rim(), Seed: new(random.Uint64()), HighAccuracy: random.IntN(6) == 0}
	s.World.Resolution, s.World.Clearance = between(.12, .3), max(between(-.4, .4), 0)
	s.World.Speed = [...]*world.Quantity{nil, number(1.7), text("1.2 + 0.5*sin(x)*cos(y/2)")}[random.IntN(3)]
	s.World.Cost = [...]*world.Quantity{nil, nil, number(2), text("0.4 + x*y/40")}[random.IntN(4)]
	for range random.IntN(5) {
		s.World.Obstacles = append(s.World.Obstacles, someBox())
	}
	if random.IntN(3) == 0 {
		s.World.Zones = []world.Zone{{Shape: someBox(), Speed: number(between(.4, 3))}, {Shape: someBox(), Cost: number(between(.2, 2))}}
	}
	for i := range 1 + random.IntN(5) {
		o := Outcome{Target: rim(), Probability: new(float64(random.IntN(4) + max(1-i, 0)))}
		switch random.IntN(8) {
		case 0:
			o.Changes = &world.Changes{Obstacles: []world.Shape{someBox()}}
		case 1:
			o.Changes = &world.Changes{Speed: number(between(.6, 2)), Cost: text("1 + exp(-((x-5)^2 + (y-5)^2)/4)")}
		}
		s.Outcomes = append(s.Outcomes, o)
	}
	time := between(.5, 12)
	s.Reveal = [...]reveal.Reveal{
		nil, reveal.Fixed{Time: time}, reveal.Fixed{Time: time}, reveal.Exponential{Rate: 1 / time}, reveal.Exponential{Rate: 1 / time},
		reveal.Discrete{Stages: []reveal.DiscreteStage{{Time: time / 4, Probability: .3}, {Time: time / 2, Probability: .2}, {Time: time, Probability: .5}}},
		reveal.Inspections{Stages: []reveal.Inspection{{Time: time / 3, Outcomes: []string{"0"}}, {Time: time, Outcomes: nil}}},
		reveal.Distribution{Law: reveal.Uniform{Min: time / 3, Max: time}}, reveal.Distribution{Law: reveal.Gamma{Shape: between(.5, 6), Rate: 3 / time}},
		reveal.Distribution{Law: reveal.LogNormal{Mu: math.Log(time / 2), Sigma: between(.1, 1)}}, reveal.Distribution{Law: reveal.Empirical{Samples: []float64{time / 5, time / 2, time}}},
	}[random.IntN(11)]
	s.Objective = [...]risk.Objective{nil, nil, nil, risk.WorstCase{}, risk.Sensitive{Beta: 1}, risk.DistributionallyRobust{Delta: .2}, risk.CVaR{Alpha: .6}}[random.IntN(7)]
	switch random.IntN(6) {
	case 0, 1:
		s.Constraints.MaxRemaining = new(0.0)
	case 2:
		s.Constraints.Chance = []risk.Chance{{Limit: between(2, 8), Probability: between(0, .3)}}
	case 3:
		s.Constraints.Chance = []risk.Chance{{Limit: between(2, 5), Probability: between(.2, .6)}, {Limit: between(5, 9), Probability: between(0, .2)}}
	}
	return s
}

func TestRandomScenarios(t *testing.T) {
	n := *trials
	if testing.Short() {
		n /= 4
	}
	for trial := range n {
		t.Run(fmt.Sprint(trial), func(t *testing.T) {
			t.Parallel()
			random := seeded(uint64(trial))
			s := randomScenario(random)
			p := binding(t, s, []float64{0, .02, .1}[random.IntN(3)])
			agrees(t, s, p, 300)
			plain := s.Objective == nil && s.Constraints.MaxRemaining == nil && s.Constraints.Chance == nil
			if best := min(p.Wait.ExpectedTotal, p.MostLikely.ExpectedTotal); plain && p.ExpectedTotal > best*(1+1e-4) {
				t.Errorf("the plan costs %v, and a baseline %v", p.ExpectedTotal, best)
			}
			if t.Failed() {
				t.Logf("%#v %#v %+v", s.Reveal, s.Objective, s.Constraints)
			}
		})
	}
}

func TestAnswersAreTheSameInParallel(t *testing.T) {
	parallel := func() solving {
		pl := newPlanner()
		pl.Runner = runner{parallel: true}
		return pl
	}
	same := func(trial int, got, want any, gotErr, wantErr error) {
		if fmt.Sprint(gotErr) != fmt.Sprint(wantErr) || !reflect.DeepEqual(got, want) {
			t.Errorf("trial %d: the answer depends on the cache or on the workers", trial)
		}
	}
	for trial := range *trials / 2 {
		s := randomScenario(seeded(uint64(trial)))
		if s.Constraints.MaxRemaining != nil {
			s.Constraints.MaxRemaining = new(12.0)
		}
		want, wantErr := shared.Plan(t.Context(), s)
		got, err := parallel().Plan(t.Context(), s)
		if err == nil && wantErr == nil {
			got.Report, got.Terrain = want.Report, want.Terrain
		}
		same(trial, got, want, err, wantErr)
	}

	q := &FleetQuery{
		Scenario: Scenario{World: field10(box(4, 2, 5, 8)), Reveal: reveal.Fixed{Time: 2}, Demand: &demand.Demand{Density: "x", Representatives: 6}},
		Vehicles: []Vehicle{{Start: at(1, 1)}, {Start: at(9, 9)}, {Start: at(6, 5)}},
	}
	got, want := must(parallel().Fleet(t.Context(), q))(t), must(shared.Fleet(t.Context(), q))(t)
	got.Report, got.Terrain = want.Report, want.Terrain
	same(-1, got, want, nil, nil)
}

// The value field is the grid's optimum, so a plan that is well steered does no worse, to within a cell.
func TestPlansAreAsGoodAsTheGridForetells(t *testing.T) {
	for trial := range *trials {
		s := randomScenario(seeded(uint64(1000 + trial)))
		i, j := math.Round(s.Start.X*10), math.Round(s.Start.Y*10)
		s.World.Resolution, s.Constraints, s.Start = .1, Constraints{}, at(i/10, j/10)
		values := must(shared.Field(t.Context(), &FieldQuery{Scenario: *s, Kind: ValueField}))(t).Raster
		if got, foretold := plan(t, s).Value, values.Values[int(j)*values.Width+int(i)]; got > float64(foretold)+.1 {
			t.Errorf("trial %d: the value is %v, and the grid's %v, under %#v", trial, got, foretold, s.Reveal)
		}
	}
}
