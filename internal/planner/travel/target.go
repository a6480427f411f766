package travel

import (
	"context"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/visibility"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Remaining gives the costs that remain after the reveal. It is safe for concurrent use.
type Remaining interface {
	// Cones returns, for each free point, the cone of each of some outcomes.
	Cones(ctx context.Context, outcomes []int, points ...world.Vec) ([][]Cone, error)
	// Ways returns the ways to one outcome's target.
	Ways(ctx context.Context, outcome int) (Ways, error)
}

// Target is an outcome's destination, on that outcome's ground.
type Target struct {
	Place
	Ways
	Ground *Ground
	// Field is nil where no search needs it.
	Field *Field
	// Among is set if it is one of many on its ground. Slot is its index there.
	Among *Destinations
	Slot  int
}

// Solve gives the target its field and its ways.
func (t *Target) Solve(ctx context.Context) (err error) {
	if t.Field, err = t.Ground.FieldTo(ctx, t.Vec); err == nil {
		t.Ways = t.Field
		t.Ground.ways.Store(t.Vec, t.Ways)
	}
	return err
}

// Targets has an entry for each outcome, which is nil if the outcome plays no part. It is a Remaining.
type Targets []*Target

// ManyTargets on one exact ground are quicker to price by a search from each point than by a tree for each target.
const ManyTargets = 128

// Gather makes Destinations of the targets of some outcomes that share the commonest exact ground, and gives them their
// ways. It returns those outcomes, or none unless they are more than ManyTargets.
func (ts Targets) Gather(ctx context.Context, outcomes []int) (gathered []int, _ *Destinations, _ error) {
	byGround := map[*Ground][]int{}
	for _, i := range outcomes {
		g := ts[i].Ground
		if byGround[g] = append(byGround[g], i); g.Exact() && len(byGround[g]) > len(gathered) {
			gathered = byGround[g]
		}
	}
	if len(gathered) <= ManyTargets {
		return nil, nil, nil
	}
	points := make([]world.Vec, len(gathered))
	for k, i := range gathered {
		points[k] = ts[i].Vec
	}
	g := ts[gathered[0]].Ground
	many, err := g.Destinations(ctx, points)
	for k, i := range gathered {
		ts[i].Among, ts[i].Slot, ts[i].Ways = many, k, waysOnDemand{g, ts[i].Vec}
	}
	return gathered, many, err
}

// among returns the Destinations that any of some outcomes is among, or nil. whole is set if they are just those, in order.
func (ts Targets) among(outcomes []int) (many *Destinations, whole bool) {
	whole = true
	for k, i := range outcomes {
		if t := ts[i]; t.Among != nil {
			many, whole = t.Among, whole && t.Slot == k
		} else {
			whole = false
		}
	}
	return many, many != nil && whole && len(outcomes) == len(many.Points)
}

// Ways implements Remaining.
func (ts Targets) Ways(_ context.Context, outcome int) (Ways, error) { return ts[outcome].Ways, nil }

// Cones implements Remaining.
func (ts Targets) Cones(ctx context.Context, outcomes []int, points ...world.Vec) ([][]Cone, error) {
	if many, _ := ts.among(outcomes); many != nil {
		cones, slots := make([][]Cone, len(points)), make([]int, len(outcomes))
		for k, i := range outcomes {
			if slots[k] = ts[i].Slot; ts[i].Among == nil {
				slots[k] = -1
			}
		}
		return cones, many.Ground.Runner.Each(ctx, len(points), func(at int) (err error) {
			cones[at], err = many.ConesWith(points[at], slots, func(k int) (Cone, error) { return ts[outcomes[k]].Cone(ctx, points[at]) })
			return err
		})
	}
	cones, all := make([][]Cone, len(points)), make([]Cone, len(points)*len(outcomes))
	for at := range cones {
		cones[at] = all[at*len(outcomes):][:len(outcomes):len(outcomes)]
	}
	if len(all) == 0 {
		return cones, nil
	}
	// An exact cone takes less time than handing it to another worker.
	first, batch := ts[outcomes[0]].Ground, 1
	if first.Exact() {
		batch = 64
	}
	return cones, first.Runner.Each(ctx, (len(all)+batch-1)/batch, func(b int) (err error) {
		for n := b * batch; n < min((b+1)*batch, len(all)) && err == nil; n++ {
			all[n], err = ts[outcomes[n%len(outcomes)]].Cone(ctx, points[n/len(outcomes)])
		}
		return err
	})
}

// GridCosts returns the remaining costs of some outcomes at a free point, as their fields have them.
func (ts Targets) GridCosts(outcomes []int, p world.Vec) []float64 {
	costs := make([]float64, len(outcomes))
	var entry route.Entry
	var entered *Ground
	for k, i := range outcomes {
		t := ts[i]
		var ok bool
		if costs[k], ok = route.Interpolate(p, t.Field.At); ok {
			continue
		}
		if exact, ok := t.Field.Ways.(exactWays); ok { // It may be in a gap that has no nodes.
			costs[k] = exact.rate * exact.tree.Way(p).Length
			continue
		}
		if entered != t.Ground {
			entry, entered = route.Enter(t.Ground.Site, p), t.Ground
		}
		costs[k] = t.Field.Value(entry)
	}
	return costs
}

// ExactCosts returns the remaining costs of some outcomes at a free point, or +Inf. Their grounds must be exact.
func (ts Targets) ExactCosts(outcomes []int, p world.Vec) []float64 {
	const worthAView = 12 // outcomes
	var row []float64
	many, whole := ts.among(outcomes)
	if many != nil {
		if row = many.Costs(p); whole {
			return row
		}
	}
	costs := make([]float64, len(outcomes))
	var view *visibility.View
	for k, i := range outcomes {
		if ts[i].Among != nil {
			costs[k] = row[ts[i].Slot]
			continue
		}
		ways := ts[i].Ways
		if ts[i].Field != nil {
			ways = ts[i].Field.Ways
		}
		exact := ways.(exactWays)
		if len(outcomes) < worthAView || ts[i].Ground != ts[outcomes[0]].Ground {
			costs[k] = exact.rate * exact.tree.Way(p).Length
			continue
		}
		if view == nil {
			view = ts[i].Ground.graph.View(p)
		}
		costs[k] = exact.rate * exact.tree.WayFrom(view).Length
	}
	return costs
}

// SharedCosts is ExactCosts through the cache, for a point that later queries are likely to ask about too. The
// costs must not be changed. It fails unless the outcomes are all of some Destinations.
func (ts Targets) SharedCosts(ctx context.Context, outcomes []int, p world.Vec) (costs []float64, ok bool, err error) {
	many, whole := ts.among(outcomes)
	if whole {
		costs, _, err = Cached(ctx, many.Ground, new(world.Digest).Include(many.key).Numbers(p.X, p.Y), func(context.Context) (row, error) { return many.Costs(p), nil })
	}
	return costs, whole, err
}

// row is the costs from one point.
type row []float64

// Bytes implements Sized.
func (r row) Bytes() int { return 8 * len(r) }

// Nearest returns the least cost of some outcomes from any of some free points, each with a cost of its own added,
// and the index of that point. It fails unless the outcomes are all of some Destinations.
func (ts Targets) Nearest(outcomes []int, points []world.Vec, waits []float64) (costs []float64, nearest []int, ok bool) {
	many, whole := ts.among(outcomes)
	if whole {
		costs, nearest = many.Nearest(points, waits)
	}
	return costs, nearest, whole
}

// Costs lists the costs of some cones.
func Costs(cones []Cone) []float64 {
	costs := make([]float64, len(cones))
	for i := range cones {
		costs[i] = cones[i].Cost
	}
	return costs
}
