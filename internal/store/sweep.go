package store

import (
	"context"
	"errors"
	"fmt"
	"time"
)

const (
	// A job that was running in suspectCrashes crashes runs with no other job
	// beside it, so that one bad job does not take its neighbours down with it.
	suspectCrashes = 2
	// maxCrashes fails a job. After each crash it waits out a lease and the whole
	// queue, so a run of crashes with another cause seldom hits it this often.
	maxCrashes = 5
	// expiryBatch keeps one sweep from holding up other writes.
	expiryBatch = 500
)

// ErrCrashed is the failure of a job that seems to kill the process that runs it.
var ErrCrashed = fmt.Errorf("the server died %d times while running this job, perhaps for lack of memory, "+
	"so it is not tried again: submit it with a coarser resolution or fewer outcomes, or give the server more memory", maxCrashes)

// handedOut selects the jobs whose ticket has left River's queue.
const handedOut = unfinished + ` AND NOT EXISTS (SELECT 1 FROM river_job r WHERE r.id = jobs.ticket AND r.state = 'available')`

// sweepUntil does the upkeep. Every replica does it, and none needs to be leader.
// Failures are on the database's record, and the next round tries again.
func (w *Worker) sweepUntil(ctx context.Context) {
	js := w.jobs
	for alive := true; alive; alive = pause(ctx, js.timing.sweep) {
		if js.metrics.countJobs(ctx, js.db) == nil {
			_ = errors.Join(w.rescue(ctx), expire(ctx, js.db, js.retention))
		}
	}
}

// An orphan is a job whose lease has run out.
type orphan struct {
	claim
	state   JobState
	crashes int
}

func (w *Worker) rescue(ctx context.Context) error {
	js := w.jobs
	// A process may die between taking a ticket and its first heartbeat.
	if _, err := js.db.write(ctx, `UPDATE jobs SET leased_at = {now} WHERE leased_at IS NULL AND `+handedOut); err != nil {
		return err
	}
	// An outage silences healthy holders too. They get a whole lease to speak up.
	if js.db.failedWithin(js.timing.lease) {
		return nil
	}
	var orphans []orphan
	err := js.db.readAll(ctx, func(r row) error {
		var o orphan
		err := r.Scan(&o.id, &o.ticket, &o.state, &o.crashes)
		if !js.held.holds(o.claim) {
			orphans = append(orphans, o)
		}
		return err
	}, `SELECT id, ticket, state, crashes FROM jobs WHERE leased_at < {now} - $1 AND `+handedOut+` ORDER BY created_at`,
		js.timing.lease.Milliseconds())
	for i := 0; i < len(orphans) && err == nil; i++ {
		err = w.adopt(ctx, orphans[i])
	}
	return err
}

// adopt queues an orphan again, or fails it after too many crashes.
func (w *Worker) adopt(ctx context.Context, o orphan) error {
	js := w.jobs
	if o.state == JobRunning {
		o.crashes++
	}
	if o.crashes >= maxCrashes {
		stood, err := js.finish(ctx, o.claim, JobFailed, w.options.Problem(ErrCrashed))
		if err == nil && stood {
			js.log.Error("gave up on a job whose process keeps dying", "job", o.id, "crashes", o.crashes)
		}
		return err
	}
	stood, err := js.requeue(ctx, o.claim, lastInLine, o.crashes)
	if err == nil && stood {
		js.metrics.rescued.Inc()
		js.log.Warn("rescued a job from a dead process", "job", o.id, "crashes", o.crashes)
	}
	return err
}

// expire removes old jobs, deleted uploads that no job can need, and the tickets of dead processes.
func expire(ctx context.Context, db *database, retention time.Duration) error {
	_, jobs := db.write(ctx, `DELETE FROM jobs WHERE id IN (SELECT id FROM jobs WHERE finished_at < {now} - $1 LIMIT $2)`,
		retention.Milliseconds(), expiryBatch)
	maps, orderLogs := mapKind.expire(ctx, db), orderLogKind.expire(ctx, db)
	_, tickets := db.write(ctx, `DELETE FROM river_job WHERE state = 'running'
		AND id NOT IN (SELECT ticket FROM jobs WHERE `+unfinished+`)`)
	return errors.Join(jobs, maps, orderLogs, tickets)
}
