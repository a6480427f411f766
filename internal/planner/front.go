package planner

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/solver"
)

const (
	defaultFrontPoints = 100
	// maxSweep bounds the solves of a front that needs one for each point.
	maxSweep = 40
)

func (q *FrontQuery) kind() FrontKind { return cmp.Or(q.Kind, WorstExpected) }
func (q *FrontQuery) points() int     { return cmp.Or(q.MaxPoints, defaultFrontPoints) }

// scenario keeps of the terms only max_remaining, and lets a chance constraint measure the risk.
func (q *FrontQuery) scenario() *Scenario {
	s := q.Scenario
	s.Objective, s.Constraints.Chance = Expected{}, nil
	if q.Limit != nil {
		s.Constraints.Chance = []Chance{{Limit: max(*q.Limit, 0), Probability: 1}}
	}
	if q.kind() == WorstExpected && s.Constraints.MaxRemaining == nil {
		s.Constraints.MaxRemaining = new(math.Inf(1)) // so that every outcome must be reachable
	}
	return &s
}

func (q *FrontQuery) effort(p *problem, _ Limits) (float64, int64, error) {
	var err error
	switch {
	case q.kind() != WorstExpected && q.kind() != RiskExpected:
		err = fault.Invalid("/front", "there is no front %q; ask for worst_expected or risk_expected", q.Kind)
	case (q.kind() == RiskExpected) != (q.Limit != nil):
		err = fault.Invalid("/limit", "limit, the remaining cost whose excess is the risk, goes with the front risk_expected; give both or neither")
	case q.Limit != nil && *q.Limit < 0:
		err = negative("/limit", *q.Limit)
	case q.points() < 2:
		err = fault.Invalid("/max_points", "max_points is %d; a front needs at least its 2 ends", q.MaxPoints)
	}
	searches := 1
	if !p.decidedOnce() {
		searches = min(q.points(), maxSweep) / 3 // effort counts three rounds or more for each
	}
	work, bytes := p.effort(max(searches, 1))
	return work, bytes, err
}

// decidedOnce reports whether a plan is one waypoint, to be reached by one known time.
func (p *problem) decidedOnce() bool {
	m, ok := p.model.(*staged)
	return ok && len(m.stages) == 1 && m.end() > 0
}

// Front finds the trade-off between the expected remaining cost and its worst case or risk.
func (pl *Planner) Front(ctx context.Context, q *FrontQuery) (*Front, error) {
	s, _, err := pl.survey(ctx, q, 0)
	if err != nil {
		return nil, err
	}
	defer s.release()
	if _, plain := q.Objective.(Expected); q.Objective != nil && !plain || len(q.Constraints.Chance) > 0 {
		s.warn("a front shows every trade-off, so the objective and chance constraints do not shape it")
	}
	var points staircase
	if s.problem.decidedOnce() {
		points, err = s.frontOnGrid(ctx, q.Limit)
	}
	if err == nil && len(points) == 0 {
		points, err = s.frontBySweep(ctx, q)
	}
	if err != nil {
		return nil, err
	}
	if q.kind() == RiskExpected {
		for _, i := range lowerHull(len(points), func(i int) (float64, float64) { return points[i].Criterion, points[i].ExpectedRemaining }) {
			points[i].OnHull = true
		}
	}
	return &Front{s.report, q.kind(), points.thinned(q.points())}, nil
}

