package api

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/pool"
)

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

// grow finds room for an answer whose size is now known.
func (ws *workers) grow(ctx context.Context, lease *pool.Lease, size int64) error {
	if err := ws.checkMemory(size, "the answer is that large, so set branch_paths to false, use fewer outcomes or stages"); err != nil {
		return err
	}
	return lease.Grow(ctx, size)
}

// leasedReply is a reply that is on the pool's account until it is delivered.
type leasedReply struct {
	reply
	lease *pool.Lease
}

// run does a task in the pool. The caller must deliver the reply.
func (ws *workers) run(ctx context.Context, t task) (answer leasedReply, _ error) {
	err := ws.inPool(ctx, t.bytes, func(ctx context.Context, lease *pool.Lease) error {
		encoded, err := t.run(ctx, lease)
		if err == nil {
			answer = leasedReply{encoded, lease.Transfer(encoded.bytes())}
		}
		return err
	})
	return answer, err
}

func (ws *workers) deliver(w http.ResponseWriter, f format, answer leasedReply) {
	defer answer.lease.Release()
	watchDownload(w, ws.pool, func(w http.ResponseWriter) { answer.send(w, f) })
}

// answer does work of a known size in the pool, and sends its reply.
func (ws *workers) answer(w http.ResponseWriter, r *http.Request, f format, size int64, work func(context.Context) (reply, error)) error {
	answer, err := ws.run(r.Context(), task{bytes: size, run: func(ctx context.Context, _ *pool.Lease) (reply, error) { return work(ctx) }})
	if err == nil {
		ws.deliver(w, f, answer)
	}
	return err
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
