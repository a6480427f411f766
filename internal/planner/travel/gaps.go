package travel

import (
	"context"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/visibility"
	"github.com/hedgeway/hedgeway/internal/world"
)

// GapPoints returns free points along the gaps that the grid closes. There are none where clutter hides those.
func (g *Ground) GapPoints(ctx context.Context) ([]world.Vec, error) {
	roadmap, err := g.findRoadmap(ctx)
	return roadmap.Points(), err
}

// OpenGaps returns the grid with those gaps opened.
func (g *Ground) OpenGaps(ctx context.Context) (*route.Gaps, error) {
	gaps, _, err := Cached(ctx, g, new(world.Digest).Text("gaps"), func(ctx context.Context) (*route.Gaps, error) {
		roadmap, err := g.findRoadmap(ctx)
		return roadmap.OpenGaps(g.Site), err
	})
	return gaps, err
}

// findRoadmap leaves the search for gaps on exact ground until it is asked for, since the fields there need none.
func (g *Ground) findRoadmap(ctx context.Context) (*route.Roadmap, error) {
	if !g.Exact() {
		return g.roadmap, nil
	}
	roadmap, _, err := Cached(ctx, g, new(world.Digest).Text("roadmap"), func(ctx context.Context) (*route.Roadmap, error) {
		roadmap, err := visibility.FindRoadmap(ctx, g.graph.Outline, g.Runner.Each)
		return roadmap, ignoreClutter(err)
	})
	return roadmap, err
}

// ThroughGap returns the fastest path between two free points that a gap joins.
func (g *Ground) ThroughGap(ctx context.Context, from, to world.Vec) (route.Path, error) {
	if g.graph != nil {
		return g.Fastest(ctx, route.Path{{Vec: from}, {Vec: to}})
	}
	fastest, err := g.FastestFrom(ctx, from)
	if err != nil {
		return nil, err
	}
	defer fastest.Release()
	return fastest.To(ctx, to)
}
