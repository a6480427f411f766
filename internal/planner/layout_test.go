package planner

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/demand"
	"github.com/hedgeway/hedgeway/internal/planner/lottery"
	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/planner/trial"
	"github.com/hedgeway/hedgeway/internal/world"
)

var everyObjective = []risk.Objective{risk.Expected{}, risk.WorstCase{}, risk.CVaR{Alpha: .6}, risk.Sensitive{Beta: .3}, risk.DistributionallyRobust{Delta: .2}}

// randomLanes is a one-way ring of 14 nodes with chords and 4 spots, and 5 outcomes, of which two close a chord.
func randomLanes(seed int, when reveal.Reveal) *Scenario {
	random, l := rand.New(rand.NewPCG(uint64(seed), 7)), new(world.Layout)
	for k := range 14 {
		l.Nodes = append(l.Nodes, world.Node{ID: "n" + strconv.Itoa(k), At: at(20*random.Float64(), 20*random.Float64()), Parking: k%4 == 1})
		l.Lanes = append(l.Lanes, world.Lane{From: k, To: (k + 1) % 14, Time: 1 + 4*random.Float64()})
	}
	for k := range 9 {
		from := random.IntN(14)
		l.Lanes = append(l.Lanes, world.Lane{ID: "c" + strconv.Itoa(k), From: from, To: (from + 2 + random.IntN(11)) % 14, Time: 1 + 6*random.Float64(), TwoWay: k%2 == 0})
	}
	s := &Scenario{World: world.Spec{Layout: l}, StartPlace: "n0", Reveal: when, Objective: everyObjective[seed%5], MoveCost: []float64{0, .1, .5}[seed%3], Seed: new(uint64(seed))}
	for k, node := range random.Perm(14)[:5] {
		s.Outcomes = append(s.Outcomes, Outcome{ID: strconv.Itoa(k), Place: l.Nodes[node].ID, Probability: new(float64(1 + random.IntN(5)))})
		if k < 2 {
			s.Outcomes[k].Changes = &world.Changes{Closed: []string{"c" + strconv.Itoa(k)}}
		}
	}
	return s
}

// allWays is the time and the next node between all nodes, by Floyd and Warshall.
type allWays struct {
	time [14][14]float64
	next [14][14]int
}

func newAllWays(l *world.Layout, closed ...string) *allWays {
	w := new(allWays)
	for k := range 14 * 14 {
		if k/14 != k%14 {
			w.time[k/14][k%14] = math.Inf(1)
		}
	}
	for _, lane := range l.Lanes {
		for k, e := range [][2]int{{lane.From, lane.To}, {lane.To, lane.From}} {
			if (k == 0 || lane.TwoWay) && !slices.Contains(closed, lane.ID) && lane.Time < w.time[e[0]][e[1]] {
				w.time[e[0]][e[1]], w.next[e[0]][e[1]] = lane.Time, e[1]
			}
		}
	}
	for k := range 14 * 14 * 14 {
		if via, a, b := k/196, k/14%14, k%14; w.time[a][via]+w.time[via][b] < w.time[a][b] {
			w.time[a][b], w.next[a][b] = w.time[a][via]+w.time[via][b], w.next[a][via]
		}
	}
	return w
}

