package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riversqlite"
	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
)

const (
	sqliteFile     = "hedgeway.db"
	sqliteLockFile = "migrate.lock"
	sqliteReaders  = 4

	// With synchronous(full) a commit returns once it is on disk. The
	// write-ahead log lets readers go on meanwhile.
	sqliteWriterSettings = "_txlock=immediate&_pragma=busy_timeout(5000)&_pragma=journal_mode(wal)" +
		"&_pragma=synchronous(full)&_pragma=fullfsync(on)&_pragma=foreign_keys(on)&_pragma=journal_size_limit(16777216)"
	sqliteReaderSettings = "_pragma=busy_timeout(5000)&_pragma=query_only(on)"
	sqliteLockSettings   = "_txlock=exclusive&_pragma=busy_timeout(60000)&_pragma=journal_mode(off)"
)

var sqliteDialect = strings.NewReplacer("{now}", "CAST(unixepoch('subsec') * 1000 AS integer)", "{bytes}", "blob")

var errSQLiteDamaged = damaged("the file %s in --data-dir is damaged; stop the server and restore the folder from a backup, "+
	"or move the folder away and upload the maps and order logs again", sqliteFile)

type sqliteEngine struct {
	dir           string
	reads, writes *sql.DB
	producer      *river.Client[*sql.Tx]
}

func openSQLite(dir string, log *slog.Logger) (engine, error) {
	if dir == "" {
		return nil, errors.New("there is nowhere to keep maps and jobs: set --data-dir or --database-url")
	}
	dir, err := filepath.Abs(dir)
	if err == nil {
		err = os.MkdirAll(dir, 0o700)
	}
	if err != nil {
		return nil, fmt.Errorf("make the data directory (--data-dir): %w", err)
	}
	e := &sqliteEngine{dir: dir}
	if e.writes, err = e.connect(sqliteFile, sqliteWriterSettings, 1); err != nil {
		return nil, err
	}
	if e.reads, err = e.connect(sqliteFile, sqliteReaderSettings, sqliteReaders); err != nil {
		return nil, errors.Join(err, e.writes.Close())
	}
	if e.producer, err = river.NewClient(riversqlite.New(e.writes), riverConfig(log)); err != nil {
		return nil, errors.Join(err, e.close())
	}
	return e, nil
}

// connect makes a pool, which opens the file when it is first used.
func (e *sqliteEngine) connect(file, settings string, connections int) (*sql.DB, error) {
	// A file URI starts with a slash even where the path starts with a drive.
	path := "/" + strings.TrimPrefix(filepath.ToSlash(filepath.Join(e.dir, file)), "/")
	db, err := sql.Open("sqlite", (&url.URL{Scheme: "file", Path: path, RawQuery: settings}).String())
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(connections)
	db.SetMaxIdleConns(connections)
	return db, nil
}

func (e *sqliteEngine) String() string  { return filepath.Join(e.dir, sqliteFile) }
func (e *sqliteEngine) reader() querier { return sqliteQuerier{e.reads} }
func (e *sqliteEngine) writer() querier { return sqliteQuerier{e.writes} }
func (e *sqliteEngine) close() error    { return errors.Join(e.reads.Close(), e.writes.Close()) }

// transact is always exclusive, as SQLite has one writer at a time.
func (e *sqliteEngine) transact(ctx context.Context, _ txOptions, do func(transaction) error) error {
	tx, err := e.writes.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }()
	if err := do(newTransaction(sqliteQuerier{tx}, e.producer, tx)); err != nil {
		return err
	}
	return tx.Commit()
}

// lockSchema holds a transaction on an empty database: a file lock that works
// on every system and ends with the process.
func (e *sqliteEngine) lockSchema(ctx context.Context) (func(), error) {
	db, err := e.connect(sqliteLockFile, sqliteLockSettings, 1)
	if err != nil {
		return nil, err
	}
	tx, err := db.BeginTx(ctx, nil)
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return func() { _, _ = tx.Rollback(), db.Close() }, nil
}

func (e *sqliteEngine) migrateRiver(ctx context.Context) error {
	return migrateRiver(ctx, riversqlite.New(e.writes))
}

func (e *sqliteEngine) newConsumer(config *river.Config) (consumer, error) {
	return river.NewClient(riversqlite.New(e.writes), config)
}

// check reads the whole file. It finds broken pages, but no changed bytes within a value.
func (e *sqliteEngine) check(ctx context.Context) error {
	var finding string
	if err := scanOne(ctx, e.reader(), []any{&finding}, `PRAGMA quick_check(1)`); err != nil || finding == "ok" {
		return err
	}
	return fmt.Errorf("%w: %s", errSQLiteDamaged, finding)
}

func (*sqliteEngine) diagnose(err error) error {
	if errors.Is(err, errSQLiteDamaged) {
		return errSQLiteDamaged
	}
	failure, ok := errors.AsType[*sqlite.Error](err)
	if !ok {
		return nil
	}
	switch failure.Code() {
	// A quota or a limit on file size shows as a failed write, and a disk that is
	// full from the start as no room for the log's index.
	case sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_WRITE, sqlite3.SQLITE_IOERR_SHMSIZE:
		return ErrDiskFull
	case sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_CORRUPT_INDEX, sqlite3.SQLITE_NOTADB:
		return errSQLiteDamaged
	}
	return nil
}

// sqliteQuerier is a querier on a pool or a transaction.
type sqliteQuerier struct {
	on interface {
		ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error)
		QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
	}
}

func (q sqliteQuerier) exec(ctx context.Context, query string, args ...any) (int64, error) {
	result, err := q.on.ExecContext(ctx, sqliteDialect.Replace(query), args...)
	if err != nil {
		return 0, err
	}
	return result.RowsAffected()
}

func (q sqliteQuerier) each(ctx context.Context, visit func(row) error, query string, args ...any) error {
	rows, err := q.on.QueryContext(ctx, sqliteDialect.Replace(query), args...) //nolint:rowserrcheck // visitRows does.
	if err != nil {
		return err
	}
	defer func() { _ = rows.Close() }()
	return visitRows(rows, visit)
}
