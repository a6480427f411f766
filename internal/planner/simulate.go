package planner

import (
	"cmp"
	"context"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/lottery"
	"github.com/hedgeway/hedgeway/internal/planner/progress"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/steer"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/planner/trial"
)

const defaultSamples = 2000

// Simulate checks a query, and returns the task of driving the plan and both baselines against the same sampled futures.
func (pl *Planner) Simulate(q *SimulationQuery) (*Task[*Simulation], error) {
	const sampleBytes, sampleWork = 192, 500
	p, err := pl.check(&q.Scenario)
	if err != nil {
		return nil, err
	}
	samples := cmp.Or(q.Samples, defaultSamples)
	if samples < 2 {
		return nil, fault.Invalid("/samples", "samples is %d; a confidence interval needs at least 2", q.Samples)
	}
	if err := fault.TooMany("/samples", "samples", samples, pl.Limits.Samples, "--max-samples"); err != nil {
		return nil, err
	}
	each := float64(sampleWork)
	if _, anyTime := p.schedule.(*reveal.Continuous); anyTime {
		each += 2 * travel.PathWork(p.world.Frame) // The plan and one baseline may be caught on the way.
	}
	e := p.estimateSearches(1).plus(each*float64(samples), sampleBytes*int64(samples))
	return newTask(pl, q.model(), e, func(ctx context.Context) (*Simulation, error) {
		v, err := pl.loadVehicle(ctx, p, 0, false)
		if err != nil {
			return nil, err
		}
		defer v.release()
		return v.simulate(ctx, samples)
	})
}

func (v *loneVehicle) simulate(ctx context.Context, samples int) (*Simulation, error) {
	search, best, err := v.decide(ctx)
	if err != nil {
		return nil, err
	}
	answer := &Simulation{Samples: samples}
	if v.Seed != nil {
		answer.Seed = *v.Seed
	}
	t := &trial.Trial{
		Futures: trial.Futures(v.schedule, samples, seeded(answer.Seed)),
		Site:    v.ground.Site, Destinations: make([]trial.Destination, len(v.targets)), Runner: v.ground.Runner,
	}
	for _, i := range v.schedule.Odds().Outcomes {
		t.Destinations[i] = trial.Destination{At: v.targets[i].Vec, Router: v.targets[i].Ground}
	}
	for result, strategies := range map[*Trial]steer.Lottery{
		&answer.Plan: best, &answer.Wait: lottery.Certain(search.Wait.Option()), &answer.MostLikely: lottery.Certain(search.MostLikely.Option()),
	} {
		if *result, err = try(ctx, t, strategies, v.Constraints); err != nil {
			return nil, err
		}
		progress.Advance(ctx, 0.5)
	}
	answer.Report = v.report(v.ground)
	return answer, nil
}

func try(ctx context.Context, t *trial.Trial, strategies steer.Lottery, constraints Constraints) (Trial, error) {
	policy := trial.Policy{Shares: strategies.Shares}
	for _, o := range strategies.Options {
		policy.Paths = append(policy.Paths, o.Choice.Path)
	}
	totals, remaining, err := t.Run(ctx, policy)
	if err != nil {
		return Trial{}, err
	}
	result := Trial{ExpectedTotal: strategies.Mean((*strategy.Strategy).Total), Total: totals.Summary(), Remaining: remaining.Summary()}
	if limit := constraints.MaxRemaining; limit != nil {
		result.OverMaxRemaining = new(remaining.Over(*limit))
	}
	for _, chance := range constraints.Chance {
		result.OverLimit = append(result.OverLimit, remaining.Over(chance.Limit))
	}
	return result, nil
}
