package planner

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/route"
)

const defaultSamples = 2000

func (q *SimulationQuery) samples() int { return cmp.Or(q.Samples, defaultSamples) }

func (q *SimulationQuery) effort(p *problem, limits Limits) (float64, int64, error) {
	const sampleBytes, sampleWork = 96, 500
	if q.samples() < 2 {
		return 0, 0, fault.Invalid("/samples", "samples is %d; a confidence interval needs at least 2", q.Samples)
	}
	work, bytes := p.effort(1)
	each := float64(sampleWork)
	if _, anyTime := p.model.(*continuous); anyTime {
		each += 2 * traceWork(p) // The plan and one baseline may be caught on the way.
	}
	return work + each*float64(q.samples()), bytes + sampleBytes*int64(q.samples()),
		tooMany("/samples", "samples", q.samples(), limits.Samples, "--max-samples")
}

// order is one sampled future.
type order struct {
	time     float64
	outcome  int
	strategy float64 // chooses among the strategies
}

// Simulate drives the plan and both baselines against the same sampled futures.
// It reads no cost off the grid: each sample stops the vehicle where the reveal
// finds it, and integrates a path from there.
func (pl *Planner) Simulate(ctx context.Context, q *SimulationQuery) (*Simulation, error) {
	s, _, err := pl.survey(ctx, q, 0)
	if err != nil {
		return nil, err
	}
	defer s.release()
	found, mix, err := s.decide(ctx)
	if err != nil {
		return nil, err
	}
	answer := &Simulation{Samples: q.samples()}
	if q.Seed != nil {
		answer.Seed = *q.Seed
	}
	random, orders := seeded(answer.Seed), make([]order, answer.Samples)
	for k := range orders {
		orders[k].time, orders[k].outcome = s.problem.model.draw(random)
		orders[k].strategy = random.Float64()
	}
	for trial, policy := range map[*Trial]mixture{&answer.Plan: mix, &answer.Wait: alone(found.wait), &answer.MostLikely: alone(found.mostLikely)} {
		if *trial, err = s.try(ctx, policy, orders); err != nil {
			return nil, err
		}
		s.advance(ctx, 0.5)
	}
	answer.Report = s.report
	return answer, nil
}

func (s *survey) try(ctx context.Context, policy mixture, orders []order) (Trial, error) {
	const batch = 64
	totals, remaining := make([]float64, len(orders)), make([]float64, len(orders))
	err := s.Runner.Each(ctx, (len(orders)+batch-1)/batch, func(b int) error {
		for k := b * batch; k < min((b+1)*batch, len(orders)); k++ {
			c := policy.courses[pick(policy.shares, orders[k].strategy)]
			caught := c.drive.At(s.ground.Site, orders[k].time)
			onward, err := s.onward(ctx, c, caught, orders[k].outcome)
			if err != nil {
				return err
			}
			totals[k], remaining[k] = caught.Cost+onward.End().Cost, onward.End().Cost
		}
		return ctx.Err()
	})
	if err != nil {
		return Trial{}, err
	}
	trial := Trial{ExpectedTotal: policy.mean((*course).total), Total: summarise(totals), Remaining: summarise(remaining)}
	over := func(limit float64) float64 { return 1 - stat.CDF(limit, stat.Empirical, remaining, nil) }
	if limit := s.problem.Constraints.MaxRemaining; limit != nil {
		trial.OverMaxRemaining = new(over(*limit))
	}
	for _, chance := range s.problem.Constraints.Chance {
		trial.OverLimit = append(trial.OverLimit, over(chance.Limit))
	}
	return trial, nil
}

// onward is the path from where a reveal catches the vehicle. Only those from waypoints recur.
func (s *survey) onward(ctx context.Context, c *course, caught route.Point, outcome int) (route.Path, error) {
	if slices.ContainsFunc(c.legs, func(l courseLeg) bool { return l.path.End().Vec == caught.Vec }) {
		return s.route(ctx, outcome, caught.Vec)
	}
	return s.goals[outcome].trace(ctx, caught.Vec)
}

// summarise sorts the costs and describes them.
func summarise(costs []float64) Summary {
	slices.Sort(costs)
	n := float64(len(costs))
	average, deviation := stat.MeanStdDev(costs, nil)
	if costs[0] == costs[len(costs)-1] {
		average, deviation = costs[0], 0
	}
	half := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * deviation / math.Sqrt(n)
	quantile := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, costs, nil) }
	return Summary{
		Mean: average, Interval: [2]float64{average - half, average + half},
		Min: costs[0], P05: quantile(0.05), P50: quantile(0.5), P90: quantile(0.9),
		P95: quantile(0.95), P99: quantile(0.99), Max: costs[len(costs)-1],
	}
}
