package lottery

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// The hull and the linear program check each other, and the program's prices prove its shares optimal.
func TestLotteries(t *testing.T) {
	const steepest = 1000
	random := rand.New(rand.NewPCG(11, 0))
	value := func(v float64) float64 { return v }
	for trial := range 2000 {
		bounds, options := make([]float64, 1+trial%4), make([]Option[float64], 1+random.IntN(25))
		// Risks of few levels make the program degenerate, as real ones do.
		level := func() float64 { return float64(random.IntN(6)) / 5 }
		for k := range bounds {
			bounds[k] = level()
		}
		for i := range options {
			v := 5 + float64(random.IntN(50))/50
			options[i] = Option[float64]{Choice: v, Value: v}
			for range bounds {
				options[i].Risks = append(options[i].Risks, level())
			}
		}
		mix, err := bestBySimplex(undominated(options), bounds, steepest)
		if err != nil || len(mix.Options) > len(bounds)+1 {
			t.Fatalf("trial %d mixes %d options: %v", trial, len(mix.Options), err)
		}
		primal, dual := mix.Mean(value), 1e18
		for _, o := range options {
			dual = min(dual, o.Value+floats.Dot(mix.Prices, o.Risks))
		}
		for k, r := range mix.Risks() {
			primal, dual = primal+steepest*max(r-bounds[k], 0), dual-mix.Prices[k]*bounds[k]
		}
		if !(math.Abs(dual-primal) <= 1e-5) {
			t.Errorf("trial %d: the dual value is %v, and the primal %v", trial, dual, primal)
		}
		if len(bounds) > 1 {
			continue
		}
		if onHull, err := Best(options, bounds, steepest); err != nil || !(math.Abs(onHull.Mean(value)-mix.Mean(value)) <= 1e-6) {
			t.Errorf("trial %d: the hull gives %+v, and the program %+v: %v", trial, onHull, mix, err)
		}
	}
}
