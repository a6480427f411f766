package solver

import (
	"slices"
	"sync"
)

const (
	// SpareBytes caps the memory that released fields hold, in the whole process.
	SpareBytes = 64 << 20
	// minSpare is the shortest buffer worth keeping: the runtime recycles small ones well.
	minSpare = 16 << 10
)

// spares holds released fields. Reusing one saves its page faults and its
// zeroing, which together cost about as much as solving it.
var spares freeList

type freeList struct {
	mu      sync.Mutex
	buffers [][]float32 // Oldest first.
	bytes   int

	preallocating sync.Mutex // Held by the one Preallocate that runs.
}

// Preallocate readies the memory of up to n more fields on g, for whoever asks
// next. It serves after fields have been kept rather than released: touching
// new memory can take as long as solving a field in it, and need not be waited for.
// It returns at once if another call is under way.
func Preallocate(g Grid, n int) {
	size := g.Tiles() * TileNodes
	if size < minSpare || !spares.preallocating.TryLock() {
		return
	}
	defer spares.preallocating.Unlock()
	for ; n > 0 && spares.hasRoom(size); n-- {
		spares.give(allocate(size))
	}
}

// hasRoom keeps half of the list for released fields.
func (l *freeList) hasRoom(n int) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.bytes+4*n <= SpareBytes/2
}

// take returns n arbitrary values.
func (l *freeList) take(n int) []float32 {
	if buffer := l.find(n); buffer != nil {
		return buffer
	}
	return allocate(n)
}

func (l *freeList) find(n int) []float32 {
	l.mu.Lock()
	defer l.mu.Unlock()
	for i, buffer := range slices.Backward(l.buffers) {
		if len(buffer) == n {
			l.remove(i)
			return buffer
		}
	}
	return nil
}

// give keeps buffer, at the expense of the oldest ones if need be.
func (l *freeList) give(buffer []float32) {
	if len(buffer) < minSpare || 4*len(buffer) > SpareBytes {
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.buffers = append(l.buffers, buffer)
	l.bytes += 4 * len(buffer)
	for l.bytes > SpareBytes {
		l.remove(0)
	}
}

func (l *freeList) remove(i int) {
	l.bytes -= 4 * len(l.buffers[i])
	l.buffers = slices.Delete(l.buffers, i, i+1)
}

// allocate returns n zeros.
func allocate(n int) []float32 {
	buffer := make([]float32, n)
	adviseMemory(buffer)
	return buffer
}

// Fill sets every value to fill.
func Fill(values []float32, fill float32) {
	if len(values) == 0 {
		return
	}
	const cached = 2048 // Copying from a prefix that stays in L1 reads no memory.
	values[0] = fill
	for n := 1; n < len(values); {
		n += copy(values[n:], values[:min(n, cached)])
	}
}
