package solver

import (
	"math"
	"testing"

	"github.com/hedgeway/hedgeway/bench/terrain"
)

func TestRoughGroundEqualsTheReference(t *testing.T) {
	for _, w := range terrain.Rough(310, 290) {
		p := problemOf(w)
		waves := fieldOf(p.Cost.Grid, Far, func(x, y float64) float64 { return 2 + math.Sin(x/40)*math.Cos(y/70) })
		discounted := Discounted{Time: p.Cost, Terminal: waves, Rate: 0.05}
		want, wantDiscounted := must(Heap.Solve(t.Context(), p)), must(Heap.SolveDiscounted(t.Context(), discounted))
		for _, k := range Available() {
			checkSame(t, []any{k, w.Name}, must(k.Solve(t.Context(), p)), want, 1e-4)
			checkSame(t, []any{k, w.Name, "discounted"}, must(k.SolveDiscounted(t.Context(), discounted)), wantDiscounted, 1e-4)
		}
	}
}

func TestFastMarchingCanTakeOverAtAnyValue(t *testing.T) {
	for i, p := range problems() {
		want := must(Heap.Solve(t.Context(), p))
		for _, limit := range []float32{0.01, 0.2, 30} {
			p.Limit = limit
			u := must(Fastest().Solve(t.Context(), p))
			if err := newTiled(Fastest(), u, equation{weight: p.Cost.Values}).handOver(t.Context(), limit, stopRule{}); err != nil {
				t.Fatal(err)
			}
			checkSame(t, []any{i, limit}, u, want, 1e-5)
		}
	}
}