// bruteForce returns the figures of every sequence of spots in a scenario of randomLanes.
// A continuous reveal becomes equally likely times, at which the vehicle keeps to its spot.
func bruteForce(t *testing.T, s *Scenario) (all []*park.Strategy) {
	p, spots := must(shared.check(s))(t), []int{1, 5, 9, 13}
	before, after := newAllWays(s.World.Layout, "c0", "c1"), []*allWays{newAllWays(s.World.Layout, "c0"), newAllWays(s.World.Layout, "c1"), newAllWays(s.World.Layout)}
	stages := p.Schedule.AsStages()
	sequences := int(math.Pow(4, float64(len(stages))))
	if when, ok := p.Schedule.(*reveal.Continuous); ok {
		const times = 3000
		stages = nil
		for k := range times {
			stages = append(stages, reveal.Stage{Until: when.InverseSurvival(1 - (float64(k)+.5)/times), Chance: 1.0 / times, Odds: when.Odds()})
		}
	}
	for sequence := range sequences {
		c := &park.Strategy{Figures: park.Figures{Risks: make([]float64, len(s.Constraints.Chance))}}
		for n := 1; n < sequences; n *= 4 {
			c.Spots = append(c.Spots, spots[sequence/n%4])
		}
		node, arrive, driven, began := 0, 0.0, 0.0, 0.0
		for j, stage := range stages {
			spot := c.Spots[min(j, len(c.Spots)-1)]
			arrive = max(arrive, began)
			whole := arrive - began + before.time[node][spot]
			for ; node != spot && arrive < stage.Until; node = before.next[node][spot] {
				arrive += before.time[node][before.next[node][spot]]
			}
			var costs []float64
			for _, i := range stage.Odds.Outcomes {
				target, _ := strconv.Atoi(s.Outcomes[i].Place[1:])
				costs = append(costs, max(arrive-stage.Until, 0)+after[min(i, 2)].time[node][target])
			}
			c.Value += stage.Chance * (p.Objective.Measure(stage.Odds.P)(costs) + s.MoveCost*(driven+whole))
			c.Remaining, c.Worst = c.Remaining+stage.Chance*risk.Mean(stage.Odds.P, costs), max(c.Worst, risk.Largest(costs))
			for k, chance := range s.Constraints.Chance {
				c.Risks[k] += stage.Chance * risk.Exceedance(stage.Odds.P, costs, chance.Limit)
			}
			driven, began = driven+min(whole, stage.Until-began), stage.Until
		}
		c.Value += p.Schedule.MeanTime()
		all = append(all, c)
	}
	return all
}

// laneReveals maps each reveal to how near brute force comes to it.
var laneReveals = []struct {
	reveal.Reveal
	within float64
}{
	{reveal.Fixed{Time: 4}, 1e-6},
	{reveal.Fixed{Time: 90}, 1e-6},
	{reveal.Discrete{Stages: []reveal.DiscreteStage{{Time: 2, Probability: .3}, {Time: 6, Probability: .3, OutcomeProbabilities: map[string]float64{"3": 1}}, {Time: 15, Probability: .4}}}, 1e-6},
	{reveal.Inspections{Stages: []reveal.Inspection{{Time: 5, Outcomes: []string{"0", "4"}}, {Time: 6, Outcomes: []string{"2"}}, {Time: 20}}}, 1e-6},
	{reveal.Distribution{Law: reveal.Empirical{Samples: []float64{0, 3, 7, 12, 30}}}, 1e-6},
	{reveal.Distribution{Law: reveal.Uniform{Min: 2, Max: 9}}, .01},
	{reveal.Exponential{Rate: .15}, .01},
}

func leastOf(all []*park.Strategy, figure func(*park.Strategy) float64, keep func(*park.Strategy) bool) float64 {
	least := math.Inf(1)
	for _, c := range all {
		if keep == nil || keep(c) {
			least = min(least, figure(c))
		}
	}
	return least
}

func valueOf(c *park.Strategy) float64 { return c.Value }

func eachLaneCase(t *testing.T, seeds int, test func(t *testing.T, s *Scenario, within float64)) {
	for k, r := range laneReveals {
		for seed := range seeds {
			t.Run(fmt.Sprint(r.Name(), k, "/", seed), func(t *testing.T) { test(t, randomLanes(seed+k, r.Reveal), r.within) })
		}
	}
}

func TestSpotsOnLanesMatchBruteForce(t *testing.T) {
	eachLaneCase(t, 5, func(t *testing.T, s *Scenario, within float64) {
		all, p := bruteForce(t, s), must(shared.Plan(t.Context(), s))(t)
		near(t, "value", p.Value, leastOf(all, valueOf, nil), within)
		if len(p.Spots) != 4 || p.Spots[0].ID != p.Spot || !slices.IsSortedFunc(p.Spots, func(a, b Spot) int { return int(1e6 * (a.Value - b.Value)) }) {
			t.Fatalf("the spot is %q, and the ranking %v", p.Spot, p.Spots)
		}
		for _, spot := range p.Spots {
			near(t, spot.ID, spot.Value, leastOf(all, valueOf, func(c *park.Strategy) bool { return "n"+strconv.Itoa(c.Spots[0]) == spot.ID }), within)
		}
		at, now, remaining := "n0", 0.0, 0.0
		for _, leg := range p.Strategies[0].Legs {
			if leg.Nodes[0] != at || math.Abs(leg.Path[0].Time-now) > 1e-7 || leg.Path[len(leg.Path)-1].Time != leg.Arrive {
				t.Fatalf("%+v does not go on from %s at %v", leg, at, now)
			}
			if at = leg.Nodes[len(leg.Nodes)-1]; leg.Until == nil {
				return
			}
			now = max(leg.Arrive, *leg.Until)
			for _, b := range leg.Branches {
				near(t, "a branch's start", b.Path[0].Time, now, 0)
				near(t, "a branch's end", b.Path[len(b.Path)-1].Time, *leg.Until+b.Remaining, 1e-7)
				remaining += b.Probability * b.Remaining
			}
		}
		near(t, "the branches' mean", remaining, p.ExpectedRemaining, 1e-6)
	})
}

