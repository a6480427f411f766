package layoutfile

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	lifFile      = "hall.lif.json"
	plantFile    = "plant.xml"
	buildingFile = "office.building.yaml"
	navGraphFile = "office.nav.yaml"
	routeFile    = "route.geojson"
	inlineFile   = "inline.json"
)

var tug = Options{VehicleType: "tug"}

func TestLIF(t *testing.T) {
	layout, warnings := mustRead(t, edited(t, lifFile), tug)
	wantLayout(t, layout, `
		A (2, 0) level 0 map hall heading 1.571
		B (0, 2) level 0 map hall [{horn NONE [{seconds 2}]}]
		D (0, 2) level 1 map gallery
		A -> B id arc length 3.142 speed 0.5 curved
		B -> A id back facing 3.141
		B -> D id up time 30
		Förderband at A B`)
	wantWarnings(t, warnings, "required actions", "conditional actions", `nodes that do not list the vehicle type are left out, with their edges ("C")`,
		"vehicleOrientation", `loaded vehicles only are left out; set loaded=true to plan for those ("heavy")`, `edges that do not list`, "set lift_time", "no node is marked for parking")
	for _, p := range layout.Lanes[0].Via {
		if r := math.Hypot(p.X, p.Y); math.Abs(r-2) > 1e-12 {
			t.Errorf("%v is not on the circle", p)
		}
	}
}

func TestLIFOptionsChooseTheEdges(t *testing.T) {
	for opts, want := range map[Options]string{
		{VehicleType: "tug", Loaded: true, LiftTime: 12}: "arc 0, heavy 0, up 12, ",
		{VehicleType: "fork"}:                            "rack 0, ",
	} {
		layout, warnings := mustRead(t, edited(t, lifFile), opts)
		var got strings.Builder
		for _, lane := range layout.Lanes {
			fmt.Fprintf(&got, "%s %g, ", lane.ID, lane.Time)
		}
		if got.String() != want || strings.Contains(strings.Join(warnings, ""), "lift_time") {
			t.Errorf("%+v: got %s with %q", opts, &got, warnings)
		}
	}
	_, _, err := read(edited(t, lifFile), Options{})
	wantFault(t, err, fault.InvalidMap, `choose one with vehicle_type: "fork", "tug"`)
	_, _, err = read(edited(t, lifFile), Options{VehicleType: "tugg"})
	wantFault(t, err, fault.InvalidRequest, `choose one of "fork", "tug"`)
}

func TestUnsoundTrajectoryBecomesTheStraightLine(t *testing.T) {
	for cause, edit := range map[string][]string{
		"the wrong number of knots": {"[0, 0, 0, 1, 1, 1]", "[0, 0, 1, 1]"},
		"knots that do not rise":    {"[0, 0, 0, 1, 1, 1]", "[0, 0, 1, 0, 1, 1]"},
		"too few control points":    {`"degree": 2`, `"degree": 3`},
		"not positive":              {"0.7071067811865476", "0"},
		"does not meet its nodes":   {`[{"x": 2, "y": 0}`, `[{"x": 3, "y": 0}`},
	} {
		layout, warnings := mustRead(t, edited(t, lifFile, edit...), tug)
		wantWarning(t, warnings, cause)
		if lane := layout.Lanes[0]; lane.Length != 0 || lane.Via != nil || lane.Instructions.Trajectory != nil {
			t.Errorf("%s: got %+v", cause, lane)
		}
	}
}

func TestNURBSWithSeveralSpansIsACircle(t *testing.T) {
	w := math.Sqrt(0.5)
	circle := &world.NURBS{
		Degree: 2, Knots: []float64{0, 0, 0, 1, 1, 2, 2, 2}, Weights: []float64{1, w, 1, w, 1},
		Control: []world.Point{{X: 5}, {X: 5, Y: 5}, {Y: 5}, {X: -5, Y: 5}, {X: -5}},
	}
	if got := length(sample(circle)); math.Abs(got/(5*math.Pi)-1) > 3e-5 {
		t.Errorf("half a circle of radius 5 is %g long", got)
	}
}

