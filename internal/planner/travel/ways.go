package travel

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/visibility"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Ways are the best paths from everywhere to one point. Where there is none, the
// error is route.ErrNoWay. They are safe for concurrent use.
type Ways interface {
	Path(ctx context.Context, from world.Vec) (route.Path, error)
	// Cone returns the cost of that path, and how it changes nearby.
	Cone(ctx context.Context, from world.Vec) (Cone, error)
	// Convex reports whether the cost stays below its chord along the clear segment ab.
	Convex(ctx context.Context, a, b world.Vec) (bool, error)
}

// exactWays are the true shortest paths of even ground.
type exactWays struct {
	tree *visibility.Tree
	site *world.Site
	// rate is what a grid unit counts for.
	rate float64
}

func (w exactWays) Path(_ context.Context, from world.Vec) (route.Path, error) {
	path, err := w.tree.Path(from)
	if err != nil {
		return nil, err
	}
	return priced(w.site, path), nil
}

// priced turns the lengths of a shortest path into times and costs, on ground of one speed.
func priced(site *world.Site, path route.Path) route.Path {
	if site.CostVaries {
		return path.DrivenOn(site)
	}
	rate := site.Rate(path[0].Vec)
	for k := range path {
		path[k].TimeCost = rate.Scale(path[k].Time)
	}
	return path
}

func (w exactWays) Cone(_ context.Context, from world.Vec) (Cone, error) {
	way := w.tree.Way(from)
	if math.IsInf(way.Length, 1) {
		return Cone{}, route.ErrNoWay
	}
	return exactCone(from, way.Length, way.Next, way.Radius, w.rate), nil
}

// exactCone is the cone of a shortest path whose first straight part ends at next, on an arc of some radius.
func exactCone(from world.Vec, length float64, next world.Vec, radius, rate float64) Cone {
	// The cost has no tip where the path meets an arc, so the apex lies beyond.
	if beyond := min(radius/2, length); from.Dist(next) < beyond {
		next = from.Add(next.Sub(from).Unit().Scale(beyond))
	}
	return Cone{At: from, Cost: rate * length, Apex: next, Rate: rate}
}

func (w exactWays) Convex(_ context.Context, a, b world.Vec) (bool, error) {
	return w.tree.ConvexBetween(w.tree.Way(a), w.tree.Way(b)), nil
}

// tracedWays go down a field, and are then pulled tight.
type tracedWays struct {
	field *route.CostField
	known sync.Map // from a world.Vec to its *tracedWay
}

type tracedWay struct {
	path route.Path
	cone Cone
}

func (w *tracedWays) find(from world.Vec) *tracedWay {
	known, _ := w.known.Load(from)
	way, _ := known.(*tracedWay)
	return way
}

func (w *tracedWays) Path(ctx context.Context, from world.Vec) (route.Path, error) {
	if way := w.find(from); way != nil {
		return way.path, nil
	}
	return w.field.Trace(ctx, from)
}

func (w *tracedWays) Cone(ctx context.Context, from world.Vec) (Cone, error) {
	if way := w.find(from); way != nil {
		return way.cone, nil
	}
	path, err := w.Path(ctx, from)
	if err != nil {
		return Cone{}, err
	}
	way := &tracedWay{path, ConeOf(w.field.Site, w.field.Metric, path)}
	way.cone.Error = TracedError
	w.known.Store(from, way)
	return way.cone, nil
}

// Convex holds where each end's cone foretells the other end, since both paths then take the same way.
func (w *tracedWays) Convex(ctx context.Context, a, b world.Vec) (bool, error) {
	fromA, err := w.Cone(ctx, a)
	if err != nil {
		return false, err
	}
	fromB, err := w.Cone(ctx, b)
	return max(math.Abs(fromA.Near(b)-fromB.Cost), math.Abs(fromB.Near(a)-fromA.Cost)) <= TracedError*fromA.Cost, err
}

// waysOnDemand are exact ways that hold no tree. A path takes a search by A*, and anything else a tree from the cache.
type waysOnDemand struct {
	ground *Ground
	target world.Vec
}

func (w waysOnDemand) Path(ctx context.Context, from world.Vec) (route.Path, error) {
	path, err := w.ground.graph.Between(ctx, from, w.target)
	if err != nil {
		return nil, err
	}
	return priced(w.ground.Site, path), nil
}

func (w waysOnDemand) Cone(ctx context.Context, from world.Vec) (Cone, error) {
	ways, err := w.ground.loadWays(ctx, w.target)
	if err != nil {
		return Cone{}, err
	}
	return ways.Cone(ctx, from)
}

func (w waysOnDemand) Convex(ctx context.Context, a, b world.Vec) (bool, error) {
	ways, err := w.ground.loadWays(ctx, w.target)
	if err != nil {
		return false, err
	}
	return ways.Convex(ctx, a, b)
}

// oneRoute is the ways of a plain route, for which one path answers all that is asked.
type oneRoute struct {
	waysOnDemand
	path route.Path
}

func (w oneRoute) Path(ctx context.Context, from world.Vec) (route.Path, error) {
	if from == w.path[0].Vec {
		return slices.Clip(w.path), nil
	}
	return w.waysOnDemand.Path(ctx, from)
}

func (w oneRoute) Cone(ctx context.Context, from world.Vec) (Cone, error) {
	if from == w.path[0].Vec {
		return ConeOf(w.ground.Site, route.Cheapest, w.path), nil
	}
	return w.waysOnDemand.Cone(ctx, from)
}
