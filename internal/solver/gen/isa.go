package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"   //nolint:revive // Instructions read as assembly.
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // Instructions read as assembly.
	"github.com/mmcloughlin/avo/reg"
)

// These repeat the solver's constants. Its tests fail if they differ.
const (
	tileSide  = 16
	rowBytes  = 4 * tileSide
	tileBytes = rowBytes * tileSide
	rounding  = 1.0 / (1 << 22)
	tiny      = 2e-38
	minCost   = 1e-15
	maxCost   = 1e9
	blocked   = 1e18
	far       = 1e17
	minOdds   = 1e-15
	maxOdds   = 1e15
)

// An isa is an instruction set. Its methods emit one operation each, and return
// its result, so that the routines read as formulas. All that differs
// between the instruction sets is in this file.
//
// An operand may be in memory only if it comes last.
type isa struct {
	name  string
	lanes int
}

var avx2, avx512 = isa{"AVX2", 8}, isa{"AVX512", 16}

func (v isa) bytes() int { return 4 * v.lanes }

func (v isa) vector() reg.VecVirtual {
	if v == avx512 {
		return ZMM()
	}
	return YMM()
}

// routine emits the body of the solver's function of that name.
func (v isa) routine(name string, body func()) {
	Implement(name + v.name)
	body()
	VZEROUPPER()
	RET()
}

var tables = map[string]Mem{}

// table returns read-only words, emitted once for each name.
func table(name string, words []uint32) Mem {
	if _, ok := tables[name]; !ok {
		tables[name] = GLOBL(name, RODATA|NOPTR)
		for i, word := range words {
			DATA(4*i, U32(word))
		}
	}
	return tables[name]
}

// everyLane returns a vector in memory with the same bits in each lane.
func everyLane(bits uint32) Mem {
	words := make([]uint32, tileSide)
	for i := range words {
		words[i] = bits
	}
	return table(fmt.Sprintf("all%08x", bits), words)
}

func constant(x float32) Mem { return everyLane(math.Float32bits(x)) }

func (v isa) unary(instruction func(...Op), a Op) Op {
	result := v.vector()
	instruction(a, result)
	return result
}

func (v isa) binary(instruction func(...Op), a, b Op) Op {
	result := v.vector()
	instruction(b, a, result)
	return result
}

func (v isa) load(m Op) Op      { return v.unary(VMOVUPS, m) }
func (v isa) broadcast(m Op) Op { return v.unary(VBROADCASTSS, m) }
func (v isa) sqrt(a Op) Op      { return v.unary(VSQRTPS, a) }
func (v isa) abs(a Op) Op       { return v.binary(VANDPS, a, everyLane(math.MaxInt32)) }
func (v isa) add(a, b Op) Op    { return v.binary(VADDPS, a, b) }
func (v isa) sub(a, b Op) Op    { return v.binary(VSUBPS, a, b) }
func (v isa) mul(a, b Op) Op    { return v.binary(VMULPS, a, b) }
func (v isa) div(a, b Op) Op    { return v.binary(VDIVPS, a, b) }
func (v isa) min(a, b Op) Op    { return v.binary(VMINPS, a, b) }
func (v isa) max(a, b Op) Op    { return v.binary(VMAXPS, a, b) }

// permute returns the lanes of a in the given order.
func (v isa) permute(order, a Op) Op { return v.binary(VPERMPS, order, a) }

// plusProduct adds a·b to sum, in place.
func plusProduct(sum, a, b Op) Op {
	VFMADD231PS(b, a, sum)
	return sum
}

// minusProduct takes a·b from sum, in place.
func minusProduct(sum, a, b Op) Op {
	VFNMADD231PS(b, a, sum)
	return sum
}

// lanesWhere returns a fixed set of lanes, for blend.
func (v isa) lanesWhere(in func(lane int) bool) Op {
	var bits uint32
	for lane := range v.lanes {
		if in(lane) {
			bits |= 1 << lane
		}
	}
	if v == avx2 {
		return U8(bits)
	}
	word, mask := GP32(), K()
	MOVL(U32(bits), word)
	KMOVW(word, mask)
	return mask
}

// blend sets the given lanes of a to those of b, in place.
func (v isa) blend(lanes, a, b Op) Op {
	if v == avx512 {
		VBLENDMPS(b, a, lanes, a)
	} else {
		VBLENDPS(lanes, b, a, a)
	}
	return a
}

// minIn lowers the given lanes of a to those of b, in place.
func (v isa) minIn(lanes, a, b Op) Op {
	if v == avx2 {
		return v.blend(lanes, a, v.min(a, b))
	}
	VMINPS(b, a, lanes, a)
	return a
}

// shiftUp returns a moved up a lane, with the last lane of before as its first.
func (v isa) shiftUp(a, before Op) Op {
	result := v.vector()
	if v == avx512 {
		VALIGND(U8(v.lanes-1), before, a, result)
	} else {
		VPERM2F128(U8(0x03), before, a, result)
		VPALIGNR(U8(12), result, a, result)
	}
	return result
}

// shiftDown returns a moved down a lane, with the first lane of after as its last.
func (v isa) shiftDown(a, after Op) Op {
	result := v.vector()
	if v == avx512 {
		VALIGND(U8(1), a, v.load(after), result)
	} else {
		VPERM2F128(U8(0x21), after, a, result)
		VPALIGNR(U8(4), a, result, result)
	}
	return result
}

// The predicates of VCMPPS.
const lessThan, notAtLeast, greaterThan = U8(0x11), U8(0x19), U8(0x1e)

// less returns a word with a bit for each lane in which a < b.
func (v isa) less(a, b Op) reg.GPVirtual {
	bits := GP64()
	if v == avx512 {
		mask := K()
		VCMPPS(lessThan, b, a, mask)
		KMOVW(mask, bits.As32())
	} else {
		mask := YMM()
		VCMPPS(lessThan, b, a, mask)
		VMOVMSKPS(mask, bits.As32())
	}
	return bits
}

// ifLess returns then in the lanes where a < b, and otherwise in the rest. It may overwrite otherwise.
func (v isa) ifLess(a, b, then, otherwise Op) Op {
	if v == avx512 {
		mask := K()
		VCMPPS(lessThan, b, a, mask)
		return v.blend(mask, otherwise, then)
	}
	mask := YMM()
	VCMPPS(lessThan, b, a, mask)
	VBLENDVPS(mask, then, otherwise, otherwise)
	return otherwise
}

// lowestLane returns the minimum of a's lanes, in the first lane of a 128-bit register.
func (v isa) lowestLane(a reg.VecVirtual) reg.Register {
	other := YMM()
	if v == avx512 {
		VEXTRACTF32X8(U8(1), a, other)
		VMINPS(other, a.AsY(), a.AsY())
	}
	VEXTRACTF128(U8(1), a.AsY(), other.AsX())
	VMINPS(other.AsX(), a.AsX(), a.AsX())
	for _, swap := range []U8{0b01_00_11_10, 0b10_11_00_01} {
		VPERMILPS(swap, a.AsX(), other.AsX())
		VMINPS(other.AsX(), a.AsX(), a.AsX())
	}
	return a.AsX()
}
