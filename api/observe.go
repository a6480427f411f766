package api

import (
	"cmp"
	"context"
	"log/slog"
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/google/uuid"

	"github.com/hedgeway/hedgeway/internal/pool"
)

const requestIDHeader = "X-Request-Id"

// saneID is what a caller's own request id must look like to be taken over.
var saneID = regexp.MustCompile(`^[\w.:-]{1,128}$`)

// exchange is a ResponseWriter that notes what happened to a request, and
// starts the write timeout only once there is something to write.
type exchange struct {
	http.ResponseWriter
	writeTimeout time.Duration

	id       string
	route    string // where the router does not know it
	status   int
	code     string // of the problem, if any
	bodyRead bool
}

type exchangeKey struct{}

func exchangeOf(ctx context.Context) *exchange {
	if e, ok := ctx.Value(exchangeKey{}).(*exchange); ok {
		return e
	}
	return &exchange{}
}

func requestID(ctx context.Context) string { return exchangeOf(ctx).id }

func (e *exchange) WriteHeader(status int) {
	e.status = status
	_ = http.NewResponseController(e.ResponseWriter).SetWriteDeadline(time.Now().Add(e.writeTimeout))
	e.ResponseWriter.WriteHeader(status)
}

func (e *exchange) Write(p []byte) (int, error) {
	if e.status == 0 {
		e.WriteHeader(http.StatusOK)
	}
	return e.ResponseWriter.Write(p)
}

// Unwrap serves http.ResponseController.
func (e *exchange) Unwrap() http.ResponseWriter { return e.ResponseWriter }

// observer is the middleware around every request.
type observer struct {
	log          *slog.Logger
	metrics      *metrics
	problems     problems
	writeTimeout time.Duration
}

// observe gives a request its id, turns its panic into a problem, and logs and counts it.
func (o *observer) observe(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		began := time.Now()
		e := &exchange{ResponseWriter: w, writeTimeout: o.writeTimeout, id: r.Header.Get(requestIDHeader)}
		if !saneID.MatchString(e.id) {
			e.id = uuid.NewString()
		}
		w.Header().Set(requestIDHeader, e.id)
		w.Header().Set("X-Content-Type-Options", "nosniff")
		r = r.WithContext(context.WithValue(r.Context(), exchangeKey{}, e))

		o.metrics.inFlight.Inc()
		defer o.record(e, r, began)
		defer o.survive(e, r)
		next.ServeHTTP(e, r)
	})
}

func (o *observer) survive(e *exchange, r *http.Request) {
	v := recover()
	if v == nil {
		return
	}
	o.metrics.panics.Inc()
	f := o.problems.explain(r.Context(), pool.Recovered(v))
	if e.status != 0 {
		panic(http.ErrAbortHandler) // Half an answer must not pass for a whole one.
	}
	o.problems.refuse(e, r, f)
}

func (o *observer) record(e *exchange, r *http.Request, began time.Time) {
	took, status := time.Since(began), cmp.Or(e.status, http.StatusOK)
	route, method := cmp.Or(e.route, chi.RouteContext(r.Context()).RoutePattern()), r.Method
	if route == "" {
		route, method = "unmatched", "other" // A caller must not be able to invent labels.
	}
	o.metrics.inFlight.Dec()
	o.metrics.requests.WithLabelValues(route, method, strconv.Itoa(status)).Inc()
	o.metrics.requestSeconds.WithLabelValues(route, method).Observe(took.Seconds())

	// Probes and pages are noise, and refusals must stay cheap in a flood.
	level := slog.LevelInfo
	if status == http.StatusTooManyRequests || status < http.StatusBadRequest && !strings.HasPrefix(route, "/v1/") {
		level = slog.LevelDebug
	}
	if !o.log.Enabled(r.Context(), level) {
		return
	}
	attrs := []slog.Attr{
		slog.String("request_id", e.id), slog.String("method", r.Method), slog.String("path", brief(r.URL.Path)),
		slog.Int("status", status), slog.Float64("ms", float64(took.Microseconds())/1000),
	}
	if e.code != "" {
		attrs = append(attrs, slog.String("code", e.code))
	}
	o.log.LogAttrs(r.Context(), level, "request", attrs...)
}

// brief cuts a caller's text down for a log or a message.
func brief(text string) string {
	const longest = 200
	if len(text) <= longest {
		return text
	}
	return strings.ToValidUTF8(text[:longest], "") + "…"
}
