package planner

import (
	"cmp"
	"context"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/lottery"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/scenario"
	"github.com/hedgeway/hedgeway/internal/planner/steer"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/planner/trial"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

const defaultSamples = 2000

func simulationTask(p *scenario.Problem, q *SimulationQuery) (*Task[*Simulation], error) {
	const sampleBytes, sampleWork = 192, 500
	samples := cmp.Or(q.Samples, defaultSamples)
	if samples < 2 {
		return nil, fault.Invalid("/samples", "samples is %d; a confidence interval needs at least 2", q.Samples)
	}
	if err := fault.TooMany("/samples", "samples", samples, p.Limits.Samples, "--max-samples"); err != nil {
		return nil, err
	}
	each := float64(sampleWork)
	if _, anyTime := p.Schedule.(*reveal.Continuous); anyTime && p.Layout == nil {
		each += 2 * travel.PathWork(p.SearchWorld.Frame) // The plan and one baseline may be caught on the way.
	}
	if p.Parks() {
		e := estimate{each * float64(samples), 2 * sampleBytes * int64(samples)}
		return parkingTask(p, e, 0, func(ctx context.Context, v parker, report func() Report) (*Simulation, error) {
			return simulation(ctx, p, samples, v.Simulate, report)
		})
	}
	e := estimateSearches(p, 1).plus(each*float64(samples), sampleBytes*int64(samples))
	if p.Demand != nil {
		e = e.plus(p.Demand.EstimateResponses(p.Before, p.Schedule, samples), 0)
	}
	return newTask(p, q.Model(), e, func(ctx context.Context) (*Simulation, error) {
		v, err := loadVehicle(ctx, p, 0)
		if err != nil {
			return nil, err
		}
		defer v.release()
		v.WarnOfGrades(v.ground)
		return simulation(ctx, p, samples, v.simulate, func() Report { return v.Report(v.ground) })
	})
}

func (v *loneVehicle) simulate(ctx context.Context, t *trial.Trial) (*trial.Results, error) {
	search, best, err := v.decide(ctx)
	if err != nil {
		return nil, err
	}
	policy := func(l steer.Lottery) trial.Policy[world.Vec] {
		policy := trial.Policy[world.Vec]{Shares: l.Shares, ExpectedTotal: l.Mean((*strategy.Strategy).Total)}
		for _, o := range l.Options {
			policy.Paths = append(policy.Paths, v.follow(o.Choice.Path))
		}
		return policy
	}
	return trial.Compare(ctx, t, v.responses,
		policy(best), policy(lottery.Certain(search.Wait.Option())), policy(lottery.Certain(search.MostLikely.Option())))
}

func (v *loneVehicle) follow(path route.Path) trial.Path[world.Vec] {
	return func(t float64) (world.Vec, float64) {
		found := path.At(v.ground.Site, t)
		return found.Vec, found.Cost
	}
}

func (v *loneVehicle) responses(ctx context.Context, reveals []trial.Reveal[world.Vec]) ([]float64, error) {
	if v.DemandTargets != nil {
		return v.responsesToDemand(ctx, reveals)
	}
	costs := make([]float64, len(reveals))
	return costs, v.ground.Runner.Each(ctx, len(reveals), func(k int) error {
		target := v.targets[reveals[k].Outcome]
		path, err := target.Ground.Path(ctx, reveals[k].At, target.Vec)
		if err == nil {
			costs[k] = path.End().Cost
		}
		return err
	})
}

func (v *loneVehicle) responsesToDemand(ctx context.Context, reveals []trial.Reveal[world.Vec]) ([]float64, error) {
	points, outcomes, limits := make([]world.Vec, len(reveals)), make([]int, len(reveals)), []float64{v.MaxRemaining()}
	for k, r := range reveals {
		points[k], outcomes[k] = r.At, r.Outcome
	}
	for _, chance := range v.Constraints.Chance {
		limits = append(limits, chance.Limit)
	}
	return v.DemandTargets.Responses(ctx, points, outcomes, limits)
}

// simulation samples futures, and lets a vehicle try them.
func simulation(ctx context.Context, p *scenario.Problem, samples int, try func(context.Context, *trial.Trial) (*trial.Results, error), report func() Report) (*Simulation, error) {
	var seed uint64
	if p.Seed != nil {
		seed = *p.Seed
	}
	schedule := p.Schedule
	if p.DemandTargets != nil {
		schedule = p.DemandTargets.Drawing(schedule)
	}
	t := &trial.Trial{Futures: trial.Futures(schedule, samples, seeded(seed)), MaxRemaining: p.Constraints.MaxRemaining}
	for _, chance := range p.Constraints.Chance {
		t.Limits = append(t.Limits, chance.Limit)
	}
	results, err := try(ctx, t)
	if err != nil {
		return nil, err
	}
	return &Simulation{Report: report(), Samples: samples, Seed: seed, Results: *results}, nil
}
