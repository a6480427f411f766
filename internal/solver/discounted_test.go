package solver

import (
	"math"
	"testing"
)

// bumpy has many local minima, a jump, and a disc that is kept off.
func bumpy(g Grid, offset float64) *Field {
	return fieldOf(g, Far, func(x, y float64) float64 {
		if math.Hypot(x-25, y-20) < 5 {
			return float64(Far)
		}
		return offset + 2 + math.Sin(x/5)*math.Cos(y/7) + x/100 + 3*float64(oneIf(x+y > 60))
	})
}

func TestHeapSolvesTheObstacleProblem(t *testing.T) {
	for seed := range uint64(5) {
		time := randomProblem(seed).Cost
		q := bumpy(time.Grid, 0)
		start := q.Clone()
		for n := range nodes(q.Grid) {
			if time.At(n) == Blocked {
				start.Set(n, Far)
			}
		}
		for _, rate := range []float64{1e-3, 1} {
			want := relaxed(start, func(n Node, a, b float64) float64 {
				low, high := a, float64(start.At(n))
				for i := 0; i < 32 && low < high && high < float64(Far); i++ { // Bisect the equation as it is stated.
					u := (low + high) / 2
					if rate*(u-float64(q.At(n)))+math.Hypot(u-a, max(u-b, 0))/float64(time.At(n)) > 0 {
						high = u
					} else {
						low = u
					}
				}
				return high
			})
			checkSame(t, []any{seed, rate}, must(Heap.SolveDiscounted(t.Context(), Discounted{time, q, rate})), want, 1e-5)
		}
	}
}

func TestEveryDiscountedKernelEqualsTheReference(t *testing.T) {
	rates := []float64{1e-9, 1e-4, 0.01, 1, 30, 1e6, 1e300}
	for i, e := range problems() {
		p := Discounted{Time: e.Cost, Terminal: bumpy(e.Cost.Grid, float64(i%2)*1000), Rate: rates[i%len(rates)]}
		want := must(Heap.SolveDiscounted(t.Context(), p))
		for _, k := range Available()[1:] {
			got := must(k.SolveDiscounted(t.Context(), p))
			checkSame(t, []any{k, i}, got, want, 1e-5)
			checkEndsMotionless(t, got, p)
		}
	}
}

func checkEndsMotionless(t *testing.T, u *Field, p Discounted) {
	t.Helper()
	for n := range nodes(u.Grid) {
		if u.At(n) < Far && u.At(n) > p.Terminal.At(n) {
			t.Fatalf("u = %g at %v is above the terminal %g", u.At(n), n, p.Terminal.At(n))
		}
	}
	from := Node{u.W / 2, u.H / 3}
	walk := Descend(u, from)
	// A minimum of u may be a plateau, on which one node is motionless and the rest round to it.
	if end := walk[len(walk)-1].Node; u.At(from) < Far && u.At(end) != p.Terminal.At(end) {
		for n := range nodes(u.Grid) {
			if u.At(n) == u.At(end) && u.At(n) == p.Terminal.At(n) {
				return
			}
		}
		t.Fatalf("descent ends at %v, where u = %g and the terminal is %g", end, u.At(end), p.Terminal.At(end))
	}
}

// Running down q = x at unit speed, the vehicle gains the mean of the lesser of x and the clock.
func TestDiscountedRampUnderALargeOffset(t *testing.T) {
	const rate, offset = 0.01, 1e4
	g := Grid{400, 20}
	p := Discounted{fieldOf(g, Blocked, constant(0.1)), fieldOf(g, Far, func(x, _ float64) float64 { return offset + x/10 }), rate}
	eachKernel(t, func(t *testing.T, k Kernel) {
		u := must(k.SolveDiscounted(t.Context(), p))
		if e := worstError(u, func(x, _ float64) float64 { return offset + x/10 + math.Expm1(-rate*x/10)/rate }); e > 0.02 {
			t.Errorf("off by %g", e)
		}
		if u.At(Node{0, 7}) != offset {
			t.Errorf("u = %g at a motionless node", u.At(Node{0, 7}))
		}
	})
}