// frontOnGrid prunes all the nodes in reach (paper 4.3). With a limit, the criterion is the risk.
func (s *survey) frontOnGrid(ctx context.Context, limit *float64) (front staircase, err error) {
	until, then := s.problem.model.soonest()
	rho := s.terminal(then, s.terms())
	criterion := largest
	if limit != nil {
		// Equal risks must not differ by the order in which they were summed.
		criterion = func(costs []float64) float64 { return math.Round(risk(rho.p, costs, *limit)*1e12) / 1e12 }
	}
	for t, earliest := range s.reach.minima {
		if float64(earliest) > until {
			continue
		}
		// floor leaves the tile's least costs in rho.costs.
		if floor := rho.floor(t); floor >= solver.Far || front.dominates(criterion(rho.costs), float64(floor)) {
			continue
		}
		for n, expected := range rho.tile(t) {
			if expected >= solver.Far || float64(s.reach.Tile(t)[n]) > until {
				continue
			}
			if c := criterion(rho.column(n)); !front.dominates(c, float64(expected)) {
				waypoint := s.ground.FreePoint(s.reach.NodeAt(t*solver.TileNodes + n))
				front.add(FrontPoint{Criterion: c, ExpectedRemaining: float64(expected), Waypoint: s.point(waypoint)})
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return front, nil
}

// frontBySweep plans again and again, under a range of ceilings or of prices on risk.
func (s *survey) frontBySweep(ctx context.Context, q *FrontQuery) (staircase, error) {
	found, err := s.newSearch(ctx)
	if err != nil {
		return nil, err
	}
	solves, criterion := min(q.points(), maxSweep), func(c *course) float64 { return c.worst }
	if q.kind() == RiskExpected {
		criterion, err = func(c *course) float64 { return c.risks[0] }, found.sweepPrices(ctx, *q.Limit, solves)
	} else {
		err = found.sweepCeilings(ctx, solves)
	}
	var front staircase
	for _, c := range found.courses {
		if !front.dominates(criterion(c), c.remaining) {
			front.add(FrontPoint{Criterion: criterion(c), ExpectedRemaining: c.remaining, Waypoint: s.point(c.legs[0].path.End().Vec)})
		}
	}
	return front, err
}

// sweepCeilings plans under ceilings between the least worst case and the best
// plan's. Each halves the interval across which the front changes most.
func (s *search) sweepCeilings(ctx context.Context, solves int) error {
	const finest = 1.0 / 200 // of all the ceilings; a change across less is a gap in the front
	type sample struct {
		ceiling float64
		*course
	}
	best := s.best(s.courses)
	drives, err := s.problem.model.safest(ctx, s.survey)
	if err != nil {
		return err
	}
	found, err := s.appraiseAll(ctx, drives)
	s.admit(found...)
	safest := slices.MinFunc(s.courses, func(a, b *course) int { return cmp.Compare(a.worst, b.worst) })
	samples := []sample{{safest.worst, safest}, {min(best.worst+s.gridSlack(best.worst), s.problem.ceiling()), best}}
	width, height := samples[1].ceiling-safest.worst, math.Abs(safest.remaining-best.remaining)
	for ; solves > 0 && err == nil && best.worst > safest.worst*(1+doubt); solves-- {
		widest, most := 0, 0.0
		for k := 1; k < len(samples); k++ {
			a, b := samples[k-1], samples[k]
			change := math.Abs(b.worst-a.worst)/width + math.Abs(b.remaining-a.remaining)/height
			if b.ceiling-a.ceiling > finest*width && change > most {
				widest, most = k, change
			}
		}
		if widest == 0 {
			break
		}
		middle := sample{(samples[widest-1].ceiling + samples[widest].ceiling) / 2, samples[widest-1].course}
		if found, err = s.propose(ctx, terms{objective: Expected{}, ceiling: middle.ceiling}); s.admit(found...) > 0 {
			middle.course = s.best(found)
		}
		samples = slices.Insert(samples, widest, middle)
	}
	return err
}

// sweepPrices steers at the steepest price, and then at the slope of each edge of the hull.
func (s *search) sweepPrices(ctx context.Context, limit float64, solves int) error {
	t, tried := s.terms(), map[float64]bool{}
	for charges := []float64{s.steepestPrice()}; len(charges) > 0 && len(tried) < solves; charges = charges[1:] {
		t.prices, tried[charges[0]] = []price{{limit, charges[0]}}, true
		found, err := s.propose(ctx, t)
		if err != nil {
			return err
		}
		if s.admit(found...); len(charges) > 1 {
			continue
		}
		hull := riskHull(s.courses)
		for k := 1; k < len(hull); k++ {
			if slope := tradeOff(hull[k-1], hull[k]); !tried[slope] {
				charges = append(charges, slope)
			}
		}
	}
	return nil
}
