package travel

import (
	"context"
	"sync/atomic"

	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Loader fetches one query's sites and fields through the cache, and counts
// the fields. It is safe for concurrent use.
type Loader struct {
	Kernel       solver.Kernel
	Cache        Cache
	Runner       Runner
	HighAccuracy bool

	solved, cached atomic.Int64
	// kept counts the new fields that the cache has taken.
	kept atomic.Int64
}

// Count notes that a field was solved, or found in the cache.
func (l *Loader) Count(cached bool) {
	if cached {
		l.cached.Add(1)
	} else {
		l.solved.Add(1)
	}
}

// Counts returns how many fields were solved, and how many were found in the cache.
func (l *Loader) Counts() (solved, cached int) { return int(l.solved.Load()), int(l.cached.Load()) }

// Preallocate replaces the memory that the cache has taken, a site's included, while the answer is finished.
func (l *Loader) Preallocate(g solver.Grid) {
	if n := int(l.kept.Swap(0)); n > 0 {
		go solver.Preallocate(g, n+1)
	}
}

// Grounds returns the ground of each variant. Equal variants share one.
func (l *Loader) Grounds(ctx context.Context, variants ...*world.Variant) ([]*Ground, error) {
	grounds, byKey := make([]*Ground, len(variants)), map[world.Key]*Ground{}
	var distinct []int
	for i, v := range variants {
		key := v.Key()
		if byKey[key] == nil {
			byKey[key], distinct = &Ground{Loader: l, key: key}, append(distinct, i)
		}
		grounds[i] = byKey[key]
	}
	return grounds, l.Runner.Each(ctx, len(distinct), func(k int) (err error) {
		g := grounds[distinct[k]]
		g.geometry, _, err = load(ctx, l.Cache, g.key, func(ctx context.Context) (geometry, error) { return l.build(ctx, variants[distinct[k]]) })
		return err
	})
}

func load[T Sized](ctx context.Context, cache Cache, key world.Key, build func(context.Context) (T, error)) (value T, cached bool, err error) {
	v, cached, err := cache.Get(ctx, key, func(ctx context.Context) (Sized, error) { return build(ctx) })
	value, _ = v.(T)
	return value, cached, err
}

// Cached returns a value that follows from a ground and from what d holds, building it if the cache lacks it.
func Cached[T Sized](ctx context.Context, g *Ground, d *world.Digest, build func(context.Context) (T, error)) (value T, cached bool, err error) {
	if g.HighAccuracy {
		d.Text("high accuracy")
	}
	return load(ctx, g.Cache, d.Include(g.key).Key(), build)
}
