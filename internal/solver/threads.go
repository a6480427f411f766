package solver

import (
	"math"
	"unsafe"
)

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
		origin := index &^ (TileNodes - 1)
		if t.kind = s.classify(origin); t.kind == narrow {
			s.prefetchRound(origin)
		}
	}
	return t.kind == narrow
}

// classify looks along a tile's diagonals for an open square of four nodes.
// A wrong guess costs only time.
func (s *tiled) classify(origin int) tileKind {
	if s.terminal != nil { // Threads only add up costs.
		return wide
	}
	cost := (*[TileNodes]float32)(s.weight[origin:])
	square := func(at int) float32 { return cost[at] + cost[at+1] + (cost[at+TileSide] + cost[at+TileSide+1]) }
	for j := range TileSide - 1 {
		if square(j*TileSide+j) < Far || square(j*TileSide+TileSide-2-j) < Far {
			return wide
		}
	}
	return narrow
}

// prefetchRound starts loading the untouched tiles next to one, since a thread would wait for each line in turn.
func (s *tiled) prefetchRound(origin int) {
	for _, next := range [...]int{origin - TileNodes, origin + TileNodes, origin - s.up, origin + s.up} {
		if s.tiles[next/TileNodes].kind == unknown {
			s.prefetch((*[TileNodes]float32)(s.u[next:]))
			s.prefetch((*[TileNodes]float32)(s.weight[next:]))
		}
	}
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

// A thread is a way on from a node that has fallen: four times the node's index,
// plus a side in the order of neighbours. So thread^2 and thread^3 lie across it.
type thread = uint

// threads is a first-in, first-out ring of the threads that remain to be followed.
type threads struct {
	ring       [256]thread
	head, tail uint8
	// bound is the value beyond which they are left to the queue, since another way might get there first.
	bound float32
	// steps holds the change in index along each thread of a tile.
	steps [4 * TileNodes]int32
}

// lookAhead is how many steps threads may run ahead of the queue.
const lookAhead = 256

func newThreads(up int) *threads {
	t := new(threads)
	for at := range TileNodes {
		w, e, s, n := neighbours(at, up)
		copy(t.steps[4*at:], []int32{int32(w - at), int32(e - at), int32(s - at), int32(n - at)})
	}
	return t
}

func (t *threads) step(along thread) int { return int(t.steps[along%thread(len(t.steps))]) }

// followThreads updates the node at index, which is queued at key, and runs along the narrow passages that lead on from it.
func (s *tiled) followThreads(index int, key float32) {
	w, e, south, n := neighbours(index, s.up)
	v := eikonalUpdate(min(s.u[w], s.u[e]), min(s.u[south], s.u[n]), s.weight[index])
	if v >= s.u[index] {
		return
	}
	s.u[index] = v
	if s.threads == nil {
		s.threads = newThreads(s.up)
	}
	t := s.threads
	t.head, t.tail, t.bound = 0, 4, key+lookAhead*s.weight[index]
	for side := range thread(4) {
		t.ring[side] = 4*thread(index) + side
	}
	for t.head != t.tail {
		at, v := t.run(s.u, s.weight, s.tiles)
		if at == 0 {
			return
		}
		if v < s.u[at] && s.u[at] < Far && v <= t.bound {
			// Two fronts meet, so the passages form loops, round which threads would overtake each other without end.
			s.tiles[at/TileNodes].kind = wide
		}
		s.offer(at, v)
	}
}

// run follows threads in straight lines until none is left, or until one comes
// with the value v to a node that needs more than adding its cost. It calls
// nothing and notes side passages without a branch, so a turn costs one misprediction.
func (t *threads) run(u, cost []float32, tiles []tileState) (at int, v float32) {
	const room = 3 * TileSide // More than a line across a tile can add to the ring.
	cost = cost[:len(u)]
	// Costs order as their bits do, and integers settle a branch sooner.
	costBits, far := unsafe.Slice((*uint32)(unsafe.Pointer(unsafe.SliceData(cost))), len(u)), math.Float32bits(Far)
	for t.head != t.tail {
		along, tail := t.ring[t.head], t.tail
		t.head++
		at, v = int(along/4)+t.step(along), u[along/4]
		if v > t.bound || tail-t.head > math.MaxUint8-room || tiles[uint(at)/TileNodes].kind != narrow {
			return at, v
		}
		if limit := v + lookAhead*cost[at]; limit < t.bound {
			t.bound = limit
		}
		left, right, ahead := t.step(along^2), t.step(along^3), t.step(4*(TileSide+1)+along%4)
		for along = 4*thread(at) + along%4; costBits[at] < far; at, along = at+ahead, along+4*thread(ahead) {
			if v+2*cost[at] >= u[at] { // A node that falls by less than a step may owe something to a second neighbour.
				t.tail = tail
				return at, v
			}
			v += cost[at]
			u[at] = v
			t.ring[tail] = along ^ 2
			tail += uint8(oneIf(costBits[at+left] < far))
			t.ring[tail] = along ^ 3
			tail += uint8(oneIf(costBits[at+right] < far))
			if t.step(along) != ahead { // The tile ends here.
				t.ring[tail] = along
				tail++
				break
			}
		}
		t.tail = tail
	}
	return 0, 0
}
