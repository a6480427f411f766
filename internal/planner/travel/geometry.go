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
	// roadmap serves the fields that the graph cannot. It may be nil.
	roadmap *route.Roadmap
	// limitation says how the grid may limit answers here, and what to do about it. It is empty if it does not.
	limitation string
}

// Bytes implements Sized.
func (g geometry) Bytes() int {
	n := g.Site.Bytes() + g.roadmap.Bytes()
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
	if outline != nil && !g.SpeedVaries {
		if g.graph, err = visibility.New(ctx, outline, l.Runner.Each); ignoreClutter(err) != nil || err == nil && !g.CostVaries {
			return g, err
		}
		if err != nil {
			g.limitation = "the obstacles have too many corners for exact routes, so a route may pass one on the worse side and be about 1% too long; " +
				"simplify the shapes, or clean the map of specks"
		}
	}
	if err = visibility.ErrTooCluttered; outline != nil {
		g.roadmap, err = visibility.FindRoadmap(ctx, outline, l.Runner.Each)
	}
	switch {
	case errors.Is(err, visibility.ErrTooCluttered):
		g.limitation, err = "the obstacles have too many corners to search for narrow gaps, so one under two cells wide may count as closed; "+
			"use a finer resolution, or simplify the shapes", nil
	case world.HidesGaps(g.Site):
		g.limitation = "a formula or a raster blocks some ground, and a gap beside it that is under two cells wide may count as closed; " +
			"use a finer resolution, or give that ground as obstacles"
	case (g.SpeedVaries || g.CostVaries) && route.Rough(g.Site):
		g.limitation = "speed or cost goes up and down within a few cells, so a route may be more than 0.5% too dear; use a finer resolution, or smooth it"
	}
	return g, err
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
	if varies.SpeedVaries || varies.CostVaries {
		roadmapBytes, roadmapWork := visibility.EstimateRoadmap(v)
		work, bytes = work+roadmapWork, bytes+roadmapBytes
	}
	return work, bytes, targetBytes
}
