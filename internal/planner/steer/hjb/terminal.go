package hjb

import (
	"context"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/solver"
)

// tiled is a function of the nodes that is read a tile at a time.
// It is Far where the vehicle must not be.
type tiled interface {
	// tile returns the values of tile t. They are valid until the next call.
	tile(t int) *risk.Tile
	// floor is at most the least value of tile t.
	floor(t int) float32
}

// tiledField is a whole field, read as a tiled.
type tiledField struct {
	*solver.Field
	minima []float32
}

func (g *Problem) tiles(f *solver.Field) tiledField {
	return tiledField{f, g.Ground.Kernel.TileMinima(f)}
}

func (f tiledField) tile(t int) *risk.Tile { return f.Tile(t) }
func (f tiledField) floor(t int) float32   { return f.minima[t] }

// overshootCharge is paid for each unit by which a softened terminal exceeds
// max_remaining. It is steep enough to keep optima inside, and gentle enough that
// time stepping does not smear it far.
const overshootCharge = 5

// terminal is ρ with the terms' charges: the terminal cost that a reveal pays.
// It folds tiles on demand, so that a search can skip most. It serves one goroutine.
type terminal struct {
	Terms
	kernel solver.Kernel
	fields []*travel.Field
	p      []float64
	// soft charges for exceeding max_remaining, rather than forbidding it.
	soft bool

	measure    func([]float64) float64
	costs      []float64
	tiles      []*risk.Tile
	out, worst risk.Tile
	// folded is the tile that out holds, or 0, which is padding.
	folded int
}

func (g *Problem) terminal(o reveal.Odds, t Terms) *terminal {
	rho := &terminal{
		Terms: t, kernel: g.Ground.Kernel, p: o.P, measure: t.Objective.Measure(o.P),
		costs: make([]float64, len(o.P)), tiles: make([]*risk.Tile, len(o.P)),
	}
	for _, i := range o.Outcomes {
		rho.fields = append(rho.fields, g.Targets[i].Field)
	}
	return rho
}

func (r *terminal) floor(t int) float32 {
	for i, c := range r.fields {
		r.costs[i] = float64(c.Minima[t])
	}
	if worst := risk.Largest(r.costs); worst >= float64(solver.Far) || worst > r.MaxRemaining && !r.soft {
		return solver.Far
	}
	floor := r.measure(r.costs)
	for _, price := range r.Prices {
		floor += price.Charge * risk.Exceedance(r.p, r.costs, price.Limit)
	}
	return float32(floor)
}

func (r *terminal) tile(t int) *risk.Tile {
	if t == r.folded {
		return &r.out
	}
	r.folded = t
	for i, c := range r.fields {
		r.tiles[i] = c.Tile(t)
	}
	risk.WorstCase{}.Fold(r.kernel, &r.worst, nil, r.tiles)
	r.fold()
	for _, price := range r.Prices {
		for i, u := range r.tiles {
			limit, charge := float32(price.Limit), float32(price.Charge*r.p[i])
			for n, v := range u {
				if v > limit {
					r.out[n] += charge
				}
			}
		}
	}
	maxRemaining := float32(min(r.MaxRemaining, float64(solver.Far/2)))
	for n, worst := range &r.worst {
		switch {
		case worst <= maxRemaining:
		case r.soft && worst < solver.Far:
			r.out[n] += overshootCharge * (worst - maxRemaining)
		default:
			r.out[n] = solver.Far
		}
	}
	return &r.out
}

func (r *terminal) fold() {
	if folder, ok := r.Objective.(risk.TileFolder); ok {
		folder.Fold(r.kernel, &r.out, r.p, r.tiles)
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

// terminalField returns a terminal as a whole field, which the caller may release.
func (g *Problem) terminalField(ctx context.Context, o reveal.Odds, t Terms, soft bool) (*solver.Field, error) {
	const batch = 256 // tiles
	f := solver.NewField(g.Ground.Grid, solver.Far)
	defer g.Gaps.Extend(f)
	return f, g.Ground.Runner.Each(ctx, (f.Tiles()+batch-1)/batch, func(k int) error {
		rho := g.terminal(o, t)
		rho.soft = soft
		for at := k * batch; at < min((k+1)*batch, f.Tiles()); at++ {
			if g.Ground.Kernel.Least(g.Ground.Time.Tile(at)[:]) < solver.Blocked && rho.floor(at) < solver.Far {
				*f.Tile(at) = *rho.tile(at)
			}
		}
		return ctx.Err()
	})
}

// combine sets f to share·f + weight·other. A node that is Far in either stays Far.
func combine(f *solver.Field, share float64, other *solver.Field, weight float64) {
	a, b := float32(share), float32(weight)
	for at, v := range other.Values {
		if own := f.Values[at]; v < solver.Far && own < solver.Far {
			f.Values[at] = a*own + b*v
		} else {
			f.Values[at] = solver.Far
		}
	}
}

// restricted returns a copy of f that is Far wherever feasible is.
func restricted(f, feasible *solver.Field) *solver.Field {
	f = f.Clone()
	combine(f, 1, feasible, 0)
	return f
}

func release(fields ...*solver.Field) {
	for _, f := range fields {
		f.Release()
	}
}

// Terminal returns ρ at every open node. The caller may release it.
func (g *Problem) Terminal(ctx context.Context, o reveal.Odds, t Terms) (*solver.Field, error) {
	f, err := g.terminalField(ctx, o, t, false)
	if err == nil {
		combine(f, 1, g.Ground.Time, 0)
	}
	return f, err
}