func TestConstraintsOnLanesMatchBruteForce(t *testing.T) {
	eachLaneCase(t, 4, func(t *testing.T, s *Scenario, within float64) {
		free := must(shared.Plan(t.Context(), s))(t)
		s.Constraints.Chance = []risk.Chance{{Limit: free.ExpectedRemaining, Probability: 1}, {Limit: 1.4 * free.ExpectedRemaining, Probability: 1}}[:1+*s.Seed%2]
		all := bruteForce(t, s)
		var options []lottery.Option[*park.Strategy]
		var bounds []float64
		for _, c := range all {
			options = append(options, c.Option())
		}
		safest := slices.MinFunc(all, func(a, b *park.Strategy) int { return slices.Compare(a.Risks, b.Risks) })
		for k, r := range must(shared.Plan(t.Context(), s))(t).Risks {
			bounds = append(bounds, min((r+safest.Risks[k])/2+within/5, 1))
			s.Constraints.Chance[k].Probability = bounds[k]
		}
		p := must(shared.Plan(t.Context(), s))(t)
		near(t, "the lottery's value", p.Value, must(lottery.Best(options, bounds, 1e6))(t).Mean(valueOf), 10*within)
		if s.Constraints.Chance = s.Constraints.Chance[:1]; safest.Risks[0] > .01 {
			s.Constraints.Chance[0].Probability = 0
			_, err := shared.Plan(t.Context(), s)
			s.Constraints.Chance[0].Probability = *refused(t, err, fault.Infeasible, "/constraints/chance/0/probability", "nearest")
			near(t, "the least risk", must(shared.Plan(t.Context(), s))(t).Risks[0], safest.Risks[0], 1e-4+within/5)
		}

		s.Constraints = Constraints{MaxRemaining: new(0.0)}
		_, err := shared.Plan(t.Context(), s)
		s.Constraints.MaxRemaining = refused(t, err, fault.Infeasible, "/constraints/max_remaining", "nearest")
		p = must(shared.Plan(t.Context(), s))(t)
		near(t, "the worst case at the nearest bound", p.WorstRemaining, *s.Constraints.MaxRemaining, 2e-3)
		if p.Strategies[0].Legs[0].Until != nil {
			near(t, "the least worst case", p.WorstRemaining, leastOf(all, func(c *park.Strategy) float64 { return c.Worst }, nil), 1e-6)
			near(t, "the value there", p.Value, leastOf(all, valueOf, func(c *park.Strategy) bool { return c.Worst <= *s.Constraints.MaxRemaining }), 1e-6)
		}
	})
}

func TestSimulationsAndFrontsOnLanes(t *testing.T) {
	eachLaneCase(t, 2, func(t *testing.T, s *Scenario, within float64) {
		sim := must(shared.Simulate(t.Context(), &SimulationQuery{Scenario: *s, Samples: 4000}))(t)
		for _, result := range []trial.Result{sim.Plan, sim.Wait, sim.MostLikely} {
			near(t, "the simulated total", result.Total.Mean, result.ExpectedTotal, result.Total.Interval[1]-result.Total.Interval[0]+1e-6)
		}
		limit := sim.Plan.Remaining.P50 + .01
		s.Constraints.Chance = []risk.Chance{{Limit: limit, Probability: 1}}
		front := must(shared.Front(t.Context(), &FrontQuery{Scenario: *s, Kind: RiskExpected, Limit: &limit}))(t).Points
		all := bruteForce(t, s)
		for _, c := range all {
			if !slices.ContainsFunc(front, func(p FrontPoint) bool {
				return p.Criterion <= c.Risks[0]+within && p.ExpectedRemaining <= c.Remaining+within
			}) {
				t.Errorf("%+v beats the front %v", c, front)
			}
		}
		for _, p := range front {
			near(t, "the distance to a strategy", leastOf(all, func(c *park.Strategy) float64 {
				return math.Hypot(c.Risks[0]-p.Criterion, c.Remaining-p.ExpectedRemaining)
			}, nil), 0, 2*within)
		}
	})
}

