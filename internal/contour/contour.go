// Package contour finds the level lines and sublevel sets of a raster by
// marching squares. Nodes of value +Inf are holes in the raster. Each level
// takes one pass over the nodes, and memory in proportion to its lines.
package contour

import (
	"slices"

	"github.com/hedgeway/hedgeway/internal/world"
)

// Lines returns the curves on which r equals level. They end at holes and at
// the raster's edge. A closed one repeats its first point.
func Lines(r *world.Raster, level float64) [][]world.Point {
	var lines [][]world.Point
	for _, region := range trace(r, level) {
		for _, ring := range region {
			for _, run := range levelRuns(ring) {
				lines = append(lines, positions(r, run))
			}
		}
	}
	return lines
}

// levelRuns cuts a ring down to the stretches that follow the level.
func levelRuns(ring []crossing) [][]crossing {
	gap := slices.IndexFunc(ring, func(c crossing) bool { return !c.onLevel })
	if gap < 0 {
		return [][]crossing{append(ring, ring[0])}
	}
	ring = slices.Concat(ring[gap+1:], ring[:gap+1])
	var runs [][]crossing
	start := 0
	for i, c := range ring {
		if c.onLevel {
			continue
		}
		if i-start >= 2 {
			runs = append(runs, ring[start:i])
		}
		start = i + 1
	}
	return runs
}

// Set returns the area where r is at most level. It reaches half way to a hole,
// and gives even a lone node some area. Rings are closed and never cross; outer
// ones run counter-clockwise and holes clockwise.
func Set(r *world.Raster, level float64) []world.Polygon {
	mirrored := r.Across.X*r.Up.Y < r.Across.Y*r.Up.X
	var polygons []world.Polygon
	for _, region := range trace(r, level) {
		rings := make([][]world.Point, len(region))
		for i, ring := range region {
			if rings[i] = positions(r, append(ring, ring[0])); mirrored {
				slices.Reverse(rings[i])
			}
		}
		polygons = append(polygons, world.Polygon{Outer: rings[0], Holes: rings[1:]})
	}
	return polygons
}

// positions places a line in the world, without the points that it does not need.
func positions(r *world.Raster, line []crossing) []world.Point {
	points := []world.Point{r.Position(line[0].i, line[0].j)}
	kept := line[0]
	for k := 1; k < len(line); k++ {
		c := line[k]
		if k+1 < len(line) && (c.i-kept.i)*(line[k+1].j-c.j) == (c.j-kept.j)*(line[k+1].i-c.i) {
			continue
		}
		points, kept = append(points, r.Position(c.i, c.j)), c
	}
	return points
}
