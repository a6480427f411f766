package planner

import (
	"testing"

	"gonum.org/v1/gonum/floats"
)

// The hull and the linear program check each other, and the program's prices prove its shares optimal.
func TestMixtures(t *testing.T) {
	const steepest = 1000
	random := seeded(11)
	value := func(c *course) float64 { return c.value }
	for trial := range 2000 {
		chances, courses := make([]Chance, 1+trial%4), make([]*course, 1+random.IntN(25))
		// Risks of few levels make the program degenerate, as real ones do.
		level := func() float64 { return float64(random.IntN(6)) / 5 }
		for k := range chances {
			chances[k].Probability = level()
		}
		for i := range courses {
			courses[i] = &course{value: 5 + float64(random.IntN(50))/50}
			for range chances {
				courses[i].risks = append(courses[i].risks, level())
			}
		}
		mix := must(mixByLP(undominated(courses), chances, steepest))(t)
		if len(mix.courses) > len(chances)+1 {
			t.Fatalf("trial %d mixes %d courses", trial, len(mix.courses))
		}
		primal, dual := mix.mean(value), 1e18
		for _, c := range courses {
			dual = min(dual, c.value+floats.Dot(mix.prices, c.risks))
		}
		for k, r := range mix.risks() {
			primal, dual = primal+steepest*max(r-chances[k].Probability, 0), dual-mix.prices[k]*chances[k].Probability
		}
		near(t, "the dual value", dual, primal, 1e-5)
		if len(chances) == 1 {
			near(t, "the value on the hull", must(bestMixture(courses, chances, steepest))(t).mean(value), mix.mean(value), 1e-6)
		}
	}
}
