package api

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"
)

func oneWorker(o *Options) { o.Pool.Workers, o.Pool.Queue = 1, 1 }

func list(item string, n int) string { return "[" + strings.Repeat(item+",", n-1) + item + "]" }

func TestOversizedWorkNamesItsLimit(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(o *Options) {
		o.Limits.BodyBytes, o.Pool.Memory = 1<<20, 32<<20
		o.Planner.Limits.Vertices, o.Planner.Limits.Samples = 100, 1000
	})
	sixty := `{"polygon":` + list("[1,1]", 60) + "}"
	for _, c := range []struct{ path, body, pointer, flag string }{
		{"plans", route + strings.Repeat(" ", 1<<20), "", "--max-body-mb"},
		{"plans", strings.Repeat("a: b\n", 20_000), "", "for YAML"},
		{"plans", inWorld("resolution", "1e-7"), "/world/resolution", "--max-nodes"},
		{"plans", inWorld("resolution", "1e-300"), "/world/resolution", "1e+301 × 1e+301 nodes"},
		{"plans", inWorld("resolution", "0.003"), "", "--memory-mb"},
		{"plans", inWorld("obstacles", list(sixty, 2)), "/world/obstacles/1/polygon", "--max-vertices"},
		{"plans", inWorld("speed", `"`+strings.Repeat("1+", 2000)+`1"`), "/world/speed", "--max-formula-bytes"},
		{"plans", with(route, "outcomes", list(`{"target":[1,1]}`, 20_001)), "/outcomes", "--max-outcomes"},
		{"plans", with(route, "outcomes", "", "demand", `{"samples":`+list("[1,1]", 1001)+"}"), "/demand/samples", "--max-samples"},
		{"simulations", with(fork, "samples", "1e30"), "/samples", "--max-samples"},
	} {
		r.post("/v1/"+c.path, c.body).refused(http.StatusRequestEntityTooLarge, "too_large", c.flag).has("pointer", c.pointer)
	}

	unannounced := r.request(t.Context(), http.MethodPost, "/v1/plans", route+strings.Repeat(" ", 1<<20))
	unannounced.ContentLength = -1
	r.do(unannounced).refused(http.StatusRequestEntityTooLarge, "too_large", "--max-body-mb")
	r.post("/v1/plans", route+strings.Repeat(" ", 1<<20-len(route))).ok()
	r.await("no body is held", func() bool { return r.bodies.held.Load() == 0 })
}

// announce opens a connection and sends the head of a request for a plan.
func announce(t *testing.T, url string, length int) net.Conn {
	t.Helper()
	conn, err := net.Dial("tcp", strings.TrimPrefix(url, "http://"))
	noError(t, err)
	t.Cleanup(func() { conn.Close() })
	_, err = fmt.Fprintf(conn, "POST /v1/plans HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n", length)
	noError(t, err)
	return conn
}

func wantStatus(t *testing.T, conn net.Conn, want int) {
	t.Helper()
	answer, err := http.ReadResponse(bufio.NewReader(conn), nil)
	noError(t, err)
	defer answer.Body.Close()
	if body, err := io.ReadAll(answer.Body); err != nil || answer.StatusCode != want {
		t.Errorf("got %d, want %d: %s, %v", answer.StatusCode, want, body, err)
	}
}

func TestClientThatWritesBeforeReadingSeesItsRefusal(t *testing.T) {
	t.Parallel()
	r, body := newRig(t), make([]byte, 17<<20)
	wantStatus(t, announce(t, r.url, len(body)), http.StatusRequestEntityTooLarge)

	conn := announce(t, r.url, len(body))
	_, err := conn.Write(body)
	noError(t, err)
	wantStatus(t, conn, http.StatusRequestEntityTooLarge)
}

func TestStalledBodyTimesOut(t *testing.T) {
	t.Parallel()
	server := httptest.NewUnstartedServer(newRig(t).Server)
	server.Config.ReadHeaderTimeout, server.Config.ReadTimeout = patience, 50*time.Millisecond
	server.Start()
	defer server.Close()
	wantStatus(t, announce(t, server.URL, 100), http.StatusRequestTimeout)
}

