package steer

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/lottery"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/steer/polish"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
)

// maxRounds bounds the searches that one chance constraint adds.
const maxRounds = 12

// Lottery is strategies with the probabilities of taking them.
type Lottery = lottery.Lottery[*strategy.Strategy]

// Best returns the best lottery of strategies under the chance constraints (paper 4.4).
//
// It generates columns: the best lottery of the strategies known so far puts a
// price on each risk, and searching at those prices finds a strategy that improves
// the lottery, or shows that none does.
func (s *Search) Best(ctx context.Context) (Lottery, error) {
	if len(s.Chances) == 0 {
		return lottery.Certain(s.best(s.strategies).Option()), nil
	}
	bounds, steepest := make([]float64, len(s.Chances)), s.steepestPrice()
	for c, chance := range s.Chances {
		bounds[c] = chance.Probability
	}
	// The reduced cost bounds what further rounds could gain. A smaller one is within what a polish leaves.
	leastGain := 3e-4
	if _, staged := s.Schedule.(*reveal.Staged); staged && s.Ground.Exact() {
		leastGain = 5e-5
	}
	for round, improved := 0, true; ; round++ {
		best, err := lottery.Best(s.options(), bounds, steepest)
		if err != nil {
			return best, err
		}
		if !improved || floats.Max(best.Prices) == 0 || round == maxRounds*len(bounds) {
			if !best.Within(bounds) {
				err = s.errChance(best.Risks())
			}
			return best, err
		}
		found, err := s.solve(ctx, polish.Goal{Evaluator: s.Evaluator(), Prices: best.Prices})
		if err != nil {
			return best, err
		}
		improved = slices.ContainsFunc(found, func(c *strategy.Strategy) bool { return best.ReducedCost(c.Option()) < -leastGain*c.Remaining })
	}
}

func (s *Search) options() (options []lottery.Option[*strategy.Strategy]) {
	for _, c := range s.strategies {
		options = append(options, c.Option())
	}
	return options
}

// steepestPrice makes even the rarest outcome's risk outweigh any difference in value.
func (s *Search) steepestPrice() float64 {
	const rarest = 1e-5
	least := 1.0
	for _, p := range s.Schedule.Odds().P {
		if p > 0 {
			least = min(least, p)
		}
	}
	return 10 * max(s.Wait.Value, s.Wait.Worst, s.Ground.Rate(s.Start).Cost) / max(least, rarest)
}

// reconsiderLimits is a local search over which outcomes to keep within their limits. Risk
// jumps at a limit, so a polish never takes one more in, nor lets one go, by itself.
func (s *Search) reconsiderLimits(ctx context.Context, goal polish.Goal, best *strategy.Strategy) (found []*strategy.Strategy, _ error) {
	// The grid settles what is not within its error. Where a polish is quick, the rest is tried too.
	passes, most, window := 1, 2, s.fieldError(best.Remaining)
	if _, staged := s.Schedule.(*reveal.Staged); staged && s.Ground.Exact() {
		passes, most, window = 4, 8, math.Inf(1)
	} else if s.Ground.Exact() {
		passes, most, window = 2, 3, 3*window
	}
	for range passes {
		// Letting an outcome go gains something only if it is on its limit.
		near := slices.DeleteFunc(goal.Standings(best), func(e polish.Standing) bool { return e.Excess > window || e.Excess < -s.fieldError(0)/4 })
		slices.SortStableFunc(near, func(a, b polish.Standing) int { return cmp.Compare(a.Excess, b.Excess) })
		trials := make([]*strategy.Strategy, min(len(near), most))
		err := s.Ground.Runner.Each(ctx, len(trials), func(k int) (err error) {
			flipped := goal
			flipped.Within = map[polish.Exposure]bool{near[k].Exposure: near[k].Excess > 0}
			trials[k], err = flipped.Polish(ctx, best)
			return err
		})
		if err != nil || len(trials) == 0 {
			return found, err
		}
		found = append(found, trials...)
		next := slices.MinFunc(trials, byMerit(goal))
		if goal.Merit(next) >= goal.Merit(best)-1e-5*best.Remaining {
			break
		}
		best = next
	}
	return found, nil
}

// errChance names the probabilities that the least risky lottery reaches.
func (s *Search) errChance(risks []float64) error {
	err := fault.New(fault.Infeasible, "", "no mixture of drives meets the chance constraints")
	for k, chance := range s.Chances {
		if risks[k] <= chance.Probability+lottery.Rounding {
			continue
		}
		nearest := min(fault.RoundUp(risks[k]-lottery.Rounding/2), 1)
		err.Detail += fmt.Sprintf("; for the limit %g, the nearest probability that works is %g, not %g", chance.Limit, nearest, chance.Probability)
		if err.NearestFeasible == nil {
			err.Pointer, err.NearestFeasible = fmt.Sprintf("/constraints/chance/%d/probability", k), &nearest
		}
	}
	return err
}
