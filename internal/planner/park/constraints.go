package park

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/lottery"
)

func value(f Figures) float64 { return f.Value }

// keeps reports whether a strategy keeps the constraints by itself.
func (t *Terms) keeps(s *Strategy) bool {
	return s.Worst <= t.MaxRemaining && lottery.Certain(s.Option()).Within(t.bounds())
}

func (t *Terms) bounds() (bounds []float64) {
	for _, c := range t.Chances {
		bounds = append(bounds, c.Probability)
	}
	return bounds
}

func (o *options) choose(ctx context.Context) (*Choice, error) {
	found := o.each(value)
	if len(found) == 0 {
		return nil, o.errNone()
	}
	c := &Choice{Ranking: o.rank(found), Truncated: o.stages != nil && o.stages.truncated}
	least := slices.MinFunc(found, func(a, b *Strategy) int { return cmp.Compare(a.Value, b.Value) })
	if len(c.Ranking) > 0 && c.Ranking[0].ties(least.Figures) {
		c.Best = lottery.Certain(c.Ranking[0].Option())
		return c, nil
	}
	var err error
	if c.Best, err = o.mix(ctx, value, o.bounds(), least); err != nil {
		return nil, err
	}
	if !c.Best.Within(o.bounds()) {
		return nil, o.errChance(ctx, c.Best)
	}
	c.Ranking = o.rank(append(found, o.each(withPrices(value, c.Best.Prices))...))
	return c, nil
}

func withPrices(goal func(Figures) float64, prices []float64) func(Figures) float64 {
	return func(f Figures) float64 { return goal(f) + floats.Dot(prices[:len(f.Risks)], f.Risks) }
}

// mix returns the lottery with the least mean of a linear goal, and its risks within bounds if that can be.
//
// It generates columns (paper 4.4): the best lottery of the known strategies puts a price on
// each risk, and the cheapest strategy at those prices improves it, or shows that none does.
func (o *options) mix(ctx context.Context, goal func(Figures) float64, bounds []float64, first *Strategy) (Lottery, error) {
	// At the steepest price, a millionth of risk outweighs the whole goal.
	steepest := 1e6 * max(goal(first.Figures), 1)
	var known []lottery.Option[*Strategy]
	for s := first; ; {
		known = append(known, lottery.Option[*Strategy]{Choice: s, Value: goal(s.Figures), Risks: s.Risks})
		mix, err := lottery.Best(known, bounds, steepest)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return mix, err
		}
		price := withPrices(goal, mix.Prices)
		s = slices.MinFunc(o.each(price), func(a, b *Strategy) int { return cmp.Compare(price(a.Figures), price(b.Figures)) })
		same := func(k lottery.Option[*Strategy]) bool { return slices.Equal(k.Choice.Spots, s.Spots) }
		if price(s.Figures) >= mix.Mean(func(s *Strategy) float64 { return price(s.Figures) }) || slices.ContainsFunc(known, same) {
			return mix, nil
		}
	}
}

func chancePointer(k int) string { return fmt.Sprintf("/constraints/chance/%d/probability", k) }

// Relax sets the bound that an error of Choose names to its NearestFeasible.
func (t *Terms) Relax(err *fault.Error) {
	for k := range t.Chances {
		if err.Pointer == chancePointer(k) {
			t.Chances[k].Probability = *err.NearestFeasible
			return
		}
	}
	t.MaxRemaining = *err.NearestFeasible
}

// errNone explains why no strategy keeps max_remaining, or that there is none at all.
func (o *options) errNone() error {
	least := math.Inf(1)
	if o.stages != nil {
		least = o.stages.safest()
	}
	for _, s := range o.direct {
		least = min(least, s.Worst)
	}
	if math.IsInf(least, 1) {
		return ErrNoSpot
	}
	nearest := fault.RoundUp(least)
	err := fault.New(fault.Infeasible, "/constraints/max_remaining",
		"no spot keeps the remaining cost within %g wherever the reveal can come; the nearest max_remaining that works is %g", o.MaxRemaining, nearest)
	err.NearestFeasible = &nearest
	return err
}

// errChance names a probability that works with the other constraints as they are. If
// raising one does not suffice, it names those of the lottery that comes nearest.
func (o *options) errChance(ctx context.Context, nearest Lottery) error {
	const cause = "no mixture of spots meets the chance constraints"
	above := func(l Lottery, k int) float64 { return min(fault.RoundUp(l.Risks()[k]-lottery.Rounding/2), 1) }
	var all []float64
	for k, chance := range o.Chances {
		bounds := o.bounds()
		bounds[k] = 1
		safest, err := o.mix(ctx, func(f Figures) float64 { return f.Plus(o.nothing()).Risks[k] }, bounds, nearest.Options[0].Choice)
		if err != nil {
			return err
		}
		if safest.Within(bounds) {
			f := fault.New(fault.Infeasible, chancePointer(k),
				"%s; for the limit %g, the nearest probability that works is %g, not %g", cause, chance.Limit, above(safest, k), chance.Probability)
			f.NearestFeasible = new(above(safest, k))
			return f
		}
		all = append(all, max(above(nearest, k), chance.Probability))
	}
	return fault.New(fault.Infeasible, "/constraints/chance", "%s, and raising one probability is not enough; %g together work", cause, all)
}
