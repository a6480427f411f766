package travel

import (
	"context"
	"errors"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/visibility"
	"github.com/hedgeway/hedgeway/internal/world"
)

// geometry is a site, with what leads through the gaps that its grid closes.
type geometry struct {
	*world.Site
	// graph is nil where the speed varies, or there is too much clutter.
	graph *visibility.Graph
	// weighted guides the paths under each metric by which the ground is uneven, unless there is too much clutter.
	weighted map[route.Metric]*visibility.Weighted
	// roadmap serves the fields that the graph cannot. It may be nil.
	roadmap *route.Roadmap
	// ofPaths and ofFields say how the grid may limit those here, and what to do about it.
	ofPaths, ofFields []string
}

// Bytes implements Sized.
func (g geometry) Bytes() int {
	n := g.Site.Bytes() + g.roadmap.Bytes() + g.weighted[route.Cheapest].Bytes()
	if g.weighted[route.Fastest] != g.weighted[route.Cheapest] {
		n += g.weighted[route.Fastest].Bytes()
	}
	if g.graph != nil {
		n += g.graph.Bytes()
	}
	return n
}

func (l *Loader) build(ctx context.Context, v *world.Variant) (g geometry, err error) {
	var outline *visibility.Outline
	g.Site, err = v.Build(ctx, l.Kernel, l.Runner.Each, func(site *world.Site) (err error) {
		outline, err = visibility.NewOutline(ctx, site, l.Runner.Each)
		return ignoreClutter(err)
	})
	if err != nil {
		return g, err
	}
	gapsKnown := false
	if outline != nil {
		if err := g.buildGraphs(ctx, outline, l.Runner.Each); err != nil || g.graph != nil && !g.CostVaries {
			return g, err
		}
		if g.roadmap, err = visibility.FindRoadmap(ctx, outline, l.Runner.Each); ignoreClutter(err) != nil {
			return g, err
		}
		gapsKnown = err == nil
	}
	err = g.noteLimitations(ctx, gapsKnown, l.Runner.Each)
	return g, err
}

// buildGraphs builds those that the ground needs and the clutter allows.
func (g *geometry) buildGraphs(ctx context.Context, outline *visibility.Outline, each world.Each) (err error) {
	if !g.SpeedVaries {
		if g.graph, err = visibility.New(ctx, outline, each); err != nil || !g.CostVaries {
			return ignoreClutter(err)
		}
	}
	cheapest, err := visibility.NewWeighted(ctx, outline, route.Cheapest, each)
	g.weighted = map[route.Metric]*visibility.Weighted{route.Cheapest: cheapest}
	switch {
	case err != nil || !g.SpeedVaries:
	case g.CostVaries:
		g.weighted[route.Fastest], err = visibility.NewWeighted(ctx, outline, route.Fastest, each)
	default:
		g.weighted[route.Fastest] = cheapest
	}
	return ignoreClutter(err)
}

// noteLimitations notes those of ground that is not exact. What only the grid misses does not limit the paths of a complete graph.
func (g *geometry) noteLimitations(ctx context.Context, gapsKnown bool, each world.Each) error {
	note := func(applies bool, limitation string) {
		if applies {
			g.ofFields = append(g.ofFields, limitation)
		}
	}
	cheapest := g.weighted[route.Cheapest]
	var hidesGaps, rough bool
	err := each(ctx, 2, func(k int) error { // Each reads much of the grid.
		if k == 0 {
			hidesGaps = world.HidesGaps(g.Site)
		} else {
			rough = !cheapest.Complete() && route.Rough(g.Site)
		}
		return nil
	})
	note(cheapest == nil, "the obstacles have too many corners for exact routes, so a route may pass one on the worse side and be about 1% too long; "+
		"simplify the shapes, or clean the map of specks")
	note(!gapsKnown, "the obstacles have too many corners to search for narrow gaps, so one under two cells wide may count as closed; "+
		"use a finer resolution, or simplify the shapes")
	note(hidesGaps, "a formula or a raster blocks some ground, and a gap beside it that is under two cells wide may count as closed; "+
		"use a finer resolution, or give that ground as obstacles")
	note(world.HidesStrips(g.Site), "a strip of fast or cheap ground is under a cell wide, so the grid may overlook it; use a finer resolution, or widen it")
	note(rough, "speed or cost goes up and down within a few cells, so a route may be more than 0.5% too dear; use a finer resolution, or smooth it")
	if !cheapest.Complete() {
		g.ofPaths = g.ofFields
	}
	return err
}

func ignoreClutter(err error) error {
	if errors.Is(err, visibility.ErrTooCluttered) {
		return nil
	}
	return err
}

// EstimateGround is the work and the memory of a variant's ground, and the memory that each target adds besides its field.
func EstimateGround(v *world.Variant) (work float64, bytes, targetBytes int64) {
	bytes, work = v.Estimate()
	varies := v.Variation()
	if !varies.SpeedVaries {
		graphBytes, graphWork, treeBytes := visibility.Estimate(v)
		work, bytes, targetBytes = work+graphWork, bytes+graphBytes, treeBytes
	}
	if !varies.Even() {
		roadmapBytes, roadmapWork := visibility.EstimateRoadmap(v)
		graphBytes, graphWork, treeBytes := visibility.EstimateWeighted(v)
		if varies.SpeedVaries && varies.CostVaries {
			graphBytes, graphWork = 2*graphBytes, 2*graphWork
		}
		work, bytes, targetBytes = work+roadmapWork+graphWork, bytes+roadmapBytes+graphBytes, treeBytes
	}
	return work, bytes, targetBytes
}
