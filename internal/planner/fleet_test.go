package planner

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

var (
	fleetReveals    = []reveal.Reveal{reveal.Fixed{Time: 3}, reveal.Exponential{Rate: .2}, reveal.Discrete{Stages: []reveal.DiscreteStage{{Time: 1, Probability: .4}, {Time: 7, Probability: .6}}}}
	fleetObjectives = []risk.Objective{risk.Expected{}, risk.WorstCase{}, risk.CVaR{Alpha: .6}, risk.Sensitive{Beta: .5}, risk.DistributionallyRobust{Delta: .2}}
)

// meanOverReveal averages the objective of the costs at each time, by fine steps for a continuous reveal.
func meanOverReveal(t *testing.T, s *Scenario, costs func(time float64) []float64) (sum float64) {
	t.Helper()
	schedule := must(shared.check(s))(t).Schedule
	measure := s.Objective.Measure(schedule.Odds().P)
	if e, ok := s.Reveal.(reveal.Exponential); ok {
		const steps = 3000
		for k := range steps {
			sum += measure(costs(-math.Log((float64(k)+.5)/steps)/e.Rate)) / steps
		}
		return sum
	}
	for _, stage := range schedule.AsStages() {
		sum += stage.Chance * measure(costs(stage.Until))
	}
	return sum
}

// wantBestPair compares a plan for two vehicles with every pair of some spots.
func wantBestPair(t *testing.T, q *FleetQuery, spots []string, drive func(v Vehicle, spot string) (float64, func(t float64) []float64)) {
	t.Helper()
	f, best, own := must(shared.Fleet(t.Context(), q))(t), math.Inf(1), math.NaN()
	for _, a := range spots {
		for _, b := range spots {
			if a == b {
				continue
			}
			timeA, costsA := drive(q.Vehicles[0], a)
			timeB, costsB := drive(q.Vehicles[1], b)
			value := q.MoveCost*(timeA+timeB) + meanOverReveal(t, &q.Scenario, func(time float64) []float64 {
				least := costsA(time)
				for i, c := range costsB(time) {
					least[i] = min(least[i], c)
				}
				return least
			})
			if best = min(best, value); a == f.Vehicles[0].Spot && b == f.Vehicles[1].Spot {
				own = value
				near(t, "a drive's time", f.Vehicles[1].DriveTime, timeB, 1e-6)
			}
		}
	}
	near(t, "the value of the plan's spots", f.Value, own, 1e-3*best)
	near(t, "the value", f.Value, best, 1e-3*best)
	if f.LowerBound > best*(1+1e-6) || f.LowerBound < .9*best || f.NearestSpot.Value < f.Value*(1-1e-6) {
		t.Errorf("the bound is %v, the nearest spots give %v, and the best %v", f.LowerBound, f.NearestSpot.Value, best)
	}
}

func TestFleetOnLanesMatchesBruteForce(t *testing.T) {
	for seed := range 15 {
		s := randomLanes(seed, fleetReveals[seed%3])
		s.Objective, s.MoveCost, s.StartPlace = fleetObjectives[seed%5], .1*float64(seed%2), ""
		var ids, spots []string
		for _, n := range s.World.Layout.Nodes {
			if ids = append(ids, n.ID); n.Parking {
				spots = append(spots, n.ID)
			}
		}
		for i := range s.Outcomes {
			s.Outcomes[i].Changes = nil
		}
		all := must(shared.Matrix(t.Context(), &MatrixQuery{World: s.World, SourcePlaces: ids, TargetPlaces: ids}))(t).Costs
		cost := func(a, b string) float64 { return all[slices.Index(ids, a)][slices.Index(ids, b)] }
		q := &FleetQuery{Scenario: *s, Vehicles: []Vehicle{{StartPlace: ids[0]}, {StartPlace: ids[6], FreeIn: float64(seed % 4)}}}
		wantBestPair(t, q, spots, func(v Vehicle, spot string) (float64, func(float64) []float64) {
			nodes := must(shared.Plan(t.Context(), &Scenario{World: s.World, StartPlace: v.StartPlace, Outcomes: []Outcome{{Place: spot}}}))(t).Strategies[0].Legs[0].Branches[0].Nodes
			return cost(v.StartPlace, spot), func(time float64) (costs []float64) {
				next := spot
				if k := slices.IndexFunc(nodes, func(n string) bool { return v.FreeIn+cost(v.StartPlace, n) >= time }); k >= 0 {
					next = nodes[k]
				}
				for _, o := range s.Outcomes {
					costs = append(costs, max(v.FreeIn+cost(v.StartPlace, next)-time, 0)+cost(next, o.Place))
				}
				return costs
			}
		})
	}
}

