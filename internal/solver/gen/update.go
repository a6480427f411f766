package main

import (
	. "github.com/mmcloughlin/avo/build" //nolint:revive // Instructions read as assembly.
	"github.com/mmcloughlin/avo/gotypes"
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // Instructions read as assembly.
)

// An equation is a local update, and the fields of the solver's equation that it reads.
type equation struct {
	name         string
	coefficients []string
	update       func(v isa, a, b Op, coefficients []Mem) Op
}

var (
	eikonal    = equation{"Eikonal", []string{"weight"}, isa.eikonalUpdate}
	discounted = equation{"Discounted", []string{"weight", "terminal"}, isa.discountedUpdate}
)

// arrays returns the first values of the block's u and of each of its coefficients.
func (eq equation) arrays(block gotypes.Component) []Mem {
	arrays := []Mem{firstValue(block.Field("u"))}
	for _, name := range eq.coefficients {
		arrays = append(arrays, firstValue(block.Field("equation").Field(name)))
	}
	return arrays
}

func firstValue(slice gotypes.Component) Mem { return Mem{Base: Load(slice.Base(), GP64())} }

// eikonalUpdate equals the solver's function of that name. Capping d at c turns
// the two-sided root into the one-sided one, so it needs no branch.
func (v isa) eikonalUpdate(a, b Op, coefficients []Mem) Op {
	c := v.load(coefficients[0])
	d := v.min(v.abs(v.sub(a, b)), c)
	root := v.sqrt(minusProduct(v.mul(v.add(c, c), c), d, d))
	return plusProduct(v.min(a, b), v.add(d, root), constant(0.5))
}

// discountedUpdate equals the solver's function of that name.
func (v isa) discountedUpdate(a, b Op, coefficients []Mem) Op {
	p, q := v.load(coefficients[0]), v.load(coefficients[1])
	low := v.min(a, v.min(b, q))
	gain := v.sub(q, low)
	pg := v.mul(p, gain)
	d := v.min(v.abs(v.sub(a, b)), pg)
	r := v.sub(v.load(constant(1)), p)
	ph, rd := v.mul(p, v.sub(gain, d)), v.mul(r, d)
	rise := v.mul(v.max(v.sub(ph, rd), constant(0)), v.add(ph, rd))
	root := v.sqrt(v.add(plusProduct(v.load(constant(tiny)), pg, pg), rise))
	slope := plusProduct(plusProduct(plusProduct(v.load(constant(tiny)), r, rd), p, ph), r, root)
	return v.add(low, v.add(d, v.div(rise, slope)))
}