func TestReplanningOnLanesContinuesThePlan(t *testing.T) {
	for seed := range 15 {
		s := randomLanes(seed, reveal.Discrete{Stages: []reveal.DiscreteStage{{Time: 40, Probability: .5}, {Time: 45, Probability: .5, OutcomeProbabilities: map[string]float64{"2": 1}}}})
		legs := must(shared.Plan(t.Context(), s))(t).Strategies[0].Legs
		s.StartPlace, s.Elapsed = legs[0].Spot, 40
		if again := must(shared.Plan(t.Context(), s))(t); again.Spot != legs[1].Spot && again.Spot != legs[0].Spot {
			t.Errorf("seed %d: the plan goes on to %s, and the new one to %s", seed, legs[1].Spot, again.Spot)
		}
	}
}

func TestFieldsOnLanesAgreeWithPlans(t *testing.T) {
	eachLaneCase(t, 1, func(t *testing.T, s *Scenario, _ float64) {
		values := must(shared.Field(t.Context(), &FieldQuery{Scenario: *s, Kind: ValueField}))(t).AtNodes
		costs := must(shared.Field(t.Context(), &FieldQuery{Scenario: *s, Kind: OutcomeField, Outcome: "4"}))(t).AtNodes
		for k, node := range s.World.Layout.Nodes {
			s.StartPlace = node.ID
			near(t, "the value at "+node.ID, values[k], must(shared.Plan(t.Context(), s))(t).Value, 1e-9)
			m := must(shared.Matrix(t.Context(), &MatrixQuery{World: s.World, Sources: []world.Point{node.At}, TargetPlaces: []string{"n0", s.Outcomes[4].Place}}))(t)
			near(t, "the cost at "+node.ID, costs[k], m.Costs[0][1], 0)
		}
	})
}

// aisle is the nodes a to e, 10 m apart on two-way lanes, with a lift from e to f and a one-way lane on to g.
func aisle() *Scenario {
	l := &world.Layout{Stations: []world.Station{{ID: "dock", Nodes: []int{3, 1}}}}
	for k, id := range []string{"a", "b", "c", "d", "e"} {
		l.Nodes = append(l.Nodes, world.Node{ID: id, At: at(10*float64(k), 0), Level: "L1", Parking: k%2 == 0})
		l.Lanes = append(l.Lanes, world.Lane{From: k, To: k + 1, TwoWay: true})
	}
	l.Lanes[4].Time, l.Lanes[4].ID = 30, "lift"
	l.Nodes = append(l.Nodes, world.Node{ID: "f", At: at(40, 0), Level: "L2"}, world.Node{ID: "g", At: at(35, 0), Level: "L2"})
	l.Lanes = append(l.Lanes, world.Lane{From: 5, To: 6})
	return &Scenario{World: world.Spec{Layout: l}, StartPlace: "a", Outcomes: []Outcome{{Place: "g"}}, Reveal: reveal.Fixed{Time: 12}}
}

