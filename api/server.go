// Package api serves the planner over HTTP, as openapi.yaml describes.
//
// Every solve takes the same way: the body is read within a memory budget,
// checked against the description and converted; the planner estimates it; it
// waits for a place in the pool; and the answer is encoded as the caller asked.
package api

import (
	"context"
	"io/fs"
	"log/slog"
	"net/http"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/hedgeway/hedgeway"
	"github.com/hedgeway/hedgeway/api/internal/schema"
	"github.com/hedgeway/hedgeway/internal/mapfile"
	"github.com/hedgeway/hedgeway/internal/orderlog"
	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/pool"
	"github.com/hedgeway/hedgeway/internal/store"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Options configure a Server. All down to Limits must be set.
type Options struct {
	Planner *planner.Planner
	Pool    *pool.Pool
	// Cache is the planner's cache, for its metrics.
	Cache    *store.Cache
	Logger   *slog.Logger
	Registry *prometheus.Registry
	Version  string

	Limits Limits
	Access Access
	// Pprof serves profiles under /debug/pprof.
	Pprof bool
	// Playground serves / and its files, and Examples are served under /examples/.
	Playground http.Handler
	Examples   fs.FS
}

// Limits bound what the server spends on HTTP itself.
type Limits struct {
	BodyBytes int64 // of a request to solve
	MapBytes  int64 // of a map's upload
	MapCells  int
	LogBytes  int64 // of an order log's upload
	LogOrders int
	// BodyMemory is for all the bodies that are being read or parsed.
	BodyMemory int64
	// MapMemory is for all the maps and order logs that requests are using.
	MapMemory int64
	// SolveTimeout includes the wait for a worker, and JobTimeout does not.
	SolveTimeout, JobTimeout time.Duration
	// WriteTimeout is how long a client may take to accept an answer.
	WriteTimeout time.Duration
	// Connections is how many may have a request under /v1 at once.
	Connections int
}

// Server is the HTTP handler of the whole service.
type Server struct {
	options  Options
	problems problems
	schemas  *schema.Set
	bodies   *bodyBudget
	conns    *connections
	metrics  *metrics
	workers  *workers
	preparer *preparer
	router   *chi.Mux
	store    attached
	draining context.Context
	drain    context.CancelFunc
}

var loadSchemas = sync.OnceValues(func() (*schema.Set, error) { return schema.Load(hedgeway.OpenAPI) })

// New returns a server. It can plan at once, and store maps and jobs after Attach.
func New(options Options) (*Server, error) {
	schemas, err := loadSchemas()
	if err != nil {
		return nil, err
	}
	s := &Server{
		options:  options,
		problems: problems{log: options.Logger},
		schemas:  schemas,
		bodies:   newBodyBudget(options.Limits.BodyMemory),
		conns:    newConnections(options.Limits.Connections),
		router:   chi.NewRouter(),
	}
	s.draining, s.drain = context.WithCancel(context.Background())
	s.metrics = newMetrics(options, s.bodies, s.conns)
	s.workers = &workers{pool: options.Pool, timeout: options.Limits.SolveTimeout, queueSeconds: s.metrics.queueSeconds}
	limits := options.Planner.Limits
	s.preparer = &preparer{
		planner:      options.Planner,
		schemas:      schemas,
		counts:       schema.Limits{"vertices": limits.Vertices, "outcomes": limits.Outcomes, "samples": limits.Samples},
		encoders:     encoders{poolMemory: options.Pool.Memory},
		workers:      s.workers,
		solveSeconds: s.metrics.solveSeconds,
	}
	guard, err := newGuard(options.Access)
	if err != nil {
		return nil, err
	}
	s.route(guard)
	return s, nil
}

func (s *Server) route(g *guard) {
	r, options := s.router, s.options
	observer := &observer{log: options.Logger, metrics: s.metrics, problems: s.problems, writeTimeout: options.Limits.WriteTimeout}
	pages := &pages{routes: r, playground: options.Playground, examples: options.Examples}
	probes := probes{version: options.Version, draining: s.draining}

	r.Use(observer.observe, g.cors, middleware.GetHead)
	r.NotFound(s.handle(pages.unrouted))
	r.MethodNotAllowed(s.handle(pages.noMethod))

	r.Group(func(r chi.Router) {
		r.Use(s.require(g.admit), s.holdConnection, s.require(func(r *http.Request) error { return checkQuery(s.schemas, r) }))
		documents := documents{budget: s.bodies, maxBytes: options.Limits.BodyBytes}
		s.routeSolves(r, documents)
		s.routeMaps(r)
		s.routeOrderLogs(r)
		s.routeJobs(r, documents)
	})
	if options.Pprof {
		routeProfiles(r.With(s.require(g.admit)))
	}

	r.Get("/healthz", s.handle(probes.health))
	r.Get("/readyz", s.stored(probes.readiness))
	r.Get("/metrics", promhttp.HandlerFor(options.Registry, promhttp.HandlerOpts{}).ServeHTTP)
	pages.route(r, s.handle)
}

func (s *Server) routeSolves(r chi.Router, documents documents) {
	solves := &solveRoutes{
		documents: documents, preparer: s.preparer, workers: s.workers, uploads: &s.store,
		pinned: &pinnedUploads{limit: s.options.Limits.MapMemory, byID: map[string]*pin{}},
	}
	for _, k := range kinds {
		r.Post(k.route, s.handle(solves.handler(k)))
	}
}

func (s *Server) routeMaps(r chi.Router) {
	maps := &mapRoutes{
		bodies: s.bodies, workers: s.workers, maxBytes: s.options.Limits.MapBytes,
		limits: mapfile.Limits{Cells: s.options.Limits.MapCells, Vertices: s.options.Planner.Limits.Vertices},
	}
	r.Post("/v1/maps", s.stored(maps.create))
	r.Get("/v1/maps", s.stored(maps.list))
	r.Get("/v1/maps/{id}", s.stored(maps.get))
	r.Get("/v1/maps/{id}/preview", s.stored(maps.preview))
	r.Get("/v1/maps/{id}/places", s.stored(maps.places))
	r.Get("/v1/maps/{id}/lanes", s.stored(maps.lanes))
	r.Delete("/v1/maps/{id}", s.stored(maps.remove))
}

func (s *Server) routeOrderLogs(r chi.Router) {
	logs := &orderLogRoutes{
		bodies: s.bodies, workers: s.workers, ordersRead: s.metrics.ordersRead,
		maxBytes: s.options.Limits.LogBytes, maxOrders: s.options.Limits.LogOrders,
	}
	r.Post("/v1/order-logs", s.stored(logs.create))
	r.Get("/v1/order-logs", s.stored(logs.list))
	r.Get("/v1/order-logs/{id}", s.stored(logs.get))
	r.Get("/v1/order-logs/{id}/summary", s.stored(logs.summary))
	r.Delete("/v1/order-logs/{id}", s.stored(logs.remove))
}

func (s *Server) routeJobs(r chi.Router, documents documents) {
	jobs := &jobRoutes{documents: documents, schemas: s.schemas, preparer: s.preparer, workers: s.workers, uploads: &s.store}
	events := &jobEvents{workers: s.workers, writeTimeout: s.options.Limits.WriteTimeout, draining: s.draining}
	r.Post("/v1/jobs", s.stored(jobs.create))
	r.Get("/v1/jobs", s.stored(jobs.list))
	r.Get("/v1/jobs/{id}", s.stored(jobs.get))
	r.Delete("/v1/jobs/{id}", s.stored(jobs.cancel))
	r.Get("/v1/jobs/{id}/events", s.stored(events.follow))
}

// ServeHTTP implements http.Handler.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.router.ServeHTTP(w, r) }

// LimitConnections holds an HTTP server's connections to Limits.Connections.
func (s *Server) LimitConnections(server *http.Server) {
	server.ConnContext, server.ConnState = s.conns.accept, s.conns.changed
}

// Attach gives the server its store, and starts running the store's jobs. The
// caller must stop the worker before it closes the store.
func (s *Server) Attach(ctx context.Context, st *store.Store) (*store.Worker, error) {
	runner := &jobRunner{
		bodies: s.bodies, preparer: s.preparer, workers: s.workers, timeout: s.options.Limits.JobTimeout,
		problems: s.problems, panics: s.metrics.panics,
	}
	worker, err := st.Jobs.Work(ctx, store.WorkOptions{
		Concurrency: s.options.Pool.Workers - 1, // what the pool gives to background work
		Handle:      runner.run,
		Problem:     runner.problem,
	})
	if err == nil {
		s.store.Store(st)
	}
	return worker, err
}

// Drain fails the readiness check and ends event streams. Requests are still
// answered, for as long as a load balancer goes on sending them.
func (s *Server) Drain() { s.drain() }

// handler is an http.HandlerFunc that leaves its failure to be written for it.
type handler func(http.ResponseWriter, *http.Request) error

func (s *Server) handle(h handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if err := h(w, r); err != nil {
			s.problems.refuse(w, r, err)
		}
	}
}

