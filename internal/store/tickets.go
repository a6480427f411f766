package store

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"
)

// River decides which process runs which job, by handing out tickets. The jobs
// table says what became of a job, and names its one valid ticket. Every write
// of a worker is conditional on that ticket, so a job that was cancelled or
// given to another process cannot be ended twice.
//
// River's own rescue goes by a job's age, and would either take an hour or
// restart long jobs that are healthy. Here the holder of a ticket renews a
// lease instead, and a job whose lease has run out gets a new ticket.

// timing is the pace of jobs.
type timing struct {
	heartbeat time.Duration // between renewals of a lease, which carry progress and notice a cancellation
	lease     time.Duration // of silence, after which a holder counts as dead
	sweep     time.Duration // between searches for dead holders and expired rows
	watch     time.Duration // between looks at a job that is watched
}

var defaultTiming = timing{
	heartbeat: 250 * time.Millisecond,
	lease:     6 * time.Second,
	sweep:     time.Second,
	watch:     100 * time.Millisecond,
}

// ticketArgs are the arguments of a River job.
type ticketArgs struct {
	Job string `json:"job"`
}

// Kind implements river.JobArgs.
func (ticketArgs) Kind() string { return "solve" }

// A place in the queue is a River priority.
type place int

const (
	firstInLine place = 1
	lastInLine  place = 2
)

func riverConfig(log *slog.Logger) *river.Config {
	return &river.Config{
		Logger:            slog.New(warningsOnly{log.Handler()}),
		FetchCooldown:     2 * time.Millisecond,
		FetchPollInterval: 500 * time.Millisecond,
		// Without a timeout River rescues nothing. The handler sets the deadline.
		JobTimeout:                  -1,
		MaxAttempts:                 1,
		CompletedJobRetentionPeriod: time.Minute,
	}
}

// warningsOnly leaves River's running commentary out of the log.
type warningsOnly struct{ slog.Handler }

func (h warningsOnly) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && h.Handler.Enabled(ctx, level)
}

func newTransaction[Tx any](q querier, producer *river.Client[Tx], tx Tx) transaction {
	return transaction{q, func(ctx context.Context, args river.JobArgs, opts *river.InsertOpts) (*rivertype.JobInsertResult, error) {
		return producer.InsertTx(ctx, tx, args, opts)
	}}
}

func (tx transaction) issueTicket(ctx context.Context, job string, at place) (int64, error) {
	inserted, err := tx.insert(ctx, ticketArgs{job}, &river.InsertOpts{Priority: int(at)})
	if err != nil {
		return 0, err
	}
	return inserted.Job.ID, nil
}

// A claim is the right to change a job.
type claim struct {
	id     string
	ticket int64
}

const (
	// anyTicket claims a job whoever holds it. River's ids start at 1.
	anyTicket = 0
	// claimed selects the job of a claim, given as $1 and $2, if the claim stands.
	claimed = `id = $1 AND (ticket = $2 OR $2 = 0) AND ` + unfinished
)

// requeue voids a claim and queues its job again with so many crashes on
// record. It reports whether the claim still stood.
func (js *Jobs) requeue(ctx context.Context, c claim, at place, crashes int) (stood bool, err error) {
	err = js.db.atomically(ctx, txOptions{exclusive: true}, func(ctx context.Context, tx transaction) error {
		changed, err := tx.exec(ctx, `
			UPDATE jobs SET state = 'queued', crashes = $3, progress = 0, leased_at = NULL, started_at = NULL
			WHERE `+claimed, c.id, c.ticket, crashes)
		if stood = changed > 0; !stood {
			return err
		}
		ticket, err := tx.issueTicket(ctx, c.id, at)
		if err != nil {
			return err
		}
		_, err = tx.exec(ctx, `UPDATE jobs SET ticket = $2 WHERE id = $1`, c.id, ticket)
		return err
	})
	return stood, err
}

// heldJobs are the claims of this process, each with the way to stop its work.
type heldJobs struct {
	mu   sync.Mutex
	stop map[claim]context.CancelFunc
}

func (h *heldJobs) hold(c claim, stop context.CancelFunc) (release func()) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.stop == nil {
		h.stop = map[claim]context.CancelFunc{}
	}
	h.stop[c] = stop
	return func() {
		h.mu.Lock()
		defer h.mu.Unlock()
		delete(h.stop, c)
	}
}

func (h *heldJobs) holds(c claim) bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.stop[c] != nil
}

// revoke stops the work on a job without waiting for its next heartbeat.
func (h *heldJobs) revoke(id string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for c, stop := range h.stop {
		if c.id == id {
			stop()
		}
	}
}
