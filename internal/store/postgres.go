package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
)

// The advisory locks are named by "hedg" as a number, and by their purpose.
const (
	postgresLockSchema = "SELECT pg_advisory_lock(1751475303, 1)"
	// The timeout frees the lock from a replica that froze while holding it.
	postgresBegin = "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = '3s';" +
		"SELECT pg_advisory_xact_lock(1751475303, 2)"

	postgresDiskFull = "53100"
)

var postgresDialect = strings.NewReplacer(
	"{now}", "CAST(extract(epoch FROM statement_timestamp()) * 1000 AS bigint)", "{bytes}", "bytea")

type postgresEngine struct {
	name          string
	reads, writes *pgxpool.Pool
	producer      *river.Client[pgx.Tx]
}

func openPostgres(ctx context.Context, url string, log *slog.Logger) (engine, error) {
	config, err := pgxpool.ParseConfig(url)
	if err != nil {
		// The parser's error quotes the URL, and cannot always find the password in it.
		return nil, errors.New("--database-url cannot be used: write postgres://user:password@host:5432/database, " +
			"with special characters percent-encoded, and check its options and the files they name")
	}
	conn := config.ConnConfig
	conn.ConnectTimeout = cmp.Or(conn.ConnectTimeout, queryTimeout)
	config.PingTimeout = cmp.Or(config.PingTimeout, probeTimeout)

	e := &postgresEngine{name: fmt.Sprintf("PostgreSQL database %q at %s:%d", conn.Database, conn.Host, conn.Port)}
	if e.writes, err = pgxpool.NewWithConfig(ctx, config.Copy()); err != nil {
		return nil, err
	}
	if e.reads, err = pgxpool.NewWithConfig(ctx, config); err != nil {
		e.writes.Close()
		return nil, err
	}
	if e.producer, err = river.NewClient(riverpgxv5.New(e.writes), riverConfig(log)); err != nil {
		return nil, errors.Join(err, e.close())
	}
	return e, nil
}

func (e *postgresEngine) String() string  { return e.name }
func (e *postgresEngine) reader() querier { return postgresQuerier{e.reads} }
func (e *postgresEngine) writer() querier { return postgresQuerier{e.writes} }

// close gives up on connections to a server that hangs, which the pools would wait for.
func (e *postgresEngine) close() error {
	closed := make(chan struct{})
	go func() {
		defer close(closed)
		e.reads.Close()
		e.writes.Close()
	}()
	select {
	case <-closed:
	case <-time.After(probeTimeout):
	}
	return nil
}

func (e *postgresEngine) transact(ctx context.Context, do func(transaction) error) error {
	return pgx.BeginTxFunc(ctx, e.writes, pgx.TxOptions{BeginQuery: postgresBegin}, func(tx pgx.Tx) error {
		return do(newTransaction(postgresQuerier{tx}, e.producer, tx))
	})
}

// lockSchema takes the lock on a connection of its own, whose end releases it.
func (e *postgresEngine) lockSchema(ctx context.Context) (func(), error) {
	conn, err := pgx.ConnectConfig(ctx, e.writes.Config().ConnConfig)
	if err != nil {
		return nil, err
	}
	unlock := func() { _ = conn.Close(ctx) }
	if _, err := conn.Exec(ctx, postgresLockSchema); err != nil {
		unlock()
		return nil, err
	}
	return unlock, nil
}

func (e *postgresEngine) migrateRiver(ctx context.Context) error {
	return migrateRiver(ctx, riverpgxv5.New(e.writes))
}

func (e *postgresEngine) newConsumer(config *river.Config) (consumer, error) {
	return river.NewClient(riverpgxv5.New(e.writes), config)
}

func (*postgresEngine) isDiskFull(err error) bool {
	failure, ok := errors.AsType[*pgconn.PgError](err)
	return ok && failure.Code == postgresDiskFull
}

// postgresQuerier is a querier on a pool or a transaction.
type postgresQuerier struct {
	on interface {
		Exec(ctx context.Context, query string, args ...any) (pgconn.CommandTag, error)
		Query(ctx context.Context, query string, args ...any) (pgx.Rows, error)
	}
}

func (q postgresQuerier) exec(ctx context.Context, query string, args ...any) (int64, error) {
	tag, err := q.on.Exec(ctx, postgresDialect.Replace(query), args...)
	return tag.RowsAffected(), err
}

func (q postgresQuerier) each(ctx context.Context, visit func(row) error, query string, args ...any) error {
	rows, err := q.on.Query(ctx, postgresDialect.Replace(query), args...)
	if err != nil {
		return err
	}
	defer rows.Close()
	return visitRows(rows, visit)
}
