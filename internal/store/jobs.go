package store

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"errors"
	"iter"
	"log/slog"
	"time"

	"github.com/google/uuid"

	"github.com/hedgeway/hedgeway/internal/fault"
)

// JobState is where a job stands. The values are stored, and part of the HTTP contract.
type JobState string

// A job is queued, then running, and ends in one of the other states. It goes
// back to queued if its process stops.
const (
	JobQueued    JobState = "queued"
	JobRunning   JobState = "running"
	JobSucceeded JobState = "succeeded"
	JobFailed    JobState = "failed"
	JobCancelled JobState = "cancelled"
)

// unfinished selects the jobs that have not ended.
const unfinished = `state IN ('queued', 'running')`

// Finished reports whether the state is final.
func (s JobState) Finished() bool { return s != JobQueued && s != JobRunning }

// The refusals of Enqueue.
var (
	ErrKeyConflict = errors.New("this Idempotency-Key was used for a different request: send the same request, or use a new key")
	ErrQueueFull   = errors.New("too many jobs are waiting")
)

// NewJob is a job to be queued.
type NewJob struct {
	Kind    string
	Request []byte
	// IdempotencyKey, if set, makes a repeat with the same Kind and Request,
	// byte for byte, return the first job.
	IdempotencyKey string
	// KeyAlias, if set, is another spelling of the key, with which the first job may have come.
	KeyAlias string
}

// keyHash is the stored form of a key. It is nil, which equals nothing, for no key.
func keyHash(key string) *string {
	if key == "" {
		return nil
	}
	return new(digest(key, nil))
}

// selectEarlier finds the job that has a key or its alias. Release b929769 could
// store a job under each, so one with the same request comes first.
const selectEarlier = `SELECT id, request_hash FROM jobs WHERE key_hash IN ($1, $2) ORDER BY request_hash = $3 DESC LIMIT 1`

// Job is a job at one moment.
type Job struct {
	ID       string
	Kind     string
	State    JobState
	Progress float64 // from 0 to 1
	// Started and Finished are zero until then.
	Created, Started, Finished time.Time
	// Problem is set when the job has failed.
	Problem []byte
	// ResultBytes is set when it has succeeded, and Result only by LoadResult,
	// so that a caller can find room for it first.
	ResultBytes int
	Result      []byte
}

// Jobs is the queue of jobs, and the record of those that have ended.
type Jobs struct {
	db        *database
	maps      *Maps
	orderLogs *OrderLogs
	log       *slog.Logger
	metrics   *metrics
	maxQueued int
	retention time.Duration
	timing    timing
	held      heldJobs
}

// Enqueue adds a job, which is on disk when it returns. For a repeated
// idempotency key it returns the first job as it now stands, and isNew is
// false. It may fail with ErrKeyConflict or ErrQueueFull.
func (js *Jobs) Enqueue(ctx context.Context, n NewJob) (job Job, isNew bool, err error) {
	requestHash := digest(n.Kind, n.Request)

	var (
		earlierID, earlierHash string
		waiting                int
	)
	err = js.db.atomically(ctx, txOptions{bytes: len(n.Request), exclusive: true}, func(ctx context.Context, tx transaction) error {
		err := scanOne(ctx, tx, []any{&earlierID, &earlierHash}, selectEarlier, keyHash(n.IdempotencyKey), keyHash(n.KeyAlias), requestHash)
		if !errors.Is(err, sql.ErrNoRows) {
			return err
		}
		err = scanOne(ctx, tx, []any{&waiting}, `SELECT count(*) FROM jobs WHERE state = 'queued'`)
		if err != nil || waiting >= js.maxQueued {
			return err
		}
		job, err = insertJob(ctx, tx, n, requestHash)
		return err
	})
	switch {
	case err != nil:
		return Job{}, false, err
	case job.ID != "":
		return job, true, nil
	case earlierID == "":
		return Job{}, false, ErrQueueFull
	case earlierHash != requestHash:
		return Job{}, false, ErrKeyConflict
	}
	job, err = js.Get(ctx, earlierID)
	return job, false, err
}

// Repeated returns the job of which n is a repeat, if there is one. Unlike Enqueue, it adds none.
func (js *Jobs) Repeated(ctx context.Context, n NewJob) (job Job, found bool, err error) {
	if n.IdempotencyKey == "" {
		return Job{}, false, nil
	}
	var id, earlierHash string
	requestHash := digest(n.Kind, n.Request)
	err = js.db.read(ctx, queryTimeout, []any{&id, &earlierHash}, selectEarlier, keyHash(n.IdempotencyKey), keyHash(n.KeyAlias), requestHash)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return Job{}, false, err
	}
	if earlierHash != requestHash {
		return Job{}, false, nil
	}
	job, err = js.Get(ctx, id)
	return job, err == nil, err
}

func digest(label string, content []byte) string {
	hash := sha256.New()
	hash.Write(append([]byte(label), 0))
	hash.Write(content)
	return hex.EncodeToString(hash.Sum(nil))
}

func insertJob(ctx context.Context, tx transaction, n NewJob, requestHash string) (Job, error) {
	id := uuid.NewString()
	ticket, err := tx.issueTicket(ctx, id, lastInLine)
	if err != nil {
		return Job{}, err
	}
	var created int64
	err = scanOne(ctx, tx, []any{&created}, `
		INSERT INTO jobs (id, kind, state, key_hash, request_hash, size, ticket, created_at)
		VALUES ($1, $2, 'queued', $3, $4, $5, $6, {now}) RETURNING created_at`,
		id, n.Kind, keyHash(n.IdempotencyKey), requestHash, len(n.Request), ticket)
	if err != nil {
		return Job{}, err
	}
	_, err = tx.exec(ctx, `INSERT INTO job_bodies (id, body) VALUES ($1, $2)`, id, n.Request)
	return Job{ID: id, Kind: n.Kind, State: JobQueued, Created: timeOf(&created)}, err
}

