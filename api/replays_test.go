package api

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
)

// shift has one vehicle on a lane that takes 10 s, with a spot at its far end.
const shift = `{"world":{"layout":{"nodes":[{"id":"dock","at":[0,0]},{"id":"=bay","at":[10,0],"parking":true}],"lanes":[{"from":"dock","to":"=bay","two_way":true}]}},
	"vehicles":[{"id":"@tug","start_place":"dock"}],"service":2,
	"history":{"list":[{"time":0,"place":"=bay"},{"time":50,"place":"=bay"}]},
	"orders":{"list":[{"time":100,"place":"=bay","to_place":"dock"},{"time":150.5,"place":"=bay"}]}}`

func TestReplayInEachFormat(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.post("/v1/replays", with(shift, "limit", "5", "move_costs", "[3]")).ok().has(
		"orders", "2", "duration", "50.5", "policies.stay.mean_response", "10", "policies.stay.late", "1",
		"policies.hedgeway.mean_response", "5", "policies.hedgeway.idle_driving", "10", "savings.stay.share", "0.5",
		"savings.home.response", "0", "homes.0.spot", "=bay", "tradeoff.1.move_cost", "3")
	want := "time,place,to,stay_vehicle,stay_response,nearest_spot_vehicle,nearest_spot_response,home_vehicle,home_response,hedgeway_vehicle,hedgeway_response\n" +
		"100,'=bay,dock,'@tug,10,'@tug,10,'@tug,10,'@tug,10\n150.5,'=bay,'=bay,'@tug,10,'@tug,0,'@tug,0,'@tug,0\n"
	if got := r.post("/v1/replays", shift, "Accept", "text/csv").ok().body; got != want {
		t.Errorf("the CSV is\n%s\nwant\n%s", got, want)
	}
	if chart := r.post("/v1/replays?format=svg", shift).ok().body; !strings.Contains(chart, "nearest_spot, home") || !strings.Contains(chart, "saves 0.0%") {
		t.Errorf("the chart is %s", chart)
	}
	r.post("/v1/replays?format=png", shift).ok()
}

func TestReplayOfAStoredLog(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	id := r.post("/v1/order-logs", "time,place\n2026-02-02 08:00,dock\n2026-02-02 08:01,dock\n2026-02-03 08:00,dock\n2026-02-03 08:05,dock\n").want(http.StatusCreated).at("id").Raw
	request := with(shift, "history", `{"log":`+id+`,"to":"2026-02-03"}`, "orders", `{"log":`+id+`,"from":"2026-02-03"}`)
	r.post("/v1/replays", request).ok().has("orders", "2", "duration", "300", "policies.home.mean_response", "5")
	r.post("/v1/replays", with(request, "history", `{"log":`+id+`}`)).refused(http.StatusBadRequest, "invalid_request", "future")
	r.post("/v1/replays", with(request, "orders", `{}`)).refused(http.StatusBadRequest, "invalid_request", "list or log")
	r.post("/v1/replays", with(request, "orders", `{"list":[{"time":1,"place":"dock"}],"from":1}`)).refused(http.StatusBadRequest, "invalid_request", "from")
}

// Of a log's 39 orders the last 19 are at b. There is one vehicle between a and b, so it waits at the likelier.
func TestFleetPlanWithLookahead(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	log := "time,place\n"
	for k := range 39 {
		log += fmt.Sprintf("%d,%c\n", k, 'a'+k/20)
	}
	id := r.post("/v1/order-logs", log).want(http.StatusCreated).at("id").Raw
	request := `{"world":{"bounds":[0,0,20,2],"places":[{"id":"a","at":[1,1]},{"id":"b","at":[19,1]}]},"vehicles":[{"start":[10,1]}],
		"waiting":{"spots":[{"place":"a"},{"place":"b"}]},"demand":{"log":` + id + `},"reveal":{"type":"exponential","rate":0.01}}`
	r.post("/v1/fleet-plans", request).ok().has("vehicles.0.spot", "a")
	r.post("/v1/fleet-plans", with(request, "lookahead", `{"busy_time":30,"half_life":10}`)).ok().has("vehicles.0.spot", "b")
	r.post("/v1/fleet-plans", with(request, "lookahead", `{"busy_time":30,"half_life":10}`, "waiting", "")).ok().near("vehicles.0.waypoint.0", 19, 0.5)
	r.post("/v1/fleet-plans", with(request, "lookahead", `{}`)).refused(http.StatusBadRequest, "invalid_request", "busy_time")
	r.post("/v1/fleet-plans", with(request, "lookahead", `{"busy_time":30}`, "reveal", "")).refused(http.StatusBadRequest, "invalid_request", "how often")
	r.post("/v1/replays", with(shift, "lookahead", `{"busy_time":30}`)).refused(http.StatusBadRequest, "invalid_request", "measures")
}
