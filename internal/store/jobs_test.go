package store

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus/testutil"

	"github.com/hedgeway/hedgeway/internal/store/storetest"
)

func TestJobIsFollowedFromAnotherReplica(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		a, b := openReplica(t, db), openReplica(t, db)
		id, gate := enqueue(t, a, "\x00\xff bytes"), make(chan struct{})
		var seen []string
		for job, err := range a.Jobs.Watch(t.Context(), id) {
			noError(t, err)
			seen = append(seen, fmt.Sprint(job.State, " ", job.Progress))
			if job.State == JobQueued {
				startWorker(t, b, 1, gated(make(chan string, 1), gate))
			} else if job.Progress == 0.5 {
				close(gate)
			}
		}
		seen = slices.DeleteFunc(seen, func(s string) bool { return s == "running 0" })
		if want := []string{"queued 0", "running 0.5", "succeeded 1"}; !slices.Equal(seen, want) {
			t.Errorf("saw %q, want %q", seen, want)
		}
		job := awaitEnd(t, a, id, JobSucceeded, "\x00\xff bytes")
		if job.Kind != "plan" || job.Created.IsZero() || job.Started.Before(job.Created) || job.Finished.Before(job.Started) {
			t.Errorf("got %+v", job)
		}
	})
}

func TestUnknownJobIsNotFound(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		s := openReplica(t, db)
		for _, id := range []string{"", "none", "\x00", "\xff"} {
			_, err := s.Jobs.Cancel(t.Context(), id)
			wantNotFound(t, err)
			for _, err = range s.Jobs.Watch(t.Context(), id) {
				wantNotFound(t, err)
			}
		}
	})
}

func TestHandlerErrors(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		s := openReplica(t, db)
		passing := []error{ErrDiskFull, ErrInterrupted}
		startWorker(t, s, 1, func(ctx context.Context, task *Task) ([]byte, error) {
			switch request := string(task.Request); {
			case request == "refuse":
				return nil, errors.New("no way through")
			case request == "panic":
				panic("oops")
			case len(passing) > 0:
				err := passing[0]
				passing = passing[1:]
				return nil, err
			}
			return echo(ctx, task)
		})
		awaitEnd(t, s, enqueue(t, s, "refuse"), JobFailed, "no way through")
		id := enqueue(t, s, "panic")
		awaitEnd(t, s, id, JobFailed, "job "+id+" panicked: oops")
		awaitEnd(t, s, enqueue(t, s, "third time"), JobSucceeded, "third time")
	})
}

func TestIdempotencyKey(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		replicas := []*Store{openReplica(t, db), openReplica(t, db)}
		job := NewJob{Kind: "plan", Request: []byte("same"), IdempotencyKey: "key \xff"}
		var posts sync.WaitGroup
		var created atomic.Int32
		ids := make([]string, 8)
		for i := range ids {
			posts.Go(func() {
				got, isNew, err := replicas[i%2].Jobs.Enqueue(t.Context(), job)
				if ids[i] = got.ID; err != nil {
					t.Error(err)
				} else if isNew {
					created.Add(1)
				}
			})
		}
		posts.Wait()
		s := replicas[0]
		if len(slices.Compact(ids)) != 1 || created.Load() != 1 || countRows(t, s, "river_job") != 1 {
			t.Fatalf("got jobs %q, %d of them new", ids, created.Load())
		}
		for _, other := range []NewJob{{Kind: "plan", Request: []byte("other"), IdempotencyKey: job.IdempotencyKey}, {Kind: "matrix", Request: job.Request, IdempotencyKey: job.IdempotencyKey}} {
			_, _, err := s.Jobs.Enqueue(t.Context(), other)
			wantError(t, err, ErrKeyConflict)
		}

		startWorker(t, s, 1, echo)
		awaitEnd(t, s, ids[0], JobSucceeded, "same")
		if again, _, err := s.Jobs.Enqueue(t.Context(), job); err != nil || again.ResultBytes != len("same") {
			t.Errorf("a late repeat gave %+v, %v", again, err)
		}
	})
}

func TestQueueIsBounded(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		s := openReplica(t, db, func(o *Options) { o.MaxQueuedJobs = 2 })
		keyed := NewJob{Kind: "plan", IdempotencyKey: "key"}
		_, _, err := s.Jobs.Enqueue(t.Context(), keyed)
		noError(t, err)
		second := enqueue(t, s, "")
		_, _, err = s.Jobs.Enqueue(t.Context(), NewJob{Kind: "plan"})
		wantError(t, err, ErrQueueFull)
		_, _, err = s.Jobs.Enqueue(t.Context(), keyed)
		noError(t, err)

		noError(t, s.Jobs.metrics.countJobs(t.Context(), s.db))
		if got := testutil.ToFloat64(s.Jobs.metrics.queued); got != 2 {
			t.Errorf("the metric counts %v queued jobs", got)
		}
		_, err = s.Jobs.Cancel(t.Context(), second)
		noError(t, err)
		enqueue(t, s, "")
	})
}