func TestOpenTCS(t *testing.T) {
	layout, warnings := mustRead(t, edited(t, plantFile), Options{})
	wantLayout(t, layout, `
		A (0, 0) map hall
		B (4, 3) map yard parking heading -1.571
		C (4, 0) map hall
		A -> B id AB length 4.5 speed 1.2 curved
		B -> A id AB length 4.5 speed 0.3 curved facing 3.142
		B -> C id BC length 3 speed 1 closed
		C -> A id AC length 4 speed 0.5 facing 3.142
		Tor Süd & West at A C`)
	wantWarnings(t, warnings, "own speeds", "vehicleOrientationAngle", "too small", "envelopes", "peripheral", "locked", "routing costs", `at no node are left out ("Gate")`, "blocks")
	there, back := layout.Lanes[0].Via, layout.Lanes[1].Via
	if !slices.ContainsFunc(there, func(p world.Point) bool { return p.X < 1 && p.Y > 2.5 }) || there[0] != back[len(back)-1] {
		t.Errorf("the curve is %v, and %v backwards", there, back)
	}

	stacked, _ := mustRead(t, edited(t, plantFile, `positionY="3000" positionZ="0"`, `positionY="3000" positionZ="4500"`), Options{})
	if got := stacked.Levels(); !slices.Equal(got, []string{"0", "4.5"}) {
		t.Errorf("got the levels %q", got)
	}
}

func TestOpenRMFBuilding(t *testing.T) {
	layout, warnings := mustRead(t, edited(t, buildingFile), Options{LiftTime: 25})
	wantLayout(t, layout, `
		bay (10, 0) level ground map ground parking
		ground:2 (10, -5) level ground map ground
		ground:3 (20, -5) level ground map ground
		upper:0 (20, -5) level upper map upper
		desk (0, -5) level upper map upper
		bay -> ground:2 facing 0
		ground:2 -> bay facing 3.142
		ground:2 <-> ground:3 id lobby_door speed 0.4
		upper:0 -> desk
		ground:3 <-> upper:0 id north time 25`)
	wantWarnings(t, warnings, `with graph ("1")`, "docking", "orientation", "doors", "mutex")

	layout, _ = mustRead(t, edited(t, buildingFile), Options{Graph: 1})
	wantLayout(t, layout, `
		ground:0 (0, 0) level ground map ground
		bay (10, 0) level ground map ground parking
		ground:0 -> bay`)
	_, _, err := read(edited(t, buildingFile), Options{Graph: 2})
	wantFault(t, err, fault.InvalidMap, `set graph to one of "0", "1"`)
}

func TestLiftServesOnlyLevelsWhereItHasADoor(t *testing.T) {
	layout, warnings := mustRead(t, edited(t, buildingFile, ", upper: [front]", ""), Options{})
	wantWarning(t, warnings, "lie in no lift")
	if slices.ContainsFunc(layout.Lanes, func(l world.Lane) bool { return l.ID == "north" }) {
		t.Error("the lift still joins the levels")
	}
}

func TestOpenRMFInLongitudeAndLatitude(t *testing.T) {
	layout, _ := mustRead(t, "coordinate_system: wgs84\nlevels:\n  yard:\n    vertices: [[10, 60, 0, a], [10.001, 60, 0, b]]\n    lanes: [[0, 1, {}]]", Options{})
	// A degree of longitude is 55.8 km long at 60° north.
	wantLayout(t, layout, "\na (10, 60) level yard map yard\nb (10.001, 60) level yard map yard\na -> b")
	if got := layout.LaneLength(&layout.Lanes[0]); rounded(got) != 55.8 {
		t.Errorf("the lane is %g m long", got)
	}
}

func TestOpenRMFNavGraph(t *testing.T) {
	layout, warnings := mustRead(t, edited(t, navGraphFile), Options{})
	wantLayout(t, layout, `
		ground:0 (10, -5) level ground map ground parking
		ground:1 (20, -5) level ground map ground
		upper:0 (20, -5) level upper map upper
		upper:1 (0, -5) level upper map upper
		ground:0 -> ground:1 id lobby_door speed 0.4
		ground:1 -> ground:0 facing 3.142
		upper:0 -> upper:1
		ground:1 <-> upper:0 id north time 30
		desk at ground:0 upper:1`)
	wantWarnings(t, warnings, "doors", "orientation", "several vertices share", "lift_time")
}

