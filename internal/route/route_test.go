package route

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

type pt = world.Point

func build(t testing.TB, spec world.Spec) *world.Site {
	t.Helper()
	w, err := world.New(&spec, world.Limits{Nodes: 1 << 24, Vertices: 1 << 16, FormulaBytes: 1000})
	if err != nil {
		t.Fatal(err)
	}
	site, err := w.Base.Build(t.Context(), solver.Fastest(), func(_ context.Context, n int, do func(int) error) error {
		var errs []error
		for i := range n {
			errs = append(errs, do(i))
		}
		return errors.Join(errs...)
	})
	if err != nil {
		t.Fatal(err)
	}
	return site
}

func free(t testing.TB, site *world.Site, p pt) (world.Vec, bool) {
	t.Helper()
	v, err := site.Locate(p, "")
	if err != nil {
		t.Fatal(err)
	}
	return site.FreeBeside(v)
}

func costField(t testing.TB, site *world.Site, end world.Vec) *CostField {
	t.Helper()
	u, err := solver.Fastest().Solve(t.Context(), solver.Eikonal{Cost: site.Cost, Seeds: Cheapest.Seeds(site, end)})
	if err != nil {
		t.Fatal(err)
	}
	return &CostField{Field: u, Site: site, Metric: Cheapest, End: end}
}

