package api

import (
	"net/http"
	"testing"
)

const (
	// loop is four nodes on a one-way loop of 30 × 12 m, with a lift up from the press.
	loop = `{"nodes":[{"id":"dock","at":[0,0],"level":"L1"},{"id":"east","at":[30,0],"level":"L1","parking":true},
			{"id":"press","at":[30,12],"level":"L1"},{"id":"west","at":[0,12],"level":"L1","parking":true},{"id":"loft","at":[30,12],"level":"L2"}],
		"lanes":[{"from":"dock","to":"east"},{"from":"east","to":"press","speed":1},{"from":"press","to":"west"},{"from":"west","to":"dock"},
			{"id":"lift","from":"press","to":"loft","time":20,"two_way":true}],
		"stations":[{"id":"bays","nodes":["west","east"]}]}`
	loopWorld = `{"speed":2,"layout":` + loop + `}`
	onLoop    = `{"world":` + loopWorld + `,"start_place":"dock","outcomes":[{"place":"loft"}],"reveal":{"type":"fixed","time":60}}`
)

func TestLayoutInlineOrStored(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	stored := r.upload("file", loop, "places", "id,x,y\ngate,10,0\n").want(http.StatusCreated).
		has("kind", "layout", "layout", `{"lanes":6,"levels":2,"nodes":5,"places":7,"spots":2}`, "places", "1", "bounds", "[0,0,30,12]")
	id := stored.at("id").Str
	r.get("/v1/maps/"+id+"/places").ok().has("places.#.id", `["gate","dock","east","press","west","loft","bays"]`, "places.2.parking", "true")
	for _, world := range []string{with(loopWorld, "places", `[{"id":"gate","at":[10,0]}]`), `{"speed":2,"map":"` + id + `"}`} {
		request := with(onLoop, "world", world)
		r.post("/v1/plans", request).ok().has("spot", "east", "spots.#.id", `["east","west"]`, "spots.#.value", "[92,113]", "baselines.wait.expected_remaining", "47",
			"strategies.0.legs.0.nodes", `["dock","east"]`, "strategies.0.legs.0.branches.0.nodes", `["east","press","loft"]`)
		r.post("/v1/plans", with(request, "start_place", "", "start", "[30,6]", "branch_paths", "false")).ok().
			has("strategies.0.legs.0.nodes", `["press","west","dock","east"]`, "strategies.0.legs.0.branches.0.path", "[]")
		r.post("/v1/matrix", `{"world":`+world+`,"source_places":["gate","loft"],"target_places":["bays"]}`).ok().has("costs", "[[10],[35]]")
		r.post("/v1/pareto", request).ok().has("points.#.spot", `["east"]`)
		r.post("/v1/simulations", request).ok().has("plan.remaining.mean", "32")
		r.post("/v1/fields", request).ok().has(`features.#(properties.id=="dock").properties.value`, "47")
		for _, path := range []string{"plans?format=geojson", "plans?format=ros", "plans?format=vda5050", "plans?format=svg&level=L2", "fields?format=png"} {
			r.post("/v1/"+path, with(request, "waiting", `{"areas":[{"id":"south","rect":[-1,-1,31,1]}]}`)).ok()
		}
	}
	r.post("/v1/plans", inWorld("keep_out", `"`+id+`"`)).refused(http.StatusBadRequest, "invalid_request", "layout of lanes")
	r.post("/v1/maps?loaded=yes", loop).refused(http.StatusBadRequest, "invalid_request", "true or false")
	r.post("/v1/maps?lift_time=5", loop).refused(http.StatusBadRequest, "invalid_request", "LIF")
}

func TestPlacesOnOpenGround(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	id := r.upload("file", corridor, "places", `[{"id":"in","at":[0.5,0.5]},{"id":"out","at":[0.5,2.5]}]`).at("id").Str
	world := `{"map":"` + id + `","places":[{"id":"out","at":[4.5,0.5]}]}`
	named := r.post("/v1/plans", `{"world":`+world+`,"start_place":"in","outcomes":[{"place":"out"}]}`).ok().has("strategies.0.legs.0.branches.0.outcome", "out")
	r.post("/v1/plans", `{"world":`+world+`,"start":[0.5,0.5],"outcomes":[{"id":"out","target":[4.5,0.5]}]}`).ok().has("scenario_hash", named.at("scenario_hash").Str)
	r.post("/v1/matrix", `{"world":`+world+`,"source_places":["in"],"targets":[[2.5,0.5]]}`).ok().near("costs.0.0", 2, 0.01)
	r.post("/v1/fleet-plans", `{"world":`+world+`,"vehicles":[{"start_place":"in"}],"outcomes":[{"place":"out"}],"branch_paths":false}`).ok().
		near("expected_remaining", 4, 1e-6).has("assignments.0.path", "[]")
}

