// Package store keeps what outlives a request: solved fields in memory, and
// maps, order logs and jobs in SQLite or PostgreSQL.
package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/hedgeway/hedgeway/internal/orderlog"
	"github.com/hedgeway/hedgeway/internal/world"
)

// The defaults of Options.
const (
	DefaultMapCacheBytes = 256 << 20
	DefaultMaxQueuedJobs = 10_000
	DefaultJobRetention  = 24 * time.Hour
)

// Options configure a Store. Zero values pick the defaults.
type Options struct {
	// DatabaseURL names a PostgreSQL database. Without it, SQLite keeps its
	// files in DataDir, which is made if missing.
	DatabaseURL string
	DataDir     string

	// MapCacheBytes bounds the decoded maps and order logs held in memory.
	MapCacheBytes int64
	// MaxQueuedJobs bounds the jobs that wait, on all replicas together.
	MaxQueuedJobs int
	// JobRetention is how long a finished job and its idempotency key are kept.
	JobRetention time.Duration

	Logger *slog.Logger
	// Metrics, if set, gets the metrics of the database, the map cache and jobs.
	Metrics prometheus.Registerer
}

// Store holds maps, order logs and jobs. It is safe for concurrent use, also by several
// processes on one database. The methods of its parts fail with ErrUnavailable while the
// database is out of order, and work again as soon as it is back.
type Store struct {
	Maps      *Maps
	OrderLogs *OrderLogs
	Jobs      *Jobs

	db      *database
	decoded *decodedCache
}

// Open connects to the database and brings its schema up to date. It refuses a
// database that a newer release has migrated. After ErrUnavailable it is worth
// calling again.
func Open(ctx context.Context, options Options) (*Store, error) {
	options.MapCacheBytes = cmp.Or(options.MapCacheBytes, DefaultMapCacheBytes)
	options.MaxQueuedJobs = cmp.Or(options.MaxQueuedJobs, DefaultMaxQueuedJobs)
	options.JobRetention = cmp.Or(options.JobRetention, DefaultJobRetention)
	log := cmp.Or(options.Logger, slog.New(slog.DiscardHandler))

	engine, err := openEngine(ctx, options, log)
	if err != nil {
		return nil, err
	}
	if err := migrate(ctx, engine); err != nil {
		if kind := engine.diagnose(err); kind != nil {
			err = fmt.Errorf("%w: %w", kind, err)
		}
		return nil, errors.Join(fmt.Errorf("open %s: %w", engine, err), engine.close())
	}
	s := &Store{db: &database{engine: engine, log: log}, decoded: newDecodedCache(options.MapCacheBytes)}
	s.Maps = &Maps{uploads[*world.Map, mapSummary]{mapKind, s.db, s.decoded}}
	s.OrderLogs = &OrderLogs{uploads[*orderlog.Log, OrderLogSummary]{orderLogKind, s.db, s.decoded}}
	s.Jobs = &Jobs{
		db: s.db, maps: s.Maps, orderLogs: s.OrderLogs, log: log, metrics: newMetrics(options.Metrics, s),
		maxQueued: options.MaxQueuedJobs, retention: options.JobRetention, timing: defaultTiming,
	}
	return s, nil
}

func openEngine(ctx context.Context, options Options, log *slog.Logger) (engine, error) {
	if options.DatabaseURL != "" {
		return openPostgres(ctx, options.DatabaseURL, log)
	}
	return openSQLite(options.DataDir, log)
}

// Ping reports whether the database answers. It never waits on a write.
func (s *Store) Ping(ctx context.Context) error {
	return s.db.read(ctx, probeTimeout, []any{new(int)}, `SELECT count(*) FROM schema_versions`)
}

// Damage returns the ErrDamaged that this process has met and not seen mended, or nil.
func (s *Store) Damage() error { return s.db.damage.worst() }

// Close releases the database. Stop the Worker first.
func (s *Store) Close() error {
	s.decoded.StopAllGoroutines()
	return s.db.close()
}
