// Package trial drives what a policy says, by Monte Carlo simulation. It takes
// paths and a reveal's schedule, and returns samples of the cost.
//
// It reads no cost off a grid and trusts no figure of the planner: each sample
// stops the vehicle where the reveal finds it, and prices a path from there.
package trial

import (
	"context"
	"math/rand/v2"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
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

// Policy is paths to follow until the reveal, and the probability of taking each.
type Policy struct {
	Paths  []route.Path
	Shares []float64
}

// Destination is an outcome's target, and the way there.
type Destination struct {
	At     world.Vec
	Router travel.Router
}

// Trial is futures to try policies against.
type Trial struct {
	Futures []Future
	// Site is the world before the reveal.
	Site *world.Site
	// Destinations has an entry for each outcome.
	Destinations []Destination
	Runner       travel.Runner
}

// Run returns the total and the remaining cost of a policy in each future.
func (t *Trial) Run(ctx context.Context, policy Policy) (totals, remaining Sample, err error) {
	// Many futures find the vehicle at the same waypoint.
	type question struct {
		from    world.Vec
		outcome int
	}
	var questions []question
	asked, index := map[question]int{}, make([]int, len(t.Futures))
	totals, remaining = make(Sample, len(t.Futures)), make(Sample, len(t.Futures))
	for k, f := range t.Futures {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		found := policy.Paths[reveal.Pick(policy.Shares, f.Draw)].At(t.Site, f.Time)
		q := question{found.Vec, f.Outcome}
		if _, ok := asked[q]; !ok {
			asked[q], questions = len(questions), append(questions, q)
		}
		totals[k], index[k] = found.Cost, asked[q]
	}
	costs := make([]float64, len(questions))
	err = t.Runner.Each(ctx, len(questions), func(n int) error {
		to := t.Destinations[questions[n].outcome]
		path, err := to.Router.Path(ctx, questions[n].from, to.At)
		if err == nil {
			costs[n] = path.End().Cost
		}
		return err
	})
	for k, n := range index {
		totals[k], remaining[k] = totals[k]+costs[n], costs[n]
	}
	return totals, remaining, err
}
