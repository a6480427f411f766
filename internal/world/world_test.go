package world

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hedgeway/hedgeway/internal/solver"
)

var generous = Limits{Nodes: 1 << 24, Vertices: 1 << 16, FormulaBytes: 1000}

func inOrder(_ context.Context, n int, do func(int) error) (err error) {
	for i := 0; i < n && err == nil; i++ {
		err = do(i)
	}
	return err
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func build(t *testing.T, spec Spec) *Site {
	t.Helper()
	w, err := New(&spec, generous)
	check(t, err)
	site, err := w.Base.Build(t.Context(), solver.Fastest(), inOrder)
	check(t, err)
	return site
}

func square() *Rect { return &Rect{Max: Point{10, 10}} }

// clutter has every kind of obstacle and layer, half of them aligned with the grid.
func clutter(random *rand.Rand) Spec {
	coordinate := func() float64 {
		if random.IntN(2) == 0 {
			return float64(random.IntN(21)) / 2
		}
		return 10 * random.Float64()
	}
	point := func() Point { return Point{coordinate(), coordinate()} }
	shape := func() Shape {
		p := point()
		return [...]Shape{
			{Rect: &Rect{p, Point{p.X + coordinate()/5, p.Y + coordinate()/5}}},
			{Rect: &Rect{p, Point{p.X + .001, p.Y + 3}}},
			{Polygons: []Polygon{{Outer: []Point{p, {p.X + 2, p.Y + 2}, {p.X + .5 + coordinate()/5, p.Y}}}}},
			{Circle: &Circle{p, .02 + coordinate()/10}},
			{Ellipse: &Ellipse{p, [2]float64{1, .03}, coordinate()}},
		}[random.IntN(5)]
	}
	mask := &Map{ID: "mask", Width: 20, Height: 20, Resolution: .1 + random.Float64()/2, Origin: Point{3, 3}, Yaw: float64(random.IntN(2))}
	for range 400 {
		mask.Cells = append(mask.Cells, int8(random.IntN(20)/19*100))
	}
	spec := Spec{Bounds: square(), Resolution: .25, Clearance: max(random.Float64()-.6, 0)}
	for range 10 {
		spec.Obstacles = append(spec.Obstacles, shape())
	}
	spec.Zones = []Zone{{Shape: shape(), Speed: &Quantity{}}, {Shape: shape(), Speed: &Quantity{Number: 2}}}
	if random.IntN(2) == 0 {
		spec.KeepOut = mask
	} else {
		spec.Speed = &Quantity{Layer: &Layer{Map: mask, Scale: 1}}
	}
	return spec
}

func TestEveryEdgeBetweenOpenNodesCanBeDriven(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for trial := range 200 {
		s, open, free := build(t, clutter(random)), 0, 0
		for k := range s.Nodes() {
			n := solver.Node{I: k % s.W, J: k / s.W}
			if s.Free(NodeVec(n)) {
				free++
			}
			if !s.Open(n) {
				continue
			}
			if open++; !s.Free(s.FreePoint(n)) {
				t.Fatalf("trial %d: %v is open and not free", trial, n)
			}
			for _, next := range []solver.Node{{I: n.I + 1, J: n.J}, {I: n.I, J: n.J + 1}} {
				if a, b := s.FreePoint(n), s.FreePoint(next); s.Open(next) && (!s.Clear(a, b) || !s.Travel(a, b).Passable()) {
					t.Fatalf("trial %d: no segment leads from %v to %v", trial, n, next)
				}
			}
		}
		if open < free*8/10 {
			t.Errorf("trial %d: only %d of %d free nodes are open", trial, open, free)
		}
	}
}

func TestClearAgreesWithSampling(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	passed, blocked := 0, 0
	for range 20 {
		spec := clutter(random)
		spec.Clearance, spec.Resolution = .1, .03 // Thick enough for samples to find, over many buckets.
		s := build(t, spec)
		for range 100 {
			a := s.extent.lo.Lerp(s.extent.hi, random.Float64()).Add(Vec{30 * random.NormFloat64(), 0})
			b := a.Add(Vec{40 * random.NormFloat64(), 40 * random.NormFloat64()})
			if !s.Free(a) || !s.inside(b) {
				continue
			}
			want := true
			for share := 0.0; share <= 1; share += 1.0 / 2048 {
				want = want && !s.walls.contains(a.Lerp(b, share))
			}
			if s.Clear(a, b) != want {
				t.Fatalf("Clear(%v, %v) is %v", a, b, !want)
			}
			if want {
				passed++
			} else {
				blocked++
			}
		}
	}
	if passed < 100 || blocked < 100 {
		t.Errorf("%d clear and %d blocked segments prove little", passed, blocked)
	}
}

func TestNodesOnAWallAreOpen(t *testing.T) {
	s := build(t, Spec{Bounds: square(), Resolution: .1, Obstacles: []Shape{{Rect: &Rect{Point{4.5, 1.5}, Point{5.5, 8.5}}}}})
	for k := range s.Nodes() {
		n := solver.Node{I: k % s.W, J: k / s.W}
		if inside := n.I > 45 && n.I < 55 && n.J > 15 && n.J < 85; s.Open(n) == inside {
			t.Fatalf("node %v is open: %v", n, inside)
		}
	}
}

func TestTravelAgainstClosedForms(t *testing.T) {
	zones := []Zone{
		{Shape: Shape{Rect: &Rect{Point{2, 0}, Point{6, 10}}}, Speed: &Quantity{Number: 2}, Cost: &Quantity{Number: 3}},
		{Shape: Shape{Rect: &Rect{Point{5, 0}, Point{5.001, 10}}}, Speed: &Quantity{Number: .001}},
	}
	for name, c := range map[string]struct {
		spec Spec
		want TimeCost
	}{
		"smooth":      {Spec{Speed: &Quantity{Formula: "1 + x"}, Cost: &Quantity{Formula: "(1 + x)^2"}}, TimeCost{math.Log(11), 60}},
		"steep":       {Spec{Speed: &Quantity{Formula: "0.01 + x"}}, TimeCost{math.Log(1001), math.Log(1001)}},
		"jump":        {Spec{Speed: &Quantity{Formula: "x < pi ? 1 : 2"}}, TimeCost{5 + math.Pi/2, 5 + math.Pi/2}},
		"later zones": {Spec{Zones: zones}, TimeCost{6 + 3.999/2 + 1, 6 + 3*(3.999/2+1)}},
	} {
		c.spec.Bounds, c.spec.Resolution = square(), 1
		got := build(t, c.spec).Travel(Vec{0, 3}, Vec{10, 3})
		if math.Abs(got.Time/c.want.Time-1) > 1e-5 || math.Abs(got.Cost/c.want.Cost-1) > 1e-5 {
			t.Errorf("%s: %+v, want %+v", name, got, c.want)
		}
	}
}

func TestBeforeRevealCombinesTheOutcomes(t *testing.T) {
	w, err := New(&Spec{Bounds: square(), Resolution: 1}, generous)
	check(t, err)
	storm, err := w.With(&Changes{Speed: &Quantity{Formula: "x/4"}, Cost: &Quantity{Number: 5}}, "")
	check(t, err)
	door, err := w.With(&Changes{Obstacles: []Shape{{Circle: &Circle{Point{8, 8}, 1}}}}, "")
	check(t, err)
	s, err := BeforeReveal([]*Variant{storm, door}, []float64{.25, .75}).Build(t.Context(), solver.Fastest(), inOrder)
	check(t, err)
	for n, want := range map[solver.Node]TimeCost{{I: 2, J: 2}: {2, 4}, {I: 8, J: 2}: {1, 2}} {
		if got := s.Rate(NodeVec(n)); got != want || s.Time.At(n) != float32(want.Time) || s.Cost.At(n) != float32(want.Cost) {
			t.Errorf("at %v the rate is %+v, and the raster has %v and %v", n, got, s.Time.At(n), s.Cost.At(n))
		}
	}
	if s.Free(Vec{8, 8}) {
		t.Error("one outcome's obstacle is free before the reveal")
	}
	if BeforeReveal([]*Variant{w.Base, w.Base}, []float64{.3, .7}).Key() != w.Base.Key() || storm.Key() == w.Base.Key() || door.Key() == w.Base.Key() {
		t.Error("keys do not follow content")
	}
}

func TestSnapSearchesAnyShapeOfGrid(t *testing.T) {
	for _, far := range []Point{{50_000, 2}, {2, 50_000}, {300, 300}} {
		s := build(t, Spec{Bounds: &Rect{Max: far}, Resolution: 1, Speed: &Quantity{Formula: "x + y < 10.5 ? 1 : 0"}})
		if p, ok := s.Snap(Vec(far), 1e300); !ok || math.Abs(p.X+p.Y-10.5) > 1e-6 {
			t.Errorf("from %v: %v, %v", far, p, ok)
		}
	}
}

func TestTallestWorlds(t *testing.T) {
	for latitude, km := range map[float64]float64{0: 199, 30: 108, 45: 63, 60: 36} {
		for height, want := range map[float64]bool{km: true, km + 2: false} {
			half := height * 500 / metresPerDegree(latitude).Y
			if _, _, err := project(Rect{Point{0, latitude - half}, Point{.1, latitude + half}}, ""); (err == nil) != want {
				t.Errorf("%v km at %v°: %v", height, latitude, err)
			}
		}
	}
}

func BenchmarkBuild(b *testing.B) {
	w, err := New(&Spec{
		Bounds: &Rect{Max: Point{1, 1}}, Resolution: .001, Obstacles: []Shape{{Rect: &Rect{Point{.45, .15}, Point{.55, .85}}}},
		Speed: &Quantity{Formula: "1.4 + 0.6*cos(2*pi*x)*sin(2*pi*y)"},
	}, generous)
	if err != nil {
		b.Fatal(err)
	}
	for b.Loop() {

		site, err := w.Base.Build(b.Context(), solver.Fastest(), inOrder)
		if err != nil {
			b.Fatal(err)
		}
		site.Time.Release()
	}
}

func TestTravelOverPatchesAgreesWithSampling(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	patches := &Map{Width: 10, Height: 10, Resolution: 1}
	for range 100 {
		patches.Values = append(patches.Values, float32(1+random.IntN(6)/5))
	}
	site := build(t, Spec{Map: patches, Speed: &Quantity{Layer: &Layer{Map: patches, Scale: 1}}})
	point := func() Vec { return Vec{float64(random.IntN(19)) / 2, float64(random.IntN(19)) / 2} } // often on a cell's edge or corner
	for range 300 {
		const samples = 2000
		a, b, want := point(), point(), 0.0
		for k := range samples {
			want += site.Rate(a.Lerp(b, (float64(k)+0.5)/samples)).Time * a.Dist(b) / samples
		}
		if got := site.Travel(a, b).Time; math.Abs(got-want) > 0.02 {
			t.Fatalf("from %v to %v takes %v, want %v", a, b, got, want)
		}
	}
}
