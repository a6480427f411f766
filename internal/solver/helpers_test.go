package solver

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hedgeway/hedgeway/bench/terrain"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// eachKernel runs test for every kernel that this processor has.
func eachKernel(t *testing.T, test func(t *testing.T, k Kernel)) {
	t.Helper()
	for _, k := range Available() {
		t.Run(k.String(), func(t *testing.T) { test(t, k) })
	}
}

func nodes(g Grid) func(yield func(Node) bool) {
	return func(yield func(Node) bool) {
		for at := range g.Nodes() {
			if !yield(Node{at % g.W, at / g.W}) {
				return
			}
		}
	}
}

// fieldOf samples f at the nodes of g.
func fieldOf(g Grid, padding float32, f func(x, y float64) float64) *Field {
	field := NewField(g, padding)
	for n := range nodes(g) {
		field.Set(n, float32(f(float64(n.I), float64(n.J))))
	}
	return field
}

func constant(v float64) func(x, y float64) float64 { return func(_, _ float64) float64 { return v } }

// problemOf is the travel time from the source of a terrain.
func problemOf(w terrain.Terrain) Eikonal {
	cost, row := NewField(Grid{w.W, w.H}, Blocked), make([]float32, w.W)
	for j := range w.H {
		Go.StepCosts(row, w.Spacing(), w.Speed[j*w.W:])
		cost.SetRow(Node{0, j}, row)
	}
	return Eikonal{Cost: cost, Seeds: []Seed{{Node{w.SourceI, w.SourceJ}, 0}}}
}

// randomProblem has an odd size, clutter, walls with gaps, a contrast of up to 1000:1 and a few seeds.
func randomProblem(seed uint64) Eikonal {
	random := rand.New(rand.NewPCG(seed, 0))
	g := Grid{1 + random.IntN(70), 1 + random.IntN(70)}
	clutter, contrast := random.Float64()*random.Float64()/2, math.Pow(1000, float64(random.IntN(3))/2)
	walls := random.IntN(3) == 0
	p := Eikonal{Cost: fieldOf(g, Blocked, func(x, y float64) float64 {
		if random.Float64() < clutter || walls && x > 20 && int(y)%2 == 1 && random.IntN(8) > 0 {
			return float64(Blocked)
		}
		return math.Pow(contrast, random.Float64())
	})}
	for range 1 + random.IntN(3) {
		n := Node{random.IntN(g.W), random.IntN(g.H)}
		p.Cost.Set(n, 1)
		p.Seeds = append(p.Seeds, Seed{n, float32(len(p.Seeds)) * 20 * random.Float32()})
	}
	return p
}

// problems are each kind of terrain at two odd sizes, and random ones.
func problems() []Eikonal {
	var all []Eikonal
	for _, w := range append(terrain.All(97, 83), terrain.All(33, 130)...) {
		all = append(all, problemOf(w))
	}
	// In a lattice of one-node streets with uneven costs, branches multiply and overtake each other.
	all = append(all, problemOf(terrain.Sample("lattice", 150, 140, func(i, j int) float64 {
		return float64(oneIf(i%2 == 0 || j%2 == 0) * (1 + (i*i+j*j*j)%7))
	})))
	for seed := range uint64(60) {
		all = append(all, randomProblem(seed))
	}
	return all
}

// checkSame fails unless got is Far exactly where want is, padding included, and within a relative tolerance elsewhere.
func checkSame(t *testing.T, what any, got, want *Field, tolerance float32) {
	t.Helper()
	for at, w := range want.Values {
		if g := got.Values[at]; (g == Far) != (w == Far) || !(abs(g-w) <= tolerance*abs(w)) {
			t.Fatalf("%v: %g at %v of %v, want %g", what, g, want.NodeAt(at), want.Grid, w)
		}
	}
}

// checkWalk fails unless the walk starts at from and goes from neighbour to neighbour over open nodes.
func checkWalk(t *testing.T, walk []Step, from Node, cost *Field) {
	t.Helper()
	if walk[0].Node != from {
		t.Fatalf("the walk starts at %v, want %v", walk[0].Node, from)
	}
	for i, s := range walk {
		before := walk[max(i-1, 0)]
		apart := math.Abs(float64(s.I-before.I)) + math.Abs(float64(s.J-before.J))
		offset := max(math.Abs(s.X-float64(s.I)), math.Abs(s.Y-float64(s.J)))
		if apart > 1 || !(offset < 1) || cost.At(s.Node) == Blocked || s.Time < before.Time {
			t.Fatalf("step %d goes from %+v to %+v", i, before, s)
		}
	}
}

// checkArrives fails unless descent on u ends at a seed, from a spread of reached nodes.
func checkArrives(t *testing.T, u *Field, p Eikonal) {
	t.Helper()
	isSeed := map[Node]bool{}
	for _, seed := range p.Seeds {
		isSeed[seed.Node] = true
	}
	for at := 0; at < u.Nodes(); at += 1 + u.Nodes()/37 {
		if from := (Node{at % u.W, at / u.W}); u.At(from) < Far {
			walk := Descend(u, from)
			checkWalk(t, walk, from, p.Cost)
			if end := walk[len(walk)-1].Node; !isSeed[end] {
				t.Fatalf("descent from %v on %v ends at %v, which is no seed", from, u.Grid, end)
			}
		}
	}
}

// plateauProblem starts inside a ring so costly that, beyond it, u + cost rounds to u.
func plateauProblem() Eikonal {
	return Eikonal{Seeds: []Seed{{Node{5, 5}, 0}}, Cost: fieldOf(Grid{60, 50}, Blocked, func(x, y float64) float64 {
		switch r := math.Hypot(x-5, y-5); {
		case r > 8 && r < 11:
			return 1e6
		case x == 30 && y > 3:
			return float64(Blocked)
		}
		return 1e-3
	})}
}
