package export

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/pool"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

func pathOf(points ...[3]float64) []planner.TimedPoint {
	path := make([]planner.TimedPoint, len(points))
	for i, p := range points {
		path[i] = planner.TimedPoint{Point: world.Point{X: p[0], Y: p[1]}, Time: p[2]}
	}
	return path
}

func siteOf(spec world.Spec) *world.Site {
	w := must(world.New(&spec, planner.DefaultLimits.Limits))
	return must(w.Base.Build(context.Background(), solver.Fastest(), pool.New(pool.Options{Workers: 1}).Each))
}

// stagedPlan has a wait on the way, a leg that stands still and a branch of no length.
func stagedPlan() *planner.Plan {
	type p = [3]float64
	chosen := planner.Strategy{Probability: 0.75, Legs: []planner.Leg{
		{Waypoint: world.Point{X: 3, Y: 4}, Arrive: 9, Until: new(10.0), Path: pathOf(p{0, 0, 0}, p{3, 0, 3}, p{3, 0, 5}, p{3, 4, 9}, p{3, 4, 10}),
			Branches: []planner.Branch{{Outcome: "北", Probability: 0.25, Remaining: 2.5, Path: pathOf(p{3, 4, 10}, p{0.5, 4, 12.5})}}},
		{Waypoint: world.Point{X: 3, Y: 4}, Arrive: 10, Until: new(12.0), Path: pathOf(p{3, 4, 10}, p{3, 4, 12}),
			Branches: []planner.Branch{{Outcome: "here", Probability: 0.25, Path: pathOf(p{3, 4, 12})}}},
		{Waypoint: world.Point{X: 4, Y: 4}, Arrive: 13, Until: new(13.0), Path: pathOf(p{3, 4, 12}, p{4, 4, 13}),
			Branches: []planner.Branch{
				{Outcome: "北", Probability: 0.25, Remaining: 3.5, Path: pathOf(p{4, 4, 13}, p{0.5, 4, 16.5})},
				{Outcome: "far", Probability: 0.25, Remaining: 2, Path: pathOf(p{4, 4, 13}, p{5, 4, 14}, p{5, 5, 15})},
			}},
	}}
	other := planner.Strategy{Probability: 0.25, Legs: []planner.Leg{{Path: pathOf(p{0, 0, 0})}}}
	site := siteOf(world.Spec{Bounds: &world.Rect{Max: world.Point{X: 6, Y: 6}}, Resolution: 1})
	terrain := &planner.Terrain{Before: site, After: map[string]*world.Site{"北": site, "here": site, "far": site}}
	return &planner.Plan{Terrain: terrain, ScenarioHash: "0123456789abcdef", Chosen: 1, Strategies: []planner.Strategy{other, chosen}}
}

func asJSON(t *testing.T, v any) string {
	t.Helper()
	text, err := json.Marshal(v)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestNPY(t *testing.T) {
	values := []float32{1, 2, 3, 4, 5, float32(math.Inf(1))}
	file := NPY(&world.Raster{Width: 3, Height: 2, Values: values})
	want := "\x93NUMPY\x01\x00v\x00{'descr': '<f4', 'fortran_order': False, 'shape': (2, 3), }" + strings.Repeat(" ", 58) + "\n"
	data, _ := binary.Append([]byte(want), binary.LittleEndian, values)
	if !bytes.Equal(file, data) {
		t.Errorf("got %q", file)
	}
}

func TestROSPosesFaceTheWayAhead(t *testing.T) {
	out, err := ROS(stagedPlan(), ROSOptions{Spacing: 10})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		path ROSPath
		want []float64
	}{
		{out.Legs[0].Path, []float64{0, 0, 90, 90, 90}},
		{out.Legs[0].Branches[0].Path, []float64{180, 180}},
		{out.Legs[1].Path, []float64{90, 90}},
		{out.Legs[1].Branches[0].Path, []float64{90}},
	} {
		var degrees []float64
		for _, p := range c.path.Poses {
			degrees = append(degrees, math.Round(math.Atan2(p.Pose.Orientation.Z, p.Pose.Orientation.W)*360/math.Pi))
		}
		if !slices.Equal(degrees, c.want) {
			t.Errorf("got headings %v, want %v", degrees, c.want)
		}
	}
	want := `{"header":{"stamp":{"sec":12,"nanosec":500000000},"frame_id":"map"},"pose":{"position":{"x":0.5,"y":4,"z":0},"orientation":{"x":0,"y":0,"z":1,"w":`
	if got := asJSON(t, out.Legs[0].Branches[0].Path.Poses[1]); !strings.HasPrefix(got, want) {
		t.Errorf("got %s", got)
	}
}

func TestROSSpacing(t *testing.T) {
	out, err := ROS(stagedPlan(), ROSOptions{Spacing: 1})
	if err != nil {
		t.Fatal(err)
	}
	var seconds []int32
	for _, p := range out.Legs[0].Path.Poses {
		seconds = append(seconds, p.Header.Stamp.Sec)
	}
	if !slices.Equal(seconds, []int32{0, 1, 2, 3, 5, 6, 7, 8, 9, 10}) || out.Legs[0].Path.Poses[6].Pose.Position != (vector{X: 3, Y: 2}) {
		t.Errorf("got %+v", out.Legs[0].Path)
	}
	if _, err := ROS(stagedPlan(), ROSOptions{Spacing: 1e-9}); !fault.Is(err, fault.TooLarge) {
		t.Errorf("a tiny spacing: got %v", err)
	}
}

func TestROSPosesAreDenseByDefault(t *testing.T) {
	out := must(ROS(stagedPlan(), ROSOptions{ZeroStamps: true}))
	poses := out.Legs[2].Path.Poses
	if len(poses) != 11 || len(out.Warnings) > 0 || slices.ContainsFunc(poses, func(p stampedPose) bool { return p.Header != out.Legs[2].Path.Header }) {
		t.Errorf("a metre gives %+v", poses)
	}
	far := &planner.Plan{Strategies: []planner.Strategy{{Legs: []planner.Leg{{Path: pathOf([3]float64{}, [3]float64{1e5, 0, 1})}}}}}
	out = must(ROS(far, ROSOptions{}))
	if len(out.Legs[0].Path.Poses) != defaultPoses+1 || !strings.Contains(out.Warnings[0], "up to 2 apart") {
		t.Errorf("100 km give %d poses and %q", len(out.Legs[0].Path.Poses), out.Warnings)
	}
}

func TestMetricFormatsRefuseLongitudes(t *testing.T) {
	_, ros := ROS(stagedPlan(), ROSOptions{WGS84: true})
	_, vda := VDA5050(stagedPlan(), VDAOptions{WGS84: true})
	if !fault.Is(ros, fault.InvalidRequest) || !fault.Is(vda, fault.InvalidRequest) {
		t.Errorf("got %v and %v", ros, vda)
	}
}
