package api

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"runtime"
	"strings"
	"testing"

	"github.com/hedgeway/hedgeway/internal/pool"
)

func rawPost(path, body string) string {
	return fmt.Sprintf("POST %s HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n%s", path, len(body), body)
}

// slalom has a branch for each outcome at each stage, and each winds round a dozen walls.
func slalom(outcomes, stages int) string {
	repeat := func(n int, item func(i int) string) string {
		items := make([]string, n)
		for i := range items {
			items[i] = item(i)
		}
		return "[" + strings.Join(items, ",") + "]"
	}
	return fmt.Sprintf(`{"world":{"bounds":[0,0,45,6],"resolution":0.5,"clearance":0.3,"obstacles":%s},"start":[1,1],
		"outcomes":%s,"reveal":{"type":"discrete","stages":%s}}`,
		repeat(12, func(i int) string { return fmt.Sprintf(`{"rect":[%d,%d,%d.5,%d]}`, 4+3*i, 2*(i%2), 4+3*i, 4+2*(i%2)) }),
		repeat(outcomes, func(i int) string { return fmt.Sprintf(`{"target":[43,%g]}`, 1+4*float64(i)/float64(outcomes)) }),
		repeat(stages, func(i int) string { return fmt.Sprintf(`{"time":%d,"probability":%g}`, i+1, 1/float64(stages)) }))
}

func liveHeap() int64 {
	runtime.GC()
	runtime.GC() // The second empties the sync.Pools.
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// gauge is a response that discards its body, and measures memory as that begins.
type gauge struct {
	*httptest.ResponseRecorder
	pool               *pool.Pool
	live, leased, sent int64
}

func (g *gauge) Write(p []byte) (int, error) {
	if g.sent == 0 {
		g.live, g.leased = liveHeap(), g.pool.Stats().Bytes
	}
	g.sent += int64(len(p))
	return len(p), nil
}

// It measures the heap, so no other test may run beside it.
func TestAnswerBeingSentIsOnThePoolsAccount(t *testing.T) {
	const buffers = 256 << 10
	r, plan := newRig(t), slalom(40, 4)
	r.post("/v1/plans", with(plan, "branch_paths", "false")).ok() // It fills the cache.
	for _, f := range kinds[0].formats {
		g := &gauge{ResponseRecorder: httptest.NewRecorder(), pool: r.options.Pool}
		r.ServeHTTP(g, r.request(t.Context(), http.MethodPost, "/v1/plans?format="+string(f), plan))
		held := g.live - liveHeap()
		t.Logf("%s: %d bytes sent, %d held, %d leased", f, g.sent, held, g.leased)
		if g.Code != http.StatusOK || held > g.leased+buffers {
			t.Errorf("%s gave %d, and held %d bytes on a lease of %d", f, g.Code, held, g.leased)
		}
		if f == asVDA5050 && g.leased > g.sent/4 {
			t.Errorf("%d bytes of orders took %d of memory", g.sent, g.leased)
		}
	}
}

func TestAnswerLargerThanTheBudgetIsStreamedOrRefused(t *testing.T) {
	t.Parallel()
	const budget = 6 << 20
	r, plan := newRig(t, func(o *Options) { o.Pool.Memory = budget }).withStore(), slalom(40, 4)
	answer, err := http.DefaultClient.Do(r.request(t.Context(), http.MethodPost, "/v1/plans?format=vda5050", plan))
	noError(t, err)
	defer answer.Body.Close()
	text, err := io.ReadAll(answer.Body)
	noError(t, err)
	var orders struct{ Updates []struct{ Leg int } }
	noError(t, json.Unmarshal(text, &orders))
	if len(text) < 2*budget || len(orders.Updates) < 40*4 {
		t.Errorf("got %d updates in %d bytes: %.300s", len(orders.Updates), len(text), text)
	}

	r.post("/v1/plans?format=ros", plan).refused(http.StatusRequestEntityTooLarge, "too_large", "branch_paths")
	job := r.post("/v1/jobs", `{"kind":"plan","request":`+plan+"}").want(http.StatusAccepted).header.Get("Location")
	r.await("the job fails", func() bool { return r.get(job).at("state").Str == "failed" })
	r.get(job).has("error.code", "too_large")
	r.awaitPool(0, 0)
}

func TestStreamedJSONIsTheUsualText(t *testing.T) {
	t.Parallel()
	type inner struct {
		Empty []int   `json:"empty,omitempty"`
		Zero  float64 `json:"zero,omitempty"`
	}
	v := struct {
		*inner
		Null  []int
		Point [3]float64
		Map   map[string]any
	}{&inner{}, nil, [3]float64{1e-7, 1e21, 0.1}, map[string]any{"b": float32(0.1), "a": "<é\u2028>", "c": nil}}
	want, err := encodeJSON(v)
	noError(t, err)
	if got, err := streamedReply(v); err != nil || string(got.body) != string(want) {
		t.Errorf("got %s and %v, want %s", got.body, err, want)
	}
}

// stall sends a request, and reads no more of the answer than its head.
func (r *rig) stall(request string) (body io.Reader) {
	r.t.Helper()
	conn := r.dial(request)
	noError(r.t, conn.(*net.TCPConn).SetReadBuffer(64<<10))
	answer, err := http.ReadResponse(bufio.NewReader(conn), nil) //nolint:bodyclose // That would read it.
	noError(r.t, err)
	if answer.StatusCode != http.StatusOK {
		r.t.Fatalf("got %s", answer.Status)
	}
	return answer.Body
}

func TestStalledDownloadGivesWay(t *testing.T) {
	t.Parallel()
	field := with(inWorld("resolution", "0.006"), "field", `"outcome"`)
	for name, request := range map[string]func(r *rig) string{
		"raster": func(*rig) string { return rawPost("/v1/fields?format=npy", field) },
		"stream": func(*rig) string { return rawPost("/v1/plans?format=vda5050", slalom(40, 4)) },
		"job":    func(r *rig) string { return "GET " + largeJob(r) + " HTTP/1.1\r\nHost: localhost\r\n\r\n" },
		"events": func(r *rig) string { return "GET " + largeJob(r) + "/events HTTP/1.1\r\nHost: localhost\r\n\r\n" },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := newRig(t, func(o *Options) { o.Limits.WriteTimeout = 10 * patience }).withStore()
			body := r.stall(request(r))
			if held := r.bodies.held.Load(); held != 0 {
				t.Errorf("the download holds %d bytes of the bodies' budget", held)
			}
			r.post("/v1/plans", route).ok()

			ctx, cancel := context.WithTimeout(t.Context(), patience)
			defer cancel()
			all, err := r.options.Pool.Acquire(ctx, pool.Claim{Bytes: r.options.Pool.Memory})
			noError(t, err)
			all.Release()
			if _, err := io.Copy(io.Discard, body); err == nil {
				t.Error("the answer that was broken off passes for a whole one")
			}
		})
	}
}

// largeJob returns the address of a job whose result no socket's buffers hold.
func largeJob(r *rig) string {
	r.t.Helper()
	matrix := `{"world":{"bounds":[0,0,10,10],"resolution":1},"sources":` + list("[1,1]", 100) + `,"targets":` + list("[2,2]", 4000) + "}"
	job := r.post("/v1/jobs", `{"kind":"matrix","request":`+matrix+"}").want(http.StatusAccepted)
	r.await("the job ends", func() bool {
		stored, err := r.store.Load().Jobs.Get(r.t.Context(), job.at("id").Str)
		return err == nil && stored.State.Finished()
	})
	r.awaitPool(0, 0)
	return job.header.Get("Location")
}
