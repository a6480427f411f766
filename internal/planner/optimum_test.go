package planner

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/world"
)

// descend lowers f by ever smaller random steps, each of which moves a run of the points alike.
func descend(random *rand.Rand, points []world.Point, shrink float64, f func([]world.Point) float64) float64 {
	best := f(points)
	for step := .5; step > 1e-4; step *= shrink {
		moved, dx, dy, first := slices.Clone(points), step*random.NormFloat64(), step*random.NormFloat64(), random.IntN(len(points))
		for k := range 1 + random.IntN(len(points)-first) {
			p := &moved[first+k]
			*p = at(min(max(p.X+dx, 0), 10), min(max(p.Y+dy, 0), 10))
		}
		if value := f(moved); value < best {
			points, best = moved, value
		}
	}
	return best
}

func TestStagesAreOptimalOffTheGrid(t *testing.T) {
	for trial := range *trials / 2 {
		random := seeded(uint64(trial))
		s, f := shelves(random)
		first, gap, early := 1+4*random.Float64(), 1+4*random.Float64(), .1+.8*random.Float64()
		s.Reveal = reveal.Discrete{Stages: []reveal.DiscreteStage{{Time: first, Probability: early}, {Time: first + gap, Probability: 1 - early}}}
		s.Objective = everyObjective[trial%len(everyObjective)]
		p, costs := f.remaining(s)
		fromStart, rho := f.to(s.Start), s.Objective.Measure(p)
		value := func(x []world.Point) float64 {
			if fromStart(x[0]) > first+1e-6 || f.to(x[0])(x[1]) > gap+1e-6 {
				return math.Inf(1)
			}
			return early*rho(costs(x[0])) + (1-early)*rho(costs(x[1]))
		}

		// The best pair of a lattice, by dynamic programming.
		lattice := append(slices.Clone(f.corners), s.Start)
		for k := range 20 * 20 {
			lattice = append(lattice, at((float64(k%20)+.5)/2, (float64(k/20)+.5)/2))
		}
		rhos := make([]float64, len(lattice))
		for k, x := range lattice {
			rhos[k] = rho(costs(x))
		}
		pair, least := []world.Point{s.Start, s.Start}, math.Inf(1)
		for i, x := range lattice {
			if fromStart(x) > first {
				continue
			}
			from := f.to(x)
			for k, y := range lattice {
				if v := early*rhos[i] + (1-early)*rhos[k]; v < least && distance(x, y) <= gap && from(y) <= gap {
					pair, least = []world.Point{x, y}, v
				}
			}
		}

		got := plan(t, s)
		legs := got.Strategies[0].Legs
		own, response := []world.Point{legs[0].Waypoint, legs[1].Waypoint}, got.Value-first-(1-early)*gap
		near(t, "the value, against its own waypoints,", response, value(own), 1e-6)
		if want := min(descend(random, pair, .99, value), descend(random, own, .98, value)); response > want*(1+5e-4) {
			t.Errorf("trial %d: the response is %v, where %v can be had", trial, response, want)
		}
	}
}

func TestCurvedPathsAreOptimalOffTheGrid(t *testing.T) {
	for trial := range *trials / 4 {
		random := seeded(uint64(trial))
		s, _ := shelves(random)
		s.World.Obstacles, s.Objective = nil, everyObjective[trial%len(everyObjective)]
		rate := .1 + .5*random.Float64()
		s.Reveal = reveal.Exponential{Rate: rate}
		p, _ := new(floor).remaining(s)
		rho, costs := s.Objective.Measure(p), make([]float64, len(p))
		rhoAt := func(x world.Point) float64 {
			for i, o := range s.Outcomes {
				costs[i] = distance(x, o.Target)
			}
			return rho(costs)
		}
		// Simpson's rule, along a polyline that is driven at full speed.
		value := func(corners []world.Point) (sum float64) {
			weights := []float64{1, 4, 2, 4, 2, 4, 2, 4, 1}
			floats.Scale(1/floats.Sum(weights), weights)
			from, time := s.Start, 0.0
			for _, to := range corners {
				length := distance(from, to)
				for k, weight := range weights {
					share := float64(k) / float64(len(weights)-1)
					sum += weight * length * rate * math.Exp(-rate*(time+share*length)) * rhoAt(between(from, to, share))
				}
				from, time = to, time+length
			}
			return sum + math.Exp(-rate*time)*rhoAt(from)
		}
		got := plan(t, s)
		straight := make([]world.Point, 8)
		for k := range straight {
			straight[k] = between(s.Start, got.Waypoint, float64(k+1)/float64(len(straight)))
		}
		if response, want := got.Value-1/rate, descend(random, straight, .999, value); response > want*(1+5e-4) || response < want*(1-2e-3) {
			t.Errorf("trial %d: the response is %v, and that of the best polyline %v", trial, response, want)
		}
	}
}

func between(a, b world.Point, share float64) world.Point {
	return at(a.X+(b.X-a.X)*share, a.Y+(b.Y-a.Y)*share)
}
