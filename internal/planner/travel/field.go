package travel

import (
	"context"
	"runtime"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// GridError is the share by which a first-order field can overstate a time or a cost.
const GridError = 0.03

// Field is the cost or the time between one point and every node.
type Field struct {
	route.CostField
	// Minima holds the least value of each tile.
	Minima []float32
}

// Bytes implements Sized.
func (f *Field) Bytes() int { return f.Field.Bytes() + 4*len(f.Minima) }

// Path returns the best path from a free point to the field's own.
func (f *Field) Path(ctx context.Context, from world.Vec) (route.Path, error) {
	return f.Trace(ctx, route.Enter(f.Site, from))
}

// FieldTo returns the cost from everywhere to a free point. It is shared through
// the cache, and so must not be changed or released.
func (g *Ground) FieldTo(ctx context.Context, target world.Vec) (*Field, error) {
	shared, cached, err := Cached(ctx, g, new(world.Digest).Numbers(target.X, target.Y), func(ctx context.Context) (*Field, error) {
		f, err := g.solve(ctx, route.Cheapest, target, solver.Eikonal{Cost: g.Cost})
		if err == nil {
			f.Site = nil // The cache weighs and evicts the site by itself.
		}
		return f, err
	})
	if err != nil {
		return nil, err
	}
	if g.Count(cached); !cached {
		g.kept.Add(1)
	}
	f := *shared
	f.Site = g.Site
	return &f, nil
}

// FieldBetween is FieldTo, solved only as far as one start and not cached. The caller may release it.
func (g *Ground) FieldBetween(ctx context.Context, start, target world.Vec) (*Field, error) {
	defer g.Count(false)
	return g.solve(ctx, route.Cheapest, target, solver.Eikonal{Cost: g.Cost, Goals: route.Enter(g.Site, start).Nodes()})
}

// TimeFrom returns the time from a free point, solved at least up to limit. The caller may release it.
func (g *Ground) TimeFrom(ctx context.Context, start world.Vec, limit float64) (*Field, error) {
	// A leg looks a little beyond its time, and at a slow start every seed counts.
	const spare, cells = 1 + GridError, 6
	limit = min(spare*limit+cells*g.Rate(start).Time, float64(solver.Far))
	defer g.Count(false)
	return g.solve(ctx, route.Fastest, start, solver.Eikonal{Cost: g.Time, Limit: float32(limit)})
}

func (g *Ground) solve(ctx context.Context, metric route.Metric, source world.Vec, p solver.Eikonal) (*Field, error) {
	if p.Seeds = metric.Seeds(g.Site, source); g.HighAccuracy {
		p.Limit, p.Goals = 0, nil // Refining needs the first order complete.
	}
	u, err := g.Kernel.Solve(ctx, p)
	if err == nil && g.HighAccuracy {
		defer u.Release()
		u, err = g.Kernel.Refine(ctx, p.Cost, u, p.Seeds, source.X, source.Y)
	}
	if err != nil {
		return nil, err
	}
	return &Field{route.CostField{Field: u, Site: g.Site, Metric: metric, End: source}, g.Kernel.TileMinima(u)}, nil
}

// EstimateFields is the work of n fields, and the memory that solving holds besides them.
func EstimateFields(f *world.Frame, n int, highAccuracy bool) (work float64, scratch int64) {
	const refiningWork, refiningFields = 20, 8
	work, scratch = float64(n)*float64(f.Nodes()), f.FieldBytes()/4
	if highAccuracy {
		work, scratch = work*refiningWork, f.FieldBytes()*refiningFields
	}
	return work, scratch * int64(min(n, runtime.GOMAXPROCS(0)))
}

// PathWork is the work of one path, which grows with its length in cells.
func PathWork(f *world.Frame) float64 { return 20_000 + 30*f.Diagonal() }

// PathBytes is the memory of one path, from its points to their JSON.
func PathBytes(f *world.Frame) int64 { return 8192 + 16*int64(f.Diagonal()) }
