package solver

// A queue is a binary min-heap of indices. An index is pushed again when its
// key falls, and the caller skips the stale entries.
type queue []entry

type entry struct {
	key   float32
	index int32
}

func (q *queue) push(key float32, index int) {
	*q = append(*q, entry{})
	q.siftUp(len(*q)-1, entry{key, int32(index)})
}

// siftUp stores e in the hole at i, or as far above it as e belongs.
func (q queue) siftUp(i int, e entry) {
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
	h.siftUp(hole, h[last])
	*q = h[:last]
	return top.key, int(top.index)
}

// oneIf compiles to a flag instruction, not to a branch.
func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}
