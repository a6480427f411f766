package solver

import (
	"context"
	"fmt"
)

// SolveDiscounted returns the first-order upwind solution of p. It equals
// Terminal exactly at motionless nodes, and is Far where Time is Blocked or
// Terminal is Far. The reference is the modified Fast Marching method of
// Andrews and Vladimirsky, "Deterministic control of randomly-terminated processes".
func (k Kernel) SolveDiscounted(ctx context.Context, p Discounted) (*Field, error) {
	if !(p.Rate > 0) {
		return nil, fmt.Errorf("solver: the rate %g is not positive", p.Rate)
	}
	if err := checkGrids(p.Time.Grid, p.Terminal); err != nil {
		return nil, err
	}
	chance, terminal, u := newDirtyField(p.Time.Grid), newDirtyField(p.Time.Grid), newDirtyField(p.Time.Grid)
	defer chance.Release()
	defer terminal.Release()
	eq := equation{weight: chance.Values, terminal: terminal.Values}
	base := p.lowestTerminal()
	p.prepare(eq, u.Values, base)

	var err error
	if k == Heap {
		err = march(ctx, u, eq, localMinima(u), finish{})
	} else {
		// Staying put is a solution to improve on, so every tile is a seed.
		s := k.newTiled(u, eq)
		for t, lowest := range k.TileMinima(u) {
			s.wake(t*TileNodes, lowest)
		}
		err = s.run(ctx, finish{})
	}
	if err != nil {
		u.Release()
		return nil, err
	}
	p.restore(eq, u.Values, base)
	return u, nil
}

func (p Discounted) lowestTerminal() float32 {
	lowest := Far
	for i, q := range p.Terminal.Values {
		if q < lowest && p.Time.Values[i] < Far {
			lowest = q
		}
	}
	return lowest
}

// prepare fills in eq, and starts u at the value of staying put. Values are
// measured from base, or a large offset would swallow each step's small gain.
func (p Discounted) prepare(eq equation, u []float32, base float32) {
	// Beyond these odds the chance is 0 or 1 to float32, and its square underflows or it overflows.
	const minOdds, maxOdds = 1e-15, 1e15
	for i, q := range p.Terminal.Values {
		time := p.Time.Values[i]
		if q >= Far || time >= Far {
			eq.weight[i], eq.terminal[i], u[i] = 1, Blocked, Far
			continue
		}
		odds := min(p.Rate*float64(time)+minOdds, maxOdds)
		eq.weight[i], eq.terminal[i], u[i] = float32(odds/(1+odds)), q-base, q-base
	}
}

// restore measures u from zero again.
func (p Discounted) restore(eq equation, u []float32, base float32) {
	for i, q := range p.Terminal.Values {
		switch {
		case eq.terminal[i] >= Far:
		case u[i] < eq.terminal[i]:
			u[i] = min(u[i]+base, q)
		default:
			u[i] = q
		}
	}
}

// localMinima queues the open nodes that have no lower neighbour. Only they can be motionless.
func localMinima(u *Field) queue {
	var front queue
	values, up := u.Values, u.up()
	for at, v := range values {
		if v >= Far {
			continue
		}
		if w, e, s, n := neighbours(at, up); v <= min(values[w], values[e], values[s], values[n]) {
			front.push(v, at)
		}
	}
	return front
}
