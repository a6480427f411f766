package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"sync/atomic"
	"time"
	"unicode/utf8"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"
)

// ErrUnavailable is matched by every failure of the database but damage. The text of
// such an error is fit for clients: the cause, which may name hosts, goes to the log.
var ErrUnavailable = errors.New("the database is unavailable")

// ErrDiskFull is the ErrUnavailable of a write that found no room.
var ErrDiskFull = fmt.Errorf("%w: its disk is full or cannot be written", ErrUnavailable)

const (
	// queryTimeout turns a database that hangs into an error.
	queryTimeout = 5 * time.Second
	// probeTimeout is for questions that have a fallback.
	probeTimeout = time.Second
	// slowestTransfer, in bytes a second, sets the extra time that large values get.
	slowestTransfer = 1 << 20
	// quietPeriod spaces the log lines of an outage.
	quietPeriod = 5 * time.Second
)

// transferTime is how long so many bytes may be in transit.
func transferTime(bytes int) time.Duration {
	return time.Duration(bytes) * time.Second / slowestTransfer
}

// txOptions describe a transaction.
type txOptions struct {
	// bytes is about how much it writes.
	bytes int
	// exclusive transactions run one at a time, across all processes. The others
	// lock only their rows, so that a large value in transit holds up no other write.
	exclusive bool
}

// An engine is all that differs between SQLite and PostgreSQL.
type engine interface {
	// String names the database, without secrets.
	fmt.Stringer
	// reader has connections of its own, so it never waits on a write.
	reader() querier
	writer() querier
	// transact commits what do wrote, unless it fails.
	transact(ctx context.Context, options txOptions, do func(transaction) error) error
	// lockSchema keeps other processes from migrating until unlock is called.
	lockSchema(ctx context.Context) (unlock func(), err error)
	migrateRiver(ctx context.Context) error
	// check looks for damage, and may take long.
	check(ctx context.Context) error
	newConsumer(config *river.Config) (consumer, error)
	// diagnose returns the ErrDiskFull, ErrDamaged or ErrUnavailable that an error of
	// the driver amounts to. It returns nil for a refusal, such as of a password.
	diagnose(err error) error
	close() error
}

// A querier runs SQL that both engines understand. It has $1 for arguments,
// {now} for the database's clock in Unix milliseconds and {bytes} for the type
// of a binary column.
type querier interface {
	exec(ctx context.Context, query string, args ...any) (changed int64, err error)
	// each calls visit for every row of the answer.
	each(ctx context.Context, visit func(row) error, query string, args ...any) error
}

type row interface{ Scan(into ...any) error }

// A transaction can also add to River's queue.
type transaction struct {
	querier
	insert func(context.Context, river.JobArgs, *river.InsertOpts) (*rivertype.JobInsertResult, error)
}

// A consumer is a River client that works a queue.
type consumer interface {
	Start(ctx context.Context) error
	Stop(ctx context.Context) error
}

// visitRows is the loop of each, over the rows of either driver.
func visitRows(rows interface {
	row
	Next() bool
	Err() error
}, visit func(row) error,
) error {
	for rows.Next() {
		if err := visit(rows); err != nil {
			return err
		}
	}
	return rows.Err()
}

// scanOne reads an answer of at most one row. Without a row it returns sql.ErrNoRows.
func scanOne(ctx context.Context, q querier, into []any, query string, args ...any) error {
	found := false
	err := q.each(ctx, func(r row) error {
		found = true
		return r.Scan(into...)
	}, query, args...)
	if err == nil && !found {
		return sql.ErrNoRows
	}
	return err
}

// asText makes an id from outside fit to be looked up: PostgreSQL fails on text
// with a NUL or broken UTF-8. Such an id becomes one that nothing has.
func asText(id string) string {
	if !utf8.ValidString(id) || strings.ContainsRune(id, 0) {
		return ""
	}
	return id
}

// database adds deadlines, one kind of error and a record of failures to an engine.
type database struct {
	engine
	log *slog.Logger

	failures           atomic.Int64
	failedAt, loggedAt atomic.Pointer[time.Time]
	// unreachable is whether the latest read failed. The sweep reads every second.
	unreachable atomic.Bool
	damage      damageRecord
}

// do runs queries under a timeout. Apart from sql.ErrNoRows and the end of ctx,
// it reports any error as ErrDamaged or ErrUnavailable.
func (db *database) do(ctx context.Context, timeout time.Duration, queries func(context.Context) error) error {
	limited, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	err := queries(limited)
	switch {
	case err == nil, errors.Is(err, sql.ErrNoRows):
		return err
	case ctx.Err() != nil:
		return ctx.Err()
	}
	return db.fail(err)
}

// fail records an error of the driver, and returns what a caller is told of it.
func (db *database) fail(err error) error {
	db.noteFailure(err)
	err = cmp.Or(db.diagnose(err), ErrUnavailable)
	if errors.Is(err, ErrDamaged) {
		db.damage.note(wholeDatabase, err)
	}
	return err
}

// write runs one statement and returns how many rows it changed.
func (db *database) write(ctx context.Context, query string, args ...any) (changed int64, err error) {
	err = db.do(ctx, queryTimeout, func(ctx context.Context) error {
		changed, err = db.writer().exec(ctx, query, args...)
		return err
	})
	return changed, err
}

// read is scanOne on the reader.
func (db *database) read(ctx context.Context, timeout time.Duration, into []any, query string, args ...any) error {
	err := db.do(ctx, timeout, func(ctx context.Context) error {
		return scanOne(ctx, db.reader(), into, query, args...)
	})
	if ctx.Err() == nil {
		db.unreachable.Store(errors.Is(err, ErrUnavailable))
	}
	return err
}

// readAll is each on the reader.
func (db *database) readAll(ctx context.Context, visit func(row) error, query string, args ...any) error {
	return db.do(ctx, queryTimeout, func(ctx context.Context) error {
		return db.reader().each(ctx, visit, query, args...)
	})
}

// atomically runs a transaction.
func (db *database) atomically(ctx context.Context, options txOptions, do func(context.Context, transaction) error) error {
	return db.do(ctx, queryTimeout+transferTime(options.bytes), func(ctx context.Context) error {
		return db.transact(ctx, options, func(tx transaction) error { return do(ctx, tx) })
	})
}

func (db *database) noteFailure(err error) {
	now := time.Now()
	db.failures.Add(1)
	db.failedAt.Store(&now)
	if last := db.loggedAt.Load(); (last == nil || now.Sub(*last) > quietPeriod) && db.loggedAt.CompareAndSwap(last, &now) {
		db.log.Error("database failed", "database", db.String(), "error", err)
	}
}

func (db *database) failedWithin(period time.Duration) bool {
	last := db.failedAt.Load()
	return last != nil && time.Since(*last) < period
}
