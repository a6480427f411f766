// Package pool bounds the processors and memory that solves take together.
//
// A solve leases one worker and the memory it needs, in order of arrival, and
// may then borrow idle workers through Each. Background work shares the same
// workers but never keeps a request waiting for long: it leaves one worker and
// a part of the memory alone, and if it holds every worker all the same, one
// request runs beside it. Memory that is held for long without a worker, as for
// a slow download, counts as background work too.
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

// Claim is what a piece of work needs.
type Claim struct {
	Bytes      int64
	Background bool
	// MemoryOnly claims take no worker, and do not queue if their memory is free.
	MemoryOnly bool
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
	waiting  int  // requests in the queue
	growing  bool // whether a lease waits in Grow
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
	return Stats{Busy: p.running(), Waiting: p.waiting, Bytes: p.Memory - p.free()}
}

// ShortOfMemory reports whether a claim waits for more memory than is free.
func (p *Pool) ShortOfMemory() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.ContainsFunc(p.queue, func(l *Lease) bool { return l.claim.Bytes > p.free() })
}

func (p *Pool) free() int64 { return p.Memory - p.foreground.bytes - p.background.bytes }

func (p *Pool) busy() int { return p.foreground.workers + p.background.workers + p.borrowed }

func (p *Pool) running() int { return p.busy() - p.lent }

// Acquire waits until the claim is granted. The caller must Release the lease.
func (p *Pool) Acquire(ctx context.Context, claim Claim) (*Lease, error) {
	lease, err := p.enqueue(claim)
	if err != nil {
		return nil, err
	}
	if err := lease.wait(ctx); err != nil {
		return nil, err
	}
	return lease, nil
}

func (p *Pool) enqueue(claim Claim) (*Lease, error) {
	if claim.Bytes > p.Memory {
		return nil, ErrTooLarge
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case claim.MemoryOnly && p.fits(claim):
		return p.insert(0, claim), nil
	case !claim.Background && p.full():
		return nil, ErrFull
	}
	return p.insert(len(p.queue), claim), nil
}

// insert puts a claim at a place in the queue.
func (p *Pool) insert(i int, claim Claim) *Lease {
	lease := &Lease{pool: p, claim: claim, account: &p.background, granted: make(chan struct{})}
	if !claim.Background {
		lease.account = &p.foreground
		p.waiting++
	}
	p.queue = slices.Insert(p.queue, i, lease)
	p.dispatch()
	return lease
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
			lease.grant()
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
	if together > p.Memory {
		return true
	}
	return claim.Background && p.background.workers > 0 &&
		(p.background.workers >= p.Workers-1 || float64(together) > backgroundShare*float64(p.Memory))
}

func (p *Pool) fits(claim Claim) bool {
	hasWorker := p.busy() < p.Workers || !claim.Background && p.foreground.workers == 0
	return (hasWorker || claim.MemoryOnly) && claim.Bytes <= p.free()
}

func (p *Pool) dequeue(i int) {
	if !p.queue[i].claim.Background {
		p.waiting--
	}
	p.queue = slices.Delete(p.queue, i, i+1)
}
