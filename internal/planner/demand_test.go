package planner

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/demand"
	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// scattered draws n samples round three places among shelves.
func scattered(seed uint64, n int, when reveal.Reveal) *Scenario {
	random := rand.New(rand.NewPCG(seed, 5))
	s := &Scenario{World: field10(box(3, 2, 3.5, 8), box(5, 4.5, 9, 5), box(6, 0, 6.3, 2.5)), Start: at(1, 1+8*random.Float64()), Reveal: when, Seed: new(seed)}
	s.World.Resolution, s.World.Clearance, s.Demand = .05, .1*float64(seed%2), &demand.Demand{Representatives: 6}
	hubs := []world.Point{at(10*random.Float64(), 10*random.Float64()), at(5+5*random.Float64(), 10*random.Float64()), at(5+5*random.Float64(), 10*random.Float64())}
	for len(s.Demand.Samples) < n {
		hub := hubs[random.IntN(len(hubs))]
		p := at(hub.X+1.5*random.NormFloat64(), hub.Y+1.5*random.NormFloat64())
		free := inBox(s.World.Bounds, p)
		for _, o := range s.World.Obstacles {
			free = free && !inBox(rect(o.Rect.Min.X-.11, o.Rect.Min.Y-.11, o.Rect.Max.X+.11, o.Rect.Max.Y+.11), p)
		}
		if free && inBox(rect(.11, .11, 9.89, 9.89), p) {
			s.Demand.Samples = append(s.Demand.Samples, demand.Sample{Point: p, Weight: .5 + random.Float64()})
		}
	}
	return s
}

func shares(d *demand.Demand) (points []world.Point, p []float64) {
	total := 0.0
	for _, sample := range d.Samples {
		total += sample.Weight
	}
	for _, sample := range d.Samples {
		points, p = append(points, sample.Point), append(p, sample.Weight/total)
	}
	return points, p
}

// asOutcomes asks the same question with an outcome for each sample.
func asOutcomes(s Scenario) *Scenario {
	points, p := shares(s.Demand)
	s.Outcomes, s.Demand, s.BranchPaths = weighted(targets(points...), p...), nil, new(false)
	return &s
}

// costsFrom prices every sample by a matrix, which knows nothing of demand.
func costsFrom(t *testing.T, s *Scenario, from ...world.Point) [][]float64 {
	t.Helper()
	points, _ := shares(s.Demand)
	return must(shared.Matrix(t.Context(), &MatrixQuery{World: s.World, Sources: from, Targets: points}))(t).Costs
}

var (
	demandReveals = []reveal.Reveal{
		reveal.Fixed{Time: 3}, reveal.Fixed{Time: 20},
		reveal.Discrete{Stages: []reveal.DiscreteStage{{Time: 2, Probability: .4}, {Time: 7, Probability: .6}}},
	}
	anyMoment        = reveal.Exponential{Rate: .2}
	demandObjectives = []risk.Objective{risk.Expected{}, risk.WorstCase{}, risk.CVaR{Alpha: .9}, risk.Sensitive{Beta: .5}, risk.DistributionallyRobust{Delta: .2}}
)

func TestDemandFiguresAreTheSamples(t *testing.T) {
	for k, n := range []int{40, 700, 12_000, 3000, 9000} {
		s := scattered(uint64(k), n, reveal.Fixed{Time: 6})
		_, p := shares(s.Demand)
		s.Objective, s.Constraints.Chance = demandObjectives[k], []risk.Chance{{Limit: 5, Probability: 1}}
		got := plan(t, s)
		costs := costsFrom(t, s, got.Waypoint, s.Start)
		near(t, "the mean", got.ExpectedRemaining, risk.Mean(p, costs[0]), 1e-6)
		near(t, "the worst", got.WorstRemaining, risk.Largest(costs[0]), 1e-6)
		near(t, "the value", got.Value, 6+s.Objective.Measure(p)(costs[0]), 1e-6)
		near(t, "the risk", got.Risks[0], risk.Exceedance(p, costs[0], 5), 1e-9)
		near(t, "the mean after waiting", got.Wait.ExpectedRemaining, risk.Mean(p, costs[1]), 1e-6)
	}
}

