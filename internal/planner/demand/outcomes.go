package demand

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Representation lets some of many targets stand for all on the grid.
type Representation struct {
	// Of holds the index of each target's representative, and Radius is the largest cost between the two.
	Of     []int
	Radius float64
}

// Bytes implements travel.Sized.
func (r *Representation) Bytes() int { return 8 * len(r.Of) }

// Represent chooses at most travel.ManyTargets of some free points of exact ground, which ways must join. p holds their probabilities.
func Represent(ctx context.Context, g *travel.Ground, points []world.Vec, p []float64) (*Representation, error) {
	key := new(world.Digest).Text("representation").Numbers(p...)
	for _, at := range points {
		key.Numbers(at.X, at.Y)
	}
	r, _, err := travel.Cached(ctx, g, key, func(ctx context.Context) (*Representation, error) {
		d, err := g.Destinations(ctx, points)
		if err != nil {
			return nil, err
		}
		return represent(ctx, d, p)
	})
	return r, err
}

func represent(ctx context.Context, d *travel.Destinations, p []float64) (*Representation, error) {
	const leastWeight, mostDearest = 1e-12, travel.ManyTargets / 4 // A box of impossible outcomes needs a centroid too.
	order := count(len(p))
	boxes := newSplitter(order, func(i *int) (world.Vec, float64) { return d.Points[*i], max(p[*i], leastWeight) })
	var chosen []int
	for _, r := range boxes.split([]span{boxes.span(0, len(order))}, travel.ManyTargets-mostDearest) {
		chosen = append(chosen, order[boxes.middle(r)])
	}
	dearest, err := mostOftenDearest(ctx, d, chosen)
	chosen = slices.Compact(slices.Sorted(slices.Values(append(chosen, dearest[:min(len(dearest), mostDearest)]...))))
	from := make([]world.Vec, len(chosen))
	for k, i := range chosen {
		from[k] = d.Points[i]
	}
	costs, nearest := d.Nearest(from, make([]float64, len(from)))
	for i, k := range nearest {
		nearest[i] = chosen[k]
	}
	return &Representation{nearest, floats.Max(costs)}, err
}

// mostOftenDearest returns the destinations that decide the worst case at some of the others, by how often they do.
func mostOftenDearest(ctx context.Context, d *travel.Destinations, from []int) ([]int, error) {
	dearest, votes := make([]int, len(from)), map[int]int{}
	err := d.Ground.Runner.Each(ctx, len(from), func(k int) error {
		dearest[k] = floats.MaxIdx(d.Costs(d.Points[from[k]]))
		return nil
	})
	for _, i := range dearest {
		votes[i]++
	}
	return slices.SortedFunc(maps.Keys(votes), func(a, b int) int { return cmp.Or(votes[b]-votes[a], a-b) }), err
}
