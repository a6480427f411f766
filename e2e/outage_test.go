//go:build linux

package e2e

import (
	"net/http"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/hedgeway/hedgeway/internal/store/storetest"
)

// survive checks that a server goes on through an outage that lasts from begin
// to end, names its cause, loses nothing, and recovers without help.
func (s server) survive(cause string, begin, end func()) {
	site := s.upload(corridor(2))
	running := s.submit("matrix", matrix(3, 0))
	queued := s.submit("plan", routeOn(site, 4))
	s.awaitBusyWorkers(true)

	begin()
	s.expectOutage("/v1/jobs", job("plan", route(1)), cause)
	s.expectOutage("/v1/maps", corridor(3), cause)
	s.expectPlan(route(2), 2)
	s.expectPlan(routeOn(site, 3), 3)
	s.expect(http.StatusOK, http.MethodGet, "/healthz", "")
	s.awaitBusyWorkers(false) // The running job now has a result, and nowhere to put it.

	end()
	s.await(http.StatusCreated, http.MethodPost, "/v1/maps", corridor(3))
	s.await(http.StatusOK, http.MethodGet, "/v1/jobs/"+running, "")
	s.awaitMatrix(running, 0)
	s.awaitPlan(queued, 4)
	s.awaitPlan(s.submit("plan", route(5)), 5)
}

func TestDatabaseDown(t *testing.T) {
	t.Parallel()
	proxy := storetest.NewProxy(t, storetest.Postgres(t))
	start(t, proxy.Database, slowly...).survive("unavailable", func() { proxy.Set(storetest.Down) }, func() { proxy.Set(storetest.Up) })
}

func TestDiskFull(t *testing.T) {
	t.Parallel()
	s := start(t, storetest.SQLite(t), slowly...)
	var before unix.Rlimit
	s.survive("disk is full",
		func() {
			noError(t, unix.Prlimit(s.Process.Pid, unix.RLIMIT_FSIZE, nil, &before))
			noError(t, unix.Prlimit(s.Process.Pid, unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: 0, Max: before.Max}, nil))
		},
		func() { noError(t, unix.Prlimit(s.Process.Pid, unix.RLIMIT_FSIZE, &before, nil)) })
}

func TestDatabaseDownAtStart(t *testing.T) {
	t.Parallel()
	proxy := storetest.NewProxy(t, storetest.Postgres(t))
	proxy.Set(storetest.Down)
	s := launch(t, proxy.Database)
	s.expectPlan(route(2), 2)
	s.expectOutage("/v1/jobs", job("plan", route(1)), "unavailable")
	s.expect(http.StatusServiceUnavailable, http.MethodGet, "/readyz", "")

	proxy.Set(storetest.Up)
	s.await(http.StatusOK, http.MethodGet, "/readyz", "")
	s.awaitPlan(s.submit("plan", route(5)), 5)
}

func TestDatabaseThatHangsHoldsUpNeitherPlansNorShutdown(t *testing.T) {
	t.Parallel()
	proxy := storetest.NewProxy(t, storetest.Postgres(t))
	s := start(t, proxy.Database, "--shutdown-timeout", "0s")
	site := s.upload(corridor(2))

	proxy.Set(storetest.Silent)
	s.expectPlan(routeOn(site, 3), 3)
	s.expectOutage("/v1/jobs", job("plan", route(1)), "unavailable")
	noError(t, s.Process.Signal(syscall.SIGTERM))
	noError(t, s.Wait())
}