// straightDrive is a vehicle's drive in an empty world.
func straightDrive(s *Scenario, v Vehicle, to world.Point) (float64, func(float64) []float64) {
	length := distance(v.Start, to)
	return length, func(time float64) (costs []float64) {
		share := min(max(time-v.FreeIn, 0)/max(length, 1e-12), 1)
		p := at(v.Start.X+share*(to.X-v.Start.X), v.Start.Y+share*(to.Y-v.Start.Y))
		for _, o := range s.Outcomes {
			costs = append(costs, max(v.FreeIn-time, 0)+distance(p, o.Target))
		}
		return costs
	}
}

func randomFleet(seed, vehicles, outcomes int) (*FleetQuery, func() world.Point) {
	random := seeded(uint64(seed))
	somewhere := func() world.Point { return at(10*random.Float64(), 10*random.Float64()) }
	q := &FleetQuery{Scenario: Scenario{World: field10(), Reveal: fleetReveals[seed%3], Objective: fleetObjectives[seed%5], MoveCost: .05 * float64(seed%2)}}
	for range outcomes {
		q.Outcomes = append(q.Outcomes, Outcome{Target: somewhere()})
	}
	for k := range vehicles {
		q.Vehicles = append(q.Vehicles, Vehicle{Start: somewhere(), FreeIn: float64(k % 2 * (seed % 4))})
	}
	return q, somewhere
}

// wantBestPairOfSpots plans a random pair of vehicles for some outcomes, among spots with the given ids.
func wantBestPairOfSpots(t *testing.T, seed, outcomes int, ids ...string) {
	t.Helper()
	q, somewhere := randomFleet(seed, 2, outcomes)
	q.Waiting = new(park.Waiting)
	for _, id := range ids {
		q.Waiting.Spots = append(q.Waiting.Spots, park.Spot{ID: id, Location: travel.Location{At: somewhere()}})
	}
	wantBestPair(t, q, ids, func(v Vehicle, spot string) (float64, func(float64) []float64) {
		return straightDrive(&q.Scenario, v, q.Waiting.Spots[slices.Index(ids, spot)].At)
	})
}

func TestFleetAtSpotsMatchesBruteForce(t *testing.T) {
	for seed := range 15 {
		wantBestPairOfSpots(t, seed, 5, "a", "b", "c", "d")
	}
}

// A lone vehicle's best point of an area is known from its own model. A fleet of one must match it, and its bound lie below.
func TestFleetOfOneInAnArea(t *testing.T) {
	for seed := range 15 {
		q, _ := randomFleet(seed, 1, 4)
		if _, again := q.Reveal.(reveal.Discrete); again { // A lone vehicle would choose again.
			q.Reveal = reveal.Fixed{Time: 20}
		}
		q.World, q.Snap = field10(box(4, 2, 4.3, 8), box(6, 5, 9, 5.05)), 1
		if q.Waiting = (&park.Waiting{Areas: []park.Area{{Shape: box(1, 1, 7, 9)}}}); seed%6 == 0 || seed%6 == 5 {
			q.World.Speed = text("1 + x/10")
		}
		f, s := must(shared.Fleet(t.Context(), q))(t), q.Scenario
		s.Start = q.Vehicles[0].Start
		best := plan(t, &s).Value - must(shared.check(&s))(t).Schedule.MeanTime()
		if f.Value > 1.005*best || f.LowerBound >= min(best, f.Value) { // A bound that is too high is cut down to the value.
			t.Errorf("seed %d: the value is %v and the bound %v, and alone %v", seed, f.Value, f.LowerBound, best)
		}
	}
}

