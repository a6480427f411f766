package export

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/lanes"
	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/world"
)

// lanePlan starts a quarter along a bent lane, parks at b, and may then go up a lift or back round a curve.
func lanePlan() *planner.Plan {
	type p = [3]float64
	at := func(x, y float64) world.Point { return world.Point{X: x, Y: y} }
	curve := &world.NURBS{Degree: 2, Knots: []float64{0, 0, 0, 1, 1, 1}, Weights: []float64{1, 0.5, 1}, Control: []world.Point{at(8, 0), at(4, -6), at(0, 0)}}
	layout := &world.Layout{
		Nodes: []world.Node{
			{ID: "a", Level: "0", MapID: "hall"},
			{ID: "b", At: at(8, 0), Level: "0", MapID: "hall", Heading: new(1.5), Actions: []world.Action{{Type: "horn", Blocking: "NONE"}}},
			{ID: "c", At: at(8, 0), Level: "1"}, {ID: "d", At: at(8, 4), Level: "1"},
		},
		Lanes: []world.Lane{
			{ID: "bent", From: 1, To: 0, TwoWay: true, Via: []world.Point{at(4, 3)}, Speed: 0.5},
			{ID: "lift", From: 1, To: 2, Time: 20},
			{From: 2, To: 3, SpeedShare: 0.5},
			{ID: "curve", From: 1, To: 0, Length: 9, Via: []world.Point{at(4, -2)},
				Instructions: &world.Instructions{Orientation: new(math.Pi), RotationAllowed: new(false), MaxHeight: 2, Trajectory: curve}},
		},
	}
	leg := planner.Leg{
		Way:  planner.Way{Nodes: []string{"b"}, Level: "0", Steps: []lanes.Step{{Lane: 0, Reverse: true, Begin: 0.25, End: 1}}},
		Spot: "b", Waypoint: at(8, 0), Arrive: 15, Path: pathOf(p{2, 1.5, 0}, p{4, 3, 5}, p{8, 0, 15}),
		Branches: []planner.Branch{
			{Outcome: "up", Path: pathOf(p{8, 0, 15}, p{8, 0, 35}, p{8, 3, 38}),
				Way: planner.Way{Nodes: []string{"b", "c"}, Level: "0", Steps: []lanes.Step{{Lane: 1, End: 1}, {Lane: 2, End: 0.75}}}},
			{Outcome: "back", Path: pathOf(p{8, 0, 15}, p{4, -2, 17}, p{0, 0, 19}),
				Way: planner.Way{Nodes: []string{"b", "a"}, Level: "0", Steps: []lanes.Step{{Lane: 3, End: 1}}}},
		},
	}
	return &planner.Plan{
		Layout: &planner.Layout{Layout: layout, Speed: 2, ClosedNodes: []int{3}}, Strategies: []planner.Strategy{{Probability: 1, Legs: []planner.Leg{leg}}},
		Spot: "b", Spots: []planner.Spot{{ID: "b", At: at(8, 0), Level: "0", Value: 7}, {ID: "d", At: at(8, 4), Level: "1", Value: 9}},
	}
}

func wantParts(t *testing.T, v any, parts ...string) {
	t.Helper()
	text := asJSON(t, v)
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%s\nlacks\n%s", text, part)
		}
	}
}

func TestOrderIsInTheLayoutsTerms(t *testing.T) {
	out := must(VDA5050(lanePlan(), VDAOptions{OrderID: "o"}))
	const anyHeading = `"allowedDeviationXY":0.1,"allowedDeviationTheta":3.141592653589793,`
	b := `{"nodeId":"b","sequenceId":2,"released":true,"nodePosition":{"x":8,"y":0,"theta":1.5,"allowedDeviationXY":0.1,"mapId":"hall"},` +
		`"actions":[{"actionType":"horn","actionId":"o.leg0.2.action0","blockingType":"NONE"}]}`
	wantParts(t, out.Order, b, `{"nodeId":"o.start","sequenceId":0,"released":true,"nodePosition":{"x":2,"y":1.5,"theta":0,`+anyHeading+`"mapId":"hall"},"actions":[]}`,
		`"edgeId":"bent","sequenceId":1,"released":true,"startNodeId":"o.start","endNodeId":"b","length":7.5`, `"maxSpeed":0.5`,
		`{"degree":1,"knotVector":[0,0,0.3333333333333333,1,1],"controlPoints":[{"x":2,"y":1.5,"weight":1},{"x":4,"y":3,"weight":1},{"x":8,"y":0,"weight":1}]}`)
	wantParts(t, out.Updates[0].Order, b, `"edgeId":"lift","sequenceId":3`, `"nodeId":"c","sequenceId":4,"released":true,"nodePosition":{"x":8,"y":0,"theta":1.5,`+anyHeading+`"mapId":"1"}`,
		`"edgeId":"c-d","sequenceId":5,"released":true,"startNodeId":"c","endNodeId":"o.leg0.branch0.end","length":3,"actions":[],"maxSpeed":1}`)
	wantParts(t, out.Updates[1].Order, `"length":9`, `"orientation":3.141592653589793,"orientationType":"TANGENTIAL"`, `"maxHeight":2,"rotationAllowed":false`,
		`"degree":2`, `{"x":4,"y":-6,"weight":0.5}`)
	if got, want := out.Updates[1].Order.Nodes[1].Position.Theta, math.Atan2(-2, 4); math.Abs(got-want) > 1e-12 {
		t.Errorf("a vehicle that backs round the curve arrives with the heading %g, want %g", got, want)
	}
	wantParts(t, out.Warnings, "edge lift leads from level 0 to level 1")

	out = must(VDA5050(lanePlan(), VDAOptions{Version: "3.0"}))
	wantParts(t, out, `"maximumSpeed":0.5`, `"maximumMobileRobotHeight":2,"reachOrientationBeforeEntering":true`)
	if text := asJSON(t, out); strings.Contains(text, "maxSpeed") || strings.Contains(text, "startNodeId") {
		t.Errorf("version 3.0 has members of 2.1: %s", text)
	}
}

