package planner

import (
	"cmp"
	"context"

	"github.com/hedgeway/hedgeway/internal/planner/scenario"
)

func matrixTask(p *scenario.Problem, q *MatrixQuery) (*Task[*Matrix], error) {
	if err := cmp.Or(p.CheckWorld(), q.Check(p.Limits.Outcomes, p.Limits.Samples)); err != nil {
		return nil, err
	}
	return newTask(p, "matrix", estimate{}.plus(q.Estimate(p.SearchWorld, p.Geometric)), func(ctx context.Context) (*Matrix, error) {
		if p.Layout != nil {
			l, err := p.Loader.Lanes(ctx, p.Layout, p.Layout.FullSpeed(nil))
			if err != nil {
				return nil, err
			}
			costs, err := q.OnLanes(ctx, l, p.Note)
			return &Matrix{Report: p.ReportOf(p.Loader, len(q.World.Layout.Nodes)), Costs: costs}, err
		}
		grounds, err := p.Grounds(ctx, p.SearchWorld.Base)
		if err != nil {
			return nil, err
		}
		costs, err := q.OnGround(ctx, grounds[0], p.Names, p.Note)
		p.WarnOf(grounds[0])
		p.WarnOfGrades(grounds[0])
		return &Matrix{Report: p.Report(grounds[0]), Costs: costs}, err
	})
}
