package render

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/lanes"
	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/world"
)

func twoLevels() (*planner.Scene, *planner.Plan) {
	layout := &planner.Layout{
		Layout: &world.Layout{
			Nodes: []world.Node{
				{ID: "a", Level: "low"}, {ID: "b", At: pt(9, 0), Level: "low"},
				{ID: "c", At: pt(9, 0), Level: "high"}, {ID: "bay", At: pt(9, 6), Level: "high", Parking: true}, {ID: "e", At: pt(0, 6), Level: "high"},
			},
			Lanes:    []world.Lane{{From: 1, To: 0}, {From: 0, To: 1}, {From: 1, To: 2, Time: 5}, {From: 2, To: 3}, {From: 3, To: 4}},
			Stations: []world.Station{{ID: "desk", Nodes: []int{4}}},
		},
		ClosedLanes: []int{4}, StartLevel: "low", TargetLevels: map[string]string{"bay": "high"},
	}
	leg := planner.Leg{
		Way:      planner.Way{Level: "low", Steps: []lanes.Step{{Lane: 1, End: 1}, {Lane: 2, End: 1}, {Lane: 3, End: 1}}},
		Waypoint: pt(9, 6), Path: []planner.TimedPoint{{}, {Point: pt(9, 0)}, {Point: pt(9, 0)}, {Point: pt(9, 6)}},
	}
	scene := &planner.Scene{Layout: layout, Spots: []planner.Spot{{ID: "P", At: pt(9, 6), Level: "high"}}, Outcomes: []planner.Representative{{ID: "bay", Target: pt(9, 6)}}}
	return scene, &planner.Plan{Strategies: []planner.Strategy{{Legs: []planner.Leg{leg}}}}
}

func wantTexts(t *testing.T, p *Picture, present, absent string) {
	t.Helper()
	_, texts := svgTexts(t, p)
	for text := range strings.SplitSeq(present+","+absent, ",") {
		if want := slices.Contains(strings.Split(present, ","), text); slices.Contains(texts, text) != want {
			t.Errorf("%q should be shown: %t; got %q", text, want, texts)
		}
	}
}

func TestALayoutIsDrawnOneLevelAtATime(t *testing.T) {
	scene, plan := twoLevels()
	const low, high, both = "Plan · level low,start,two-way lane", "Plan · level high,waypoint,target,spot,P,one-way lane,closed lane", ",before the reveal,to another level"
	wantTexts(t, must(Plan(scene, plan, nil, "")), low+both, high)
	wantTexts(t, must(Plan(scene, plan, nil, "high")), high+both, low)
	wantTexts(t, must(Map(&world.Map{Layout: scene.Layout.Layout}, "high")), "bay,desk,one-way lane", "closed lane")
	if _, err := Plan(scene, plan, nil, "roof"); !fault.Is(err, fault.InvalidRequest) || !strings.Contains(err.Error(), `["low" "high"]`) {
		t.Errorf("an unknown level gives %v", err)
	}
}

func TestAnArrowPointsAlongItsLane(t *testing.T) {
	scene, _ := twoLevels()
	l := newLevelChart(scene.Layout, "high")
	arrows := l.shapes[slices.IndexFunc(l.shapes, func(s shape) bool { return s.style == arrowStyle })]
	if tip, middle := arrows.lines[0][0], l.project(pt(9, 3)); math.Abs(tip[0]-middle[0]) > 1e-9 || tip[1] >= middle[1] {
		t.Errorf("a lane that runs up through %v has the tip of its arrow at %v", middle, tip)
	}
}

func TestALargeLayoutMakesASmallPicture(t *testing.T) {
	const side = 200
	layout := &planner.Layout{Layout: &world.Layout{}}
	field := &planner.Field{Kind: planner.ReachableField, Layout: layout, Level: new(200.0)}
	scene := &planner.Scene{Layout: layout}
	for i := range side * side {
		at := pt(float64(i%side), float64(i/side))
		layout.Nodes, layout.Lanes = append(layout.Nodes, world.Node{At: at}), append(layout.Lanes, world.Lane{From: i, To: max(i-side, 0)})
		field.AtNodes, scene.Spots = append(field.AtNodes, at.X+at.Y), append(scene.Spots, planner.Spot{ID: fmt.Sprint(i), At: at})
	}
	p := must(Field(scene, field, nil, ""))
	if size, _ := svgTexts(t, p); size > 1_000_000 || slices.Max(p.backdrop.Pix) <= firstBand {
		t.Errorf("the SVG has %d bytes, or no values", size)
	}
}

func TestWaitingShowsOnOpenGround(t *testing.T) {
	scene, plan, _ := sample()
	scene.Spots = []planner.Spot{{ID: "bay", At: pt(0.2, 0.8)}}
	scene.Areas = []world.Polygon{{Outer: []world.Point{pt(0, 0), pt(0.2, 0), pt(0, 0.2)}}}
	wantTexts(t, must(Plan(scene, plan, nil, "")), "spot,bay,waiting area", "lane")
}
