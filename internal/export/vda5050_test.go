package export

import (
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/world"
)

func vdaPlan(t *testing.T, version string) *VDAPlan {
	t.Helper()
	noon := time.Date(2026, 3, 1, 13, 0, 0, 0, time.FixedZone("", 3600))
	out, err := VDA5050(stagedPlan(), VDAOptions{Version: version, Timestamp: noon})
	if err != nil {
		t.Fatal(err)
	}
	return out
}

// checkMessage holds one message to the rules that the schemas leave out, and to its path.
func checkMessage(t *testing.T, o VDAOrder, path []planner.TimedPoint, places map[string]vdaPosition) {
	t.Helper()
	if len(o.Edges) != len(o.Nodes)-1 {
		t.Fatalf("%d nodes and %d edges", len(o.Nodes), len(o.Edges))
	}
	var corners []world.Point
	for i, p := range path {
		if i == 0 || p.Point != path[i-1].Point {
			corners = append(corners, p.Point)
		}
	}
	if len(corners) != len(o.Nodes) {
		t.Fatalf("%d nodes for %d corners", len(o.Nodes), len(corners))
	}
	for i, n := range o.Nodes {
		if at, seen := places[n.NodeID]; seen && at != n.Position {
			t.Errorf("node %s is in two places", n.NodeID)
		}
		places[n.NodeID] = n.Position
		if n.SequenceID != o.Nodes[0].SequenceID+2*i || !n.Released || n.Position.X != corners[i].X || n.Position.Y != corners[i].Y || n.Position.MapID != "map" {
			t.Errorf("node %d is %+v", i, n)
		}
		if i > 0 && n.Position.Theta != bearing(corners[i-1], corners[i]) {
			t.Errorf("node %d has the heading %g", i, n.Position.Theta)
		}
	}
	for i, e := range o.Edges {
		ends := [2]string{o.Nodes[i].NodeID, o.Nodes[i+1].NodeID}
		if o.Version == "3.0.0" {
			ends = [2]string{}
		}
		if e.SequenceID != o.Nodes[i].SequenceID+1 || !e.Released || ends != [2]string{e.StartNodeID, e.EndNodeID} || e.Length != distance(corners[i], corners[i+1]) {
			t.Errorf("edge %d is %+v", i, e)
		}
	}
}

func TestEveryUpdateContinuesTheBase(t *testing.T) {
	legs := stagedPlan().Strategies[1].Legs
	for version, stamp := range map[string]string{"2.1": "2026-03-01T12:00:00.00Z", "3.0": "2026-03-01T12:00:00.000Z"} {
		out, places := vdaPlan(t, version), map[string]vdaPosition{}
		base := out.Order
		if base.Nodes[0].SequenceID != 0 || base.OrderUpdateID != 0 || base.Timestamp != stamp || len(out.Updates) != 6 {
			t.Fatalf("got %+v", out)
		}
		checkMessage(t, base, legs[0].Path, places)
		if len(out.Parts) != 2 || out.Parts[0].SendAt != 0 || out.Parts[1].SendAt != 5 || out.Parts[1].Order.OrderUpdateID != 1 {
			t.Fatalf("the wait gives the parts %+v", out.Parts)
		}
		checkMessage(t, out.Parts[0].Order, legs[0].Path[:2], places)
		checkMessage(t, out.Parts[1].Order, legs[0].Path[2:], places)
		base = out.Parts[1].Order
		for _, u := range out.Updates {
			o := u.Order
			if u.Parts != nil || o.OrderID != base.OrderID || o.OrderUpdateID != base.OrderUpdateID+1 || o.HeaderID != base.HeaderID+1 || asJSON(t, o.Nodes[0]) != asJSON(t, base.Nodes[len(base.Nodes)-1]) {
				t.Errorf("%+v does not continue %+v", o, base)
			}
			if u.Outcome == nil {
				checkMessage(t, o, legs[u.Leg+1].Path, places)
				base = o
			}
			for _, b := range legs[u.Leg].Branches {
				if u.Outcome != nil && *u.Outcome == b.Outcome {
					checkMessage(t, o, b.Path, places)
				}
			}
		}
		if len(out.Warnings) != 1 || !strings.Contains(out.Warnings[0], "send_at") {
			t.Errorf("got warnings %q, want one for the wait on the way", out.Warnings)
		}
	}
}

func TestFirstNodeAllowsTheSnapAndAnyHeading(t *testing.T) {
	plan := stagedPlan()
	plan.Snapped = 0.5
	for version, want := range map[string][2]string{
		"2.0": {`"allowedDeviationXY":0.75,"allowedDeviationXy":0.75,`, `"allowedDeviationXy":0.25,`},
		"2.1": {`"theta":0,"allowedDeviationXY":0.75,"allowedDeviationTheta":3.141592653589793`, `"allowedDeviationXY":0.25,`},
		"3.0": {`"allowedDeviationXY":{"a":0.75,"b":0.75,"theta":0}`, `{"a":0.25,"b":0.25,"theta":0}`},
	} {
		nodes := must(VDA5050(plan, VDAOptions{Version: version, Deviation: 0.25})).Order.Nodes
		wantParts(t, nodes[0], want[0])
		wantParts(t, nodes[1], want[1])
	}
}

func TestSpeedLimitsNeverRiseAndAreLongEnough(t *testing.T) {
	limits := func(pairs ...float64) (all []world.SpeedLimit) {
		for pair := range slices.Chunk(pairs, 2) {
			all = append(all, world.SpeedLimit{End: pair[0] / 16, Speed: pair[1]})
		}
		return all
	}
	for name, c := range map[string][2][]world.SpeedLimit{
		"a zone":                 {limits(4, 2, 8, 1, 16, 2), limits(4, 2, 8, 1, 16, 2)},
		"a thin zone":            {limits(4, 2, 5, 1, 16, 2), limits(4, 2, 6, 1, 16, 2)},
		"a thin fast strip":      {limits(4, 1, 5, 2, 16, 1), limits(4, 1, 16, 1)},
		"a zone at the very end": {limits(15, 2, 16, 1), limits(14, 2, 16, 1)},
		"a zone nearly to it":    {limits(8, 2, 15, 1, 16, 2), limits(8, 2, 16, 1)},
		"speeds that are alike":  {limits(4, 2, 8, 1.99, 16, 2), limits(16, 1.99)},
	} {
		if got := mergeLimits(c[0], 2.0/16); !slices.Equal(got, c[1]) {
			t.Errorf("%s: got %v, want %v", name, got, c[1])
		}
	}
}

func TestOrdersFitThePublishedSchemas(t *testing.T) {
	for _, version := range []string{"2.1", "3.0"} {
		file := "../../../shared/vda5050/order-" + version + ".0.schema"
		if _, err := os.Stat(file); err != nil {
			t.Skip("the VDA 5050 schemas are not beside the project")
		}
		compiler := jsonschema.NewCompiler()
		compiler.AssertFormat()
		schema, err := compiler.Compile(file)
		if err != nil {
			t.Fatal(err)
		}
		out := vdaPlan(t, version)
		for _, u := range append(out.Updates, VDAUpdate{Order: out.Order}) {
			message, err := jsonschema.UnmarshalJSON(strings.NewReader(asJSON(t, u.Order)))
			if err != nil {
				t.Fatal(err)
			}
			if err := schema.Validate(message); err != nil {
				t.Errorf("%s: %v", version, err)
			}
		}
	}
}
