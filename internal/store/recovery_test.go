package store

import (
	"context"
	"fmt"
	"sync/atomic"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus/testutil"

	"github.com/hedgeway/hedgeway/internal/store/storetest"
	"github.com/hedgeway/hedgeway/internal/world"
)

func TestJobsOfADeadProcessAreRescued(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		s := openReplica(t, db)
		running, waiting, poison := enqueue(t, s, "a"), enqueue(t, s, "b"), enqueue(t, s, "c")
		crash(t, s, running, JobRunning, maxCrashes-2)
		crash(t, s, waiting, JobQueued, maxCrashes-1) // It had not begun, so it is not to blame.
		crash(t, s, poison, JobRunning, maxCrashes-1)

		startWorker(t, s, 2, echo)
		awaitEnd(t, s, running, JobSucceeded, "a")
		awaitEnd(t, s, waiting, JobSucceeded, "b")
		awaitEnd(t, s, poison, JobFailed, ErrCrashed.Error())
		storetest.Eventually(t, "the dead tickets are removed", func() bool { return countRows(t, s, "river_job WHERE state = 'running'") == 0 })
		if got := testutil.ToFloat64(s.Jobs.metrics.rescued); got != 2 {
			t.Errorf("the metric counts %v rescues, want 2", got)
		}
	})
}

func TestTicketLostBeforeItsFirstHeartbeat(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		s := openReplica(t, db)
		s.Jobs.timing.lease = 100 * time.Millisecond
		id := enqueue(t, s, "a")
		execSQL(t, s, `UPDATE river_job SET state = 'running'`)
		startWorker(t, s, 1, echo)
		awaitEnd(t, s, id, JobSucceeded, "a")
	})
}

func TestHealthyLongJobIsLeftAlone(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		a, b := openReplica(t, db), openReplica(t, db)
		started, gate := make(chan string, 2), make(chan struct{})
		id := enqueue(t, a, "long")
		startWorker(t, a, 1, gated(started, gate))
		receive(t, started)
		execSQL(t, a, `UPDATE jobs SET created_at = 1, started_at = 1, leased_at = 1`)
		storetest.Eventually(t, "the lease is renewed", func() bool { return countRows(t, b, "jobs WHERE leased_at > 1") == 1 })

		noError(t, startWorker(t, b, 1, gated(started, gate)).rescue(t.Context()))
		close(gate)
		awaitEnd(t, b, id, JobSucceeded, "long")
		if len(started) > 0 {
			t.Error("the job was started again")
		}
	})
}

func TestHolderThatWasGivenUpOnCannotEndTheJob(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		s := openReplica(t, db)
		stale := claim{id: enqueue(t, s, "fresh")}
		noError(t, scanOne(t.Context(), s.db.reader(), []any{&stale.ticket}, `SELECT ticket FROM jobs`))
		_, err := s.Jobs.requeue(t.Context(), stale, lastInLine, 1)
		noError(t, err)
		if stood, err := s.Jobs.finish(t.Context(), stale, JobSucceeded, []byte("stale")); stood || err != nil {
			t.Fatalf("a void claim stood: %v", err)
		}
		startWorker(t, s, 1, echo)
		awaitEnd(t, s, stale.id, JobSucceeded, "fresh")
	})
}

func TestSuspectRunsAlone(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		s := openReplica(t, db)
		ids := []string{enqueue(t, s, ""), enqueue(t, s, ""), enqueue(t, s, ""), enqueue(t, s, "")}
		execSQL(t, s, `UPDATE jobs SET crashes = $2 WHERE id = $1`, ids[1], suspectCrashes)
		var busy atomic.Int32
		startWorker(t, s, 4, func(_ context.Context, task *Task) ([]byte, error) {
			others := busy.Add(1) - 1
			time.Sleep(100 * time.Millisecond)
			if others += busy.Add(-1); task.ID == ids[1] && others > 0 {
				t.Error("another job ran beside the suspect")
			}
			return nil, nil
		})
		for _, id := range ids {
			awaitEnd(t, s, id, JobSucceeded, "")
		}
	})
}

func TestStopPutsUnfinishedJobsBackFirstInLine(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		s := openReplica(t, db)
		first, _ := enqueue(t, s, "first"), enqueue(t, s, "second")
		started := make(chan string, 2)
		now, cancel := context.WithCancel(t.Context())
		cancel()
		for range maxCrashes + 1 {
			w := startWorker(t, s, 1, gated(started, nil))
			if receive(t, started) != first {
				t.Fatal("the job lost its place")
			}
			w.Stop(now)
			time.Sleep(time.Millisecond) // On SQLite, River may round the time at which a ticket is due upwards.
			if job := jobNow(t, s, first); job.State != JobQueued || countRows(t, s, "jobs WHERE crashes > 0") > 0 {
				t.Fatalf("after Stop the job is %+v", job)
			}
		}
	})
}

