package main

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"golang.org/x/sync/errgroup"

	"github.com/hedgeway/hedgeway/api"
	"github.com/hedgeway/hedgeway/examples"
	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/pool"
	"github.com/hedgeway/hedgeway/internal/store"
	"github.com/hedgeway/hedgeway/web"
)

const (
	headerTimeout  = 10 * time.Second
	idleTimeout    = 2 * time.Minute
	maxHeaderBytes = 32 << 10
	// lastWords is the time that requests get to say that they were cut short.
	lastWords = 2 * time.Second
)

// service is the parts of a running server.
type service struct {
	*config
	log     *slog.Logger
	handler *api.Server
	storage *storage
	server  *http.Server
	// abort cancels every request.
	abort context.CancelCauseFunc
}

func serve(ctx context.Context, c *config, log *slog.Logger) error {
	if c.memoryBytes == unset {
		c.memoryBytes = availableMemory()
	}
	memory, err := divideMemory(c.memoryBytes, c.cacheBytes)
	if err != nil {
		return err
	}
	defer limitHeap(memory.total)()

	listener, err := net.Listen("tcp", c.listen)
	if err != nil {
		return fmt.Errorf("%w; choose another address with --listen", err)
	}
	defer listener.Close()
	address, _ := listener.Addr().(*net.TCPAddr)
	c.access.Loopback = address.IP.IsLoopback()

	s, err := newService(c, memory, log)
	if err != nil {
		return err
	}
	group, ctx := errgroup.WithContext(ctx)
	if err := s.storage.start(ctx); err != nil {
		return err
	}
	if !c.access.Loopback && len(c.access.Keys) == 0 {
		log.Warn("listening beyond loopback without API keys: anyone who can reach this address can use the server; set --api-keys")
	}
	log.Info("listening", "url", c.scheme()+"://"+address.String(), "version", releaseName(), "kernel", c.kernel.String(), "workers", c.workers,
		"memory_mb", memory.total/megabyte, "solve_mb", memory.solves/megabyte, "cache_mb", memory.fields/megabyte)
	group.Go(func() error { return s.accept(listener) })
	group.Go(func() error { return s.run(ctx) })
	return group.Wait()
}

func newService(c *config, memory budget, log *slog.Logger) (*service, error) {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	workers := pool.New(pool.Options{Workers: c.workers, Queue: c.queue, Memory: memory.solves})
	cache := store.NewCache(memory.fields)
	c.http.BodyMemory, c.http.MapMemory = memory.bodies, memory.maps
	handler, err := api.New(api.Options{
		Planner: &planner.Planner{Kernel: c.kernel, Cache: cache, Runner: workers, Limits: c.planning},
		Pool:    workers, Cache: cache, Logger: log, Registry: registry, Version: releaseName(),
		Limits: c.http, Access: c.access, Pprof: c.pprof, Playground: web.Handler(), Examples: examples.FS,
	})
	if err != nil {
		return nil, err
	}
	c.store.MapCacheBytes, c.store.Logger, c.store.Metrics = memory.maps, log, registry
	s := &service{config: c, log: log, handler: handler, storage: &storage{options: c.store, handler: handler}}
	return s, s.newServer()
}

// newServer sets no WriteTimeout, which would count the solve: the handler keeps its own.
func (s *service) newServer() error {
	requests, abort := context.WithCancelCause(context.Background())
	s.abort = abort
	s.server = &http.Server{
		Handler:           s.handler,
		BaseContext:       func(net.Listener) context.Context { return requests },
		ReadHeaderTimeout: min(headerTimeout, s.readTimeout),
		ReadTimeout:       s.readTimeout,
		IdleTimeout:       idleTimeout,
		MaxHeaderBytes:    maxHeaderBytes,
		ErrorLog:          slog.NewLogLogger(s.log.Handler(), slog.LevelWarn),
	}
	s.handler.LimitConnections(s.server)
	if s.tlsCert == "" {
		return nil
	}
	certificate, err := tls.LoadX509KeyPair(s.tlsCert, s.tlsKey)
	if err != nil {
		return fmt.Errorf("--tls-cert and --tls-key: %w", err)
	}
	s.server.TLSConfig = &tls.Config{Certificates: []tls.Certificate{certificate}, MinVersion: tls.VersionTLS12}
	return nil
}

// run waits until ctx ends or the database refuses us, and then shuts down.
func (s *service) run(ctx context.Context) error {
	err := s.storage.wait()
	if err == nil {
		<-ctx.Done()
	}
	return errors.Join(err, s.shutDown())
}

func (s *service) accept(listener net.Listener) (err error) {
	if s.server.TLSConfig != nil {
		err = s.server.ServeTLS(listener, "", "")
	} else {
		err = s.server.Serve(listener)
	}
	if errors.Is(err, http.ErrServerClosed) {
		return nil
	}
	return err
}

// shutDown lets requests and jobs finish. When time is up, the requests that
// are left are told to try again, and the jobs go back to the queue.
func (s *service) shutDown() error {
	s.log.Info("shutting down")
	s.handler.Drain()
	grace, cancel := context.WithTimeout(context.Background(), s.drainDelay+s.shutdownTimeout)
	defer cancel()
	var jobs sync.WaitGroup
	jobs.Go(func() { s.storage.stopJobs(grace) })

	time.Sleep(s.drainDelay)
	if s.server.Shutdown(grace) != nil {
		s.abort(api.ErrShuttingDown)
		last, cancel := context.WithTimeout(context.Background(), lastWords)
		defer cancel()
		if s.server.Shutdown(last) != nil {
			_ = s.server.Close() // Its error is about the listener, which is closed already.
		}
	}
	jobs.Wait()
	return s.storage.close()
}
