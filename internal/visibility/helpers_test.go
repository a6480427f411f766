package visibility

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

type pt = world.Point

func inTurn(_ context.Context, n int, do func(int) error) error {
	for i := range n {
		if err := do(i); err != nil {
			return err
		}
	}
	return nil
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func variantOf(spec world.Spec) *world.Variant {
	return must(world.New(&spec, world.Limits{Nodes: 1 << 24, Vertices: 1 << 20, FormulaBytes: 1000})).Base
}

func siteOf(t testing.TB, spec world.Spec) *world.Site {
	return must(variantOf(spec).Build(t.Context(), solver.Fastest(), inTurn))
}

func outlineOf(t testing.TB, site *world.Site) *Outline {
	return must(NewOutline(t.Context(), site, inTurn))
}

func graphOf(t testing.TB, spec world.Spec) *Graph {
	return must(New(t.Context(), outlineOf(t, siteOf(t, spec)), inTurn))
}

func rect(x0, y0, x1, y1 float64) *world.Rect {
	return &world.Rect{Min: pt{X: x0, Y: y0}, Max: pt{X: x1, Y: y1}}
}

func rects(all ...[4]float64) (shapes []world.Shape) {
	for _, r := range all {
		shapes = append(shapes, world.Shape{Rect: rect(r[0], r[1], r[2], r[3])})
	}
	return shapes
}

func circle(x, y, radius float64) world.Shape {
	return world.Shape{Circle: &world.Circle{Center: pt{X: x, Y: y}, Radius: radius}}
}

// randomWorld draws a world of about 20 × 20. Every other one has whole or half
// coordinates, so that shapes touch, corners line up and gaps fit exactly.
func randomWorld(r *rand.Rand) world.Spec {
	round := r.IntN(2) == 0
	number := func(lo, hi float64) float64 {
		x := lo + (hi-lo)*r.Float64()
		if round {
			return math.Ceil(x)
		}
		return x
	}
	ring := func(x, y, reach float64) (points []pt) {
		for range 3 + r.IntN(3) {
			points = append(points, pt{X: x + number(-reach, reach), Y: y + number(-reach, reach)})
		}
		return append(points, points[0])
	}
	grid := func(side int, resolution float64) *world.Map {
		m := &world.Map{Width: side, Height: side, Resolution: resolution, Cells: make([]int8, side*side)}
		if r.IntN(2) == 0 {
			m.Yaw = 0.5 * r.Float64()
		}
		for range r.IntN(3 * side) {
			m.Cells[r.IntN(len(m.Cells))] = []int8{world.Occupied, world.Unknown}[r.IntN(2)]
		}
		return m
	}
	spec := world.Spec{Bounds: rect(0, 0, 20, 20), Resolution: []float64{0.25, 0.7, 1}[r.IntN(3)]}
	if r.IntN(3) > 0 {
		spec.Clearance = number(0, 3) / 2
	}
	shapes := 2 + r.IntN(10)
	switch r.IntN(5) {
	case 0:
		spec.Bounds, spec.Map, shapes = nil, grid(10, 2), r.IntN(3)
	case 1:
		spec.KeepOut, shapes = grid(14, 1), r.IntN(3)
	}
	for range shapes {
		x, y := number(-2, 20), number(-2, 20)
		var s world.Shape
		switch r.IntN(6) {
		case 0, 1:
			s = circle(x, y, number(0, 2)*number(0, 4))
		case 2:
			s.Polygons = []world.Polygon{{Outer: ring(x, y, 5)}}
		case 3:
			s.Polygons = []world.Polygon{{Outer: ring(x, y, 8), Holes: [][]pt{ring(x, y, 3)}}}
		default:
			s.Rect = rect(x, y, x+number(-0.99, 6)+1, y+number(0, 3))
		}
		spec.Obstacles = append(spec.Obstacles, s)
	}
	return spec
}

// randomPoints draws up to n free points: anywhere, on nodes, and as near to obstacles as can be.
func randomPoints(r *rand.Rand, site *world.Site, n int) (points []vec) {
	b := site.Boundary()
	vertices := b.Vertices()
	anywhere := func() vec {
		return vec{X: b.Min.X + r.Float64()*(b.Max.X-b.Min.X), Y: b.Min.Y + r.Float64()*(b.Max.Y-b.Min.Y)}
	}
	for try := 0; try < 50*n && len(points) < n; try++ {
		p := anywhere()
		switch kind := r.IntN(5); {
		case kind == 0:
			p = world.NodeVec(p.Node())
		case kind == 1 && len(vertices) > 0:
			v := vertices[r.IntN(len(vertices))]
			p = v.Center.Add(vec{X: v.Radius + site.Epsilon*float64(r.IntN(2))}.Turn(float64(r.IntN(16)) * math.Pi / 8))
		case kind == 2 && !site.Free(p):
			p, _ = site.Snap(p, 3)
		case kind == 3 && site.Free(p):
			for q := anywhere(); !site.Free(q) && p.Dist(q) > site.Epsilon/64; {
				if middle := p.Lerp(q, 0.5); site.Free(middle) {
					p = middle
				} else {
					q = middle
				}
			}
		}
		if p, ok := site.FreeBeside(p); ok {
			points = append(points, p)
		}
	}
	return points
}

// checkPath holds a path to its ends, its length and the site.
func checkPath(t *testing.T, site *world.Site, path route.Path, from, to vec, length float64) {
	t.Helper()
	if path[0] != (route.Point{Vec: from}) || path.End().Vec != to || math.Abs(path.End().Cost-length) > 1e-6 {
		t.Fatalf("path %v does not lead from %v to %v in %v", path, from, to, length)
	}
	driven := 0.0
	for k, q := range path[1:] {
		p := path[k]
		if !site.Clear(p.Vec, q.Vec) || q.Time < p.Time || q.Time != q.Cost {
			t.Fatalf("segment %d of %v is blocked, or badly stamped", k, path)
		}
		driven += p.Dist(q.Vec)
	}
	if driven < length-1e-6 || driven > length*(1+2*arcExcess)+1e-6 {
		t.Fatalf("the polyline is %v long, and the path %v", driven, length)
	}
}

// city has n × n buildings, each a skewed quadrilateral.
func city(n int) world.Spec {
	r := rand.New(rand.NewPCG(1, 2))
	m := &world.Map{Bounds: *rect(0, 0, 30*float64(n), 30*float64(n))}
	for k := range n * n {
		corner := func(x, y int) pt {
			return pt{X: float64(k%n*30+x) + 6*r.Float64(), Y: float64(k/n*30+y) + 6*r.Float64()}
		}
		m.Polygons = append(m.Polygons, world.Polygon{Outer: []pt{corner(0, 0), corner(23, 0), corner(23, 23), corner(0, 23)}})
	}
	return world.Spec{Map: m, Clearance: 0.5}
}
