package solver

import (
	"context"
	"math"
	"slices"
	"unsafe"
)

// A tiled solve reaches the same fixed point as Fast Marching, but orders tiles
// instead of nodes. It solves a tile as a whole, and again whenever a
// neighbour's edge falls. Passages too narrow to fill a vector are followed node by node.
type tiled struct {
	block
	// partner is the block that is swept along with that one.
	partner block
	loops   tileLoops
	ledger  ledger
	tiles   []tileState
	// front holds tiles, by the index of their first node, and single nodes, by
	// the complement of theirs. No value will fall below the lowest key.
	front    queue
	edges    [4]edge      // West, east, south, north.
	branches *branchQueue // nil until a narrow tile is met.
	roadmap  *RoadmapSolution
	prefetch func(tile *[TileNodes]float32)
	// before holds the values of the tile that is visited, as they were.
	before [TileNodes]float32
}

type tileState struct {
	key     float32 // What the tile is queued at, or Far.
	kind    tileKind
	visited bool
	swept   bool
}

// An edge is one side of a tile, as offsets in a field's values: of its first
// node in the tile, between its nodes, and from each to its neighbour outside.
type edge struct{ first, step, across int }

func newTiled(k Kernel, u *Field, eq equation) *tiled {
	const last = TileSide - 1
	up := u.up()
	s := &tiled{
		block:    block{equation: eq, u: u.Values, up: up},
		partner:  block{equation: eq, u: u.Values, up: up},
		loops:    k.routines().eikonal,
		prefetch: k.routines().prefetch,
		tiles:    make([]tileState, u.Tiles()),
		front:    make(queue, 0, 8*u.TilesAcross()),
		edges: [...]edge{
			{0, TileSide, last - TileNodes},
			{last, TileSide, TileNodes - last},
			{0, 1, last*TileSide - up},
			{last * TileSide, 1, up - last*TileSide},
		},
	}
	if eq.terminal != nil {
		s.loops = k.routines().discounted
	}
	for t := range s.tiles {
		s.tiles[t] = tileState{key: -Far, kind: wide} // Nothing activates the border, so no loop leaves the field.
	}
	for j := 0; j < u.H; j += TileSide {
		first := u.Index(Node{0, j}) / TileNodes
		for t := range u.TilesAcross() - 2 {
			s.tiles[first+t] = tileState{key: Far}
		}
	}
	return s
}

// activate queues the tile of the node at index, unless it is already queued as low.
func (s *tiled) activate(index int, key float32) {
	if t := &s.tiles[index/TileNodes]; key < t.key {
		t.key = key
		s.front.push(key, index&^(TileNodes-1))
	}
}

func (s *tiled) run(ctx context.Context, end stopRule) error {
	const pollEvery = 64
	for count := 0; s.roadmap.catchUp(&s.front, 1, s.offer); count++ {
		if count%pollEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		key, index := s.front.pop()
		switch {
		case end.reached(s.u, key):
			return nil
		case s.losing():
			return s.handOver(ctx, key, end)
		case index < 0:
			s.ledger.work += s.loops.prices.branch
			s.followPassages(^index, key)
		case s.stale(key, index):
		case s.isNarrow(index):
			s.enterNarrow(index)
		default:
			s.visit(index)
			s.roadmap.read(s.u, index, index+TileNodes)
		}
	}
	return nil
}

// stale reports whether a tile has been visited or queued lower since it was queued at key.
func (s *tiled) stale(key float32, origin int) bool { return s.tiles[origin/TileNodes].key != key }

// nextTile returns the tile that heads the queue, or otherwise if there is none.
func (s *tiled) nextTile(otherwise int) int {
	for ; len(s.front) > 0 && s.front[0].index >= 0; s.front.pop() {
		if top := s.front[0]; !s.stale(top.key, int(top.index)) {
			return int(top.index)
		}
	}
	return otherwise
}

// unreached stands for the values of a tile before its first visit, though a sweep may have come ahead of that.
var unreached = [TileNodes]float32(slices.Repeat([]float32{Far}, TileNodes))

// enter takes a tile off the queue.
func (s *tiled) enter(origin int) {
	state := &s.tiles[origin/TileNodes]
	if !state.visited && state.kind != narrow { // A narrow one is listed when it is classified.
		s.ledger.uncounted = append(s.ledger.uncounted, int32(origin))
	}
	state.key, state.visited = Far, true
}

// visit solves the tile that starts at origin, given its neighbours' edges.
func (s *tiled) visit(origin int) {
	// A sweep costs as much as five passes. It pays once a second pass still lowers a row's worth of nodes.
	const passesBeforeSweep, worthASweep = 3, 2 * TileSide
	state := &s.tiles[origin/TileNodes]
	before := &unreached
	if state.visited || s.terminal != nil {
		before = &s.before
		*before = [TileNodes]float32(s.u[origin:])
	}
	s.enter(origin)
	if !state.swept {
		state.swept = true
		s.sweep(origin, s.entryHeading(origin))
	}
	s.ledger.work += s.loops.prices.visit
	s.settled = nodeSet{}
	for passes := 1; ; passes++ {
		fell, westward, southward := s.loops.relax(&s.block, origin)
		if s.ledger.work += s.loops.prices.pass + s.loops.prices.fall*float32(fell); fell == 0 {
			break
		}
		if passes >= passesBeforeSweep && fell >= worthASweep {
			s.sweep(origin, heading{westward: 2*westward > fell, southward: 2*southward > fell})
			passes, s.settled = 0, nodeSet{}
		}
	}
	for _, e := range s.edges {
		s.activateBeyond(origin, e, before)
	}
}

