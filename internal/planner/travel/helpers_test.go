package travel

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

type noCache struct{}

func (noCache) Get(ctx context.Context, _ [32]byte, load func(context.Context) (Sized, error)) (Sized, bool, error) {
	v, err := load(ctx)
	return v, false, err
}

type inTurn struct{}

func (inTurn) Each(_ context.Context, n int, do func(int) error) error {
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

func groundOf(t *testing.T, spec world.Spec) *Ground {
	t.Helper()
	w := must(world.New(&spec, world.Limits{Nodes: 1 << 24, Vertices: 1 << 20, FormulaBytes: 1000}))
	loader := &Loader{Kernel: solver.Fastest(), Cache: noCache{}, Runner: inTurn{}}
	return must(loader.Grounds(t.Context(), w.Base))[0]
}

func locate(g *Ground, x, y float64) world.Vec { return must(g.Locate(world.Point{X: x, Y: y}, "")) }

func costOf(t *testing.T, g *Ground, from, to world.Vec) float64 {
	t.Helper()
	return must(g.Path(t.Context(), from, to)).End().Cost
}

func box(x0, y0, x1, y1 float64) world.Shape {
	return world.Shape{Rect: &world.Rect{Min: world.Point{X: x0, Y: y0}, Max: world.Point{X: x1, Y: y1}}}
}

func zone(shape world.Shape, speed float64) world.Zone {
	return world.Zone{Shape: shape, Speed: &world.Quantity{Number: speed}}
}

// room is 10 × 10, in cells of 0.25.
func room(zones ...world.Zone) world.Spec {
	return world.Spec{Bounds: box(0, 0, 10, 10).Rect, Resolution: 0.25, Zones: zones}
}

// shelves is 50 × 25, with aisles one cell wide.
func shelves(zones ...world.Zone) world.Spec {
	spec := world.Spec{Bounds: box(0, 0, 50, 25).Rect, Resolution: 1, Zones: zones}
	for x := 3.5; x < 40; x += 11 {
		for y := 2.5; y < 22; y += 3 {
			spec.Obstacles = append(spec.Obstacles, box(x, y, x+10, y+2))
		}
	}
	return spec
}

// raster is a speed over the room, in so many cells a side.
func raster(side int, speed func(x, y float64) float64) *world.Quantity {
	m := &world.Map{Width: side, Height: side, Resolution: 10 / float64(side)}
	for k := range side * side {
		m.Values = append(m.Values, float32(speed((float64(k%side)+0.5)*m.Resolution, (float64(k/side)+0.5)*m.Resolution)))
	}
	return &world.Quantity{Layer: &world.Layer{Map: m, Scale: 1}}
}

func freePoints(g *Ground, n int) (points []world.Vec) {
	for r := rand.New(rand.NewPCG(1, 2)); len(points) < n; {
		if p := (world.Vec{X: r.Float64() * float64(g.W-1), Y: r.Float64() * float64(g.H-1)}); g.Free(p) {
			points = append(points, p)
		}
	}
	return points
}
