package pool

import (
	"context"
	"slices"
	"time"
)

// foregroundTime is how long a lease without a worker may keep the queue waiting for its memory.
const foregroundTime = 100 * time.Millisecond

// Lease is a granted claim.
type Lease struct {
	pool    *Pool
	claim   Claim
	held    usage
	account *usage // the pool's foreground or background
	granted chan struct{}
}

func (l *Lease) wait(ctx context.Context) error {
	select {
	case <-l.granted:
		return nil
	case <-ctx.Done():
		l.Release()
		return ctx.Err()
	}
}

// grant gives the lease what it claimed. The pool is locked.
func (l *Lease) grant() {
	u := usage{workers: 1, bytes: l.claim.Bytes}
	if l.claim.MemoryOnly {
		u.workers = 0
	}
	l.hold(u)
	close(l.granted)
}

// hold changes what the lease holds. The pool is locked.
func (l *Lease) hold(u usage) {
	l.account.workers += u.workers - l.held.workers
	l.account.bytes += u.bytes - l.held.bytes
	l.held = u
	if p := l.pool; u.workers == 0 && u.bytes > 0 && l.account == &p.foreground {
		time.AfterFunc(foregroundTime, func() {
			p.mu.Lock()
			defer p.mu.Unlock()
			l.toBackground()
			p.dispatch()
		})
	}
}

// toBackground keeps only the lease's memory, as background work. The pool is locked.
func (l *Lease) toBackground() {
	bytes := l.held.bytes
	l.hold(usage{})
	l.account = &l.pool.background
	l.hold(usage{bytes: bytes})
}

// Grow raises the lease's memory to at least bytes, as when an answer turns out
// to be large. If that is not free, it gives back the worker and waits at the
// head of the queue. Two leases that waited so could wait for each other, so the
// second gets ErrFull.
func (l *Lease) Grow(ctx context.Context, bytes int64) error {
	extra, err := l.claimUpTo(bytes)
	if extra == nil {
		return err
	}
	err = extra.wait(ctx)

	p := l.pool
	p.mu.Lock()
	defer p.mu.Unlock()
	p.growing = false
	l.hold(usage{bytes: l.held.bytes + extra.held.bytes})
	extra.hold(usage{})
	p.dispatch()
	return err
}

// claimUpTo grows the lease if it can at once, and else queues a claim for what is lacking.
func (l *Lease) claimUpTo(bytes int64) (extra *Lease, _ error) {
	p := l.pool
	p.mu.Lock()
	defer p.mu.Unlock()
	lacking := max(bytes-l.held.bytes, 0)
	switch {
	case bytes > p.Memory:
		return nil, ErrTooLarge
	case lacking <= p.free():
		l.hold(usage{l.held.workers, l.held.bytes + lacking})
		return nil, nil
	case p.growing:
		return nil, ErrFull
	}
	p.growing = true
	l.toBackground()
	return p.insert(0, Claim{Bytes: lacking, MemoryOnly: true}), nil
}

// Shrink gives back the worker and all memory beyond bytes, as when only a
// write to the database is left.
func (l *Lease) Shrink(bytes int64) {
	p := l.pool
	p.mu.Lock()
	defer p.mu.Unlock()
	if i := slices.Index(p.queue, l); i >= 0 {
		p.dequeue(i)
	}
	l.hold(usage{bytes: min(bytes, l.held.bytes)})
	p.dispatch()
}

// Transfer moves up to bytes of memory to a new lease, which outlives this one, and gives back all else.
func (l *Lease) Transfer(bytes int64) *Lease {
	p := l.pool
	p.mu.Lock()
	defer p.mu.Unlock()
	next := &Lease{pool: p, account: l.account}
	next.hold(usage{bytes: min(bytes, l.held.bytes)})
	l.hold(usage{})
	p.dispatch()
	return next
}

// Release gives back everything. It may be called more than once.
func (l *Lease) Release() { l.Shrink(0) }
