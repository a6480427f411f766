package planner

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

// Size returns the number of sources and of targets.
func (q *MatrixQuery) Size() (sources, targets int) {
	return len(q.Sources) + len(q.SourcePlaces), len(q.Targets) + len(q.TargetPlaces)
}

func (q *MatrixQuery) check(limits Limits) error {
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
		fault.TooMany("/sources", "points on the smaller side", min(sources, targets), limits.Outcomes, "--max-outcomes"),
		fault.TooMany("/targets", "entries", sources*targets, limits.Samples, "--max-samples"))
}

// Matrix checks a query, and returns the task of finding the cost from every source to every target.
func (pl *Planner) Matrix(q *MatrixQuery) (*Task[*Matrix], error) {
	const pointBytes, pointWork, entryBytes, entryWork = 1024, 3000, 40, 30
	p := &problem{Scenario: &Scenario{World: q.World}, limits: pl.Limits}
	if err := cmp.Or(p.checkWorld(), q.check(pl.Limits)); err != nil {
		return nil, err
	}
	sources, targets := q.Size()
	fewer, points, entries := min(sources, targets), sources+targets, sources*targets
	workers := int64(min(fewer, runtime.GOMAXPROCS(0)))
	e := estimate{float64(points*pointWork + entries*entryWork), int64(points*pointBytes + entries*entryBytes)}
	if layout := q.World.Layout; layout != nil {
		e = e.plus(float64(fewer)*lanes.SearchWork(layout), lanes.GraphBytes(layout)+workers*lanes.SearchBytes(layout))
		return newTask(pl, "matrix", e, func(ctx context.Context) (*Matrix, error) {
			l, err := pl.loader(false).Lanes(ctx, p.layout, p.layout.FullSpeed(nil))
			if err != nil {
				return nil, err
			}
			costs, err := solveMatrix(ctx, q, l, l.Departure, l.Place, &p.warnings)
			return &Matrix{Report: p.reportOf(l.Loader, len(layout.Nodes)), Costs: costs}, err
		})
	}
	w := p.world
	work, bytes, treeBytes := travel.EstimateGround(w.Base)
	e = e.plus(work, bytes+int64(fewer)*treeBytes).plus(travel.EstimateMatrix(w.Base, fewer, q.HighAccuracy))
	return newTask(pl, "matrix", e, func(ctx context.Context) (*Matrix, error) {
		grounds, err := pl.loader(q.HighAccuracy).Grounds(ctx, w.Base)
		if err != nil {
			return nil, err
		}
		place := func(l travel.Location, snap float64, label travel.Label) (world.Vec, string, error) {
			point, err := p.names.Point(l, label.Pointer)
			if err != nil {
				return world.Vec{}, "", err
			}
			at, warning, err := grounds[0].Place(point, snap, label)
			return at.Vec, warning, err
		}
		costs, err := solveMatrix(ctx, q, grounds[0], place, place, &p.warnings)
		p.warnOf(grounds[0])
		return &Matrix{Report: p.report(grounds[0]), Costs: costs}, err
	})
}

// placer finds a location on some ground or lanes.
type placer[P any] = func(at travel.Location, snap float64, label travel.Label) (_ P, warning string, _ error)

func solveMatrix[P any](ctx context.Context, q *MatrixQuery, router travel.Router[P], placeSource, placeTarget placer[P], notes *warnings) ([][]float64, error) {
	sources, rows, err := placeAll(ctx, placeSource, q.Sources, q.SourcePlaces, q.Snap, "source", notes)
	if err != nil {
		return nil, err
	}
	targets, columns, err := placeAll(ctx, placeTarget, q.Targets, q.TargetPlaces, q.Snap, "target", notes)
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
func placeAll[P any](ctx context.Context, place placer[P], points []world.Point, names []string, snap float64, side string, notes *warnings) (placed []P, indices []int, _ error) {
	const mostWarnings = 20
	warned, outside, n := 0, 0, len(points)+len(names)
	for i := range n {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		var l travel.Location
		if len(names) > 0 {
			l.Name = names[i]
		} else {
			l.At = points[i]
		}
		label := travel.Label{Name: fmt.Sprintf("%s %d", side, i), Pointer: fmt.Sprintf(either(l.Name, "/%s_places/%d", "/%ss/%d"), side, i), Blocked: fault.TargetBlocked}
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
				notes.note(warning)
			}
		}
	}
	if warned > mostWarnings {
		notes.warn("%d more %ss were blocked or moved", warned-mostWarnings, side)
	}
	return placed, indices, nil
}