func TestOrderOfAVehicleThatStays(t *testing.T) {
	for want, nodes := range map[string][]string{`"nodeId":"c"`: {"c"}, `"nodeId":"o.start"`: nil} {
		plan := lanePlan()
		plan.Strategies[0].Legs = []planner.Leg{{Way: planner.Way{Nodes: nodes, Level: "1"}, Path: pathOf([3]float64{8, 0, 0})}}
		wantParts(t, must(VDA5050(plan, VDAOptions{OrderID: "o"})).Order, want, `"mapId":"1"`, `"edges":[]`)
	}
}

func TestROSPathEndsAtALift(t *testing.T) {
	out := must(ROS(lanePlan(), ROSOptions{Spacing: 10}))
	up := out.Legs[0].Branches[0]
	if len(up.Path.Poses) != 1 || up.Level != "0" || len(up.Continued) != 1 || up.Continued[0].Level != "1" || len(up.Continued[0].Path.Poses) != 2 || len(up.Nodes) != 2 {
		t.Errorf("got %+v", up)
	}
	wantParts(t, out.Warnings, "continued", "speed limits", "backwards")
}

func TestRobotsRefuseALayoutInDegrees(t *testing.T) {
	plan := lanePlan()
	plan.Layout.WGS84 = true
	_, errROS := ROS(plan, ROSOptions{})
	if _, err := VDA5050(plan, VDAOptions{}); !fault.Is(err, fault.InvalidRequest) || !fault.Is(errROS, fault.InvalidRequest) {
		t.Errorf("got %v and %v", err, errROS)
	}
}

func TestGeoJSONShowsOneLevelOrAll(t *testing.T) {
	wantKinds(t, must(PlanGeoJSON(lanePlan(), false, "")), map[any]int{"lane": 4, "spot": 2, "start": 1, "leg": 1, "waypoint": 1, "branch": 3, "target": 2})
	upper := must(PlanGeoJSON(lanePlan(), false, "1"))
	wantKinds(t, upper, map[any]int{"lane": 2, "spot": 1, "branch": 1, "target": 1})
	wantParts(t, upper, `{"closed":true,"from":"c","kind":"lane","level":"1","speed":1,"to":"d","two_way":false}`, `"to_level":"1"`,
		`{"id":"d","kind":"spot","level":"1","rank":2,"value":9}`, `"times":[35,38]`)

	for _, plan := range []*planner.Plan{lanePlan(), stagedPlan()} {
		if _, err := PlanGeoJSON(plan, false, "2"); !fault.Is(err, fault.InvalidRequest) {
			t.Errorf("an unknown level gives %v", err)
		}
	}
}

func TestGeoJSONOfAFieldOnLanes(t *testing.T) {
	field := &planner.Field{Layout: lanePlan().Layout, AtNodes: []float64{1, 2, 3, math.Inf(1)}, Level: new(3.0)}
	c := must(FieldGeoJSON(field, nil, false, "1"))
	wantKinds(t, c, map[any]int{"lane": 2, "node": 2})
	wantParts(t, c, `{"id":"c","in_set":true,"kind":"node","level":"1","value":3}`, `"in_set":false,"kind":"node","level":"1","value":null`, `"max":3,"min":1`)
}

func TestWaitingAreasAreWoundAsGeoJSONAsks(t *testing.T) {
	clockwise := []world.Point{{}, {Y: 2}, {X: 2}}
	if got := fmt.Sprint(closedAndWound([]world.Polygon{{Outer: clockwise, Holes: [][]world.Point{clockwise}}})); got != "[{[{0 0} {2 0} {0 2} {0 0}] [[{0 0} {0 2} {2 0} {0 0}]]}]" {
		t.Errorf("got %s", got)
	}
}
