package pool

import (
	"context"
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"
)

// Each calls do(0) to do(n-1) and returns the error of the lowest index that
// failed. It starts no further call once one has failed or ctx is done.
//
// The caller, who should hold a lease, does the work, helped by whichever
// workers nobody is waiting for. Each never waits for a worker, so calls may
// nest. A helper's panic is raised again on the caller.
func (p *Pool) Each(ctx context.Context, n int, do func(i int) error) error {
	b := &batch{ctx: ctx, n: n, do: do, failedAt: n}
	var helpers sync.WaitGroup
	for i, ok := b.take(); ok; i, ok = b.take() {
		for b.left() > int(b.helpers.Load()) && p.borrow() {
			b.helpers.Add(1)
			helpers.Go(func() { p.help(b) })
		}
		b.run(i)
	}
	if b.helpers.Load() > 0 {
		p.lend(1)
		defer p.lend(-1)
	}
	helpers.Wait()
	if b.panicked != nil {
		panic(b.panicked)
	}
	return b.err
}

// help works on b until it is done or the borrowed worker is wanted elsewhere.
func (p *Pool) help(b *batch) {
	defer p.giveBack()
	defer b.helpers.Add(-1)
	for i, ok := b.take(); ok; i, ok = b.take() {
		if b.run(i); p.wanted() {
			return
		}
	}
}

func (p *Pool) borrow() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	// A worker that is idle after dispatch is of no use to anything in the queue.
	if p.running() >= p.Workers {
		return false
	}
	p.borrowed++
	return true
}

func (p *Pool) lend(workers int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.lent += workers
}

func (p *Pool) wanted() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return len(p.queue) > 0 || p.running() > p.Workers
}

func (p *Pool) giveBack() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.borrowed--
	p.dispatch()
}

// batch is the state of one call of Each.
type batch struct {
	ctx     context.Context
	n       int
	do      func(i int) error
	next    atomic.Int64
	helpers atomic.Int64

	mu       sync.Mutex
	failedAt int
	err      error
	panicked *Panic
}

func (b *batch) take() (i int, ok bool) {
	i = int(b.next.Add(1)) - 1
	return i, i < b.n
}

func (b *batch) left() int { return b.n - int(b.next.Load()) }

func (b *batch) run(i int) {
	defer func() {
		if v := recover(); v != nil {
			b.fail(i, nil, Recovered(v))
		}
	}()
	err := b.ctx.Err()
	if err == nil {
		err = b.do(i)
	}
	if err != nil {
		b.fail(i, err, nil)
	}
}

func (b *batch) fail(i int, err error, panicked *Panic) {
	b.next.Store(int64(b.n))
	b.mu.Lock()
	defer b.mu.Unlock()
	if panicked != nil {
		b.panicked = panicked
	} else if i < b.failedAt {
		b.failedAt, b.err = i, err
	}
}

// Panic is a recovered panic with the stack of the goroutine that raised it.
type Panic struct { //nolint:errname // It is a panic first, and an error only to be printed.
	Value any
	Stack []byte
}

// Recovered wraps the result of recover, unless it is wrapped already.
func Recovered(v any) *Panic {
	if p, ok := v.(*Panic); ok {
		return p
	}
	return &Panic{Value: v, Stack: debug.Stack()}
}

func (p *Panic) Error() string { return fmt.Sprintf("panic: %v\n%s", p.Value, p.Stack) }
