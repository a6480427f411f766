package api

import (
	"net/http"
	"strings"
	"testing"
)

func TestMalformedRequestsAreExplained(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	obstacle := func(shape string) string { return inWorld("obstacles", "["+shape+"]") }
	reveal := func(object string) string { return with(fork, "reveal", object) }
	for _, c := range []struct{ path, body, pointer, words string }{
		{"plans", `[]`, "", "must be an object with world"},
		{"plans", with(route, "revael", "{}"), "/revael", `did you mean "reveal"?`},
		{"plans", with(route, "Start", "[1,1]"), "/Start", `did you mean "start"?`},
		{"plans", with(route, "a/b~c", "1"), "/a~1b~0c", "use accuracy, branch_paths"},
		{"plans", with(route, "clearance", "1"), "/clearance", "it belongs in world"},
		{"plans", with(route, "target", "[1,1]"), "/target", "it belongs in each of outcomes"},
		{"plans", inWorld("snap", "1"), "/world/snap", "it belongs in the top level"},
		{"plans", with(route, "samples", "10"), "/samples", `has no field "samples"`},
		{"plans", with(route, "start", ""), "/start", "add it as [x, y]"},
		{"plans", with(route, "start", "[1,2,3]"), "/start", "must be [x, y], but has 3 numbers"},
		{"plans", with(route, "start", `{"x":1,"y":2}`), "/start", "must be [x, y], not an object"},
		{"plans", with(route, "start", `[1,"2"]`), "/start/1", "remove the quotes"},
		{"plans", with(route, "start", `[1,"2,5"]`), "/start/1", "decimal point"},
		{"plans", with(route, "world", "null"), "/world", "not null; give a value"},
		{"plans", with(route, "seed", "-1"), "/seed", "from 0 to 2^64-1"},
		{"plans", with(route, "accuracy", `"hihg"`), "/accuracy", `did you mean "high"?`},
		{"plans", with(route, "outcomes", ""), "/outcomes", "needs outcomes"},
		{"plans", with(route, "outcomes", "[]"), "/outcomes", "at least 1 item"},
		{"plans", with(route, "outcomes", `[{"target":[1,1],"id":7.5}]`), "/outcomes/0/id", "put it in quotes"},
		{"plans", with(route, "outcomes", `[{"target":[1,1],"probability":"20%"}]`), "/outcomes/0/probability", "as a fraction"},
		{"plans", with(route, "demand", `{"density":"1"}`), "/outcomes", "keep one"},
		{"plans", with(route, "outcomes", "", "demand", `{"representatives":2}`), "/demand", "density, samples or log"},
		{"plans", inWorld("bounds", ""), "/world", "bounds, map or layout"},
		{"plans", inWorld("map", `"m1"`), "/world/map", "keep one"},
		{"plans", inWorld("resolution", "0"), "/world/resolution", "above 0"},
		{"plans", inWorld("speed", "true"), "/world/speed", "a number, a string or an object with map"},
		{"plans", inWorld("speed", `""`), "/world/speed", "not be empty"},
		{"plans", inWorld("speed", `{"map":"m1","scael":2}`), "/world/speed/scael", `"scale"`},
		{"plans", inWorld("zones", `[{"rect":[0,0,1,1]}]`), "/world/zones/0", "speed, cost or both"},
		{"plans", obstacle(`{}`), "/world/obstacles/0", "rect, polygon, circle, ellipse or geojson"},
		{"plans", obstacle(`{"rect":[0,0,1,1],"speed":1}`), "/world/obstacles/0/speed", "has no field"},
		{"plans", obstacle(`{"rect":[0,0,1,1],"circle":{"center":[1,1],"radius":1}}`), "/world/obstacles/0/rect", "keep one"},
		{"plans", obstacle(`{"rect":[0,0,1,1],"holes":[]}`), "/world/obstacles/0/holes", "does not belong to a rect"},
		{"plans", obstacle(`{"polygon":[[0,0],[1,1]]}`), "/world/obstacles/0/polygon", "at least 3 items"},
		{"plans", obstacle(`{"type":"Polygon","coordinates":[],"speed":1}`), "/world/obstacles/0/speed", "has no field"},
		{"plans", inWorld("zones", `[{"type":"Polygon","coordinates":[],"speed":1,"cots":2}]`), "/world/zones/0/cots", `did you mean "cost"?`},
		{"plans", inWorld("occupied_from", "50"), "/world/occupied_from", "no occupancy grid"},
		{"plans", obstacle(`{"type":"Polygon","rect":[0,0,1,1]}`), "/world/obstacles/0/rect", "does not belong"},
		{"plans", obstacle(`{"geojson":{"type":"FeatureCollection","features":[]}}`), "/world/obstacles/0/geojson", "no polygon"},
		{"plans", reveal(`{"time":1}`), "/reveal/type", "needs a type"},
		{"plans", reveal(`{"type":"fixed"}`), "/reveal/time", "needs time"},
		{"plans", reveal(`{"type":"fixed","time":1,"rate":2}`), "/reveal/rate", "does not belong to the reveal type fixed"},
		{"plans", reveal(`{"type":"discrete","stages":[{"time":1}]}`), "/reveal/stages/0/probability", "needs probability"},
		{"plans", reveal(`{"type":"inspections","stages":[{"time":1,"probability":1}]}`), "/reveal/stages/0/probability", "does not belong"},
		{"plans", reveal(`{"type":"distribution"}`), "/reveal/name", "needs a name"},
		{"plans", reveal(`{"type":"distribution","name":"gamma","shape":1,"scale":1}`), "/reveal/scale", "it takes shape and rate"},
		{"plans", with(fork, "objective", `{"beta":1}`), "/objective/beta", "does not belong"},
		{"plans", with(fork, "objective", `{"type":"cvar"}`), "/objective/alpha", "needs alpha"},
		{"pareto", with(fork, "limit", "1"), "/limit", "does not belong to the worst_expected front"},
		{"pareto", with(fork, "front", `"risk_expected"`), "/limit", "needs limit"},
		{"pareto", with(fork, "max_points", "2.5"), "/max_points", "whole number"},
		{"fields", with(fork, "field", `"value"`, "time", "1"), "/time", "does not belong to the value field"},
		{"fields", with(fork, "levels", "101"), "/levels", "at most 100"},
		{"fields?format=npy", with(fork, "levels", "3"), "/levels", "a raster has no levels"},
		{"simulations", with(fork, "samples", "0"), "/samples", "at least 2"},
		{"fleet-plans", with(fork, "vehicles", `[{"start":[1,1]}]`), "/start", "it belongs in each of vehicles"},
		{"matrix", route, "/start", "has no field"},
		{"plans?fromat=svg", route, "", `did you mean "format"?`},
		{"plans?format=npy", route, "", "use json, geojson, ros, vda5050, svg or png"},
		{"plans?format=svg&format=png", route, "", "keep one"},
		{"plans?format=ros&spacing=NaN", route, "", "positive number"},
		{"plans?format=vda5050&deviation=-1", route, "", "positive number"},
		{"plans?stamps=zero", route, "", "add format=ros"},
		{"plans?format=ros&order_id=1", route, "", "add format=vda5050"},
		{"plans?format=vda5050&vda_version=1.0", route, "", `cannot be "1.0"`},
		{"matrix?format=json", route, "", "takes no query parameters"},
	} {
		r.post("/v1/"+c.path, c.body).refused(http.StatusBadRequest, "invalid_request", c.words).has("pointer", c.pointer)
	}
}

