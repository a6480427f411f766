package fleet

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
)

// plane is a Site without obstacles, where the speed is 1.
type plane struct {
	spots, targets, places []complex128
	numbers                map[complex128]int
	rows                   [][]float64
}

func (p *plane) place(at complex128) int {
	k, known := p.numbers[at]
	if !known {
		row := make([]float64, len(p.targets))
		for i, target := range p.targets {
			row[i] = cmplx.Abs(target - at)
		}
		k, p.numbers[at], p.places, p.rows = len(p.places), len(p.places), append(p.places, at), append(p.rows, row)
	}
	return k
}

func (p *plane) Costs(_ context.Context, places []int) (rows [][]float64, _ error) {
	for _, k := range places {
		rows = append(rows, p.rows[k])
	}
	return rows, nil
}

func (p *plane) Ways(_ context.Context, from int) (Ways, error) {
	return straight{p, p.places[from]}, nil
}

type straight struct {
	*plane
	from complex128
}

func (w straight) Time(spot int) float64 { return cmplx.Abs(w.spots[spot] - w.from) }

func (w straight) At(spot int, t float64) Position {
	if t >= w.Time(spot) {
		return Position{w.place(w.spots[spot]), 0}
	}
	if t <= 0 {
		return Position{w.place(w.from), -t}
	}
	return Position{w.place(w.from + (w.spots[spot]-w.from)*complex(t/w.Time(spot), 0)), 0}
}

func (w straight) Least(spot int, from, to float64) Position {
	p := w.At(spot, from)
	p.Delay -= max(min(to, w.Time(spot))-from, 0)
	return p
}

var (
	reveals = []reveal.Reveal{
		reveal.Fixed{Time: 4}, reveal.Exponential{Rate: 0.1}, reveal.Fixed{Time: 100},
		reveal.Discrete{Stages: []reveal.DiscreteStage{{Time: 2, Probability: 0.3}, {Time: 9, Probability: 0.7}}},
	}
	objectives = []risk.Objective{risk.Expected{}, risk.WorstCase{}, risk.CVaR{Alpha: 0.7}, risk.Sensitive{Beta: 0.3}, risk.DistributionallyRobust{Delta: 0.2}}
)

func randomProblem(tb testing.TB, seed, vehicles, spots, outcomes int) *Problem {
	tb.Helper()
	random, site := rand.New(rand.NewPCG(uint64(seed), 1)), &plane{numbers: map[complex128]int{}}
	somewhere := func() complex128 { return complex(20*random.Float64(), 12*random.Float64()) }
	prior := &reveal.Prior{RuledOut: make([]bool, outcomes), MaxStages: 9, Warn: tb.Logf}
	for range outcomes {
		site.targets, prior.Probabilities = append(site.targets, somewhere()), append(prior.Probabilities, 0.1+random.Float64())
	}
	schedule, err := reveals[seed%len(reveals)].Schedule(prior)
	if err != nil {
		tb.Fatal(err)
	}
	p := &Problem{Site: site, Terms: park.Terms{Schedule: schedule, Objective: objectives[seed%len(objectives)], MoveCost: 0.02 * float64(seed%3)}}
	for range spots {
		site.spots, p.Capacity = append(site.spots, somewhere()), append(p.Capacity, 1+random.IntN(5)/4)
	}
	for range vehicles {
		p.Vehicles = append(p.Vehicles, Vehicle{site.place(somewhere()), float64(random.IntN(4) / 3 * 5)})
	}
	return p
}

// valueOf prices a lineup on the plane.
func valueOf(t *testing.T, p *Problem, l Lineup) float64 {
	t.Helper()
	site, motion := p.Site.(*plane), &Motion{Parts: 24}
	for v, vehicle := range p.Vehicles {
		time := straight{site, site.places[vehicle.Place]}.Time(l[v])
		motion.Driving, motion.Breaks = motion.Driving+time, append(motion.Breaks, vehicle.Delay, vehicle.Delay+time)
	}
	motion.Costs = func(t float64) ([]float64, error) {
		least := slices.Repeat([]float64{math.Inf(1)}, len(site.targets))
		for v, vehicle := range p.Vehicles {
			at := straight{site, site.places[vehicle.Place]}.At(l[v], t-vehicle.Delay)
			(&state{at, row{costs: site.rows[at.Place]}}).lower(least, least)
		}
		return least, nil
	}
	f, err := Price(&p.Terms, motion)
	if err != nil {
		t.Fatal(err)
	}
	return f.Value
}

// eachLineup visits every lineup within some capacities.
func eachLineup(vehicles int, room []int, l Lineup, visit func(Lineup)) {
	if len(l) == vehicles {
		visit(l)
		return
	}
	for spot := range room {
		if room[spot]--; room[spot] >= 0 {
			eachLineup(vehicles, room, append(l, spot), visit)
		}
		room[spot]++
	}
}

