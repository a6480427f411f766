package hjb

import (
	"context"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
)

// TruncationError bounds the value that a path may lose because the times before
// the onset and after the horizon were not stepped through.
//
// Whatever the law after the horizon, no path can then cost less than the
// least ρ plus the least running cost. So the loss is at most the chance of
// getting that far, times how far the tail's values and the path's own
// remaining cost stand above that floor.
func (m *Continuous) TruncationError(ctx context.Context, path route.Path, t Terms) (float64, error) {
	b, err := m.backward(ctx, t)
	if err != nil {
		return 0, err
	}
	defer b.release()
	combine(b.payoff, 1, m.Reach.Field, 0)
	combine(b.tail, 1, m.Reach.Field, 0)
	wait, floor := m.MeanResidual(b.horizon), float64(m.Ground.Kernel.Least(b.payoff.Values))
	if floor >= float64(solver.Far) {
		return 0, nil
	}
	spread := float64(highest(b.payoff)) - floor
	own := 0.0
	if path.End().Time > b.horizon {
		own = spread
	}
	if b.running != nil {
		cheapest := float64(m.Ground.Kernel.Least(restricted(b.running, m.Reach.Field).Values))
		floor += wait * cheapest
		if own > 0 {
			own += wait * (float64(highest(b.running)) - cheapest)
		}
	}
	early := 0.0
	if b.onset > m.Earliest {
		early = earlyChance * spread
	}
	return early + m.Survival(b.horizon)*(max(float64(highest(b.tail))-floor, 0)+own), nil
}
