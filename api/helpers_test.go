package api

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"log/slog"
	"math"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/fstest"
	"time"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/go-chi/chi/v5"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/tidwall/gjson"

	"github.com/hedgeway/hedgeway"
	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/pool"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/store"
)

// patience is only ever used up by a test that fails.
const patience = 30 * time.Second

const (
	// route is a straight drive of length 5.
	route = `{"world":{"bounds":[0,0,10,10],"resolution":0.25},"start":[1,1],"outcomes":[{"target":[4,5]}]}`
	// fork has two targets, of which one is named at time 2.
	fork = `{"world":{"bounds":[0,0,10,10],"resolution":0.25},"start":[5,1],
		"outcomes":[{"id":"left","target":[2,7]},{"id":"right","target":[8,7]}],"reveal":{"type":"fixed","time":2}}`
	corridor = "type octile\nheight 3\nwidth 5\nmap\n.....\n.@@@.\n.....\n"
)

// with returns a JSON object with some members replaced, or removed where they are given as "".
func with(object string, pairs ...string) string {
	var members map[string]json.RawMessage
	if err := json.Unmarshal([]byte(object), &members); err != nil {
		panic(err)
	}
	for i := 0; i < len(pairs); i += 2 {
		if members[pairs[i]] = json.RawMessage(pairs[i+1]); pairs[i+1] == "" {
			delete(members, pairs[i])
		}
	}
	text, err := json.Marshal(members)
	if err != nil {
		panic(err)
	}
	return string(text)
}

// inWorld is route with some members of its world replaced.
func inWorld(pairs ...string) string {
	return with(route, "world", with(gjson.Get(route, "world").Raw, pairs...))
}

var description = sync.OnceValue(func() *openapi3.T {
	doc, err := openapi3.NewLoader().LoadFromData([]byte(hedgeway.OpenAPI))
	if err != nil {
		panic(err)
	}
	return doc
})

// hookedCache lets a test hold up or break the solves of a real planner.
type hookedCache struct {
	*store.Cache
	hook atomic.Pointer[func(context.Context) error]
}

func (c *hookedCache) Get(ctx context.Context, key [32]byte, load func(context.Context) (travel.Sized, error)) (travel.Sized, bool, error) {
	if hook := c.hook.Load(); hook != nil {
		if err := (*hook)(ctx); err != nil {
			return nil, false, err
		}
	}
	return c.Cache.Get(ctx, key, load)
}

type lockedBuffer struct {
	sync.Mutex
	text bytes.Buffer
}

func (b *lockedBuffer) Write(p []byte) (int, error) {
	b.Lock()
	defer b.Unlock()
	return b.text.Write(p)
}

func (b *lockedBuffer) String() string {
	b.Lock()
	defer b.Unlock()
	return b.text.String()
}

// rig is a whole service on loopback.
type rig struct {
	*Server
	t     testing.TB
	url   string
	cache *hookedCache
	logs  *lockedBuffer
}

// newRig starts a service that has no store yet.
func newRig(t testing.TB, tweaks ...func(*Options)) *rig {
	t.Helper()
	r := &rig{t: t, cache: &hookedCache{Cache: store.NewCache(64 << 20)}, logs: &lockedBuffer{}}
	workers := pool.New(pool.Options{Workers: 2, Queue: 16, Memory: 1 << 30})
	options := Options{
		Planner: &planner.Planner{Kernel: solver.Fastest(), Cache: r.cache, Runner: workers, Limits: planner.DefaultLimits},
		Pool:    workers, Cache: r.cache.Cache, Registry: prometheus.NewRegistry(), Version: "test",
		Logger:     slog.New(slog.NewTextHandler(r.logs, &slog.HandlerOptions{Level: slog.LevelDebug})),
		Access:     Access{Loopback: true},
		Playground: http.FileServerFS(fstest.MapFS{"index.html": {Data: []byte("<p>play")}, "js/app.js": {Data: []byte("run()")}}),
		Examples:   fstest.MapFS{"route.json": {Data: []byte(route)}, "site/map.yaml": {Data: []byte(rosYAML)}},
		Limits: Limits{
			BodyBytes: 16 << 20, MapBytes: 1 << 20, MapCells: 1 << 20, LogBytes: 1 << 20, LogOrders: 1000, BodyMemory: 256 << 20, MapMemory: 1 << 20,
			SolveTimeout: patience, JobTimeout: patience, WriteTimeout: patience, Connections: 1000,
		},
	}
	for _, tweak := range tweaks {
		tweak(&options)
	}
	var err error
	r.Server, err = New(options)
	noError(t, err)
	server := httptest.NewUnstartedServer(r.Server)
	r.LimitConnections(server.Config)
	server.Start()
	t.Cleanup(server.Close)
	r.url = server.URL
	return r
}

func (r *rig) withStore() *rig {
	r.t.Helper()
	st, err := store.Open(r.t.Context(), store.Options{DataDir: r.t.TempDir(), MaxQueuedJobs: 3})
	noError(r.t, err)
	worker, err := r.Attach(r.t.Context(), st)
	noError(r.t, err)
	r.t.Cleanup(func() {
		worker.Stop(r.t.Context())
		noError(r.t, st.Close())
	})
	return r
}

