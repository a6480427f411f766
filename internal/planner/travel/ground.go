package travel

import (
	"context"
	"sync"

	"github.com/hedgeway/hedgeway/internal/planner/progress"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Ground is open ground in one variant of a world, for the time of one query. It is a Router.
type Ground struct {
	*world.Site
	*Loader
	key    world.Key
	fields sync.Map // from a target's world.Vec to its *Field
}

// Path returns the cheapest path, or route.ErrNoWay.
func (g *Ground) Path(ctx context.Context, from, to world.Vec) (route.Path, error) {
	known, _ := g.fields.Load(to)
	f, ok := known.(*Field)
	if !ok {
		var err error
		if f, err = g.FieldTo(ctx, to); err != nil {
			return nil, err
		}
		g.fields.Store(to, f)
	}
	return f.Path(ctx, from)
}

// Costs implements Router, by reading the grid. Open ground costs the same both
// ways, so it solves one field for each point of the smaller side.
func (g *Ground) Costs(ctx context.Context, sources, targets []world.Vec) ([][]float64, error) {
	costs := make([][]float64, len(sources))
	for i := range costs {
		costs[i] = make([]float64, len(targets))
	}
	few, many, cost := targets, sources, func(one, other int) *float64 { return &costs[other][one] }
	if len(sources) < len(targets) {
		few, many, cost = sources, targets, func(one, other int) *float64 { return &costs[one][other] }
	}
	entries := make([]route.Entry, len(many))
	for i, p := range many {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		entries[i] = route.Enter(g.Site, p)
	}
	return costs, g.Runner.Each(ctx, len(few), func(k int) error {
		f, err := g.FieldTo(ctx, few[k])
		if err != nil {
			return err
		}
		for i, entry := range entries {
			*cost(k, i) = f.Value(entry)
		}
		progress.Advance(ctx, 1/float64(len(few)))
		return nil
	})
}

// GridSlack is how far the grid can misjudge a cost from a point.
func (g *Ground) GridSlack(from world.Vec, cost float64) float64 {
	return GridError/2*cost + 2*g.Rate(from).Cost
}
