package coverage

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hedgeway/hedgeway/internal/planner/park/fleet"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
)

// line is a fleet.Site whose places are the whole numbers. Vehicles drive at speed 1, and never pass a wall leftwards.
type line struct {
	spots, targets []int
	from, wall     int
}

func (l line) Ways(_ context.Context, from int) (fleet.Ways, error) {
	l.from = from
	return l, nil
}

func (l line) Costs(_ context.Context, places []int) (rows [][]float64, _ error) {
	for _, x := range places {
		var row []float64
		for _, target := range l.targets {
			row = append(row, math.Abs(float64(target-x)))
		}
		rows = append(rows, row)
	}
	return rows, nil
}

func (l line) Time(spot int) float64 {
	if l.spots[spot] < l.wall && l.wall <= l.from {
		return math.Inf(1)
	}
	return math.Abs(float64(l.spots[spot] - l.from))
}

func (l line) At(spot int, t float64) fleet.Position {
	driven := min(math.Ceil(max(t, 0)), l.Time(spot))
	return fleet.Position{Place: l.from + cmp.Compare(l.spots[spot], l.from)*int(driven), Delay: max(driven-t, 0)}
}

func (l line) Least(int, float64, float64) fleet.Position { panic("no bound is asked for") }

const busyTime = 25

func onALine(l line, p []float64, gap float64, starts ...int) *fleet.Problem {
	problem := &fleet.Problem{Site: l, Capacity: slices.Repeat([]int{1}, len(l.spots))}
	problem.Schedule, problem.MoveCost = reveal.Once(gap, reveal.Odds{P: p}), 0.05
	for _, start := range starts {
		problem.Vehicles = append(problem.Vehicles, fleet.Vehicle{Place: start})
	}
	return problem
}

// plainValue is the model as the package describes it, for three vehicles or more.
func plainValue(p *fleet.Problem, lineup []int) (value float64) {
	m, l := model{len(lineup), p.Schedule.MeanTime(), busyTime, p.MoveCost}, p.Site.(line)
	for v, spot := range lineup {
		l.from = p.Vehicles[v].Place
		value += m.price(l.Time(spot))
	}
	for step := range steps {
		q := m.taken(m.time(step))
		for i, chance := range p.Schedule.Odds().P {
			var costs []float64
			for v, spot := range lineup {
				l.from = p.Vehicles[v].Place
				at := l.At(spot, m.time(step)-p.Vehicles[v].Delay)
				costs = append(costs, at.Delay+math.Abs(float64(l.targets[i]-at.Place)))
			}
			slices.Sort(costs)
			value += chance * ((1-q)*costs[0] + q*(1-q)*costs[1] + q*q*costs[2]) / steps
		}
	}
	return value
}

func solve(t *testing.T, s *Solver, p *fleet.Problem) []int {
	t.Helper()
	lineup, err := s.Solve(t.Context(), p, busyTime)
	if err != nil {
		t.Fatal(err)
	}
	return lineup
}

func TestSolveIsCloseToBruteForce(t *testing.T) {
	const trials, spots = 100, 7
	random, solver, excess := rand.New(rand.NewPCG(1, 1)), new(Solver), 0.0
	for range trials {
		p := onALine(line{spots: random.Perm(40)[:spots], targets: random.Perm(40)[:4]}, []float64{0.4, 0.3, 0.2, 0.1}, 20, random.Perm(40)[:3]...)
		p.Vehicles[0].Delay = 30 * random.Float64()
		best := math.Inf(1)
		for k := range spots * spots * spots {
			if a, b, c := k%spots, k/spots%spots, k/spots/spots; a != b && b != c && a != c {
				best = min(best, plainValue(p, []int{a, b, c}))
			}
		}
		lineup := solve(t, solver, p)
		value := plainValue(p, lineup)
		if len(slices.Compact(slices.Sorted(slices.Values(lineup)))) != 3 || math.Abs(solver.value()-value) > 1e-5 || !slices.Equal(lineup, solve(t, new(Solver), p)) {
			t.Fatalf("the lineup %v has the value %v, and the solver gives it %v", lineup, value, solver.value())
		}
		excess += (value/best - 1) / trials
	}
	if excess > 0.002 {
		t.Errorf("lineups are %.2f%% above the best on average", 100*excess)
	}
}

func TestABusyFleetBacksUpItsBusiestTarget(t *testing.T) {
	for gap, want := range map[float64][]int{20: {0, 1}, 2000: {0, 2}} {
		p := onALine(line{spots: []int{0, 1, 20}, targets: []int{0, 20}}, []float64{0.9, 0.1}, gap, 0, 10)
		if lineup := solve(t, new(Solver), p); !slices.Equal(lineup, want) {
			t.Errorf("with an order every %v s the lineup is %v, want %v", gap, lineup, want)
		}
	}
}

func TestTheOnlySpotInAVehiclesReachIsLeftToIt(t *testing.T) {
	p := onALine(line{spots: []int{0, 30}, targets: []int{30}, wall: 8}, []float64{1}, 20, 5, 6, 8)
	p.Capacity = []int{2, 1}
	if lineup := solve(t, new(Solver), p); !slices.Equal(lineup, []int{0, 0, 1}) {
		t.Errorf("the lineup is %v", lineup)
	}
}

func TestManySpotsAndTargetsAreThinnedAtLittleLoss(t *testing.T) {
	const n = 900
	all := make([]int, n)
	for k := range all {
		all[k] = k
	}
	p := onALine(line{spots: all, targets: all}, slices.Repeat([]float64{1.0 / n}, n), 1e5, 0, 1, 2)
	if got, best := plainValue(p, solve(t, new(Solver), p)), plainValue(p, []int{150, 450, 750}); got > 1.03*best {
		t.Errorf("the value is %v, where %v can be had", got, best)
	}
}

func TestGroupFindsClustersAndTheirMiddles(t *testing.T) {
	profiles := []Profile{{0}, {1}, {2}, {50}, {51}, {52}, {math.Inf(1)}}
	medoids, groups := Group(slices.Repeat([]float64{1}, 7), profiles, 3)
	for i, want := range []int{1, 1, 1, 4, 4, 4, 6} {
		if got := medoids[groups[i]]; got != want {
			t.Errorf("target %d is stood for by %d, want %d", i, got, want)
		}
	}
}
