package planner

import (
	"context"

	"github.com/hedgeway/hedgeway/internal/planner/scenario"
	"github.com/hedgeway/hedgeway/internal/planner/trial"
)

// parker is a parking.Vehicle, on lanes or on open ground.
type parker interface {
	Plan(ctx context.Context, draw float64) (*Plan, error)
	Front(ctx context.Context, n int) ([]FrontPoint, error)
	Simulate(ctx context.Context, t *trial.Trial) (*trial.Results, error)
}

// parkingTask returns the task of asking a parker, which takes more than its choice by e. frontPoints is 0 unless it is asked for a front.
func parkingTask[Answer any](p *scenario.Problem, e estimate, frontPoints int, ask func(context.Context, parker, func() Report) (Answer, error)) (*Task[Answer], error) {
	if p.Layout != nil {
		return newTask(p, p.Model(), estimateLayout(p).plus(e.work, e.bytes), func(ctx context.Context) (none Answer, _ error) {
			v, err := loadLayout(ctx, p)
			if err != nil {
				return none, err
			}
			return ask(ctx, v, func() Report { return p.ReportOf(v.Before.Loader, len(p.World.Layout.Nodes)) })
		})
	}
	if err := p.CheckAreas(); err != nil {
		return nil, err
	}
	return newTask(p, p.Model(), estimateGround(p, frontPoints > 0).plus(e.work, e.bytes), func(ctx context.Context) (none Answer, _ error) {
		v, err := loadGround(ctx, p, frontPoints)
		if err != nil {
			return none, err
		}
		defer v.release()
		return ask(ctx, v, func() Report { return p.Report(v.site.Ground) })
	})
}
