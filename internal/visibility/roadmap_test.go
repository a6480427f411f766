package visibility

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// checkTraces holds the paths down a field through the roadmap of a site to the lengths in a graph of the same shapes.
func checkTraces(t *testing.T, r *rand.Rand, site *world.Site, g *Graph, points []vec) {
	t.Helper()
	kernels := solver.Available()
	p := route.Problem{Site: site, Roadmap: must(FindRoadmap(t.Context(), outlineOf(t, site), inTurn)), Metric: route.Cheapest, End: points[0], SecondOrder: r.IntN(2) == 0}
	field, tree := must(p.Solve(t.Context(), kernels[r.IntN(len(kernels))])), must(g.Tree(t.Context(), points[0]))
	for _, from := range points[1:] {
		want := tree.Way(from).Length
		path, err := field.Trace(t.Context(), from)
		if math.IsInf(want, 1) != errors.Is(err, route.ErrNoWay) {
			t.Fatalf("from %v to %v is %v, but tracing gives %v, %v", from, points[0], want, path, err)
		}
		if err != nil {
			continue
		}
		for k, q := range path[1:] {
			if !site.Clear(path[k].Vec, q.Vec) {
				t.Fatalf("segment %d of %v is blocked", k, path)
			}
		}
		// The field may choose the wrong side of an obstacle by its own error, which is large on so coarse a grid.
		if got := path.End().Cost / site.Cell; got < want-1e-5 || got > 1.1*want+3 {
			t.Fatalf("from %v to %v is %v, but tracing gives %v", from, points[0], want, got)
		}
	}
}

func TestFieldsPassEveryGapThatFits(t *testing.T) {
	forRandomWorlds(t, func(t *testing.T, r *rand.Rand, g *Graph) {
		if points := randomPoints(r, g.site, 20); len(points) > 0 {
			checkTraces(t, r, g.site, g, points)
		}
	})
}

func TestFieldsPassBetweenZonesOfSpeedZero(t *testing.T) {
	for seed := range uint64(*worlds) {
		r := rand.New(rand.NewPCG(seed, 2))
		solid, still := world.Spec{Bounds: rect(0, 0, 20, 20), Resolution: 1}, world.Spec{Bounds: rect(0, 0, 20, 20), Resolution: 1}
		for k := range 25 { // Blocks with lanes between them, most under a cell wide.
			x, y := float64(k%5*4), float64(k/5*4)
			block := world.Shape{Rect: rect(x+r.Float64()-0.3, y+r.Float64()-0.3, x+4, y+4)}
			solid.Obstacles, still.Zones = append(solid.Obstacles, block), append(still.Zones, world.Zone{Shape: block, Speed: &world.Quantity{}})
		}
		g := graphOf(t, solid)
		checkTraces(t, r, siteOf(t, still), g, randomPoints(r, g.site, 10))
	}
}

func TestEarlyEndsKeepTheDoorOpen(t *testing.T) {
	site := siteOf(t, world.Spec{
		Bounds: rect(0, 0, 5, 5), Resolution: 0.05, Clearance: 0.35, Speed: &world.Quantity{Formula: "1 + y"}, Cost: &world.Quantity{Number: 2},
		Obstacles: rects([4]float64{0, 2, 2.155, 2.3}, [4]float64{2.895, 2, 5, 2.3}),
	})
	roadmap := must(FindRoadmap(t.Context(), outlineOf(t, site), inTurn))
	for _, y := range []float64{1, 2.15} { // Before the door, and in it.
		start, want := locate(site, 2.525, y), math.Log(5/(1+y))
		for _, kernel := range solver.Available() {
			for _, p := range []route.Problem{{Metric: route.Cheapest, Start: &start}, {Metric: route.Fastest, Limit: 1.03 * want}} {
				p.Site, p.Roadmap, p.End = site, roadmap, locate(site, 2.525, 4)
				path, err := must(p.Solve(t.Context(), kernel)).Trace(t.Context(), start)
				if err != nil || math.Abs(path.End().Time/want-1) > 1e-3 {
					t.Errorf("%v from y = %v: got %v, %v; want a time of %v", kernel, y, path, err, want)
				}
			}
		}
	}
}

func TestGapsThatOnlyTheGridKnows(t *testing.T) {
	holed := &world.Map{Width: 3, Height: 3, Resolution: 1, Values: []float32{1, 1, 1, 1, 0, 1, 1, 1, 1}}
	layer := &world.Quantity{Layer: &world.Layer{Map: holed, Scale: 1}}
	still := []world.Zone{{Shape: world.Shape{Rect: rect(1, 1, 2, 2)}, Speed: &world.Quantity{}}}
	for name, c := range map[string]struct {
		spec   world.Spec
		hidden bool
	}{
		"a formula that is zero":   {world.Spec{Bounds: rect(0, 0, 3, 3), Speed: &world.Quantity{Formula: "y > 1 && y < 2 ? 0 : 1"}}, true},
		"a zone that is zero":      {world.Spec{Bounds: rect(0, 0, 3, 3), Speed: &world.Quantity{Formula: "1 + x"}, Zones: still}, false},
		"a raster on its own grid": {world.Spec{Map: holed, Speed: layer}, false},
		"a raster on another grid": {world.Spec{Map: holed, Resolution: 0.7, Speed: layer}, true},
	} {
		if got := world.HidesGaps(siteOf(t, c.spec)); got != c.hidden {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestOpenGroundNeedsNoRoadmap(t *testing.T) {
	site := siteOf(t, world.Spec{Bounds: rect(0, 0, 1, 1), Obstacles: append(rects([4]float64{0.45, 0.15, 0.55, 0.85}), circle(0.2, 0.2, 0.1013))})
	if roadmap := must(FindRoadmap(t.Context(), outlineOf(t, site), inTurn)); roadmap != nil {
		t.Errorf("got a roadmap of %d bytes", roadmap.Bytes())
	}
}

func TestOpenedGapsJoinOnlyWhatTheVehicleCanReach(t *testing.T) {
	forRandomWorlds(t, func(t *testing.T, r *rand.Rand, g *Graph) {
		points := randomPoints(r, g.site, 1)
		if len(points) == 0 {
			return
		}
		gaps := must(FindRoadmap(t.Context(), g.Outline, inTurn)).OpenGaps(g.site)
		walked := must(solver.Heap.Solve(t.Context(), solver.Eikonal{Cost: gaps.Time, Seeds: route.Fastest.Seeds(g.site, points[0])}))
		gaps.Close(walked)
		tree := must(g.Tree(t.Context(), points[0]))
		for at, time := range walked.Values {
			if n := walked.NodeAt(at); time < solver.Far && math.IsInf(tree.Way(g.site.FreePoint(n)).Length, 1) {
				t.Fatalf("a walk leads from %v to %v, but no path does", points[0], n)
			}
		}
	})
}
