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

// Ways implements Remaining.
func (ts Targets) Ways(_ context.Context, outcome int) (Ways, error) { return ts[outcome].Ways, nil }

// Cones implements Remaining.
func (ts Targets) Cones(ctx context.Context, outcomes []int, points ...world.Vec) ([][]Cone, error) {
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
	costs := make([]float64, len(outcomes))
	var view *visibility.View
	for k, i := range outcomes {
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

// Costs lists the costs of some cones.
func Costs(cones []Cone) []float64 {
	costs := make([]float64, len(cones))
	for i := range cones {
		costs[i] = cones[i].Cost
	}
	return costs
}
