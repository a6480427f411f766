package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"runtime"
	"slices"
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
	postgresLockWrites = "SELECT pg_advisory_xact_lock(1751475303, 2)"
)

const (
	// idleTimeout frees the locks of a replica that froze in a transaction.
	idleTimeout = 3 * time.Second
	// A pool has a connection for each processor, within these bounds.
	minPoolSize, maxPoolSize = 4, 16
)

var errPostgresDamaged = damaged("PostgreSQL reports damaged data, and its log says where; restore the database from a backup")

// poolerRefusals are PgBouncer's words for what waiting cannot mend. It gives
// these and its outages one SQLSTATE.
var poolerRefusals = []string{"authentication failed", "no such database", "no such user", "login rejected", "unsupported startup parameter", "SSL required"}

var postgresDialect = strings.NewReplacer(
	"{now}", "CAST(extract(epoch FROM statement_timestamp()) * 1000 AS bigint)", "{bytes}", "bytea")

type postgresEngine struct {
	name          string
	reads, writes *pgxpool.Pool
	producer      *river.Client[pgx.Tx]
}

func openPostgres(ctx context.Context, url string, log *slog.Logger) (engine, error) {
	config, err := poolConfig(url, runtime.GOMAXPROCS(0))
	if err != nil {
		// The parser's error quotes the URL, and cannot always find the password in it.
		return nil, errors.New("--database-url cannot be used: write postgres://user:password@host:5432/database, " +
			"with special characters percent-encoded, and check its options and the files they name")
	}
	conn := config.ConnConfig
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

// poolConfig fills in what a URL leaves out. pgx alone would size a pool by the
// machine's cores, of which a container may have few.
func poolConfig(url string, processors int) (*pgxpool.Config, error) {
	given, err := pgconn.ParseConfig(url)
	if err != nil {
		return nil, err
	}
	config, err := pgxpool.ParseConfig(url)
	if err != nil {
		return nil, err
	}
	if given.RuntimeParams["pool_max_conns"] == "" {
		config.MaxConns = int32(min(max(processors, minPoolSize), maxPoolSize))
	}
	config.ConnConfig.ConnectTimeout = cmp.Or(config.ConnConfig.ConnectTimeout, queryTimeout)
	config.PingTimeout = cmp.Or(config.PingTimeout, probeTimeout)
	return config, nil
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

func (e *postgresEngine) transact(ctx context.Context, options txOptions, do func(transaction) error) error {
	// A session counts as idle until the whole of its next message has arrived.
	idle := idleTimeout + transferTime(options.bytes)
	begin := fmt.Sprintf("BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = %d;", idle.Milliseconds())
	if options.exclusive {
		begin += postgresLockWrites
	}
	return pgx.BeginTxFunc(ctx, e.writes, pgx.TxOptions{BeginQuery: begin}, func(tx pgx.Tx) error {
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
	// The wait for the lock has no bound. A pooler accepts connections while its
	// server is down and lets their queries wait, so the server must answer first.
	limited, cancel := context.WithTimeout(ctx, queryTimeout)
	defer cancel()
	if _, err = conn.Exec(limited, "SELECT 1"); err == nil {
		_, err = conn.Exec(ctx, postgresLockSchema)
	}
	if err != nil {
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

// check leaves the search for damage to those who run the server.
func (*postgresEngine) check(context.Context) error { return nil }

func (*postgresEngine) diagnose(err error) error {
	if failure, ok := errors.AsType[*pgconn.PgError](err); ok {
		return diagnoseSQLState(failure)
	}
	_, unreachable := errors.AsType[*pgconn.ConnectError](err)
	_, broken := errors.AsType[net.Error](err) // Timeouts are among these.
	if unreachable || broken || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, pgconn.ErrConnClosed) {
		return ErrUnavailable
	}
	return nil
}

func diagnoseSQLState(failure *pgconn.PgError) error {
	const (
		diskFull, dataCorrupted, indexCorrupted = "53100", "XX001", "XX002"
		connection, resources, intervention     = "08", "53", "57" // classes
	)
	in := func(class string) bool { return strings.HasPrefix(failure.Code, class) }
	says := func(words string) bool { return strings.Contains(failure.Message, words) }
	switch {
	case failure.Code == diskFull:
		return ErrDiskFull
	case failure.Code == dataCorrupted, failure.Code == indexCorrupted:
		return errPostgresDamaged
	case in(resources), in(intervention), in(connection) && !slices.ContainsFunc(poolerRefusals, says):
		return ErrUnavailable
	}
	return nil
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
