package main

import (
	"context"
	"math"

	"github.com/hedgeway/hedgeway/bench/terrain"
	"github.com/hedgeway/hedgeway/internal/solver"
)

// The methods whose errors are compared.
const (
	oursStandard = iota
	oursHigh
	peerFirstOrder
	peerSecondOrder
	methods
)

// A trial is a method's time on the paper's world, and its largest relative error at the four targets.
type trial struct {
	took  timing
	error float64
}

// runTrials runs each method on a grid of n×n nodes.
func runTrials(ctx context.Context, b *bench, n int) (results [methods]trial, err error) {
	w := terrain.Paper(n, n)
	p, probes := problemOf(w), targetNodes(w)
	p.Seeds = straightSeeds(w)
	ours := []*entrant{solving(ctx, b.kernel, p), {solve: func() (*solver.Field, error) {
		first, err := b.kernel.Solve(ctx, p)
		if err != nil {
			return nil, err
		}
		defer first.Release()
		return b.kernel.Refine(ctx, p.Cost, first, p.Seeds, float64(w.SourceI), float64(w.SourceJ))
	}}}
	var theirs [2]*peerField
	for i := range theirs {
		if theirs[i], err = b.peerField(ctx, w, i+1, probes...); err != nil {
			return results, err
		}
	}
	times, err := race(b.rounds, ours[0].run, ours[1].run, theirs[0].solve, theirs[1].solve)
	if err != nil {
		return results, err
	}
	for i, probe := range probes {
		for m, value := range [methods]float64{float64(ours[0].last.At(probe)), float64(ours[1].last.At(probe)), theirs[0].values[i], theirs[1].values[i]} {
			results[m] = trial{times[m], max(results[m].error, math.Abs(value/paperTargets[i].limit-1))}
		}
	}
	return results, nil
}

// straightSeeds returns the nodes within four cells of the source, with the times of straight lines by Simpson's rule.
func straightSeeds(w terrain.Terrain) []solver.Seed {
	const radius = 4
	h := w.Spacing()
	var seeds []solver.Seed
	for dj := -radius; dj <= radius; dj++ {
		for di := -radius; di <= radius; di++ {
			pace := func(part float64) float64 {
				return h / terrain.PaperSpeed(h*(float64(w.SourceI)+part*float64(di)), h*(float64(w.SourceJ)+part*float64(dj)))
			}
			if length := math.Hypot(float64(di), float64(dj)); length <= radius {
				n := solver.Node{I: w.SourceI + di, J: w.SourceJ + dj}
				seeds = append(seeds, solver.Seed{Node: n, Value: float32(length * (pace(0) + 4*pace(0.5) + pace(1)) / 6)})
			}
		}
	}
	return seeds
}

func highAccuracy(ctx context.Context, b *bench) error {
	results, err := runTrials(ctx, b, 401)
	if err != nil {
		return err
	}
	ours, theirs := results[oursHigh], results[peerSecondOrder]
	b.print(speedUp("`accuracy: high`, 401²", ours.took, "scikit-fmm's second order", theirs.took, 3))
	b.print(row{"Its largest error at the four targets", "", "scikit-fmm's, " + threeDigits(100*theirs.error) + "%", 100 * ours.error, "%", target{atMost: 0.05}})
	return nil
}
