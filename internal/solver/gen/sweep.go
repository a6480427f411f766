package main

import (
	"log"

	. "github.com/mmcloughlin/avo/build" //nolint:revive // Instructions read as assembly.
	"github.com/mmcloughlin/avo/gotypes"
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // Instructions read as assembly.
	"github.com/mmcloughlin/avo/reg"
)

// sweep emits the solver's sweepBlock for a square as wide as a vector, on each of the blocks that some parameters name.
//
// The nodes of a diagonal do not depend on each other, so one update serves them
// all. The block is mirrored so that its corner comes first, and skewed so that
// vector k holds row k−i in lane i: diagonal k in the lanes up to k, and
// diagonal k+lanes in the rest.
func (v isa) sweep(name string, eq equation, blocks ...string) {
	v.routine(name, func() {
		var sweepers []*sweeper
		arrays := eq.arrays(Dereference(Param(blocks[0])))
		for _, b := range blocks {
			s := v.newSweeper(Dereference(Param(b)), arrays)
			Comment("Skew the values and the coefficients.")
			for i, array := range s.arrays {
				for k, diagonal := range v.skew(s.loadRows(array), 1) {
					VMOVUPS(diagonal, s.skewed(i, k))
				}
			}
			sweepers = append(sweepers, s)
		}
		for k := range 2*v.lanes - 1 {
			Commentf("Diagonal %d.", k)
			for _, s := range sweepers {
				s.updateDiagonal(eq, k)
			}
		}
		Comment("Turn the diagonals back into rows.")
		for _, s := range sweepers {
			diagonals := make([]Op, v.lanes)
			for k := range diagonals {
				diagonals[k] = v.load(s.skewed(0, k))
			}
			s.storeRows(v.skew(diagonals, -1))
		}
	})
}

// A sweeper holds what the steps of a sweep share.
type sweeper struct {
	isa
	block   gotypes.Component
	arrays  []Mem
	scratch Mem
	// order is the permutation that mirrors a row if the sweep runs westward. It is its own inverse.
	order Op
	// previous is the last diagonal. behind is the row before the block, and beside the index of the next row's neighbour.
	previous, behind Op
	beside           reg.Register
}

func (v isa) newSweeper(b gotypes.Component, arrays []Mem) *sweeper {
	s := &sweeper{isa: v, block: b, arrays: arrays}

	scratch := GP64()
	LEAQ(AllocLocal(len(s.arrays)*v.lanes*v.bytes()+rowBytes).Offset(rowBytes-1), scratch)
	ANDQ(I8(-rowBytes), scratch)
	s.scratch = Mem{Base: scratch}

	// Lane i comes from lane i xor flip.
	flip, word := s.flip(), XMM()
	VMOVQ(flip, word)
	s.order = v.binary(VXORPS, v.broadcast(word), table("laneNumbers", []uint32{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}))
	return s
}

// flip returns lanes−1 for a westward sweep, else 0: the offset in index from the first lane of a row to the corner's.
func (s *sweeper) flip() reg.Register {
	flip := Load(s.block.Field("dx"), GP64())
	SARQ(U8(1), flip)
	ANDQ(U8(s.lanes-1), flip)
	return flip
}

// dy is in memory, since two sweepers have too few registers.
func (s *sweeper) dy() Mem {
	field, err := s.block.Field("dy").Resolve()
	if err != nil {
		log.Fatal(err)
	}
	return field.Addr
}

// skewed is where vector k of a skewed array is kept.
func (s *sweeper) skewed(array, k int) Mem { return s.scratch.Offset((array*s.lanes + k) * s.bytes()) }

// rowOf returns the index of the first lane of the row that holds the node that a field of the block names.
func (s *sweeper) rowOf(field string) reg.Register {
	index := Load(s.block.Field(field), GP64())
	SUBQ(s.flip(), index)
	return index
}

