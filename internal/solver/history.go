package solver

import (
	"context"
	"fmt"
	"image"
	"math"
	"math/bits"
)

// checkpoints is the most slices that a History keeps. Tracing steps again whatever the walker could reach
// between two of them, which on a small grid is all of it, so a small grid gets more.
func checkpoints(g Grid) int {
	const fewest, most, budget = 8, 64, 8 << 20 // bytes
	return min(max(budget/(4*g.Tiles()*TileNodes), fewest), most)
}

// History is a solved Evolution through which optimal walks can be traced.
// It keeps a few slices, and recomputes the others near the walker.
// It is safe for concurrent use.
type History struct {
	initial *Field
	time    *Field
	dt      float64
	steps   int
	stencil *stencil
	kept    []checkpoint // In order of time.
}

type checkpoint struct {
	slab
	n int
}

// record steps back to t = 0 like finish, and keeps checkpoints on the way.
func (e *evolver) record(ctx context.Context, p Evolution) (*History, error) {
	kept := make([]checkpoint, min(checkpoints(e.grid), p.Steps))
	for i := len(kept) - 1; i >= 0; i-- {
		n := p.Steps * (i + 1) / len(kept)
		if err := e.backTo(ctx, n, e.cone); err != nil {
			return nil, err
		}
		kept[i] = checkpoint{e.now.crop(e.cone.window(e.grid, n), nil), n}
	}
	initial, err := e.finish(ctx)
	if err != nil {
		return nil, err
	}
	return &History{initial: initial, time: p.Time, dt: p.Dt, steps: p.Steps, stencil: e.stencil, kept: kept}, nil
}

// HistoryBytes bounds the memory that recording and tracing an Evolution hold at any one time.
func HistoryBytes(g Grid, steps int) int64 {
	// Three coefficients, v at t = 0, and two buffers being stepped. A stepper of a part copies the coefficients.
	const working, stepperSlices = 3 + 1 + 2, 3 + 2
	// Tracing holds a stepper for each halving of the time between checkpoints.
	// They are as large as the grid only while the walker could cross it.
	halvings := bits.Len(uint(max(steps, 0)/checkpoints(g)/max(min(g.W, g.H)/2, 1))) + 1
	slices := working + min(checkpoints(g), max(steps, 0)) + stepperSlices*halvings
	return int64(slices) * int64(g.Tiles()) * TileNodes * 4
}

// Initial returns v at t = 0. The caller may change or release it.
func (h *History) Initial() *Field { return h.initial }

// Trace returns the optimal walk that leaves from at t = 0. A wait is two steps
// at one node, and the last step is at t = Steps·Dt.
func (h *History) Trace(ctx context.Context, from Node) ([]Step, error) {
	if w := h.stencil.window; !image.Pt(from.I, from.J).In(w.Rectangle) || h.stencil.courant[w.index(from.I, from.J)] == 0 {
		return nil, fmt.Errorf("solver: cannot trace from %v, which is kept off or out of reach", from)
	}
	t := tracer{History: h, walker: walker{Node: from}}
	t.walk = []Step{{Node: from, X: float64(from.I), Y: float64(from.J)}}
	for _, c := range h.kept {
		if err := t.follow(ctx, c, 0); err != nil {
			return nil, err
		}
	}
	t.waitUntil(float64(h.steps) * h.dt)
	return t.walk, nil
}

// A tracer is a walk through a History.
type tracer struct {
	*History
	walker walker
	walk   []Step
	clock  float64
	n      int // The step that the clock is in.
	moving bool
	// steppers holds one for each depth of halving.
	steppers []*stepper
}

// follow walks on until the time of c. It gets the slices before c by halving,
// so that it holds only a logarithmic number of them.
func (t *tracer) follow(ctx context.Context, c checkpoint, depth int) error {
	if depth == len(t.steppers) {
		t.steppers = append(t.steppers, &stepper{stencil: new(stencil)})
	}
	for t.n < c.n-1 {
		// The walker and the scheme's influence both cross at most a node a step.
		const margin = 3
		at := image.Rect(t.walker.I, t.walker.J, t.walker.I+1, t.walker.J+1)
		if !at.In(c.Rectangle) {
			return fmt.Errorf("solver: the walk is at %v, beyond the reach that was recorded", t.walker.Node)
		}
		s, middle := t.steppers[depth], (t.n+c.n)/2
		s.restart(t.stencil, c, windowOver(at.Inset(t.n-c.n-margin).Intersect(c.Rectangle)))
		if err := s.backTo(ctx, middle, nil); err != nil {
			return err
		}
		if err := t.follow(ctx, checkpoint{s.now, middle}, depth+1); err != nil {
			return err
		}
	}
	for t.n == c.n-1 {
		t.act(c.slab)
	}
	return nil
}

// act moves down the slice that ends the present step, or waits for that end.
func (t *tracer) act(slice slab) {
	if !image.Pt(t.walker.I, t.walker.J).In(slice.Rectangle) || !t.tryMove(slice) {
		t.moving = false
		t.n++
		t.clock = float64(t.n) * t.dt
	}
}

func (t *tracer) tryMove(slice slab) bool {
	a := slice.around(t.walker.Node)
	// Setting off takes a drop beyond rounding, but any drop keeps the walker
	// going. Otherwise it would stop and start where v is nearly level.
	if !a.falls(0) || !t.moving && !a.falls(rounding*a.here) {
		return false
	}
	next := t.walker
	share := float64(next.move(a))
	pace := (float64(t.time.At(t.walker.Node)) + float64(t.time.At(next.Node))) / 2
	arrival := t.clock + math.Hypot(share, 1-share)*pace
	if arrival > float64(t.steps)*t.dt {
		return false
	}
	t.waitUntil(t.clock)
	step := next.step(slice.around(next.Node))
	step.Time = arrival
	t.walk = append(t.walk, step)
	t.walker, t.clock, t.n, t.moving = next, arrival, max(t.n, int(arrival/t.dt)), true
	return true
}

// waitUntil ends the walk so far with a wait, if it ends before time.
func (t *tracer) waitUntil(time float64) {
	if last := t.walk[len(t.walk)-1]; last.Time < time {
		last.Time = time
		t.walk = append(t.walk, last)
	}
}
