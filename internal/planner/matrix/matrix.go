// Package matrix takes sources and targets, on lanes or on open ground, and returns the
// cost from each source to each target. It places them, and a travel.Router does the searches.
package matrix

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/lanes"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Query asks for the cost from every source to every target.
type Query struct {
	World            world.Spec
	Sources, Targets []world.Point
	// SourcePlaces and TargetPlaces name a side, in place of its points.
	SourcePlaces, TargetPlaces []string
	HighAccuracy               bool
	Snap                       float64
}

// Size returns the number of sources and of targets.
func (q *Query) Size() (sources, targets int) {
	return len(q.Sources) + len(q.SourcePlaces), len(q.Targets) + len(q.TargetPlaces)
}

// Check refuses an empty side, and more than so many points on the smaller side or entries in all.
func (q *Query) Check(mostPoints, mostEntries int) error {
	sources, targets := q.Size()
	switch {
	case sources == 0:
		return fault.Invalid("/sources", "there are no sources; give at least one")
	case targets == 0:
		return fault.Invalid("/targets", "there are no targets; give at least one")
	case q.Snap < 0:
		return fault.Negative("/snap", q.Snap)
	}
	return cmp.Or(
		fault.TooMany("/sources", "points on the smaller side", min(sources, targets), mostPoints, "--max-outcomes"),
		fault.TooMany("/targets", "entries", sources*targets, mostEntries, "--max-samples"))
}

// Estimate is the work and the memory of the matrix, on the query's layout or else in the world w,
// whose ground is taken to be exact if it is even and geometric is set.
func (q *Query) Estimate(w *world.World, geometric bool) (work float64, bytes int64) {
	const pointBytes, pointWork, entryBytes, entryWork = 1024, 3000, 40, 30
	sources, targets := q.Size()
	fewer, points, entries := min(sources, targets), sources+targets, sources*targets
	work, bytes = float64(points*pointWork+entries*entryWork), int64(points*pointBytes+entries*entryBytes)
	if layout := q.World.Layout; layout != nil {
		workers := int64(min(fewer, runtime.GOMAXPROCS(0)))
		return work + float64(fewer)*lanes.SearchWork(layout), bytes + lanes.GraphBytes(layout) + workers*lanes.SearchBytes(layout)
	}
	groundWork, groundBytes, _ := travel.EstimateGround(w.Base)
	searchWork, searchBytes := travel.EstimateMatrix(w.Base, fewer, q.HighAccuracy)
	if geometric && w.Base.Variation().Even() {
		searchWork, searchBytes = travel.EstimateExactMatrix(w.Base, fewer, points-fewer)
	}
	return work + groundWork + searchWork, bytes + groundBytes + searchBytes
}

// OnLanes returns a row for each source. Where no way leads, the cost is +Inf.
func (q *Query) OnLanes(ctx context.Context, l *travel.Lanes, warn func(string)) ([][]float64, error) {
	return solve(ctx, q, l, l.Departure, l.Place, warn)
}

// OnGround is OnLanes for open ground.
func (q *Query) OnGround(ctx context.Context, g *travel.Ground, names travel.Names, warn func(string)) ([][]float64, error) {
	place := func(l travel.Location, snap float64, label travel.Label) (world.Vec, string, error) {
		point, err := names.Point(l, label.Pointer)
		if err != nil {
			return world.Vec{}, "", err
		}
		at, warning, err := g.Place(point, snap, label)
		return at.Vec, warning, err
	}
	return solve(ctx, q, g, place, place, warn)
}

// placer finds a location on some ground or lanes.
type placer[P any] = func(at travel.Location, snap float64, label travel.Label) (_ P, warning string, _ error)

func solve[P any](ctx context.Context, q *Query, router travel.Router[P], placeSource, placeTarget placer[P], warn func(string)) ([][]float64, error) {
	sources, rows, err := placeAll(ctx, placeSource, q.Sources, q.SourcePlaces, q.Snap, "source", warn)
	if err != nil {
		return nil, err
	}
	targets, columns, err := placeAll(ctx, placeTarget, q.Targets, q.TargetPlaces, q.Snap, "target", warn)
	if err != nil {
		return nil, err
	}
	placed, err := router.Costs(ctx, sources, targets)
	if err != nil {
		return nil, err
	}
	height, width := q.Size()
	costs := make([][]float64, height)
	for i := range costs {
		costs[i] = slices.Repeat([]float64{math.Inf(1)}, width)
	}
	for i, row := range rows {
		for k, column := range columns {
			costs[row][column] = placed[i][k]
		}
	}
	return costs, nil
}

// placeAll places one side's points or names, and returns the index of each that it placed.
// One that is blocked or outside the world gets a warning, so that the others
// are still answered. A side wholly outside the world is an error.
func placeAll[P any](ctx context.Context, place placer[P], points []world.Point, names []string, snap float64, side string, warn func(string)) (placed []P, indices []int, _ error) {
	const mostWarnings = 20
	warned, outside, n := 0, 0, len(points)+len(names)
	for i := range n {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		var l travel.Location
		pointer := "/%s_places/%d"
		if len(names) > 0 {
			l.Name = names[i]
		} else {
			l.At, pointer = points[i], "/%ss/%d"
		}
		label := travel.Label{Name: fmt.Sprintf("%s %d", side, i), Pointer: fmt.Sprintf(pointer, side, i), Blocked: fault.TargetBlocked}
		at, warning, err := place(l, snap, label)
		if fault.Is(err, fault.OutsideWorld) {
			outside++
		}
		switch {
		case outside == n, fault.Is(err, fault.InvalidRequest):
			return nil, nil, err
		case err != nil:
			warning = fmt.Sprintf("%s has no costs: %v", label.Name, err)
		default:
			placed, indices = append(placed, at), append(indices, i)
		}
		if warning != "" {
			if warned++; warned <= mostWarnings {
				warn(warning)
			}
		}
	}
	if warned > mostWarnings {
		warn(fmt.Sprintf("%d more %ss were blocked or moved", warned-mostWarnings, side))
	}
	return placed, indices, nil
}
