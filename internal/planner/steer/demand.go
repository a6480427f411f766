package steer

import (
	"context"
	"math"
	"runtime"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/planner/demand"
	"github.com/hedgeway/hedgeway/internal/planner/lottery"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/steer/bound"
	"github.com/hedgeway/hedgeway/internal/planner/steer/polish"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// SetDemand says what the targets stand for. If the worst case counts, or is bounded, the
// demand's outermost points join the targets with probability 0, so that the grid sees it.
func (p *Problem) SetDemand(ctx context.Context, d *demand.Targets, bounded bool) error {
	if p.Demand, p.Radius = d, d.Radius(); p.Reach == nil || !bounded && !p.Objective.CountsImpossible() {
		return nil
	}
	odds, first := p.Schedule.Odds(), len(p.Targets)
	for _, place := range d.Outermost() {
		odds.Outcomes, odds.P = append(slices.Clip(odds.Outcomes), len(p.Targets)), append(slices.Clip(odds.P), 0)
		p.Targets = append(slices.Clip(p.Targets), &travel.Target{Place: place, Ground: d.Ground})
	}
	p.Schedule = reveal.WithOdds(p.Schedule, odds)
	return p.Ground.Runner.Each(ctx, len(p.Targets)-first, func(k int) error { return p.Targets[first+k].Solve(ctx) })
}

// withDemand makes an evaluator price the demand, if there is one, in place of its representatives.
func (p *Problem) withDemand(e *strategy.Evaluator) *strategy.Evaluator {
	if e.Demand = p.Demand; e.Demand != nil && e.Demand.Few() {
		return e.Among(e.Demand.Cells())
	}
	return e
}

// addGraduated adds starts for the risks of the demand, of which the grid sees only a few large steps.
func (s *Search) addGraduated(ctx context.Context, goal polish.Goal, starts []*strategy.Strategy) ([]*strategy.Strategy, error) {
	if s.Demand == nil || len(goal.Prices) == 0 {
		return starts, nil
	}
	found := []*strategy.Strategy{slices.MinFunc(s.strategies, byMerit(goal))}
	if len(starts) > 0 {
		found = append(found, slices.MinFunc(starts, byMerit(goal)))
	}
	width := max(s.Demand.Shift(risk.Expected{})/4, s.fieldError(0)/4)
	err := s.Ground.Runner.Each(ctx, len(found), func(k int) (err error) {
		found[k], err = goal.Graduated(ctx, found[k], width)
		return err
	})
	return append(starts, found...), err
}

// addSafestForDemand adds the path to the demand's least worst case by the first reveal, which may lie where the grid's targets show no basin.
func (s *Search) addSafestForDemand(ctx context.Context, paths []route.Path) ([]route.Path, error) {
	if s.Demand == nil || !s.canMoveFirst() {
		return paths, nil
	}
	p := bound.Problem{Problem: &s.Problem.Problem, Demand: s.Demand, Schedule: reveal.Once(s.Schedule.Soonest()), Objective: risk.WorstCase{}, MaxRemaining: math.Inf(1)}
	found, err := p.Solve(ctx, math.MaxFloat64, 0)
	if found.Path != nil {
		paths = append(paths, found.Path)
	}
	return paths, err
}

// Conclude finishes the best lottery, and the baselines, for the whole demand. It returns the lottery and the most that any other can gain on it.
func (s *Search) Conclude(ctx context.Context, best Lottery) (_ Lottery, gap float64, err error) {
	value := func(c *strategy.Strategy) float64 { return c.Value }
	least := math.Inf(1) // Without any time, there is no choice.
	if staged, ok := s.Schedule.(*reveal.Staged); !ok || staged.End() > 0 {
		const enough = 0.01
		p := bound.Problem{Problem: &s.Problem.Problem, Demand: s.Demand, Schedule: s.Schedule, Objective: s.Objective, MaxRemaining: s.MaxRemaining}
		p.Chances, p.Prices = s.Chances[:len(best.Prices)], best.Prices
		found, err := p.Solve(ctx, best.Mean(value), enough)
		if err != nil {
			return best, 0, err
		}
		if least = found.Value; len(best.Prices) == 0 || floats.Max(best.Prices) == 0 {
			if best, err = s.finish(ctx, best, found); err != nil {
				return best, 0, err
			}
		}
	}
	finished := []**strategy.Strategy{&s.Wait, &s.MostLikely}
	for k := range best.Options {
		finished = append(finished, &best.Options[k].Choice)
	}
	for _, c := range finished {
		if *c, err = s.Evaluator().OverSamples(ctx, *c); err != nil {
			return best, 0, err
		}
	}
	return best, max(best.Mean(value)-least, 0), nil
}

// finish tries the best waypoint that bounding came across, which may lie where the representatives
// show no basin. Where it is affordable, it then polishes for more of the demand. No risk has a price.
func (s *Search) finish(ctx context.Context, best Lottery, found bound.Result) (Lottery, error) {
	goal, plan := polish.Goal{Evaluator: s.Evaluator()}, s.best(s.strategies)
	if DecidedOnce(s.Schedule) && found.Path != nil {
		rivals, err := evaluateAll(ctx, goal.Evaluator, []route.Path{found.Path})
		if err != nil {
			return best, err
		}
		if len(rivals) > 0 && !alike(s.Ground.Site, rivals[0], plan) {
			if _, err := s.improve(ctx, goal, rivals); err != nil {
				return best, err
			}
			plan = s.best(s.strategies)
		}
	}
	const mostStages = 4
	var err error
	switch staged, ok := s.Schedule.(*reveal.Staged); {
	case goal.Demand == nil || !s.Ground.Exact():
	case ok && len(staged.Stages) <= mostStages:
		plan, err = goal.OnCells(ctx, plan)
	case !ok && !goal.Guards():
		plan, err = goal.OnWorkingSet(ctx, plan)
	}
	if err != nil {
		return best, err
	}
	for c, chance := range s.Chances {
		if plan.Risks[c] > chance.Probability {
			return best, nil
		}
	}
	return lottery.Certain(plan.Option()), nil
}

// EstimateDemand is the work and the memory that a demand adds to one search.
func EstimateDemand(d *demand.Demand, schedule reveal.Schedule, before *world.Variant, bounded bool, chances int) (work float64, bytes int64) {
	// The baselines, a proposal and its polish, each with a second look at the doubtful cells.
	const evaluations, roundsAChance = 8, 4
	rounds, points := 1+roundsAChance*chances, strategy.Points(schedule)
	if bounded {
		rounds++
	}
	work, bytes = d.EstimateCells(before)
	work, bytes = work*float64(evaluations*rounds*points), bytes*int64(2*points*runtime.GOMAXPROCS(0))
	finest, memory := d.EstimateOrigins(before, points)
	if _, anyTime := schedule.(*reveal.Continuous); anyTime { // The costs between knots take as much again.
		bytes, memory = 2*bytes, 2*memory
	}
	return work + 3*finest + bound.MostWork, bytes + memory + bound.Bytes(before.Frame)
}
