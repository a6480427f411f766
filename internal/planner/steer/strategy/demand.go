package strategy

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
)

// Among returns an evaluator for some of the demand's outcomes, which prices each by a real path.
func (e Evaluator) Among(odds reveal.Odds) *Evaluator {
	e.Targets, e.Schedule, e.Demand = e.Demand, reveal.WithOdds(e.Schedule, odds), nil
	return &e
}

// amongMany is Among for any number of outcomes.
func (e *Evaluator) amongMany(odds reveal.Odds) *Evaluator {
	many := e.Among(odds)
	many.Targets, many.knotsOnly = e.Demand.Many(e.Chances), !e.Ground.Exact()
	return many
}

// onDemand evaluates a path for the demand's cells, and again with the points of those that leave a worst case or a risk in doubt.
func (e *Evaluator) onDemand(ctx context.Context, path route.Path) (*Strategy, error) {
	odds, merged := e.Demand.Cells(), e.Demand.Merged()
	first := e.amongMany(odds)
	first.knotsOnly = first.knotsOnly || merged
	s, err := first.Evaluate(ctx, path)
	if err == nil && merged {
		doubtful := e.doubtfulCells(s, len(odds.Outcomes))
		odds = e.Demand.Opened(func(cell int) bool { return doubtful[cell] })
		s, err = e.amongMany(odds).Evaluate(ctx, path)
	}
	if err != nil {
		return nil, err
	}
	dearest := e.dearest(s, odds)
	s.Critical = slices.Concat(dearest, e.nearLimits(s, odds))
	if _, anyTime := e.Schedule.(*reveal.Continuous); anyTime && !e.Ground.Exact() && len(s.Knots) > 1 {
		// Only real paths show the peaks between knots. Outcomes of probability 0 ask for nothing else.
		dearest = slices.Compact(slices.Sorted(slices.Values(dearest)))
		peaks := e.Among(reveal.Odds{Outcomes: dearest, P: make([]float64, len(dearest))})
		peaks.Objective, peaks.Chances = risk.Expected{}, nil
		traced, err := peaks.Evaluate(ctx, path)
		if err != nil {
			return nil, err
		}
		s.Worst = traced.Worst
	}
	// Thousands of cones would serve nobody: a polish prices its own working set.
	s.Peaks, s.Crossings = nil, nil
	for k := range s.Knots {
		s.Knots[k].Cones = nil
	}
	for j := range s.Legs {
		s.Legs[j].Odds = reveal.Odds{}
	}
	return s, nil
}

// highestAfter bounds an outcome's remaining cost from knot k until the next, wherever a reveal can come.
func (e *Evaluator) highestAfter(s *Strategy, k, n int) float64 {
	a := &s.Knots[k]
	if _, staged := e.Schedule.(*reveal.Staged); staged || k+1 == len(s.Knots) || s.Knots[k+1].Vec == a.Vec {
		return a.Cones[n].Cost
	}
	b := &s.Knots[k+1]
	return max(a.Cones[n].Cost, (a.Cones[n].Cost+b.Cones[n].Cost+b.Cost-a.Cost)/2) // the triangle inequality
}

// rests reports whether a knot has a chance of the reveal to itself, so that its risk jumps at a limit.
func rests(s *Strategy, k int) bool {
	return s.Knots[k].Atom || k+1 == len(s.Knots) || s.Knots[k+1].Vec == s.Knots[k].Vec
}

