package pool

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

// ticket is a claim that was made in the background.
type ticket struct {
	lease  atomic.Pointer[Lease]
	err    chan error
	cancel context.CancelFunc
}

// ask makes a claim, and returns once it is granted, refused or waiting.
func ask(t *testing.T, p *Pool, claim Claim) *ticket {
	ctx, cancel := context.WithCancel(t.Context())
	k := &ticket{err: make(chan error, 1), cancel: cancel}
	go func() {
		lease, err := p.Acquire(ctx, claim)
		k.lease.Store(lease)
		k.err <- err
	}()
	synctest.Wait()
	return k
}

func (k *ticket) release() {
	k.lease.Load().Release()
	synctest.Wait()
}

// wantRunning compares tickets with a pattern like "yyn".
func wantRunning(t *testing.T, want string, tickets ...*ticket) {
	t.Helper()
	got := ""
	for _, k := range tickets {
		got += map[bool]string{true: "y", false: "n"}[k.lease.Load() != nil]
	}
	if got != want {
		t.Fatalf("granted: %s, want %s", got, want)
	}
}

func TestQueueIsBoundedAndFair(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := New(Options{Workers: 1, Queue: 2, Memory: 100})
		a, b, c := ask(t, p, Claim{}), ask(t, p, Claim{}), ask(t, p, Claim{})
		wantRunning(t, "ynn", a, b, c)
		if err := <-ask(t, p, Claim{}).err; !errors.Is(err, ErrFull) || !p.Full() {
			t.Fatalf("a fourth claim gave %v", err)
		}
		a.release()
		wantRunning(t, "yn", b, c)

		c.cancel()
		if err := <-c.err; !errors.Is(err, context.Canceled) {
			t.Fatalf("a cancelled claim gave %v", err)
		}
		b.release()
		b.release()
		if got := p.Stats(); got != (Stats{}) {
			t.Fatalf("an idle pool has %+v", got)
		}
	})
}

func TestMemoryIsAdmittedInOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := New(Options{Workers: 4, Queue: 4, Memory: 100})
		if err := <-ask(t, p, Claim{Bytes: 101}).err; !errors.Is(err, ErrTooLarge) {
			t.Fatalf("an impossible claim gave %v", err)
		}
		first, large, small := ask(t, p, Claim{Bytes: 60}), ask(t, p, Claim{Bytes: 80}), ask(t, p, Claim{Bytes: 1})
		wantRunning(t, "ynn", first, large, small)
		first.lease.Load().Shrink(19)
		synctest.Wait()
		wantRunning(t, "yy", large, small)
		if got := p.Stats(); got != (Stats{Busy: 2, Bytes: 100}) {
			t.Fatalf("the pool has %+v", got)
		}
	})
}

func TestClaimThatWaitsForADownloadHoldsUpNoOther(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := New(Options{Workers: 4, Queue: 4, Memory: 100})
		download := ask(t, p, Claim{Bytes: 60})
		download.lease.Load().Shrink(30)
		job, large, small := ask(t, p, Claim{Bytes: 75, Background: true}), ask(t, p, Claim{Bytes: 80}), ask(t, p, Claim{Bytes: 1})
		wantRunning(t, "nnn", job, large, small)
		time.Sleep(foregroundTime)
		synctest.Wait()
		wantRunning(t, "nny", job, large, small)
		if !p.ShortOfMemory() {
			t.Error("the pool does not say that it lacks memory")
		}
		download.release()
		wantRunning(t, "yn", job, large)
	})
}

func TestMemoryOnlyClaimNeedsNoWorkerAndNoPlaceInTheQueue(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := New(Options{Workers: 1, Queue: 1, Memory: 100})
		running, waiting := ask(t, p, Claim{Bytes: 50}), ask(t, p, Claim{})
		wantRunning(t, "yny", running, waiting, ask(t, p, Claim{Bytes: 50, MemoryOnly: true}))
		if err := <-ask(t, p, Claim{Bytes: 1, MemoryOnly: true}).err; !errors.Is(err, ErrFull) {
			t.Errorf("a claim that must wait in a full queue gave %v", err)
		}
	})
}

