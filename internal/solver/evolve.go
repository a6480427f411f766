package solver

import (
	"context"
	"fmt"
)

// maxCourant is just under 1/√2, so that rounding cannot take a node below its neighbours.
const maxCourant = 0.7071

// StableStep returns the longest Dt with which an Evolution on time is monotone (the CFL step).
func StableStep(time *Field) float64 { return maxCourant * float64(Fastest().Least(time.Values)) }

// Evolve returns v at t = 0, in O(nodes·Steps). It is Far at nodes that are kept
// off: where Time is Blocked, Terminal is Far or, with Stop, Payoff is Far.
// It may also be Far beyond Reach.
func (k Kernel) Evolve(ctx context.Context, p Evolution) (*Field, error) {
	e, err := newEvolver(k, p)
	if err != nil {
		return nil, err
	}
	return e.finish(ctx)
}

// Record solves p like Evolve, and keeps what Trace needs. That includes
// p.Time and p.Stop, which must not be changed or released while it is in use.
func (k Kernel) Record(ctx context.Context, p Evolution) (*History, error) {
	e, err := newEvolver(k, p)
	if err != nil {
		return nil, err
	}
	return e.record(ctx, p)
}

// An evolver is an Evolution being solved.
type evolver struct {
	*stepper
	grid Grid
	cone *cone
	// offset is what slice 0 lacks of v. Whatever all nodes have in common is
	// summed here, where thousands of small steps do not drift.
	offset float64
}

// newEvolver returns an evolver at the last slice.
func newEvolver(k Kernel, p Evolution) (*evolver, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	g, c := p.Time.Grid, newCone(k, p)
	w := c.window(g, p.Steps)
	s := &stencil{courant: p.courant(w), stride: w.stride(), window: w, stop: p.Stop, kernel: k}

	last, terminalBase := s.load(p.Terminal, 1, floor, Far)
	var runningBase, payoffBase float64
	if p.Running != nil {
		var running slab
		if running, runningBase = s.load(p.Running, p.Dt, 0, 0); varies(running) {
			s.running = running.values
		}
	}
	if p.Stop != nil {
		var payoff slab
		payoff, payoffBase = s.load(p.Payoff, 1, floor, Far)
		s.payoff = payoff.values
		mix(last.values, s.payoff, s.stopBefore(p.Steps))
	}
	offset := terminalBase
	for n := p.Steps; n > 0; n-- {
		offset += float64(s.stopBefore(n))*(payoffBase-offset) + runningBase
	}
	return &evolver{stepper: s.stepperFrom(last, p.Steps), grid: g, cone: c, offset: offset}, nil
}

// finish steps back to t = 0 and returns v.
func (e *evolver) finish(ctx context.Context) (*Field, error) {
	if err := e.backTo(ctx, 0, e.cone); err != nil {
		return nil, err
	}
	v := NewField(e.grid, Far)
	e.window.eachRun(e.grid, func(inWindow, inField int) {
		for i, value := range e.now.values[inWindow : inWindow+TileSide] {
			if value < Far/2 {
				v.Values[inField+i] = float32(float64(value) + e.offset)
			}
		}
	})
	return v, nil
}

func (p Evolution) check() error {
	const slack = 1 + 1e-6 // For a Dt that was rounded.
	switch {
	case p.Steps < 0 || p.Steps > 0 && !(p.Dt > 0):
		return fmt.Errorf("solver: cannot take %d steps of %g", p.Steps, p.Dt)
	case p.Steps > 0 && p.Dt > slack*StableStep(p.Time):
		return fmt.Errorf("solver: the step %g exceeds the stable step %g", p.Dt, StableStep(p.Time))
	case p.Stop != nil && (len(p.Stop) < p.Steps || p.Payoff == nil):
		return fmt.Errorf("solver: stopping needs a payoff, and a chance for each of %d steps", p.Steps)
	}
	return checkGrids(p.Time.Grid, p.Terminal, p.Running, p.Payoff, p.Reach)
}

// courant returns Dt/Time at the open nodes of w, and 0 elsewhere.
func (p Evolution) courant(w window) []float32 {
	courant, dt, payoff := allocate(w.size()), float32(p.Dt), p.Terminal
	if p.Stop != nil {
		payoff = p.Payoff
	}
	w.eachRun(p.Time.Grid, func(inWindow, inField int) {
		for i, time := range p.Time.Values[inField : inField+TileSide] {
			if time < Far && p.Terminal.Values[inField+i] < Far && payoff.Values[inField+i] < Far {
				courant[inWindow+i] = dt/time + tiny // Never 0, which marks the others.
			}
		}
	})
	return courant
}

// floor is the lowest value of a slice. Were it 0, values would decay towards it
// until the squares of their differences were denormal, which is slow.
const floor = 0x1p-30

// load returns scale·f less a base that leaves bottom as its lowest value. Nodes that are kept off get closed.
func (s *stencil) load(f *Field, scale float64, bottom, closed float32) (loaded slab, base float64) {
	lowest := Far
	s.window.eachRun(f.Grid, func(inWindow, inField int) {
		for i, v := range f.Values[inField : inField+TileSide] {
			if v < lowest && s.courant[inWindow+i] > 0 {
				lowest = v
			}
		}
	})
	loaded = newSlab(s.window, 0)
	s.window.eachRun(f.Grid, func(inWindow, inField int) {
		out, courant := loaded.values[inWindow:][:TileSide], s.courant[inWindow:][:TileSide]
		for i, v := range f.Values[inField:][:TileSide] {
			out[i] = closed
			if courant[i] > 0 {
				out[i] = float32(scale)*(v-lowest) + bottom
			}
		}
	})
	return loaded, scale*float64(lowest) - float64(bottom)
}

// varies reports whether a loaded slab differs from its lowest value anywhere.
func varies(s slab) bool {
	for _, v := range s.values {
		if v > 0 && v < Far {
			return true
		}
	}
	return false
}
