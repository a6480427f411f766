package demand

import (
	"context"
	"math"

	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// leastCosts is what the cache keeps of LeastCosts, by cell.
type leastCosts struct {
	costs    []float64
	straight []bool
}

// Bytes implements travel.Sized.
func (l *leastCosts) Bytes() int { return 9 * len(l.costs) }

// LeastCosts returns, for each cell, a cost that none of its points has less than from a free point.
// Where that cost is the straight line's on exact ground, away is the line's direction from the cell. Otherwise it is zero.
// The costs are cached, since plans from different starts ask about the same points.
func (t *Targets) LeastCosts(ctx context.Context, p world.Vec) (costs []float64, away []world.Vec, _ error) {
	l, _, err := travel.Cached(ctx, t.Ground, new(world.Digest).Text("least costs").Include(t.key).Numbers(p.X, p.Y), func(ctx context.Context) (*leastCosts, error) {
		return t.findLeastCosts(ctx, p)
	})
	if err != nil {
		return nil, nil, err
	}
	away = make([]world.Vec, len(t.cells))
	for i, straight := range l.straight {
		if straight {
			away[i] = p.Sub(t.cells[i].Vec).Unit()
		}
	}
	return append(costs, l.costs...), away, nil
}

func (t *Targets) findLeastCosts(ctx context.Context, p world.Vec) (*leastCosts, error) {
	costs, err := t.centroids.read(ctx, p)
	if err != nil {
		return nil, err
	}
	l, perCell := &leastCosts{costs, make([]bool, len(t.cells))}, t.Ground.Rate(p).Cost
	for i, cost := range costs {
		c := &t.cells[i]
		if t.Ground.Exact() {
			l.straight[i] = cost <= perCell*p.Dist(c.Vec) && cost > c.radius
		} else if !math.IsInf(cost, 1) {
			cost -= travel.FieldError(cost, perCell)
		}
		l.costs[i] = max(cost-c.radius, 0)
	}
	return l, nil
}

// SearchWork is the work of LeastCosts.
func (t *Targets) SearchWork() float64 {
	if t.Ground.Exact() {
		return treeWork + priceWork*float64(len(t.cells))
	}
	return float64(t.Ground.Nodes() + 10*len(t.cells))
}
