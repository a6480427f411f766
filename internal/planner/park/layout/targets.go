package layout

import (
	"context"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/lanes"
	"github.com/hedgeway/hedgeway/internal/planner/progress"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// blockBytes bounds the costs that are held at once, and those that one query puts into the cache.
const blockBytes = 32 << 20

// Target is an outcome's destination, on that outcome's lanes.
type Target struct {
	Lanes *travel.Lanes
	Place lanes.Place
}

// targets finds the costs from places to the outcomes' targets, by searching from whichever are fewer.
type targets struct {
	// Targets has an entry for each outcome, without Lanes if the outcome plays no part.
	Targets []Target
	// variants lists the outcomes on each of the distinct lanes.
	variants [][]int
	base     *travel.Lanes
	key      world.Key
	maxWork  int64

	tables map[world.Key]table
	// recent is the last search of the lanes before the reveal, which is often asked for again.
	recent struct {
		lanes *travel.Lanes
		from  lanes.Place
		tree  *lanes.Tree
	}
}

func newTargets(all []Target, base *travel.Lanes, maxWork int64) *targets {
	t := &targets{Targets: all, base: base, maxWork: maxWork, tables: map[world.Key]table{}}
	d, index := new(world.Digest), map[*travel.Lanes]int{}
	for i, target := range all {
		if target.Lanes == nil {
			continue
		}
		k, known := index[target.Lanes]
		if !known {
			k, index[target.Lanes], t.variants = len(index), len(index), append(t.variants, nil)
			d.Include(target.Lanes.Key())
		}
		t.variants[k] = append(t.variants[k], i)
		target.Place.AddTo(d.Indices(i, k))
	}
	t.key = d.Indices(len(all)).Key()
	return t
}

// tree searches from a place, and remembers the search.
func (t *targets) tree(l *travel.Lanes, from lanes.Place) *lanes.Tree {
	if r := &t.recent; r.lanes != l || r.from != from {
		r.lanes, r.from, r.tree = l, from, l.From(from)
	}
	return t.recent.tree
}

// cached returns a value that follows from the targets and from what d holds.
func cached[T travel.Sized](ctx context.Context, t *targets, d *world.Digest, build func(context.Context) (T, error)) (T, error) {
	value, found, err := travel.CachedOn(ctx, t.base, d.Include(t.key), build)
	if found {
		t.base.Count(true)
	}
	return value, err
}

// row is the cost from one place to each outcome's target.
type row []float64

// Bytes implements travel.Sized.
func (r row) Bytes() int { return 8 * len(r) }

// row returns the costs from one of n places to some outcomes' targets, through the cache if n rows fit. It must not be changed.
func (t *targets) row(ctx context.Context, from lanes.Place, n int, outcomes []int) (all row, err error) {
	search := func(ctx context.Context) (row, error) {
		costs := make(row, len(t.Targets))
		return costs, t.base.Runner.Each(ctx, len(t.variants), func(k int) error {
			l, tree := t.Targets[t.variants[k][0]].Lanes, t.recent.tree
			if t.recent.lanes != l || t.recent.from != from {
				tree = l.From(from)
			}
			for _, i := range t.variants[k] {
				costs[i] = tree.Time(t.Targets[i].Place).Seconds()
			}
			return nil
		})
	}
	if 8*n*len(t.Targets) <= blockBytes {
		all, err = cached(ctx, t, from.AddTo(new(world.Digest).Text("row")), search)
	} else {
		all, err = search(ctx)
	}
	if err != nil || len(outcomes) == len(all) { // Outcomes come in order.
		return all, err
	}
	some := make(row, len(outcomes))
	for k, i := range outcomes {
		some[k] = all[i]
	}
	return some, nil
}

func blockSize(outcomes int) int { return max(blockBytes/(8*outcomes), 1) }

// searches counts those that the costs from n places to some outcomes take, from the places and from the targets.
func (t *targets) searches(n, outcomes int) (forwards, backwards int) {
	if backwards = outcomes; !t.base.FieldsFit(outcomes) {
		backwards *= (n + blockSize(outcomes) - 1) / blockSize(outcomes)
	}
	return n * len(t.variants), backwards
}

func (t *targets) afford(searches int) error {
	if work := float64(searches) * lanes.SearchWork(t.base.Layout); work > float64(t.maxWork) {
		return fault.New(fault.TooLarge, "", "the request needs %d searches of the layout, or %.3g units of work, over the limit of %d (--max-work); "+
			"give fewer outcomes or spots, or a reveal that cannot come on the way", searches, work, t.maxWork)
	}
	return nil
}

// Costs calls visit, in order, with the costs from each place to some outcomes' targets. They must not be changed or kept.
func (t *targets) Costs(ctx context.Context, places []lanes.Place, outcomes []int, visit func(k int, costs []float64)) error {
	forwards, backwards := t.searches(len(places), len(outcomes))
	return t.costs(ctx, places, outcomes, backwards <= forwards, visit)
}

func (t *targets) costs(ctx context.Context, places []lanes.Place, outcomes []int, fromTargets bool, visit func(k int, costs []float64)) error {
	searches, backwards := t.searches(len(places), len(outcomes))
	if fromTargets {
		searches = backwards
	}
	if err := t.afford(searches); err != nil {
		return err
	}
	if fromTargets {
		if err := t.prepare(ctx, outcomes); err != nil {
			return err
		}
	}
	first := 0
	for block := range slices.Chunk(places, blockSize(len(outcomes))) {
		rows := make([]row, len(block))
		var err error
		if fromTargets {
			err = t.gather(ctx, block, outcomes, rows)
		} else {
			err = t.base.Runner.Each(ctx, len(block), func(k int) (err error) {
				rows[k], err = t.row(ctx, block[k], len(places), outcomes)
				return err
			})
		}
		for k := 0; k < len(rows) && err == nil; k++ {
			visit(first+k, rows[k])
			err = ctx.Err()
		}
		if first += len(block); err != nil {
			return err
		}
		progress.Advance(ctx, 0.5*float64(len(block))/float64(len(places)))
	}
	return nil
}

// prepare readies the lanes for a search from the target of each of some outcomes.
func (t *targets) prepare(ctx context.Context, outcomes []int) error {
	counts := map[*travel.Lanes]int{}
	for _, i := range outcomes {
		counts[t.Targets[i].Lanes]++
	}
	for l, n := range counts {
		if err := l.Prepare(ctx, n); err != nil {
			return err
		}
	}
	return nil
}

// gather fills the rows of some places from the targets' fields.
func (t *targets) gather(ctx context.Context, places []lanes.Place, outcomes []int, rows []row) error {
	all := make([]float64, len(places)*len(outcomes))
	for k := range rows {
		rows[k] = all[k*len(outcomes):][:len(outcomes)]
	}
	return t.base.Runner.Each(ctx, len(outcomes), func(n int) error {
		target := t.Targets[outcomes[n]]
		f, err := target.Lanes.FieldTo(ctx, target.Place, len(outcomes))
		for k := 0; k < len(places) && err == nil; k++ {
			rows[k][n] = f.Time(places[k]).Seconds()
		}
		return err
	})
}
