package api

import (
	"bytes"
	"context"
	"net/http"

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
	// It grows the lease if the answer needs that.
	run func(context.Context, *pool.Lease) (reply, error)
	// bytes is the memory that run starts with.
	bytes int64
}

// withLength makes a task's reply state its length.
func (t task) withLength() task {
	return task{bytes: t.bytes, run: func(ctx context.Context, lease *pool.Lease) (reply, error) {
		answer, err := t.run(ctx, lease)
		if err != nil {
			return reply{}, err
		}
		return answer.withLength()
	}}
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
		answer, err := s.solve(r, k, out)
		if err == nil {
			s.workers.deliver(w, out.format, answer)
		}
		return err
	}
}

// solve holds a request's body and uploads no longer than it needs them, which is not while the answer is sent.
func (s *solveRoutes) solve(r *http.Request, k *kind, out output) (leasedReply, error) {
	if s.workers.pool.Full() {
		return leasedReply{}, errOverloaded
	}
	in, err := s.documents.read(r)
	if err != nil {
		return leasedReply{}, err
	}
	defer in.release()
	if err := s.preparer.refuseEarly(k, in.data); err != nil {
		return leasedReply{}, err
	}
	held := pins{all: s.pinned}
	defer held.release()

	var t task
	err = s.documents.withJSON(r, in.data, func(text []byte) (err error) {
		t, err = s.preparer.prepare(r.Context(), k, text, out, filteredUploads{s.uploads, held.add})
		return err
	})
	if err != nil {
		return leasedReply{}, err
	}
	if !r.ProtoAtLeast(1, 1) {
		t = t.withLength() // HTTP/1.0 has no chunks, so only a length tells a whole answer from one that broke off.
	}
	return s.workers.run(r.Context(), t)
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
