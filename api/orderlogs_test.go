package api

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
)

const (
	picks = "time,place\n2026-02-03 08:00,A\n2026-02-03 08:01,B\n2026-02-04 08:00,A\n2026-02-04 08:03,A\n"
	floor = `{"bounds": [0, 0, 10, 4], "resolution": 0.25, "places": [{"id": "A", "at": [1, 1]}, {"id": "B", "at": [9, 1]}]}`
	aisle = `{"layout": {"nodes": [{"id": "A", "at": [1, 1]}, {"id": "B", "at": [9, 1]}], "lanes": [{"from": "A", "to": "B", "two_way": true}]}}`

	branchNames = "strategies.0.legs.0.branches.#.outcome"
)

func storeLog(r *rig, file string) (id string) {
	r.t.Helper()
	return r.post("/v1/order-logs", file).want(http.StatusCreated).at("id").Str
}

// onLog asks for a plan that has time to reach the best place. The fields are further ones of demand.
func onLog(world, id, fields string) string {
	return fmt.Sprintf(`{"world": %s, "start": [5, 1], "demand": {"log": %q%s}, "reveal": {"type": "fixed", "time": 60}}`, world, id, fields)
}

func TestOrderLogIsStoredListedAndDeleted(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	id := storeLog(r, picks)
	path := "/v1/order-logs/" + id
	r.get(path).ok().has("orders", "4", "places", "2", "mean_gap", "28860", "clock", "local", "first", "2026-02-03T08:00:00",
		"columns", `{"place":"place","time":"time"}`, "warnings", "[]")
	form := "--b\r\nContent-Disposition: form-data; name=file; filename=o.csv\r\n\r\n" + strings.Replace(picks, "time,place", "a,b", 1) + "\r\n--b--\r\n"
	r.post("/v1/order-logs?time_column=a&place_column=b", form, "Content-Type", "multipart/form-data; boundary=b").ok().has("id", id, "columns.time", "a")
	r.get("/v1/order-logs").ok().has("order_logs.#.id", `["`+id+`"]`)
	wantMetrics(r, "hedgeway_orders_read_total 8")

	r.call(http.MethodDelete, path, "").want(http.StatusNoContent)
	r.get(path).refused(http.StatusNotFound, "not_found", "POST /v1/order-logs")
	r.post("/v1/plans", onLog(floor, id, "")).refused(http.StatusNotFound, "not_found", "no order log").has("pointer", "/demand/log")
	r.get("/v1/order-logs").ok().has("order_logs", "[]")
}

func TestOrderLogUploadOptionsAndLimits(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	const twoWay = "date,place\n03/02/2026,A\n04/02/2026,\n"
	r.post("/v1/order-logs?incomplete=skip", twoWay).refused(http.StatusBadRequest, "invalid_order_log", "date_order")
	r.post("/v1/order-logs?incomplete=skip&date_order=mdy", twoWay).want(http.StatusCreated).has("first", "2026-03-02", "mean_gap", "")
	r.post("/v1/order-logs?time_zone=+01:00", picks).want(http.StatusCreated).has("last", "2026-02-04T08:03:00+01:00")
	r.post("/v1/order-logs?time_unit=min", `[{"time": 2, "place": "A"}]`).want(http.StatusCreated).has("first", "120")
	r.post("/v1/order-logs?time_zone=Berlin", picks).refused(http.StatusBadRequest, "invalid_request", "Europe/Berlin")
	r.post("/v1/order-logs?date_order=dym", picks).refused(http.StatusBadRequest, "invalid_request", "dmy")
	r.post("/v1/order-logs", "--b--\r\n", "Content-Type", "multipart/form-data; boundary=b").refused(http.StatusBadRequest, "invalid_order_log", "part file")
	r.post("/v1/order-logs", "time,place\n"+strings.Repeat("1,A\n", 1001)).refused(http.StatusRequestEntityTooLarge, "too_large", "--max-log-orders")
	r.post("/v1/order-logs", strings.Repeat(" ", 1<<20+1)).refused(http.StatusRequestEntityTooLarge, "too_large", "--max-log-mb")
}

