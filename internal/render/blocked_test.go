package render

import (
	"context"
	"math"
	"testing"

	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// A pillar and its clearance have a radius of 2.5, on a grid whose cells are 1 wide.
func TestBlockedGroundIsFinerThanTheGrid(t *testing.T) {
	pillar := world.Shape{Circle: &world.Circle{Center: pt(5, 5), Radius: 1}}
	spec := &world.Spec{Bounds: &world.Rect{Max: pt(10, 10)}, Resolution: 1, Clearance: 1.5, Obstacles: []world.Shape{pillar}}
	w, err := world.New(spec, world.Limits{Nodes: 1 << 16, Vertices: 1 << 16})
	if err != nil {
		t.Fatal(err)
	}
	site, err := w.Base.Build(t.Context(), solver.Fastest(), func(_ context.Context, n int, do func(int) error) (err error) {
		for i := 0; i < n && err == nil; i++ {
			err = do(i)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	scene := &planner.Scene{Speed: site.Speeds()}
	img := painted(t, must(Fleet(&planner.FleetPlan{Scene: scene, Terrain: &planner.Terrain{Before: site}}, "")))
	for angle := 0.0; angle < 2*math.Pi; angle += 0.1 {
		for radius, want := range map[float64]ground{2.4: blocked, 2.6: open} {
			p := pt(5+radius*math.Cos(angle), 5+radius*math.Sin(angle))
			if got := colourAt(img, cover(&scene.Speed), p); got != groundColours[want] {
				t.Fatalf("%v is %v, want %v", p, got, groundColours[want])
			}
		}
	}
}
