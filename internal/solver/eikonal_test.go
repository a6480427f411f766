package solver

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/hedgeway/hedgeway/bench/terrain"
)

// relaxed is the brute-force solution: the textbook update in float64, applied to every node until none changes.
func relaxed(start *Field, update func(n Node, a, b float64) float64) *Field {
	u := make([]float64, len(start.Values))
	for at, v := range start.Values {
		u[at] = float64(v)
	}
	at := func(i, j int) float64 { return u[start.Index(Node{i, j})] }
	order := slices.Collect(nodes(start.Grid))
	for changed := true; changed; slices.Reverse(order) {
		changed = false
		for _, n := range order {
			a, b := min(at(n.I-1, n.J), at(n.I+1, n.J)), min(at(n.I, n.J-1), at(n.I, n.J+1))
			if v := update(n, min(a, b), max(a, b)); v < at(n.I, n.J)*(1-1e-9) {
				u[start.Index(n)], changed = v, true
			}
		}
	}
	return fieldOf(start.Grid, Far, func(x, y float64) float64 { return at(int(x), int(y)) })
}

func TestHeapSolvesTheUpwindEquations(t *testing.T) {
	for seed := range uint64(12) {
		p := randomProblem(seed)
		start := NewField(p.Cost.Grid, Far)
		for _, s := range p.Seeds {
			start.Set(s.Node, min(start.At(s.Node), s.Value))
		}
		want := relaxed(start, func(n Node, a, b float64) float64 {
			c := float64(p.Cost.At(n))
			if b-a >= c {
				return a + c
			}
			return (a + b + math.Sqrt(2*c*c-(a-b)*(a-b))) / 2
		})
		checkSame(t, seed, must(Heap.Solve(t.Context(), p)), want, 1e-5)
	}
}

func TestEveryKernelEqualsTheReference(t *testing.T) {
	for i, p := range append(problems(), plateauProblem()) {
		want := must(Heap.Solve(t.Context(), p))
		for _, k := range Available() {
			got := must(k.Solve(t.Context(), p))
			checkSame(t, []any{k, i}, got, want, 1e-5)
			checkSame(t, []any{k, i, "again"}, must(k.Solve(t.Context(), p)), got, 0)
			checkArrives(t, got, p)
		}
	}
}

func TestDistanceToASet(t *testing.T) {
	p := Eikonal{Cost: fieldOf(Grid{80, 50}, Blocked, constant(2))}
	for n := range nodes(Grid{32, 50}) { // The set ends at a tile's edge.
		p.Seeds = append(p.Seeds, Seed{n, 0})
	}
	want := fieldOf(p.Cost.Grid, Far, func(x, _ float64) float64 { return 2 * max(x-31, 0) })
	eachKernel(t, func(t *testing.T, k Kernel) { checkSame(t, k, must(k.Solve(t.Context(), p)), want, 1e-6) })
}

func TestSeedsAreUpperBounds(t *testing.T) {
	p := Eikonal{Cost: fieldOf(Grid{40, 20}, Blocked, constant(1)), Seeds: []Seed{{Node{0, 0}, 5}, {Node{0, 0}, 1}, {Node{30, 0}, 99}, {Node{9, 9}, 0}}}
	p.Cost.Set(Node{9, 9}, Blocked)
	eachKernel(t, func(t *testing.T, k Kernel) {
		if u := must(k.Solve(t.Context(), p)); u.At(Node{30, 0}) != 31 || u.At(Node{9, 9}) != Far {
			t.Errorf("the high seed is %g, want 31; the blocked one is %g, want Far", u.At(Node{30, 0}), u.At(Node{9, 9}))
		}
	})
}

func TestCostsAtBothEndsOfTheirRange(t *testing.T) {
	g := Grid{40, 40}
	unit := must(Heap.Solve(t.Context(), Eikonal{Cost: fieldOf(g, Blocked, constant(1)), Seeds: []Seed{{}}}))
	eachKernel(t, func(t *testing.T, k Kernel) {
		for _, c := range []float32{MinCost, MaxCost} {
			want := fieldOf(g, Far, func(x, y float64) float64 { return float64(c * unit.At(Node{int(x), int(y)})) })
			checkSame(t, c, must(k.Solve(t.Context(), Eikonal{Cost: fieldOf(g, Blocked, constant(float64(c))), Seeds: []Seed{{}}})), want, 1e-5)
		}
	})
}