func TestLeasesGrowWithoutWaitingForEachOther(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := New(Options{Workers: 2, Queue: 4, Memory: 100})
		a, b := ask(t, p, Claim{Bytes: 40}), ask(t, p, Claim{Bytes: 40})
		grow := func(k *ticket, bytes int64) error { return k.lease.Load().Grow(t.Context(), bytes) }
		if err := errors.Join(grow(a, 10), grow(a, 50)); err != nil || p.Stats() != (Stats{Busy: 2, Bytes: 90}) {
			t.Fatalf("growing into free memory gave %v and %+v", err, p.Stats())
		}
		if err := grow(a, 101); !errors.Is(err, ErrTooLarge) {
			t.Fatalf("growing beyond all memory gave %v", err)
		}
		grown := make(chan error)
		go func() { grown <- grow(a, 90) }()
		synctest.Wait()
		if err := grow(b, 90); !errors.Is(err, ErrFull) {
			t.Fatalf("the second lease to wait gave %v", err)
		}
		b.release()
		if err := <-grown; err != nil || p.Stats() != (Stats{Bytes: 90}) {
			t.Fatalf("growing after a wait gave %v and %+v", err, p.Stats())
		}
		if a.release(); p.Stats() != (Stats{}) {
			t.Fatalf("an idle pool has %+v", p.Stats())
		}
	})
}

func TestBackgroundWorkCannotStarveRequests(t *testing.T) {
	job := func(bytes int64) Claim { return Claim{Bytes: bytes, Background: true} }
	for _, c := range []struct {
		name    string
		workers int
		claims  []Claim
		want    string
	}{
		{"it leaves a worker", 3, []Claim{job(1), job(1), job(1), {}, {}}, "yynyn"},
		{"a request runs beside it on one worker", 1, []Claim{job(1), job(1), {}, {}}, "ynyn"},
		{"it leaves memory", 4, []Claim{job(40), job(40), {Bytes: 50}}, "yny"},
		{"a huge one runs alone", 4, []Claim{job(90), job(1), {Bytes: 10}}, "yny"},
		{"a request that waits for it holds up only jobs", 4, []Claim{job(50), {Bytes: 60}, job(1), {Bytes: 10}}, "ynny"},
	} {
		t.Run(c.name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				p := New(Options{Workers: c.workers, Queue: 4, Memory: 100})
				var tickets []*ticket
				for _, claim := range c.claims {
					tickets = append(tickets, ask(t, p, claim))
				}
				wantRunning(t, c.want, tickets...)
			})
		})
	}
}

func TestRequestsCannotStarveBackgroundWork(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := New(Options{Workers: 1, Queue: 4, Memory: 100})
		first, job, later := ask(t, p, Claim{}), ask(t, p, Claim{Background: true}), ask(t, p, Claim{})
		wantRunning(t, "ynn", first, job, later)
		first.release()
		wantRunning(t, "yy", job, later)
	})
}

// leased returns a pool of which the test holds one worker.
func leased(t *testing.T, workers int) *Pool {
	p := New(Options{Workers: workers})
	ask(t, p, Claim{})
	return p
}

func TestEachUsesIdleWorkersAndNests(t *testing.T) {
	for workers, want := range map[int]time.Duration{1: 12 * time.Second, 2: 6 * time.Second, 12: time.Second} {
		synctest.Test(t, func(t *testing.T) {
			p, began := leased(t, workers), time.Now()
			var calls [4][3]atomic.Int32
			err := p.Each(t.Context(), 4, func(i int) error {
				return p.Each(t.Context(), 3, func(j int) error {
					calls[i][j].Add(1)
					time.Sleep(time.Second)
					return nil
				})
			})
			if took := time.Since(began); err != nil || took != want || p.Stats().Busy != 1 {
				t.Errorf("%d workers: took %v, want %v; error %v, %+v", workers, took, want, err, p.Stats())
			}
			for n := range 12 {
				if got := calls[n/3][n%3].Load(); got != 1 {
					t.Errorf("%d workers: item %d ran %d times", workers, n, got)
				}
			}
		})
	}
}