func (s *sweeper) loadRows(array Mem) []Op {
	rows, index := make([]Op, s.lanes), s.rowOf("corner")
	for j := range rows {
		rows[j] = s.permute(s.order, array.Idx(index, 4))
		ADDQ(s.dy(), index)
	}
	return rows
}

func (s *sweeper) storeRows(rows []Op) {
	index := s.rowOf("corner")
	for _, row := range rows {
		VMOVUPS(s.permute(s.order, row), s.arrays[0].Idx(index, 4))
		ADDQ(s.dy(), index)
	}
}

// skew moves lane i of each vector on by sign·i vectors, cyclically. Like a
// barrel shifter, it takes one stage of blends for each bit of i.
func (v isa) skew(vectors []Op, sign int) []Op {
	for bit := 1; bit < v.lanes; bit *= 2 {
		moved := v.lanesWhere(func(lane int) bool { return lane&bit != 0 })
		from := func(k int) int { return (k - sign*bit + v.lanes) % v.lanes }
		for first := range bit { // Rotate each cycle of vectors in place.
			k, saved := first, v.load(vectors[first])
			for ; from(k) != first; k = from(k) {
				v.blend(moved, vectors[k], vectors[from(k)])
			}
			v.blend(moved, vectors[k], saved)
		}
	}
	return vectors
}

// updateDiagonal updates a diagonal from the one before. Lane i has its
// neighbour along x in lane i−1 of that one, and along y in lane i.
func (s *sweeper) updateDiagonal(eq equation, k int) {
	u := s.arrays[0]
	if k == 0 {
		s.behind, s.beside = s.permute(s.order, u.Idx(s.rowOf("behind"), 4)), Load(s.block.Field("beside"), GP64())
		s.previous = s.load(s.behind)
	}
	var alongX, alongY Op
	if k < s.lanes { // The first and last nodes have a neighbour outside the block.
		alongX = s.shiftUp(s.previous, s.broadcast(u.Idx(s.beside, 4)))
		alongY = s.blend(s.lanesWhere(func(lane int) bool { return lane == k }), s.previous, s.behind)
		ADDQ(s.dy(), s.beside)
	} else {
		alongX, alongY = s.shiftUp(s.previous, s.previous), s.previous
	}
	var coefficients []Mem
	for i := range eq.coefficients {
		coefficients = append(coefficients, s.skewed(1+i, k%s.lanes))
	}
	updated := eq.update(s.isa, alongX, alongY, coefficients)
	inside := s.lanesWhere(func(lane int) bool { return k-lane >= 0 && k-lane < s.lanes })
	s.previous = s.minIn(inside, s.load(s.skewed(0, k%s.lanes)), updated)
	VMOVUPS(s.previous, s.skewed(0, k%s.lanes))
	s.prefetch(k)
}

// prefetch emits step k's share of loading what is needed soon.
// Each diagonal waits for the one before, so the loads cost nothing.
func (s *sweeper) prefetch(k int) {
	steps := s.lanes - 1 // For each of two tiles.
	if k == 2*steps {
		s.prefetchRim()
		return
	}
	tile := Load(s.block.Field([]string{"downwind", "next"}[k/steps]), GP64())
	for row := k % steps; row < tileSide; row += steps {
		for _, array := range s.arrays {
			PREFETCHT0(array.Idx(tile, 4).Offset(row * rowBytes))
		}
	}
}

// prefetchRim loads the values beside the next tile's corners, which its visit reads first.
func (s *sweeper) prefetchRim() {
	const lastRow = tileBytes - rowBytes
	next, up := address(s.arrays[0].Idx(Load(s.block.Field("next"), GP64()), 4)), Load(s.block.Field("up"), GP64())
	for _, offset := range []int{-tileBytes, -tileBytes + lastRow, tileBytes, tileBytes + lastRow} {
		PREFETCHT0(next.Offset(offset))
	}
	PREFETCHT0(next.Idx(up, 4))
	NEGQ(up)
	PREFETCHT0(next.Idx(up, 4).Offset(lastRow))
}
