package steer

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/steer/polish"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
	"github.com/hedgeway/hedgeway/internal/world"
)

// multistart polishes several strategies for one goal.
type multistart struct {
	*Problem
	goal polish.Goal
	// lenient is set if the starts come from a lenient grid, so that they may just miss a limit that they aim at.
	lenient bool
}

// start is a strategy to be polished.
type start struct {
	*strategy.Strategy
	goal polish.Goal
	// hoped is its merit if the bounds that it just misses can be kept.
	hoped float64
}

// rank orders strategies by the merit that they promise, and leaves out those too far over max_remaining.
func (s multistart) rank(strategies []*strategy.Strategy) (ranked []start) {
	for _, c := range strategies {
		hopeful := start{c, s.goal, s.goal.Merit(c) + s.goal.Excess(c)/2}
		if s.lenient {
			hopeful.goal.Within = map[polish.Exposure]bool{}
			for _, e := range s.goal.Standings(c) {
				if e.Excess > 0 && e.Excess <= 1.5*s.fieldError(s.goal.Chances[e.Chance].Limit) {
					hopeful.goal.Within[e.Exposure], hopeful.hoped = true, hopeful.hoped-e.Charge+e.Weight*e.Excess/2
				}
			}
		}
		if s.goal.Excess(c) <= 2*s.fieldError(c.Worst)+s.Radius {
			ranked = append(ranked, hopeful)
		}
	}
	slices.SortStableFunc(ranked, func(a, b start) int { return cmp.Compare(a.hoped, b.hoped) })
	return ranked
}

// polishBest polishes each start that the grid's error cannot rule out. It returns the
// results that keep max_remaining, the best first, and the merit that the best start promised.
func (s multistart) polishBest(ctx context.Context, starts []*strategy.Strategy) (found []*strategy.Strategy, hoped float64, _ error) {
	ranked := s.rank(starts)
	if len(ranked) > 0 {
		hoped = ranked[0].hoped
	}
	for len(ranked) > 0 {
		polished, err := s.polishLeaders(ctx, ranked)
		if err != nil {
			return nil, 0, err
		}
		// Where one start could not get within the bound, no other that is as far outside will.
		stuck := math.Inf(1)
		for _, c := range polished {
			if s.goal.Excess(c) == 0 {
				found = append(found, c)
			} else {
				stuck = min(stuck, s.goal.Excess(c))
			}
		}
		if slices.SortStableFunc(found, byMerit(s.goal)); math.IsInf(stuck, 1) {
			break
		}
		ranked = slices.DeleteFunc(ranked[1:], func(c start) bool {
			return s.goal.Excess(c.Strategy) > stuck/2 || len(found) > 0 && c.hoped > s.goal.Merit(found[0])
		})
	}
	return found, hoped, nil
}

// polishLeaders polishes the first start, and then those that come near it, for as long as they may still beat it.
func (s multistart) polishLeaders(ctx context.Context, ranked []start) ([]*strategy.Strategy, error) {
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
	first, err := chosen[0].goal.Polish(ctx, chosen[0].Strategy)
	if err != nil {
		return nil, err
	}
	found := slices.Repeat([]*strategy.Strategy{first}, len(chosen))
	err = s.Ground.Runner.Each(ctx, len(chosen)-1, func(k int) (err error) {
		rival := chosen[k+1]
		rival.goal.Incumbent = first
		found[k+1], err = rival.goal.Polish(ctx, rival.Strategy)
		return err
	})
	if err != nil || !s.Ground.Exact() {
		return found, err
	}
	best, err := s.searchNeighbours(ctx, slices.MinFunc(found, byExcessAndMerit(s.goal)))
	return append(found, best), err
}

func byExcessAndMerit(goal polish.Goal) func(a, b *strategy.Strategy) int {
	return func(a, b *strategy.Strategy) int {
		return cmp.Or(cmp.Compare(goal.Excess(a), goal.Excess(b)), byMerit(goal)(a, b))
	}
}

// searchNeighbours moves from a polished strategy to the best in a neighbouring convex piece, for as long as that gains.
func (s multistart) searchNeighbours(ctx context.Context, best *strategy.Strategy) (*strategy.Strategy, error) {
	const mostMoves, leastGain = 4, 2e-5
	for moves := 0; moves < mostMoves && s.goal.Excess(best) <= s.fieldError(best.Worst)/2; moves++ {
		paths, err := s.goal.Neighbours(ctx, best, 2*s.fieldError(best.Remaining))
		if err != nil || len(paths) == 0 {
			return best, err
		}
		s.goal.Incumbent = best
		found := make([]*strategy.Strategy, len(paths))
		err = s.Ground.Runner.Each(ctx, len(paths), func(k int) (err error) {
			if found[k], err = s.goal.Evaluate(ctx, paths[k]); err == nil {
				found[k], err = s.goal.Polish(ctx, found[k])
			}
			return err
		})
		if err != nil {
			return nil, err
		}
		next, gain := slices.MinFunc(found, byExcessAndMerit(s.goal)), leastGain*best.Remaining
		if !(s.goal.Excess(next) < s.goal.Excess(best)-gain || s.goal.Excess(next) == 0 && (s.goal.Excess(best) > 0 || s.goal.Merit(next) < s.goal.Merit(best)-gain)) {
			break
		}
		best = next
	}
	return best, nil
}

// alike reports whether two strategies are always so near each other that polishing would end alike.
func alike(site *world.Site, a, b *strategy.Strategy) bool {
	const shareOfWay = 0.05
	cells := min(3, site.Diagonal()/200)
	// They may differ only in when they drive, before any reveal is likely.
	const sameValue = 2e-5
	if !a.Knots[0].Atom && a.Path.End().Dist(b.Path.End().Vec) <= cells && math.Abs(a.Value-b.Value) <= sameValue*a.Remaining && slices.Equal(a.Risks, b.Risks) &&
		math.Abs(a.Worst-b.Worst) <= sameValue*a.Worst && !strategy.DrivesLess(a, b) {
		return true
	}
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
