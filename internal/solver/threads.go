package solver

// A tileKind says how a tile is solved.
type tileKind uint8

const (
	unknown tileKind = iota
	wide             // As a whole.
	narrow           // Node by node.
)

// isNarrow reports whether the tile of the node at index is better solved node by node.
func (s *tiled) isNarrow(index int) bool {
	t := &s.tiles[index/TileNodes]
	if t.kind == unknown {
		t.kind = s.classify(index &^ (TileNodes - 1))
	}
	return t.kind == narrow
}

// classify looks along a tile's diagonals for an open square of four nodes.
// A wrong guess costs only time.
func (s *tiled) classify(origin int) tileKind {
	if s.terminal != nil {
		return wide
	}
	cost := (*[TileNodes]float32)(s.weight[origin:])
	for j := range TileSide - 1 {
		for _, at := range [...]int{j*TileSide + j, j*TileSide + TileSide - 2 - j} {
			if cost[at]+cost[at+1]+cost[at+TileSide]+cost[at+TileSide+1] < Far {
				return wide
			}
		}
	}
	return narrow
}

// offer makes sure that the node at index will see a neighbour that has fallen to v.
func (s *tiled) offer(index int, v float32) {
	switch {
	case s.u[index] <= v || s.closed(index):
	case s.isNarrow(index):
		s.front.push(v, ^index)
	default:
		s.wake(index, v)
	}
}

// enterNarrow offers the edge nodes of a narrow tile their neighbours outside it.
func (s *tiled) enterNarrow(origin int) {
	state := &s.tiles[origin/TileNodes]
	state.key, state.visited = Far, true
	for _, e := range s.edges {
		for k := range TileSide {
			at := origin + e.first + k*e.step
			s.offer(at, s.u[at+e.across])
		}
	}
}

// followThreads updates nodes of narrow tiles in first-in, first-out order,
// starting with the one at index, which is queued at key. It leaves to the
// queue those that lie so far ahead that another way might reach them first.
func (s *tiled) followThreads(index int, key float32) {
	const lookAhead = 64 // In steps.
	const threadRing = 256
	var ring [threadRing]int32
	u, cost := s.u, s.weight
	bound := key + lookAhead*cost[index]
	var head, tail uint8
	ring[0], tail = int32(index), 1
	for len(s.front) > 0 && s.front[0].index < 0 && s.front[0].key <= bound && tail < threadRing/4 {
		_, next := s.front.pop()
		ring[tail] = int32(^next)
		tail++
	}
	for ; head != tail; head++ {
		at := int(ring[head])
		w, e, south, n := neighbours(at, s.up)
		a, b, c := min(u[w], u[e]), min(u[south], u[n]), cost[at]
		low := min(a, b)
		v := low + c
		if abs(a-b) < c {
			v = eikonalUpdate(a, b, c)
		}
		if !(v < u[at]) {
			continue
		}
		if low > bound || tail-head > threadRing-8 || s.tiles[at/TileNodes].kind != narrow && !s.isNarrow(at) {
			s.offer(at, low)
			continue
		}
		u[at] = v
		bound = min(bound, v+lookAhead*c)
		ring[tail] = int32(w)
		tail += uint8(oneIf(v < u[w]) & oneIf(cost[w] < Far))
		ring[tail] = int32(e)
		tail += uint8(oneIf(v < u[e]) & oneIf(cost[e] < Far))
		ring[tail] = int32(south)
		tail += uint8(oneIf(v < u[south]) & oneIf(cost[south] < Far))
		ring[tail] = int32(n)
		tail += uint8(oneIf(v < u[n]) & oneIf(cost[n] < Far))
	}
}
