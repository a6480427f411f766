package storetest

import (
	"cmp"
	"context"
	"net"
	"net/url"
	"sync"
	"testing"
	"time"
)

// Link is the condition of the network between a store and its database.
type Link int

// The conditions of a link.
const (
	Up     Link = iota
	Down        // connections are closed, as when the server has stopped
	Silent      // connections stay open and nothing gets through
)

// Proxy is a loopback relay to PostgreSQL that a test can break.
type Proxy struct {
	// Database is the same database, reached through the proxy.
	Database Database

	mu      sync.Mutex
	link    Link
	conns   []net.Conn
	rate    int // in bytes a second; 0 is no limit
	relayed int
}

// NewProxy relays to a database from Postgres until the test ends.
func NewProxy(tb testing.TB, db Database) *Proxy {
	tb.Helper()
	address, err := url.Parse(db.URL)
	if err != nil {
		tb.Fatal(err)
	}
	listener, err := new(net.ListenConfig).Listen(tb.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		tb.Fatal(err)
	}
	server := net.JoinHostPort(address.Hostname(), cmp.Or(address.Port(), "5432"))
	address.Host = listener.Addr().String()
	p := &Proxy{Database: Database{URL: address.String()}}

	var accepting sync.WaitGroup
	accepting.Go(func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			p.connect(client, server)
		}
	})
	tb.Cleanup(func() {
		_ = listener.Close()
		accepting.Wait()
		p.Set(Down)
	})
	return p
}

// Set changes the link. Only going Silent leaves connections open.
func (p *Proxy) Set(link Link) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.link = link; link == Silent {
		return
	}
	for _, conn := range p.conns {
		_ = conn.Close()
	}
	p.conns = nil
}

// Throttle limits each direction of each connection to so many bytes a second.
func (p *Proxy) Throttle(rate int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.rate = rate
}

// Relayed counts the bytes that have come to the proxy from either side.
func (p *Proxy) Relayed() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.relayed
}

func (p *Proxy) connect(client net.Conn, address string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.link == Down {
		_ = client.Close()
		return
	}
	server, err := new(net.Dialer).DialContext(context.Background(), "tcp", address)
	if err != nil {
		_ = client.Close()
		return
	}
	p.conns = append(p.conns, client, server)
	go p.relay(client, server)
	go p.relay(server, client)
}

func (p *Proxy) relay(from, to net.Conn) {
	defer func() { _ = to.Close() }()
	buffer := make([]byte, 32<<10)
	for {
		n, err := from.Read(buffer)
		p.mu.Lock()
		silent, rate := p.link == Silent, p.rate
		p.relayed += n
		p.mu.Unlock()
		if rate > 0 {
			time.Sleep(time.Duration(n) * time.Second / time.Duration(rate))
		}
		if err == nil && !silent {
			_, err = to.Write(buffer[:n])
		}
		if err != nil {
			return
		}
	}
}
