package solver

import (
	"context"
	"slices"
)

// A stencil is the explicit upwind scheme of an Evolution, on a window.
//
// Slice n is v at time n·Dt, already mixed with the payoff of stopping in the
// step before it, less a constant that is carried apart in float64.
type stencil struct {
	// courant is Dt/Time, or 0 at a node that is kept off, which therefore stays Far.
	// running is the cost of a step. It and payoff may be nil.
	courant, running, payoff []float32
	stride                   int

	window window
	stop   []float32
	kernel Kernel
}

// stepRow computes dst[from:to], a part of one row, from the slice after it.
func stepRow(s *stencil, dst, src []float32, from, to int, stop float32) {
	out, courant := dst[from:to], s.courant[from:to]
	here, left, right := src[from:to], src[from-1:to-1], src[from+1:to+1]
	below, above := src[from-s.stride:to-s.stride], src[from+s.stride:to+s.stride]
	for i, v := range here {
		dx, dy := v-min(left[i], right[i], v), v-min(below[i], above[i], v)
		out[i] = v - courant[i]*sqrt(dx*dx+dy*dy)
	}
	if s.running != nil {
		addScaled(out, 1, s.running[from:to])
	}
	if s.payoff != nil {
		mix(out, s.payoff[from:to], stop)
	}
}

// mix sets v to (1−stop)·v + stop·payoff, without rounding 1−stop.
func mix(v, payoff []float32, stop float32) {
	for i, p := range payoff[:len(v)] {
		v[i] = v[i] - stop*v[i] + stop*p
	}
}

// stopBefore is the chance of stopping in the step that ends at slice n.
func (s *stencil) stopBefore(n int) float32 {
	if s.stop == nil || n == 0 {
		return 0
	}
	return s.stop[n-1]
}

// crop sets dst to the scheme on a part of its window, with what memory that has.
func (s *stencil) crop(w window, dst *stencil) {
	part := func(values, room []float32) []float32 { return slab{s.window, values}.crop(w, room).values }
	*dst = stencil{
		courant: part(s.courant, dst.courant), running: part(s.running, dst.running), payoff: part(s.payoff, dst.payoff),
		stride: w.stride(), window: w, stop: s.stop, kernel: s.kernel,
	}
}

// A span is the columns [from, to) of a row.
type span struct{ from, to int }

// A stepper takes a slice backwards in time.
type stepper struct {
	*stencil
	now, spare slab
	n          int    // The number of the slice in now.
	spans      []span // The part of each row that is still solved. The rest is Far.
}

// stepperFrom returns a stepper that starts at slice n, and takes it over.
func (s *stencil) stepperFrom(slice slab, n int) *stepper {
	// A load waits for an earlier store to the same place in another page, so the buffers are staggered.
	const halfPage = 512
	spans := slices.Repeat([]span{{s.window.Min.X, s.window.Max.X}}, s.window.Dy())
	return &stepper{stencil: s, now: slice, spare: newSlab(s.window, halfPage), n: n, spans: spans}
}

// restart makes s a stepper of a part of a scheme, from the slice of a checkpoint, with what memory it has.
func (s *stepper) restart(scheme *stencil, from checkpoint, w window) {
	scheme.crop(w, s.stencil)
	s.now, s.spare, s.n, s.spans = from.crop(w, s.now.values), dirtySlab(w, s.spare.values), from.n, s.spans[:0]
	for range w.Dy() {
		s.spans = append(s.spans, span{w.Min.X, w.Max.X})
	}
}

// backTo steps back to slice n, within the cone if there is one.
func (s *stepper) backTo(ctx context.Context, n int, c *cone) error {
	for s.n > n {
		if err := ctx.Err(); err != nil {
			return err
		}
		if c != nil {
			s.narrow(c)
		}
		s.block(min(s.depth(), s.n-n))
	}
	return nil
}

// depth is how many steps one pass over the rows takes.
func (s *stepper) depth() int {
	if s.kernel == Heap {
		return 1
	}
	// The rows in flight, of up to five arrays, should stay in a core's L2 cache.
	const cachedValues, minDepth, maxDepth = 96 << 10, 4, 16
	return min(max(cachedValues/(5*s.stride), minDepth), maxDepth)
}

// block takes several steps in one pass over the rows. Each step trails the one
// before it by a row, so two buffers suffice and memory is read once.
func (s *stepper) block(steps int) {
	stepRow := s.kernel.routines().stepRow
	buffers := [2][]float32{s.now.values, s.spare.values}
	origin := s.window.index(0, s.window.Min.Y)
	for lead := range len(s.spans) + steps - 1 {
		for k := max(0, lead-len(s.spans)+1); k < min(steps, lead+1); k++ {
			row, columns := origin+(lead-k)*s.stride, s.spans[lead-k]
			if columns.from < columns.to {
				stepRow(s.stencil, buffers[(k+1)&1], buffers[k&1], row+columns.from, row+columns.to, s.stopBefore(s.n-k-1))
			}
		}
	}
	if steps%2 == 1 {
		s.now, s.spare = s.spare, s.now
	}
	s.n -= steps
}

// narrow walls off the ends of each row that have left the cone. A wall can only raise v.
func (s *stepper) narrow(c *cone) {
	horizon := c.horizon(s.n)
	for row, old := range s.spans {
		j := s.window.Min.Y + row
		kept := c.trim(j, old, horizon)
		if kept == old {
			continue
		}
		for _, buffer := range [...]slab{s.now, s.spare} {
			Fill(buffer.row(j, old.from, kept.from), Far)
			Fill(buffer.row(j, kept.to, old.to), Far)
		}
		s.spans[row] = kept
	}
}