// doubtfulCells marks the cells that may hold the worst case, or have points on both sides of a limit.
func (e *Evaluator) doubtfulCells(s *Strategy, cells int) []bool {
	radius := func(c *travel.Cone, cell int) float64 {
		if c.Error > 0 { // A reading is only so sure.
			return e.Demand.CellRadius(cell) + travel.FieldError(c.Cost, 0)/2
		}
		return e.Demand.CellRadius(cell)
	}
	doubtful, sure := make([]bool, cells), make([]float64, len(s.Knots))
	for k, knot := range s.Knots {
		for n := range knot.Cones {
			sure[k] = max(sure[k], knot.Cones[n].Cost-radius(&knot.Cones[n], n))
		}
	}
	worst := risk.Largest(sure)
	for k, knot := range s.Knots {
		for n := range knot.Cones {
			cost, r := knot.Cones[n].Cost, radius(&knot.Cones[n], n)
			doubtful[n] = doubtful[n] || cost+r >= sure[k] || e.highestAfter(s, k, n)+r >= worst ||
				rests(s, k) && slices.ContainsFunc(e.Chances, func(c risk.Chance) bool { return math.Abs(cost-c.Limit) <= r })
		}
	}
	return doubtful
}

// dearest lists the outcome that is dearest at each knot, those that peak highest, and the dearest of each of the dearest parts.
func (e *Evaluator) dearest(s *Strategy, odds reveal.Odds) (outcomes []int) {
	const mostPeaks, mostParts = 4, 12
	highest := make([]float64, len(odds.Outcomes))
	for k, knot := range s.Knots {
		top := 0
		for n := range knot.Cones {
			if highest[n] = max(highest[n], e.highestAfter(s, k, n)); knot.Cones[n].Cost > knot.Cones[top].Cost {
				top = n
			}
		}
		if len(knot.Cones) > 0 {
			outcomes = append(outcomes, odds.Outcomes[top])
		}
	}
	slices.SortStableFunc(s.Peaks, func(a, b Peak) int { return cmp.Compare(b.Ridge.Cost, a.Ridge.Cost) })
	for _, peak := range s.Peaks[:min(len(s.Peaks), mostPeaks)] {
		outcomes = append(outcomes, odds.Outcomes[peak.Outcome])
	}
	tops := map[int]int{}
	for n, outcome := range odds.Outcomes {
		if top, ok := tops[e.Demand.Part(outcome)]; !ok || highest[n] > highest[top] {
			tops[e.Demand.Part(outcome)] = n
		}
	}
	var order []int
	for _, n := range tops {
		order = append(order, n)
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(highest[b], highest[a]), a-b) })
	for _, n := range order[:min(len(order), mostParts)] {
		outcomes = append(outcomes, odds.Outcomes[n])
	}
	return outcomes
}

// nearLimits lists the outcomes whose costs are nearest to each limit where the vehicle rests.
func (e *Evaluator) nearLimits(s *Strategy, odds reveal.Odds) (outcomes []int) {
	most := 8
	if e.Ground.Exact() {
		most = 48
	}
	for _, chance := range e.Chances {
		gaps, order := slices.Repeat([]float64{math.Inf(1)}, len(odds.Outcomes)), make([]int, len(odds.Outcomes))
		for k, knot := range s.Knots {
			for n := 0; n < len(knot.Cones) && rests(s, k); n++ {
				gaps[n], order[n] = min(gaps[n], math.Abs(knot.Cones[n].Cost-chance.Limit)), n
			}
		}
		slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(gaps[a], gaps[b]), a-b) })
		for _, n := range order[:min(len(order), most)] {
			outcomes = append(outcomes, odds.Outcomes[n])
		}
	}
	return outcomes
}

// OverSamples takes a strategy's means over the samples themselves rather than their cells, if that is affordable.
// Its worst case and its risks are theirs already.
func (e *Evaluator) OverSamples(ctx context.Context, s *Strategy) (*Strategy, error) {
	if e.Demand == nil || !e.Ground.Exact() {
		return s, nil
	}
	odds := e.Demand.Finest(Points(e.Schedule))
	if len(odds.Outcomes) == len(e.Demand.Cells().Outcomes) {
		return s, nil
	}
	means := e.Among(odds)
	means.Chances, means.knotsOnly = nil, true
	exact, err := means.Evaluate(ctx, s.Path)
	if err != nil {
		return nil, err
	}
	finer := *s
	finer.Value, finer.Remaining = exact.Value, exact.Remaining
	return &finer, nil
}
