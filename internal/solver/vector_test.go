package solver

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestVectorHelpersAtEveryLength(t *testing.T) {
	eachKernel(t, func(t *testing.T, k Kernel) {
		random := rand.New(rand.NewPCG(1, 1))
		for n := range 70 {
			a, b := make([]float32, n+1), make([]float32, n+1) // The last must stay untouched.
			for i := range a {
				a[i], b[i] = random.Float32()-0.5, random.Float32()-0.5
			}
			check := func(name string, helper func(dst, src []float32), want func(a, b float32) float32) {
				got := slices.Clone(a)
				helper(got[:n], b)
				for i := range got {
					if i < n && got[i] != want(a[i], b[i]) || i == n && got[i] != a[i] {
						t.Fatalf("%s of %d: %g at %d", name, n, got[i], i)
					}
				}
			}
			check("AddScaled", func(dst, src []float32) { k.AddScaled(dst, 0.3, src) }, func(a, b float32) float32 { return a + float32(0.3*b) })
			check("Max", k.Max, func(a, b float32) float32 { return max(a, b) })
			check("Min", k.Min, func(a, b float32) float32 { return min(a, b) })
			if got, want := k.Least(a[:n]), slices.Min(append(a[:n:n], float32(math.Inf(1)))); got != want {
				t.Fatalf("Least of %d = %g, want %g", n, got, want)
			}
		}
	})
}

func TestTileMinima(t *testing.T) {
	f := bumpy(Grid{50, 35}, 0)
	eachKernel(t, func(t *testing.T, k Kernel) {
		for tile, got := range k.TileMinima(f) {
			if want := slices.Min(f.Tile(tile)[:]); got != want {
				t.Errorf("tile %d: %g, want %g", tile, got, want)
			}
		}
	})
}

func TestStepCosts(t *testing.T) {
	const invalid = -1
	cases := []struct {
		speed float64
		want  float32
	}{
		{4, 0.125}, {0, Blocked}, {math.Copysign(0, -1), Blocked}, {1e-10, Blocked}, {1e-300, Blocked}, {1e-9, 5e8}, {1e14, 5e-15},
		{-1, invalid}, {-1e-300, invalid}, {math.NaN(), invalid}, {1e16, invalid}, {math.Inf(1), invalid}, {math.Inf(-1), invalid},
	}
	eachKernel(t, func(t *testing.T, k Kernel) {
		for _, c := range cases {
			for at := range 37 {
				speeds, costs := slices.Repeat([]float64{1}, 37), make([]float32, 37)
				speeds[at] = c.speed
				if ok := k.StepCosts(costs, 0.5, speeds); ok != (c.want != invalid) || ok && (costs[at] != c.want || costs[(at+1)%37] != 0.5) {
					t.Fatalf("speed %g at %d: %v, %v", c.speed, at, ok, costs)
				}
			}
		}
	})
}
