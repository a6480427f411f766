package planner

import (
	"context"
	"math"

	"github.com/hedgeway/hedgeway/internal/solver"
)

// terms are what a search on the grid minimises, and within which bounds.
type terms struct {
	objective Objective
	// ceiling bounds the worst remaining cost wherever the reveal can come; +Inf for none.
	ceiling float64
	// allowance raises the ceiling on the grid by what the grid overstates.
	allowance float64
	// prices charge for risk, and so stand in for the chance constraints.
	prices []price
}

// price is charged for each unit of probability that the remaining cost exceeds limit.
type price struct{ limit, charge float64 }

func unbounded(o Objective) terms { return terms{objective: o, ceiling: math.Inf(1)} }

func (t terms) bounded() bool { return !math.IsInf(t.ceiling, 1) }

// constrained reports whether the best waypoint may lie on the edge of a constraint.
func (t terms) constrained() bool { return t.bounded() || len(t.prices) > 0 }

// risk is the probability that the remaining cost exceeds limit.
func risk(p, remaining []float64, limit float64) (sum float64) {
	for i, u := range remaining {
		if u > limit {
			sum += p[i]
		}
	}
	return sum
}

// A landscape is a function of the nodes that is read a tile at a time.
// It is Far where the vehicle must not be.
type landscape interface {
	// tile returns the values of tile t. They are valid until the next call.
	tile(t int) *tile
	// floor is at most the least value of tile t.
	floor(t int) float32
}

func (f *field) tile(t int) *tile    { return f.Tile(t) }
func (f *field) floor(t int) float32 { return f.minima[t] }

// overshootCharge is paid for each unit by which a softened terminal exceeds its
// ceiling. It is steep enough to keep optima inside, and gentle enough that
// time stepping does not smear it far.
const overshootCharge = 5

// terminal is ρ with the terms' charges: the landscape that a reveal pays.
// It folds tiles on demand, so that a search can skip most. It serves one goroutine.
type terminal struct {
	terms
	kernel solver.Kernel
	charts []*chart
	p      []float64
	// soft charges for exceeding the ceiling, rather than forbidding it.
	soft bool

	measure    func([]float64) float64
	costs      []float64
	tiles      []*tile
	out, worst tile
}

func (s *survey) terminal(o odds, t terms) *terminal {
	o = s.live(o)
	rho := &terminal{
		terms: t, kernel: s.Kernel, p: o.p, measure: t.objective.measure(o.p),
		costs: make([]float64, len(o.p)), tiles: make([]*tile, len(o.p)),
	}
	for _, i := range o.members {
		rho.charts = append(rho.charts, s.goals[i].chart)
	}
	return rho
}

func (r *terminal) floor(t int) float32 {
	for i, c := range r.charts {
		r.costs[i] = float64(c.minima[t])
	}
	if worst := largest(r.costs); worst >= float64(solver.Far) || worst > r.ceiling && !r.soft {
		return solver.Far
	}
	floor := r.measure(r.costs)
	for _, price := range r.prices {
		floor += price.charge * risk(r.p, r.costs, price.limit)
	}
	return float32(floor)
}

func (r *terminal) tile(t int) *tile {
	for i, c := range r.charts {
		r.tiles[i] = c.Tile(t)
	}
	WorstCase{}.fold(r.kernel, &r.worst, nil, r.tiles)
	r.fold()
	for _, price := range r.prices {
		for i, u := range r.tiles {
			limit, charge := float32(price.limit), float32(price.charge*r.p[i])
			for n, v := range u {
				if v > limit {
					r.out[n] += charge
				}
			}
		}
	}
	ceiling := float32(min(r.ceiling, float64(solver.Far/2)))
	for n, worst := range &r.worst {
		switch {
		case worst <= ceiling:
		case r.soft && worst < solver.Far:
			r.out[n] += overshootCharge * (worst - ceiling)
		default:
			r.out[n] = solver.Far
		}
	}
	return &r.out
}

func (r *terminal) fold() {
	if folder, ok := r.objective.(tileFolder); ok {
		folder.fold(r.kernel, &r.out, r.p, r.tiles)
		return
	}
	for n := range r.out {
		if r.worst[n] < solver.Far {
			r.out[n] = float32(r.measure(r.column(n)))
		}
	}
}

// column returns the remaining costs at node n of the tile last read.
func (r *terminal) column(n int) []float64 {
	for i, u := range r.tiles {
		r.costs[i] = float64(u[n])
	}
	return r.costs
}

// spread returns a terminal as a whole field, which the caller may release.
func (s *survey) spread(ctx context.Context, o odds, t terms, soft bool) (*solver.Field, error) {
	const batch = 256 // tiles
	f := solver.NewField(s.frame.Grid, solver.Far)
	return f, s.Runner.Each(ctx, (f.Tiles()+batch-1)/batch, func(k int) error {
		rho := s.terminal(o, t)
		rho.soft = soft
		for at := k * batch; at < min((k+1)*batch, f.Tiles()); at++ {
			if s.Kernel.Least(s.ground.Time.Tile(at)[:]) < solver.Blocked && rho.floor(at) < solver.Far {
				*f.Tile(at) = *rho.tile(at)
			}
		}
		return ctx.Err()
	})
}

// mix sets f to share·f + weight·other. A node that is Far in either stays Far.
func mix(f *solver.Field, share float64, other *solver.Field, weight float64) {
	a, b := float32(share), float32(weight)
	for at, v := range other.Values {
		if own := f.Values[at]; v < solver.Far && own < solver.Far {
			f.Values[at] = a*own + b*v
		} else {
			f.Values[at] = solver.Far
		}
	}
}

// gated returns a copy of f that is Far wherever gate is.
func gated(f, gate *solver.Field) *solver.Field {
	f = f.Clone()
	mix(f, 1, gate, 0)
	return f
}

func release(fields ...*solver.Field) {
	for _, f := range fields {
		f.Release()
	}
}
