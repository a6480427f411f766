package travel

import (
	"context"
	"math"
	"sync"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Target is an outcome's destination, on that outcome's ground.
type Target struct {
	Place
	Ground *Ground
	Field  *Field
	paths  sync.Map // from a world.Vec to the route.Path from there
}

// Solve gives the target its field.
func (t *Target) Solve(ctx context.Context) (err error) {
	if t.Field, err = t.Ground.FieldTo(ctx, t.Vec); err == nil {
		t.Ground.fields.Store(t.Vec, t.Field)
	}
	return err
}

// Path returns the cheapest path from a free point, and remembers it.
func (t *Target) Path(ctx context.Context, from world.Vec) (route.Path, error) {
	known, _ := t.paths.Load(from)
	if path, ok := known.(route.Path); ok {
		return path, nil
	}
	path, err := t.Field.Path(ctx, from)
	if err == nil {
		t.paths.Store(from, path)
	}
	return path, err
}

// Targets has an entry for each outcome, which is nil if the outcome plays no part.
type Targets []*Target

// Paths returns, for each point, the path to each of some outcomes and its cost.
func (ts Targets) Paths(ctx context.Context, runner Runner, outcomes []int, points ...world.Vec) (paths [][]route.Path, costs [][]float64, err error) {
	for range points {
		paths, costs = append(paths, make([]route.Path, len(outcomes))), append(costs, make([]float64, len(outcomes)))
	}
	err = runner.Each(ctx, len(points)*len(outcomes), func(n int) (err error) {
		at, k := n/len(outcomes), n%len(outcomes)
		if paths[at][k], err = ts[outcomes[k]].Path(ctx, points[at]); err == nil {
			costs[at][k] = paths[at][k].End().Cost
		}
		return err
	})
	return paths, costs, err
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
		if entered != t.Ground {
			entry, entered = route.Enter(t.Ground.Site, p), t.Ground
		}
		costs[k] = t.Field.Value(entry)
	}
	return costs
}

// Beside returns a target that a grid node stands in for, and that can be driven to on
// a site. Remaining cost has the tip of a cone there, which no node can match.
func (ts Targets) Beside(site *world.Site, p world.Vec) (target world.Vec, ok bool) {
	nearest := math.Sqrt2
	for _, t := range ts {
		if t != nil && t.Dist(p) < nearest && site.Clear(p, t.Vec) && site.Travel(p, t.Vec).Passable() {
			target, nearest, ok = t.Vec, t.Dist(p), true
		}
	}
	return target, ok
}
