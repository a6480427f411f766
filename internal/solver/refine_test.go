package solver

import (
	"math"
	"slices"
	"testing"

	"github.com/hedgeway/hedgeway/bench/terrain"
)

// refineFrom solves and refines from a point, given the cost of a step at any point.
func refineFrom(t testing.TB, g Grid, cost func(x, y float64) float64, x, y float64) *Field {
	t.Helper()
	p := Eikonal{Cost: fieldOf(g, Blocked, cost), Seeds: seedsRound(g, cost, x, y)}
	return must(Fastest().Refine(t.Context(), p.Cost, must(Fastest().Solve(t.Context(), p)), p.Seeds, x, y))
}

// seedsRound returns the nodes within four cells that see a point, with the costs of straight lines.
func seedsRound(g Grid, cost func(x, y float64) float64, x, y float64) []Seed {
	const radius, samples = 4, 200
	var seeds []Seed
	for offset := range nodes(Grid{2*radius + 2, 2*radius + 2}) {
		n := Node{int(x) - radius + offset.I, int(y) - radius + offset.J}
		dx, dy := float64(n.I)-x, float64(n.J)-y
		var mean float64
		for s := 0.5; s < samples; s++ {
			mean += cost(x+dx*s/samples, y+dy*s/samples) / samples
		}
		if length := math.Hypot(dx, dy); g.Contains(n) && length <= radius && mean < float64(MaxCost) {
			seeds = append(seeds, Seed{n, float32(mean * length)})
		}
	}
	return seeds
}

// worstError is the largest difference between u and exact, at the nodes where exact is a number.
func worstError(u *Field, exact func(x, y float64) float64) float64 {
	var worst float64
	for n := range nodes(u.Grid) {
		if want := exact(float64(n.I), float64(n.J)); !math.IsNaN(want) {
			worst = max(worst, math.Abs(float64(u.At(n))-want))
		}
	}
	return worst
}

func TestRefineIsNearlyExactAtConstantSpeed(t *testing.T) {
	for _, s := range []vec{{20, 30}, {20.5, 30.5}, {0.3, 7.9}, {69, 0}} {
		u := refineFrom(t, Grid{70, 60}, constant(1), s.x, s.y)
		if e := worstError(u, func(x, y float64) float64 { return math.Hypot(x-s.x, y-s.y) }); e > 0.002 {
			t.Errorf("from %v: off by %g cells", s, e)
		}
	}
}

// With a speed of 1 + y the rays are arcs of circles, and the time is the hyperbolic distance.
func TestOrderOfConvergenceAtLinearSpeed(t *testing.T) {
	errorsAt := func(cells float64) (first, second float64) {
		g, s := Grid{int(cells) + 1, int(cells) + 1}, vec{0.3*cells + 0.25, 0.2*cells + 0.4}
		cost := func(_, y float64) float64 { return 1 / (cells + y) }
		exact := func(x, y float64) float64 {
			if y > 0.9*cells { // Rays to the top edge would leave the grid.
				return math.NaN()
			}
			return math.Acosh(1 + ((x-s.x)*(x-s.x)+(y-s.y)*(y-s.y))/(2*(cells+y)*(cells+s.y)))
		}
		p := Eikonal{Cost: fieldOf(g, Blocked, cost), Seeds: seedsRound(g, cost, s.x, s.y)}
		return worstError(must(Fastest().Solve(t.Context(), p)), exact), worstError(refineFrom(t, g, cost, s.x, s.y), exact)
	}
	coarse1, coarse2 := errorsAt(128)
	fine1, fine2 := errorsAt(512)
	// The source costs each scheme a logarithm: the errors go as h·log(1/h) and h²·log(1/h).
	if order := math.Log2(coarse1/fine1) / 2; order < 0.6 || order > 1.1 {
		t.Errorf("Solve has order %.2f: errors %g and %g", order, coarse1, fine1)
	}
	if order := math.Log2(coarse2/fine2) / 2; order < 1.55 {
		t.Errorf("Refine has order %.2f: errors %g and %g", order, coarse2, fine2)
	}
}

