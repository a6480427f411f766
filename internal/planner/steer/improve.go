package steer

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/progress"
	"github.com/hedgeway/hedgeway/internal/planner/steer/hjb"
	"github.com/hedgeway/hedgeway/internal/planner/steer/polish"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// propose evaluates what the grid finds for a goal. A lenient grid raises every bound by
// its own error, so that it sees a feasible region however thin that really is.
func (s *Search) propose(ctx context.Context, goal polish.Goal, lenient bool) ([]*strategy.Strategy, error) {
	onGrid := func(bound float64) float64 {
		if lenient {
			return bound + s.fieldError(bound)
		}
		return bound
	}
	t := hjb.Terms{Objective: goal.Objective, MaxRemaining: onGrid(goal.MaxRemaining)}
	for c, price := range goal.Prices {
		t.Prices = append(t.Prices, hjb.Price{Limit: onGrid(goal.Chances[c].Limit), Charge: price})
	}
	paths, err := s.Model().Propose(ctx, t)
	if err != nil && !errors.Is(err, route.ErrNoWay) {
		return nil, err
	}
	progress.Advance(ctx, 0.2)
	return evaluateAll(ctx, goal.Evaluator, paths)
}

// solve searches for a goal afresh, and returns what it finds within the goal's max_remaining.
func (s *Search) solve(ctx context.Context, goal polish.Goal) ([]*strategy.Strategy, error) {
	starts, err := s.propose(ctx, goal, true)
	if err == nil {
		starts, err = s.addGraduated(ctx, goal, starts)
	}
	if err != nil {
		return nil, err
	}
	return s.improve(ctx, goal, starts)
}

// improve polishes the lenient grid's proposals and the best strategy so far. If the
// grid's favourite was not to be had, it asks the strict grid too. It admits and returns the results.
func (s *Search) improve(ctx context.Context, goal polish.Goal, starts []*strategy.Strategy) ([]*strategy.Strategy, error) {
	known := slices.DeleteFunc(slices.Clone(s.strategies), func(c *strategy.Strategy) bool { return goal.Excess(c) > 0 })
	if len(known) > 0 {
		known = []*strategy.Strategy{slices.MinFunc(known, byMerit(goal))}
	}
	found, hoped, err := s.polishBest(ctx, goal, append(starts, known...), true)
	if err != nil {
		return nil, err
	}
	constrained := len(goal.Prices) > 0 || !math.IsInf(goal.MaxRemaining, 1)
	if constrained && (len(found) == 0 || goal.Merit(found[0]) > hoped+s.fieldError(found[0].Remaining)/2) {
		if starts, err = s.propose(ctx, goal, false); err != nil {
			return nil, err
		}
		more, _, err := s.polishBest(ctx, goal, append(starts, known...), false)
		if err != nil {
			return nil, err
		}
		found = slices.SortedStableFunc(slices.Values(append(found, more...)), byMerit(goal))
	}
	if len(found) > 0 && len(goal.Prices) > 0 {
		more, err := s.reconsiderLimits(ctx, goal, found[0])
		if err != nil {
			return nil, err
		}
		found = append(found, more...)
	}
	s.admit(found...)
	return found, nil
}

func byMerit(goal polish.Goal) func(a, b *strategy.Strategy) int {
	return func(a, b *strategy.Strategy) int { return cmp.Compare(goal.Merit(a), goal.Merit(b)) }
}

func byExcessAndMerit(goal polish.Goal) func(a, b *strategy.Strategy) int {
	return func(a, b *strategy.Strategy) int {
		return cmp.Or(cmp.Compare(goal.Excess(a), goal.Excess(b)), byMerit(goal)(a, b))
	}
}

// searchNeighbours moves from a polished strategy to the best in a neighbouring convex piece, for as long as that gains.
func (p *Problem) searchNeighbours(ctx context.Context, goal polish.Goal, best *strategy.Strategy) (*strategy.Strategy, error) {
	const mostMoves, leastGain = 4, 2e-5
	for range mostMoves {
		paths, err := goal.Neighbours(ctx, best, 2*p.fieldError(best.Remaining))
		if err != nil || len(paths) == 0 {
			return best, err
		}
		found := make([]*strategy.Strategy, len(paths))
		err = p.Ground.Runner.Each(ctx, len(paths), func(k int) (err error) {
			if found[k], err = goal.Evaluate(ctx, paths[k]); err == nil {
				found[k], err = goal.Polish(ctx, found[k])
			}
			return err
		})
		if err != nil {
			return nil, err
		}
		next, gain := slices.MinFunc(found, byExcessAndMerit(goal)), leastGain*best.Remaining
		if !(goal.Excess(next) < goal.Excess(best)-gain || goal.Excess(next) == 0 && (goal.Excess(best) > 0 || goal.Merit(next) < goal.Merit(best)-gain)) {
			break
		}
		best = next
	}
	return best, nil
}