func TestPlansOnAnAisle(t *testing.T) {
	named := func(ids ...string) (outcomes []Outcome) {
		for _, id := range ids {
			outcomes = append(outcomes, Outcome{Place: id})
		}
		return outcomes
	}
	for name, c := range map[string]struct {
		change    func(*Scenario)
		spot      string
		remaining float64
	}{
		"the lane is finished, and the least driving wins": {func(*Scenario) {}, "c", 63},
		"a plain route has no spot":                        {func(s *Scenario) { s.Reveal = nil }, "", 75},
		"between nodes":                                    {func(s *Scenario) { s.StartPlace, s.Start, s.Snap = "", at(14, .5), 1 }, "e", 49},
		"a station's nearest node":                         {func(s *Scenario) { s.Outcomes, s.Reveal = named("dock"), nil }, "", 10},
		"thirds add up": {func(s *Scenario) {
			s.World.Speed, s.Reveal, s.Outcomes, s.Constraints.MaxRemaining = number(30), reveal.Fixed{Time: 1}, named("d"), new(0.0)
		}, "e", 0},
		"a parked vehicle does not leave for the sake of the way": {func(s *Scenario) { s.Outcomes, s.Reveal = named("b"), reveal.Fixed{Time: 10} }, "a", 10},
		"a spot between nodes": {func(s *Scenario) {
			s.Waiting, s.Reveal = &park.Waiting{Spots: []park.Spot{{ID: "bay", Location: travel.Location{At: at(37, 0), Level: "L1"}}}}, reveal.Fixed{Time: 99}
		}, "bay", 38},
		"an area": {func(s *Scenario) {
			s.Waiting, s.Reveal = &park.Waiting{Areas: []park.Area{{Shape: box(5, -1, 30, 0)}}}, reveal.Fixed{Time: 99}
		}, "d", 45},
		"an outcome's closure holds until the reveal": {func(s *Scenario) {
			s.Outcomes, s.Reveal = append(named("e"), Outcome{Place: "c", Changes: &world.Changes{Closed: []string{"d"}, Speed: number(2)}}), reveal.Fixed{Time: 99}
		}, "c", 10},
		"demand": {func(s *Scenario) {
			s.Outcomes, s.Reveal = nil, reveal.Fixed{Time: 99}
			s.Demand = &demand.Demand{Samples: []demand.Sample{{Point: at(18, 0), Weight: 2}, {Point: at(0, 0), Weight: 1}, {Point: at(18, 0), Weight: 1}}}
		}, "c", 6.5},
	} {
		s := aisle()
		c.change(s)
		if p, err := shared.Plan(t.Context(), s); err != nil || p.Spot != c.spot || p.ExpectedRemaining != c.remaining {
			t.Errorf("%s: got %+v, %v; want %q and %v", name, p, err, c.spot, c.remaining)
		}
	}
}

func TestRefusalsOnLanes(t *testing.T) {
	for _, c := range []struct {
		change         func(*Scenario)
		code           fault.Code
		pointer, words string
	}{
		{func(s *Scenario) { s.Outcomes[0].Place = "dokc" }, fault.InvalidRequest, "/outcomes/0/place", `did you mean "dock"?`},
		{func(s *Scenario) { s.World.Closed = []string{"Lift"} }, fault.InvalidRequest, "/world/closed/0", `did you mean "lift"?`},
		{func(s *Scenario) { s.World.Closed = []string{"lift"} }, fault.Unreachable, "/outcomes/0/place", `ends at node "e", because lane "lift" is closed`},
		{func(s *Scenario) { s.World.Closed = []string{"a"} }, fault.StartBlocked, "/start_place", "closed"},
		{func(s *Scenario) { s.StartPlace, s.Outcomes[0].Place = "g", "a" }, fault.Unreachable, "/outcomes/0/place", `"g", a dead end`},
		{func(s *Scenario) { s.StartPlace = "g" }, fault.Unreachable, "/waiting", "any spot"},
		{func(s *Scenario) { s.StartPlace, s.Start = "", at(5, 2) }, fault.StartBlocked, "/start", "2 away"},
		{func(s *Scenario) { s.StartPlace, s.Start = "", at(36, 0) }, fault.InvalidRequest, "/start", `["L1" "L2"]`},
		{func(s *Scenario) { s.World.Speed = text("x") }, fault.InvalidRequest, "/world/speed", "a number"},
		{func(s *Scenario) {
			s.Waiting, s.Outcomes[0].Place, s.Reveal = &park.Waiting{Spots: []park.Spot{{Location: travel.Location{Name: "g"}}}}, "b", reveal.Fixed{Time: 99}
		}, fault.Unreachable, "/outcomes/0/place", `any spot in reach, such as "g"`},
	} {
		s := aisle()
		c.change(s)
		_, err := shared.Plan(t.Context(), s)
		refused(t, err, c.code, c.pointer, c.words)
	}
}

func TestANewStartOnLanesTakesFewSearches(t *testing.T) {
	s, pl := randomLanes(0, reveal.Exponential{Rate: .1}), newPlanner()
	s.Outcomes, s.BranchPaths = s.Outcomes[2:], new(false)
	must(pl.Plan(t.Context(), s))(t)
	s.StartPlace = "n7"
	if p := must(pl.Plan(t.Context(), s))(t); p.FieldsSolved > 3 || len(p.Strategies[0].Legs[0].Branches[0].Path) > 0 {
		t.Errorf("got %+v", p)
	}
}
