package planner

import (
	"context"
	"fmt"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/replay"
	"github.com/hedgeway/hedgeway/internal/planner/scenario"
)

func replayTask(p *scenario.Problem, q *replay.Query) (*Task[*replay.Result], error) {
	for _, step := range []func() error{p.CheckWorld, p.CheckTerms, p.CheckWaiting} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	r := &replay.Replay{Query: new(*q), Loader: p.Loader, Warn: p.Warn}
	r.Objective, r.Waiting, r.Vehicles = p.Objective, p.Waiting, slices.Clone(q.Vehicles)
	taken := scenario.IDs{}
	for k := range r.Vehicles {
		var err error
		if r.Vehicles[k].ID, err = taken.Claim(r.Vehicles[k].ID, k, fmt.Sprintf("/vehicles/%d", k)); err != nil {
			return nil, err
		}
	}
	if err := r.Check(); err != nil {
		return nil, err
	}
	if p.Layout != nil {
		spec := p.LayoutSpec()
		return newTask(p, "replay", estimate{}.plus(r.EstimateOnLayout(spec.CountSpots())), func(ctx context.Context) (*replay.Result, error) {
			result, err := r.OnLayout(ctx, spec)
			if err == nil {
				result.Report = p.ReportOf(r.Loader, len(q.World.Layout.Nodes))
			}
			return result, err
		})
	}
	if err := p.CheckAreas(); err != nil {
		return nil, err
	}
	r.Waiting = p.Waiting
	return newTask(p, "replay", estimate{}.plus(r.EstimateOnGround(p.SearchWorld)), func(ctx context.Context) (*replay.Result, error) {
		grounds, err := p.Grounds(ctx, p.SearchWorld.Base)
		if err != nil {
			return nil, err
		}
		result, err := r.OnGround(ctx, grounds[0], p.SearchWorld, p.Names, p.Areas)
		if err == nil {
			p.WarnOf(grounds[0])
			p.WarnOfGrades(grounds[0])
			result.Report = p.Report(grounds[0])
		}
		return result, err
	})
}