// matchesOutcomes holds a plan and its bound to the plan for the same samples as outcomes.
func matchesOutcomes(t *testing.T, s *Scenario, within, widest float64) *Plan {
	t.Helper()
	got, want := plan(t, s), must(shared.Plan(t.Context(), asOutcomes(*s)))(t)
	response, bound := want.Value-(want.ExpectedTotal-want.ExpectedRemaining), got.Coarsening.SuboptimalityBound
	t.Logf("loss %.4f%%, bound %.2f%%", 100*(got.Value-want.Value)/response, 100*bound/response)
	if got.Value > want.Value+within*response {
		t.Errorf("the value is %v, and %v for outcomes", got.Value, want.Value)
	}
	if got.Value-bound > want.Value || bound > widest*response {
		t.Errorf("the bound is %v on the value %v, which is %v for outcomes", bound, got.Value, want.Value)
	}
	near(t, "the value of waiting", got.Wait.Value, want.Wait.Value, within*response)
	return got
}

func TestDemandPlansMatchOutcomes(t *testing.T) {
	for k := range 11 {
		s := scattered(uint64(k), 160, demandReveals[k%3])
		if s.Objective = demandObjectives[k%5]; k == 10 {
			s.Reveal = anyMoment
		}
		t.Run(fmt.Sprintf("%s/%T", s.Model(), s.Objective), func(t *testing.T) { matchesOutcomes(t, s, 5e-4, .15) })
	}
}

func TestDemandMaxRemaining(t *testing.T) {
	for k, when := range append(demandReveals[:3:3], reveal.Distribution{Law: reveal.Uniform{Min: 4, Max: 9}}) {
		s := scattered(uint64(10+k), 150-130*(k/3), when) // A continuous reveal is slow for many outcomes.
		t.Run(s.Model(), func(t *testing.T) {
			loose := plan(t, s).WorstRemaining
			s.Constraints.MaxRemaining = new(1.0)
			_, err := shared.Plan(t.Context(), s)
			nearest := *refused(t, err, fault.Infeasible, "/constraints/max_remaining", "nearest")
			_, err = shared.Plan(t.Context(), asOutcomes(*s))
			near(t, "the nearest bound", nearest, *refused(t, err, fault.Infeasible, "/constraints/max_remaining", "nearest"), 5e-4*nearest)
			for _, bound := range []float64{nearest, max(nearest, (nearest+loose)/2)} {
				s.Constraints.MaxRemaining = &bound
				if p := matchesOutcomes(t, s, 5e-3, .3); p.WorstRemaining > bound {
					t.Errorf("the worst is %v, over %v", p.WorstRemaining, bound)
				}
			}
		})
	}
}

func TestDemandChance(t *testing.T) {
	for k, n := range []int{50, 150, 150} {
		s := scattered(uint64(20+k), n, demandReveals[1+k/2])
		free := plan(t, s)
		limit := free.ExpectedRemaining + (free.WorstRemaining-free.ExpectedRemaining)/3
		s.Constraints.Chance = []risk.Chance{{Limit: limit, Probability: 1}}
		loose := plan(t, s).Risks[0]
		s.Constraints.Chance[0].Probability = 0
		_, err := shared.Plan(t.Context(), asOutcomes(*s))
		want := *refused(t, err, fault.Infeasible, "/constraints/chance/0/probability", "nearest")
		_, err = shared.Plan(t.Context(), s)
		nearest := *refused(t, err, fault.Infeasible, "/constraints/chance/0/probability", "nearest")
		if nearest > want+2/float64(n) {
			t.Errorf("the least risk is %v, and %v for outcomes", nearest, want)
		}
		s.Constraints.Chance[0].Probability = (max(nearest, want) + loose) / 2
		if p := matchesOutcomes(t, s, 1e-2, .3); p.Risks[0] > s.Constraints.Chance[0].Probability+1e-9 {
			t.Errorf("the risk is %v, over %v", p.Risks[0], s.Constraints.Chance[0].Probability)
		}
	}
}

func TestDemandSimulates(t *testing.T) {
	for k, speed := range []*world.Quantity{nil, text("1 + 0.3*sin(x)*cos(y)")} {
		for _, when := range []reveal.Reveal{demandReveals[1], anyMoment} {
			s := scattered(uint64(30+k), 5000, when)
			s.World.Speed, s.World.Resolution = speed, .2
			s.Constraints.Chance = []risk.Chance{{Limit: 4, Probability: 1}}
			p := plan(t, s)
			const futures = 2000
			trial := must(shared.Simulate(t.Context(), &SimulationQuery{Scenario: *s, Samples: futures}))(t).Plan
			near(t, "the simulated mean", trial.Remaining.Mean, p.ExpectedRemaining, trial.Remaining.Interval[1]-trial.Remaining.Interval[0])
			near(t, "the simulated risk", trial.OverLimit[0], p.Risks[0], 2/math.Sqrt(futures))
			if trial.Remaining.Max > p.WorstRemaining*(1+1e-9) || trial.ExpectedTotal != p.ExpectedTotal {
				t.Errorf("the plan foretells %v and at worst %v, and its trial is %+v", p.ExpectedTotal, p.WorstRemaining, trial)
			}
		}
	}
}

