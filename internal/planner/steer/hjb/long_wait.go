package hjb

import (
	"context"

	"github.com/hedgeway/hedgeway/internal/solver"
)

// A long span holds a long wait, which is best spent all in one place, the cheapest on the way. So only the
// drives to that place and from it are stepped through, and the time between them is charged in one go.

// division is a span of time as the two drives, and the wait between them.
type division struct{ before, wait, after float64 }

// divide allows the two drives the given times, or the first the whole span if that leaves no wait.
func divide(span, before, after float64) division {
	if span <= before+after {
		return division{before: span}
	}
	return division{before, span - before - after, after}
}

// chargeWait adds to v the cost of waiting for some time at each node, beyond what that costs at the cheapest. It returns that least cost.
func chargeWait(v, running *solver.Field, time float64) float64 {
	least := solver.Far
	for at, k := range running.Values {
		if v.Values[at] < solver.Far && k < least {
			least = k
		}
	}
	for at, k := range running.Values {
		if v.Values[at] < solver.Far {
			v.Values[at] += float32(min(float64(k-least)*time, float64(solver.MaxCost)))
		}
	}
	return float64(least) * time
}

// evolveWaiting is evolve where time costs more in some places than in others.
func (g *Problem) evolveWaiting(ctx context.Context, terminal, running, cone *solver.Field, start, span float64) (*solver.Field, error) {
	anywhere := crossings * g.farthest()
	d := divide(span, anywhere, anywhere)
	if d.wait == 0 {
		return g.step(ctx, terminal, running, cone, start, span)
	}
	leaving, err := g.step(ctx, terminal, running, cone, start+span-d.after, d.after)
	if err != nil {
		return nil, err
	}
	defer leaving.Release()
	least := chargeWait(leaving, running, d.wait)
	v, err := g.step(ctx, leaving, running, cone, start, d.before)
	if err == nil {
		for at, value := range v.Values {
			v.Values[at] = min(value+float32(least), solver.Far)
		}
	}
	return v, err
}
