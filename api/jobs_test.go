package api

import (
	"bufio"
	"context"
	"io"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"
)

func jobOf(kind, request string) string { return `{"kind":"` + kind + `","request":` + request + "}" }

// submit starts a job and returns its path.
func (r *rig) submit(kind, request string) string {
	r.t.Helper()
	return r.post("/v1/jobs", jobOf(kind, request)).want(http.StatusAccepted).header.Get("Location")
}

func (r *rig) awaitJob(path, state string) (job response) {
	r.t.Helper()
	r.await("the job is "+state, func() bool {
		job = r.get(path).ok()
		return job.at("state").Str == state || job.at("finished_at").Exists()
	})
	return job.has("state", state)
}

func TestJobGivesWhatItsRouteGives(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	requests := map[string]string{
		"plan": fork, "pareto": fork, "field": fork, "simulation": with(fork, "samples", "20"),
		"matrix":     with(route, "start", "", "outcomes", "", "sources", "[[1,1]]", "targets", "[[2,2]]"),
		"replay":     shift,
		"fleet_plan": with(fork, "start", "", "vehicles", `[{"start":[2,1]}]`),
	}
	for _, k := range kinds {
		job := r.awaitJob(r.submit(strings.TrimPrefix(k.route, "/v1/"), requests[k.name]), "succeeded").has("kind", k.name, "progress", "1")
		if got, want := with(job.at("result").Raw, "stats", ""), with(r.post(k.route, requests[k.name]).ok().body, "stats", ""); got != want {
			t.Errorf("%s as a job gave %.300s, want %.300s", k.name, got, want)
		}
	}
}

func TestJobIsCheckedBeforeItIsAccepted(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	r.post("/v1/jobs", jobOf("plna", route)).refused(http.StatusBadRequest, "invalid_request", `"plan"`).has("pointer", "/kind")
	r.post("/v1/jobs", `{"kind":"plan"}`).refused(http.StatusBadRequest, "invalid_request", "the route takes").has("pointer", "/request")
	for _, request := range []string{"null", "5", "[]"} {
		r.post("/v1/jobs", jobOf("plan", request)).refused(http.StatusBadRequest, "invalid_request", "an object").has("pointer", "/request")
	}
	r.post("/v1/jobs", jobOf("plan", with(route, "start", "[1]"))).refused(http.StatusBadRequest, "invalid_request", "").has("pointer", "/request/start")
	r.post("/v1/jobs", jobOf("plan", inWorld("resolution", "1e-7"))).refused(http.StatusRequestEntityTooLarge, "too_large", "--max-nodes")
	r.post("/v1/jobs", jobOf("plan", inWorld("keep_out", `"m1"`))).refused(http.StatusNotFound, "not_found", "m1").has("pointer", "/request/world/keep_out")
	for _, answer := range []response{r.get("/v1/jobs/1"), r.get("/v1/jobs/1/events"), r.call(http.MethodDelete, "/v1/jobs/1", "")} {
		answer.refused(http.StatusNotFound, "not_found", "no job")
	}
}

func TestFailedJobHoldsItsProblem(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	r.awaitJob(r.submit("plan", inWorld("obstacles", `[{"rect":[0,0,2,2]}]`)), "failed").
		has("error.code", "start_blocked", "error.status", "422", "error.pointer", "/request/start")
	r.cache.hook.Store(new(func(context.Context) error { panic("private detail") }))
	r.awaitJob(r.submit("plan", route), "failed").has("error.code", "internal")
	r.awaitPool(0, 0)

	r = newRig(t, func(o *Options) { o.Limits.JobTimeout = 10 * time.Millisecond }).withStore()
	r.holdSolves()
	r.awaitJob(r.submit("plan", route), "failed").has("error.code", "timeout")
}

func TestIdempotencyKey(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	first := r.post("/v1/jobs", jobOf("plan", fork), idempotencyKeyHeader, "k").want(http.StatusAccepted).at("id").Str
	r.post("/v1/jobs", jobOf("plans", strings.ReplaceAll(fork, ",", ", ")), idempotencyKeyHeader, "k").want(http.StatusAccepted).has("id", first)
	r.post("/v1/jobs", jobOf("plan", route), idempotencyKeyHeader, "k").refused(http.StatusConflict, "conflict", "new key")
	r.post("/v1/jobs", jobOf("plan", route), idempotencyKeyHeader, strings.Repeat("k", 256)).refused(http.StatusBadRequest, "invalid_request", "shorter")
}

