package route

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

func rasterWorld(side int, speed func(x, y float64) float64) world.Spec {
	m := &world.Map{ID: "raster", Width: side, Height: side, Resolution: 10 / float64(side)}
	for j := range side {
		for i := range side {
			m.Values = append(m.Values, float32(speed((float64(i)+.5)*m.Resolution, (float64(j)+.5)*m.Resolution)))
		}
	}
	return world.Spec{Map: m, Speed: &world.Quantity{Layer: &world.Layer{Map: m, Scale: 1}}}
}

func TestRasterOfASmoothSpeed(t *testing.T) {
	site := build(t, rasterWorld(400, func(_, y float64) float64 { return 1 + y }))
	path := trace(t, site, pt{X: 1, Y: 1}, pt{X: 9, Y: 2})
	if want := math.Acosh(1 + 65.0/12); math.Abs(path.End().Cost/want-1) > 1e-3 || len(path) > 70 {
		t.Errorf("cost %v in %d points, want %v", path.End().Cost, len(path), want)
	}
}

// readCosts reads the costs from some points off a field, and then corrects them.
func readCosts(t *testing.T, field *CostField, points []world.Vec, traces int) (costs []float64, doubt float64, err error) {
	t.Helper()
	for _, p := range points {
		costs = append(costs, field.Value(Enter(field.Site, p)))
	}
	doubt, err = field.Correct(t.Context(), points, costs, traces)
	return costs, doubt, err
}

func TestCostsBesideAJumpAreTheSameBothWays(t *testing.T) {
	site := build(t, rasterWorld(10, func(x, _ float64) float64 {
		if x > 9 {
			return 0.02
		}
		return 1
	}))
	ends := []world.Vec{{X: 0, Y: 4}, {X: 9, Y: 4}}
	for k, end := range ends {
		field, err := Problem{Site: site, Metric: Cheapest, End: end, SecondOrder: true}.Solve(t.Context(), solver.Fastest())
		if err != nil {
			t.Fatal(err)
		}
		for traces := range 2 {
			costs, doubt, err := readCosts(t, field, []world.Vec{ends[1-k], end}, traces)
			if err != nil || math.Abs(costs[0]-33.5) > 0.03 || costs[1] != 0 || doubt != 0 {
				t.Errorf("to %v with %d traces: %v, %v, %v; want 33.5 and 0", end, traces, costs, doubt, err)
			}
		}
	}
}

func TestDoubtTellsWhereReadingsErr(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for rough, speed := range map[bool]func(x, y float64) float64{
		false: func(x, y float64) float64 { return 2 + math.Sin(x)*math.Cos(y) },
		true:  func(_, _ float64) float64 { return 1 + random.Float64() },
	} {
		site := build(t, rasterWorld(200, speed))
		field, err := Problem{Site: site, Metric: Cheapest, End: world.Vec{X: 20, Y: 30}, SecondOrder: true}.Solve(t.Context(), solver.Fastest())
		if err != nil {
			t.Fatal(err)
		}
		var points []world.Vec
		for k := range 100 {
			points = append(points, world.Vec{X: float64(k%10) * 21.1, Y: float64(k/10) * 20.7})
		}
		if _, doubt, err := readCosts(t, field, points, 16); err != nil || doubt > 0.005 != rough || Rough(site) != rough {
			t.Errorf("rough %v: the doubt is %v, the roughness %v, and the error %v", rough, doubt, roughness(site), err)
		}
	}
}

func TestPathsOverNoiseBeatTheGrid(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for _, contrast := range []float64{1.2, 3, 1000} {
		site := build(t, rasterWorld(200, func(_, _ float64) float64 { return math.Pow(contrast, random.Float64()) }))
		from, _ := free(t, site, pt{X: 1, Y: 1})
		to, _ := free(t, site, pt{X: 9, Y: 7})
		c := costField(t, site, to)
		path, err := c.Trace(t.Context(), from)
		if err != nil {
			t.Fatal(err)
		}
		if grid := c.Value(Enter(site, from)); path.End().Cost > grid*1.01 {
			t.Errorf("contrast %v: the path costs %v, and the grid %v", contrast, path.End().Cost, grid)
		}
	}
}
