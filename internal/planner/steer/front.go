package steer

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/lottery"
	"github.com/hedgeway/hedgeway/internal/planner/pareto"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/steer/hjb"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
)

// MaxSweep bounds the solves of a front that needs one for each point.
const MaxSweep = 40

// DecidedOnce reports whether a plan is one waypoint, to be reached by one known time.
func DecidedOnce(schedule reveal.Schedule) bool {
	s, ok := schedule.(*reveal.Staged)
	return ok && len(s.Stages) == 1 && s.End() > 0
}

// Front finds the trade-off between the expected remaining cost and its worst
// case, in at most n points. If the problem has a chance constraint, the risk of
// exceeding its limit takes the place of the worst case.
func Front(ctx context.Context, p *Problem, n int) (_ []pareto.Point, err error) {
	var limit *float64
	if len(p.Chances) > 0 {
		limit = &p.Chances[0].Limit
	}
	var front pareto.Front
	if DecidedOnce(p.Schedule) {
		front, err = p.Model().(*hjb.Staged).Front(ctx, p.Terms(), limit)
	}
	if err == nil && len(front) == 0 {
		front, err = frontBySweep(ctx, p, limit, min(n, MaxSweep))
	}
	if limit != nil {
		front.MarkHull()
	}
	return front.Thinned(n), err
}

// frontBySweep plans again and again, under a range of bounds or of prices on risk.
func frontBySweep(ctx context.Context, p *Problem, limit *float64, solves int) (pareto.Front, error) {
	found, err := NewSearch(ctx, p)
	if err != nil {
		return nil, err
	}
	criterion := func(c *strategy.Strategy) float64 { return c.Worst }
	if limit != nil {
		criterion, err = func(c *strategy.Strategy) float64 { return c.Risks[0] }, found.sweepPrices(ctx, *limit, solves)
	} else {
		err = found.sweepBounds(ctx, solves)
	}
	var front pareto.Front
	for _, c := range found.strategies {
		if !front.Dominates(criterion(c), c.Remaining) {
			front.Add(pareto.Point{Criterion: criterion(c), ExpectedRemaining: c.Remaining, Waypoint: c.Waypoint()})
		}
	}
	return front, err
}

// sweepBounds plans under bounds between the least worst case and the best
// plan's. Each halves the interval across which the front changes most.
func (s *Search) sweepBounds(ctx context.Context, solves int) error {
	const finest = 1.0 / 200 // of all max_remainings; a change across less is a gap in the front
	type sample struct {
		bound float64
		*strategy.Strategy
	}
	best := s.best(s.strategies)
	paths, err := s.model.Safest(ctx, s.Objective)
	if err != nil {
		return err
	}
	found, err := s.evaluateAll(ctx, paths)
	s.admit(found...)
	safest := slices.MinFunc(s.strategies, func(a, b *strategy.Strategy) int { return cmp.Compare(a.Worst, b.Worst) })
	samples := []sample{{safest.Worst, safest}, {min(best.Worst+s.Ground.GridSlack(s.Start, best.Worst), s.MaxRemaining), best}}
	width, height := samples[1].bound-safest.Worst, math.Abs(safest.Remaining-best.Remaining)
	for ; solves > 0 && err == nil && best.Worst > safest.Worst*(1+strategy.Uncertainty); solves-- {
		widest, most := 0, 0.0
		for k := 1; k < len(samples); k++ {
			a, b := samples[k-1], samples[k]
			change := math.Abs(b.Worst-a.Worst)/width + math.Abs(b.Remaining-a.Remaining)/height
			if b.bound-a.bound > finest*width && change > most {
				widest, most = k, change
			}
		}
		if widest == 0 {
			break
		}
		middle := sample{(samples[widest-1].bound + samples[widest].bound) / 2, samples[widest-1].Strategy}
		if found, err = s.propose(ctx, hjb.Terms{Objective: risk.Expected{}, MaxRemaining: middle.bound}); s.admit(found...) > 0 {
			middle.Strategy = s.best(found)
		}
		samples = slices.Insert(samples, widest, middle)
	}
	return err
}

// sweepPrices steers at the steepest price, and then at the slope of each edge of the hull.
func (s *Search) sweepPrices(ctx context.Context, limit float64, solves int) error {
	t, tried := s.Terms(), map[float64]bool{}
	for charges := []float64{s.steepestPrice()}; len(charges) > 0 && len(tried) < solves; charges = charges[1:] {
		t.Prices, tried[charges[0]] = []hjb.Price{{Limit: limit, Charge: charges[0]}}, true
		found, err := s.propose(ctx, t)
		if err != nil {
			return err
		}
		if s.admit(found...); len(charges) > 1 {
			continue
		}
		hull := lottery.Hull(s.options())
		for k := 1; k < len(hull); k++ {
			if slope := lottery.TradeOff(hull[k-1], hull[k]); !tried[slope] {
				charges = append(charges, slope)
			}
		}
	}
	return nil
}