func trace(t *testing.T, site *world.Site, from, to pt) Path {
	t.Helper()
	a, okA := free(t, site, from)
	b, okB := free(t, site, to)
	if !okA || !okB {
		t.Fatal("an end is blocked")
	}
	path, err := costField(t, site, b).Trace(t.Context(), a)
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func rect(x0, y0, x1, y1 float64) *world.Rect {
	return &world.Rect{Min: pt{X: x0, Y: y0}, Max: pt{X: x1, Y: y1}}
}

func number(v float64) *world.Quantity { return &world.Quantity{Number: v} }

func least(f func(float64) float64, lo, hi float64) float64 {
	for range 200 {
		if a, b := lo+(hi-lo)/3, hi-(hi-lo)/3; f(a) < f(b) {
			hi = b
		} else {
			lo = a
		}
	}
	return f(lo)
}

func TestClosedForms(t *testing.T) {
	disc := []world.Shape{{Circle: &world.Circle{Center: pt{X: 5, Y: 5}, Radius: 2}}}
	roundDisc := func(r float64) float64 { return 2*math.Sqrt(16-r*r) + 2*r*math.Asin(r/4) }
	snell := least(func(y float64) float64 { return math.Hypot(4.03, y-1) + math.Hypot(3.97, 9-y)/0.4 }, 1, 9)
	for name, c := range map[string]struct {
		spec         world.Spec
		from, to     pt
		want, within float64
		most         int // points
	}{
		"open": {from: pt{X: .13, Y: .27}, to: pt{X: 3.71, Y: 2.09}, want: math.Hypot(3.58, 1.82), within: 1e-12, most: 2},
		"box": {
			spec: world.Spec{Obstacles: []world.Shape{{Rect: rect(4.03, 3.01, 6.03, 7)}}},
			from: pt{X: 1.03, Y: 5}, to: pt{X: 9.03, Y: 4}, want: 2 + math.Hypot(3, 1.99) + math.Hypot(3, .99), within: 1e-8, most: 4,
		},
		"wall without width": {
			spec: world.Spec{Obstacles: []world.Shape{{Rect: rect(5, 0, 5, 8)}}},
			from: pt{X: 1, Y: 1}, to: pt{X: 9, Y: 1}, want: 2 * math.Hypot(4, 7), within: 1e-8, most: 4,
		},
		"disc": {spec: world.Spec{Obstacles: disc}, from: pt{X: 1, Y: 5}, to: pt{X: 9, Y: 5}, want: roundDisc(2), within: 1e-4, most: 45},
		"disc with clearance": {
			spec: world.Spec{Obstacles: disc, Clearance: .5}, from: pt{X: 1, Y: 5}, to: pt{X: 9, Y: 5}, want: roundDisc(2.5), within: 1e-4, most: 60,
		},
		"ellipse that is round": {
			spec: world.Spec{Obstacles: []world.Shape{{Ellipse: &world.Ellipse{Center: pt{X: 5, Y: 5}, Radii: [2]float64{2, 2}, Angle: 1}}}},
			from: pt{X: 1, Y: 5}, to: pt{X: 9, Y: 5}, want: roundDisc(2), within: 1e-4, most: 30,
		},
		"speed rising with y": { // Geodesics are arcs of circles.
			spec: world.Spec{Speed: &world.Quantity{Formula: "1 + y"}},
			from: pt{X: 1, Y: 1}, to: pt{X: 9, Y: 2}, want: math.Acosh(1 + 65.0/(2*2*3)), within: 3e-4, most: 70,
		},
		"refraction at a zone": {
			spec: world.Spec{Zones: []world.Zone{{Shape: world.Shape{Rect: rect(5.03, 0, 10, 10)}, Speed: number(.4)}}},
			from: pt{X: 1, Y: 1}, to: pt{X: 9, Y: 9}, want: snell, within: 2e-5, most: 3,
		},
		"refraction at a jump": {
			spec: world.Spec{Speed: &world.Quantity{Formula: "x < 5.03 ? 1 : 0.4"}},
			from: pt{X: 1, Y: 1}, to: pt{X: 9, Y: 9}, want: snell, within: 3e-4, most: 5,
		},
		"round a costly zone": {
			spec: world.Spec{Zones: []world.Zone{{Shape: world.Shape{Rect: rect(4, 3, 6, 7)}, Cost: number(50)}}},
			from: pt{X: 1, Y: 5}, to: pt{X: 9, Y: 5}, want: 2 + 2*math.Sqrt(13), within: 1e-5, most: 4,
		},
		"round a zone of speed zero": {
			spec: world.Spec{Zones: []world.Zone{{Shape: world.Shape{Rect: rect(5.02, 0, 5.03, 8)}, Speed: number(0)}}},
			from: pt{X: 1, Y: 1}, to: pt{X: 9, Y: 1}, want: math.Hypot(4.02, 7) + .01 + math.Hypot(3.97, 7), within: 1e-4, most: 4,
		},
		"round a thin slow zone": {
			spec: world.Spec{Zones: []world.Zone{{Shape: world.Shape{Rect: rect(5.02, 0, 5.03, 3)}, Speed: number(.001)}}},
			from: pt{X: 1, Y: 1}, to: pt{X: 9, Y: 1}, want: math.Hypot(4.02, 2) + .01 + math.Hypot(3.97, 2), within: 1e-4, most: 4,
		},
		"round a formula's speed of zero": {
			spec: world.Spec{Speed: &world.Quantity{Formula: "hypot(x-5, y-5) < 2 ? 0 : 1"}},
			from: pt{X: 1, Y: 5}, to: pt{X: 9, Y: 5}, want: roundDisc(2), within: 2e-3, most: 30,
		},
		"across a slow band that spans the world": {
			spec: world.Spec{Zones: []world.Zone{{Shape: world.Shape{Rect: rect(4, 0, 5, 10)}, Speed: number(.005)}}},
			from: pt{X: 1, Y: 10}, to: pt{X: 9, Y: 10}, want: 207, within: 1e-6, most: 4,
		},
		"along a fast road": { // The path joins and leaves it at the critical angle.
			spec: world.Spec{Zones: []world.Zone{{Shape: world.Shape{Rect: rect(0, 2.95, 10, 3.15)}, Speed: number(5)}}},
			from: pt{X: 1, Y: 1}, to: pt{X: 9, Y: 1}, want: 8.0/5 + 2*1.95*math.Sqrt(1-1.0/25), within: 1e-4, most: 4,
		},
	} {
		t.Run(name, func(t *testing.T) {
			c.spec.Bounds, c.spec.Resolution = rect(0, 0, 10, 10), .1
			path := trace(t, build(t, c.spec), c.from, c.to)
			if excess := path.End().Cost/c.want - 1; math.Abs(excess) > c.within || len(path) > c.most {
				t.Errorf("cost %v is off by %.2g (allowed %g), in %d points (allowed %d): %v", path.End().Cost, excess, c.within, len(path), c.most, path)
			}
		})
	}
}

// shortest is the brute-force reference among boxes: Dijkstra over their corners.
func shortest(boxes []world.Shape, from, to pt) float64 {
	points := []pt{from, to}
	for _, b := range boxes {
		r := b.Rect
		points = append(points, r.Min, r.Max, pt{X: r.Min.X, Y: r.Max.Y}, pt{X: r.Max.X, Y: r.Min.Y})
	}
	cost, done := make([]float64, len(points)), make([]bool, len(points))
	for i := 1; i < len(cost); i++ {
		cost[i] = math.Inf(1)
	}
	for range points {
		at := -1
		for i := range points {
			if !done[i] && (at < 0 || cost[i] < cost[at]) {
				at = i
			}
		}
		done[at] = true
		for i, p := range points {
			if !done[i] && !entersAny(boxes, points[at], p) {
				cost[i] = min(cost[i], cost[at]+math.Hypot(p.X-points[at].X, p.Y-points[at].Y))
			}
		}
	}
	return cost[1]
}

func entersAny(boxes []world.Shape, a, b pt) bool {
	for _, box := range boxes {
		r, lo, hi := box.Rect, 0.0, 1.0
		for _, axis := range [][4]float64{{a.X, b.X, r.Min.X, r.Max.X}, {a.Y, b.Y, r.Min.Y, r.Max.Y}} {
			s, u := (axis[2]+1e-11-axis[0])/(axis[1]-axis[0]), (axis[3]-1e-11-axis[0])/(axis[1]-axis[0])
			lo, hi = max(lo, min(s, u)), min(hi, max(s, u))
		}
		if lo < hi {
			return true
		}
	}
	return false
}

func randomBoxes(random *rand.Rand) []world.Shape {
	boxes := make([]world.Shape, 14)
	for i := range boxes {
		x, y, w, h := 1+6*random.Float64(), 1+6*random.Float64(), 2*random.Float64(), 2*random.Float64()
		if i%3 == 0 {
			w = .001
		}
		boxes[i].Rect = rect(x, y, x+w, y+h)
	}
	return boxes
}

func TestPathsAmongBoxesMatchBruteForce(t *testing.T) {
	const trials = 60
	random, exact := rand.New(rand.NewPCG(1, 2)), 0
	for trial := range trials {
		boxes := randomBoxes(random)
		site := build(t, world.Spec{Bounds: rect(0, 0, 10, 10), Resolution: .04, Obstacles: boxes})
		from, to := pt{X: .5, Y: 10 * random.Float64()}, pt{X: 9.5, Y: 10 * random.Float64()}
		path := trace(t, site, from, to)
		for i := 1; i < len(path); i++ {
			if entersAny(boxes, site.Point(path[i-1].Vec), site.Point(path[i].Vec)) {
				t.Fatalf("trial %d: segment %d enters a box", trial, i)
			}
		}
		// The grid may pick the wrong side of a box when the two are close, or miss a slit.
		excess := path.End().Cost/shortest(boxes, from, to) - 1
		if excess < -1e-9 || excess > .02 {
			t.Errorf("trial %d: off the shortest path by %.2g", trial, excess)
		}
		if excess < 1e-8 {
			exact++
		}
	}
	if exact < trials*9/10 {
		t.Errorf("only %d of %d paths are the shortest", exact, trials)
	}
}

func TestPathsKeepTheirClearanceAndAreTight(t *testing.T) {
	const clearance = .23
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range 30 {
		boxes := randomBoxes(random)
		site := build(t, world.Spec{Bounds: rect(0, 0, 10, 10), Resolution: .05, Obstacles: boxes, Clearance: clearance})
		room := func(v world.Vec) float64 {
			p, d := site.Point(v), math.Inf(1)
			for _, b := range boxes {
				d = min(d, math.Hypot(max(b.Rect.Min.X-p.X, p.X-b.Rect.Max.X, 0), max(b.Rect.Min.Y-p.Y, p.Y-b.Rect.Max.Y, 0)))
			}
			return d
		}
		path := trace(t, site, pt{X: .5, Y: 2 + 6*random.Float64()}, pt{X: 9.5, Y: 2 + 6*random.Float64()})
		for i := 1; i < len(path); i++ {
			for s := 0.0; s < 1; s += .005 {
				if d := room(path[i-1].Lerp(path[i].Vec, s)); d < clearance-1e-8 {
					t.Fatalf("trial %d: segment %d comes within %v", trial, i, d)
				}
			}
			if d := room(path[i].Vec); i < len(path)-1 && d > clearance*1.01 {
				t.Errorf("trial %d: vertex %d is %v from any box", trial, i, d)
			}
		}
	}
}

func TestClock(t *testing.T) {
	// With speed 1 + x along the axis, x(t) = eᵗ − 1.
	site := build(t, world.Spec{Bounds: rect(0, 0, 10, 1), Resolution: .1, Speed: &world.Quantity{Formula: "1 + x"}, Cost: number(3)})
	path := trace(t, site, pt{Y: .5}, pt{X: 10, Y: .5})
	if at := path.At(site, 1); math.Abs(site.Point(at.Vec).X-(math.E-1)) > 1e-6 || math.Abs(at.Cost-3) > 1e-6 {
		t.Errorf("at time 1: %v, cost %v", site.Point(at.Vec), at.Cost)
	}
	whole := path.Until(site, 1).Then(path.From(site, 1)).Wait(site, 5)
	if end := whole.End(); end.Time != 5 || math.Abs(end.Cost-15) > 1e-6 || math.Abs(whole.WithoutFinalWait().End().Time-math.Log(11)) > 1e-6 {
		t.Errorf("cut, joined and waited out: %+v", whole)
	}
	if back := path.Reversed(); back[0] != (Point{Vec: path.End().Vec}) || back.End().TimeCost != path.End().TimeCost {
		t.Errorf("reversed: %+v", back)
	}
	walled := build(t, world.Spec{Bounds: rect(0, 0, 10, 1), Resolution: .1, Obstacles: []world.Shape{{Rect: rect(4, 0, 5, 1)}}})
	if end := path.DrivenOn(walled).End(); walled.Point(end.Vec) != (pt{X: 4, Y: .5}) || math.Abs(end.Time-4) > 1e-6 {
		t.Errorf("driven into a wall: %v at %v", walled.Point(end.Vec), end.Time)
	}
}

func BenchmarkTrace(b *testing.B) {
	site := build(b, world.Spec{
		Bounds: rect(0, 0, 1, 1), Resolution: .001, Obstacles: []world.Shape{{Rect: rect(.45, .15, .55, .85)}},
		Speed: &world.Quantity{Formula: "1.4 + 0.6*cos(2*pi*x)*sin(2*pi*y)"},
	})
	from, _ := free(b, site, pt{X: .3, Y: .2})
	to, _ := free(b, site, pt{X: .9, Y: .5})
	c := costField(b, site, to)
	for b.Loop() {
		if _, err := c.Trace(b.Context(), from); err != nil {
			b.Fatal(err)
		}
	}
}
