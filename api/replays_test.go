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

func TestReplayTimeline(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.post("/v1/replays", with(shift, "timeline", "true", "move_costs", "[3]")).ok().has(
		"timeline.times", "[0,50.5]", "timeline.hedgeway.responses", "[10,0]", "timeline.hedgeway.idle_driving", "[0,10]", "timeline.home.until", "50.5",
		"timeline.hedgeway.drives.0.#.path", "[[[0,0,0]],[[0,0,0],[10,0,10]],[[10,0,12],[0,0,22]],[[0,0,22],[10,0,32]],[[10,0,50.5]],[[10,0,52.5]]]",
		"timeline.hedgeway.drives.0.#.order", "[0,0,1,1]", "timeline.stay.idle_driving", "[0,0]")
	ground := with(shift, "timeline", "true", "waiting", `{"spots":[{"place":"=bay"}]}`, "world", `{"bounds":[-1,-1,11,1],"places":[{"id":"dock","at":[0,0]},{"id":"=bay","at":[10,0]}]}`)
	answer := r.post("/v1/replays", ground).ok()
	answer.near("timeline.home.drives.0.3.path.1.0", 10, 1e-6)
	answer.near("timeline.home.drives.0.3.path.1.2", 32, 1e-3)
	if r.post("/v1/replays", shift).ok().at("timeline").Exists() {
		t.Error("a timeline came unasked")
	}
}

// Each order is at the other end of a zigzag of 5,000 points, so the drives end after the 20th.
func TestALongTimelineKeepsItsFiguresAndEndsItsDrives(t *testing.T) {
	t.Parallel()
	var via, orders []string
	for k := range 5000 {
		via = append(via, fmt.Sprintf("[%d,%d]", k+1, (k+1)%2))
	}
	for k := range 30 {
		orders = append(orders, fmt.Sprintf(`{"time":%d,"place":%q}`, 10_000*(k+1), []string{"=bay", "dock"}[k%2]))
	}
	world := `{"layout":{"nodes":[{"id":"dock","at":[0,0]},{"id":"=bay","at":[5001,1]}],"lanes":[{"from":"dock","to":"=bay","two_way":true,"via":[` + strings.Join(via, ",") + `]}]}}`
	newRig(t).post("/v1/replays", with(shift, "timeline", "true", "world", world, "orders", `{"list":[`+strings.Join(orders, ",")+`]}`)).ok().has(
		"timeline.stay.until", "190000", "timeline.stay.drives.0.#", "41", "timeline.stay.responses.#", "30", "timeline.stay.idle_driving.#", "30")
}

func TestLanesOfALayoutAndSummaryOfALog(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	layout := r.post("/v1/maps", `{"nodes":[{"id":"a","at":[0,0]},{"id":"b","at":[4,0]}],"lanes":[{"from":"a","to":"b","via":[[2,1]]},{"from":"b","to":"a","two_way":true}]}`)
	r.get("/v1/maps/"+layout.at("id").Str+"/lanes").ok().has("wgs84", "false", "lanes.0.via", "[[2,1]]", "lanes.1.from", "b", "lanes.#.two_way", "[true]")
	log := r.post("/v1/order-logs", "time,place\n5,a\n7,b\n7,b\n15,b\n")
	r.get("/v1/order-logs/"+log.at("id").Str+"/summary").ok().has(
		"places.#.place", `["b","a"]`, "places.#.orders", "[3,1]",
		"percentiles.#.time", "[5,7,15]", "percentiles.#.orders_before", "[0,1,3]")
	twoDays := "time,place\n"
	for k := range 100 {
		twoDays += fmt.Sprintf("%d,a\n", 10*k+k/50*86400)
	}
	r.get("/v1/order-logs/"+r.post("/v1/order-logs", twoDays).at("id").Str+"/summary").ok().has("working_gap", "10")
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
