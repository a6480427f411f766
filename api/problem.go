package api

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"math"
	"net/http"
	"strconv"
	"time"

	"github.com/hedgeway/hedgeway/api/internal/wire"
	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/pool"
	"github.com/hedgeway/hedgeway/internal/store"
)

// The codes that only HTTP has, beside those of package fault.
const (
	unauthorized       fault.Code = "unauthorized"
	forbidden          fault.Code = "forbidden"
	methodNotAllowed   fault.Code = "method_not_allowed"
	notAcceptable      fault.Code = "not_acceptable"
	requestTimeout     fault.Code = "request_timeout"
	conflict           fault.Code = "conflict"
	overloaded         fault.Code = "overloaded"
	rateLimited        fault.Code = "rate_limited"
	internal           fault.Code = "internal"
	shuttingDown       fault.Code = "shutting_down"
	storageUnavailable fault.Code = "storage_unavailable"
	timeout            fault.Code = "timeout"
	clientGone         fault.Code = "client_gone" // seen only in logs and metrics
)

// statusClientGone is what nginx logs for a client that hung up.
const statusClientGone = 499

var statuses = map[fault.Code]int{
	fault.InvalidJSON:     http.StatusBadRequest,
	fault.InvalidRequest:  http.StatusBadRequest,
	fault.InvalidMap:      http.StatusBadRequest,
	fault.InvalidOrderLog: http.StatusBadRequest,
	unauthorized:          http.StatusUnauthorized,
	forbidden:             http.StatusForbidden,
	fault.NotFound:        http.StatusNotFound,
	methodNotAllowed:      http.StatusMethodNotAllowed,
	notAcceptable:         http.StatusNotAcceptable,
	requestTimeout:        http.StatusRequestTimeout,
	conflict:              http.StatusConflict,
	fault.TooLarge:        http.StatusRequestEntityTooLarge,
	fault.StartBlocked:    http.StatusUnprocessableEntity,
	fault.TargetBlocked:   http.StatusUnprocessableEntity,
	fault.OutsideWorld:    http.StatusUnprocessableEntity,
	fault.Unreachable:     http.StatusUnprocessableEntity,
	fault.Infeasible:      http.StatusUnprocessableEntity,
	overloaded:            http.StatusTooManyRequests,
	rateLimited:           http.StatusTooManyRequests,
	clientGone:            statusClientGone,
	internal:              http.StatusInternalServerError,
	shuttingDown:          http.StatusServiceUnavailable,
	storageUnavailable:    http.StatusServiceUnavailable,
	timeout:               http.StatusGatewayTimeout,
}

// ErrShuttingDown is the cause with which to cancel the requests that a shutdown cannot wait for.
var ErrShuttingDown error = fault.New(shuttingDown, "", "the server is shutting down; send the request again")

var (
	errOverloaded = fault.New(overloaded, "", "all workers are busy and the queue is full; try again shortly, use /v1/jobs, or raise --workers or --queue")
	errClientGone = fault.New(clientGone, "", "the client hung up")
	errInternal   = fault.New(internal, "", "the server failed through a fault of its own; its log has the cause")
)

// problems turns errors into what a caller is told.
type problems struct {
	log *slog.Logger
}

// explain finds the fault that a caller is told of. Any other error is logged and stays private.
func (ps problems) explain(ctx context.Context, err error) *fault.Error {
	if f, ok := errors.AsType[*fault.Error](err); ok {
		return f
	}
	if _, panicked := errors.AsType[*pool.Panic](err); !panicked && ctx.Err() != nil {
		if f, ok := errors.AsType[*fault.Error](context.Cause(ctx)); ok {
			return f
		}
		return errClientGone
	}
	switch {
	case errors.Is(err, pool.ErrFull):
		return errOverloaded
	case errors.Is(err, store.ErrQueueFull):
		return fault.New(overloaded, "", "%v; try again later, or raise --max-queued-jobs", err)
	case errors.Is(err, store.ErrKeyConflict):
		return fault.New(conflict, "", "%v", err)
	case errors.Is(err, store.ErrDamaged):
		return fault.New(storageUnavailable, "", "%v", err)
	case errors.Is(err, store.ErrUnavailable):
		return fault.New(storageUnavailable, "", "%v; try again shortly", err)
	case errors.Is(err, store.ErrCrashed):
		return fault.New(internal, "", "%v", err)
	}
	ps.log.ErrorContext(ctx, "internal error", "request_id", requestID(ctx), "error", err.Error())
	return errInternal
}

func problem(f *fault.Error) wire.Problem {
	status := statuses[f.Code]
	return wire.Problem{
		Type:            "about:blank",
		Title:           http.StatusText(status),
		Status:          wire.Whole(status),
		Code:            string(f.Code),
		Detail:          f.Detail,
		Pointer:         f.Pointer,
		NearestFeasible: f.NearestFeasible,
	}
}

func encodeProblem(p wire.Problem) []byte {
	if n := p.NearestFeasible; n != nil && (math.IsInf(*n, 0) || math.IsNaN(*n)) {
		p.NearestFeasible = nil
	}
	body, _ := encodeJSON(p) // Nothing else in it can fail.
	return body
}

// refuse answers with the problem that err amounts to.
func (ps problems) refuse(w http.ResponseWriter, r *http.Request, err error) {
	p := problem(ps.explain(r.Context(), err))
	p.RequestID = new(requestID(r.Context()))
	exchangeOf(r.Context()).code = p.Code
	switch p.Status {
	case http.StatusUnauthorized:
		w.Header().Set("WWW-Authenticate", "Bearer")
	case http.StatusTooManyRequests, http.StatusServiceUnavailable:
		if !errors.Is(err, store.ErrDamaged) {
			w.Header().Set("Retry-After", strconv.Itoa(retrySeconds(err)))
		}
	}
	if unread := r.ContentLength < 0 || r.ContentLength > drainedByServer; unread && !exchangeOf(r.Context()).bodyRead {
		defer swallowBody(w, r)()
	}
	send(w, int(p.Status), "application/problem+json", encodeProblem(p))
}

const (
	// drainedByServer is how much of an unread body net/http discards by itself.
	drainedByServer = 256 << 10
	// swallowFor bounds the time spent on the rest.
	swallowFor = 5 * time.Second
)

// swallowBody returns a function that sends the answer and then discards the
// body. Many clients read nothing until they have written everything, and would
// otherwise see a broken pipe in place of the refusal.
func swallowBody(w http.ResponseWriter, r *http.Request) func() {
	control := http.NewResponseController(w)
	if r.ProtoMajor > 1 || r.Header.Get("Expect") != "" || control.EnableFullDuplex() != nil {
		return func() {}
	}
	w.Header().Set("Connection", "close")
	return func() {
		if control.Flush() == nil && control.SetReadDeadline(time.Now().Add(swallowFor)) == nil {
			_, _ = io.Copy(io.Discard, r.Body)
		}
	}
}

// retryError is an error that passes after a known time.
type retryError struct {
	error
	after time.Duration
}

func (e retryError) Unwrap() error { return e.error }

func retrySeconds(err error) int {
	retry, _ := errors.AsType[retryError](err)
	return int(retry.after/time.Second) + 1
}

func megabytes(bytes int64) string {
	mb := float64(bytes) / (1 << 20)
	if mb >= 1000 {
		return fault.Sprintf("%.0f MB", mb)
	}
	return fault.Sprintf("%.4g MB", mb)
}
