package convert

import (
	"context"
	"encoding/json"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/planner/demand"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/trial"
	"github.com/hedgeway/hedgeway/internal/world"
)

func read[Request, Query any](t *testing.T, convert func(*Reader, *Request) Query, text string) Query {
	t.Helper()
	var request Request
	if err := json.Unmarshal([]byte(text), &request); err != nil {
		t.Fatal(err)
	}
	r := NewReader(t.Context(), anyMap{}, world.Limits{Vertices: 100})
	query := convert(r, &request)
	if err := r.Err(); err != nil {
		t.Fatal(err)
	}
	return query
}

// anyMap has an empty map for every id.
type anyMap struct{ Uploads }

func (anyMap) Map(_ context.Context, id string) (*world.Map, error) { return &world.Map{ID: id}, nil }

func wantEqual(t *testing.T, got, want any) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		gotText, _ := json.Marshal(got)
		wantText, _ := json.Marshal(want)
		t.Errorf("got %T %s\nwant %T %s", got, gotText, want, wantText)
	}
}

func at(x, y float64) world.Point { return world.Point{X: x, Y: y} }

func TestEveryFieldOfAScenarioArrives(t *testing.T) {
	got := read(t, (*Reader).Scenario, `{
		"world": {
			"map": "site", "keep_out": "fence", "crs": "wgs84", "resolution": 0.5, "clearance": 0.3, "unknown": "free",
			"speed": {"map": "mask"}, "cost": "1+x",
			"obstacles": [
				{"polygon": [[0,0],[9,0],[0,9]], "holes": [[[1,1],[2,1],[1,2]]]},
				{"ellipse": {"center": [1,2], "radii": [3,4], "angle": 5}}],
			"zones": [{"circle": {"center": [6,7], "radius": 8}, "speed": 0, "cost": {"map": "toll", "scale": 2}}]},
		"start": [1,2],
		"outcomes": [
			{"target": [3,4]},
			{"id": "b", "target": [5,6], "probability": 0, "changes":
				{"speed": 2, "cost": 3, "obstacles": [{"rect": [1,2,3,4]}], "zones": [{"rect": [1,2,3,4], "cost": 4}]}}],
		"constraints": {"max_remaining": 7, "chance": [{"limit": 6, "probability": 0.1}]},
		"accuracy": "high", "seed": 9, "snap": 0.2, "elapsed": 1.5, "ruled_out": ["b"]}`)
	box := world.Shape{Rect: &world.Rect{Min: at(1, 2), Max: at(3, 4)}}
	wantEqual(t, got, &planner.Scenario{
		World: world.Spec{
			Map: &world.Map{ID: "site"}, KeepOut: &world.Map{ID: "fence"}, WGS84: true, Resolution: 0.5, Clearance: 0.3, UnknownFree: true,
			Speed: &world.Quantity{Layer: &world.Layer{Map: &world.Map{ID: "mask"}, Scale: 1}}, Cost: &world.Quantity{Formula: "1+x"},
			Obstacles: []world.Shape{
				{Polygons: []world.Polygon{{Outer: []world.Point{at(0, 0), at(9, 0), at(0, 9)}, Holes: [][]world.Point{{at(1, 1), at(2, 1), at(1, 2)}}}}},
				{Ellipse: &world.Ellipse{Center: at(1, 2), Radii: [2]float64{3, 4}, Angle: 5}},
			},
			Zones: []world.Zone{{
				Shape: world.Shape{Circle: &world.Circle{Center: at(6, 7), Radius: 8}},
				Speed: &world.Quantity{}, Cost: &world.Quantity{Layer: &world.Layer{Map: &world.Map{ID: "toll"}, Scale: 2}},
			}},
		},
		Start: at(1, 2),
		Outcomes: []planner.Outcome{{Target: at(3, 4)}, {ID: "b", Target: at(5, 6), Probability: new(0.0), Changes: &world.Changes{
			Speed: &world.Quantity{Number: 2}, Cost: &world.Quantity{Number: 3},
			Obstacles: []world.Shape{box}, Zones: []world.Zone{{Shape: box, Cost: &world.Quantity{Number: 4}}},
		}}},
		Constraints:  planner.Constraints{MaxRemaining: new(7.0), Chance: []risk.Chance{{Limit: 6, Probability: 0.1}}},
		HighAccuracy: true, Seed: new(uint64(9)), Snap: 0.2, Elapsed: 1.5, RuledOut: []string{"b"},
	})
}

// open is a scenario that lacks only its closing brace.
const open = `{"world": {"bounds": [0,0,1,1]}, "start": [0,0], "demand": {"samples": [[1,2],[3,4,5]], "representatives": 2.0}, `

