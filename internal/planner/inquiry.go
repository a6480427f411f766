package planner

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// inquiry is the work on one query: it fetches sites and fields through the
// cache, and keeps the report. It is safe for concurrent use.
type inquiry struct {
	*Planner
	frame *world.Frame
	high  bool
	snap  float64

	// kept counts the new fields that the cache has taken.
	kept atomic.Int64

	mu       sync.Mutex
	report   Report
	progress float64
}

func (pl *Planner) inquire(w *world.World, high bool, snap float64) *inquiry {
	return &inquiry{Planner: pl, frame: w.Frame, high: high, snap: snap, report: Report{Nodes: w.Nodes()}}
}

func (q *inquiry) warn(format string, args ...any) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.report.Warnings = append(q.report.Warnings, fmt.Sprintf(format, args...))
}

func (q *inquiry) count(cached bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if cached {
		q.report.FieldsCached++
	} else {
		q.report.FieldsSolved++
	}
}

// restock replaces the memory that the cache has taken, a site's included, while the answer is finished.
func (q *inquiry) restock() {
	if n := int(q.kept.Swap(0)); n > 0 {
		go solver.Preallocate(q.frame.Grid, n+1)
	}
}

// advance reports that a further share of the work is done. Later steps count
// for less, since nobody knows beforehand how many a search takes.
func (q *inquiry) advance(ctx context.Context, share float64) {
	if report, ok := ctx.Value(progressKey{}).(func(float64)); ok {
		q.mu.Lock()
		defer q.mu.Unlock()
		q.progress += share * (1 - q.progress)
		report(q.progress)
	}
}

// site is a world.Site and the key that its fields are cached under.
type site struct {
	*world.Site
	key world.Key
}

// sites returns the site of each variant, building each distinct one once.
func (q *inquiry) sites(ctx context.Context, variants ...*world.Variant) ([]site, error) {
	sites, first := make([]site, len(variants)), map[world.Key]int{}
	var distinct []int
	for i, v := range variants {
		sites[i].key = v.Key()
		if _, seen := first[sites[i].key]; !seen {
			first[sites[i].key], distinct = i, append(distinct, i)
		}
	}
	err := q.Runner.Each(ctx, len(distinct), func(k int) (err error) {
		i := distinct[k]
		sites[i].Site, _, err = load(ctx, q.Cache, sites[i].key, func(ctx context.Context) (*world.Site, error) {
			return variants[i].Build(ctx, q.Kernel, q.Runner.Each)
		})
		return err
	})
	for i := range sites {
		sites[i] = sites[first[sites[i].key]]
	}
	return sites, err
}

func load[T Sized](ctx context.Context, cache Cache, key world.Key, build func(context.Context) (T, error)) (value T, cached bool, err error) {
	v, cached, err := cache.Get(ctx, key, func(ctx context.Context) (Sized, error) { return build(ctx) })
	value, _ = v.(T)
	return value, cached, err
}

// field is a solved field with the least value of each tile.
type field struct {
	*solver.Field
	minima []float32
}

func (q *inquiry) field(f *solver.Field) *field { return &field{f, q.Kernel.TileMinima(f)} }

// Bytes implements Sized.
func (f *field) Bytes() int { return f.Field.Bytes() + 4*len(f.minima) }

// chart is a route.CostField with the least value of each tile.
type chart struct {
	route.CostField
	minima []float32
}

func (f *field) chart(s site, metric route.Metric, end world.Vec) *chart {
	return &chart{route.CostField{Field: f.Field, Site: s.Site, Metric: metric, End: end}, f.minima}
}

// chartTo returns the cost from everywhere on a site to a free point. It is
// shared through the cache, and so must not be changed or released.
func (q *inquiry) chartTo(ctx context.Context, s site, end world.Vec) (*chart, error) {
	key := new(world.Digest).Include(s.key).Numbers(end.X, end.Y).Text(fmt.Sprint(q.high)).Key()
	f, cached, err := load(ctx, q.Cache, key, func(ctx context.Context) (*field, error) {
		return q.solve(ctx, solver.Eikonal{Cost: s.Cost, Seeds: route.Cheapest.Seeds(s.Site, end)}, end)
	})
	if err != nil {
		return nil, err
	}
	if q.count(cached); !cached {
		q.kept.Add(1)
	}
	return f.chart(s, route.Cheapest, end), nil
}

// chartBetween is chartTo, solved only as far as one start and not cached.
func (q *inquiry) chartBetween(ctx context.Context, s site, start, end world.Vec) (*chart, error) {
	goals := route.Enter(s.Site, start).Nodes()
	f, err := q.solve(ctx, solver.Eikonal{Cost: s.Cost, Seeds: route.Cheapest.Seeds(s.Site, end), Goals: goals}, end)
	if err != nil {
		return nil, err
	}
	q.count(false)
	return f.chart(s, route.Cheapest, end), nil
}

// reachFrom returns the time from a free point, solved at least up to limit.
// The caller may release it.
func (q *inquiry) reachFrom(ctx context.Context, s site, from world.Vec, limit float64) (*chart, error) {
	// A leg looks a little beyond its time, and at a slow start every seed counts.
	const spare, cells = 1 + gridError, 6
	limit = min(spare*limit+cells*s.Rate(from).Time, float64(solver.Far))
	f, err := q.solve(ctx, solver.Eikonal{Cost: s.Time, Seeds: route.Fastest.Seeds(s.Site, from), Limit: float32(limit)}, from)
	if err != nil {
		return nil, err
	}
	q.count(false)
	return f.chart(s, route.Fastest, from), nil
}

func (q *inquiry) solve(ctx context.Context, p solver.Eikonal, source world.Vec) (*field, error) {
	if q.high {
		p.Limit, p.Goals = 0, nil // Refining needs the first order complete.
	}
	u, err := q.Kernel.Solve(ctx, p)
	if err == nil && q.high {
		defer u.Release()
		u, err = q.Kernel.Refine(ctx, p.Cost, u, p.Seeds, source.X, source.Y)
	}
	if err != nil {
		return nil, err
	}
	return q.field(u), nil
}
