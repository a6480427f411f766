package formula

import "gonum.org/v1/gonum/floats"

// Row gives a formula's values along the row at height y. The result is valid
// until the next call and must not be changed.
type Row func(y float64) []float64

// Rows prepares the formula for rows that share the abscissas xs. Terms in x
// alone are evaluated once, and terms in y alone once a row.
func (f *Formula) Rows(xs []float64) Row { return f.root.rows(xs) }

func (t *term) rows(xs []float64) Row {
	out := make([]float64, len(xs))
	switch {
	case !t.usesY:
		for i, x := range xs {
			out[i] = t.at(x, 0)
		}
		return func(float64) []float64 { return out }
	case !t.usesX:
		return func(y float64) []float64 {
			v := t.at(0, y)
			for i := range out {
				out[i] = v
			}
			return out
		}
	case len(t.args) == 1:
		return unaryRows(out, unary[t.op], t.args[0].rows(xs))
	case t.op == choice:
		return choiceRows(out, t.args[0].rows(xs), t.args[1].rows(xs), t.args[2].rows(xs))
	}
	a, b := t.args[0], t.args[1]
	if t.op == "*" || t.op == "+" {
		if !b.usesX {
			a, b = b, a
		}
		if !a.usesX {
			return scalarRows(out, t.op, a, b.rows(xs))
		}
	}
	return binaryRows(out, t.op, a.rows(xs), b.rows(xs))
}

func unaryRows(out []float64, f func(float64) float64, a Row) Row {
	return func(y float64) []float64 {
		for i, v := range a(y) {
			out[i] = f(v)
		}
		return out
	}
}

// scalarRows adds or multiplies a row by a term that is constant along it.
func scalarRows(out []float64, op string, scalar *term, row Row) Row {
	if op == "*" {
		return func(y float64) []float64 { return floats.ScaleTo(out, scalar.at(0, y), row(y)) }
	}
	return func(y float64) []float64 {
		copy(out, row(y))
		floats.AddConst(scalar.at(0, y), out)
		return out
	}
}

var vectorised = map[string]func(dst, a, b []float64) []float64{
	"+": floats.AddTo, "-": floats.SubTo, "*": floats.MulTo, "/": floats.DivTo,
}

func binaryRows(out []float64, op string, a, b Row) Row {
	if f, ok := vectorised[op]; ok {
		return func(y float64) []float64 { return f(out, a(y), b(y)) }
	}
	f := binary[op]
	return func(y float64) []float64 {
		right := b(y)
		for i, left := range a(y) {
			out[i] = f(left, right[i])
		}
		return out
	}
}

func choiceRows(out []float64, condition, yes, no Row) Row {
	return func(y float64) []float64 {
		copy(out, no(y))
		chosen := yes(y)
		for i, c := range condition(y) {
			if c != 0 {
				out[i] = chosen[i]
			}
		}
		return out
	}
}
