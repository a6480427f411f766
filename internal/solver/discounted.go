package solver

import (
	"context"
	"fmt"
	"math"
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
	// Values are measured from base, or a large offset would swallow each step's small gain.
	base, rate := k.Least(p.Terminal.Values), float32(min(p.Rate, math.MaxFloat32))
	k.routines().stayPut(&eq, u.Values, p.Time.Values, p.Terminal.Values, rate, base)

	var err error
	if k == Heap {
		err = march(ctx, u, eq, localMinima(u), nil, stopRule{})
	} else {
		// Staying put is a solution to improve on, so every tile is a seed.
		s := newTiled(k, u, eq)
		for t, lowest := range k.TileMinima(u) {
			s.activate(t*TileNodes, lowest)
		}
		err = s.run(ctx, stopRule{})
	}
	if err != nil {
		u.Release()
		return nil, err
	}
	k.routines().restoreBase(u.Values, p.Terminal.Values, base)
	return u, nil
}

// The odds that the clock stops during a step are kept within these bounds.
// Beyond them the chance is as good as 0 or 1, and its square would underflow.
const minOdds, maxOdds = 1e-15, 1e15

// stayPut fills in eq, and starts u at the value of staying put, less base.
func stayPut(eq *equation, u, time, terminal []float32, rate, base float32) {
	for i, q := range terminal[:len(u)] {
		odds := min(rate*time[i]+minOdds, maxOdds)
		eq.weight[i], eq.terminal[i], u[i] = odds/(1+odds), q-base, q-base
		if q >= Far || time[i] >= Far {
			eq.weight[i], eq.terminal[i], u[i] = 1, Blocked, Far
		}
	}
}

// restoreBase adds base to u again, and gives motionless nodes exactly their terminal value.
func restoreBase(u, terminal []float32, base float32) {
	for i, q := range terminal[:len(u)] {
		switch {
		case u[i] >= Far:
		case u[i] < q-base:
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