func TestWaitingOnOpenGround(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	request := with(fork, "reveal", `{"type":"fixed","time":20}`, "branch_paths", "false",
		"waiting", `{"spots":[{"id":"bay","at":[5,3],"capacity":2}],"areas":[{"id":"apron","rect":[0,0,10,2]}]}`)
	r.post("/v1/plans", request).ok().has("spots.#.id", `["bay","apron"]`, "waypoint", "[5,3]", "strategies.0.legs.0.branches.0.path", "[]").
		near("expected_remaining", 5, 1e-9).near("spots.1.at.1", 2, 1e-9)
	r.post("/v1/plans?format=geojson", request).ok().has(`features.#(properties.kind=="area").geometry.type`, "MultiPolygon")
	r.post("/v1/plans?format=png", request).ok()
	r.post("/v1/fields", with(request, "field", `"value"`)).refused(http.StatusBadRequest, "invalid_request", "leave out waiting")
}

func TestFleetOnALayout(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	fleet := with(onLoop, "start_place", "", "vehicles", `[{"id":"a","start_place":"west"},{"id":"b","start_place":"dock","free_in":50}]`, "move_cost", "1")
	// At 60, b has 5 of its 15 seconds to the east bay left, and from there it is 12 + 20 to the loft.
	r.post("/v1/fleet-plans", fleet).ok().has("vehicles.#.spot", `["west","east"]`, "vehicles.#.drive_time", "[0,15]",
		"vehicles.1.nodes", `["dock","east"]`, "vehicles.1.path.0.2", "50", "assignments.0.vehicle", "b", "assignments.0.nodes", `["east","press","loft"]`,
		"value", "52", "lower_bound", "52", "worst_remaining", "37", "baselines.stay.value", "47", "baselines.nearest_spot.value", "52")
	r.post("/v1/fleet-plans?format=vda5050&order_id=shift", fleet).ok().
		has("orders.#.vehicle", `["b"]`, "orders.0.send_in", "50", "orders.0.order.serialNumber", "b", "orders.0.order.orderId", "shift-b", "orders.0.order.nodes.#.nodeId", `["dock","east"]`)
	r.post("/v1/fleet-plans?format=geojson&level=L2", fleet).ok().has("features.#.properties.kind", `["lane","branch","target"]`)
	r.post("/v1/fleet-plans?format=svg", fleet).ok()
	r.post("/v1/fleet-plans", with(fleet, "waiting", `{"spots":[{"place":"east"}]}`)).refused(http.StatusUnprocessableEntity, "infeasible", "only 1 of the 2")
}

func TestRefusalsOfLayoutsAndNames(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	onLanes := func(pairs ...string) string { return with(onLoop, "world", with(loopWorld, pairs...)) }
	fleet := with(fork, "start", "", "vehicles", `[{"start":[1,1]}]`)
	for _, c := range []struct{ path, body, pointer, words string }{
		{"plans", onLanes("clearance", "0"), "/world/clearance", "clearance has no meaning on a layout"},
		{"plans", onLanes("bounds", "[0,0,1,1]"), "/world/layout", "keep one"},
		{"plans", onLanes("layout", with(loop, "lanes", `[{"from":"dock","to":"eats"}]`)), "/world/layout/lanes/0/to", `did you mean "east"?`},
		{"plans", onLanes("layout", with(loop, "lanes", `[{"from":"press","to":"loft"}]`)), "/world/layout/lanes/0/time", "it is a lift"},
		{"plans", onLanes("layout", with(loop, "stations", `[{"id":"dock","nodes":["east"]}]`)), "/world/layout/stations/0/id", "twice"},
		{"plans", with(onLoop, "accuracy", `"high"`), "/accuracy", "no meaning"},
		{"plans", with(onLoop, "outcomes", `[{"place":"loft","changes":{"cost":2}}]`), "/outcomes/0/changes/cost", "no meaning"},
		{"plans", with(onLoop, "outcomes", "", "demand", `{"density":"x"}`), "/demand/density", "no meaning"},
		{"plans", with(onLoop, "start", "[0,0]"), "/start_place", "keep one"},
		{"plans", with(onLoop, "start_place", "", "start", "[30,12]", "start_level", `"L3"`), "/start", "no level"},
		{"plans", with(onLoop, "waiting", `{"spots":[{"place":"east"},{"place":"east"}]}`), "/waiting/spots/1/id", "twice"},
		{"plans", with(onLoop, "waiting", `{"spots":[{"id":"x"}]}`), "/waiting/spots/0/at", "or use place"},
		{"plans", with(onLoop, "move_cost", "-1"), "/move_cost", "from 0"},
		{"plans?format=ros", with(onLoop, "branch_paths", "false"), "/branch_paths", "needs the branches' paths"},
		{"fields?format=npy", onLoop, "", "no raster"},
		{"fields", with(onLoop, "levels", "3"), "/levels", "no contours"},
		{"matrix", `{"world":` + loopWorld + `,"source_places":["dock"],"target_places":["dock","lof"]}`, "/target_places/1", `did you mean "loft"?`},
		{"plans", inWorld("closed", `["a"]`), "/world/closed", "belongs to a layout"},
		{"plans", with(route, "start", "", "start_place", `"a"`), "/start_place", "world.places"},
		{"fleet-plans", with(fleet, "constraints", `{"max_remaining":9}`), "/constraints", "worst_case or cvar"},
		{"fleet-plans", with(fleet, "vehicles", `[{"start":[1,1],"free_in":-1}]`), "/vehicles/0/free_in", "from 0"},
	} {
		r.post("/v1/"+c.path, c.body).refused(http.StatusBadRequest, "invalid_request", c.words).has("pointer", c.pointer)
	}
}
