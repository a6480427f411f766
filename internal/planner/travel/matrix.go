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

// EstimateMatrix is the work and the memory of the searches for a matrix whose smaller side has n points.
func EstimateMatrix(v *world.Variant, n int, highAccuracy bool) (work float64, bytes int64) {
	varies := v.Variation()
	work, _ = EstimateFields(v.Frame, n, highAccuracy)
	_, bytes = EstimateFields(v.Frame, n, highAccuracy || !varies.Even()) // Those may be refined unasked.
	return work, bytes + int64(min(n, runtime.GOMAXPROCS(0)))*v.FieldBytes()
}

func exactCosts(ctx context.Context, g *Ground, few, many []world.Vec, cost func(one, other int) *float64) error {
	ways := make([]exactWays, len(few))
	err := g.Runner.Each(ctx, len(few), func(k int) error {
		w, err := g.loadWays(ctx, few[k])
		ways[k], _ = w.(exactWays)
		return err
	})
	if err != nil {
		return err
	}
	return g.Runner.Each(ctx, len(many), func(i int) error {
		view := g.graph.View(many[i])
		for k, w := range ways {
			*cost(k, i) = w.rate * w.tree.WayFrom(view).Length
		}
		progress.Advance(ctx, 1/float64(len(many)))
		return ctx.Err()
	})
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
