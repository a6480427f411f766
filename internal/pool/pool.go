// Package pool bounds the processors and memory that solves take together.
//
// A solve leases one worker and the memory it needs, in order of arrival, and
// may then borrow idle workers through Each. Background work shares the same
// workers but never keeps a request waiting for long: it leaves one worker and
// a part of the memory alone, and if it holds every worker all the same, one
// request runs beside it.
package pool

import (
	"context"
	"errors"
	"slices"
	"sync"
)

// Reasons for which a claim is refused.
var (
	ErrFull     = errors.New("pool: the queue is full")
	ErrTooLarge = errors.New("pool: the claim exceeds all the memory")
)

// backgroundShare is the part of the memory that background work may fill. A
// single larger claim still runs, alone.
const backgroundShare = 0.75

// Options size a pool.
type Options struct {
	Workers int   // at least 1
	Queue   int   // requests that may wait; background claims are not counted
	Memory  int64 // bytes
}

// Claim is what a piece of work needs besides its worker.
type Claim struct {
	Bytes      int64
	Background bool
}

// Stats is the state of a pool at one moment.
type Stats struct {
	Busy    int // workers, leased or borrowed
	Waiting int // requests
	Bytes   int64
}

// Pool hands out workers and memory. It is safe for concurrent use.
type Pool struct {
	Options

	mu       sync.Mutex
	queue    []*Lease
	waiting  int // requests in the queue
	borrowed int
	// lent counts the busy workers that only wait for their helpers, who may use them meanwhile.
	lent       int
	foreground usage
	background usage
}

type usage struct {
	workers int
	bytes   int64
}

// Lease is a granted claim.
type Lease struct {
	pool    *Pool
	claim   Claim
	held    usage
	granted chan struct{}
}

// New returns an idle pool.
func New(options Options) *Pool { return &Pool{Options: options} }

// Full reports whether a request would now be refused, so that a caller can
// spare itself the reading of one.
func (p *Pool) Full() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.full()
}

func (p *Pool) full() bool { return p.foreground.workers+p.waiting >= p.Workers+p.Queue }

// Stats reports the pool's load.
func (p *Pool) Stats() Stats {
	p.mu.Lock()
	defer p.mu.Unlock()
	return Stats{Busy: p.running(), Waiting: p.waiting, Bytes: p.foreground.bytes + p.background.bytes}
}

func (p *Pool) busy() int { return p.foreground.workers + p.background.workers + p.borrowed }

func (p *Pool) running() int { return p.busy() - p.lent }

// Acquire waits for a worker and the claim's memory. The caller must Release the lease.
func (p *Pool) Acquire(ctx context.Context, claim Claim) (*Lease, error) {
	lease, err := p.enqueue(claim)
	if err != nil {
		return nil, err
	}
	select {
	case <-lease.granted:
		return lease, nil
	case <-ctx.Done():
		lease.Release()
		return nil, ctx.Err()
	}
}

func (p *Pool) enqueue(claim Claim) (*Lease, error) {
	if claim.Bytes > p.Memory {
		return nil, ErrTooLarge
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if !claim.Background {
		if p.full() {
			return nil, ErrFull
		}
		p.waiting++
	}
	lease := &Lease{pool: p, claim: claim, granted: make(chan struct{})}
	p.queue = append(p.queue, lease)
	p.dispatch()
	return lease, nil
}

// dispatch grants claims in order. A claim that waits for requests to end holds
// up all behind it, lest small ones starve it. One that waits for background
// work, which may take minutes, holds up only background claims.
func (p *Pool) dispatch() {
	holdBackground := false
	for i := 0; i < len(p.queue); {
		lease := p.queue[i]
		switch claim := lease.claim; {
		case claim.Background && holdBackground, p.waitsForBackground(claim):
			holdBackground = true
			i++
		case p.fits(claim):
			p.dequeue(i)
			lease.hold(usage{workers: 1, bytes: claim.Bytes})
			close(lease.granted)
		case claim.Background && p.foreground == usage{}:
			holdBackground = true
			i++
		default:
			return
		}
	}
}

func (p *Pool) waitsForBackground(claim Claim) bool {
	together := p.background.bytes + claim.Bytes
	if !claim.Background {
		return together > p.Memory
	}
	return p.background.workers > 0 &&
		(p.background.workers >= p.Workers-1 || float64(together) > backgroundShare*float64(p.Memory))
}

func (p *Pool) fits(claim Claim) bool {
	hasWorker := p.busy() < p.Workers || !claim.Background && p.foreground.workers == 0
	return hasWorker && p.foreground.bytes+p.background.bytes+claim.Bytes <= p.Memory
}

func (p *Pool) dequeue(i int) {
	if !p.queue[i].claim.Background {
		p.waiting--
	}
	p.queue = slices.Delete(p.queue, i, i+1)
}

// hold changes what the lease holds. The pool is locked.
func (l *Lease) hold(u usage) {
	total := &l.pool.foreground
	if l.claim.Background {
		total = &l.pool.background
	}
	total.workers += u.workers - l.held.workers
	total.bytes += u.bytes - l.held.bytes
	l.held = u
}

// Shrink gives back the worker and all memory beyond bytes, as when only the
// answer is left to send.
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

// Release gives back everything. It may be called more than once.
func (l *Lease) Release() { l.Shrink(0) }
