package planner

import (
	"context"

	"github.com/hedgeway/hedgeway/internal/solver"
)

// truncation bounds the value that a course may lose because the times before
// the onset and after the horizon were not stepped through.
//
// Whatever the law after the horizon, no drive can then cost less than the
// least ρ plus the least running cost. So the loss is at most the chance of
// getting that far, times how far the tail's values and the course's own
// remaining cost stand above that floor.
func (m *continuous) truncation(ctx context.Context, s *survey, c *course, t terms) (float64, error) {
	b, err := m.backward(ctx, s, t)
	if err != nil {
		return 0, err
	}
	defer b.release()
	mix(b.payoff, 1, s.reach.Field, 0)
	mix(b.tail, 1, s.reach.Field, 0)
	wait, floor := m.wait(b.horizon), float64(s.Kernel.Least(b.payoff.Values))
	if floor >= float64(solver.Far) {
		return 0, nil
	}
	spread := float64(highest(b.payoff)) - floor
	own := 0.0
	if c.drive.End().Time > b.horizon {
		own = spread
	}
	if b.running != nil {
		cheapest := float64(s.Kernel.Least(gated(b.running, s.reach.Field).Values))
		floor += wait * cheapest
		if own > 0 {
			own += wait * (float64(highest(b.running)) - cheapest)
		}
	}
	early := 0.0
	if b.onset > m.earliest {
		early = lull * spread
	}
	return early + m.survival(b.horizon)*(max(float64(highest(b.tail))-floor, 0)+own), nil
}