func TestDemandFromALogKeepsItsNames(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	id := storeLog(r, picks)
	for _, world := range []string{floor, aisle} {
		r.post("/v1/plans", onLog(world, id, "")).ok().has(branchNames, `["A","B"]`).near("expected_remaining", 2, 1e-3)
		r.post("/v1/plans", onLog(world, id, `, "from": "2026-02-04"`)).ok().has(branchNames, `["A"]`)
		r.post("/v1/plans", onLog(world, id, `, "to": "2026-02-04"`)).ok().near("expected_remaining", 4, 1e-3)
	}
	job := r.post("/v1/jobs", `{"kind": "plan", "request": `+onLog(aisle, id, "")+`}`).want(http.StatusAccepted).at("id").Str
	r.call(http.MethodDelete, "/v1/order-logs/"+id, "").want(http.StatusNoContent)
	r.await("the job ends", func() bool { return r.get("/v1/jobs/" + job).at("finished_at").Exists() })
	r.get("/v1/jobs/"+job).has("result."+branchNames, `["A","B"]`)
}

func TestDemandFromALogOfPoints(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	id := storeLog(r, "time,x,y\n0,1,1\n1,9,1\n2,1,1\n3,1,1\n")
	r.post("/v1/plans", onLog(floor, id, "")).ok().near("expected_remaining", 2, 0.01)
	r.post("/v1/plans", onLog(aisle, id, "")).ok().has(branchNames, `["[1, 1]","[9, 1]"]`).near("expected_remaining", 2, 1e-3)
}

func TestALogWithTooManyPlacesIsGrouped(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(o *Options) { o.Planner.Limits.Outcomes = 20 }).withStore()
	log, places := "time,place\n", "id,x,y\n"
	for i := range 21 {
		log, places = log+fmt.Sprintf("%d,P%d\n", i, i), places+fmt.Sprintf("P%d,%g,0.5\n", i, 0.5+0.2*float64(i))
	}
	part := func(name, content string) string {
		return "--b\r\nContent-Disposition: form-data; name=" + name + "\r\n\r\n" + content + "\r\n"
	}
	site := r.post("/v1/maps", part("file", corridor)+part("places", places)+"--b--\r\n", "Content-Type", "multipart/form-data; boundary=b").want(http.StatusCreated).at("id").Raw
	plan := r.post("/v1/plans", with(onLog(`{"map": `+site+`}`, storeLog(r, log), ""), "start", "[0.5, 0.5]")).ok()
	if plan.near("expected_remaining", 0.2*110/21, 0.02); !strings.Contains(plan.at("warnings").Raw, "21 places are too many") {
		t.Errorf("the warnings are %s", plan.at("warnings"))
	}
}

func TestFaultsOfDemandPointToTheLog(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	id, strays := storeLog(r, picks), storeLog(r, "time,place,to_place\n0,A,pack\n1,Dock,pack\n2,b,pack\n3,b,pack\n")
	for _, world := range []string{floor, aisle} {
		r.post("/v1/plans", onLog(world, strays, "")).
			refused(http.StatusBadRequest, "invalid_request", `lacks 2 of the orders' places, the most frequent first: "b" (did you mean "B"?), "Dock";`).has("pointer", "/demand/log")
	}
	r.post("/v1/plans", onLog(with(floor, "obstacles", `[{"rect": [8, 0, 10, 2]}]`), id, "")).
		refused(http.StatusUnprocessableEntity, "target_blocked", `"B"`).has("pointer", "/demand/log")
	r.post("/v1/plans", onLog(floor, id, `, "from": "2027-01-01"`)).refused(http.StatusBadRequest, "invalid_request", "2026-02-04T08:03:00").has("pointer", "/demand/from")
	r.post("/v1/plans", with(onLog(floor, id, ""), "demand", `{"samples": [[1, 1]], "to": 5}`)).refused(http.StatusBadRequest, "invalid_request", "without a log")
}
