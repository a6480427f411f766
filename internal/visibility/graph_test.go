package visibility

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

func locate(site *world.Site, x, y float64) vec {
	p, _ := site.FreeBeside(must(site.Locate(pt{X: x, Y: y}, "")))
	return p
}

func TestClosedForms(t *testing.T) {
	room := func(clearance float64, obstacles ...world.Shape) world.Spec {
		return world.Spec{Bounds: rect(0, 0, 10, 10), Resolution: 1, Clearance: clearance, Obstacles: obstacles}
	}
	door := rects([4]float64{0, 4, 4.2, 6}, [4]float64{4.9, 4, 10, 6})
	// round is the length from a point at a distance d from a circle's center to the top of the circle.
	round := func(d, radius float64) float64 { return math.Sqrt(d*d-radius*radius) + radius*math.Asin(radius/d) }
	for name, c := range map[string]struct {
		spec   world.Spec
		ends   [4]float64
		length float64
		points int // if that is certain
	}{
		"no obstacles":         {room(0), [4]float64{1, 1, 4, 5}, 5, 2},
		"nowhere to go":        {room(0), [4]float64{1, 1, 1, 1}, 0, 1},
		"a box":                {room(0, rects([4]float64{4, 1, 6, 9})...), [4]float64{1, 5, 9, 5}, 12, 4},
		"from a box's corner":  {room(0, rects([4]float64{4, 1, 7, 5})...), [4]float64{4, 1, 7, 5}, 7, 3},
		"corners in a line":    {room(0, rects([4]float64{4, 0, 4.5, 9}, [4]float64{5, 0, 5.5, 9}, [4]float64{5.7, 0, 6, 9})...), [4]float64{1, 5, 9, 5}, 12, 4},
		"a circle":             {room(0.5, circle(5, 5, 1.5)), [4]float64{1, 5, 9, 5}, 2 * round(4, 2), 0},
		"along a circle":       {room(0, circle(5, 5, 2)), [4]float64{3, 5, 7, 5}, 2 * math.Pi, 0},
		"a circle at the edge": {room(0, circle(5, 1, 2)), [4]float64{1, 1, 9, 1}, 2 * round(4, 2), 0},
		"round a circle that just fits": {
			room(0.5, circle(5, 5, 1.5), rects([4]float64{4, 7.5, 6, 10})[0], rects([4]float64{4, 0, 6, 4})[0]), [4]float64{1, 5, 9, 5}, 2 * round(4, 2), 0,
		},
		"a door that just fits":  {room(0.35, door...), [4]float64{4.55, 1, 4.55, 9}, 8, 2},
		"turning into that door": {room(0.35, door...), [4]float64{1, 3.65, 9, 6.35}, 3.2 + 0.35*math.Pi + 2 + 4.1, 0},
		"a door too narrow":      {room(0.351, door...), [4]float64{4.55, 1, 4.55, 9}, math.Inf(1), 0},
		"boxes that touch":       {room(0, rects([4]float64{0, 3, 5, 5}, [4]float64{5, 5, 10, 7})...), [4]float64{9, 1, 1, 9}, math.Inf(1), 0},
		"circles that touch":     {room(0, circle(2.5, 5, 2.5), circle(7.5, 5, 2.5)), [4]float64{5, 1, 5, 9}, math.Inf(1), 0},
		"an alley under a cell wide": {
			world.Spec{Bounds: rect(0, 0, 3000, 3000), Obstacles: rects([4]float64{1400, 1500, 1501, 1520}, [4]float64{1507, 1500, 1600, 1520})},
			[4]float64{1495, 1490, 1512, 1530}, math.Hypot(6, 10) + math.Hypot(6, 20) + math.Hypot(5, 10), 4,
		},
	} {
		t.Run(name, func(t *testing.T) {
			g := graphOf(t, c.spec)
			from, to := locate(g.site, c.ends[0], c.ends[1]), locate(g.site, c.ends[2], c.ends[3])
			path, err := g.Between(t.Context(), from, to)
			if math.IsInf(c.length, 1) {
				if !errors.Is(err, route.ErrNoWay) {
					t.Fatalf("got %v, %v; want no way", path, err)
				}
				return
			}
			checkPath(t, g.site, must(path, err), from, to, c.length/g.site.Cell)
			if c.points > 0 && len(path) != c.points {
				t.Errorf("%v should have %d points", path, c.points)
			}
		})
	}
}

func TestWaysOnTwoSidesOfAnObstacleAreNotConvex(t *testing.T) {
	g := graphOf(t, world.Spec{Bounds: rect(0, 0, 10, 10), Obstacles: []world.Shape{circle(5, 5, 0.1)}})
	tree := must(g.Tree(t.Context(), locate(g.site, 5, 1)))
	way := func(x float64) Way { return tree.Way(locate(g.site, x, 9)) }
	if tree.ConvexBetween(way(1), way(9)) || tree.ConvexBetween(way(4.99), way(5.01)) || !tree.ConvexBetween(way(1), way(4.99)) {
		t.Error("the ways change sides at x = 5, and only there")
	}
}

func TestClutterIsRefused(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	spec := world.Spec{Bounds: rect(0, 0, 1, 1), Resolution: 0.01}
	for range 3000 {
		spec.Obstacles = append(spec.Obstacles, circle(r.Float64(), r.Float64(), 1e-5))
	}
	if _, err := New(t.Context(), outlineOf(t, siteOf(t, spec)), inTurn); !errors.Is(err, ErrTooCluttered) {
		t.Errorf("got %v for circles that all see each other", err)
	}
}

func TestCancelling(t *testing.T) {
	g := graphOf(t, city(3))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, errNew := New(ctx, g.Outline, inTurn)
	_, errTree := g.Tree(ctx, locate(g.site, 0, 0))
	if !errors.Is(errNew, context.Canceled) || !errors.Is(errTree, context.Canceled) {
		t.Errorf("got %v and %v", errNew, errTree)
	}
}

func TestEstimatesCoverACity(t *testing.T) {
	g := graphOf(t, city(10))
	tree := must(g.Tree(t.Context(), locate(g.site, 0, 0)))
	if bytes, _, treeBytes := Estimate(variantOf(city(10))); bytes < int64(g.Bytes()) || 2*treeBytes < int64(tree.Bytes()) {
		t.Errorf("estimated %d and %d bytes, for %d and %d", bytes, treeBytes, g.Bytes(), tree.Bytes())
	}
}

func BenchmarkCity(b *testing.B) {
	g := graphOf(b, city(30))
	points := randomPoints(rand.New(rand.NewPCG(1, 1)), g.site, 64)
	tree := must(g.Tree(b.Context(), points[0]))
	for name, do := range map[string]func(p vec){
		"New":     func(vec) { must(New(b.Context(), outlineOf(b, g.site), inTurn)) },
		"Tree":    func(p vec) { must(g.Tree(b.Context(), p)) },
		"Between": func(p vec) { _, _ = g.Between(b.Context(), p, points[0]) },
		"View":    func(p vec) { g.View(p) },
		"Way":     func(p vec) { tree.Way(p) },
	} {
		b.Run(name, func(b *testing.B) {
			for k := 0; b.Loop(); k++ {
				do(points[k%len(points)])
			}
		})
	}
}