func TestQuotedKeyEqualsABareOne(t *testing.T) {
	t.Parallel()
	r, longest := newRig(t).withStore(), strings.Repeat("k", maxIdempotencyKey)
	seen := map[string]bool{}
	for _, keys := range [][2]string{{`a`, `"a"`}, {`"b"`, `b`}, {`c"\`, `"c\"\\"`}, {`"a`, `"\"a"`}, {`'a'`, `"'a'"`}, {longest, `"` + longest + `"`}} {
		first := r.post("/v1/jobs", jobOf("plan", route), idempotencyKeyHeader, keys[0]).want(http.StatusAccepted).at("id").Str
		if seen[first] {
			t.Errorf("%s gave the job of another key", keys[0])
		}
		seen[first] = true
		r.post("/v1/jobs", jobOf("plan", route), idempotencyKeyHeader, keys[1]).want(http.StatusAccepted).has("id", first)
		r.post("/v1/jobs", jobOf("plan", fork), idempotencyKeyHeader, keys[1]).refused(http.StatusConflict, "conflict", "new key")
		r.awaitJob("/v1/jobs/"+first, "succeeded")
	}
}

func TestRepeatedJobOutlivesItsMap(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	stored := r.post("/v1/maps", corridor).want(http.StatusCreated)
	job := jobOf("plan", `{"world":{"map":`+stored.at("id").Raw+`},"start":[0.5,0.5],"outcomes":[{"target":[4.5,0.5]}]}`)
	first := r.awaitJob(r.post("/v1/jobs", job, idempotencyKeyHeader, "k").want(http.StatusAccepted).header.Get("Location"), "succeeded")
	r.call(http.MethodDelete, stored.header.Get("Location"), "").want(http.StatusNoContent)
	r.post("/v1/jobs", job, idempotencyKeyHeader, "k").want(http.StatusAccepted).has("id", first.at("id").Str).near("result.value", 4, 1e-9)
	r.post("/v1/jobs", job, idempotencyKeyHeader, "new").refused(http.StatusNotFound, "not_found", "no map")
}

func TestJobsLeaveRoomForPlansAndCanBeCancelled(t *testing.T) {
	t.Parallel()
	r := newRig(t, oneWorker).withStore()
	var held sync.Once
	r.cache.hook.Store(new(func(ctx context.Context) error {
		first := false
		if held.Do(func() { first = true }); first {
			<-ctx.Done()
		}
		return ctx.Err()
	}))
	running := r.submit("plan", fork)
	r.awaitPool(1, 0)
	queued := []string{r.submit("plan", fork), r.submit("plan", fork), r.submit("plan", fork)}
	r.post("/v1/jobs", jobOf("plan", fork)).refused(http.StatusTooManyRequests, "overloaded", "--max-queued-jobs")

	r.post("/v1/plans", route).ok()
	r.get(running).ok().has("state", "running")
	for _, path := range []string{queued[0], running} {
		r.call(http.MethodDelete, path, "").ok().has("state", "cancelled")
	}
	r.awaitJob(queued[2], "succeeded")
	r.call(http.MethodDelete, queued[2], "").ok().has("state", "succeeded")
	r.get(queued[0]).ok().has("state", "cancelled")
}

func TestEvents(t *testing.T) {
	t.Parallel()
	// The stream is silent for longer than a write may take.
	const writeTimeout = time.Second
	r := newRig(t, func(o *Options) { o.Limits.WriteTimeout = writeTimeout }).withStore()
	// follow reads a stream's first line, calls then, and returns all of the stream.
	follow := func(path string, then func()) string {
		answer, err := http.DefaultClient.Do(r.request(t.Context(), http.MethodGet, path+"/events", ""))
		noError(t, err)
		defer answer.Body.Close()
		stream := bufio.NewReader(answer.Body)
		first, err := stream.ReadString('\n')
		noError(t, err)
		then()
		rest, err := io.ReadAll(stream)
		noError(t, err)
		return first + string(rest)
	}

	letGo := r.holdSolves()
	path := r.submit("plan", route)
	r.awaitJob(path, "running")
	stream := follow(path, func() { time.Sleep(writeTimeout + 100*time.Millisecond); letGo() })
	last := "id: succeeded\ndata: " + r.get(path).ok().has("state", "succeeded").body + "\n"
	if first, _, _ := strings.Cut(stream, "\n\n"); !strings.Contains(first, `"state":"running"`) || !strings.HasSuffix(stream, "\n\n"+last) {
		t.Errorf("the stream is %s", stream)
	}
	if stream := follow(path, func() {}); stream != last {
		t.Errorf("the stream of a finished job is %s", stream)
	}

	r.get(path+"/events", "Last-Event-ID", "succeeded").want(http.StatusNoContent)
	if stream := r.get(path+"/events", "Last-Event-ID", "running").ok().body; stream != last {
		t.Errorf("a client that lacks the last event gets %s", stream)
	}

	r.holdSolves()
	if stream := follow(r.submit("plan", route), r.Drain); strings.Contains(stream, "finished_at") {
		t.Errorf("the stream outlived the drain: %s", stream)
	}
}
