package api

import (
	linked "container/list"
	"context"
	"crypto/tls"
	"net"
	"net/http"
	"sync"

	"github.com/hedgeway/hedgeway/internal/fault"
)

// spareConnections are open beyond the limit, for probes, metrics and refusals.
const spareConnections = 32

// connections bounds the open connections without ever leaving a new one
// unanswered. Up to limit of them are held by requests. When there is no room
// for a new one, the one that has gone unheld for longest is closed.
type connections struct {
	limit int

	mu     sync.Mutex
	open   map[net.Conn]*connection
	unheld linked.List // of *connection, the oldest first
}

type connection struct {
	net.Conn
	requests int             // that hold it; HTTP/2 allows several
	place    *linked.Element // in unheld, or nil
}

type connectionKey struct{}

func newConnections(limit int) *connections {
	return &connections{limit: limit, open: map[net.Conn]*connection{}}
}

func (cs *connections) count() int64 {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	return int64(len(cs.open))
}

// accept is an http.Server's ConnContext.
func (cs *connections) accept(ctx context.Context, conn net.Conn) context.Context {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	if len(cs.open)-spareConnections >= cs.limit {
		oldest := cs.unheld.Front().Value.(*connection)
		cs.remove(oldest)
		oldest.abort()
	}
	c := &connection{Conn: conn}
	cs.open[conn], c.place = c, cs.unheld.PushBack(c)
	return context.WithValue(ctx, connectionKey{}, c)
}

// abort closes the socket itself, since the closing message of TLS could wait for the client.
func (c *connection) abort() {
	socket := c.Conn
	if secure, ok := socket.(*tls.Conn); ok {
		socket = secure.NetConn()
	}
	_ = socket.Close()
}

// changed is an http.Server's ConnState.
func (cs *connections) changed(conn net.Conn, state http.ConnState) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	switch c := cs.open[conn]; {
	case c == nil:
	case state == http.StateClosed:
		cs.remove(c)
	case c.place != nil:
		cs.unheld.MoveToBack(c.place)
	}
}

func (cs *connections) remove(c *connection) {
	delete(cs.open, c.Conn)
	if c.place != nil {
		cs.unheld.Remove(c.place)
		c.place = nil
	}
}

// hold keeps the connection of a request open until release.
func (cs *connections) hold(ctx context.Context) (release func(), _ error) {
	c, tracked := ctx.Value(connectionKey{}).(*connection)
	if !tracked {
		return func() {}, nil
	}
	cs.mu.Lock()
	defer cs.mu.Unlock()
	if c.place != nil {
		if len(cs.open)-cs.unheld.Len() >= cs.limit {
			return nil, fault.New(overloaded, "", "%d connections have requests under way, which is the limit; try again shortly, or raise --max-connections", cs.limit)
		}
		cs.unheld.Remove(c.place)
		c.place = nil
	}
	c.requests++
	return func() {
		cs.mu.Lock()
		defer cs.mu.Unlock()
		if c.requests--; c.requests == 0 && cs.open[c.Conn] != nil {
			c.place = cs.unheld.PushBack(c)
		}
	}, nil
}
