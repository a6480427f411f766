package planner

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/world"
)

// floor is an even world of boxes, with shortest paths by a plain visibility graph that shares nothing with the product.
type floor struct {
	boxes   []*world.Rect
	corners []world.Point
	between [][]float64
}

func (f *floor) sees(a, b world.Point) bool {
	return !slices.ContainsFunc(f.boxes, func(r *world.Rect) bool {
		const touch = 1e-7
		lo, hi := 0.0, 1.0
		for _, axis := range [][4]float64{{a.X, b.X, r.Min.X + touch, r.Max.X - touch}, {a.Y, b.Y, r.Min.Y + touch, r.Max.Y - touch}} {
			enter, leave := (axis[2]-axis[0])/(axis[1]-axis[0]), (axis[3]-axis[0])/(axis[1]-axis[0])
			lo, hi = max(lo, min(enter, leave)), min(hi, max(enter, leave))
		}
		return lo < hi
	})
}

func (f *floor) straight(a, b world.Point) float64 {
	if f.sees(a, b) {
		return distance(a, b)
	}
	return math.Inf(1)
}

// to returns the length of the shortest path from anywhere to a point.
func (f *floor) to(target world.Point) func(world.Point) float64 {
	onward := slices.Repeat([]float64{math.Inf(1)}, len(f.corners))
	for k, last := range f.corners {
		for i, length := range f.between[k] {
			onward[i] = min(onward[i], length+f.straight(last, target))
		}
	}
	return func(p world.Point) float64 {
		length := f.straight(p, target)
		for k, c := range f.corners {
			if distance(p, c)+onward[k] < length {
				length = min(length, f.straight(p, c)+onward[k])
			}
		}
		return length
	}
}

// shelves returns a scenario on a grid so coarse that it closes some of the aisles, and its floor.
func shelves(random *rand.Rand) (*Scenario, *floor) {
	s, f := &Scenario{World: field10()}, new(floor)
	s.World.Resolution = .25
	for y := 1 + random.Float64(); y < 7.5; y += 1.3 + random.Float64() {
		r := rect(1+3*random.Float64(), y, 6+3*random.Float64(), y+1)
		s.World.Obstacles, f.boxes = append(s.World.Obstacles, world.Shape{Rect: r}), append(f.boxes, r)
		f.corners = append(f.corners, r.Min, r.Max, at(r.Min.X, r.Max.Y), at(r.Max.X, r.Min.Y))
	}
	for _, a := range f.corners {
		var row []float64
		for _, b := range f.corners {
			row = append(row, f.straight(a, b))
		}
		f.between = append(f.between, row)
	}
	for via := range f.between {
		for _, row := range f.between {
			for k := range row {
				row[k] = min(row[k], row[via]+f.between[via][k])
			}
		}
	}
	free := func() world.Point {
		for {
			if p := at(10*random.Float64(), 10*random.Float64()); f.sees(p, p) {
				return p
			}
		}
	}
	s.Start = free()
	for range 3 + random.IntN(3) {
		s.Outcomes = append(s.Outcomes, Outcome{Target: free(), Probability: new(1.0 + float64(random.IntN(5)))})
	}
	return s, f
}

// remaining returns the outcomes' probabilities, and their costs from a point.
func (f *floor) remaining(s *Scenario) (p []float64, costs func(world.Point) []float64) {
	var lengths []func(world.Point) float64
	for _, o := range s.Outcomes {
		p, lengths = append(p, *o.Probability), append(lengths, f.to(o.Target))
	}
	floats.Scale(1/floats.Sum(p), p)
	return p, func(from world.Point) (costs []float64) {
		for _, length := range lengths {
			costs = append(costs, length(from))
		}
		return costs
	}
}

// least minimises over the world, by a scan and then ever smaller random steps from the best few points.
func least(random *rand.Rand, extra []world.Point, f func(world.Point) float64) float64 {
	type trial struct {
		world.Point
		value float64
	}
	var trials []trial
	for k := range 40 * 40 {
		extra = append(extra, at((float64(k%40)+.5)/4, (float64(k/40)+.5)/4))
	}
	for _, p := range extra {
		trials = append(trials, trial{p, f(p)})
	}
	slices.SortFunc(trials, func(a, b trial) int { return cmp.Compare(a.value, b.value) })
	best := math.Inf(1)
	for _, t := range trials[:6] {
		for step := .3; step > 1e-5; step *= .98 {
			p := at(min(max(t.X+step*random.NormFloat64(), 0), 10), min(max(t.Y+step*random.NormFloat64(), 0), 10))
			if value := f(p); value < t.value {
				t = trial{p, value}
			}
		}
		best = min(best, t.value)
	}
	return best
}

