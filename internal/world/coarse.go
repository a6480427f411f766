package world

import (
	"math"
	"slices"
)

const (
	// coarseNodes is the size of a coarse grid. It need only find the basins that a polish then descends, and time stepping on it takes some 10 ms.
	coarseNodes = 1 << 15
	// leastCoarsening is the least ratio of cell sizes that is worth giving up a map's own grid for.
	leastCoarsening = 1.5
)

// Coarse returns the world on a grid that is coarser than its map's, with the same exact geometry. It returns
// nil if the spec sets a resolution, if the grid is small already, or if the spec or any of some changes has
// a formula or a raster, which only a grid can follow. w must have been made from the spec.
func (w *World) Coarse(spec *Spec, changes []*Changes) *World {
	ratio := min(math.Sqrt(float64(w.Nodes())/coarseNodes), float64(min(w.W, w.H))/4)
	own := &Changes{Zones: spec.Zones, Speed: spec.Speed, Cost: spec.Cost}
	if spec.Resolution != 0 || spec.Map == nil || !spec.Map.gridded() || ratio < leastCoarsening || own.needsGrid() || slices.ContainsFunc(changes, (*Changes).needsGrid) {
		return nil
	}
	coarser := *spec
	coarser.Resolution = w.Cell * ratio
	coarse, _ := New(&coarser, w.limits) // Without it, w serves.
	return coarse
}

func (c *Changes) needsGrid() bool {
	return c != nil && (c.Speed.needsGrid() || c.Cost.needsGrid() ||
		slices.ContainsFunc(c.Zones, func(z Zone) bool { return z.Speed.needsGrid() || z.Cost.needsGrid() }))
}

func (q *Quantity) needsGrid() bool {
	return q != nil && (q.Formula != "" || q.Layer != nil && q.Layer.Map.Values != nil)
}
