package api

import (
	"cmp"
	"context"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/go-chi/chi/v5"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/store"
)

const (
	// maxStreams bounds the load that streams put on the database, which each one polls.
	maxStreams = 1000
	// keepAlive is well within the minute after which proxies close a silent stream.
	keepAlive = 15 * time.Second
)

// jobEvents holds the open event streams to their limit, and ends them when the server drains.
type jobEvents struct {
	workers      *workers
	writeTimeout time.Duration
	draining     context.Context
	streams      atomic.Int64
}

// follow streams a job's changes as server-sent events.
func (e *jobEvents) follow(w http.ResponseWriter, r *http.Request, st *store.Store) error {
	defer e.streams.Add(-1)
	if e.streams.Add(1) > maxStreams {
		return fault.New(overloaded, "", "%d event streams are open, which is the limit; poll the job instead", maxStreams)
	}
	ctx, cancel := context.WithCancel(r.Context())
	defer cancel()
	changes := watch(ctx, st, chi.URLParam(r, "id"))
	first, open := <-changes
	if first.err != nil || !open {
		return cmp.Or(first.err, ctx.Err())
	}
	w.Header().Set("Cache-Control", "no-store")
	// EventSource connects again after any stream, with the last id that it saw, until it gets a 204.
	if state := first.job.State; state.Finished() && r.Header.Get("Last-Event-ID") == string(state) {
		w.WriteHeader(http.StatusNoContent)
		return nil
	}
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("X-Accel-Buffering", "no") // for nginx
	w.WriteHeader(http.StatusOK)
	if r.Method != http.MethodHead {
		e.stream(ctx, w, st, first, changes)
	}
	return nil
}

// stream ends with the job, the client or the server. A client whose stream ends early connects again.
func (e *jobEvents) stream(ctx context.Context, w http.ResponseWriter, st *store.Store, first change, changes <-chan change) {
	event := func(c change) bool {
		data := func(w http.ResponseWriter, line []byte) error {
			return e.push(w, eventHead(c.job.State), line, []byte("\n"))
		}
		return c.err == nil && withJobJSON(ctx, w, e.workers, st, c.job, data) == nil && !c.job.State.Finished()
	}
	for more := event(first); more; {
		select {
		case c, open := <-changes:
			more = open && event(c)
		case <-time.After(keepAlive):
			more = e.push(w, []byte(": waiting\n\n")) == nil
		case <-e.draining.Done():
			more = false
		}
	}
}

// eventHead begins an event. Only the last has an id, which is the job's final state.
func eventHead(state store.JobState) []byte {
	if state.Finished() {
		return []byte("id: " + state + "\ndata: ")
	}
	return []byte("data: ")
}

// push sends a part of a stream. The write timeout holds for each part, not for the silence between them.
func (e *jobEvents) push(w http.ResponseWriter, pieces ...[]byte) error {
	control := http.NewResponseController(w)
	_ = control.SetWriteDeadline(time.Now().Add(e.writeTimeout))
	defer func() { _ = control.SetWriteDeadline(time.Time{}) }()
	for _, piece := range pieces {
		if _, err := w.Write(piece); err != nil {
			return err
		}
	}
	return control.Flush()
}

type change struct {
	job store.Job
	err error
}

// watch is Jobs.Watch as a channel.
func watch(ctx context.Context, st *store.Store, id string) <-chan change {
	changes := make(chan change)
	go func() {
		defer close(changes)
		for job, err := range st.Jobs.Watch(ctx, id) {
			select {
			case changes <- change{job, err}:
			case <-ctx.Done():
				return
			}
		}
	}()
	return changes
}
