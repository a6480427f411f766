package route

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/world"
)

// Correct replaces at most so many estimates of the costs from some points to the field's end by the costs of their paths.
// An estimate is +Inf where there is no path. doubt is the largest relative error in a sample of the others.
func (c *CostField) Correct(ctx context.Context, points []world.Vec, costs []float64, traces int) (doubt float64, _ error) {
	// An estimate errs by a fraction of a cell at each end, corner and jump, so the shortest paths gain most from tracing.
	cells, order, atEnd := make([]float64, len(points)), make([]int, 0, len(points)), c.Metric.Of(c.Site.Rate(c.End))
	for i, p := range points {
		if p != c.End && !math.IsInf(costs[i], 1) {
			cells[i], order = costs[i]/max(atEnd, c.Metric.Of(c.Site.Rate(p))), append(order, i)
		}
	}
	shortest, sampled := len(order), 0
	if traces < len(order) {
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(cells[a], cells[b]) })
		shortest, sampled = traces/2, traces-traces/2
	}
	for k := range shortest + sampled {
		i := order[k]
		if k >= shortest { // The sample is densest among the shortest of the rest.
			share := float64(k-shortest) / float64(sampled)
			i = order[k+int(share*share*float64(len(order)-traces))]
		}
		path, err := c.Trace(ctx, points[i])
		traced := math.Inf(1)
		if err == nil {
			traced = c.Metric.Of(path.End().TimeCost)
		} else if !errors.Is(err, ErrNoWay) {
			return 0, err
		}
		if k >= shortest {
			doubt = max(doubt, math.Abs(costs[i]/traced-1))
		}
		costs[i] = traced
	}
	return doubt, nil
}
