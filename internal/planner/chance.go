package planner

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/fault"
)

// maxRounds bounds the solves that one chance constraint adds.
const maxRounds = 12

// strategies returns the best mixture of courses under the chance constraints (paper 4.4).
//
// It generates columns: the best mixture of the courses known so far puts a
// price on each risk, and steering at those prices finds a course that improves
// the mixture, or shows that none does.
func (s *search) strategies(ctx context.Context) (mixture, error) {
	chances := s.problem.Constraints.Chance
	if len(chances) == 0 {
		return alone(s.best(s.courses)), nil
	}
	t := s.terms()
	t.allowance = s.allowance
	for _, chance := range chances {
		t.prices = append(t.prices, price{limit: chance.Limit})
	}
	mix, err := s.generate(ctx, t)
	if err != nil || mix.feasible(chances) {
		return mix, err
	}
	return mix, s.errChance(ctx, mix, t)
}

func (s *search) generate(ctx context.Context, t terms) (mixture, error) {
	chances, steepest := s.problem.Constraints.Chance, s.steepestPrice()
	for round := 0; ; round++ {
		mix, err := bestMixture(s.courses, chances, steepest)
		if err != nil || floats.Max(mix.prices) == 0 || round == maxRounds*len(chances) {
			return mix, err
		}
		for k, charge := range mix.prices {
			t.prices[k].charge = charge
		}
		found, err := s.propose(ctx, t)
		if err != nil {
			return mix, err
		}
		known := len(s.courses)
		s.admit(found...)
		if !s.allowFor(t.prices, found) && !slices.ContainsFunc(s.courses[known:], mix.improvedBy) {
			return mix, nil
		}
	}
}

// steepestPrice makes even the rarest outcome's risk outweigh any difference in value.
func (s *search) steepestPrice() float64 {
	const rarest = 1e-5
	least := 1.0
	for _, p := range s.problem.model.odds().p {
		if p > 0 {
			least = min(least, p)
		}
	}
	return 10 * max(s.wait.value, s.wait.worst, s.ground.Rate(s.start.Vec).Cost) / max(least, rarest)
}

// allowFor lowers the grid's limits by what it was seen to understate, and reports whether it did.
func (s *search) allowFor(prices []price, found []*course) (lowered bool) {
	if len(found) == 0 {
		return false
	}
	for k, chance := range s.problem.Constraints.Chance {
		if limit := chance.Limit - 2*found[0].hidden[k]; limit < prices[k].limit {
			prices[k].limit, lowered = limit-tie*chance.Limit, true
		}
	}
	return lowered
}

// errChance names the probabilities that the least risky mixture reaches.
func (s *search) errChance(ctx context.Context, mix mixture, t terms) error {
	chances, risks := s.problem.Constraints.Chance, mix.risks()
	err := fault.New(fault.Infeasible, "", "no mixture of drives meets the chance constraints")
	for k, chance := range chances {
		if risks[k] <= chance.Probability+riskRounding {
			continue
		}
		nearest := min(roundUp(risks[k]-riskRounding/2), 1)
		err.Detail += fmt.Sprintf("; for the limit %g, the nearest probability that works is %g, not %g", chance.Limit, nearest, chance.Probability)
		if err.NearestFeasible == nil {
			err.Pointer, err.NearestFeasible = fmt.Sprintf("/constraints/chance/%d/probability", k), &nearest
		}
	}
	// Would limits that are higher by the grid's error have done?
	lenient := *s.problem.Scenario
	lenient.Constraints.Chance = slices.Clone(chances)
	for k, chance := range chances {
		lenient.Constraints.Chance[k].Limit += s.gridSlack(chance.Limit)
		t.prices[k].limit = lenient.Constraints.Chance[k].Limit
	}
	s.problem.Scenario = &lenient
	if retry, failure := s.generate(ctx, t); failure != nil {
		return failure
	} else if retry.feasible(chances) {
		err.Detail += finerMayHelp
	}
	return err
}
