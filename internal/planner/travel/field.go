package travel

import (
	"context"
	"runtime"
	"strconv"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/visibility"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Field is the cost or the time between one point and every node, and the ways to that point.
type Field struct {
	*route.CostField
	Ways
	// Minima holds the least value of each tile.
	Minima []float32
}

// solved is what the cache keeps of a Field. It weighs and evicts the site and the graph by themselves.
type solved struct {
	field  route.CostField
	minima []float32
	tree   *visibility.Tree
}

// Bytes implements Sized.
func (s *solved) Bytes() int {
	n := s.field.Bytes() + 4*len(s.minima)
	if s.tree != nil {
		n += s.tree.Bytes()
	}
	return n
}

// FieldError is how far a field may misjudge a cost or a time, where a cell takes perCell of it.
// The first-order scheme overstates by up to about a hundredth, and the best point lies between nodes.
func FieldError(value, perCell float64) float64 { return value/100 + 2*perCell }

// FieldTo returns the cost from everywhere to a free point. It is shared through
// the cache, and so must not be changed or released.
func (g *Ground) FieldTo(ctx context.Context, target world.Vec) (*Field, error) {
	g.usedFields.Store(true)
	return g.fieldTo(ctx, target, g.HighAccuracy)
}

func (g *Ground) fieldTo(ctx context.Context, target world.Vec, secondOrder bool) (*Field, error) {
	key := new(world.Digest).Numbers(target.X, target.Y).Text(strconv.FormatBool(secondOrder)).Include(g.key).Key()
	s, cached, err := load(ctx, g.Cache, key, func(ctx context.Context) (*solved, error) {
		return g.solve(ctx, route.Problem{Metric: route.Cheapest, End: target, SecondOrder: secondOrder})
	})
	if err == nil && !cached {
		g.kept.Add(1)
	}
	return g.attach(s, cached, err)
}

// TimeFrom returns the time from a free point, solved at least up to limit. The caller may release it.
func (g *Ground) TimeFrom(ctx context.Context, start world.Vec, limit float64) (*Field, error) {
	g.usedFields.Store(true)
	// A search looks beyond its time by the field's error, and at a slow start every seed counts.
	limit = min(limit+3*FieldError(limit, g.Rate(start).Time), float64(solver.Far))
	s, err := g.solve(ctx, route.Problem{Metric: route.Fastest, End: start, Limit: limit, SecondOrder: g.HighAccuracy})
	if err == nil && g.graph != nil {
		g.starts.Store(start, s.tree.On(g.graph))
	}
	return g.attach(s, false, err)
}

// WaysBetween returns ways to a target that are good from one start at least. They take far less than a field that serves all.
// The error may be route.ErrNoWay.
func (g *Ground) WaysBetween(ctx context.Context, start, target world.Vec) (Ways, error) {
	// On a smaller grid a whole field is quick, and the next route to the target finds it in the cache.
	const largeGrid = 4_000_000
	if g.Exact() {
		ways := waysOnDemand{g, target}
		path, err := ways.Path(ctx, start)
		return oneRoute{ways, path}, err
	}
	if g.Nodes() <= largeGrid {
		return g.WaysTo(ctx, target)
	}
	s, err := g.solve(ctx, route.Problem{Metric: route.Cheapest, End: target, Start: &start, SecondOrder: g.HighAccuracy})
	return g.attach(s, false, err)
}

// attach joins a solved field to the ground, and counts it.
func (g *Ground) attach(s *solved, cached bool, err error) (*Field, error) {
	if err != nil {
		return nil, err
	}
	g.Count(cached)
	f := &Field{CostField: new(s.field), Minima: s.minima}
	f.Site, f.Ways = g.Site, &tracedWays{field: f.CostField}
	if w := g.weighted[f.Metric]; w != nil {
		f.Guide = w.Guide(s.tree)
	} else if s.tree != nil {
		f.Ways = g.exactWays(s.tree.On(g.graph), f.Metric, f.End)
	}
	return f, nil
}

func (g *Ground) solve(ctx context.Context, p route.Problem) (*solved, error) {
	p.Site, p.Roadmap = g.Site, g.roadmap
	if g.Exact() || g.graph != nil && p.Metric == route.Fastest {
		return g.solveSeeded(ctx, p)
	}
	f, err := p.Solve(ctx, g.Kernel)
	if err != nil {
		return nil, err
	}
	f.Site = nil
	s := &solved{field: *f, minima: g.Kernel.TileMinima(f.Field)}
	if w := g.weighted[p.Metric]; w != nil {
		s.tree, err = w.Tree(ctx, p.End)
	}
	return s, err
}

// solveSeeded starts the field from exact values at the corners, so that it passes every gap.
func (g *Ground) solveSeeded(ctx context.Context, p route.Problem) (*solved, error) {
	tree, err := g.graph.Tree(ctx, p.End)
	if err != nil {
		return nil, err
	}
	eikonal := solver.Eikonal{Cost: g.Cost, Limit: float32(p.Limit)}
	if p.Metric == route.Fastest {
		eikonal.Cost = g.Time
	}
	if eikonal.Seeds, err = tree.Seeds(ctx, g.exactWays(tree, p.Metric, p.End).rate); err != nil {
		return nil, err
	}
	s := &solved{field: route.CostField{Metric: p.Metric, End: p.End}, tree: tree.On(nil)}
	if p.SecondOrder {
		s.field.Field, err = g.Kernel.SolveRefined(ctx, eikonal, p.End.X, p.End.Y)
	} else {
		s.field.Field, err = g.Kernel.Solve(ctx, eikonal)
	}
	if err != nil {
		return nil, err
	}
	s.minima = g.Kernel.TileMinima(s.field.Field)
	return s, nil
}

// refiningWork is how many fields of first order take as long as one of second.
const refiningWork = 20

// EstimateFields is the work of n fields, and the memory that solving holds besides them.
func EstimateFields(f *world.Frame, n int, highAccuracy bool) (work float64, scratch int64) {
	const refiningFields = 8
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
