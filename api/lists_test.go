package api

import (
	"fmt"
	"net/http"
	"testing"
)

func TestListsArePaged(t *testing.T) {
	t.Parallel()
	const stored = defaultPage + 1
	r := newRig(t).withStore()
	for i := range stored {
		r.post(fmt.Sprintf("/v1/maps?resolution=%d", i+1), corridor).want(http.StatusCreated)
		r.post("/v1/order-logs", fmt.Sprintf("time,place\n%d,A\n", i)).want(http.StatusCreated)
		r.call(http.MethodDelete, r.submit("plan", route), "").ok()
	}
	for _, list := range []struct {
		path, member string
		byDefault    int
	}{{"/v1/maps", "maps", stored}, {"/v1/order-logs", "order_logs", defaultPage}, {"/v1/jobs", "jobs", defaultPage}} {
		all := r.get(list.path+"?limit=1000").ok().has(list.member+".#", fmt.Sprint(stored))
		id := func(i int) string { return all.at(fmt.Sprintf("%s.%d.id", list.member, i)).Str }
		if page := r.get(list.path).ok().has(list.member+".#", fmt.Sprint(list.byDefault)); page.at("next").Exists() != (list.byDefault < stored) {
			t.Errorf("%s has the next page %q", list.path, page.at("next").Str)
		}
		for _, after := range []string{r.get(list.path + "?limit=2").ok().at("next").Str, id(1)} {
			r.get(list.path+"?limit=2&after="+after).ok().has(list.member+".#.id", fmt.Sprintf("[%q,%q]", id(2), id(3)))
		}
		r.get(list.path+"?after="+id(stored-1)).ok().has(list.member, "[]")
		for query, words := range map[string]string{
			"limit=0": "at least 1", "limit=1001": "at most 1000", "limit=ten": "whole number", "limit=": "whole number", "after=": "empty", "after=m1": "next",
		} {
			r.get(list.path+"?"+query).refused(http.StatusBadRequest, "invalid_request", words)
		}
	}
}

func TestJobsAreListedWithoutTheirResults(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	r.get("/v1/jobs").ok().has("jobs", "[]")
	for state, request := range map[string]string{"succeeded": route, "failed": inWorld("obstacles", `[{"rect":[0,0,2,2]}]`)} {
		want := with(r.awaitJob(r.submit("plan", request), state).body, "result", "", "error", "")
		if got := with(r.get("/v1/jobs?state="+state).ok().has("jobs.#", "1").at("jobs.0").Raw); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	r.get("/v1/jobs?state=canceled").refused(http.StatusBadRequest, "invalid_request", `"cancelled"`)
}