// stored is handle for the routes that need the store.
func (s *Server) stored(h func(http.ResponseWriter, *http.Request, *store.Store) error) http.HandlerFunc {
	return s.handle(func(w http.ResponseWriter, r *http.Request) error {
		st := s.store.Load()
		if st == nil {
			return store.ErrUnavailable
		}
		return h(w, r, st)
	})
}

// attached holds the store, once there is one.
type attached struct{ atomic.Pointer[store.Store] }

func (a *attached) Map(ctx context.Context, id string) (*world.Map, error) {
	if st := a.Load(); st != nil {
		return st.Maps.Get(ctx, id)
	}
	return nil, store.ErrUnavailable
}

func (a *attached) OrderLog(ctx context.Context, id string) (*orderlog.Log, error) {
	if st := a.Load(); st != nil {
		return st.OrderLogs.Get(ctx, id)
	}
	return nil, store.ErrUnavailable
}

// holdConnection keeps a request's connection from being closed for another's sake, or refuses the request.
func (s *Server) holdConnection(next http.Handler) http.Handler {
	return s.handle(func(w http.ResponseWriter, r *http.Request) error {
		release, err := s.conns.hold(r.Context())
		if err != nil {
			w.Header().Set("Connection", "close")
			return err
		}
		defer release()
		next.ServeHTTP(w, r)
		return nil
	})
}

// require makes middleware of a check.
func (s *Server) require(check func(*http.Request) error) func(http.Handler) http.Handler {
	return func(next http.Handler) http.Handler {
		return s.handle(func(w http.ResponseWriter, r *http.Request) error {
			if err := check(r); err != nil {
				return err
			}
			next.ServeHTTP(w, r)
			return nil
		})
	}
}