func TestSolveEndsEarlyAtALimitOrAtGoals(t *testing.T) {
	for _, w := range terrain.All(150, 150) {
		p := problemOf(w)
		full := must(Heap.Solve(t.Context(), p))
		sorted := slices.Sorted(slices.Values(full.Values))
		reached := slices.Index(sorted, Far)
		limit := sorted[reached/8]
		goals := []Node{full.NodeAt(slices.Index(full.Values, limit)), p.Seeds[0].Node}
		for _, k := range Available() {
			for _, early := range []Eikonal{{Cost: p.Cost, Seeds: p.Seeds, Limit: limit}, {Cost: p.Cost, Seeds: p.Seeds, Goals: goals}} {
				u, solved := must(k.Solve(t.Context(), early)), 0
				for at, want := range full.Values {
					if v := u.Values[at]; v < want*(1-1e-5) || want <= limit && v > want*(1+1e-5) {
						t.Fatalf("%v on %s: %g at %v, want %g", k, w.Name, v, u.NodeAt(at), want)
					}
					solved += oneIf(u.Values[at] < Far)
				}
				if solved > reached*2/3 {
					t.Errorf("%v on %s: solved %d of %d nodes to get an eighth", k, w.Name, solved, reached)
				}
			}
		}
	}
}

// expiring is cancelled once it has been asked a number of times, so in the middle of a solve.
type expiring struct {
	context.Context
	polls int
}

func (c *expiring) Err() error {
	if c.polls--; c.polls < 0 {
		return context.Canceled
	}
	return nil
}

func TestSolvesCanBeCancelledMidway(t *testing.T) {
	p, maze := problemOf(terrain.Paper(200, 200)), problemOf(terrain.Maze(401, 401))
	u := must(Fastest().Solve(t.Context(), p))
	evolution := Evolution{Time: p.Cost, Terminal: u, Dt: StableStep(p.Cost), Steps: 100}
	history := must(Fastest().Record(t.Context(), evolution))
	eachKernel(t, func(t *testing.T, k Kernel) {
		for name, solve := range map[string]func(context.Context) (any, error){
			"Solve":           func(ctx context.Context) (any, error) { return k.Solve(ctx, p) },
			"Solve in a maze": func(ctx context.Context) (any, error) { return k.Solve(ctx, maze) },
			"SolveDiscounted": func(ctx context.Context) (any, error) { return k.SolveDiscounted(ctx, Discounted{p.Cost, u, 2}) },
			"Refine":          func(ctx context.Context) (any, error) { return k.Refine(ctx, p.Cost, u, p.Seeds, 59, 39) },
			"Evolve":          func(ctx context.Context) (any, error) { return k.Evolve(ctx, evolution) },
			"Record":          func(ctx context.Context) (any, error) { return k.Record(ctx, evolution) },
			"Trace":           func(ctx context.Context) (any, error) { return history.Trace(ctx, Node{9, 9}) },
		} {
			if _, err := solve(&expiring{t.Context(), 1}); !errors.Is(err, context.Canceled) {
				t.Errorf("%s returned %v", name, err)
			}
		}
	})
}

// A solve polls its context at a fixed rate of work, so polls count work without a clock.
func TestLoopsOfNarrowPassagesAreNotSolvedOverAndOver(t *testing.T) {
	p := problemOf(terrain.Sample("lattice", 201, 201, func(i, j int) float64 { return float64(oneIf(i%2 == 0 || j%2 == 0)) }))
	if _, err := Fastest().Solve(&expiring{t.Context(), 100}, p); err != nil {
		t.Errorf("the solve was not done after 100 polls: %v", err)
	}
}

func TestMalformedProblemsAreErrors(t *testing.T) {
	ctx, k, nan := t.Context(), Fastest(), float32(math.NaN())
	f, other := fieldOf(Grid{5, 5}, Blocked, constant(1)), NewField(Grid{50, 5}, 1)
	errorOf := func(_ any, err error) error { return err }
	for name, err := range map[string]error{
		"seed outside":   errorOf(k.Solve(ctx, Eikonal{Cost: f, Seeds: []Seed{{Node{5, 0}, 0}}})),
		"seed NaN":       errorOf(k.Solve(ctx, Eikonal{Cost: f, Seeds: []Seed{{Value: nan}}})),
		"goal outside":   errorOf(k.Solve(ctx, Eikonal{Cost: f, Goals: []Node{{0, -1}}})),
		"rate 0":         errorOf(k.SolveDiscounted(ctx, Discounted{f, f, 0})),
		"two grids":      errorOf(k.SolveDiscounted(ctx, Discounted{f, other, 1})),
		"unstable":       errorOf(k.Evolve(ctx, Evolution{Time: f, Terminal: f, Dt: 0.8, Steps: 1})),
		"no step":        errorOf(k.Evolve(ctx, Evolution{Time: f, Terminal: f, Steps: 1})),
		"too few stops":  errorOf(k.Evolve(ctx, Evolution{Time: f, Terminal: f, Dt: 0.5, Steps: 2, Stop: []float32{0}, Payoff: f})),
		"trace from off": errorOf(must(k.Record(ctx, Evolution{Time: f, Terminal: f, Dt: 0.5, Steps: 2})).Trace(ctx, Node{7, 2})),
	} {
		if err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for _, w := range append(terrain.All(1001, 1001), terrain.Rough(1001, 1001)...) {
		p := problemOf(w)
		for _, k := range Available() {
			b.Run(w.Name+"/"+k.String(), func(b *testing.B) {
				for b.Loop() {
					must(k.Solve(b.Context(), p)).Release()
				}
			})
		}
	}
}
