package store

import (
	"context"
	"math"
	"sync"

	"github.com/maypok86/otter/v2"
)

// Sized is a value that knows how much memory it holds.
type Sized = interface{ Bytes() int }

// entryOverhead stands for an entry's bookkeeping. It also keeps every weight
// above 0, which otter would never evict.
const entryOverhead = 256

// Cache keeps solved fields, within a bound in bytes. It is safe for concurrent use.
//
// Otter admits by frequency, so when full it would turn away the very fields
// that the next request, with a new start, asks for again. New values therefore
// stay in a queue first, which may fill half the cache, and are offered to
// otter as they leave it.
type Cache struct {
	capacity int64

	mu          sync.Mutex
	recent      map[[32]byte]Sized
	arrivals    [][32]byte // the keys of recent, oldest first
	recentBytes int64
	frequent    *otter.Cache[[32]byte, Sized]
	loading     map[[32]byte]*flight
	hits        uint64
	misses      uint64
}

// flight is a load under way. Its value is set, if at all, before done is closed.
type flight struct {
	done  chan struct{}
	value Sized
}

// CacheStats is the state of a cache at one moment.
type CacheStats struct {
	Hits, Misses    uint64
	Entries         int
	Bytes, Capacity int64
}

// NewCache returns a cache of at most capacity bytes. With 0 it keeps nothing,
// but still shares loads that overlap.
func NewCache(capacity int64) *Cache {
	return &Cache{
		capacity: capacity,
		recent:   map[[32]byte]Sized{},
		loading:  map[[32]byte]*flight{},
		frequent: otter.Must(&otter.Options[[32]byte, Sized]{
			MaximumWeight: uint64(max(capacity, 1)),
			Weigher:       func(_ [32]byte, v Sized) uint32 { return uint32(weigh(v)) },
			Executor:      func(task func()) { task() }, // evict before returning, so the bound always holds
		}),
	}
}

func weigh(v Sized) int64 { return int64(v.Bytes()) + entryOverhead }

// Get returns the value under key. Of all who ask for a missing key, one runs
// load, and cached is false for that one alone. A load's error or panic belongs
// to its caller: the next in line then loads for itself.
func (c *Cache) Get(ctx context.Context, key [32]byte, load func(context.Context) (Sized, error)) (v Sized, cached bool, err error) {
	for {
		v, f, first := c.find(key)
		if v != nil {
			return v, true, nil
		}
		if first {
			v, err := c.load(ctx, key, f, load)
			return v, false, err
		}
		select {
		case <-ctx.Done():
			return nil, false, ctx.Err()
		case <-f.done:
		}
		if f.value != nil {
			c.mu.Lock()
			c.hits++
			c.mu.Unlock()
			return f.value, true, nil
		}
	}
}

// find returns the value under key, or else its flight, which it starts if there is none.
func (c *Cache) find(key [32]byte) (v Sized, f *flight, first bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	v, ok := c.recent[key]
	if !ok {
		v, ok = c.frequent.GetIfPresent(key)
	}
	if ok {
		c.hits++
		return v, nil, false
	}
	if f, ok := c.loading[key]; ok {
		return nil, f, false
	}
	c.misses++
	f = &flight{done: make(chan struct{})}
	c.loading[key] = f
	return nil, f, true
}

func (c *Cache) load(ctx context.Context, key [32]byte, f *flight, load func(context.Context) (Sized, error)) (Sized, error) {
	defer c.land(key, f)
	v, err := load(ctx)
	if err != nil {
		return nil, err
	}
	f.value = v
	return v, nil
}

func (c *Cache) land(key [32]byte, f *flight) {
	c.mu.Lock()
	defer c.mu.Unlock()
	delete(c.loading, key)
	close(f.done)
	if f.value != nil && weigh(f.value) <= min(c.capacity, math.MaxUint32) {
		c.keep(key, f.value)
	}
}

func (c *Cache) keep(key [32]byte, v Sized) {
	c.recent[key] = v
	c.arrivals = append(c.arrivals, key)
	c.recentBytes += weigh(v)
	for len(c.arrivals) > 1 && c.recentBytes > c.capacity/2 {
		oldest := c.arrivals[0]
		c.arrivals = c.arrivals[1:]
		c.recentBytes -= weigh(c.recent[oldest])
		c.frequent.SetMaximum(uint64(max(c.capacity-c.recentBytes, 1)))
		c.frequent.Set(oldest, c.recent[oldest])
		delete(c.recent, oldest)
	}
	c.frequent.SetMaximum(uint64(max(c.capacity-c.recentBytes, 1)))
	c.frequent.CleanUp()
}

// Stats reports the cache's use.
func (c *Cache) Stats() CacheStats {
	c.mu.Lock()
	defer c.mu.Unlock()
	return CacheStats{
		Hits:     c.hits,
		Misses:   c.misses,
		Entries:  len(c.recent) + c.frequent.EstimatedSize(),
		Bytes:    c.recentBytes + int64(c.frequent.WeightedSize()),
		Capacity: c.capacity,
	}
}
