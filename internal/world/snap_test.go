package world

import (
	"math/rand/v2"
	"testing"
)

func TestSnapKeepsItsSide(t *testing.T) {
	box := func(x0, y0, x1, y1 float64) Shape { return Shape{Rect: &Rect{Point{x0, y0}, Point{x1, y1}}} }
	// A post crowds the left side of a barrier near x = 5, so that the nearest free point is on the right.
	post := box(4.4, 0, 4.45, 4)
	cells := &Map{ID: "wall", Width: 1, Height: 200, Resolution: .05, Origin: Point{4.95, 0}}
	for range cells.Height {
		cells.Cells = append(cells.Cells, Occupied)
	}
	for name, spec := range map[string]Spec{
		"a thin wall":              {Obstacles: []Shape{post, box(4.95, 0, 5, 10)}},
		"a wall without thickness": {Obstacles: []Shape{post, box(4.97, 0, 4.97, 10)}},
		"a wall of cells":          {Obstacles: []Shape{post}, KeepOut: cells},
		"a strip of speed 0":       {Obstacles: []Shape{post, box(4.85, 0, 4.86, 4)}, Zones: []Zone{{Shape: box(4.95, 0, 5, 10), Speed: &Quantity{}}}},
	} {
		spec.Bounds, spec.Resolution, spec.Clearance = square(), .1, .3
		s := build(t, spec)
		for _, start := range []Point{{4.9, 1}, {4.96, 1}} {
			p := s.toGrid(start)
			if q, ok := s.Snap(p, 5); !ok || s.Point(q).X < 5 {
				t.Fatalf("%s: the nearest free point to %v is %v, so this tests nothing", name, start, s.Point(q))
			}
			if q, ok := s.SnapOnSide(p, 5); ok {
				t.Errorf("%s: %v is carried to %v", name, start, s.Point(q))
			}
		}
	}
}

func TestSnapLeavesAnObstacleByItsNearestSide(t *testing.T) {
	s := build(t, Spec{Bounds: square(), Resolution: .1, Clearance: .25, Obstacles: []Shape{
		{Rect: &Rect{Point{0, 0}, Point{1, 4}}}, {Rect: &Rect{Point{4, 0}, Point{5, 4}}}, {Rect: &Rect{Point{5, 0}, Point{6, 4}}}, {Circle: &Circle{Point{5, 8}, 1}},
	}})
	for from, want := range map[Point]Point{
		{3.9, 2}: {3.75, 2}, {4, 2}: {3.75, 2}, {4.9, 2}: {3.75, 2}, {5.1, 2}: {6.25, 2}, {.1, 2}: {1.25, 2}, {5.5, 8}: {6.25, 8},
	} {
		if q, ok := s.SnapOnSide(s.toGrid(from), 20); !ok || q.Dist(s.toGrid(want)) > 1e-5 {
			t.Errorf("%v goes to %v, want %v", from, s.Point(q), want)
		}
	}
}

// Sampling is the reference: once the way is out of all obstacles, it stays out.
func TestSnapCrossesNoObstacleInClutter(t *testing.T) {
	random, moved := rand.New(rand.NewPCG(1, 2)), 0
	for range 30 {
		s := build(t, clutter(random))
		for range 50 {
			p := Vec{40 * random.Float64(), 40 * random.Float64()}
			q, ok := s.SnapOnSide(p, 8)
			if s.Free(p) || !ok {
				continue
			}
			moved++
			for k, out := 0.0, false; k <= 500; k++ {
				solid := s.solid(p.Lerp(q, k/500))
				if out && solid {
					t.Fatalf("the way from %v to %v crosses an obstacle", p, q)
				}
				out = !solid
			}
		}
	}
	if moved < 100 {
		t.Errorf("only %d points were moved", moved)
	}
}

func TestSnapFindsCornersBetweenNodes(t *testing.T) {
	s := build(t, Spec{Bounds: square(), Resolution: 2.5, Clearance: .3, Obstacles: []Shape{
		{Rect: &Rect{Point{0, 0}, Point{1.1, 4}}}, {Rect: &Rect{Point{0, 0}, Point{4, 1.1}}},
		{Circle: &Circle{Point{6, 6.1}, .2}}, {Circle: &Circle{Point{6.8, 6.1}, .2}},
	}})
	for from, want := range map[Point]Point{{1.2, 1.3}: {1.4, 1.4}, {6.4, 6.2}: {6.4, 6.4}} {
		if q, ok := s.SnapOnSide(s.toGrid(from), .1); !ok || q.Dist(s.toGrid(want)) > 1e-5 {
			t.Errorf("%v goes to %v, want %v", from, s.Point(q), want)
		}
	}
}
