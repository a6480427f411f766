package api

import (
	"errors"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"
)

// dial opens a connection until the test ends, and writes to it.
func (r *rig) dial(text string) net.Conn {
	r.t.Helper()
	conn, err := net.Dial("tcp", strings.TrimPrefix(r.url, "http://"))
	noError(r.t, err)
	r.t.Cleanup(func() { conn.Close() })
	noError(r.t, conn.SetDeadline(time.Now().Add(patience)))
	_, err = io.WriteString(conn, text)
	noError(r.t, err)
	return conn
}

func TestFullServerRefusesRequestsAndAnswersProbes(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(o *Options) { o.Limits.Connections = 2 }).withStore()
	busy := []net.Conn{announce(t, r.url, len(route)), announce(t, r.url, len(route))}
	r.await("both requests are under way", func() bool { return r.bodies.held.Load() == 2*heldPerByte*int64(len(route)+1) })
	for range 2 * spareConnections {
		r.dial("")
	}

	r.post("/v1/plans", route).refused(http.StatusTooManyRequests, "overloaded", "--max-connections")
	for _, path := range []string{"/healthz", "/readyz", "/metrics"} {
		r.get(path).ok()
	}
	if open := r.conns.count(); open > 2+spareConnections {
		t.Errorf("%d connections are open", open)
	}
	for _, conn := range busy {
		_, err := io.WriteString(conn, route)
		noError(t, err)
		wantStatus(t, conn, http.StatusOK)
	}
	r.await("there is room again", func() bool { return r.post("/v1/plans", route).status == http.StatusOK })
}

func TestIdleConnectionsMakeWayForNewOnes(t *testing.T) {
	t.Parallel()
	const limit = 4
	r := newRig(t, func(o *Options) { o.Limits.Connections = limit })
	var idle []net.Conn
	for range 2 * (limit + spareConnections) {
		conn := r.dial(rawPost("/v1/plans", route))
		wantStatus(t, conn, http.StatusOK)
		idle = append(idle, conn)
	}
	if _, err := idle[0].Read(make([]byte, 1)); !errors.Is(err, io.EOF) {
		t.Errorf("the oldest connection gave %v, want it closed", err)
	}
	newest := idle[len(idle)-1]
	_, err := io.WriteString(newest, rawPost("/v1/plans", route))
	noError(t, err)
	wantStatus(t, newest, http.StatusOK)
	wantMetrics(r, "hedgeway_http_connections 36")
}