func TestCancelFromAnotherReplica(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		a, b := openReplica(t, db), openReplica(t, db)
		running, queued, last := enqueue(t, a, ""), enqueue(t, a, ""), enqueue(t, a, "last")
		started, gate := make(chan string, 3), make(chan struct{})
		startWorker(t, a, 1, gated(started, gate))
		receive(t, started)
		for _, id := range []string{queued, running, running} {
			if job, err := b.Jobs.Cancel(t.Context(), id); err != nil || job.State != JobCancelled {
				t.Fatalf("cancelling gave %+v, %v", job, err)
			}
		}
		if receive(t, started) != last {
			t.Fatal("a cancelled job ran")
		}
		close(gate)
		awaitEnd(t, b, last, JobSucceeded, "last")
		_, err := b.Jobs.Cancel(t.Context(), last)
		noError(t, err)
		awaitEnd(t, b, last, JobSucceeded, "last")
		awaitEnd(t, b, running, JobCancelled, "")
	})
}

func TestReplicasRunEachJobOnceWithinTheirConcurrency(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		var s *Store
		var runs atomic.Int32
		for range 2 {
			var busy atomic.Int32
			s = openReplica(t, db)
			startWorker(t, s, 2, func(ctx context.Context, task *Task) ([]byte, error) {
				runs.Add(1)
				defer busy.Add(-1)
				if busy.Add(1) > 2 {
					t.Error("more than two jobs run at once")
				}
				time.Sleep(20 * time.Millisecond)
				return echo(ctx, task)
			})
		}
		ids := make([]string, 30)
		for i := range ids {
			ids[i] = enqueue(t, s, strings.Repeat("x", i))
		}
		for i, id := range ids {
			awaitEnd(t, s, id, JobSucceeded, strings.Repeat("x", i))
		}
		if int(runs.Load()) != len(ids) {
			t.Errorf("%d jobs took %d runs", len(ids), runs.Load())
		}
	})
}

func TestRetentionRemovesOnlyFinishedJobs(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		s := openReplica(t, db, func(o *Options) { o.JobRetention = time.Hour })
		keyed := NewJob{Kind: "plan", IdempotencyKey: "key"}
		old, _, err := s.Jobs.Enqueue(t.Context(), keyed)
		noError(t, err)
		recent, waiting := enqueue(t, s, ""), enqueue(t, s, "")
		for id, age := range map[string]time.Duration{old.ID: 61 * time.Minute, recent: 59 * time.Minute} {
			_, err = s.Jobs.Cancel(t.Context(), id)
			noError(t, err)
			execSQL(t, s, `UPDATE jobs SET finished_at = finished_at - $2 WHERE id = $1`, id, age.Milliseconds())
		}
		execSQL(t, s, `UPDATE jobs SET created_at = 1`)
		noError(t, expire(t.Context(), s.db, s.Jobs.retention))

		_, err = s.Jobs.Get(t.Context(), old.ID)
		wantNotFound(t, err)
		if jobNow(t, s, recent).State != JobCancelled || jobNow(t, s, waiting).State != JobQueued || countRows(t, s, "job_bodies") != 2 {
			t.Error("the wrong rows are left")
		}
		if _, isNew, err := s.Jobs.Enqueue(t.Context(), keyed); err != nil || !isNew {
			t.Errorf("the key outlived its job: %v", err)
		}
	})
}

// Release b929769 took a quoted key and a bare one for two.
func TestEachSpellingOfAKeyKeepsItsJob(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		s := openReplica(t, db)
		for key, alias := range map[string]string{`k`: `"k"`, `"k"`: `k`} {
			n := NewJob{Kind: "plan", Request: []byte(key), IdempotencyKey: key}
			first, _, err := s.Jobs.Enqueue(t.Context(), n)
			noError(t, err)
			n.IdempotencyKey, n.KeyAlias = alias, key
			repeated, found, err := s.Jobs.Repeated(t.Context(), n)
			noError(t, err)
			again, _, err := s.Jobs.Enqueue(t.Context(), n)
			if err != nil || !found || repeated.ID != first.ID || again.ID != first.ID {
				t.Errorf("%s gave %q, %q and %v, want %q", alias, repeated.ID, again.ID, err, first.ID)
			}
			n.Request = []byte("another")
			if _, found, err := s.Jobs.Repeated(t.Context(), n); found || err != nil {
				t.Errorf("another request is a repeat: %v", err)
			}
		}
	})
}