func TestDemandOnUnevenGround(t *testing.T) {
	s := scattered(40, 120, reveal.Fixed{Time: 5})
	s.World.Speed, s.World.Resolution = text("1 + 0.3*sin(x)*cos(y)"), .04
	got := matchesOutcomes(t, s, 3e-3, .2)
	_, p := shares(s.Demand)
	costs := costsFrom(t, s, got.Waypoint)[0]
	near(t, "the mean", got.ExpectedRemaining, risk.Mean(p, costs), 2e-3*got.ExpectedRemaining)
	near(t, "the worst", got.WorstRemaining, risk.Largest(costs), 5e-4*got.WorstRemaining)
	if len(got.Warnings) > 0 {
		t.Errorf("a fine grid warns: %q", got.Warnings)
	}
	s.World.Resolution = .5
	warns(t, plan(t, s).Report, "finer resolution")
}

func TestDemandFrontAndFleet(t *testing.T) {
	s := scattered(50, 400, reveal.Fixed{Time: 12})
	_, p := shares(s.Demand)
	for _, point := range must(shared.Front(t.Context(), &FrontQuery{Scenario: *s, MaxPoints: 6}))(t).Points {
		costs := costsFrom(t, s, point.Waypoint)[0]
		near(t, "a front's mean", point.ExpectedRemaining, risk.Mean(p, costs), 1e-6)
		near(t, "a front's worst", point.Criterion, risk.Largest(costs), 1e-6)
	}
	fleet := must(shared.Fleet(t.Context(), &FleetQuery{Scenario: *s, Vehicles: []Vehicle{{Start: at(1, 1)}, {Start: at(9, 9)}}}))(t)
	costs := costsFrom(t, s, fleet.Vehicles[0].Waypoint, fleet.Vehicles[1].Waypoint)
	for n := range p {
		costs[0][n] = min(costs[0][n], costs[1][n])
	}
	near(t, "a fleet's mean", fleet.ExpectedRemaining, risk.Mean(p, costs[0]), 1e-6)
}

func TestDemandAtSpots(t *testing.T) {
	s := scattered(60, 150, reveal.Fixed{Time: 20})
	s.Waiting, s.Constraints.Chance = &park.Waiting{}, []risk.Chance{{Limit: 5, Probability: 1}}
	for k, p := range []world.Point{at(4, 4), at(7, 6), at(7, 4)} {
		s.Waiting.Spots = append(s.Waiting.Spots, park.Spot{ID: fmt.Sprint(k), Location: travel.Location{At: p}})
	}
	for _, s.Reveal = range []reveal.Reveal{s.Reveal, anyMoment} {
		got, want := plan(t, s), must(shared.Plan(t.Context(), asOutcomes(*s)))(t)
		near(t, "the value", got.Value, want.Value, 1e-4)
		near(t, "the worst", got.WorstRemaining, want.WorstRemaining, 1e-6)
		near(t, "the risk", got.Risks[0], want.Risks[0], 1e-4)
	}
}

// The grid has no node in the corridor, and the best place to wait is halfway along it.
func TestDemandBeyondAGap(t *testing.T) {
	s := &Scenario{World: field10(box(1, 0, 9, 5.02), box(1, 5.06, 9, 10)), Start: at(.5, 5), Reveal: reveal.Fixed{Time: 20}, Objective: risk.WorstCase{}}
	s.Demand = &demand.Demand{Density: "max(0, abs(x-5) - 4.2)", Representatives: 4}
	p := plan(t, s)
	least := 20 + 4 + math.Hypot(1, 5.02)
	if len(p.Warnings) > 0 || p.Value < least-1e-3 || p.Value-p.Coarsening.SuboptimalityBound > least {
		t.Errorf("the value is %v with the bound %v, where the least is %v; warnings: %q", p.Value, p.Coarsening.SuboptimalityBound, least, p.Warnings)
	}
	near(t, "the value", p.Value, least, 5e-3)
}
