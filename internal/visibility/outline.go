package visibility

import (
	"context"
	"slices"
	"sync"

	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Outline is the border of a site's free space: arcs round corners, and the sides of edges between them.
type Outline struct {
	*index
	site     *world.Site
	boundary world.Boundary
	arcs     []arc
	sides    []side
}

// NewOutline finds a site's outline, for which zones of speed zero count as obstacles.
// It does not read the site's nodes. It may return ErrTooCluttered.
func NewOutline(ctx context.Context, site *world.Site, each world.Each) (*Outline, error) {
	boundary := site.Boundary()
	if boundary.Len() > mostEdges {
		return nil, ErrTooCluttered
	}
	o := &Outline{index: newIndex(boundary, site.Epsilon), site: site, boundary: boundary}
	vertices := boundary.Vertices()
	exposers := sync.Pool{New: func() any { return &exposer{index: o.index, boundary: boundary, seen: newMarks(len(o.edges))} }}
	arcs, err := collect(ctx, each, len(vertices), mostEdges, func(arcs []arc, from, to int) ([]arc, int) {
		x, _ := exposers.Get().(*exposer)
		defer exposers.Put(x)
		x.steps = 0
		for i := from; i < to; i++ {
			arcs = x.appendArcs(arcs, &vertices[i])
		}
		return arcs, x.steps
	})
	if err != nil {
		return nil, err
	}
	sides, err := collect(ctx, each, len(o.edges), 4*mostEdges, o.appendSides)
	if err != nil {
		return nil, err
	}
	o.arcs, o.sides = slices.Concat(arcs...), slices.Concat(sides...)
	return o, nil
}

// sees reports whether the segment from the free point a to b stays in the world and out of every edge.
func (o *Outline) sees(a, b vec) bool {
	return o.extent.grown(o.epsilon/8).contains(b) &&
		!slices.ContainsFunc(o.edgesAt(b), func(i int32) bool { return covers(&o.edges[i], b, 0) }) && o.clear(rayBetween(a, b), 0)
}

// nodeBeside returns the nearest open corner of the free point p's cell that p sees.
func (o *Outline) nodeBeside(p vec) (solver.Node, bool) {
	for n := range openCorners(o.site, p) {
		if o.clear(rayBetween(p, o.site.FreePoint(n)), 0) {
			return n, true
		}
	}
	return solver.Node{}, false
}