func TestACallerLendsItsWorkerWhileItWaitsForAHelper(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p, began := leased(t, 2), time.Now()
		err := p.Each(t.Context(), 2, func(i int) error {
			if i == 0 {
				time.Sleep(time.Second / 2)
				return nil
			}
			return p.Each(t.Context(), 9, func(int) error { time.Sleep(time.Second); return nil })
		})
		if took := time.Since(began); err != nil || took != 5*time.Second || p.Stats().Busy != 1 {
			t.Errorf("took %v, want one item alone and eight in pairs; error %v, %+v", took, err, p.Stats())
		}
	})
}

func TestBorrowedWorkerGoesToARequest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := leased(t, 2)
		var batch sync.WaitGroup
		batch.Go(func() { _ = p.Each(t.Context(), 100, func(int) error { time.Sleep(time.Second); return nil }) })
		time.Sleep(time.Second / 2)
		began := time.Now()
		if _, err := p.Acquire(t.Context(), Claim{}); err != nil || time.Since(began) != time.Second/2 {
			t.Errorf("got %v after %v, want a worker once its item is done", err, time.Since(began))
		}
		batch.Wait()
	})
}

func TestEachReportsTheLowestFailureAndStops(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var calls atomic.Int32
		err := leased(t, 4).Each(t.Context(), 100, func(i int) error {
			calls.Add(1)
			time.Sleep(time.Duration(10-i) * time.Second)
			return fmt.Errorf("item %d", i)
		})
		if err == nil || err.Error() != "item 0" || calls.Load() != 4 {
			t.Errorf("got %v after %d calls", err, calls.Load())
		}
	})
}

func TestEachStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	calls := 0
	err := New(Options{}).Each(ctx, 100, func(int) error { calls++; cancel(); return nil })
	if !errors.Is(err, context.Canceled) || calls != 1 {
		t.Errorf("got %v after %d calls", err, calls)
	}
}

func explode() { panic("boom") }

func TestEachRaisesAHelpersPanicOnTheCaller(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := leased(t, 2)
		defer func() {
			got := Recovered(recover())
			if got.Value != "boom" || !strings.Contains(got.Error(), "explode") || p.Stats().Busy != 1 {
				t.Errorf("recovered %v with %+v", got, p.Stats())
			}
		}()
		_ = p.Each(t.Context(), 2, func(i int) error {
			if i == 1 {
				explode()
			}
			time.Sleep(time.Second)
			return nil
		})
	})
}

func TestBoundsHoldUnderRandomLoad(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := New(Options{Workers: 3, Queue: 5, Memory: 100})
		var clients sync.WaitGroup
		var served atomic.Int32
		for seed := range uint64(12) {
			clients.Go(func() {
				random := rand.New(rand.NewPCG(seed, 0))
				for range 50 {
					pause := time.Duration(1+random.IntN(9)) * time.Millisecond
					ctx, cancel := context.WithTimeout(t.Context(), 10*pause)
					if lease, err := p.Acquire(ctx, Claim{Bytes: random.Int64N(101), Background: seed%4 == 0}); err == nil {
						served.Add(1)
						_ = p.Each(ctx, 3, func(int) error {
							if s := p.Stats(); s.Busy > p.Workers+1 || s.Bytes > p.Memory {
								t.Errorf("the pool has %+v", s)
							}
							time.Sleep(pause)
							return nil
						})
						lease.Release()
					}
					cancel()
					time.Sleep(pause)
				}
			})
		}
		clients.Wait()
		if served.Load() < 50 || p.Stats() != (Stats{}) {
			t.Errorf("served %d, leaving %+v", served.Load(), p.Stats())
		}
	})
}
