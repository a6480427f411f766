package solver

import "math"

// A queue is a binary min-heap of indices. An index is pushed again when its
// key falls, and the caller skips the stale entries.
type queue []entry

type entry struct {
	key   float32
	index int32
}

func newEntry(key float32, index int) entry {
	return entry{key, int32(index)} //nolint:gosec // Grids hold fewer than 2³¹ values.
}

func (q *queue) push(key float32, index int) {
	*q = append(*q, entry{})
	q.rise(len(*q)-1, newEntry(key, index))
}

// rise stores e in the hole at i, or as far above it as e belongs.
func (q queue) rise(i int, e entry) {
	for i > 0 && e.key < q[(i-1)/2].key {
		q[i], i = q[(i-1)/2], (i-1)/2
	}
	q[i] = e
}

// pop removes the entry with the lowest key. It sinks the hole to a leaf
// before filling it, which needs no branch that is hard to predict.
func (q *queue) pop() (key float32, index int) {
	h := *q
	top, last, hole := h[0], len(h)-1, 0
	for child := 1; child < last; child = 2*hole + 1 {
		child += oneIf(h[child+1].key < h[child].key)
		h[hole], hole = h[child], child
	}
	h.rise(hole, h[last])
	*q = h[:last]
	return top.key, int(top.index)
}

// sortEntries returns the entries in order of their keys, which are not negative,
// so that their bits sort alike. It is a stable radix sort, and overwrites entries.
func sortEntries(entries []entry) []entry {
	const digitBits, digits = 11, 3
	digit := func(e entry, place int) uint32 {
		return math.Float32bits(e.key) >> (place * digitBits) % (1 << digitBits)
	}
	var next [digits][1 << digitBits]int32
	for _, e := range entries {
		next[0][digit(e, 0)]++
		next[1][digit(e, 1)]++
		next[2][digit(e, 2)]++
	}
	sorted := make([]entry, len(entries))
	for place := range digits {
		var total int32
		for d, count := range &next[place] {
			next[place][d], total = total, total+count
		}
		for _, e := range entries {
			slot := &next[place][digit(e, place)]
			sorted[*slot] = e
			*slot++
		}
		entries, sorted = sorted, entries
	}
	return entries
}

// oneIf compiles to a flag instruction, not to a branch.
func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}
