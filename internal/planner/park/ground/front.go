package ground

import (
	"cmp"
	"context"
	"math"
	"math/bits"

	"github.com/hedgeway/hedgeway/internal/planner/pareto"
	"github.com/hedgeway/hedgeway/internal/planner/park"
)

// FrontGoals is how many goals a front searches for at least. It takes more while the budget lasts.
const FrontGoals = 9

// ForFront adds up to n points that trade the expected remaining cost against its worst case, or against a risk.
func (s *Search) ForFront(ctx context.Context, n int) error {
	const mostGoals = 33
	p := s.Problem
	p.MoveCost = 0
	mean := func(prices []float64, bound float64) goal {
		return func(f park.Figures) float64 { return priced(prices, bound)(f) - f.Before }
	}
	least, most := math.Inf(1), 0.0 // of the worst cases at the front's ends
	ends := func(area int, at point) {
		s.keep(area, at.Vec)
		least, most = min(least, at.Worst), max(most, min(at.Worst, p.MaxRemaining))
	}
	err := cmp.Or(s.lower(ctx, mean(nil, p.MaxRemaining), ends), s.lower(ctx, worst, ends))
	for k := 1; err == nil && least <= p.MaxRemaining && (k+2 <= FrontGoals || k+2 <= min(n, mostGoals) && s.Budget > 0); k++ {
		share := float64(bits.Reverse8(uint8(k))) / 256 // Each halves the widest gap.
		g := mean(nil, least+share*(most-least))
		if len(p.Chances) > 0 {
			g = mean([]float64{s.scale() * math.Pow(1e4, share-0.4)}, p.MaxRemaining)
		}
		err = s.lower(ctx, g, s.keepPoint)
	}
	if len(p.Chances) > 0 && len(p.Schedule.AsStages()) == 1 {
		s.keepOffTheHull(n)
	}
	return err
}

// keepOffTheHull adds up to n points of each area that no other beats on both risk and mean, since prices find only those on the hull.
func (s *Search) keepOffTheHull(n int) {
	for area, points := range s.tried {
		var front pareto.Front
		for k, q := range points {
			if q.Worst <= s.Problem.MaxRemaining && !front.Dominates(q.Risks[0], q.Remaining) {
				front.Add(pareto.Point{Criterion: q.Risks[0], ExpectedRemaining: q.Remaining, Spot: k})
			}
		}
		for _, q := range front.Thinned(n) {
			s.keep(area, points[q.Spot].Vec)
		}
	}
}