// holdSolves makes solves wait until the function it returns is called, or they are cancelled.
func (r *rig) holdSolves() (letGo func()) {
	gate := make(chan struct{})
	r.cache.hook.Store(new(func(ctx context.Context) error {
		select {
		case <-gate:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
	}))
	letGo = sync.OnceFunc(func() { close(gate) })
	r.t.Cleanup(letGo)
	return letGo
}

func (r *rig) await(what string, condition func() bool) {
	r.t.Helper()
	for began := time.Now(); !condition(); time.Sleep(2 * time.Millisecond) {
		if time.Since(began) > patience {
			r.t.Fatalf("gave up waiting until %s", what)
		}
	}
}

func (r *rig) awaitPool(busy, waiting int) {
	r.t.Helper()
	r.await("the pool has its load", func() bool {
		s := r.options.Pool.Stats()
		return s.Busy == busy && s.Waiting == waiting && (busy > 0 || s.Bytes == 0)
	})
}

func noError(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type response struct {
	t      testing.TB
	status int
	header http.Header
	body   string
}

// request builds a request with curl's default content type. headers are pairs of name and value.
func (r *rig) request(ctx context.Context, method, path, body string, headers ...string) *http.Request {
	request, err := http.NewRequestWithContext(ctx, method, r.url+path, strings.NewReader(body))
	noError(r.t, err)
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	for i := 0; i < len(headers); i += 2 {
		if request.Header.Set(headers[i], headers[i+1]); headers[i] == "Host" {
			request.Host = headers[i+1]
		}
	}
	return request
}

// do sends a request, and holds its answer to openapi.yaml.
func (r *rig) do(request *http.Request) response {
	r.t.Helper()
	raw, err := http.DefaultClient.Do(request)
	noError(r.t, err)
	defer raw.Body.Close()
	body, err := io.ReadAll(raw.Body)
	noError(r.t, err)
	answer := response{r.t, raw.StatusCode, raw.Header, string(body)}
	if item := description().Paths.Value(r.router.Find(chi.NewRouteContext(), request.Method, request.URL.Path)); item != nil {
		answer.mustFit(item.GetOperation(request.Method))
	}
	return answer
}

func (r *rig) call(method, path, body string, headers ...string) response {
	r.t.Helper()
	return r.do(r.request(r.t.Context(), method, path, body, headers...))
}

func (r *rig) post(path, body string, headers ...string) response {
	r.t.Helper()
	return r.call(http.MethodPost, path, body, headers...)
}

func (r *rig) get(path string, headers ...string) response {
	r.t.Helper()
	return r.call(http.MethodGet, path, "", headers...)
}

// start sends a request in the background. Its status arrives on the channel, or 0 if it failed.
func (r *rig) start(request *http.Request) <-chan int {
	status := make(chan int, 1)
	go func() {
		defer close(status)
		if raw, err := http.DefaultClient.Do(request); err == nil {
			raw.Body.Close()
			status <- raw.StatusCode
		}
	}()
	return status
}

func (a response) mediaType() string {
	mediaType, _, _ := strings.Cut(a.header.Get("Content-Type"), ";")
	return mediaType
}

func (a response) mustFit(operation *openapi3.Operation) {
	a.t.Helper()
	described := operation.Responses.Status(a.status)
	if described == nil {
		described = operation.Responses.Default()
	}
	if a.status == http.StatusNoContent {
		return
	}
	content := described.Value.Content[a.mediaType()]
	if content == nil {
		a.t.Fatalf("%s: %d as %q is not in openapi.yaml", operation.OperationID, a.status, a.mediaType())
	}
	if strings.HasSuffix(a.mediaType(), "json") {
		var value any
		noError(a.t, json.Unmarshal([]byte(a.body), &value))
		noError(a.t, content.Schema.Value.VisitJSON(value))
	}
}

func (a response) at(path string) gjson.Result { return gjson.Get(a.body, path) }

func (a response) want(status int) response {
	a.t.Helper()
	if a.status != status {
		a.t.Fatalf("got %d, want %d: %.400s", a.status, status, a.body)
	}
	return a
}

func (a response) ok() response {
	a.t.Helper()
	return a.want(http.StatusOK)
}

// has checks the text of members, given as pairs of path and text.
func (a response) has(pairs ...string) response {
	a.t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		if got := a.at(pairs[i]); got.String() != pairs[i+1] || !got.Exists() {
			a.t.Errorf("%s is %s, want %s: %.400s", pairs[i], got.Raw, pairs[i+1], a.body)
		}
	}
	return a
}

func (a response) near(path string, want, within float64) response {
	a.t.Helper()
	if got := a.at(path); got.Type != gjson.Number || math.Abs(got.Num-want) > within {
		a.t.Errorf("%s is %s, want %g within %g", path, got.Raw, want, within)
	}
	return a
}

// refused checks a problem, and that its detail has the words.
func (a response) refused(status int, code, words string) response {
	a.t.Helper()
	a.want(status).has("code", code, "request_id", a.header.Get(requestIDHeader))
	if a.mediaType() != "application/problem+json" || !strings.Contains(a.at("detail").Str, words) {
		a.t.Errorf("got %s %s, want a problem that says %q", a.mediaType(), a.body, words)
	}
	return a
}