func TestSolveMatchesBruteForce(t *testing.T) {
	for seed := range 20 {
		p, best := randomProblem(t, seed, 3, 5, 7), math.Inf(1)
		eachLineup(3, slices.Clone(p.Capacity), nil, func(l Lineup) { best = min(best, valueOf(t, p, l)) })
		// The second effort is too little to try every lineup.
		for _, effort := range []Effort{FullEffort, {Search: 1e5, Bound: 1e6}} {
			s, err := effort.Solve(t.Context(), p, nil)
			if err != nil {
				t.Fatal(err)
			}
			found := math.Inf(1)
			for _, l := range s.Lineups {
				found = min(found, valueOf(t, p, l))
			}
			if found > best*1.005 || effort == FullEffort && found > best*(1+1e-9) || s.LowerBound > best*(1+1e-9) {
				t.Errorf("seed %d, %v: found %v with the bound %v, and the best is %v", seed, effort, found, s.LowerBound, best)
			}
		}
	}
}

func TestLargeFleetIsNearItsBound(t *testing.T) {
	for _, seed := range []int{0, 10, 15} { // the mean, under each kind of staged reveal
		p := randomProblem(t, seed, 20, 60, 80)
		s, err := Solve(t.Context(), p, nil)
		if err != nil {
			t.Fatal(err)
		}
		if value := valueOf(t, p, s.Lineups[0]); s.LowerBound > value*(1+1e-9) || value > 1.005*s.LowerBound {
			t.Errorf("seed %d: the value is %v, and the bound %v", seed, value, s.LowerBound)
		}
	}
}

func TestBoundOfATail(t *testing.T) {
	for _, seed := range []int{2, 4, 6, 16} { // fixed times, under CVaR, the robust mean and the worst case
		p := randomProblem(t, seed, 10, 30, 40)
		s, err := Solve(t.Context(), p, nil)
		if err != nil {
			t.Fatal(err)
		}
		if value := valueOf(t, p, s.Lineups[0]); s.LowerBound > value*(1+1e-9) || s.LowerBound < 0.9*value {
			t.Errorf("seed %d: the value is %v, and the bound %v", seed, value, s.LowerBound)
		}
	}
}

func TestAssignMatchesBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 200 {
		capacity, costs := []int{1 + random.IntN(2), 1, 1 + random.IntN(3)}, make([]float64, 4*3)
		for k := range costs {
			if costs[k] = random.NormFloat64(); random.IntN(4) == 0 {
				costs[k] = math.Inf(1)
			}
		}
		total := func(l Lineup) (sum float64) {
			for v, spot := range l {
				sum += costs[3*v+spot]
			}
			return sum
		}
		best := math.Inf(1)
		eachLineup(4, slices.Clone(capacity), nil, func(l Lineup) { best = min(best, total(l)) })
		l, err := assign(costs, capacity)
		if _, full := errors.AsType[*NoRoomError](err); full != math.IsInf(best, 1) || !full && total(l) > best+1e-12 {
			t.Fatalf("%v in %v: got %v, %v, and the best costs %v", costs, capacity, l, err, best)
		}
	}
}

func TestParkedFleetStandsStill(t *testing.T) {
	// Two vehicles that crossed over would pass the likeliest target on the way.
	site := &plane{spots: []complex128{0, 10}, targets: []complex128{5}, numbers: map[complex128]int{}}
	p := &Problem{Site: site, Capacity: []int{1, 1}, Vehicles: []Vehicle{{Place: site.place(0)}, {Place: site.place(10)}}}
	p.Terms = park.Terms{Schedule: reveal.Once(5, reveal.Odds{Outcomes: []int{0}, P: []float64{1}}), Objective: risk.Expected{}}
	s, err := Solve(t.Context(), p, nil)
	quick, failure := new(Solver).Improve(t.Context(), p, Lineup{1, 0})
	if err != nil || failure != nil || fmt.Sprint(s.Lineups, quick) != "[[0 1]] [0 1]" {
		t.Errorf("got %v, %v, and quickly %v, %v", s, err, quick, failure)
	}
}

func TestMomentsKeepTheMeanTime(t *testing.T) {
	schedule := randomProblem(t, 1, 1, 1, 1).Schedule
	for _, horizon := range []float64{0, 3, 1e4} {
		chance, mean := 0.0, 0.0
		for _, m := range Moments(schedule, horizon, 5, 1, 2) {
			chance, mean = chance+m.Chance, mean+m.Chance*m.Time
		}
		if math.Abs(chance-1) > 1e-12 || math.Abs(mean-10) > 1e-9 {
			t.Errorf("up to %v, the chances sum to %v and the mean is %v", horizon, chance, mean)
		}
	}
}
