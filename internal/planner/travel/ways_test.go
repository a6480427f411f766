package travel

import (
	"math"
	"testing"

	"github.com/hedgeway/hedgeway/internal/world"
)

func TestUnevenGroundPassesShelvesOnTheRightSide(t *testing.T) {
	even := groundOf(t, shelves())
	formula, dear := shelves(), shelves(world.Zone{Shape: box(0, 0, 0.01, 0.01), Cost: &world.Quantity{Number: 2}})
	formula.Speed = &world.Quantity{Formula: "1 + x/1e7"}
	points := freePoints(even, 40)
	for name, spec := range map[string]world.Spec{"a slow corner": shelves(zone(box(0, 0, 0.01, 0.01), 0.5)), "a dear corner": dear, "a formula": formula} {
		g := groundOf(t, spec)
		for k, from := range points {
			if got, want := costOf(t, g, from, points[k%3]), costOf(t, even, from, points[k%3]); math.Abs(got-want) > 1e-5*want {
				t.Errorf("with %s, the cost from %v to %v is %v, and without it %v", name, from, points[k%3], got, want)
			}
		}
	}
}

func TestClosedFormsAmongZones(t *testing.T) {
	masked := func(speed func(x, y float64) float64) world.Spec {
		spec := room()
		spec.Speed = raster(100, speed)
		return spec
	}
	inSquare := func(x, y float64) bool { return x > 4 && x < 6 && y > 3 && y < 7.1 }
	// A path joins a strip that is twice as fast at 30° from its normal.
	byStrip := 8.0/2 + 2*1.05*math.Cos(math.Pi/6)
	for name, c := range map[string]struct {
		spec world.Spec
		want float64
	}{
		"round a slow zone": {room(zone(box(4, 3, 6, 7.01), 0.1)), 2 + 2*math.Hypot(3, 2)},
		"round a slow part of a mask": {masked(func(x, y float64) float64 {
			return map[bool]float64{true: 0.1, false: 1}[inSquare(x, y)]
		}), 2 + 2*math.Hypot(3, 2)},
		"through a gap in a mask, between nodes": {masked(func(x, y float64) float64 {
			return map[bool]float64{true: 0, false: 1}[x > 4 && x < 6 && (y < 6.1 || y > 6.2)]
		}), 2 + 2*math.Hypot(3, 1.1)},
		"along a fast strip between nodes": {room(zone(box(0, 6.05, 10, 6.1), 2)), byStrip},
	} {
		g := groundOf(t, c.spec)
		a, b := locate(g, 1, 5), locate(g, 9, 5)
		if there, back := costOf(t, g, a, b), costOf(t, g, b, a); max(math.Abs(there/c.want-1), math.Abs(back/c.want-1)) > 1e-5 {
			t.Errorf("%s: got %v there and %v back, want %v", name, there, back, c.want)
		}
	}
}

func TestCostsDoNotJumpWhereTheWayChangesSides(t *testing.T) {
	g := groundOf(t, world.Spec{
		Bounds: box(0, 0, 1, 1).Rect, Resolution: 0.005, Obstacles: []world.Shape{box(0.45, 0.15, 0.55, 0.85)},
		Speed: &world.Quantity{Formula: "1.4 + 0.6*cos(2*pi*x)*sin(2*pi*y)"},
	})
	for _, y := range []float64{0.3, 0.5, 0.7} {
		for _, x := range []float64{0.1, 0.25, 0.4} {
			target, south, north := locate(g, 0.7, y), locate(g, x, 0.02), locate(g, x, 0.98)
			for south.Dist(north) > 1e-4 {
				middle, bySouth := south.Lerp(north, 0.5), false
				for _, p := range must(g.Path(t.Context(), middle, target)) {
					bySouth = bySouth || g.Point(p.Vec).Y < 0.16 && g.Point(p.Vec).X > 0.44
				}
				if bySouth {
					south = middle
				} else {
					north = middle
				}
			}
			if a, b := costOf(t, g, south, target), costOf(t, g, north, target); math.Abs(a/b-1) > TracedError {
				t.Errorf("at %v the cost to %v jumps from %v to %v", south, target, a, b)
			}
		}
	}
}
