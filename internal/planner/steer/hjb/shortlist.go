package hjb

import (
	"cmp"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// likeliest keeps the path that the grid finds best, and the best to each other place that is
// nearly as good. It serves where evaluating a path takes many traced ones, or many searches.
func (m *Continuous) likeliest(b *backward, paths []route.Path) (kept []route.Path) {
	ranked := make([]proposal, len(paths))
	for k, path := range paths {
		ranked[k] = proposal{path, m.meanPayoff(b, path)}
	}
	if ranked[0].regret >= float64(solver.Far)*tailChance*earlyChance { // The grid's own path grazes a bound, so there is no comparing.
		return paths[:1]
	}
	slices.SortStableFunc(ranked, func(a, b proposal) int { return cmp.Compare(a.regret, b.regret) })
	least := ranked[0].regret
	for _, p := range ranked {
		samePlace := func(other route.Path) bool {
			return other.End().Dist(p.path.End().Vec) < 2*float64(blockSide(m.Ground.Frame))
		}
		if p.regret <= least+travel.FieldError(math.Abs(least), m.Ground.Rate(m.Start).Cost)/4 && !slices.ContainsFunc(kept, samePlace) {
			kept = append(kept, p.path)
		}
	}
	return kept
}

// meanPayoff estimates, from the nodes along a path, its value less the cost of waiting at the start.
func (m *Continuous) meanPayoff(b *backward, path route.Path) (sum float64) {
	alive, last := 1.0, 0.0
	at := func(p world.Vec, until float64) {
		if payoff, ok := route.Interpolate(p, b.payoff.At); ok {
			last = payoff
		} else if n := p.Node(); m.Ground.Open(n) {
			last = float64(b.payoff.At(n))
		}
		later := m.Survival(until)
		sum, alive = sum+(alive-later)*last, later
	}
	for k := 1; k < len(path); k++ {
		from, to := path[k-1], path[k]
		n := math.Ceil(from.Dist(to.Vec)/2) + 1
		for i := 1.0; i <= n; i++ {
			at(from.Lerp(to.Vec, (i-0.5)/n), from.Time+(to.Time-from.Time)*i/n)
		}
		sum += m.MeanSurvival(from.Time, to.Time) * (to.Cost - from.Cost)
	}
	end := path.End()
	at(end.Vec, math.MaxFloat64)
	return sum + m.Excess(end.Time)*m.Ground.RunningCost(end.Vec) - m.MeanTime()*m.Ground.RunningCost(m.Start)
}
