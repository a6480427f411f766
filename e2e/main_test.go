//go:build linux

package e2e

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"log"
	"math"
	"net/http"
	"os"
	"strings"
	"testing"

	"github.com/hedgeway/hedgeway/internal/servertest"
	"github.com/hedgeway/hedgeway/internal/store/storetest"
)

var program string

func TestMain(m *testing.M) {
	// The tests mostly wait, so more of them than there are cores may run at once.
	if err := flag.Set("test.parallel", "6"); err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "hedgeway-e2e")
	if err == nil {
		program, err = servertest.Build(context.Background(), dir)
	}
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	m.Run()
}

// server is a process that fails its test when it does not answer as expected.
type server struct {
	*servertest.Server
	t *testing.T
}

// start runs a server that works on one job at a time, and waits until it has its database.
func start(t *testing.T, db storetest.Database, flags ...string) server {
	t.Helper()
	s := launch(t, db, flags...)
	s.await(http.StatusOK, http.MethodGet, "/readyz", "")
	return s
}

// launch is start without the wait.
func launch(t *testing.T, db storetest.Database, flags ...string) server {
	t.Helper()
	servertest.DependOnSources()
	s, err := servertest.Start(t.Context(), program,
		append([]string{"--data-dir", db.Dir, "--database-url", db.URL, "--workers", "2", "--memory-mb", "2048"}, flags...)...)
	noError(t, err)
	t.Cleanup(func() {
		if s.Kill(); t.Failed() {
			t.Log(s.Log())
		}
	})
	return server{s, t}
}

// reply has the fields that the tests read, of any answer.
type reply struct {
	ID, State, Code, Detail string
	Progress, Value         float64
	Costs                   [][]float64
	Result                  *reply
}

func (s server) expect(status int, method, path, body string, headers ...string) (r reply) {
	s.t.Helper()
	answer, err := s.Call(s.t.Context(), method, path, body, headers...)
	noError(s.t, err)
	if answer.Status != status {
		s.t.Fatalf("%s %s answered %d, want %d: %.300s", method, path, answer.Status, status, answer.Body)
	}
	if len(answer.Body) > 0 {
		noError(s.t, json.Unmarshal(answer.Body, &r))
	}
	return r
}

// expectOutage posts what the database cannot take, and checks that the client learns why.
func (s server) expectOutage(path, body, cause string) {
	s.t.Helper()
	if r := s.expect(http.StatusServiceUnavailable, http.MethodPost, path, body); r.Code != "storage_unavailable" || !strings.Contains(r.Detail, cause) {
		s.t.Fatalf("POST %s was refused with %+v, want a mention of %q", path, r, cause)
	}
}

// await repeats a request until it gets the status.
func (s server) await(status int, method, path, body string) {
	s.t.Helper()
	storetest.Eventually(s.t, fmt.Sprint(method, " ", path, " answers ", status), func() bool {
		answer, err := s.Call(s.t.Context(), method, path, body)
		return err == nil && answer.Status == status
	})
}

func (s server) metric(name string) float64 {
	s.t.Helper()
	metrics, err := s.Metrics(s.t.Context())
	noError(s.t, err)
	value, exported := metrics[name]
	if !exported {
		s.t.Fatalf("there is no metric %s", name)
	}
	return value
}

func (s server) awaitBusyWorkers(busy bool) {
	s.t.Helper()
	storetest.Eventually(s.t, fmt.Sprint("workers are busy: ", busy), func() bool { return s.metric("hedgeway_workers_busy") > 0 == busy })
}

func job(kind, request string) string {
	return fmt.Sprintf(`{"kind": %q, "request": %s}`, kind, request)
}

func (s server) submit(kind, request string, headers ...string) (id string) {
	s.t.Helper()
	return s.expect(http.StatusAccepted, http.MethodPost, "/v1/jobs", job(kind, request), headers...).ID
}

func (s server) job(id string) reply {
	s.t.Helper()
	return s.expect(http.StatusOK, http.MethodGet, "/v1/jobs/"+id, "")
}

// awaitState waits for a job to reach a state, and fails if it ends in another.
func (s server) awaitState(id, state string) (r reply) {
	s.t.Helper()
	storetest.Eventually(s.t, "the job is "+state, func() bool {
		r = s.job(id)
		return r.State == state || r.State != "queued" && r.State != "running"
	})
	if r.State != state {
		s.t.Fatalf("the job is %s, want %s", r.State, state)
	}
	return r
}

// route is a quick plan whose value is length, from 1 to 7.
func route(length float64) string {
	return routeIn(`{"bounds": [0, 0, 8, 2], "resolution": 0.1}`, length)
}

func routeIn(world string, length float64) string {
	return fmt.Sprintf(`{"world": %s, "start": [0.5, 0.5], "outcomes": [{"target": [%g, 0.5]}]}`, world, 0.5+length)
}

func routeOn(mapID string, length float64) string {
	return routeIn(fmt.Sprintf(`{"map": %q}`, mapID), length)
}

// corridor is a map that the routes fit into. Maps of different heights differ.
func corridor(height int) string {
	return fmt.Sprintf("type octile\nheight %d\nwidth 8\nmap\n%s", height, strings.Repeat("........\n", height))
}

func (s server) upload(file string) (id string) {
	s.t.Helper()
	return s.expect(http.StatusCreated, http.MethodPost, "/v1/maps", file).ID
}

func (s server) expectPlan(request string, value float64) {
	s.t.Helper()
	near(s.t, s.expect(http.StatusOK, http.MethodPost, "/v1/plans", request).Value, value)
}

func (s server) awaitPlan(id string, value float64) {
	s.t.Helper()
	near(s.t, s.awaitState(id, "succeeded").Result.Value, value)
}

// slowly makes a matrix take tenths of a second for each field, and not milliseconds.
var slowly = []string{"--kernel", "heap"}

// With slowly, the first takes seconds and the second most of a minute.
var longMatrix, endlessMatrix = matrix(12, 0), matrix(250, 0)

// matrix is a request for so many fields of 1001² nodes. Its first cost is 0.5 - shift.
func matrix(fields int, shift float64) string {
	var sources, targets []string
	for i := range fields {
		y := 0.1 + 0.003*float64(i)
		sources = append(sources, fmt.Sprintf("[%g, %g]", 0.25+shift, y))
		targets = append(targets, fmt.Sprintf("[0.75, %g]", y))
	}
	// Even ground would need no fields.
	const world = `{"bounds": [0, 0, 1, 1], "resolution": 0.001, "zones": [{"rect": [0, 0.95, 0.05, 1], "speed": 0.5}]}`
	return fmt.Sprintf(`{"world": %s, "sources": [%s], "targets": [%s]}`,
		world, strings.Join(sources, ","), strings.Join(targets, ","))
}

func (s server) awaitMatrix(id string, shift float64) {
	s.t.Helper()
	near(s.t, s.awaitState(id, "succeeded").Result.Costs[0][0], 0.5-shift)
}

func near(t *testing.T, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 0.002*want) {
		t.Fatalf("got %v, want %v", got, want)
	}
}

func noError(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