// A heading is the quadrant that a sweep runs towards.
type heading struct{ westward, southward bool }

// entryHeading guesses that the front runs away from the corner with the lowest value beside it.
func (s *tiled) entryHeading(origin int) heading {
	const last = TileSide - 1
	u, w, e, south, n := s.u, s.edges[0].across, s.edges[1].across, s.edges[2].across, s.edges[3].across
	sw, se, nw, ne := origin, origin+last, origin+last*TileSide, origin+TileNodes-1
	atSW, atSE := min(u[sw+w], u[sw+south]), min(u[se+e], u[se+south])
	atNW, atNE := min(u[nw+w], u[nw+n]), min(u[ne+e], u[ne+n])
	return heading{westward: min(atSE, atNE) < min(atSW, atNW), southward: min(atNW, atNE) < min(atSW, atSE)}
}

// sweep sweeps the tile at origin, block by block. The tile that heads the queue gets its first sweep at the same time.
func (s *tiled) sweep(origin int, h heading) {
	next := s.nextTile(origin)
	paired := s.loops.sweepPair != nil && !s.tiles[next/TileNodes].swept && !s.isNarrow(next) && !s.adjacent(origin, next)
	s.next, s.ledger.work = next, s.ledger.work+s.loops.prices.sweep
	var other heading
	if paired {
		other, s.tiles[next/TileNodes].swept = s.entryHeading(next), true
		s.next, s.partner.next = s.queued(1, origin), s.queued(2, origin)
	}
	for j := 0; j < TileSide; j += s.loops.blockSide {
		for i := 0; i < TileSide; i += s.loops.blockSide {
			if s.aim(&s.block, origin, h, i, j); paired {
				s.aim(&s.partner, next, other, i, j)
				s.loops.sweepPair(&s.block, &s.partner)
			} else {
				s.loops.sweep(&s.block)
			}
		}
	}
}

// adjacent reports whether two tiles share an edge, so that the one should wait for the other.
func (s *tiled) adjacent(a, b int) bool {
	apart := max(a-b, b-a)
	return apart == TileNodes || apart == s.up
}

// queued returns the tile at a place in the queue, or otherwise if none is there.
func (s *tiled) queued(place, otherwise int) int {
	if place < len(s.front) && s.front[place].index >= 0 {
		return int(s.front[place].index)
	}
	return otherwise
}

// aim sets b to the block that lies i columns and j rows from the corner at which a sweep of a tile starts.
func (s *tiled) aim(b *block, origin int, h heading, i, j int) {
	const last = TileSide - 1
	// Arithmetic on the heading, since a branch on it is as good as random.
	westward, southward := oneIf(h.westward), oneIf(h.southward)
	b.dx, b.dy = 1-2*westward, (1-2*southward)*TileSide
	b.corner, b.downwind = origin+westward*last+southward*last*TileSide+j*b.dy+i*b.dx, origin+b.dx*TileNodes
	b.beside, b.behind = b.corner-b.dx, b.corner-b.dy
	if i == 0 {
		b.beside = b.corner + s.edges[westward].across
	}
	if j == 0 {
		b.behind = b.corner + s.edges[2+southward].across
	}
}

// activateBeyond activates the tile beyond an edge if a node there may now fall. Beside
// obstacles its tests are as good as random, so it makes them on the values' bits, without branches.
func (s *tiled) activateBeyond(origin int, e edge, before *[TileNodes]float32) {
	const roundingUnits = 3 // in the last place
	beyond := origin + e.first + e.across
	inside, was, outside, walls := bitsOf(s.u[origin:]), bitsOf(before[:]), bitsOf(s.u[beyond&^(TileNodes-1):]), bitsOf(noWalls[:])
	if s.tiles[beyond/TileNodes].visited { // Looking for walls would load an unvisited tile's costs too early.
		walls = bitsOf(s.closing()[beyond&^(TileNodes-1):])
	}
	far := int32(math.Float32bits(Far))
	key, at, next, step := uint32(far), uint8(e.first), uint8(beyond), uint8(e.step)
	for range TileSide {
		v := inside[at]
		counts := ((v - outside[next]) & (v + roundingUnits - was[at]) & (walls[next] - far)) >> 31
		key, at, next = min(key, uint32(v|^counts)), at+step, next+step
	}
	s.activate(beyond, math.Float32frombits(key))
}

var noWalls [TileNodes]float32

// bitsOf returns the first tile of some values as integers, which order as values that are not negative do.
func bitsOf(values []float32) *[TileNodes]int32 {
	return (*[TileNodes]int32)(unsafe.Pointer((*[TileNodes]float32)(values)))
}
