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
			s.ledger.uncounted = append(s.ledger.uncounted, int32(origin))
			s.prefetchRound(origin)
		}
	}
	return t.kind == narrow
}

// classify looks along a tile's diagonals for an open square of four nodes.
// A wrong guess costs only time.
func (s *tiled) classify(origin int) tileKind {
	if s.terminal != nil { // Following a passage only adds up costs.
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

// prefetchRound starts loading the untouched tiles next to one, since following a passage would wait for each line in turn.
func (s *tiled) prefetchRound(origin int) {
	for _, next := range [...]int{origin - TileNodes, origin + TileNodes, origin - s.up, origin + s.up} {
		if s.tiles[next/TileNodes].kind == unknown {
			s.prefetch((*[TileNodes]float32)(s.u[next:]))
			s.prefetch((*[TileNodes]float32)(s.weight[next:]))
		}
	}
}

// notify makes sure that the node at index will see a neighbour that has fallen to v.
func (s *tiled) notify(index int, v float32) {
	switch {
	case s.u[index] <= v || s.closed(index):
	case s.isNarrow(index):
		s.front.push(v, ^index)
	default:
		s.activate(index, v)
	}
}

// enterNarrow notifies the edge nodes of a narrow tile of their neighbours outside it.
func (s *tiled) enterNarrow(origin int) {
	s.enter(origin)
	s.tiles[origin/TileNodes].swept = true
	for _, e := range s.edges {
		for k := range TileSide {
			at := origin + e.first + k*e.step
			s.notify(at, s.u[at+e.across])
		}
	}
}

// A branch is a direction in which to go on from a node that has fallen: four times the node's index,
// plus a side in the order of neighbours. So branch^2 and branch^3 lie across it.
type branch = uint

// branchQueue is a first-in, first-out ring of the branches that remain to be followed.
type branchQueue struct {
	ring       [256]branch
	head, tail uint8
	// bound is the value beyond which they are left to the queue, since another path might get there first.
	bound float32
	// steps holds the change in index along each branch of a tile.
	steps [4 * TileNodes]int32
}

// lookAhead is how many steps branches may run ahead of the queue.
const lookAhead = 256

func newBranchQueue(up int) *branchQueue {
	q := new(branchQueue)
	for at := range TileNodes {
		w, e, s, n := neighbours(at, up)
		copy(q.steps[4*at:], []int32{int32(w - at), int32(e - at), int32(s - at), int32(n - at)})
	}
	return q
}

func (q *branchQueue) step(along branch) int { return int(q.steps[along%branch(len(q.steps))]) }

// followPassages updates the node at index, which is queued at key, and runs along the narrow passages that lead on from it.
func (s *tiled) followPassages(index int, key float32) {
	w, e, south, n := neighbours(index, s.up)
	v := eikonalUpdate(min(s.u[w], s.u[e]), min(s.u[south], s.u[n]), s.weight[index])
	if v >= s.u[index] {
		return
	}
	s.u[index] = v
	if s.branches == nil {
		s.branches = newBranchQueue(s.up)
	}
	q := s.branches
	q.head, q.tail, q.bound = 0, 4, key+lookAhead*s.weight[index]
	for side := range branch(4) {
		q.ring[side] = 4*branch(index) + side
	}
	for q.head != q.tail {
		at, v := q.run(s.u, s.weight, s.tiles)
		if at == 0 {
			return
		}
		if v < s.u[at] && s.u[at] < Far && v <= q.bound {
			// Two fronts meet, so the passages form loops, round which branches would overtake each other without end.
			s.tiles[at/TileNodes].kind = wide
		}
		s.notify(at, v)
	}
}

// run follows branches in straight lines until none is left, or until one comes
// with the value v to a node that needs more than adding its cost. It calls
// nothing and notes side passages without a branch, so a turn costs one misprediction.
func (q *branchQueue) run(u, cost []float32, tiles []tileState) (at int, v float32) {
	const room = 3 * TileSide // More than a line across a tile can add to the ring.
	cost = cost[:len(u)]
	// Costs order as their bits do, and integers settle a branch sooner.
	costBits, far := unsafe.Slice((*uint32)(unsafe.Pointer(unsafe.SliceData(cost))), len(u)), math.Float32bits(Far)
	for q.head != q.tail {
		along, tail := q.ring[q.head], q.tail
		q.head++
		at, v = int(along/4)+q.step(along), u[along/4]
		if v > q.bound || tail-q.head > math.MaxUint8-room || tiles[uint(at)/TileNodes].kind != narrow {
			return at, v
		}
		if limit := v + lookAhead*cost[at]; limit < q.bound {
			q.bound = limit
		}
		left, right, ahead := q.step(along^2), q.step(along^3), q.step(4*(TileSide+1)+along%4)
		for along = 4*branch(at) + along%4; costBits[at] < far; at, along = at+ahead, along+4*branch(ahead) {
			if v+2*cost[at] >= u[at] { // A node that falls by less than a step may owe something to a second neighbour.
				q.tail = tail
				return at, v
			}
			v += cost[at]
			u[at] = v
			q.ring[tail] = along ^ 2
			tail += uint8(oneIf(costBits[at+left] < far))
			q.ring[tail] = along ^ 3
			tail += uint8(oneIf(costBits[at+right] < far))
			if q.step(along) != ahead { // The tile ends here.
				q.ring[tail] = along
				tail++
				break
			}
		}
		q.tail = tail
	}
	return 0, 0
}
