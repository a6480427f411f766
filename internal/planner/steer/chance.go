package steer

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/lottery"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/steer/hjb"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
)

// maxRounds bounds the solves that one chance constraint adds.
const maxRounds = 12

// Best returns the best lottery of strategies under the chance constraints (paper 4.4).
//
// It generates columns: the best lottery of the strategies known so far puts a
// price on each risk, and steering at those prices finds a strategy that improves
// the lottery, or shows that none does.
func (s *Search) Best(ctx context.Context) (Lottery, error) {
	chances := s.Chances
	if len(chances) == 0 {
		return lottery.Certain(s.best(s.strategies).Option()), nil
	}
	t := s.Terms()
	for _, chance := range chances {
		t.Prices = append(t.Prices, hjb.Price{Limit: chance.Limit})
	}
	mix, err := s.generate(ctx, t)
	if err != nil || mix.Within(bounds(chances)) {
		return mix, err
	}
	return mix, s.errChance(ctx, mix, t)
}

func (s *Search) generate(ctx context.Context, t hjb.Terms) (Lottery, error) {
	chances, steepest := s.Chances, s.steepestPrice()
	for round := 0; ; round++ {
		mix, err := lottery.Best(s.options(), bounds(chances), steepest)
		if err != nil || floats.Max(mix.Prices) == 0 || round == maxRounds*len(chances) {
			return mix, err
		}
		for k, charge := range mix.Prices {
			t.Prices[k].Charge = charge
		}
		found, err := s.propose(ctx, t)
		if err != nil {
			return mix, err
		}
		// Paths have this much noise.
		improves := func(c *strategy.Strategy) bool { return mix.ReducedCost(c.Option()) < -1e-4*c.Remaining }
		known := len(s.strategies)
		s.admit(found...)
		if !s.allowFor(t.Prices, found) && !slices.ContainsFunc(s.strategies[known:], improves) {
			return mix, nil
		}
	}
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

// allowFor lowers the grid's limits by what it was seen to understate, and reports whether it did.
func (s *Search) allowFor(prices []hjb.Price, found []*strategy.Strategy) (lowered bool) {
	if len(found) == 0 {
		return false
	}
	for k, chance := range s.Chances {
		if limit := chance.Limit - 2*found[0].Understated[k]; limit < prices[k].Limit {
			prices[k].Limit, lowered = limit-hjb.Tie*chance.Limit, true
		}
	}
	return lowered
}

// errChance names the probabilities that the least risky lottery reaches.
func (s *Search) errChance(ctx context.Context, mix Lottery, t hjb.Terms) error {
	chances, risks := s.Chances, mix.Risks()
	err := fault.New(fault.Infeasible, "", "no mixture of drives meets the chance constraints")
	for k, chance := range chances {
		if risks[k] <= chance.Probability+lottery.Rounding {
			continue
		}
		nearest := min(roundUp(risks[k]-lottery.Rounding/2), 1)
		err.Detail += fmt.Sprintf("; for the limit %g, the nearest probability that works is %g, not %g", chance.Limit, nearest, chance.Probability)
		if err.NearestFeasible == nil {
			err.Pointer, err.NearestFeasible = fmt.Sprintf("/constraints/chance/%d/probability", k), &nearest
		}
	}
	// Would limits that are higher by the grid's error have done?
	lenient := slices.Clone(chances)
	for k, chance := range chances {
		lenient[k].Limit += s.Ground.GridSlack(s.Start, chance.Limit)
		t.Prices[k].Limit = lenient[k].Limit
	}
	s.Chances, s.evaluator.Chances = lenient, lenient
	if retry, failure := s.generate(ctx, t); failure != nil {
		return failure
	} else if retry.Within(bounds(chances)) {
		err.Detail += finerMayHelp
	}
	return err
}

// Lottery is strategies with the probabilities of taking them.
type Lottery = lottery.Lottery[*strategy.Strategy]

func (s *Search) options() (options []lottery.Option[*strategy.Strategy]) {
	for _, c := range s.strategies {
		options = append(options, c.Option())
	}
	return options
}

func bounds(chances []risk.Chance) (bounds []float64) {
	for _, c := range chances {
		bounds = append(bounds, c.Probability)
	}
	return bounds
}