func TestEveryModelArrives(t *testing.T) {
	law := func(l reveal.Law) reveal.Reveal { return reveal.Distribution{Law: l} }
	for text, want := range map[string]reveal.Reveal{
		``:                                 nil,
		`"type": "fixed", "time": 0`:       reveal.Fixed{},
		`"type": "exponential", "rate": 2`: reveal.Exponential{Rate: 2},
		`"type": "discrete", "stages": [{"time": 1, "probability": 2, "outcome_probabilities": {"a": 3}}]`: reveal.Discrete{
			Stages: []reveal.DiscreteStage{{Time: 1, Probability: 2, OutcomeProbabilities: map[string]float64{"a": 3}}},
		},
		`"type": "inspections", "stages": [{"time": 1, "outcomes": ["a"]}, {"time": 2}]`: reveal.Inspections{
			Stages: []reveal.Inspection{{Time: 1, Outcomes: []string{"a"}}, {Time: 2}},
		},
		`"type": "distribution", "name": "uniform", "min": 1, "max": 2`:     law(reveal.Uniform{Min: 1, Max: 2}),
		`"type": "distribution", "name": "gamma", "shape": 1, "rate": 2`:    law(reveal.Gamma{Shape: 1, Rate: 2}),
		`"type": "distribution", "name": "weibull", "shape": 1, "scale": 2`: law(reveal.Weibull{Shape: 1, Scale: 2}),
		`"type": "distribution", "name": "lognormal", "mu": 1, "sigma": 2`:  law(reveal.LogNormal{Mu: 1, Sigma: 2}),
		`"type": "distribution", "name": "empirical", "samples": [1, 2]`:    law(reveal.Empirical{Samples: []float64{1, 2}}),
	} {
		wantEqual(t, read(t, (*Reader).Scenario, open+`"reveal": {`+text+`}}`).Reveal, want)
	}
	for text, want := range map[string]risk.Objective{
		``:                                    risk.Expected{},
		`"type": "worst_case"`:                risk.WorstCase{},
		`"type": "risk_sensitive", "beta": 2`: risk.Sensitive{Beta: 2},
		`"type": "distributionally_robust", "delta": 0.1`: risk.DistributionallyRobust{Delta: 0.1},
		`"type": "cvar", "alpha": 0.9`:                    risk.CVaR{Alpha: 0.9},
	} {
		wantEqual(t, read(t, (*Reader).Scenario, open+`"objective": {`+text+`}}`).Objective, want)
	}
}

func TestEveryQueryArrives(t *testing.T) {
	s := *read(t, (*Reader).Scenario, open+`"snap": 0}`)
	wantEqual(t, s.Demand, &demand.Demand{Samples: []demand.Sample{{Point: at(1, 2), Weight: 1}, {Point: at(3, 4), Weight: 5}}, Representatives: 2})
	wantEqual(t, read(t, (*Reader).FrontQuery, open+`"front": "risk_expected", "limit": 2, "max_points": 3}`),
		&planner.FrontQuery{Scenario: s, Kind: planner.RiskExpected, Limit: new(2.0), MaxPoints: 3})
	wantEqual(t, read(t, (*Reader).FieldQuery, open+`"field": "reachable", "time": 2}`),
		&planner.FieldQuery{Scenario: s, Kind: planner.ReachableField, Time: new(2.0)})
	wantEqual(t, read(t, (*Reader).SimulationQuery, open+`"samples": 1e4}`), &planner.SimulationQuery{Scenario: s, Samples: 10_000})
	wantEqual(t, read(t, (*Reader).MatrixQuery, open+`"sources": [[1,2]], "targets": [[3,4]], "accuracy": "high", "snap": 1}`),
		&planner.MatrixQuery{World: s.World, Sources: []world.Point{at(1, 2)}, Targets: []world.Point{at(3, 4)}, HighAccuracy: true, Snap: 1})
}

func TestOnlyInfinityBecomesNull(t *testing.T) {
	for _, c := range []struct {
		answer any
		nulls  int
	}{
		{Plan(&planner.Plan{Strategies: []planner.Strategy{{Legs: []planner.Leg{{Until: new(1.0)}}}}}, 0), 0},
		{Plan(&planner.Plan{WorstRemaining: math.Inf(1), MostLikely: planner.Baseline{ExpectedTotal: math.Inf(1)}}, 0), 2},
		{Front(&planner.Front{}, 0), 0},
		{Simulation(&planner.Simulation{Results: trial.Results{Wait: trial.Result{ExpectedTotal: math.Inf(1)}}}, 0), 0},
		{Matrix(&planner.Matrix{Costs: [][]float64{{1, math.Inf(1)}}}, 0), 1},
		{FleetPlan(&planner.FleetPlan{}, 0), 0},
	} {
		if text, err := json.Marshal(c.answer); err != nil || strings.Count(string(text), "null") != c.nulls {
			t.Errorf("got %s, %v; want %d nulls", text, err, c.nulls)
		}
	}
}
