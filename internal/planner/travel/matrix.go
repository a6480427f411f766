package travel

import (
	"context"
	"math"
	"runtime"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/progress"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/visibility"
	"github.com/hedgeway/hedgeway/internal/world"
)

// destinationsAtOnce bounds the memory of an exact matrix.
const destinationsAtOnce = 4096

// EstimateExactMatrix is the work and the memory of the searches for a matrix on exact ground.
func EstimateExactMatrix(v *world.Variant, few, many int) (work float64, bytes int64) {
	atOnce := min(many, destinationsAtOnce)
	work, bytes = EstimateDestinations(atOnce)
	return (work + float64(few)*RowWork(v, atOnce)) * float64(many) / float64(atOnce), bytes
}

// EstimateMatrix is the same on any other ground, where the smaller side has n points.
func EstimateMatrix(v *world.Variant, n int, highAccuracy bool) (work float64, bytes int64) {
	work, _ = EstimateFields(v.Frame, n, highAccuracy)
	_, bytes = EstimateFields(v.Frame, n, true) // They may be refined unasked.
	_, _, treeBytes := EstimateGround(v)
	return work, bytes + int64(n)*treeBytes + int64(min(n, runtime.GOMAXPROCS(0)))*v.FieldBytes()
}

func exactCosts(ctx context.Context, g *Ground, few, many []world.Vec, cost func(one, other int) *float64) error {
	for first := 0; first < len(many) && len(few) > 0; first += destinationsAtOnce {
		to, err := g.Destinations(ctx, many[first:min(first+destinationsAtOnce, len(many))])
		if err != nil {
			return err
		}
		err = g.Runner.Each(ctx, len(few), func(k int) error {
			for i, c := range to.Costs(few[k]) {
				*cost(k, first+i) = c
			}
			progress.Advance(ctx, float64(len(to.Points))/float64(len(few)*len(many)))
			return ctx.Err()
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// tracedCosts traces every entry of a small matrix. It reads most of a large one off the weighted graph and, unless that is complete,
// off fields, of second order if those are affordable. doubt is the largest share by which a sample of those differs from their paths.
func tracedCosts(ctx context.Context, g *Ground, few, many []world.Vec, cost func(one, other int) *float64) (doubt float64, _ error) {
	// Each is about a second of one core. A path over a raster takes ten times as long as another.
	const tracesOverRaster, tracesElsewhere, leastTraces, mostRefining = 400, 4000, 8, 1e9
	traces := tracesElsewhere
	if g.ImplicitJumps {
		traces = tracesOverRaster
	}
	traces = max(traces/max(len(few), 1), leastTraces)
	graph := g.weighted[route.Cheapest]
	complete, useGraph := graph.Complete(), graph != nil && !g.ImplicitJumps
	secondOrder := g.HighAccuracy || !complete && traces < len(many) && refiningWork*float64(len(few))*float64(g.Nodes()) <= mostRefining
	if useGraph {
		if err := graphCosts(ctx, g, few, many, cost); err != nil {
			return 0, err
		}
	}
	entries := make([]route.Entry, len(many))
	for i, p := range many {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		entries[i] = route.Enter(g.Site, p)
	}
	doubts := make([]float64, len(few))
	err := g.Runner.Each(ctx, len(few), func(k int) error {
		f, err := g.fieldTo(ctx, few[k], secondOrder)
		if err != nil {
			return err
		}
		costs := make([]float64, len(many))
		for i, e := range entries {
			if costs[i] = math.Inf(1); useGraph {
				costs[i] = *cost(k, i)
			}
			if !complete || math.IsInf(costs[i], 1) {
				costs[i] = min(costs[i], f.Value(e))
			}
		}
		doubts[k], err = f.Correct(ctx, many, costs, traces)
		for i, c := range costs {
			*cost(k, i) = c
		}
		progress.Advance(ctx, 1/float64(len(few)))
		return err
	})
	return slices.Max(append(doubts, 0)), err
}

// graphCosts sets the costs of the weighted graph's own paths.
func graphCosts(ctx context.Context, g *Ground, few, many []world.Vec, cost func(one, other int) *float64) error {
	graph, trees := g.weighted[route.Cheapest], make([]*visibility.Tree, len(few))
	err := g.Runner.Each(ctx, len(few), func(k int) (err error) {
		trees[k], err = graph.Tree(ctx, few[k])
		return err
	})
	if err != nil {
		return err
	}
	return g.Runner.Each(ctx, len(many), func(i int) error {
		for k, c := range graph.Costs(many[i], trees) {
			*cost(k, i) = c
		}
		return ctx.Err()
	})
}