func TestWaypointsAreOptimalOffTheGrid(t *testing.T) {
	for trial := range *trials {
		random := seeded(uint64(trial))
		s, f := shelves(random)
		time := 1 + 9*random.Float64()
		s.Reveal, s.Objective = reveal.Fixed{Time: time}, everyObjective[trial%len(everyObjective)]
		p, costs := f.remaining(s)
		fromStart, rho := f.to(s.Start), s.Objective.Measure(p)
		optimum := func(measure func([]float64) float64, bound float64) float64 {
			return least(random, append(slices.Clone(f.corners), s.Start), func(x world.Point) float64 {
				if u := costs(x); fromStart(x) <= time && risk.Largest(u) <= bound {
					return measure(u)
				}
				return math.Inf(1)
			})
		}
		check := func(what string, bound float64) *Plan {
			got := plan(t, s)
			near(t, what+", against its own waypoint,", got.Value-time, rho(costs(got.Waypoint)), 1e-6)
			if want := optimum(rho, bound); got.Value-time > want*(1+5e-4) {
				t.Errorf("trial %d: %s is %v, where %v can be had", trial, what, got.Value-time, want)
			}
			return got
		}
		free := check("the value", math.Inf(1))

		s.Constraints.MaxRemaining = new(0.0)
		_, err := shared.Plan(t.Context(), s)
		edge := *refused(t, err, fault.Infeasible, "/constraints/max_remaining", "nearest")
		if want := optimum(risk.Largest, math.Inf(1)); edge > want*(1+2e-4) {
			t.Errorf("trial %d: the nearest feasible bound is %v, where %v can be kept", trial, edge, want)
		}
		for _, bound := range []float64{edge, max(edge, (edge+free.WorstRemaining)/2)} {
			s.Constraints.MaxRemaining = &bound
			check("the value under a bound", bound)
		}
	}
}

// Remaining costs peak where two ways round a shelf tie, which is between any points that a grid would look at.
func TestPromisesHoldAllAlongThePath(t *testing.T) {
	binds := 0
	for trial := range *trials / 2 {
		s, f := shelves(seeded(uint64(trial)))
		const rate = .1
		s.Reveal = reveal.Exponential{Rate: rate}
		p, costs := f.remaining(s)
		limit := risk.Mean(p, costs(s.Start))
		check := func() *Plan {
			got, worst, mean, over := binding(t, s, .02), 0.0, 0.0, 0.0
			for _, strategy := range got.Strategies {
				path := strategy.Legs[0].Path
				count := func(x world.Point, from, to float64) {
					u, chance := costs(x), strategy.Probability*(math.Exp(-rate*from)-math.Exp(-rate*to))
					worst, mean, over = max(worst, risk.Largest(u)), mean+chance*risk.Mean(p, u), over+chance*risk.Exceedance(p, u, limit+1e-6)
				}
				for k := 1; k < len(path); k++ {
					a, b := path[k-1], path[k]
					n := math.Ceil(distance(a.Point, b.Point)/.01) + 1
					for i := 0.0; i < n; i++ {
						count(at(a.X+(b.X-a.X)*(i+.5)/n, a.Y+(b.Y-a.Y)*(i+.5)/n), a.Time+(b.Time-a.Time)*i/n, a.Time+(b.Time-a.Time)*(i+1)/n)
					}
				}
				count(path[len(path)-1].Point, path[len(path)-1].Time, math.Inf(1))
			}
			near(t, fmt.Sprint("the worst remaining cost of trial ", trial), got.WorstRemaining-worst, .005, .005+1e-6)
			near(t, fmt.Sprint("the mean remaining cost of trial ", trial), got.ExpectedRemaining, mean, 1e-4*mean)
			for _, chance := range got.Risks {
				near(t, fmt.Sprint("the risk of trial ", trial), chance, over, 1e-3)
			}
			return got
		}
		free, atStart := check(), risk.Largest(costs(s.Start))
		if free.WorstRemaining > atStart+.01 {
			binds++
			s.Constraints.MaxRemaining = new((free.WorstRemaining + atStart) / 2)
		} else if trial%4 == 0 {
			s.Constraints.Chance = []risk.Chance{{Limit: limit}}
		}
		check()
	}
	if binds < *trials/16 {
		t.Errorf("max_remaining binds in only %d trials", binds)
	}
}

