package api

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"github.com/go-chi/chi/v5"

	"github.com/hedgeway/hedgeway/api/internal/convert"
	"github.com/hedgeway/hedgeway/api/internal/wire"
	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/progress"
	"github.com/hedgeway/hedgeway/internal/pool"
	"github.com/hedgeway/hedgeway/internal/store"
)

const (
	idempotencyKeyHeader = "Idempotency-Key"
	maxIdempotencyKey    = 255
	// jobRequestAt points to the request inside a job.
	jobRequestAt = "/request"
)

// kindNamed finds a kind by its name or its route's.
func kindNamed(name string) (*kind, error) {
	i := slices.IndexFunc(kinds, func(k *kind) bool { return k.name == name || k.route == "/v1/"+name })
	if i < 0 {
		return nil, fault.Invalid("/kind", "this release cannot run a job of kind %q; upgrade it", name)
	}
	return kinds[i], nil
}

func (s *Server) createJob(w http.ResponseWriter, r *http.Request, st *store.Store) error {
	newJob := store.NewJob{IdempotencyKey: r.Header.Get(idempotencyKeyHeader)}
	if len(newJob.IdempotencyKey) > maxIdempotencyKey {
		return fault.Invalid("", "the %s header is over %d bytes; use a shorter one, like a UUID", idempotencyKeyHeader, maxIdempotencyKey)
	}
	in, err := s.bodies.read(r, s.requestLimit())
	if err != nil {
		return err
	}
	defer in.release()
	err = s.withDocument(r, in.data, func(text []byte) (err error) {
		newJob.Kind, newJob.Request, err = s.checkJob(r.Context(), text)
		return err
	})
	if err != nil {
		return err
	}
	job, _, err := st.Enqueue(r.Context(), newJob)
	if err != nil {
		return err
	}
	w.Header().Set("Location", "/v1/jobs/"+job.ID)
	return s.sendJob(w, http.StatusAccepted, job)
}

// checkJob returns a job's kind and its request, compacted so that layout and
// comments make no difference to an idempotency key.
func (s *Server) checkJob(ctx context.Context, text []byte) (kindName string, request []byte, err error) {
	if err := s.schemas.Named["JobRequest"].Check(text, nil); err != nil {
		return "", nil, err
	}
	var job wire.JobRequest
	if err := json.Unmarshal(text, &job); err != nil {
		return "", nil, err
	}
	k, err := kindNamed(string(job.Kind))
	if err != nil {
		return "", nil, err
	}
	if _, err := s.prepare(ctx, k, job.Request, output{format: k.formats[0]}, s.findMap); err != nil {
		return "", nil, convert.Below(jobRequestAt, err)
	}
	var compact bytes.Buffer
	err = json.Compact(&compact, job.Request)
	return k.name, compact.Bytes(), err
}

func (s *Server) getJob(w http.ResponseWriter, r *http.Request, st *store.Store) error {
	job, err := st.Job(r.Context(), chi.URLParam(r, "id"))
	if err != nil {
		return err
	}
	return s.sendJob(w, http.StatusOK, job)
}

func (s *Server) cancelJob(w http.ResponseWriter, r *http.Request, st *store.Store) error {
	job, err := st.CancelJob(r.Context(), chi.URLParam(r, "id"))
	if err != nil {
		return err
	}
	return s.sendJob(w, http.StatusOK, job)
}

func (s *Server) sendJob(w http.ResponseWriter, status int, job store.Job) error {
	w.Header().Set("Cache-Control", "no-store")
	return s.withJobJSON(job, func(text []byte) error {
		send(w, status, mediaTypes[asJSON], text)
		return nil
	})
}

// withJobJSON hands use a job as one line of JSON. A result can be large and a
// client slow, so it counts against the body budget meanwhile.
func (s *Server) withJobJSON(job store.Job, use func(text []byte) error) error {
	held := body{budget: s.bodies}
	defer held.release()
	if len(job.Result) > 0 {
		if err := held.pay(heldPerByte * int64(len(job.Result))); err != nil {
			return err
		}
	}
	converted, err := convert.Job(job)
	if err != nil {
		return err
	}
	text, err := encodeJSON(converted)
	if err != nil {
		return err
	}
	return use(text)
}

// runJob takes a stored request the way of any other, as background work.
func (s *Server) runJob(ctx context.Context, job *store.Task) (result []byte, err error) {
	defer func() {
		if v := recover(); v != nil {
			s.metrics.panics.Inc()
			err = pool.Recovered(v)
		}
		if _, isFault := errors.AsType[*fault.Error](err); err != nil && !isFault {
			err = fmt.Errorf("job %s: %w", job.ID, err)
		}
	}()
	k, err := kindNamed(job.Kind)
	if err != nil {
		return nil, err
	}
	var t task
	err = s.bodies.parse(ctx, jsonPeak(job.Request), func() (err error) {
		t, err = s.prepare(ctx, k, job.Request, output{format: k.formats[0]}, job.Map)
		return err
	})
	if err != nil {
		return nil, convert.Below(jobRequestAt, err)
	}
	lease, err := s.options.Pool.Acquire(ctx, pool.Claim{Bytes: t.bytes, Background: true})
	if err != nil {
		return nil, err
	}
	defer lease.Release()
	err = within(ctx, s.options.Limits.JobTimeout, "use a coarser resolution, or raise --job-timeout", func(ctx context.Context) error {
		answer, err := t.run(progress.With(ctx, job.Report))
		result = answer.body
		return convert.Below(jobRequestAt, err)
	})
	return result, err
}

func (s *Server) jobProblem(err error) []byte {
	return encodeProblem(problem(s.explain(context.Background(), err)))
}
