package travel

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/visibility"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Ground is open ground in one variant of a world, for the time of one query. It is a Router.
type Ground struct {
	geometry
	*Loader
	key  world.Key
	ways sync.Map // from a target's world.Vec to its Ways
	// starts holds the tree of each point that TimeFrom was given.
	starts sync.Map

	// usedFields is set once a field has been handed out, and not only its paths.
	usedFields atomic.Bool

	mu sync.Mutex
	// doubt is the largest error seen in costs that are estimates.
	doubt float64
}

// Exact reports whether costs are those of true shortest paths, as they are where speed and cost are even.
func (g *Ground) Exact() bool { return g.graph != nil && !g.CostVaries }

// Limited reports whether the grid may overlook something, or paths depend on it.
func (g *Ground) Limited() bool {
	return len(g.ofFields) > 0 || !g.Exact() && !g.weighted[route.Cheapest].Complete()
}

// WaysTo returns the cheapest ways to a free point.
func (g *Ground) WaysTo(ctx context.Context, target world.Vec) (Ways, error) {
	known, _ := g.ways.Load(target)
	if ways, ok := known.(Ways); ok {
		return ways, nil
	}
	ways, err := g.loadWays(ctx, target)
	if err == nil {
		g.ways.Store(target, ways)
	}
	return ways, err
}

func (g *Ground) loadWays(ctx context.Context, target world.Vec) (Ways, error) {
	if !g.Exact() {
		return g.fieldTo(ctx, target, g.HighAccuracy)
	}
	tree, _, err := Cached(ctx, g, new(world.Digest).Text("tree").Numbers(target.X, target.Y), func(ctx context.Context) (*visibility.Tree, error) {
		tree, err := g.graph.Tree(ctx, target)
		if err != nil {
			return nil, err
		}
		return tree.On(nil), nil
	})
	if err != nil {
		return nil, err
	}
	return g.exactWays(tree.On(g.graph), route.Cheapest, target), nil
}

func (g *Ground) exactWays(tree *visibility.Tree, metric route.Metric, root world.Vec) exactWays {
	rate := g.Rate(root)
	return exactWays{tree, g.Site, metric.Time*rate.Time + metric.Cost*rate.Cost}
}

// Path returns the cheapest path, or route.ErrNoWay.
func (g *Ground) Path(ctx context.Context, from, to world.Vec) (route.Path, error) {
	ways, err := g.WaysTo(ctx, to)
	if err != nil {
		return nil, err
	}
	return ways.Path(ctx, from)
}

// Fastest returns the fastest path between the ends of a clear polyline. Where
// the speed varies, it is the fastest that passes the obstacles as the polyline does.
func (g *Ground) Fastest(ctx context.Context, like route.Path) (route.Path, error) {
	from, to := like[0].Vec, like.End().Vec
	if from == to {
		return route.Stationary(from), nil
	}
	if g.graph == nil {
		return route.Tighten(ctx, g.Site, route.Fastest, slices.CompactFunc(slices.Clone(like), func(a, b route.Point) bool { return a.Vec == b.Vec }))
	}
	known, _ := g.starts.Load(from)
	if tree, ok := known.(*visibility.Tree); ok {
		back, err := tree.Path(to)
		if err != nil {
			return nil, err
		}
		return priced(g.Site, back.Reversed()), nil
	}
	path, err := g.graph.Between(ctx, from, to)
	if err != nil {
		return nil, err
	}
	return priced(g.Site, path), nil
}

// Costs implements Router. Open ground costs the same both ways, so it searches from each point of the smaller side.
func (g *Ground) Costs(ctx context.Context, sources, targets []world.Vec) ([][]float64, error) {
	costs := make([][]float64, len(sources))
	for i := range costs {
		costs[i] = make([]float64, len(targets))
	}
	few, many, cost := targets, sources, func(one, other int) *float64 { return &costs[other][one] }
	if len(sources) < len(targets) {
		few, many, cost = sources, targets, func(one, other int) *float64 { return &costs[one][other] }
	}
	if g.Exact() {
		return costs, exactCosts(ctx, g, few, many, cost)
	}
	doubt, err := tracedCosts(ctx, g, few, many, cost)
	g.mu.Lock()
	defer g.mu.Unlock()
	g.doubt = max(g.doubt, doubt)
	return costs, err
}

// Warnings say how the grid may have limited the answers so far, and what to do about it.
func (g *Ground) Warnings() (warnings []string) {
	const promised = 0.005
	if warnings = slices.Clone(g.ofPaths); g.usedFields.Load() {
		warnings = slices.Clone(g.ofFields)
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.doubt > promised {
		mend := "ask for fewer at once"
		if !g.weighted[route.Cheapest].Complete() {
			mend += ", for high accuracy, or for a finer resolution"
		}
		warnings = append(warnings, fmt.Sprintf("most costs are estimates, and in a sample they differ from their routes by up to %.2g%%; %s", 100*g.doubt, mend))
	}
	return warnings
}