func TestTheTightestBoundAcrossStages(t *testing.T) {
	// The vehicle must be near west when that is inspected, and near east 3 later. That leaves it one point at each time.
	s := &Scenario{World: field10(), Start: at(4, 2), Outcomes: targets(at(1.003, 5), at(9, 5)), Constraints: Constraints{MaxRemaining: new(0.0)}}
	s.Reveal = reveal.Inspections{Stages: []reveal.Inspection{{Time: 4, Outcomes: []string{"0"}}, {Time: 7}}}
	p := binding(t, s, 0)
	near(t, "the bound", *s.Constraints.MaxRemaining, (7.997-3)/2, 2e-4)
	near(t, "the mean remaining cost", p.ExpectedRemaining, (7.997-3)/2, 2e-4)
}

func TestGapsThatTheGridCloses(t *testing.T) {
	door := world.Spec{Bounds: rect(0, 0, 5, 5), Resolution: .05, Clearance: .35, Obstacles: []world.Shape{box(0, 2, 2.155, 2.3), box(2.895, 2, 5, 2.3)}}
	zoned := door
	zoned.Zones = []world.Zone{{Shape: box(0, 0, .5, .5), Speed: number(.5)}}
	for _, w := range []world.Spec{door, zoned} {
		for _, when := range []reveal.Reveal{
			reveal.Fixed{Time: 9}, reveal.Exponential{Rate: 1e-4}, reveal.Distribution{Law: reveal.Gamma{Shape: 9, Rate: .1}},
			reveal.Discrete{Stages: []reveal.DiscreteStage{{Time: .5, Probability: 1e-6}, {Time: 9, Probability: 1 - 1e-6}}},
		} {
			s := &Scenario{World: w, Start: at(2.2, 1.2), Outcomes: weighted(targets(at(1, 4), at(4, 4), at(3, 3)), .55, .4, .05), Reveal: when}
			near(t, fmt.Sprintf("the response under %#v", when), plan(t, s).ExpectedRemaining, .4*3+.05*math.Sqrt(5), 1e-3)
		}
	}
}

func TestAPathHasNoWigglesThatBuyNothing(t *testing.T) {
	s := &Scenario{World: field10(box(4, 3, 6, 7)), Start: at(1.03, 4.5), Outcomes: weighted(targets(at(9, 4), at(9.5, 4.1)), .7, .3)}
	for _, s.Reveal = range []reveal.Reveal{reveal.Exponential{Rate: 1e-3}, reveal.Distribution{Law: reveal.Gamma{Shape: 3, Rate: .01}}} {
		if path := plan(t, s).Strategies[0].Legs[0].Path; len(path) != 4 || path[1].Point != at(4, 3) || path[2].Point != at(6, 3) || path[3].Point != at(9, 4) {
			t.Errorf("under %#v the path is %v", s.Reveal, path)
		}
	}
}

func TestAFrontEndsAtThePlan(t *testing.T) {
	for trial := range 5 {
		s, f := shelves(seeded(uint64(trial)))
		s.Reveal = reveal.Fixed{Time: 6}
		p, costs := f.remaining(s)
		points := must(shared.Front(t.Context(), &FrontQuery{Scenario: *s, MaxPoints: 12}))(t).Points
		for _, point := range points {
			near(t, "a worst case", point.Criterion, risk.Largest(costs(point.Waypoint)), 1e-6)
			near(t, "a mean", point.ExpectedRemaining, risk.Mean(p, costs(point.Waypoint)), 1e-6)
		}
		near(t, "the least mean", points[len(points)-1].ExpectedRemaining, plan(t, s).ExpectedRemaining, 1e-4)
	}
}

func TestTruncationErrorIsSmallBesideTheResponse(t *testing.T) {
	s := &Scenario{World: field10(box(4, 2, 5, 8)), Start: at(1, 1), Outcomes: weighted(targets(at(9, 9), at(8, 1), at(2, 7)), .4, .35, .25)}
	for _, mean := range []float64{.1, 3, 30, 14400} {
		for _, law := range []reveal.Law{reveal.Gamma{Shape: 3, Rate: 3 / mean}, reveal.LogNormal{Mu: math.Log(mean), Sigma: 1.5}} {
			s.Reveal = reveal.Distribution{Law: law}
			if p := plan(t, s); !(*p.TruncationError >= 0 && *p.TruncationError < .02*p.ExpectedRemaining) {
				t.Errorf("%#v: the truncation error is %v, for a response of %v", law, *p.TruncationError, p.ExpectedRemaining)
			}
		}
	}
}