func TestUnreadableBodiesAreExplained(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	for body, words := range map[string]string{
		"":                            "empty",
		`{"world": `:                  "ends",
		route + route:                 "complete",
		`{"snap": 1, "snap": 2}`:      "duplicate key",
		"snap: 1\nsnap: 2\n":          "duplicate key",
		`{"snap": 1e999}`:             "finite",
		strings.Repeat("[", 1000_000): "nesting",
		"scenario.json":               "",
	} {
		r.post("/v1/plans", body).refused(http.StatusBadRequest, "invalid_json", words)
	}
	r.post("/v1/plans", route, "Content-Encoding", "gzip").refused(http.StatusBadRequest, "invalid_request", "uncompressed")
	r.post("/v1/plans", route, "Content-Type", "multipart/form-data; boundary=x").refused(http.StatusBadRequest, "invalid_json", "--data-binary")
}

func TestPlannersRefusalsKeepTheirCodes(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	for code, body := range map[string]string{
		"start_blocked":  inWorld("obstacles", `[{"rect":[0,0,2,2]}]`),
		"target_blocked": inWorld("obstacles", `[{"rect":[3,4,5,6]}]`),
		"unreachable":    inWorld("obstacles", `[{"rect":[2,-1,3,11]}]`),
		"outside_world":  with(route, "start", "[-1,1]"),
	} {
		r.post("/v1/plans", body).refused(http.StatusUnprocessableEntity, code, "")
	}
	// From (5, 3), the nearest place in reach, both targets are 5 away.
	r.post("/v1/plans", with(fork, "constraints", `{"max_remaining":4}`)).refused(http.StatusUnprocessableEntity, "infeasible", "").
		has("pointer", "/constraints/max_remaining").near("nearest_feasible", 5, 0.25)
}

func TestUnknownRoutesAndMethodsAreProblems(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.post("/v1/plan", route).refused(http.StatusNotFound, "not_found", "did you mean /v1/plans?")
	r.get("/v1/plan").refused(http.StatusNotFound, "not_found", "did you mean /v1/plans?")
	r.get("/no/such/thing").refused(http.StatusNotFound, "not_found", "/docs")
	r.get("/debug/pprof/").refused(http.StatusNotFound, "not_found", "")
	for path, want := range map[string]string{"/v1/plans": "POST", "/v1/maps": "GET, POST", "/v1/jobs/1": "GET, DELETE"} {
		if got := r.call(http.MethodPut, path, "").refused(http.StatusMethodNotAllowed, "method_not_allowed", "PUT").header.Get("Allow"); got != want {
			t.Errorf("%s allows %q, want %q", path, got, want)
		}
	}
	r.get("/v1/plans").refused(http.StatusMethodNotAllowed, "method_not_allowed", "use POST")
	r.post("/v1/plans", route, "Accept", "text/csv").refused(http.StatusNotAcceptable, "not_acceptable", "image/png")
}