const selectJobs = `SELECT id, kind, state, progress, size, created_at, started_at, finished_at FROM jobs`

// jobRow is a row of selectJobs.
type jobRow struct {
	id, kind          string
	state             JobState
	progress          float64
	size              int
	created           int64
	started, finished *int64
}

func (r *jobRow) columns() []any {
	return []any{&r.id, &r.kind, &r.state, &r.progress, &r.size, &r.created, &r.started, &r.finished}
}

func (r *jobRow) position() position { return position{r.created, r.id} }

func jobOf(r jobRow) Job {
	job := Job{
		ID: r.id, Kind: r.kind, State: r.state, Progress: r.progress,
		Created: timeOf(&r.created), Started: timeOf(r.started), Finished: timeOf(r.finished),
	}
	if r.state == JobSucceeded {
		job.ResultBytes = r.size
	}
	return job
}

// Get returns a job, or fails with fault.NotFound.
func (js *Jobs) Get(ctx context.Context, id string) (Job, error) {
	var r jobRow
	err := js.db.read(ctx, queryTimeout, r.columns(), selectJobs+` WHERE id = $1`, asText(id))
	job := jobOf(r)
	if job.State == JobFailed {
		job.Problem, err = js.body(ctx, id, r.size)
	}
	if err != nil {
		return Job{}, js.explain(id, err)
	}
	return job, nil
}

// List is Maps.List for the jobs in a state, or for all if that is empty. It leaves out their problems.
func (js *Jobs) List(ctx context.Context, state JobState, page Page) (_ []Job, next string, _ error) {
	l := listing{table: "jobs", query: selectJobs + ` WHERE true`}
	if state != "" {
		l.query, l.args = selectJobs+` WHERE state = $1`, []any{string(state)}
	}
	rows, next, err := readPage[jobRow](ctx, js.db, l, page)
	return convert(rows, jobOf), next, err
}

// LoadResult fills in the result of a job that has succeeded.
func (js *Jobs) LoadResult(ctx context.Context, job *Job) (err error) {
	if job.State == JobSucceeded {
		job.Result, err = js.body(ctx, job.ID, job.ResultBytes)
	}
	return js.explain(job.ID, err)
}

func (js *Jobs) explain(id string, err error) error {
	if errors.Is(err, sql.ErrNoRows) {
		return fault.New(fault.NotFound, "", "there is no job %.80q: check the id; a finished job is kept for %v", id, js.retention)
	}
	return err
}

func (js *Jobs) body(ctx context.Context, id string, size int) (body []byte, err error) {
	err = js.db.read(ctx, queryTimeout+transferTime(size), []any{&body}, `SELECT body FROM job_bodies WHERE id = $1`, id)
	return body, err
}

func timeOf(unixMilli *int64) time.Time {
	if unixMilli == nil {
		return time.Time{}
	}
	return time.UnixMilli(*unixMilli).UTC()
}

// Cancel cancels a job, whichever replica runs it, and returns it. A job
// that has already finished stays as it is.
func (js *Jobs) Cancel(ctx context.Context, id string) (Job, error) {
	if _, err := js.finish(ctx, claim{asText(id), anyTicket}, JobCancelled, nil); err != nil {
		return Job{}, err
	}
	js.held.revoke(id)
	return js.Get(ctx, id)
}

// finish ends a job with a result or problem, and reports whether the claim still stood.
func (js *Jobs) finish(ctx context.Context, c claim, state JobState, body []byte) (stood bool, err error) {
	err = js.db.atomically(ctx, txOptions{bytes: len(body)}, func(ctx context.Context, tx transaction) error {
		// The body goes first, so that the job's row is free for heartbeats while it is in transit.
		_, err := tx.exec(ctx, `UPDATE job_bodies SET body = $3 WHERE id IN (SELECT id FROM jobs WHERE `+claimed+`)`, c.id, c.ticket, body)
		if err != nil {
			return err
		}
		return scanOne(ctx, tx, []any{new(string)}, `
			UPDATE jobs SET state = $3, size = $4, finished_at = {now}, progress = CASE $3 WHEN 'succeeded' THEN 1 ELSE progress END
			WHERE `+claimed+` RETURNING id`, c.id, c.ticket, string(state), len(body))
	})
	if errors.Is(err, sql.ErrNoRows) {
		return false, nil
	}
	if err == nil {
		js.metrics.finished.WithLabelValues(string(state)).Inc()
	}
	return err == nil, err
}

// Watch yields a job at once, and again whenever its state or progress has
// changed. It ends after a finished job or an error, that of ctx included.
// After the first job it sits out outages of the database.
func (js *Jobs) Watch(ctx context.Context, id string) iter.Seq2[Job, error] {
	return func(yield func(Job, error) bool) {
		var last Job
		for {
			job, err := js.Get(ctx, id)
			switch {
			case errors.Is(err, ErrUnavailable) && last.ID != "":
			case err != nil:
				yield(Job{}, err)
				return
			case job.State != last.State || job.Progress != last.Progress:
				if last = job; !yield(job, nil) || job.State.Finished() {
					return
				}
			}
			if !pause(ctx, js.timing.watch) {
				yield(Job{}, ctx.Err())
				return
			}
		}
	}
}

// pause waits, and reports whether ctx is still alive.
func pause(ctx context.Context, period time.Duration) bool {
	select {
	case <-ctx.Done():
	case <-time.After(period):
	}
	return ctx.Err() == nil
}
