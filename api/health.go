package api

import (
	"context"
	"net/http"
	"time"

	"github.com/hedgeway/hedgeway/api/internal/wire"
	"github.com/hedgeway/hedgeway/internal/store"
)

// pingTimeout keeps a database that hangs from failing a probe, which commonly waits a second.
const pingTimeout = 500 * time.Millisecond

func (s *Server) health(w http.ResponseWriter, _ *http.Request) error {
	return sendJSON(w, http.StatusOK, wire.Health{Status: wire.HealthStatusOK, Version: s.options.Version})
}

// readiness fails until the database has been reached once, so that a rollout
// with a wrong address stops. It does not fail for a later outage, which would
// take every replica away from the plans that need no database.
func (s *Server) readiness(w http.ResponseWriter, r *http.Request, st *store.Store) error {
	if s.draining.Err() != nil {
		return ErrShuttingDown
	}
	ctx, cancel := context.WithTimeout(r.Context(), pingTimeout)
	defer cancel()
	if st.Ping(ctx) == nil {
		return s.health(w, r)
	}
	return sendJSON(w, http.StatusOK, wire.Health{
		Status: wire.HealthStatusDegraded, Version: s.options.Version,
		Detail: new("the database does not answer: plans go on, but maps and jobs do not"),
	})
}
