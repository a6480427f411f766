package travel

import (
	"context"
	"fmt"
	"slices"
	"sync"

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

	mu sync.Mutex
	// doubt is the largest error seen in costs that were read off fields.
	doubt float64
}

// Exact reports whether costs are those of true shortest paths, as they are where speed and cost are even.
func (g *Ground) Exact() bool { return g.graph != nil && !g.CostVaries }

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
		return g.FieldTo(ctx, target)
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

// Warnings say how the grid may have limited the answers so far, and what to do about it.
func (g *Ground) Warnings() (warnings []string) {
	const promised = 0.005
	if g.limitation != "" {
		warnings = append(warnings, g.limitation)
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.doubt > promised {
		warnings = append(warnings, fmt.Sprintf("most costs were read off the grid, and in a sample they differ from their routes by up to %.2g%%; "+
			"ask for fewer at once, for high accuracy, or for a finer resolution", 100*g.doubt))
	}
	return warnings
}