func TestNav2(t *testing.T) {
	layout, warnings := mustRead(t, edited(t, routeFile), Options{})
	wantLayout(t, layout, "\n0 (0, 0)\n1 (4, 0)\n0 -> 1 id 10 share 0.4\n1 -> 0 id 11 speed 0.3")
	wantWarnings(t, warnings, "crs", "operations", "cost", "runs straight", "parking")
}

func TestHedgewayLayout(t *testing.T) {
	for _, text := range []string{edited(t, inlineFile), `{"layout": ` + edited(t, inlineFile) + `}`} {
		layout, warnings := mustRead(t, text, Options{})
		wantLayout(t, layout, `
			a (0, 0) level L1 parking
			b (6, 0) level L1
			3 (6, 0) level L2 map upstairs
			a <-> b length 7 speed 0.5 curved
			b -> 3 id lift time 20
			dock at a b`)
		wantWarnings(t, warnings)
	}
}

type edit struct{ file, before, after, want string }

func (e edit) read(t *testing.T) ([]string, error) {
	t.Helper()
	var opts Options
	if e.file == lifFile {
		opts = tug
	}
	_, warnings, err := read(edited(t, e.file, e.before, e.after), opts)
	return warnings, err
}

func TestWhatIsNotKeptIsSaid(t *testing.T) {
	for _, e := range []edit{
		{lifFile, `"theta": 1.571`, `"theta": 90`, "not degrees"},
		{lifFile, `"maxSpeed": 0.5`, `"maxSpeed": 0`, "are closed"},
		{lifFile, `"maxSpeed": 0.5`, `"maxHeight": "2.5"`, "height"},
		{lifFile, `"maxSpeed": 0.5`, `"rotationAtEndNodeAllowed": "CW"`, "rotation at a node"},
		{lifFile, `"maxSpeed": 0.5`, `"reentryAllowed": false`, "reentryAllowed"},
		{lifFile, `"layoutLevelId": "1"`, `"layoutLevelId": "0"`, "two maps on one level"},
		{lifFile, `"Förderband"`, `"A"`, `"station:"`},
		{lifFile, `"1.0.0"`, `"2.0.0"`, "lifVersion"},
		{plantFile, `"7.0.0"`, `"8.0.0"`, "neither 6 nor 7"},
		{plantFile, `type="Any" locked="false"`, `type="Any" locked="true"`, "locked locations"},
		{plantFile, `tcs:routingCostReverse`, `vda5050:action.1`, "only mapId"},
		{routeFile, `"speed_limit": 40`, `"speed_limit": 0.4`, "percentage"},
		{routeFile, `"id": 11`, `"id": 10`, "share an id"},
		{buildingFile, "    fiducials:\n      - [1000, 200, pillar]", "    measurements: [[0, 1, {distance: [3, 20]}]]\n    fiducials:", "not aligned"},
	} {
		warnings, err := e.read(t)
		if err != nil {
			t.Errorf("%v: %v", e, err)
		}
		wantWarning(t, warnings, e.want)
	}
}

var refusals = []edit{
	{lifFile, `"x": 2, "y": 0}`, `"x": "2,5", "y": 0}`, `/layouts/0/nodes/0/nodePosition/x: found "2,5"; give a number`},
	{lifFile, `"endNodeId": "D"`, `"endNodeId": "E"`, `/layouts/0/edges/4/endNodeId: there is no node "E"`},
	{lifFile, `"nodeId": "D"`, `"nodeId": "A"`, `a second node has the id "A"`},
	{lifFile, `"edgeId": "arc", `, ``, "/layouts/0/edges/0/edgeId: this is missing"},
	{lifFile, `"maxSpeed": 0.5`, `"maxSpeed": -1`, "not negative"},
	{lifFile, `"edges": []`, `"edges": 7`, "give a list"},
	{plantFile, `positionX="4000"`, `positionX="4.000"`, `line 6: positionX of <point> is "4.000"; give a whole number of millimetres`},
	{plantFile, `<link point="C"/>`, `<link point="D"/>`, `line 33: there is no node "D"`},
	{plantFile, `"7.0.0"`, `"0.0.5"`, "Model Editor"},
	{plantFile, `"PARK_POSITION"`, `"PARK"`, "HALT_POSITION or PARK_POSITION"},
	{plantFile, `locked="true"`, `locked="yes"`, "true or false"},
	{buildingFile, "[0, 1, {distance: [3, 10]}]", "[0, 0, {distance: [3, 10]}]", "two different vertices"},
	{buildingFile, "    measurements:\n      - [0, 1, {distance: [3, 10]}]\n", "", "add a measurement"},
	{buildingFile, "[1000, 0, corner]", "[1000, 0, other]", "two fiducials"},
	{buildingFile, "[2, 3, {", "[2, 6, {", "/levels/ground/lanes/1/1: found \"6\"; give the index of a vertex, from 0 to 5"},
	{buildingFile, "reference_image", "web_mercator", "send the nav graph"},
	{buildingFile, "floor_name: ground", "floor_name: cellar", "the name of a level"},
	{navGraphFile, "backward", "sideways", "forward or backward"},
	{routeFile, `"frame": "map"`, `"frame": "odom"`, "one frame"},
	{routeFile, `"endid": 1`, `"endid": 5`, `there is no node "5"`},
	{routeFile, `[0, 0]}}`, `[1e12, 0]}}`, "beyond what can be computed with"},
	{inlineFile, `"two_way"`, `"twoway"`, "/lanes/0/twoway: this key is not known"},
	{inlineFile, `[6, 0]`, `[6,5, 0]`, "two numbers"},
	{inlineFile, `"time": 20`, `"time": 0`, "a positive number"},
}

