package solver

import (
	"math"
	"testing"
)

// fieldOf samples f at the nodes of g.
func fieldOf(g Grid, padding float32, f func(x, y float64) float64) *Field {
	field := NewField(g, padding)
	for j := range g.H {
		for i := range g.W {
			field.Set(Node{i, j}, float32(f(float64(i), float64(j))))
		}
	}
	return field
}

func constant(v float64) func(x, y float64) float64 { return func(_, _ float64) float64 { return v } }

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestEvolutionRunsDownACone(t *testing.T) {
	g := Grid{70, 61}
	time := fieldOf(g, Blocked, constant(0.5))
	cone := fieldOf(g, Far, func(x, y float64) float64 { return math.Hypot(x-60, y-40) })
	from := Node{5, 8}
	for _, k := range Available() {
		p := Evolution{Time: time, Terminal: cone, Running: fieldOf(g, 0, constant(3)), Dt: 0.25, Steps: 60}
		p.Reach = must(k.Solve(t.Context(), Eikonal{Cost: time, Seeds: []Seed{{from, 0}}}))
		h := must(k.Record(t.Context(), p))
		left := math.Hypot(55, 32) - 30
		if got := float64(h.Initial().At(from)); math.Abs(got-(left+45)) > 0.5 {
			t.Errorf("%v: v = %g, want %g", k, got, left+45)
		}
		walk := must(h.Trace(t.Context(), from))
		end := walk[len(walk)-1]
		if got := math.Hypot(end.X-60, end.Y-40); math.Abs(got-left) > 1 || end.Time != 15 {
			t.Errorf("%v: the walk ends at %+v, %g from the tip, want %g", k, end, got, left)
		}
		u := must(k.SolveDiscounted(t.Context(), Discounted{Time: time, Terminal: cone, Rate: 0.1}))
		if down := Descend(u, from); down[len(down)-1].Node != (Node{60, 40}) {
			t.Errorf("%v: descent ends at %v", k, down[len(down)-1])
		}
	}
}
