package polish

import (
	"slices"
	"testing"

	"github.com/hedgeway/hedgeway/internal/world"
)

// A chain of unit springs between two posts, with a weight on each point, hangs in a parabola.
func TestNewtonSolvesAChainInOneStep(t *testing.T) {
	const n = 9
	end, weight, calls := world.Vec{X: n + 1}, world.Vec{Y: 1}, 0
	energy := func(x []world.Vec, rows []row) (sum float64) {
		calls++
		points := slices.Concat([]world.Vec{{}}, x, []world.Vec{end})
		for k := 1; k < len(points); k++ {
			d := points[k].Sub(points[k-1])
			sum += d.Dot(d)/2 + weight.Dot(points[k])
		}
		for k := range rows {
			rows[k] = row{gradient: x[k].Scale(2).Sub(points[k]).Sub(points[k+2]).Add(weight), own: diagonal(2, 2), back: diagonal(-1, -1)}
		}
		return sum
	}
	x := make([]world.Vec, n)
	minimise(energy, x, 100, 1e-12)
	for k, got := range x {
		i := float64(k + 1)
		if want := (world.Vec{X: i, Y: -i * (n + 1 - i) / 2}); got.Dist(want) > 1e-9 {
			t.Errorf("point %d is at %v, want %v", k, got, want)
		}
	}
	if calls != 3 {
		t.Errorf("it took %d evaluations, want one to step, one to try and one to stop", calls)
	}
}
