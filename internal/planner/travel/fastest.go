package travel

import (
	"context"
	"math"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/visibility"
	"github.com/hedgeway/hedgeway/internal/world"
)

// FastestPaths is the fastest paths from one free point to everywhere. It is safe for concurrent use.
type FastestPaths struct {
	From world.Vec
	back Ways
	// field is nil where the speed is even.
	field *Field
}

// FastestFrom searches from a free point. The caller may release the result.
func (g *Ground) FastestFrom(ctx context.Context, from world.Vec) (*FastestPaths, error) {
	if g.graph == nil {
		f, err := g.TimeFrom(ctx, from, math.Inf(1))
		return &FastestPaths{from, f, f}, err
	}
	tree, err := g.graph.Tree(ctx, from)
	return &FastestPaths{From: from, back: g.exactWays(tree, route.Fastest, from)}, err
}

// To returns the path to a free point, or route.ErrNoWay.
func (f *FastestPaths) To(ctx context.Context, to world.Vec) (route.Path, error) {
	if to == f.From {
		return route.Stationary(to), nil
	}
	path, err := f.back.Path(ctx, to)
	if err != nil {
		return nil, err
	}
	return path.Reversed(), nil
}

// Goal is a free point that many FastestPaths lead to.
type Goal struct {
	world.Vec
	view *visibility.View // nil where the speed varies
}

// Goal prepares a free point.
func (g *Ground) Goal(p world.Vec) Goal {
	if g.graph == nil {
		return Goal{Vec: p}
	}
	return Goal{p, g.graph.View(p)}
}

// Drive is a fastest path that only tells where it is when. Where the speed is even, it holds no points.
type Drive struct {
	Time float64
	on   *FastestPaths
	way  visibility.Way
	path route.Path
}

// DriveTo returns the drive to a goal. Its Time is +Inf if there is no way.
func (f *FastestPaths) DriveTo(ctx context.Context, to Goal) (Drive, error) {
	if exact, ok := f.back.(exactWays); ok {
		way := exact.tree.WayFrom(to.view)
		return Drive{Time: exact.rate * way.Length, on: f, way: way}, nil
	}
	path, err := f.To(ctx, to.Vec)
	if err != nil {
		return Drive{Time: math.Inf(1)}, route.IgnoreNoWay(err)
	}
	return Drive{Time: path.End().Time, on: f, path: path}, nil
}

// At returns where the drive is at a time between its ends.
func (d *Drive) At(t float64) world.Vec {
	if exact, ok := d.on.back.(exactWays); ok {
		return exact.tree.Along(d.way, t/exact.rate)
	}
	return d.path.At(d.on.field.Site, t).Vec
}

// Cone returns the time of that path, and how it changes as its end moves.
func (f *FastestPaths) Cone(ctx context.Context, to world.Vec) (Cone, error) {
	return f.back.Cone(ctx, to)
}

// Convex reports whether the paths to two points that see each other pass every obstacle on the same side.
func (f *FastestPaths) Convex(ctx context.Context, a, b world.Vec) (bool, error) {
	return f.back.Convex(ctx, a, b)
}

// Field returns the time to every node, or nil where the speed is even and no field is needed.
func (f *FastestPaths) Field() *Field { return f.field }

// Release frees its memory for other fields.
func (f *FastestPaths) Release() {
	if f.field != nil {
		f.field.Release()
	}
}