func TestStopLetsJobsFinishInTime(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		s := openReplica(t, db)
		first, second := enqueue(t, s, "first"), enqueue(t, s, "second")
		started, gate := make(chan string, 2), make(chan struct{})
		w := startWorker(t, s, 1, gated(started, gate))
		receive(t, started)
		context.AfterFunc(w.draining, func() { close(gate) })
		w.Stop(t.Context())
		if a, b := jobNow(t, s, first).State, jobNow(t, s, second).State; a != JobSucceeded || b != JobQueued {
			t.Errorf("the jobs are %s and %s", a, b)
		}
	})
}

func TestOutageLosesNothing(t *testing.T) {
	t.Parallel()
	db := storetest.Postgres(t)
	proxy := storetest.NewProxy(t, db)
	s, direct := openReplica(t, proxy.Database), openReplica(t, db)
	putMap(t, s, gridMap())
	running, queued := enqueue(t, s, "running"), enqueue(t, s, "queued")
	started, gate := make(chan string, 3), make(chan struct{})
	startWorker(t, s, 1, gated(started, gate))
	receive(t, started)

	proxy.Set(storetest.Down)
	close(gate)
	wantMap(t, s, gridMap())
	wantError(t, s.Ping(t.Context()), ErrUnavailable)
	_, err := s.Maps.Get(t.Context(), "not in memory")
	wantError(t, err, ErrUnavailable)
	_, _, err = s.Jobs.Enqueue(t.Context(), NewJob{Kind: "plan"})
	wantError(t, err, ErrUnavailable)

	proxy.Set(storetest.Up)
	awaitEnd(t, direct, running, JobSucceeded, "running")
	awaitEnd(t, direct, queued, JobSucceeded, "queued")
	if len(started) != 1 {
		t.Error("the running job was started again")
	}
	storetest.Eventually(t, "the database is back", func() bool { return s.Ping(t.Context()) == nil })
}

func TestNoRescueRightAfterAnOutage(t *testing.T) {
	t.Parallel()
	s := openReplica(t, storetest.SQLite(t))
	s.Jobs.timing.lease = time.Hour
	id := enqueue(t, s, "")
	crash(t, s, id, JobRunning, 0)
	s.db.noteFailure(ErrUnavailable)
	noError(t, (&Worker{jobs: s.Jobs}).rescue(t.Context()))
	if state := jobNow(t, s, id).State; state != JobRunning {
		t.Errorf("the job is %s before its holder had time to reconnect", state)
	}
}

func TestSilentDatabaseIsAnErrorAndMapsInMemoryGoOn(t *testing.T) {
	t.Parallel()
	proxy := storetest.NewProxy(t, storetest.Postgres(t))
	s := openReplica(t, proxy.Database)
	putMap(t, s, gridMap())
	proxy.Set(storetest.Silent)
	wantError(t, s.Ping(t.Context()), ErrUnavailable)
	failures := s.db.failures.Load()
	wantMap(t, s, gridMap())
	if s.db.failures.Load() != failures {
		t.Error("a map in memory waited for a database that is known to be down")
	}
	proxy.Set(storetest.Up)
	storetest.Eventually(t, "the database is back", func() bool { return s.Ping(t.Context()) == nil })
}

func TestFullDiskIsNamedAndSurvived(t *testing.T) {
	t.Parallel()
	s := openReplica(t, storetest.SQLite(t))
	big, body := &world.Map{ID: "big", Cells: noise[int8](t, 1<<20)}, noise[byte](t, 1<<20)
	id := enqueue(t, s, "")

	limitPages := func(n int) { execSQL(t, s, fmt.Sprint("PRAGMA max_page_count = ", n)) }
	limitPages(100)
	_, _, err := s.Maps.Put(t.Context(), big, MapSource{})
	wantError(t, err, ErrDiskFull)
	_, _, err = s.Jobs.Enqueue(t.Context(), NewJob{Kind: "plan", Request: body})
	wantError(t, err, ErrDiskFull)
	startWorker(t, s, 1, func(context.Context, *Task) ([]byte, error) { return body, nil })
	storetest.Eventually(t, "the result finds no room", func() bool { return s.db.failures.Load() > 2 })

	limitPages(1 << 20)
	awaitEnd(t, s, id, JobSucceeded, string(body))
	if !putMap(t, s, big) || countRows(t, s, "jobs") != 1 {
		t.Error("a refused write left something behind")
	}
}
