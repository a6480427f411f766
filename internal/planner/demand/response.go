package demand

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Finest returns the odds of the samples themselves if so many origins can afford them, and otherwise those of the cells.
func (t *Targets) Finest(origins int) reveal.Odds {
	if t.Sampled && len(t.points)*origins <= mostPrices {
		return t.Points()
	}
	return t.Cells()
}

// mostPrices is the most pairs of an origin and a sample that Finest affords.
const mostPrices = 1 << 20

// Nearest returns, for each of some outcomes, the least cost from any of some free points, and the index of that point.
// Each point has a cost of its own added, unless waits is nil.
// An outcome that none of them can reach has the cost +Inf.
func (t *Targets) Nearest(ctx context.Context, outcomes []int, points []world.Vec, waits []float64) (costs []float64, nearest []int, _ error) {
	if waits == nil {
		waits = make([]float64, len(points))
	}
	if t.centroids.exact != nil && slices.Equal(outcomes, count(len(t.cells))) {
		costs, nearest = t.centroids.exact.Nearest(points, waits)
		return costs, nearest, ctx.Err()
	}
	costs, nearest = slices.Repeat([]float64{math.Inf(1)}, len(outcomes)), make([]int, len(outcomes))
	for k, p := range points {
		from, err := t.Ground.From(ctx, p)
		if err != nil {
			return nil, nil, err
		}
		err = t.each(ctx, len(outcomes), func(n int) error {
			if cost := waits[k] + from.Read(t.destination(outcomes[n])); cost < costs[n] {
				costs[n], nearest[n] = cost, k
			}
			return nil
		})
		if from.Release(); err != nil {
			return nil, nil, err
		}
	}
	// Fields have told which point is nearest. Paths correct what it costs.
	for k := 0; k < len(points) && !t.Ground.Exact(); k++ {
		served := slices.DeleteFunc(count(len(outcomes)), func(n int) bool { return nearest[n] != k || math.IsInf(costs[n], 1) })
		own := make([]int, len(served))
		for i, n := range served {
			own[i] = outcomes[n]
		}
		cones, err := t.Many(nil).Cones(ctx, own, points[k])
		if err != nil {
			return nil, nil, err
		}
		for i, n := range served {
			costs[n] = waits[k] + cones[0][i].Cost
		}
	}
	return costs, nearest, nil
}

// sharedOrigins is about how many searches Responses takes for a path across uneven ground.
const sharedOrigins = 128

// Responses returns the cost of a real path from each free point to its outcome.
//
// On uneven ground, points that lie close together share a search. A path then goes by way of the shared
// origin and is pulled tight. Where that detour might have taken it over one of the limits, it gets its own search.
func (t *Targets) Responses(ctx context.Context, points []world.Vec, outcomes []int, limits []float64) ([]float64, error) {
	site, costs := t.Ground.Site, make([]float64, len(points))
	var sharing [][]int
	for n, p := range points {
		k := slices.IndexFunc(sharing, func(near []int) bool {
			q := points[near[0]]
			return p.Dist(q) <= site.Diagonal()/sharedOrigins && site.Clear(p, q) && site.Travel(p, q).Passable()
		})
		if k < 0 {
			k, sharing = len(sharing), append(sharing, nil)
		}
		sharing[k] = append(sharing[k], n)
	}
	return costs, t.Ground.Runner.Each(ctx, len(sharing), func(k int) error {
		from, err := t.Ground.From(ctx, points[sharing[k][0]])
		if err != nil {
			return err
		}
		defer from.Release()
		return t.Ground.Runner.Each(ctx, len(sharing[k]), func(i int) (err error) {
			n := sharing[k][i]
			costs[n], err = t.response(ctx, from, points[n], t.destination(outcomes[n]), limits)
			return err
		})
	})
}

func (t *Targets) response(ctx context.Context, shared *travel.Origin, p, target world.Vec, limits []float64) (float64, error) {
	site := t.Ground.Site
	if p == shared.Vec || !t.Ground.Exact() {
		path, err := shared.Path(ctx, target)
		if err == nil && p != shared.Vec {
			path, err = route.Tighten(ctx, site, route.Cheapest, slices.Concat(route.Stationary(p), path))
		}
		switch {
		case err == nil:
			cost, detour := path.End().Cost, 2*site.Travel(p, shared.Vec).Cost
			if !slices.ContainsFunc(limits, func(limit float64) bool { return cost > limit && cost-detour <= limit }) {
				return cost, nil
			}
		case p == shared.Vec || !errors.Is(err, route.ErrNoWay):
			return 0, err
		}
	}
	own, err := t.Ground.From(ctx, p)
	if err != nil {
		return 0, err
	}
	defer own.Release()
	cone, err := own.Cone(ctx, target)
	return cone.Cost, err
}
