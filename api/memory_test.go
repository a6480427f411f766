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

// slalom has a branch for each outcome at each stage, and each winds round a dozen walls. Its curves
// are so wide that an order keeps their points, which makes the orders larger than any socket's buffers.
func slalom(outcomes, stages int) string {
	repeat := func(n int, item func(i int) string) string {
		items := make([]string, n)
		for i := range items {
			items[i] = item(i)
		}
		return "[" + strings.Join(items, ",") + "]"
	}
	return fmt.Sprintf(`{"world":{"bounds":[0,0,450,60],"resolution":5,"speed":10,"clearance":3,"obstacles":%s},"start":[10,10],
		"outcomes":%s,"reveal":{"type":"discrete","stages":%s}}`,
		repeat(12, func(i int) string {
			return fmt.Sprintf(`{"rect":[%d,%d,%d,%d]}`, 40+30*i, 20*(i%2), 45+30*i, 40+20*(i%2))
		}),
		repeat(outcomes, func(i int) string { return fmt.Sprintf(`{"target":[430,%g]}`, 10+40*float64(i)/float64(outcomes)) }),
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
	pool                     *pool.Pool
	live, held, leased, sent int64
}

func (g *gauge) Write(p []byte) (int, error) {
	if g.sent == 0 {
		g.live, g.leased = liveHeap(), g.pool.Stats().Bytes
	}
	g.sent += int64(len(p))
	return len(p), nil
}

// measure checks that an answer is sent on a lease that covers it.
func (r *rig) measure(path, request string) *gauge {
	r.t.Helper()
	const buffers = 256 << 10
	g := &gauge{ResponseRecorder: httptest.NewRecorder(), pool: r.options.Pool}
	r.ServeHTTP(g, r.request(r.t.Context(), http.MethodPost, path, request))
	g.held = g.live - liveHeap()
	r.t.Logf("%.40s: %d bytes sent, %d held, %d leased", path, g.sent, g.held, g.leased)
	if g.Code != http.StatusOK || g.held > g.leased+buffers {
		r.t.Errorf("%.40s gave %d, and held %d bytes on a lease of %d", path, g.Code, g.held, g.leased)
	}
	return g
}

// It measures the heap, so no other test may run beside it.
func TestAnswerBeingSentIsOnThePoolsAccount(t *testing.T) {
	r, plan := newRig(t), slalom(40, 4)
	r.post("/v1/plans", with(plan, "branch_paths", "false")).ok() // It fills the cache.
	for _, f := range kinds[0].formats {
		g := r.measure("/v1/plans?format="+string(f), plan)
		if f == asVDA5050 && g.leased > g.sent/4 {
			t.Errorf("%d bytes of orders took %d of memory", g.sent, g.leased)
		}
	}
}

// Here a straight path becomes thousands of poses, or of edges with their own speeds and long ids.
func TestWhatAnExportAddsIsOnThePoolsAccount(t *testing.T) {
	const (
		aisle = `{"world":{"bounds":[0,0,1000,1],"resolution":0.25,"speed":"2 + sin(2*x)"},"outcomes":[{"target":[999,0.5]}]`
		plan  = aisle + `,"start":[1,0.5]}`
		fleet = aisle + `,"vehicles":[{"start":[1,0.5]}],"reveal":{"type":"fixed","time":900},"waiting":{"spots":[{"at":[998,0.5]}]}}`
	)
	r, orders := newRig(t), "?format=vda5050&order_id="+strings.Repeat("o", 200)
	for path, request := range map[string]string{"/v1/plans?format=ros&spacing=0.02": plan, "/v1/plans" + orders: plan, "/v1/fleet-plans" + orders: fleet} {
		route, _, _ := strings.Cut(path, "?")
		r.post(route, request).ok() // It fills the cache.
		// A plan's first order is made twice, and a slice may have room for twice its items.
		if g := r.measure(path, request); g.sent < longText || g.leased > 4*g.held {
			t.Errorf("%.40s sent %d bytes, and held %d on a lease of %d", path, g.sent, g.held, g.leased)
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
		"stream without chunks": func(*rig) string {
			return strings.Replace(rawPost("/v1/plans?format=vda5050", slalom(40, 4)), "HTTP/1.1", "HTTP/1.0", 1)
		},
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
