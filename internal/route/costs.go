package route

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
)

// Costs returns the cost from each entry to the field's end, +Inf where there is no path.
// It traces at most the given number of paths, and reads the other costs off the field, which
// should then be of second order. doubt is the largest relative error in a sample of such readings.
func (c *CostField) Costs(ctx context.Context, entries []Entry, traces int) (costs []float64, doubt float64, err error) {
	// A reading errs by a fraction of a cell at each end, corner and jump, so the shortest paths gain most from tracing.
	costs, cells := make([]float64, len(entries)), make([]float64, len(entries))
	order, atEnd := make([]int, 0, len(entries)), c.Metric.of(c.Site.Rate(c.End))
	for i, e := range entries {
		if costs[i] = c.Value(e); e.Vec != c.End && !math.IsInf(costs[i], 1) {
			cells[i], order = costs[i]/max(atEnd, c.Metric.of(c.Site.Rate(e.Vec))), append(order, i)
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
		path, err := c.Trace(ctx, entries[i])
		traced := math.Inf(1)
		if err == nil {
			traced = c.Metric.of(path.End().TimeCost)
		} else if !errors.Is(err, ErrNoWay) {
			return nil, 0, err
		}
		if k >= shortest {
			doubt = max(doubt, math.Abs(costs[i]/traced-1))
		}
		costs[i] = traced
	}
	return costs, doubt, nil
}