// A wall hangs from the top edge, so the shortest path behind it turns at its two corners.
func TestRefineFollowsTheShortestPathRoundCorners(t *testing.T) {
	near, far := vec{40, 30}, vec{50, 30}
	cost := func(x, y float64) float64 {
		return 1 + float64(Blocked)*float64(oneIf(x > near.x && x < far.x && y > near.y))
	}
	for _, s := range []vec{{10, 60}, {38.4, 32.3}, {40, 50}, {12.5, 8.2}, {30, 30}} {
		exact := func(x, y float64) float64 {
			if cost(x, y) > 1 {
				return math.NaN()
			}
			p, from, length := vec{x, y}, s, 0.0
			for _, corner := range []vec{near, far} {
				if (x > corner.x || x == far.x) && corner.minus(from).cross(p.minus(corner)) > 0 && (corner == far || s.y > near.y) {
					from, length = corner, length+corner.minus(from).length()
				}
			}
			return length + p.minus(from).length()
		}
		if e := worstError(refineFrom(t, Grid{100, 80}, cost, s.x, s.y), exact); e > 0.03 {
			t.Errorf("from %v: off by %g cells", s, e)
		}
	}
}

// paperCost is the cost of a step in the paper's world, on a grid of so many cells a side.
func paperCost(cells float64) func(x, y float64) float64 {
	return func(x, y float64) float64 {
		if math.Abs(x/cells-0.5) < 0.05-1e-9 && math.Abs(y/cells-0.5) < 0.35-1e-9 {
			return float64(Blocked)
		}
		return 1 / (cells * terrain.PaperSpeed(x/cells, y/cells))
	}
}

func TestRefineReachesThePapersLimitsFromEitherEnd(t *testing.T) {
	g, start := Grid{401, 401}, Node{120, 80}
	from := func(n Node) *Field { return refineFrom(t, g, paperCost(400), float64(n.I), float64(n.J)) }
	outward := from(start)
	for target, want := range map[Node]float64{{200, 380}: 0.51596, {360, 200}: 0.65440, {200, 20}: 0.221357, {40, 200}: 0.243633} {
		for _, got := range []float32{outward.At(target), from(target).At(start)} {
			if math.Abs(float64(got)/want-1) > 2e-4 {
				t.Errorf("between the start and %v: %g, want %g", target, got, want)
			}
		}
	}
}

func TestRefineRisesThroughJumpsInSpeed(t *testing.T) {
	speeds := []float64{1, 1, 0.2, 0.5, 0.997, 0.678, 1}
	for _, width := range []int{1, 2, 5} {
		g := Grid{len(speeds) * width, 9}
		cost := func(x, _ float64) float64 { return 1 / speeds[min(max(int(x+0.5)/width, 0), len(speeds)-1)] }
		u, straight := refineFrom(t, g, cost, 0, 4), 0.0
		for i := 1; i < g.W; i++ {
			straight += (cost(float64(i-1), 0) + cost(float64(i), 0)) / 2
			v := u.At(Node{i, 4})
			if !(v > u.At(Node{i - 1, 4})) || math.Abs(float64(v)-straight) > 2.01 { // Half the largest jump in cost.
				t.Errorf("bands of %d: %g at %d after %g, want about %g", width, v, i, u.At(Node{i - 1, 4}), straight)
			}
		}
	}
}

func TestRefineIsSafeOnRoughGround(t *testing.T) {
	for i, p := range append(problems(), plateauProblem()) {
		p.Seeds = p.Seeds[:1]
		first := must(Fastest().Solve(t.Context(), p))
		u := must(Fastest().Refine(t.Context(), p.Cost, first, p.Seeds, float64(p.Seeds[0].I), float64(p.Seeds[0].J)))
		checkSame(t, i, u, first, 0.5)
		checkArrives(t, u, p)
	}
}

func TestTheRegularUpdateEqualsTheGeneralOne(t *testing.T) {
	g, source := Grid{301, 301}, vec{90, 60}
	p := Eikonal{Cost: fieldOf(g, Blocked, paperCost(300)), Seeds: []Seed{{Node{90, 60}, 0}}}
	r := newRefiner(p.Cost, must(Heap.Solve(t.Context(), p)), source)
	r.nodes[r.index(p.Seeds[0].Node)].value = 0
	if err := r.run(t.Context()); err != nil {
		t.Fatal(err)
	}
	solved, regular := slices.Clone(r.nodes), 0
	for n := range nodes(g) {
		at := r.index(n)
		around := [...]int{at, at - 1, at + 1, at - r.stride, at + r.stride}
		for _, next := range around { // Take the node and those after it back.
			if solved[next].value >= solved[at].value {
				r.nodes[next].value, r.nodes[next].factor = Far, 0
			}
		}
		if want, _, _ := r.update(at, vecOf(n)); r.visitRegular(at) {
			if regular++; abs(r.nodes[at].value-want) > 1e-6*want {
				t.Fatalf("%g at %v, want %g", r.nodes[at].value, n, want)
			}
		}
		for _, next := range around {
			r.nodes[next] = solved[next]
		}
	}
	if regular < g.Nodes()/2 {
		t.Errorf("only %d nodes are regular", regular)
	}
}
