// Package trial drives what a policy says, by Monte Carlo simulation. It takes
// paths and a reveal's schedule, and returns samples of the cost. P is where a
// vehicle can be: a point of open ground, or a position on lanes.
//
// It reads no cost off a grid and trusts no figure of the planner: each sample
// stops the vehicle where the reveal finds it, and prices a path from there.
package trial

import (
	"context"
	"math/rand/v2"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
)

// Future is one sampled reveal.
type Future struct {
	Time    float64
	Outcome int
	// Draw, in [0, 1), chooses among a policy's paths.
	Draw float64
}

// Futures samples n reveals.
func Futures(schedule reveal.Schedule, n int, random *rand.Rand) []Future {
	futures := make([]Future, n)
	for k := range futures {
		futures[k].Time, futures[k].Outcome = schedule.Draw(random)
		futures[k].Draw = random.Float64()
	}
	return futures
}

// Path tells where a vehicle is at some time, and what it has spent by then.
type Path[P any] func(t float64) (at P, cost float64)

// Policy is paths to follow until the reveal, and the probability of taking each.
type Policy[P any] struct {
	Paths  []Path[P]
	Shares []float64
	// ExpectedTotal is what the planner foretold.
	ExpectedTotal float64
}

// Reveal is an outcome, and where the vehicle learns of it.
type Reveal[P any] struct {
	At      P
	Outcome int
}

// Responder returns the remaining cost of each of some reveals.
type Responder[P any] func(ctx context.Context, reveals []Reveal[P]) ([]float64, error)

// Run returns the total and the remaining cost of a policy in each future.
func Run[P comparable](ctx context.Context, futures []Future, policy Policy[P], respond Responder[P]) (totals, remaining Sample, err error) {
	var reveals []Reveal[P] // Many futures find the vehicle at the same waypoint.
	asked, index := map[Reveal[P]]int{}, make([]int, len(futures))
	totals, remaining = make(Sample, len(futures)), make(Sample, len(futures))
	for k, f := range futures {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		r := Reveal[P]{Outcome: f.Outcome}
		r.At, totals[k] = policy.Paths[reveal.Pick(policy.Shares, f.Draw)](f.Time)
		if _, ok := asked[r]; !ok {
			asked[r], reveals = len(reveals), append(reveals, r)
		}
		index[k] = asked[r]
	}
	costs, err := respond(ctx, reveals)
	if err != nil {
		return nil, nil, err
	}
	for k, n := range index {
		totals[k], remaining[k] = totals[k]+costs[n], costs[n]
	}
	return totals, remaining, nil
}