func TestBodiesShareABudget(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(o *Options) { o.Limits.BodyMemory = 8 << 20 })
	large := route + strings.Repeat(" ", 500_000)
	r.post("/v1/plans", inWorld("obstacles", list("{}", 20_000))).refused(http.StatusRequestEntityTooLarge, "too_large", "--memory-mb")

	announce(t, r.url, 16<<20)
	r.await("the promise is noted", func() bool { return r.bodies.held.Load() > 0 })
	r.post("/v1/plans", large).ok()

	stalled := announce(t, r.url, 16<<20)
	_, err := io.WriteString(stalled, large)
	noError(t, err)
	r.await("the stalled body is held", func() bool { return r.bodies.held.Load() > 3<<20 })
	r.post("/v1/plans", large).refused(http.StatusTooManyRequests, "overloaded", "large bodies")
	r.post("/v1/plans", route).ok()

	stalled.Close()
	r.await("the stalled body is dropped", func() bool { return r.bodies.held.Load() < 1<<20 })
	r.post("/v1/plans", large).ok()
}

func TestFullQueueRefusesAndRecovers(t *testing.T) {
	t.Parallel()
	r := newRig(t, oneWorker)
	letGo := r.holdSolves()
	running := r.start(r.request(t.Context(), http.MethodPost, "/v1/plans", route))
	waiting := r.start(r.request(t.Context(), http.MethodPost, "/v1/plans", route))
	r.awaitPool(1, 1)

	if r.post("/v1/plans", route).refused(http.StatusTooManyRequests, "overloaded", "--queue").header.Get("Retry-After") != "1" {
		t.Error("there is no Retry-After")
	}
	r.get("/healthz").ok()
	wantMetrics(r, "hedgeway_queue_depth 1", "hedgeway_workers_busy 1")
	letGo()
	if a, b := <-running, <-waiting; a != http.StatusOK || b != http.StatusOK {
		t.Errorf("the admitted requests got %d and %d", a, b)
	}
	r.awaitPool(0, 0)
}

func TestHangingUpFreesWorkerAndQueue(t *testing.T) {
	t.Parallel()
	r := newRig(t, oneWorker)
	r.holdSolves()
	ctx, hangUp := context.WithCancel(t.Context())
	for range 2 {
		r.start(r.request(ctx, http.MethodPost, "/v1/plans", route))
	}
	r.awaitPool(1, 1)
	hangUp()
	r.awaitPool(0, 0)
	r.await("both are logged", func() bool { return strings.Count(r.logs.String(), "status=499") == 2 })
	if strings.Contains(r.logs.String(), "level=ERROR") {
		t.Errorf("a hang-up is no error of the server: %s", r.logs)
	}
}

func TestSolveHasADeadline(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(o *Options) { o.Limits.SolveTimeout = 20 * time.Millisecond })
	r.holdSolves()
	r.post("/v1/plans", route).refused(http.StatusGatewayTimeout, "timeout", "--solve-timeout")
	r.awaitPool(0, 0)
}

func TestPanicCostsOneRequest(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.cache.hook.Store(new(func(context.Context) error { panic("private detail") }))
	answer := r.post("/v1/plans", fork).refused(http.StatusInternalServerError, "internal", "log")
	if log := r.logs.String(); strings.Contains(answer.body, "private") || !strings.Contains(log, "private detail") ||
		!strings.Contains(log, answer.at("request_id").Str) {
		t.Errorf("the cause belongs in the log alone: %s\n%s", answer.body, log)
	}
	r.awaitPool(0, 0)
	r.cache.hook.Store(nil)
	r.post("/v1/plans", fork).ok()
	wantMetrics(r, "hedgeway_panics_total 1", "hedgeway_body_memory_bytes 0")
}

func TestOnlyPlansWorkWithoutAStore(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.post("/v1/plans", route).ok()
	r.get("/healthz").ok()
	for _, answer := range []response{r.get("/readyz"), r.get("/v1/maps"), r.post("/v1/plans", inWorld("keep_out", `"m1"`))} {
		answer.refused(http.StatusServiceUnavailable, "storage_unavailable", "database")
	}

	r.withStore().get("/readyz").ok().has("status", "ok", "version", "test")
	r.Drain()
	r.get("/readyz").refused(http.StatusServiceUnavailable, "shutting_down", "")
	r.post("/v1/plans", route).ok()
}

func TestLongContoursAreRefused(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(o *Options) { o.Pool.Memory = 8 << 20 })
	field := with(inWorld("resolution", "0.05"), "field", `"outcome"`)
	r.post("/v1/fields", with(field, "levels", "3")).ok()
	r.post("/v1/fields", with(field, "levels", "100")).refused(http.StatusRequestEntityTooLarge, "too_large", "fewer levels")
}