// polishBest polishes each start that the grid's error cannot rule out. It returns the
// results that keep max_remaining, the best first, and the merit that the best start promised.
func (s *Search) polishBest(ctx context.Context, goal polish.Goal, starts []*strategy.Strategy, lenient bool) (found []*strategy.Strategy, hoped float64, _ error) {
	type start struct {
		*strategy.Strategy
		goal  polish.Goal
		hoped float64
	}
	var ranked []start
	for _, c := range starts {
		hopeful := start{c, goal, goal.Merit(c) + goal.Excess(c)/2}
		if lenient {
			hopeful.goal.Within = map[polish.Exposure]bool{}
			for _, e := range goal.Standings(c) {
				if e.Excess > 0 && e.Excess <= 1.5*s.fieldError(goal.Chances[e.Chance].Limit) {
					hopeful.goal.Within[e.Exposure], hopeful.hoped = true, hopeful.hoped-e.Charge+e.Excess/2
				}
			}
		}
		if goal.Excess(c) <= 2*s.fieldError(c.Worst)+s.radius() {
			ranked = append(ranked, hopeful)
		}
	}
	if len(ranked) == 0 {
		return nil, 0, nil
	}
	slices.SortStableFunc(ranked, func(a, b start) int { return cmp.Compare(a.hoped, b.hoped) })
	most, window := 2, s.fieldError(ranked[0].Remaining)
	if s.Ground.Exact() { // Polishing is quick there.
		most, window = 8, 4*window
	}
	var chosen []start
	for _, c := range ranked {
		tried := func(other start) bool { return alike(s.Ground.Site, c.Strategy, other.Strategy) }
		if len(chosen) < most && c.hoped <= ranked[0].hoped+window && !slices.ContainsFunc(chosen, tried) {
			chosen = append(chosen, c)
		}
	}
	found = make([]*strategy.Strategy, len(chosen))
	err := s.Ground.Runner.Each(ctx, len(chosen), func(k int) (err error) {
		found[k], err = chosen[k].goal.Polish(ctx, chosen[k].Strategy)
		return err
	})
	if err != nil {
		return nil, 0, err
	}
	if s.Ground.Exact() {
		best := slices.MinFunc(found, byExcessAndMerit(goal))
		if best, err = s.searchNeighbours(ctx, goal, best); err != nil {
			return nil, 0, err
		}
		found = append(found, best)
	}
	found = slices.DeleteFunc(found, func(c *strategy.Strategy) bool { return goal.Excess(c) > 0 })
	slices.SortStableFunc(found, byMerit(goal))
	return found, ranked[0].hoped, nil
}

// alike reports whether two strategies are always so near each other that polishing would end alike.
func alike(site *world.Site, a, b *strategy.Strategy) bool {
	const shareOfWay = 0.05
	cells := min(3, site.Diagonal()/200)
	along := 0.0
	for k, knot := range a.Knots {
		if k > 0 && !knot.Atom {
			along += knot.Dist(a.Knots[k-1].Vec)
		}
		if other := b.Path.At(site, knot.Time); knot.Dist(other.Vec) > cells+shareOfWay*along || knot.Dist(other.Vec) > cells && !site.Clear(knot.Vec, other.Vec) {
			return false
		}
	}
	return a.Path.End().Dist(b.Path.End().Vec) <= cells+shareOfWay*along
}

// Improve returns the best strategy near a path, for a problem without constraints.
func Improve(ctx context.Context, p *Problem, path route.Path) (*strategy.Strategy, error) {
	goal := polish.Goal{Evaluator: p.Evaluator()}
	start, err := goal.Evaluate(ctx, path)
	if err != nil {
		return nil, err
	}
	return goal.Polish(ctx, start)
}
