package route

import (
	"math"
	"math/rand/v2"
	"testing"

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

func TestPathsOverNoiseBeatTheGrid(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for _, contrast := range []float64{1.2, 3, 1000} {
		site := build(t, rasterWorld(200, func(_, _ float64) float64 { return math.Pow(contrast, random.Float64()) }))
		from, _ := free(t, site, pt{X: 1, Y: 1})
		to, _ := free(t, site, pt{X: 9, Y: 7})
		c := costField(t, site, to)
		path, err := c.Trace(t.Context(), Enter(site, from))
		if err != nil {
			t.Fatal(err)
		}
		if grid := c.Value(Enter(site, from)); path.End().Cost > grid*1.01 {
			t.Errorf("contrast %v: the path costs %v, and the grid %v", contrast, path.End().Cost, grid)
		}
	}
}
