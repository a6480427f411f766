package api

import (
	"math"
	"testing"

	"github.com/tidwall/gjson"
)

// pastRack leads round a rack and through a slow zone.
const pastRack = `{"world":{"bounds":[0,0,20,10],"resolution":0.1,"speed":2,"clearance":0.4,"obstacles":[{"rect":[5,-1,7,6]}],
	"zones":[{"rect":[12,0,15,10],"speed":0.3}]},"start":[1,1],"outcomes":[{"id":"end","target":[19,1]}]}`

// eachEdge checks the length of an order's edges, and visits points along them with their speed limit.
func eachEdge(t *testing.T, order gjson.Result, visit func(x, y, limit float64)) {
	t.Helper()
	nodes, edges := order.Get("nodes.#.nodePosition").Array(), order.Get("edges").Array()
	if len(edges) == 0 {
		t.Fatalf("no edges in %s", order.Raw)
	}
	for i, edge := range edges {
		x, y := nodes[i].Get("x").Num, nodes[i].Get("y").Num
		dx, dy := nodes[i+1].Get("x").Num-x, nodes[i+1].Get("y").Num-y
		if math.Hypot(dx, dy) < 0.1 || math.Abs(nodes[i+1].Get("theta").Num-math.Atan2(dy, dx)) > 1e-9 {
			t.Errorf("an edge of %g leads to %s", math.Hypot(dx, dy), nodes[i+1].Raw)
		}
		for k := 0.5; k < 100; k++ {
			visit(x+dx*k/100, y+dy*k/100, edge.Get("maxSpeed").Num)
		}
	}
}

func TestOrdersKeepTheClearanceAndTheZones(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	const waits = `{"spots":[{"at":[19,1]}]}`
	far := with(pastRack, "reveal", `{"type":"fixed","time":100}`)
	for _, order := range []gjson.Result{
		r.post("/v1/plans?format=vda5050", pastRack).ok().at("updates.0.order"),
		r.post("/v1/plans?format=vda5050", far).ok().at("order"),
		r.post("/v1/plans?format=vda5050", with(far, "waiting", waits, "outcomes", `[{"target":[19,2]}]`)).ok().at("order"),
		r.post("/v1/fleet-plans?format=vda5050", with(far, "start", "", "vehicles", `[{"start":[1,1]}]`, "waiting", waits)).ok().at("orders.0.order"),
	} {
		eachEdge(t, order, func(x, y, limit float64) {
			want := 2.0
			if x > 12 && x < 15 {
				want = 0.3
			}
			if gap := math.Hypot(max(5-x, x-7, 0), max(y-6, 0)); gap < 0.4-1e-6 || limit != want {
				t.Fatalf("at (%g, %g), %g from the rack, the limit is %g", x, y, gap, limit)
			}
		})
	}
}

func TestOrdersTakeTheSpeedOfTheirOwnGround(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	order := func(request string) response { return r.post("/v1/plans?format=vda5050", request).ok() }
	order(with(fork, "outcomes", `[{"target":[2,7],"changes":{"speed":0.5}},{"target":[8,7],"changes":{"speed":3}}]`)).
		has("order.edges.#.maxSpeed", "[0.5]", "updates.#.order.edges.#.maxSpeed", "[[0.5],[3]]")
	// The way round a slow zone follows its edge, at full speed.
	order(with(inWorld("zones", `[{"rect":[3,3,7,9],"speed":0.1}]`), "start", "[1,4]", "outcomes", `[{"target":[9,4]}]`)).
		has("updates.0.order.edges.#.maxSpeed", "[1,1,1]")
	eachEdge(t, order(with(inWorld("speed", `"0.5 + x/5"`), "outcomes", `[{"target":[9,9]}]`)).at("updates.0.order"), func(x, _, limit float64) {
		if speed := 0.5 + x/5; limit > speed+1e-6 || limit < 0.85*speed {
			t.Fatalf("where the speed is %g, the limit is %g", speed, limit)
		}
	})
}

func TestFirstNodesAllowForSnap(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	const first = "order.nodes.0.nodePosition.allowedDeviationXY"
	const lane = `{"layout":{"nodes":[{"id":"a","at":[0,0]},{"id":"b","at":[9,0],"parking":true}],"lanes":[{"from":"a","to":"b"}]},"places":[{"id":"here","at":[2,0.6]}]}`
	const ground = `{"bounds":[0,0,10,10],"obstacles":[{"rect":[0,0,5,1.2]}],"places":[{"id":"here","at":[2,0.6]},{"id":"b","at":[9,0]}]}`
	for _, world := range []string{lane, ground} {
		request := `{"world":` + world + `,"snap":1,"outcomes":[{"place":"b"}],"reveal":{"type":"fixed","time":20}}`
		r.post("/v1/plans?format=vda5050", with(request, "start", "[2,0.6]")).ok().near(first, 0.7, 1e-6)
		r.post("/v1/plans?format=vda5050", with(request, "start_place", `"here"`)).ok().near(first, 0.7, 1e-6)
		r.post("/v1/fleet-plans?format=vda5050&deviation=0.2", with(request, "vehicles", `[{"start":[2,0.6]}]`)).ok().
			near("orders.0."+first, 0.8, 1e-6).near("orders.0.order.nodes.1.nodePosition.allowedDeviationXY", 0.2, 0)
	}
}
