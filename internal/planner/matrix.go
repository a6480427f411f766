package planner

import (
	"cmp"
	"context"
)

func matrixTask(p *problem, q *MatrixQuery) (*Task[*Matrix], error) {
	if err := cmp.Or(p.checkWorld(), q.Check(p.limits.Outcomes, p.limits.Samples)); err != nil {
		return nil, err
	}
	return newTask(p, "matrix", estimate{}.plus(q.Estimate(p.world, p.geometric)), func(ctx context.Context) (*Matrix, error) {
		if p.layout != nil {
			l, err := p.loader.Lanes(ctx, p.layout, p.layout.FullSpeed(nil))
			if err != nil {
				return nil, err
			}
			costs, err := q.OnLanes(ctx, l, p.note)
			return &Matrix{Report: p.reportOf(p.loader, len(q.World.Layout.Nodes)), Costs: costs}, err
		}
		grounds, err := p.grounds(ctx, p.world.Base)
		if err != nil {
			return nil, err
		}
		costs, err := q.OnGround(ctx, grounds[0], p.names, p.note)
		p.warnOf(grounds[0])
		p.warnOfGrades(grounds[0])
		return &Matrix{Report: p.report(grounds[0]), Costs: costs}, err
	})
}
