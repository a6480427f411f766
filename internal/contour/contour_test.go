package contour

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hedgeway/hedgeway/internal/world"
)

func sampled(w, h int, f func(x, y float64) float64) *world.Raster {
	r := &world.Raster{Width: w, Height: h, Across: world.Point{X: 1}, Up: world.Point{Y: 1}}
	for k := range w * h {
		r.Values = append(r.Values, float32(f(float64(k%w), float64(k/w))))
	}
	return r
}

func area(ring []world.Point) (a float64) {
	for k, q := range ring[1:] {
		a += (ring[k].X*q.Y - q.X*ring[k].Y) / 2
	}
	return a
}

func encloses(ring []world.Point, p world.Point) (in bool) {
	for k, b := range ring[1:] {
		if a := ring[k]; (a.Y > p.Y) != (b.Y > p.Y) && p.X < a.X+(p.Y-a.Y)/(b.Y-a.Y)*(b.X-a.X) {
			in = !in
		}
	}
	return in
}

func TestAnAnnulusHasItsArea(t *testing.T) {
	r := sampled(101, 101, func(x, y float64) float64 { return math.Abs(math.Hypot(x-50, y-50) - 30) })
	for _, up := range []float64{1, -1} {
		r.Up.Y = up
		set := Set(r, 10)
		if len(set) != 1 || len(set[0].Holes) != 1 {
			t.Fatalf("got %d polygons", len(set))
		}
		outer, hole := area(set[0].Outer), area(set[0].Holes[0])
		if math.Abs(outer/(1600*math.Pi)-1) > 1e-3 || math.Abs(hole/(400*math.Pi)+1) > 1e-3 {
			t.Errorf("up %g: areas %g and %g", up, outer, hole)
		}
	}
	if lines := Lines(r, 10); len(lines) != 2 || lines[0][0] != lines[0][len(lines[0])-1] {
		t.Errorf("got %d lines, want two closed ones", len(lines))
	}
}

func TestLinesEndAtHolesAndEdges(t *testing.T) {
	r := sampled(5, 7, func(x, y float64) float64 {
		if y == 3 {
			return math.Inf(1)
		}
		return x
	})
	want := [][]world.Point{{{X: 1.5}, {X: 1.5, Y: 2}}, {{X: 1.5, Y: 4}, {X: 1.5, Y: 6}}}
	if got := Lines(r, 1.5); !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %v", got)
	}
}

func TestALoneNodeHasAnArea(t *testing.T) {
	for _, c := range [][4]int{{1, 1, 0, 0}, {1, 3, 0, 1}, {3, 3, 1, 1}, {3, 3, 0, 0}, {3, 3, 2, 1}} {
		r := sampled(c[0], c[1], func(x, y float64) float64 { return math.Hypot(x-float64(c[2]), y-float64(c[3])) })
		if set := Set(r, 0); len(set) != 1 || len(set[0].Outer) < 4 || area(set[0].Outer) <= 0 {
			t.Errorf("%v: got %v", c, set)
		}
	}
}

func TestSetsHoldExactlyTheNodesAtOrBelowTheLevel(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		w, h, level := 2+random.IntN(20), 2+random.IntN(20), float64(random.IntN(5))
		r := sampled(w, h, func(_, _ float64) float64 { return []float64{0, 1, 2, 3, 4, math.Inf(1)}[random.IntN(6)] })
		set := Set(r, level)
		for k, v := range r.Values {
			// A little inwards, since a set's boundary runs through the outermost nodes.
			p := world.Point{X: min(max(float64(k%w), 1e-6), float64(w-1)-1e-6), Y: min(max(float64(k/w), 1e-6), float64(h-1)-1e-6)}
			holders := 0
			for _, polygon := range set {
				if encloses(polygon.Outer, p) && !slices.ContainsFunc(polygon.Holes, func(hole []world.Point) bool { return encloses(hole, p) }) {
					holders++
				}
			}
			if holders > 1 || (holders == 1) != (float64(v) <= level) {
				t.Fatalf("%d×%d, level %g: node %v of value %g is in %d polygons", w, h, level, p, v, holders)
			}
		}
	}
}

func TestLevelsAreRound(t *testing.T) {
	inf := float32(math.Inf(1))
	for _, c := range []struct {
		values []float32
		want   []float64
	}{
		{[]float32{0, inf, 0.47}, []float64{0.1, 0.2, 0.3, 0.4}},
		{[]float32{-30, 60}, []float64{-20, 0, 20, 40}},
		{[]float32{2, 2}, nil},
		{[]float32{inf}, nil},
	} {
		if got := Levels(&world.Raster{Values: c.values}, 5); !slices.Equal(got, c.want) {
			t.Errorf("%v: got %v, want %v", c.values, got, c.want)
		}
	}
}
