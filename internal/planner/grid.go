package planner

import (
	"context"
	"errors"

	"github.com/hedgeway/hedgeway/internal/planner/scenario"
)

// geometryFirst returns the task of a geometric problem. If that proves to need
// the grid, the task takes the memory for it, and answers the same query again.
func geometryFirst[Answer any](check func(geometric bool) (*Task[Answer], error)) (*Task[Answer], error) {
	task, err := check(true)
	if err != nil {
		return nil, err
	}
	solve := task.Solve
	task.Solve = func(ctx context.Context) (Answer, error) {
		answer, err := solve(ctx)
		if !errors.Is(err, scenario.ErrNeedsGrid) {
			return answer, err
		}
		onGrid, err := check(false)
		if err != nil {
			return answer, err
		}
		task.Bytes = onGrid.Bytes
		if err := task.Reserve(ctx, task.Bytes); err != nil {
			return answer, err
		}
		return onGrid.Solve(ctx)
	}
	return task, nil
}
