package main

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/hedgeway/hedgeway/api"
	"github.com/hedgeway/hedgeway/internal/store"
)

const (
	reconnectEvery = time.Second
	// startTimeout is how long the first requests, health checks among them, wait for a database server.
	startTimeout = 3 * time.Second
)

// storage is the store and its job worker, once the database has been reached.
type storage struct {
	options store.Options
	handler *api.Server

	// degraded is whether the server began to serve without the database.
	degraded atomic.Bool
	// opened is closed once the fields below are final.
	opened chan struct{}
	store  *store.Store
	worker *store.Worker
	err    error
}

func (s *storage) open(ctx context.Context) error {
	st, err := store.Open(ctx, s.options)
	if err != nil {
		return err
	}
	worker, err := s.handler.Attach(ctx, st)
	if err != nil {
		return errors.Join(err, st.Close())
	}
	s.store, s.worker = st, worker
	return nil
}

// start opens the database in the background. It returns once that has succeeded
// or failed, or a database server has kept it waiting for startTimeout.
func (s *storage) start(ctx context.Context) error {
	s.opened = make(chan struct{})
	outage := make(chan error, 1)
	go func() {
		defer close(s.opened)
		s.err = s.keepOpening(ctx, outage)
	}()
	var late <-chan time.Time
	if s.options.DatabaseURL != "" {
		late = time.After(startTimeout)
	}
	cause := fmt.Errorf("no answer within %v", startTimeout)
	select {
	case <-s.opened:
		return s.err
	case cause = <-outage:
	case <-late:
	}
	s.degraded.Store(true)
	s.options.Logger.Warn("cannot reach the database; serving only plans that need none until it answers", "error", cause.Error())
	return nil
}

// wait returns when the database is open, or will never be.
func (s *storage) wait() error {
	<-s.opened
	return s.err
}

// keepOpening tries until the database answers or ctx ends, and tells of the
// first outage. It fails for what waiting cannot mend.
func (s *storage) keepOpening(ctx context.Context, outage chan<- error) error {
	for first := true; ctx.Err() == nil; first = false {
		switch err := s.open(ctx); {
		case err == nil:
			if s.degraded.Load() {
				s.options.Logger.Info("reached the database")
			}
			return nil
		case ctx.Err() == nil && !errors.Is(err, store.ErrUnavailable):
			return err
		case first:
			outage <- err
		}
		select {
		case <-ctx.Done():
		case <-time.After(reconnectEvery):
		}
	}
	return nil
}

// stopJobs lets running jobs finish until ctx ends, and puts the rest back.
func (s *storage) stopJobs(ctx context.Context) {
	if s.worker != nil {
		s.worker.Stop(ctx)
	}
}

func (s *storage) close() error {
	if s.store == nil {
		return nil
	}
	return s.store.Close()
}
