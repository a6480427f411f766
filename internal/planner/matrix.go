package planner

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

func (q *MatrixQuery) check(limits Limits) error {
	switch {
	case len(q.Sources) == 0:
		return fault.Invalid("/sources", "there are no sources; give at least one")
	case len(q.Targets) == 0:
		return fault.Invalid("/targets", "there are no targets; give at least one")
	case q.Snap < 0:
		return fault.Negative("/snap", q.Snap)
	}
	return cmp.Or(
		fault.TooMany("/sources", "points on the smaller side", min(len(q.Sources), len(q.Targets)), limits.Outcomes, "--max-outcomes"),
		fault.TooMany("/targets", "entries", len(q.Sources)*len(q.Targets), limits.Samples, "--max-samples"))
}

// Matrix checks a query, and returns the task of finding the cost from every source to every target.
func (pl *Planner) Matrix(q *MatrixQuery) (*Task[*Matrix], error) {
	const pointBytes, pointWork, entryBytes, entryWork = 1024, 3000, 40, 30
	w, err := world.New(&q.World, pl.Limits.Limits)
	if err = cmp.Or(err, q.check(pl.Limits)); err != nil {
		return nil, err
	}
	fewer, points, entries := min(len(q.Sources), len(q.Targets)), len(q.Sources)+len(q.Targets), len(q.Sources)*len(q.Targets)
	var e estimate
	e.bytes, e.work = w.Base.Estimate()
	e = e.plus(travel.EstimateFields(w.Frame, fewer, q.HighAccuracy)).plus(0, int64(min(fewer, runtime.GOMAXPROCS(0)))*w.FieldBytes())
	e = e.plus(float64(points*pointWork+entries*entryWork), int64(points*pointBytes+entries*entryBytes))
	return newTask(pl, "matrix", e, func(ctx context.Context) (*Matrix, error) {
		grounds, err := pl.loader(q.HighAccuracy).Grounds(ctx, w.Base)
		if err != nil {
			return nil, err
		}
		return q.solve(ctx, grounds[0])
	})
}

func (q *MatrixQuery) solve(ctx context.Context, g *travel.Ground) (*Matrix, error) {
	var notes warnings
	sources, rows, err := q.placeAll(ctx, g, q.Sources, "source", &notes)
	if err != nil {
		return nil, err
	}
	targets, columns, err := q.placeAll(ctx, g, q.Targets, "target", &notes)
	if err != nil {
		return nil, err
	}
	placed, err := g.Costs(ctx, sources, targets)
	if err != nil {
		return nil, err
	}
	costs := make([][]float64, len(q.Sources))
	for i := range costs {
		costs[i] = slices.Repeat([]float64{math.Inf(1)}, len(q.Targets))
	}
	for i, row := range rows {
		for k, column := range columns {
			costs[row][column] = placed[i][k]
		}
	}
	return &Matrix{notes.report(g), costs}, nil
}

// placeAll places one side's points, and returns the index of each that it placed.
// One that is blocked or outside the world gets a warning, so that the others
// are still answered. A side wholly outside the world is an error.
func (q *MatrixQuery) placeAll(ctx context.Context, g *travel.Ground, points []world.Point, side string, notes *warnings) (placed []world.Vec, indices []int, _ error) {
	const mostWarnings = 20
	warned, outside := 0, 0
	for i, p := range points {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		label := travel.Label{Name: fmt.Sprintf("%s %d", side, i), Pointer: fmt.Sprintf("/%ss/%d", side, i), Blocked: fault.TargetBlocked}
		at, warning, err := g.Place(p, q.Snap, label)
		if fault.Is(err, fault.OutsideWorld) {
			if outside++; outside == len(points) {
				return nil, nil, err
			}
		}
		if err != nil {
			warning = fmt.Sprintf("%s has no costs: %v", label.Name, err)
		} else {
			placed, indices = append(placed, at.Vec), append(indices, i)
		}
		if warning != "" {
			if warned++; warned <= mostWarnings {
				notes.warn("%s", warning)
			}
		}
	}
	if warned > mostWarnings {
		notes.warn("%d more %ss were blocked or moved", warned-mostWarnings, side)
	}
	return placed, indices, nil
}
