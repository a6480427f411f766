package planner

import (
	"context"
	"fmt"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/replay"
)

func replayTask(p *problem, q *replay.Query) (*Task[*replay.Result], error) {
	for _, step := range []func() error{p.checkWorld, p.checkTerms, p.checkWaiting} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	r := &replay.Replay{Query: new(*q), Loader: p.loader, Warn: p.warn}
	r.Objective, r.Waiting, r.Vehicles = p.Objective, p.Waiting, slices.Clone(q.Vehicles)
	taken := names{}
	for k := range r.Vehicles {
		var err error
		if r.Vehicles[k].ID, err = taken.claim(r.Vehicles[k].ID, k, fmt.Sprintf("/vehicles/%d", k)); err != nil {
			return nil, err
		}
	}
	if err := r.Check(); err != nil {
		return nil, err
	}
	if p.layout != nil {
		spec := p.layoutSpec()
		return newTask(p, "replay", estimate{}.plus(r.EstimateOnLayout(spec.CountSpots())), func(ctx context.Context) (*replay.Result, error) {
			result, err := r.OnLayout(ctx, spec)
			if err == nil {
				result.Report = p.reportOf(r.Loader, len(q.World.Layout.Nodes))
			}
			return result, err
		})
	}
	if err := p.checkAreas(); err != nil {
		return nil, err
	}
	r.Waiting = p.Waiting
	return newTask(p, "replay", estimate{}.plus(r.EstimateOnGround(p.world)), func(ctx context.Context) (*replay.Result, error) {
		grounds, err := p.grounds(ctx, p.world.Base)
		if err != nil {
			return nil, err
		}
		result, err := r.OnGround(ctx, grounds[0], p.world, p.names, p.areas)
		if err == nil {
			p.warnOf(grounds[0])
			p.warnOfGrades(grounds[0])
			result.Report = p.report(grounds[0])
		}
		return result, err
	})
}
