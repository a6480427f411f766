package main

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/hedgeway/hedgeway/api"
	"github.com/hedgeway/hedgeway/internal/store"
)

const reconnectEvery = time.Second

// storage is the store and its job worker, once the database has been reached.
type storage struct {
	options store.Options
	handler *api.Server

	store  *store.Store
	worker *store.Worker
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

// keepOpening tries until the database answers or ctx ends. It fails for what waiting cannot mend.
func (s *storage) keepOpening(ctx context.Context) error {
	for s.store == nil {
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(reconnectEvery):
		}
		if err := s.open(ctx); err == nil {
			s.options.Logger.Info("reached the database")
		} else if ctx.Err() == nil && !isOutage(err) {
			return err
		}
	}
	return nil
}

// isOutage tells a database that is away, starting or full from one that refuses us.
func isOutage(err error) bool {
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		const resources, intervention = "53", "57" // classes of SQLSTATE
		return strings.HasPrefix(refusal.Code, resources) || strings.HasPrefix(refusal.Code, intervention)
	}
	_, unreachable := errors.AsType[*pgconn.ConnectError](err)
	return unreachable || errors.Is(err, store.ErrUnavailable)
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
