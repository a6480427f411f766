package api

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/hedgeway/hedgeway/internal/pool"
	"github.com/hedgeway/hedgeway/internal/store"
)

// secondsBuckets span a cached plan to a long job.
var secondsBuckets = []float64{.001, .0025, .005, .01, .025, .05, .1, .25, .5, 1, 2.5, 5, 10, 30, 60, 300}

var models = []string{"route", "fixed", "discrete", "inspections", "exponential", "distribution", "matrix", "fleet"}

type metrics struct {
	solveSeconds   *prometheus.HistogramVec
	queueSeconds   prometheus.Histogram
	requests       *prometheus.CounterVec
	requestSeconds *prometheus.HistogramVec
	inFlight       prometheus.Gauge
	panics         prometheus.Counter
	ordersRead     prometheus.Counter
}

func newMetrics(options Options, bodies *bodyBudget, conns *connections) *metrics {
	with := promauto.With(options.Registry)
	seconds := func(name, help string) prometheus.HistogramOpts {
		return prometheus.HistogramOpts{Name: name, Help: help, Buckets: secondsBuckets}
	}
	m := &metrics{
		solveSeconds: with.NewHistogramVec(
			seconds("hedgeway_solve_duration_seconds", "Time that successful solves took, jobs included."), []string{"model"}),
		queueSeconds: with.NewHistogram(
			seconds("hedgeway_queue_wait_seconds", "Time that requests waited for a worker.")),
		requestSeconds: with.NewHistogramVec(
			seconds("hedgeway_http_request_duration_seconds", "Time taken to answer HTTP requests."), []string{"route", "method"}),
		requests: with.NewCounterVec(prometheus.CounterOpts{
			Name: "hedgeway_http_requests_total", Help: "HTTP requests answered. Code 499 is a client that hung up.",
		}, []string{"route", "method", "code"}),
		inFlight:   with.NewGauge(prometheus.GaugeOpts{Name: "hedgeway_http_requests_in_flight", Help: "HTTP requests being answered."}),
		panics:     with.NewCounter(prometheus.CounterOpts{Name: "hedgeway_panics_total", Help: "Requests and jobs that ended in a panic."}),
		ordersRead: with.NewCounter(prometheus.CounterOpts{Name: "hedgeway_orders_read_total", Help: "Orders read from uploaded logs."}),
	}
	// A series that starts at 0 lets rate() see its first event.
	for _, model := range models {
		m.solveSeconds.WithLabelValues(model)
	}
	with.NewGauge(prometheus.GaugeOpts{
		Name: "hedgeway_build_info", Help: "Always 1.",
		ConstLabels: prometheus.Labels{"version": options.Version, "kernel": options.Planner.Kernel.String()},
	}).Set(1)
	registerReadings(with, options.Pool, options.Cache, bodies, conns)
	return m
}

// registerReadings exports what the pool, the cache, the body budget and the connections count for themselves.
func registerReadings(with promauto.Factory, p *pool.Pool, c *store.Cache, bodies *bodyBudget, conns *connections) {
	gauge := func(name, help string, read func() int64) {
		with.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, func() float64 { return float64(read()) })
	}
	counter := func(name, help string, read func() uint64) {
		with.NewCounterFunc(prometheus.CounterOpts{Name: name, Help: help}, func() float64 { return float64(read()) })
	}
	gauge("hedgeway_queue_depth", "Requests waiting for a worker.", func() int64 { return int64(p.Stats().Waiting) })
	gauge("hedgeway_queue_capacity", "Requests that may wait.", func() int64 { return int64(p.Queue) })
	gauge("hedgeway_workers", "Workers in the pool.", func() int64 { return int64(p.Workers) })
	gauge("hedgeway_workers_busy", "Workers in use.", func() int64 { return int64(p.Stats().Busy) })
	gauge("hedgeway_solve_memory_bytes", "Memory set aside for running solves and their answers.", func() int64 { return p.Stats().Bytes })
	gauge("hedgeway_solve_memory_capacity_bytes", "Memory that running solves may take.", func() int64 { return p.Memory })
	gauge("hedgeway_body_memory_bytes", "Memory set aside for request bodies.", bodies.held.Load)
	gauge("hedgeway_http_connections", "Open connections.", conns.count)
	gauge("hedgeway_cache_bytes", "Memory held by cached fields.", func() int64 { return c.Stats().Bytes })
	gauge("hedgeway_cache_capacity_bytes", "Memory that cached fields may take.", func() int64 { return c.Stats().Capacity })
	gauge("hedgeway_cache_entries", "Fields and rasters in the cache.", func() int64 { return int64(c.Stats().Entries) })
	counter("hedgeway_cache_hits_total", "Lookups that needed no solve.", func() uint64 { return c.Stats().Hits })
	counter("hedgeway_cache_misses_total", "Lookups that led to a solve.", func() uint64 { return c.Stats().Misses })
}
