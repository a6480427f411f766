package store

import (
	"context"
	"crypto/rand"
	"errors"
	"net/url"
	"sync"
	"testing"
	"time"

	"github.com/hedgeway/hedgeway/internal/orderlog"
	"github.com/hedgeway/hedgeway/internal/store/storetest"
	"github.com/hedgeway/hedgeway/internal/world"
)

// noise does not compress.
func noise[T any](t *testing.T, n int) []T {
	t.Helper()
	numbers, err := readNumbers[T](rand.Reader, n)
	noError(t, err)
	return numbers
}

func TestLargeValuesCrossASlowLinkAndHoldUpNoOtherWrite(t *testing.T) {
	t.Parallel()
	const (
		rate = 2 * slowestTransfer
		size = rate * int(idleTimeout/time.Second+1)
	)
	db := storetest.Postgres(t)
	proxy := storetest.NewProxy(t, db)
	s, direct := openReplica(t, proxy.Database), openReplica(t, db)
	m, result := &world.Map{ID: "large", Cells: noise[int8](t, size)}, noise[byte](t, size)
	l := sampleLogs()[1]
	l.Places[0].Name = string(result)
	id := enqueue(t, s, "")
	proxy.Throttle(rate)

	var transfers sync.WaitGroup
	var errs [3]error
	transfers.Go(func() { _, _, errs[0] = s.Maps.Put(t.Context(), m, MapSource{}) })
	transfers.Go(func() { _, _, errs[1] = s.OrderLogs.Put(t.Context(), &orderlog.File{Log: l}, "") })
	transfers.Go(func() { _, errs[2] = s.Jobs.finish(t.Context(), claim{id, anyTicket}, JobSucceeded, result) })
	storetest.Eventually(t, "the values are in transit", func() bool { return proxy.Relayed() > size/4 })
	enqueue(t, direct, "")
	execSQL(t, direct, `UPDATE jobs SET leased_at = {now} WHERE id = $1`, id)
	if proxy.Relayed() >= size*2 {
		t.Error("a new job or a heartbeat waited for the values in transit")
	}
	transfers.Wait()
	noError(t, errors.Join(errs[:]...))

	awaitEnd(t, direct, id, JobSucceeded, string(result))
	gotMap, err := direct.Maps.Get(t.Context(), m.ID)
	noError(t, err)
	gotLog, err := direct.OrderLogs.Get(t.Context(), l.ID)
	noError(t, err)
	if len(gotMap.Cells) != size || gotLog.Places[0].Name != string(result) {
		t.Error("an upload did not arrive whole")
	}
}

func TestPoolsFollowTheProcessorsUnlessTheURLSays(t *testing.T) {
	for _, c := range []struct {
		query            string
		processors, want int
	}{{"", 2, 4}, {"", 6, 6}, {"", 96, 16}, {"?pool_max_conns=2", 8, 2}, {"?pool_max_conns=40", 2, 40}} {
		config, err := poolConfig("postgres://me@127.0.0.1/fleet"+c.query, c.processors)
		noError(t, err)
		if int(config.MaxConns) != c.want {
			t.Errorf("%+v: got %d connections", c, config.MaxConns)
		}
	}
}

func TestOpenTellsAPoolersOutageFromItsRefusal(t *testing.T) {
	t.Parallel()
	proxy := storetest.NewProxy(t, storetest.Postgres(t))
	pooled := storetest.PgBouncer(t, proxy.Database)
	open := func(change func(*url.URL)) error {
		address, err := url.Parse(pooled.URL)
		noError(t, err)
		change(address)
		ctx, cancel := context.WithTimeout(t.Context(), storetest.Patience)
		defer cancel()
		s, err := Open(ctx, Options{DatabaseURL: address.String()})
		if noError(t, ctx.Err()); err == nil {
			return s.Close()
		}
		return err
	}
	asItIs := func(*url.URL) {}
	noError(t, open(asItIs))
	for what, change := range map[string]func(*url.URL){
		"password":  func(u *url.URL) { u.User = url.UserPassword(u.User.Username(), "wrong") },
		"user":      func(u *url.URL) { u.User = url.UserPassword("stranger", "wrong") },
		"database":  func(u *url.URL) { u.Path = "/other" },
		"parameter": func(u *url.URL) { u.RawQuery += "&no_such_setting=1" },
	} {
		if err := open(change); err == nil || errors.Is(err, ErrUnavailable) {
			t.Errorf("a wrong %s gave %v", what, err)
		}
	}

	// The first client after the server has gone is left waiting, and the next is turned away.
	proxy.Set(storetest.Down)
	wantError(t, open(asItIs), ErrUnavailable)
	wantError(t, open(asItIs), ErrUnavailable)
}
