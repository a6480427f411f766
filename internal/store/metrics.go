package store

import (
	"context"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
)

// metrics are kept up by the sweep, so that a scrape never waits on the database.
type metrics struct {
	queued, running, oldest prometheus.Gauge
	finished                *prometheus.CounterVec
	rescued                 prometheus.Counter
}

func newMetrics(registerer prometheus.Registerer, s *Store) *metrics {
	with := promauto.With(registerer)
	with.NewGaugeFunc(prometheus.GaugeOpts{Name: "hedgeway_database_up", Help: "Whether the database answers reads."},
		func() float64 { return indicator(!s.db.unreachable.Load()) })
	with.NewGaugeFunc(prometheus.GaugeOpts{Name: "hedgeway_database_damaged", Help: "Whether stored data was found to be damaged."},
		func() float64 { return indicator(s.Damage() != nil) })
	with.NewCounterFunc(prometheus.CounterOpts{Name: "hedgeway_database_errors_total", Help: "Database operations that failed."},
		func() float64 { return float64(s.db.failures.Load()) })
	with.NewGaugeFunc(prometheus.GaugeOpts{Name: "hedgeway_map_cache_bytes", Help: "Memory held by decoded maps and order logs."},
		func() float64 { return float64(s.decoded.WeightedSize() * weightUnit) })

	jobs := with.NewGaugeVec(prometheus.GaugeOpts{Name: "hedgeway_jobs", Help: "Unfinished jobs on all replicas together."}, []string{"state"})
	m := &metrics{
		queued:  jobs.WithLabelValues(string(JobQueued)),
		running: jobs.WithLabelValues(string(JobRunning)),
		oldest: with.NewGauge(prometheus.GaugeOpts{
			Name: "hedgeway_jobs_oldest_queued_seconds", Help: "Age of the oldest queued job.",
		}),
		finished: with.NewCounterVec(prometheus.CounterOpts{
			Name: "hedgeway_jobs_finished_total", Help: "Jobs that this process ended, by final state.",
		}, []string{"state"}),
		rescued: with.NewCounter(prometheus.CounterOpts{
			Name: "hedgeway_jobs_rescued_total", Help: "Jobs that this process took back from a dead one.",
		}),
	}
	for _, state := range []JobState{JobSucceeded, JobFailed, JobCancelled} {
		m.finished.WithLabelValues(string(state))
	}
	return m
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func (m *metrics) countJobs(ctx context.Context, db *database) error {
	var queued, running, oldest int64
	err := db.read(ctx, queryTimeout, []any{&queued, &running, &oldest}, `
		SELECT count(*) FILTER (WHERE state = 'queued'), count(*) FILTER (WHERE state = 'running'),
			coalesce({now} - min(created_at) FILTER (WHERE state = 'queued'), 0)
		FROM jobs WHERE `+unfinished)
	if err == nil {
		m.queued.Set(float64(queued))
		m.running.Set(float64(running))
		m.oldest.Set((time.Duration(oldest) * time.Millisecond).Seconds())
	}
	return err
}
