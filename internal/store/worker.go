package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"github.com/riverqueue/river"
	"golang.org/x/sync/semaphore"

	"github.com/hedgeway/hedgeway/internal/orderlog"
	"github.com/hedgeway/hedgeway/internal/world"
)

// ErrInterrupted is returned by a handler that gave up through no fault of the
// job, as when the pool has closed. The job is tried again.
var ErrInterrupted = errors.New("the job was interrupted")

// putBackTimeout bounds the writes of a drain. If they fail, the lease brings the job back.
const putBackTimeout = 2 * time.Second

// WorkOptions say how jobs are run.
type WorkOptions struct {
	// Concurrency is how many jobs this process runs at once. At least one does.
	Concurrency int
	// Handle returns a job's result. Its context ends when the job is cancelled
	// or put back; any deadline is for Handle to set. After ErrUnavailable or
	// ErrInterrupted it is called again. Any other error, or a panic, fails the job.
	Handle func(ctx context.Context, task *Task) (result []byte, err error)
	// Problem renders the body of a failed job, from Handle's error or ErrCrashed.
	Problem func(err error) []byte
}

// Task is a job in the hands of a handler.
type Task struct {
	ID      string
	Kind    string
	Request []byte

	jobs     *Jobs
	created  time.Time
	progress atomic.Uint64 // the bits of a float64
	cleanups []func()
}

// Report notes the share of the work that is done. It does not wait on the database.
func (t *Task) Report(share float64) {
	if share >= 0 {
		t.progress.Store(math.Float64bits(min(share, 1)))
	}
}

// Cleanup has f called once the job's end is stored or given up. Until then its result is in memory.
func (t *Task) Cleanup(f func()) { t.cleanups = append(t.cleanups, f) }

func (t *Task) cleanUp() {
	for _, f := range t.cleanups {
		f()
	}
}

// Map is Maps.Get, but also finds a map that was deleted after the job was accepted.
func (t *Task) Map(ctx context.Context, id string) (*world.Map, error) {
	return t.jobs.maps.getAsOf(ctx, id, t.created)
}

// OrderLog is OrderLogs.Get, but also finds a log that was deleted after the job was accepted.
func (t *Task) OrderLog(ctx context.Context, id string) (*orderlog.Log, error) {
	return t.jobs.orderLogs.getAsOf(ctx, id, t.created)
}

// Worker runs jobs, rescues those of dead processes and removes expired ones. As it
// starts, it checks the database for damage.
type Worker struct {
	jobs     *Jobs
	options  WorkOptions
	consumer consumer
	slots    *semaphore.Weighted

	// draining ends when no more jobs may start, and working when running ones must stop.
	draining, working       context.Context
	stopTaking, stopWorking context.CancelFunc
	sweeper                 sync.WaitGroup
}

// Work starts running jobs, and goes on until Stop even if ctx ends.
func (js *Jobs) Work(ctx context.Context, options WorkOptions) (*Worker, error) {
	ctx = context.WithoutCancel(ctx)
	options.Concurrency = min(max(options.Concurrency, 1), river.QueueNumWorkersMax)
	w := &Worker{jobs: js, options: options, slots: semaphore.NewWeighted(int64(options.Concurrency))}

	config := riverConfig(js.log)
	config.Queues = map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: options.Concurrency}}
	config.Workers = river.NewWorkers()
	river.AddWorker(config.Workers, river.WorkFunc(func(_ context.Context, ticket *river.Job[ticketArgs]) error {
		w.redeem(w.working, claim{ticket.Args.Job, ticket.ID})
		return nil
	}))
	var err error
	if w.consumer, err = js.db.newConsumer(config); err != nil {
		return nil, err
	}
	w.working, w.stopWorking = context.WithCancel(ctx)
	w.draining, w.stopTaking = context.WithCancel(ctx)
	w.sweeper.Go(func() { w.sweepUntil(w.draining) })
	w.sweeper.Go(func() { w.startConsumer() })
	w.sweeper.Go(func() { js.db.findDamage(w.draining) })
	return w, nil
}

// startConsumer keeps trying, because River writes as it starts: with a full
// disk the service is still to come up. River stops fetching the moment that a
// drain begins, so it cannot take a later job in place of one that is put back.
func (w *Worker) startConsumer() {
	for {
		err := w.consumer.Start(w.draining)
		if err == nil || w.draining.Err() != nil {
			return
		}
		w.jobs.db.noteFailure(err)
		if !pause(w.draining, w.jobs.timing.sweep) {
			return
		}
	}
}

