package store

import (
	"context"
	"errors"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

type block int

func (b block) Bytes() int { return int(b) }

// fetch asks for a block of the given size, and reports whether it was cached.
func fetch(t *testing.T, c *Cache, n, size int) bool {
	t.Helper()
	v, cached, err := c.Get(t.Context(), [32]byte{byte(n), byte(n >> 8)}, func(context.Context) (Sized, error) { return block(size), nil })
	if err != nil || v != block(size) {
		t.Fatalf("key %d gave %v, %v", n, v, err)
	}
	return cached
}

func TestCacheLoadsOnceForAllWhoAsk(t *testing.T) {
	for _, capacity := range []int64{0, 1 << 20} {
		synctest.Test(t, func(t *testing.T) {
			c := NewCache(capacity)
			var loads, hits atomic.Int32
			var callers sync.WaitGroup
			for range 20 {
				callers.Go(func() {
					v, cached, err := c.Get(t.Context(), [32]byte{}, func(context.Context) (Sized, error) {
						loads.Add(1)
						time.Sleep(time.Second)
						return block(7), nil
					})
					if v == block(7) && cached && err == nil {
						hits.Add(1)
					}
				})
			}
			callers.Wait()
			if s := c.Stats(); loads.Load() != 1 || hits.Load() != 19 || s.Hits != 19 || s.Misses != 1 || s.Bytes > capacity {
				t.Errorf("capacity %d: %d loads, %d hits, %+v", capacity, loads.Load(), hits.Load(), s)
			}
		})
	}
}

func TestCacheKeepsAFailureToItsCaller(t *testing.T) {
	for name, fail := range map[string]func() error{
		"cancellation": func() error { return context.Canceled },
		"panic":        func() error { panic("boom") },
	} {
		synctest.Test(t, func(t *testing.T) {
			c := NewCache(1 << 20)
			go func() {
				defer func() { _ = recover() }()
				_, _, _ = c.Get(t.Context(), [32]byte{}, func(context.Context) (Sized, error) {
					time.Sleep(time.Second)
					return block(1), fail()
				})
			}()
			synctest.Wait()
			if fetch(t, c, 0, 7) {
				t.Errorf("after another's %s, the value was said to be cached", name)
			}
		})
	}
}

func TestCacheLetsAWaiterLeave(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := NewCache(1 << 20)
		slow := func(context.Context) (Sized, error) { time.Sleep(time.Minute); return block(7), nil }
		go func() { _, _, _ = c.Get(t.Context(), [32]byte{}, slow) }()
		synctest.Wait()
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		if _, _, err := c.Get(ctx, [32]byte{}, slow); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("the waiter got %v", err)
		}
		if !fetch(t, c, 0, 7) {
			t.Error("the load did not go on without the waiter")
		}
	})
}

func TestCacheFindsWhatWasJustLoadedAndKeepsItsBound(t *testing.T) {
	const capacity = 100_000
	c, random := NewCache(capacity), rand.New(rand.NewPCG(1, 2))
	size := func(n int) int { return 1000 + n*7919%11_000 }
	for round := range 200 {
		for range 50 { // Old favourites, against which a newcomer would lose by frequency.
			n := random.IntN(12)
			fetch(t, c, n, size(n))
		}
		for _, want := range []bool{false, true} {
			for n := 100 + 4*round; n < 104+4*round; n++ {
				if got := fetch(t, c, n, size(n)); got != want || c.Stats().Bytes > capacity {
					t.Fatalf("key %d: cached is %v, want %v; %+v", n, got, want, c.Stats())
				}
			}
		}
	}
	if fetch(t, c, 9000, 90_000) || !fetch(t, c, 9000, 90_000) || c.Stats().Bytes > capacity {
		t.Errorf("a value that nearly fills the cache: %+v", c.Stats())
	}
	if fetch(t, c, 9001, capacity+1); !fetch(t, c, 9000, 90_000) {
		t.Error("a value too large to keep pushed out another")
	}
}

func TestCacheUsesAllItsRoom(t *testing.T) {
	c := NewCache(100 * (1000 + entryOverhead))
	for _, want := range []bool{false, true} {
		for n := range 98 {
			if got := fetch(t, c, n, 1000); got != want {
				t.Fatalf("key %d: cached is %v, want %v", n, got, want)
			}
		}
	}
}

func TestCacheKeepsFavouritesThroughAScan(t *testing.T) {
	c, misses := NewCache(40*(1000+entryOverhead)), 0
	for round := range 100 {
		for n := range 4 {
			if !fetch(t, c, n, 1000) && round >= 20 {
				misses++
			}
		}
		for n := range 50 {
			fetch(t, c, 100+50*round+n, 1000)
		}
	}
	if misses > 160 { // Recency alone would miss all 320.
		t.Errorf("the favourites were missed %d times of 320", misses)
	}
}
