package main

import (
	. "github.com/mmcloughlin/avo/build"   //nolint:revive // Instructions read as assembly.
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // Instructions read as assembly.
	"github.com/mmcloughlin/avo/reg"
)

// relax emits the solver's relaxTile.
func (v isa) relax(eq equation) {
	v.routine("relax"+eq.name, func() {
		r := v.newRelaxer(eq)
		for first := range 2 {
			for j := first; j < tileSide; j += 2 {
				Commentf("Row %d.", j)
				r.row(j)
			}
		}
		Store(r.fell, Return("fell"))
		Store(r.westward, Return("westward"))
		Store(r.southward, Return("southward"))
	})
}

// A relaxer holds what the rows of a pass share.
type relaxer struct {
	isa
	eq                        equation
	u, south, north           Mem // The tile and those below and above it.
	coefficients              []Mem
	fell, westward, southward reg.Register
}

func (v isa) newRelaxer(eq equation) *relaxer {
	block := Dereference(Param("b"))
	arrays := eq.arrays(block)
	origin, up := Load(Param("origin"), GP64()), Load(block.Field("up"), GP64())
	for _, array := range arrays {
		LEAQ(array.Idx(origin, 4), array.Base)
	}
	r := &relaxer{isa: v, eq: eq, u: arrays[0], coefficients: arrays[1:], fell: zero(), westward: zero(), southward: zero()}
	r.north = address(r.u.Idx(up, 4))
	NEGQ(up)
	r.south = address(r.u.Idx(up, 4))
	return r
}

// at returns the vector that starts at column i of row j, up to one vector outside the tile.
func (r *relaxer) at(i, j int) Mem {
	tile := r.u
	switch {
	case i < 0:
		tile = r.u.Offset(-tileBytes)
	case i >= tileSide:
		tile = r.u.Offset(tileBytes)
	case j < 0:
		tile = r.south
	case j >= tileSide:
		tile = r.north
	}
	return tile.Offset(j&(tileSide-1)*rowBytes + 4*(i&(tileSide-1)))
}

// row updates a row, and stores it only once all its vectors are done.
func (r *relaxer) row(j int) {
	var updated []Op
	for i := 0; i < tileSide; i += r.lanes {
		updated = append(updated, r.update(i, j))
	}
	for part, values := range updated {
		VMOVUPS(values, r.at(part*r.lanes, j))
	}
}

func (r *relaxer) update(i, j int) Op {
	old := r.load(r.at(i, j))
	west, east := r.shiftUp(old, r.at(i-r.lanes, j)), r.shiftDown(old, r.at(i+r.lanes, j))
	south, north := r.load(r.at(i, j-1)), r.load(r.at(i, j+1))
	westward, southward := r.less(east, west), r.less(north, south)
	var coefficients []Mem
	for _, array := range r.coefficients {
		coefficients = append(coefficients, array.Offset(j*rowBytes+4*i))
	}
	updated := r.eq.update(r.isa, r.min(west, east), r.min(south, north), coefficients)

	fell := r.less(updated, r.mul(old, constant(1-rounding)))
	ANDQ(fell, westward)
	ANDQ(fell, southward)
	countInto(r.fell, fell)
	countInto(r.westward, westward)
	countInto(r.southward, southward)
	return r.min(old, updated)
}

func countInto(total, bits Op) {
	POPCNTQ(bits, bits)
	ADDQ(bits, total)
}

func zero() reg.Register {
	r := GP64()
	XORQ(r, r)
	return r
}

// address returns m with a base register of its own.
func address(m Mem) Mem {
	base := GP64()
	LEAQ(m, base)
	return Mem{Base: base}
}