func TestFleetInAreasHasItsOwnFigures(t *testing.T) {
	for seed := range 6 {
		q, _ := randomFleet(seed, 4, 9)
		f := must(shared.Fleet(t.Context(), q))(t)
		driving, worst := 0.0, 0.0
		for _, v := range f.Vehicles {
			driving += v.DriveTime
		}
		value := q.MoveCost*driving + meanOverReveal(t, &q.Scenario, func(time float64) []float64 {
			least := slices.Repeat([]float64{math.Inf(1)}, len(q.Outcomes))
			for k, v := range f.Vehicles {
				_, costs := straightDrive(&q.Scenario, q.Vehicles[k], v.Path[len(v.Path)-1].Point)
				for i, c := range costs(time) {
					least[i] = min(least[i], c)
				}
			}
			worst = max(worst, slices.Max(least))
			return least
		})
		near(t, fmt.Sprint("the value of seed ", seed), f.Value, value, 1e-3*value)
		near(t, "the worst case", f.WorstRemaining, worst, 1e-3*worst)
	}
}

func TestSettledFleetStandsStill(t *testing.T) {
	for _, when := range []reveal.Reveal{reveal.Fixed{Time: 30}, reveal.Exponential{Rate: .1}} {
		q, _ := randomFleet(0, 5, 14)
		q.Reveal = when
		driving := math.Inf(1)
		for round := 0; driving > 0; round++ {
			if round == 5 {
				t.Fatalf("%v: it still drives %v", when, driving)
			}
			driving = 0
			for k, v := range must(shared.Fleet(t.Context(), q))(t).Vehicles {
				q.Vehicles[(k+1)%len(q.Vehicles)].Start, driving = v.Waypoint, driving+v.DriveTime
			}
		}
	}
}

func TestFleetNeedsRoom(t *testing.T) {
	q := &FleetQuery{Scenario: Scenario{World: field10(), Reveal: reveal.Fixed{Time: 30}, Outcomes: targets(at(5, 5))}}
	q.World.Clearance, q.Waiting = .5, &park.Waiting{Areas: []park.Area{{ID: "yard", Shape: box(4, 4, 6, 5)}}}
	for k := range 7 {
		q.Vehicles = append(q.Vehicles, Vehicle{Start: at(1+float64(k), 1)})
	}
	_, err := shared.Fleet(t.Context(), q)
	refused(t, err, fault.Infeasible, "/waiting", "only 6 of the 7")

	q.Vehicles = q.Vehicles[:6]
	f := must(shared.Fleet(t.Context(), q))(t)
	for k, v := range f.Vehicles {
		for _, other := range f.Vehicles[:k] {
			if v.Spot != "yard" || distance(v.Waypoint, other.Waypoint) < 1-1e-6 {
				t.Errorf("%+v is too near %+v", v, other)
			}
		}
	}

	q.Waiting = &park.Waiting{Spots: []park.Spot{{Location: travel.Location{At: at(5, 5)}, Capacity: 4}, {Location: travel.Location{At: at(8, 8)}}}}
	_, err = shared.Fleet(t.Context(), q)
	refused(t, err, fault.Infeasible, "/waiting", "only 5 of the 6")
	q.Waiting.Spots[1].Capacity = 2
	near(t, "the response", must(shared.Fleet(t.Context(), q))(t).ExpectedRemaining, 0, 1e-9)
}
