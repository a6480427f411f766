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

// probes answers the checks of health and readiness.
type probes struct {
	version  string
	draining context.Context
}

func (p probes) health(w http.ResponseWriter, _ *http.Request) error {
	return sendJSON(w, http.StatusOK, wire.Health{Status: wire.HealthStatusOK, Version: p.version})
}

// readiness fails until the database has been reached once, so that a rollout
// with a wrong address stops. It does not fail for a later outage or damage, which
// would take every replica away from the plans that need no database.
func (p probes) readiness(w http.ResponseWriter, r *http.Request, st *store.Store) error {
	if p.draining.Err() != nil {
		return ErrShuttingDown
	}
	ctx, cancel := context.WithTimeout(r.Context(), pingTimeout)
	defer cancel()
	answers := st.Ping(ctx) == nil
	if damage := st.Damage(); damage != nil {
		return p.degraded(w, damage.Error())
	}
	if !answers {
		return p.degraded(w, "the database does not answer: plans go on, but maps and jobs do not")
	}
	return p.health(w, r)
}

func (p probes) degraded(w http.ResponseWriter, why string) error {
	return sendJSON(w, http.StatusOK, wire.Health{Status: wire.HealthStatusDegraded, Version: p.version, Detail: &why})
}
