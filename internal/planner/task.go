package planner

import (
	"context"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/scenario"
)

// Task is a query that has been checked against its limits. Making one allocates no grid.
type Task[Answer any] struct {
	// Model names the reveal model, for metrics: route, fixed, discrete,
	// inspections, exponential, distribution, matrix, fleet or replay.
	Model string
	// Bytes is the most memory that Solve takes.
	Bytes int64
	// Reserve is called if Solve has to raise Bytes, before it takes that memory. The caller may replace it.
	Reserve func(ctx context.Context, bytes int64) error
	// Solve answers the query, and may be called once. Errors that the caller can mend are *fault.Error.
	Solve func(ctx context.Context) (Answer, error)
}

// estimate is the work and the memory of some part of a task.
type estimate struct {
	work  float64
	bytes int64
}

func (e estimate) plus(work float64, bytes int64) estimate {
	return estimate{e.work + work, e.bytes + bytes}
}

// newTask refuses work over the limit.
func newTask[Answer any](p *scenario.Problem, model string, e estimate, solve func(context.Context) (Answer, error)) (*Task[Answer], error) {
	if err := fault.TooMuchWork(e.work, p.Limits.Work); err != nil {
		return nil, err
	}
	return &Task[Answer]{model, e.bytes, func(context.Context, int64) error { return nil }, solve}, nil
}
