package main

import (
	"context"
	"math"

	"github.com/hedgeway/hedgeway/bench/terrain"
	"github.com/hedgeway/hedgeway/internal/solver"
)

// paperTargets are the outcomes of the paper's example. limit is the travel
// time from its start, extrapolated to a cell size of zero.
var paperTargets = []struct{ x, y, probability, limit float64 }{
	{0.5, 0.95, 0.2, 0.51596}, {0.9, 0.5, 0.3, 0.65440}, {0.5, 0.05, 0.2, 0.221357}, {0.1, 0.5, 0.3, 0.243633},
}

func targetNodes(w terrain.Terrain) []solver.Node {
	var nodes []solver.Node
	for _, t := range paperTargets {
		nodes = append(nodes, solver.Node{I: int(math.Round(t.x / w.Spacing())), J: int(math.Round(t.y / w.Spacing()))})
	}
	return nodes
}

// paperExample returns the travel time from the paper's start, as a problem, and the mean time to its targets.
func paperExample(ctx context.Context, b *bench) (fromStart solver.Eikonal, q *solver.Field, err error) {
	w := terrain.Paper(side, side)
	fromStart = problemOf(w)
	q = solver.NewField(fromStart.Cost.Grid, 0)
	for i, n := range targetNodes(w) {
		u, err := b.kernel.Solve(ctx, solver.Eikonal{Cost: fromStart.Cost, Seeds: []solver.Seed{{Node: n}}})
		if err != nil {
			return fromStart, nil, err
		}
		b.kernel.AddScaled(q.Values, float32(paperTargets[i].probability), u.Values)
	}
	for at, v := range q.Values {
		if v > solver.Far/2 {
			q.Values[at] = solver.Far
		}
	}
	return fromStart, q, nil
}

// againstReference races the chosen kernel and the reference on the paper's
// example, checks that they agree at its start, and prints the row.
func againstReference(ctx context.Context, b *bench, work, reference string, rounds int, atLeast float64, solve exampleSolver) error {
	fromStart, q, err := paperExample(ctx, b)
	if err != nil {
		return err
	}
	with := func(k solver.Kernel) *entrant {
		return &entrant{solve: func() (*solver.Field, error) { return solve(ctx, k, fromStart, q) }}
	}
	ours, theirs := with(b.kernel), with(solver.Heap)
	times, err := race(rounds, ours.run, theirs.run)
	if err != nil {
		return err
	}
	b.print(speedUp(work, times[0], reference, times[1], atLeast))
	start := fromStart.Seeds[0].Node
	return checkSame(work, float64(ours.last.At(start)), float64(theirs.last.At(start)), 1e-5)
}

type exampleSolver func(ctx context.Context, k solver.Kernel, fromStart solver.Eikonal, q *solver.Field) (*solver.Field, error)

func exponential(ctx context.Context, b *bench) error {
	return againstReference(ctx, b, "Exponential model, λ = 2.5", "our heap", b.rounds, 8,
		func(ctx context.Context, k solver.Kernel, fromStart solver.Eikonal, q *solver.Field) (*solver.Field, error) {
			return k.SolveDiscounted(ctx, solver.Discounted{Time: fromStart.Cost, Terminal: q, Rate: 2.5})
		})
}

func twoStages(ctx context.Context, b *bench) error {
	rounds := (b.rounds + 1) / 2 // The scalar loop takes seconds.
	return againstReference(ctx, b, "Time-dependent HJB, two stages", "a scalar loop", rounds, 25, solveTwoStages)
}

// solveTwoStages solves the paper's example of a reveal at 0.08 or 0.4. The time
// of the tiled kernels includes finding what the start can reach.
func solveTwoStages(ctx context.Context, k solver.Kernel, fromStart solver.Eikonal, q *solver.Field) (v *solver.Field, err error) {
	const early, late, chanceOfEarly = 0.08, 0.4, 0.55
	var reach *solver.Field
	if k != solver.Heap {
		if reach, err = k.Solve(ctx, fromStart); err != nil {
			return nil, err
		}
		defer reach.Release()
	}
	stage := func(from, to float64, terminal *solver.Field) (*solver.Field, error) {
		steps := math.Ceil((to - from) / solver.StableStep(fromStart.Cost))
		return k.Evolve(ctx, solver.Evolution{Time: fromStart.Cost, Terminal: terminal, Dt: (to - from) / steps, Steps: int(steps), Reach: reach, Start: from})
	}
	if v, err = stage(early, late, q); err != nil {
		return nil, err
	}
	defer v.Release()
	for at, later := range v.Values {
		if later < solver.Far {
			v.Values[at] = (1-chanceOfEarly)*later + chanceOfEarly*q.Values[at]
		}
	}
	return stage(0, early, v)
}
