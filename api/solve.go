package api

import (
	"bytes"
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/hedgeway/hedgeway/api/internal/convert"
	"github.com/hedgeway/hedgeway/api/internal/schema"
	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/pool"
)

// task is a request that has been read, and needs only a worker.
type task struct {
	// run solves the query and encodes the answer.
	run func(ctx context.Context) (reply, error)
	// bytes is the most memory that run takes.
	bytes int64
}

// solveRoutes answers solves while the caller waits.
type solveRoutes struct {
	documents documents
	preparer  *preparer
	workers   *workers
	pinned    *pinnedUploads
	uploads   convert.Uploads
}

// handler returns the handler of one kind of solve.
func (s *solveRoutes) handler(k *kind) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		out, err := negotiate(w, r, k.formats)
		if err != nil {
			return err
		}
		if s.workers.pool.Full() {
			return errOverloaded
		}
		in, err := s.documents.read(r)
		if err != nil {
			return err
		}
		defer in.release()
		if err := s.preparer.refuseEarly(k, in.data); err != nil {
			return err
		}
		held := pins{all: s.pinned}
		defer held.release()

		var t task
		err = s.documents.withJSON(r, in.data, func(text []byte) (err error) {
			t, err = s.preparer.prepare(r.Context(), k, text, out, filteredUploads{s.uploads, held.add})
			return err
		})
		if err != nil {
			return err
		}
		return s.workers.answer(w, r, out.format, t.bytes, t.run)
	}
}

// preparer makes tasks of requests, for solves and jobs alike.
type preparer struct {
	planner      *planner.Planner
	schemas      *schema.Set
	counts       schema.Limits
	encoders     encoders
	workers      *workers
	solveSeconds *prometheus.HistogramVec
}

// refuseEarly counts the arrays of a body with a great many values before its
// syntax is checked, which would take most of the time of a refusal. Comments
// could hide an array from the count, so a body that may have any is left alone.
func (p *preparer) refuseEarly(k *kind, data []byte) error {
	has := func(text string) bool { return bytes.Contains(data, []byte(text)) }
	if bytes.Count(data, []byte(",")) < p.planner.Limits.Samples || has("//") || has("/*") || has("#") {
		return nil
	}
	if err := p.schemas.Named[k.schema].Check(data, p.counts); fault.Is(err, fault.TooLarge) {
		return err
	}
	return nil
}

// prepare checks all of a request that can be checked without solving it.
func (p *preparer) prepare(ctx context.Context, k *kind, text []byte, out output, uploads convert.Uploads) (task, error) {
	text, err := p.schemas.Named[k.schema].Normalise(text, p.counts)
	if err != nil {
		return task{}, err
	}
	t, err := k.read(p, convert.NewReader(ctx, p.withinMemory(uploads), p.planner.Limits.Limits), text, out)
	if err != nil {
		return task{}, err
	}
	return t, p.workers.checkMemory(t.bytes, "use a coarser resolution or fewer outcomes")
}

// withinMemory stops one request from loading more uploads than could be solved with.
func (p *preparer) withinMemory(uploads convert.Uploads) convert.Uploads {
	var size int64
	seen := map[string]bool{}
	return filteredUploads{uploads, func(id string, found sized) (sized, error) {
		if !seen[id] {
			seen[id], size = true, size+int64(found.Bytes())
		}
		return found, p.workers.checkMemory(size, "name fewer or smaller maps and order logs")
	}}
}

// workers runs the work of requests in the pool, within its memory and a timeout.
type workers struct {
	pool         *pool.Pool
	timeout      time.Duration
	queueSeconds prometheus.Histogram
}

func (ws *workers) checkMemory(size int64, mend string) error {
	if budget := ws.pool.Memory; size > budget {
		return fault.New(fault.TooLarge, "", "this needs about %s of memory, over the limit of %s; %s, or raise --memory-mb",
			megabytes(size), megabytes(budget), mend)
	}
	return nil
}

// answer does work in the pool and sends its reply. The reply stays on the
// pool's account until the client has taken it.
func (ws *workers) answer(w http.ResponseWriter, r *http.Request, f format, size int64, work func(context.Context) (reply, error)) error {
	return ws.inPool(r.Context(), size, func(ctx context.Context, lease *pool.Lease) error {
		answer, err := work(ctx)
		if err != nil {
			return err
		}
		lease.Shrink(int64(cap(answer.body)))
		answer.send(w, f)
		return nil
	})
}

// inPool runs a request's work on a worker, within the solve timeout.
func (ws *workers) inPool(ctx context.Context, size int64, work func(context.Context, *pool.Lease) error) error {
	return within(ctx, ws.timeout, "use /v1/jobs or a coarser resolution, or raise --solve-timeout", func(ctx context.Context) error {
		began := time.Now()
		lease, err := ws.pool.Acquire(ctx, pool.Claim{Bytes: size})
		if err != nil {
			return err
		}
		defer lease.Release()
		ws.queueSeconds.Observe(time.Since(began).Seconds())
		return work(ctx, lease)
	})
}

// within gives work a deadline, and turns missing it into a fault.
func within(ctx context.Context, limit time.Duration, mend string, work func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	err := work(ctx)
	if err != nil && errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return fault.New(timeout, "", "there was no answer within %v; %s", limit, mend)
	}
	return err
}
