package api

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/prometheus/client_golang/prometheus"

	"github.com/hedgeway/hedgeway/api/internal/convert"
	"github.com/hedgeway/hedgeway/api/internal/schema"
	"github.com/hedgeway/hedgeway/api/internal/wire"
	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/progress"
	"github.com/hedgeway/hedgeway/internal/pool"
	"github.com/hedgeway/hedgeway/internal/store"
)

// jobRequestAt points to the request inside a job.
const jobRequestAt = "/request"

// kindNamed finds a kind by its name or its route's.
func kindNamed(name string) (*kind, error) {
	i := slices.IndexFunc(kinds, func(k *kind) bool { return k.name == name || k.route == "/v1/"+name })
	if i < 0 {
		return nil, fault.Invalid("/kind", "this release cannot run a job of kind %q; upgrade it", name)
	}
	return kinds[i], nil
}

// jobRoutes answers under /v1/jobs.
type jobRoutes struct {
	documents documents
	schemas   *schema.Set
	preparer  *preparer
	uploads   convert.Uploads
	workers   *workers
}

func (j *jobRoutes) create(w http.ResponseWriter, r *http.Request, st *store.Store) error {
	job, err := j.submit(r, st)
	if err != nil {
		return err
	}
	w.Header().Set("Location", "/v1/jobs/"+job.ID)
	return j.send(w, r, st, http.StatusAccepted, job)
}

// submit queues a job, or finds the one that it repeats. A repeat is not
// checked again, since a map that it names may have been deleted since.
func (j *jobRoutes) submit(r *http.Request, st *store.Store) (job store.Job, err error) {
	var newJob store.NewJob
	if newJob.IdempotencyKey, newJob.KeyAlias, err = idempotencyKey(r); err != nil {
		return job, err
	}
	in, err := j.documents.read(r)
	if err != nil {
		return job, err
	}
	defer in.release()
	var repeated bool
	err = j.documents.withJSON(r, in.data, func(text []byte) error {
		k, request, err := j.read(text)
		if err != nil {
			return err
		}
		newJob.Kind, newJob.Request = k.name, request
		if job, repeated, err = st.Jobs.Repeated(r.Context(), newJob); repeated || err != nil {
			return err
		}
		_, err = j.preparer.prepare(r.Context(), k, request, output{format: k.formats[0]}, j.uploads)
		return convert.Below(jobRequestAt, err)
	})
	if err == nil && !repeated {
		job, _, err = st.Jobs.Enqueue(r.Context(), newJob)
	}
	return job, err
}

// read returns a job's kind and its request, compacted so that layout and
// comments make no difference to an idempotency key.
func (j *jobRoutes) read(text []byte) (k *kind, request []byte, err error) {
	if err := j.schemas.Named["JobRequest"].Check(text, nil); err != nil {
		return nil, nil, err
	}
	var job wire.JobRequest
	if err := json.Unmarshal(text, &job); err != nil {
		return nil, nil, err
	}
	if k, err = kindNamed(string(job.Kind)); err != nil {
		return nil, nil, err
	}
	var compact bytes.Buffer
	err = json.Compact(&compact, job.Request)
	return k, compact.Bytes(), err
}

func (*jobRoutes) list(w http.ResponseWriter, r *http.Request, st *store.Store) error {
	query := r.URL.Query()
	jobs, next, err := st.Jobs.List(r.Context(), store.JobState(query.Get("state")), convert.Page(query, defaultPage))
	if err != nil {
		return err
	}
	w.Header().Set("Cache-Control", "no-store")
	return sendJSON(w, http.StatusOK, convert.Jobs(jobs, next))
}

func (j *jobRoutes) get(w http.ResponseWriter, r *http.Request, st *store.Store) error {
	job, err := st.Jobs.Get(r.Context(), chi.URLParam(r, "id"))
	if err != nil {
		return err
	}
	return j.send(w, r, st, http.StatusOK, job)
}

func (j *jobRoutes) cancel(w http.ResponseWriter, r *http.Request, st *store.Store) error {
	job, err := st.Jobs.Cancel(r.Context(), chi.URLParam(r, "id"))
	if err != nil {
		return err
	}
	return j.send(w, r, st, http.StatusOK, job)
}

func (j *jobRoutes) send(w http.ResponseWriter, r *http.Request, st *store.Store, status int, job store.Job) error {
	w.Header().Set("Cache-Control", "no-store")
	return withJobJSON(r.Context(), w, j.workers, st, job, func(w http.ResponseWriter, text []byte) error {
		send(w, status, mediaTypes[asJSON], text)
		return nil
	})
}

// jobRunner does the jobs that the store hands out.
type jobRunner struct {
	bodies   *bodyBudget
	preparer *preparer
	workers  *workers
	timeout  time.Duration
	problems problems
	panics   prometheus.Counter
}

// run takes a stored request the way of any other, as background work.
func (j *jobRunner) run(ctx context.Context, job *store.Task) (result []byte, err error) {
	defer func() {
		if v := recover(); v != nil {
			j.panics.Inc()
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
	err = j.bodies.parse(ctx, jsonPeak(job.Request), func() (err error) {
		t, err = j.preparer.prepare(ctx, k, job.Request, output{format: k.formats[0]}, job)
		return err
	})
	if err != nil {
		return nil, convert.Below(jobRequestAt, err)
	}
	lease, err := j.workers.pool.Acquire(ctx, pool.Claim{Bytes: t.bytes, Background: true})
	if err != nil {
		return nil, err
	}
	defer lease.Release()
	err = within(ctx, j.timeout, "use a coarser resolution, or raise --job-timeout", func(ctx context.Context) error {
		answer, err := t.run(progress.With(ctx, job.Report), lease)
		if err == nil {
			result, err = encodeResult(ctx, j.workers, lease, answer)
		}
		return convert.Below(jobRequestAt, err)
	})
	if errors.Is(err, pool.ErrFull) {
		return nil, store.ErrInterrupted
	}
	job.Cleanup(lease.Transfer(storedCopies * int64(len(result))).Release)
	return result, err
}

func (j *jobRunner) problem(err error) []byte {
	return encodeProblem(problem(j.problems.explain(context.Background(), err)))
}