// Stop takes no more jobs, and lets the running ones finish until ctx ends. The
// rest go back to the head of the queue, which does not count against them.
func (w *Worker) Stop(ctx context.Context) {
	w.stopTaking()
	defer w.stopWorking()
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		w.sweeper.Wait()
		_ = w.consumer.Stop(context.WithoutCancel(ctx)) // It fails only when its context ends.
	}()
	select {
	case <-stopped:
		return
	case <-ctx.Done():
	}
	w.stopWorking()
	select {
	case <-stopped:
	case <-time.After(putBackTimeout + probeTimeout):
		w.jobs.log.Warn("stopped without hearing from the database; unfinished jobs return when their leases run out")
	}
}

// redeem sees a ticket's job through: to its end, back to the queue, or to
// where the claim turns out to be void.
func (w *Worker) redeem(ctx context.Context, c claim) {
	js := w.jobs
	ctx, revoke := context.WithCancel(ctx)
	defer revoke()
	defer js.held.hold(c, revoke)()

	task := &Task{ID: c.id, jobs: js}
	var created int64
	var size, crashes int
	err := w.persist(ctx, func() error {
		return js.db.read(ctx, queryTimeout, []any{&task.Kind, &created, &size, &crashes},
			`SELECT kind, created_at, size, crashes FROM jobs WHERE `+claimed, c.id, c.ticket)
	})
	if err != nil {
		return
	}
	task.created = timeOf(&created)

	var heart sync.WaitGroup
	heart.Go(func() { w.renewLease(ctx, c, task, revoke) })
	err = w.run(ctx, c, task, size, crashes)
	revoke()
	heart.Wait()

	if err != nil && w.draining.Err() != nil {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), putBackTimeout)
		defer cancel()
		_, _ = js.requeue(ctx, c, firstInLine, crashes)
	}
}

// run waits for room, runs a job and records its end. It fails if it did not get that far.
func (w *Worker) run(ctx context.Context, c claim, task *Task, size, crashes int) error {
	slots := int64(1)
	if crashes >= suspectCrashes {
		slots = int64(w.options.Concurrency)
	}
	if err := w.slots.Acquire(ctx, slots); err != nil {
		return err
	}
	defer w.slots.Release(slots)
	if err := w.draining.Err(); err != nil {
		return err
	}
	defer task.cleanUp()

	var body []byte
	failure := w.persist(ctx, func() error { return w.begin(ctx, c, task, size) })
	if failure == nil {
		failure = w.persist(ctx, func() (err error) {
			body, err = w.handle(ctx, task)
			return err
		})
	} else if !errors.Is(failure, ErrDamaged) {
		return failure
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	state := JobSucceeded
	if failure != nil {
		state, body = JobFailed, w.options.Problem(failure)
	}
	return w.persist(ctx, func() error {
		// The heartbeat ends ctx as soon as it sees this very write.
		_, err := w.jobs.finish(context.WithoutCancel(ctx), c, state, body)
		return err
	})
}

// begin marks a job as running before anything of it is touched, so that a crash is always counted.
func (w *Worker) begin(ctx context.Context, c claim, task *Task, size int) error {
	changed, err := w.jobs.db.write(ctx,
		`UPDATE jobs SET state = 'running', started_at = {now}, leased_at = {now} WHERE `+claimed, c.id, c.ticket)
	if err != nil {
		return err
	}
	if changed == 0 {
		return sql.ErrNoRows
	}
	task.Request, err = w.jobs.body(ctx, c.id, size)
	return err
}

func (w *Worker) handle(ctx context.Context, task *Task) (result []byte, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			w.jobs.log.Error("job panicked", "job", task.ID, "panic", cause, "stack", string(debug.Stack()))
			err = fmt.Errorf("job %s panicked: %v", task.ID, cause)
		}
	}()
	return w.options.Handle(ctx, task)
}

// persist repeats a step for as long as it fails for a passing reason.
func (w *Worker) persist(ctx context.Context, step func() error) error {
	for {
		err := step()
		if !errors.Is(err, ErrUnavailable) && !errors.Is(err, ErrInterrupted) {
			return err
		}
		if !pause(ctx, w.jobs.timing.heartbeat) {
			return ctx.Err()
		}
	}
}

// renewLease publishes progress until ctx ends, and calls revoke if the claim is void.
func (w *Worker) renewLease(ctx context.Context, c claim, task *Task, revoke func()) {
	for pause(ctx, w.jobs.timing.heartbeat) {
		// Breaking off a write would cost its connection.
		changed, err := w.jobs.db.write(context.WithoutCancel(ctx), `UPDATE jobs SET leased_at = {now}, progress = $3 WHERE `+claimed,
			c.id, c.ticket, math.Float64frombits(task.progress.Load()))
		if err == nil && changed == 0 {
			revoke()
		}
	}
}
