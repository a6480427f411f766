package planner

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Model implements Query.
func (*MatrixQuery) Model() string { return "matrix" }

func (pl *Planner) poseMatrix(m *MatrixQuery) (*world.World, Estimate, error) {
	const pointBytes, pointWork, entryBytes, entryWork = 1024, 3000, 40, 30
	w, err := world.New(&m.World, pl.Limits.Limits)
	fewer, entries := min(len(m.Sources), len(m.Targets)), len(m.Sources)*len(m.Targets)
	switch {
	case err != nil:
	case len(m.Sources) == 0:
		err = fault.Invalid("/sources", "there are no sources; give at least one")
	case len(m.Targets) == 0:
		err = fault.Invalid("/targets", "there are no targets; give at least one")
	case m.Snap < 0:
		err = negative("/snap", m.Snap)
	case fewer > pl.Limits.Outcomes:
		err = tooMany("/sources", "points on the smaller side", fewer, pl.Limits.Outcomes, "--max-outcomes")
	default:
		err = tooMany("/targets", "entries", entries, pl.Limits.Samples, "--max-samples")
	}
	if err != nil {
		return nil, Estimate{}, err
	}
	bytes, work := w.Base.Estimate()
	solving, scratch := fieldEffort(w, fewer, m.HighAccuracy)
	points := len(m.Sources) + len(m.Targets)
	estimate, err := pl.admit(work+solving+float64(points*pointWork+entries*entryWork),
		bytes+scratch+int64(min(fewer, runtime.GOMAXPROCS(0)))*w.FieldBytes()+int64(points*pointBytes+entries*entryBytes))
	return w, estimate, err
}

// Matrix reads the cost between every source and target off the grid. Travel
// costs the same both ways, so it solves one field for each point of the smaller side.
func (pl *Planner) Matrix(ctx context.Context, m *MatrixQuery) (*Matrix, error) {
	w, _, err := pl.poseMatrix(m)
	if err != nil {
		return nil, err
	}
	q := pl.inquire(w, m.HighAccuracy, m.Snap)
	sites, err := q.sites(ctx, w.Base)
	if err != nil {
		return nil, err
	}
	sources, err := q.enterAll(ctx, sites[0], m.Sources, "source")
	if err != nil {
		return nil, err
	}
	targets, err := q.enterAll(ctx, sites[0], m.Targets, "target")
	if err != nil {
		return nil, err
	}
	costs := make([][]float64, len(sources))
	for i := range costs {
		costs[i] = slices.Repeat([]float64{math.Inf(1)}, len(targets))
	}
	ends, others, entry := targets, sources, func(end, other int) *float64 { return &costs[other][end] }
	if len(sources) < len(targets) {
		ends, others, entry = sources, targets, func(end, other int) *float64 { return &costs[end][other] }
	}
	err = q.Runner.Each(ctx, len(ends), func(k int) error {
		if ends[k] == nil {
			return nil
		}
		u, err := q.chartTo(ctx, sites[0], ends[k].Vec)
		if err != nil {
			return err
		}
		for i, other := range others {
			if other != nil {
				*entry(k, i) = u.Value(*other)
			}
		}
		q.advance(ctx, 1/float64(len(ends)))
		return nil
	})
	if err != nil {
		return nil, err
	}
	return &Matrix{q.report, costs}, nil
}

// enterAll links one side's points to the grid. A point that is blocked or
// outside the world is nil and gets a warning, so that the others are still
// answered. A side wholly outside the world is an error.
func (q *inquiry) enterAll(ctx context.Context, s site, points []world.Point, side string) ([]*route.Entry, error) {
	const mostWarnings = 20
	entries := make([]*route.Entry, len(points))
	warned, outside := 0, 0
	for i, p := range points {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		name := fmt.Sprintf("%s %d", side, i)
		at, moved, err := q.settle(s, p, spot{name, fmt.Sprintf("/%ss/%d", side, i), fault.TargetBlocked})
		refusal, refused := errors.AsType[*fault.Error](err)
		if !refused {
			entries[i] = new(route.Enter(s.Site, at.Vec))
		} else if refusal.Code == fault.OutsideWorld {
			if outside++; outside == len(points) {
				return nil, err
			}
		}
		if !refused && moved == 0 {
			continue
		}
		switch warned++; {
		case warned > mostWarnings:
		case refused:
			q.warn("%s has no costs: %s", name, refusal.Detail)
		default:
			q.warnMoved(name, p, at, moved)
		}
	}
	if warned > mostWarnings {
		q.warn("%d more %ss were blocked or moved", warned-mostWarnings, side)
	}
	return entries, nil
}
