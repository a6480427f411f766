package visibility

// queue is a binary min-heap of numbers by key.
type queue []queued

type queued struct {
	key float64
	id  int32
}

func (q *queue) push(key float64, id int32) {
	*q = append(*q, queued{})
	q.siftUp(len(*q)-1, queued{key, id})
}

// siftUp stores e in the hole at i, or as far above it as e belongs.
func (q queue) siftUp(i int, e queued) {
	for ; i > 0 && e.key < q[(i-1)/2].key; i = (i - 1) / 2 {
		q[i] = q[(i-1)/2]
	}
	q[i] = e
}

func (q *queue) pop() (key float64, id int32) {
	h := *q
	top, last, hole := h[0], len(h)-1, 0
	for child := 1; child < last; child = 2*hole + 1 {
		child += oneIf(h[child+1].key < h[child].key)
		h[hole], hole = h[child], child
	}
	h.siftUp(hole, h[last])
	*q = h[:last]
	return top.key, top.id
}

// oneIf compiles to a flag instruction, where a branch would be as good as random.
func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}
