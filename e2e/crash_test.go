//go:build linux

package e2e

import (
	"context"
	"encoding/json"
	"flag"
	"math/rand/v2"
	"net/http"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/hedgeway/hedgeway/internal/servertest"
	"github.com/hedgeway/hedgeway/internal/store/storetest"
)

var soak = flag.Bool("soak", false, "also run the tests that kill the server over and over, for about two minutes")

func TestKilledServerFinishesItsJobsAfterRestart(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		s := start(t, db, slowly...)
		site := s.upload(corridor(2))
		running := s.submit("matrix", longMatrix)
		s.awaitState(running, "running")
		queued := s.submit("plan", routeOn(site, 3), "Idempotency-Key", "order 7")
		s.Kill()

		s = start(t, db)
		s.awaitMatrix(running, 0)
		s.awaitPlan(queued, 3)
		if s.submit("plan", routeOn(site, 3), "Idempotency-Key", "order 7") != queued {
			t.Error("the idempotency key was forgotten")
		}
	})
}

func TestOtherReplicaTakesOverFromAKilledOne(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		a := start(t, db, slowly...)
		id := a.submit("matrix", longMatrix)
		a.awaitState(id, "running")
		b := start(t, db)
		a.Kill()

		stream, err := b.Call(t.Context(), http.MethodGet, "/v1/jobs/"+id+"/events", "")
		noError(t, err)
		var last reply
		events := strings.Split(string(stream.Body), "data: ")
		noError(t, json.Unmarshal([]byte(events[len(events)-1]), &last))
		if last.State != "succeeded" {
			t.Fatalf("the stream ended with %+v", last)
		}
		b.awaitMatrix(id, 0)
	})
}

func TestReplicasShareMapsAndJobs(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		a := start(t, db, slowly...)
		id := a.submit("matrix", endlessMatrix)
		a.awaitState(id, "running")
		b := start(t, db)

		site := b.upload(corridor(2))
		a.expectPlan(routeOn(site, 5), 5) // The job does not hold it up.
		b.expect(http.StatusNoContent, http.MethodDelete, "/v1/maps/"+site, "")
		a.expect(http.StatusNotFound, http.MethodPost, "/v1/plans", routeOn(site, 5))

		storetest.Eventually(t, "progress shows on the other replica", func() bool { return b.job(id).Progress > 0 })
		b.expect(http.StatusOK, http.MethodDelete, "/v1/jobs/"+id, "")
		a.awaitState(id, "cancelled")
		a.awaitBusyWorkers(false)
	})
}

// post sends a matrix in the background.
func (s server) post(ctx context.Context, request string) <-chan servertest.Answer {
	answered := make(chan servertest.Answer, 1)
	go func() {
		answer, _ := s.Call(ctx, http.MethodPost, "/v1/matrix", request) // A failure shows as status 0.
		answered <- answer
	}()
	return answered
}

func TestTerminationLetsARequestFinish(t *testing.T) {
	t.Parallel()
	s := start(t, storetest.SQLite(t), slowly...)
	answered := s.post(t.Context(), matrix(4, 0))
	s.awaitBusyWorkers(true)
	noError(t, s.Process.Signal(syscall.SIGTERM))
	if answer := <-answered; answer.Status != http.StatusOK {
		t.Errorf("the request got %d: %s", answer.Status, answer.Body)
	}
	noError(t, s.Wait())
}

func TestTerminationPutsBackWhatItCannotFinish(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		s := start(t, db, append(slowly, "--shutdown-timeout", "0s")...)
		answered := s.post(t.Context(), endlessMatrix)
		s.awaitBusyWorkers(true)
		id := s.submit("matrix", longMatrix)
		s.awaitState(id, "running")
		noError(t, s.Process.Signal(syscall.SIGTERM))
		if answer := <-answered; answer.Status != http.StatusServiceUnavailable || !strings.Contains(string(answer.Body), "shutting_down") {
			t.Errorf("the request got %d: %s", answer.Status, answer.Body)
		}
		noError(t, s.Wait())

		s = start(t, db)
		s.awaitMatrix(id, 0)
		if s.metric("hedgeway_jobs_rescued_total") > 0 {
			t.Error("the job was left to be rescued")
		}
	})
}

func TestClientThatHangsUpFreesItsWorker(t *testing.T) {
	t.Parallel()
	s := start(t, storetest.SQLite(t), slowly...)
	ctx, hangUp := context.WithCancel(t.Context())
	s.post(ctx, endlessMatrix)
	s.awaitBusyWorkers(true)
	hangUp()
	s.awaitBusyWorkers(false)
	if s.metric("hedgeway_solve_duration_seconds_count") > 0 {
		t.Error("the solve ran to its end")
	}
}

func TestManyJobsThroughManyKills(t *testing.T) {
	if !*soak {
		t.Skip("needs -soak")
	}
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		const jobs, kills = 200, 25
		shift := func(i int) float64 { return float64(i) / 1000 }
		random := rand.New(rand.NewPCG(1, 2))
		var ids []string
		var rescued float64
		for range kills {
			s := start(t, db, append(slowly, "--workers", "3")...)
			submit := func() { ids = append(ids, s.submit("matrix", matrix(1, shift(len(ids))))) }
			for range jobs/kills - 1 {
				submit()
			}
			time.Sleep(time.Duration(random.IntN(1000)) * time.Millisecond)
			rescued += s.metric("hedgeway_jobs_rescued_total")
			submit() // The kill comes right after this 202.
			s.Kill()
		}

		restarted := time.Now()
		s := start(t, db)
		for i, id := range ids {
			s.awaitMatrix(id, shift(i))
		}
		rescued += s.metric("hedgeway_jobs_rescued_total")
		t.Logf("%d jobs succeeded through %d kills and %v rescues, the last %.1f s after the restart",
			len(ids), kills, rescued, time.Since(restarted).Seconds())
		if rescued == 0 {
			t.Error("no kill hit a running job")
		}
	})
}

func TestJobThatKeepsKillingItsProcessFails(t *testing.T) {
	if !*soak {
		t.Skip("needs -soak")
	}
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		s := start(t, db, slowly...)
		id := s.submit("matrix", endlessMatrix)
		for range 5 {
			s.awaitBusyWorkers(true)
			s.Kill()
			s = start(t, db, slowly...)
		}
		s.awaitState(id, "failed")
		s.awaitPlan(s.submit("plan", route(2)), 2)
	})
}