func TestRefusalsNameCauseAndPlace(t *testing.T) {
	for _, e := range refusals {
		_, err := e.read(t)
		wantFault(t, err, fault.InvalidMap, e.want)
	}
	_, _, err := read(`{"nodes": [{"id": "a", "at": [0, 0]}]}`, Options{})
	wantFault(t, err, fault.InvalidMap, "no lane")
	_, _, err = read(`<osm version="0.6"/>`, Options{})
	wantFault(t, err, fault.InvalidMap, "openTCS plant model")
}

func TestLimits(t *testing.T) {
	var nodes strings.Builder
	for i := range fewNodes {
		fmt.Fprintf(&nodes, `{"id": "n%d", "at": [0, 0]}, `, i)
	}
	for _, e := range []edit{
		{inlineFile, `"nodes": [`, `"nodes": [` + nodes.String(), "over 20 nodes"},
		{inlineFile, `"lanes": [`, `"lanes": [` + strings.Repeat(`{"from": "a", "to": "b"}, `, 80), "over 80 lanes"},
		{inlineFile, `[3, 1]`, strings.Repeat(`[3, 1], `, 160) + `[3, 1]`, "over 160 points on curves"},
		{buildingFile, "    doors:\n", "    doors:\n" + strings.Repeat("      - [4, 5, {}]\n", maxParts), "over 1000 doors"},
	} {
		_, err := e.read(t)
		wantFault(t, err, fault.TooLarge, e.want)
	}
}

func TestOptionsOfAnotherFormatAreRefused(t *testing.T) {
	wantFault(t, tug.Check(OpenTCS), fault.InvalidRequest, "is for LIF")
	wantFault(t, Options{Graph: 1}.Check(LIF), fault.InvalidRequest, "is for Open-RMF")
	wantFault(t, Options{LiftTime: 5}.Check(Nav2Route), fault.InvalidRequest, "lift_time is for")
	wantFault(t, Options{LiftTime: math.NaN()}.Check(LIF), fault.InvalidRequest, "positive number")
}

func FuzzRead(f *testing.F) {
	for _, name := range []string{lifFile, plantFile, buildingFile, navGraphFile, routeFile, inlineFile} {
		f.Add(edited(f, name))
	}
	for _, e := range refusals {
		f.Add(edited(f, e.file, e.before, e.after))
	}
	f.Fuzz(func(t *testing.T, text string) {
		l, _, err := read(text, tug)
		if err != nil {
			if _, ok := errors.AsType[*fault.Error](err); !ok {
				t.Fatalf("not a fault: %#v", err)
			}
			return
		}
		if _, err := json.Marshal(l); err != nil || len(l.Nodes) > fewNodes {
			t.Fatalf("%d nodes, which cannot be stored: %v", len(l.Nodes), err)
		}
		for _, lane := range l.Lanes {
			if max(lane.From, lane.To) >= len(l.Nodes) || min(lane.Length, lane.Time, lane.Speed, lane.SpeedShare) < 0 {
				t.Fatalf("unsound lane %+v", lane)
			}
		}
	})
}
