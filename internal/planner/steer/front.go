package steer

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/lottery"
	"github.com/hedgeway/hedgeway/internal/planner/pareto"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/steer/hjb"
	"github.com/hedgeway/hedgeway/internal/planner/steer/polish"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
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
// exceeding its limit takes the place of the worst case. Each point is a strategy's own figures.
func Front(ctx context.Context, p *Problem, n int) ([]pareto.Point, error) {
	search, err := NewSearch(ctx, p)
	if err != nil {
		return nil, err
	}
	s := frontSearch{search}
	plan, byRisk, solves := s.best(s.strategies), len(p.Chances) > 0, min(n, MaxSweep)
	criterion := func(c *strategy.Strategy) float64 { return c.Worst }
	if byRisk {
		// Equal risks must not differ by the order in which they were summed.
		criterion = func(c *strategy.Strategy) float64 { return math.Round(c.Risks[0]*1e12) / 1e12 }
		err = s.sweepPrices(ctx, solves)
	} else {
		if DecidedOnce(p.Schedule) {
			solves = 0
		}
		err = s.sweepBounds(ctx, solves)
	}
	least := criterion(slices.MinFunc(s.strategies, func(a, b *strategy.Strategy) int { return cmp.Compare(criterion(a), criterion(b)) }))
	ends := len(s.strategies)
	if err == nil && DecidedOnce(p.Schedule) {
		err = s.addGridFront(ctx, n)
	}
	var front pareto.Front
	for k, c := range s.strategies {
		// The ends are the plan and the safest plan. What seems to pass them is a polish's last digits.
		beyond := c != plan && criterion(c) >= criterion(plan) && !p.Ground.CostVaries || !byRisk && k >= ends && criterion(c) <= least
		if beyond = beyond || c != plan && c.Remaining <= plan.Remaining && !p.Ground.CostVaries; !beyond && !front.Dominates(criterion(c), c.Remaining) {
			front.Add(pareto.Point{Criterion: criterion(c), ExpectedRemaining: c.Remaining, Waypoint: c.Waypoint()})
		}
	}
	if byRisk {
		front.MarkHull()
	}
	return front.Thinned(n), err
}

// frontSearch adds to a search the strategies that lie along a front.
type frontSearch struct{ *Search }

// MostPolished is the largest front whose every point is polished. A larger one has the grid's nodes as waypoints.
const MostPolished = 200

// addGridFront prices up to n of the waypoints that no other node beats, and polishes each for its own criterion.
func (s frontSearch) addGridFront(ctx context.Context, n int) error {
	var limit *float64
	if len(s.Chances) > 0 {
		limit = &s.Chances[0].Limit
	}
	model := s.Model().(*hjb.Staged) // The plan is decided once.
	front, err := model.Front(ctx, s.Terms(), limit)
	if err != nil {
		return err
	}
	if s.Demand != nil && !s.Ground.Exact() { // Each point traces hundreds of paths.
		n = min(n, MaxSweep/2)
	}
	points := front.Thinned(n)
	found := make([]*strategy.Strategy, len(points))
	err = s.Ground.Runner.Each(ctx, len(points), func(k int) error {
		back, err := s.Reach.Path(ctx, points[k].Waypoint)
		if err != nil {
			return err
		}
		goal := polish.Goal{Evaluator: s.Evaluator()}
		if found[k], err = goal.Evaluate(ctx, back.Reversed()); err != nil || len(points) > MostPolished || s.Ground.CostVaries {
			return err
		}
		if limit == nil {
			goal.MaxRemaining = min(found[k].Worst, s.MaxRemaining)
		} else {
			goal.Prices = []float64{s.steepestPrice()}
		}
		found[k], err = goal.Polish(ctx, found[k])
		return err
	})
	if err == nil {
		s.admit(found...)
	}
	return err
}

// sweepBounds adds the safest plan, and plans under bounds between its worst case and the
// best plan's. Each halves the interval across which the front changes most.
func (s frontSearch) sweepBounds(ctx context.Context, solves int) error {
	type sample struct {
		bound float64
		*strategy.Strategy
	}
	// planWithin returns the best plan under a bound, or otherwise if it finds none.
	planWithin := func(bound float64, otherwise *strategy.Strategy) (sample, error) {
		goal := polish.Goal{Evaluator: s.Evaluator()}
		goal.MaxRemaining = bound
		found, err := s.solve(ctx, goal)
		return sample{bound, append(found, otherwise)[0]}, err
	}
	best := s.best(s.strategies)
	safest, err := s.safest(ctx)
	if err != nil || safest.Worst >= best.Worst*(1-travel.TracedError) {
		return err
	}
	s.admit(safest)
	first, err := planWithin(safest.Worst, safest)
	samples := []sample{first, {best.Worst, best}}
	width, height := best.Worst-first.bound, math.Abs(first.Remaining-best.Remaining)
	finest := width / 200  // A change across less is a gap in the front.
	if !s.Ground.Exact() { // Each plan traces hundreds of paths.
		solves, finest = min(solves, MaxSweep/2), max(finest, s.fieldError(best.Worst)/8)
	}
	for ; solves > 0 && err == nil; solves-- {
		widest, most := 0, 0.0
		for k := 1; k < len(samples); k++ {
			a, b := samples[k-1], samples[k]
			change := math.Abs(b.Worst-a.Worst)/width + math.Abs(b.Remaining-a.Remaining)/height
			if b.bound-a.bound > finest && change > most {
				widest, most = k, change
			}
		}
		if widest == 0 {
			break
		}
		var middle sample
		middle, err = planWithin((samples[widest-1].bound+samples[widest].bound)/2, samples[widest-1].Strategy)
		samples = slices.Insert(samples, widest, middle)
	}
	return err
}

// sweepPrices searches at the steepest price, and then at the slope of each edge of the hull.
func (s frontSearch) sweepPrices(ctx context.Context, solves int) error {
	tried := map[float64]bool{}
	for prices := []float64{s.steepestPrice()}; len(prices) > 0 && len(tried) < solves; prices = prices[1:] {
		tried[prices[0]] = true
		if _, err := s.solve(ctx, polish.Goal{Evaluator: s.Evaluator(), Prices: prices[:1]}); err != nil {
			return err
		}
		if len(prices) > 1 {
			continue
		}
		hull := lottery.Hull(s.options())
		for k := 1; k < len(hull); k++ {
			if slope := lottery.TradeOff(hull[k-1], hull[k]); !tried[slope] {
				prices = append(prices, slope)
			}
		}
	}
	return nil
}
