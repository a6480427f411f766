package polish

import (
	"math"

	"github.com/hedgeway/hedgeway/internal/world"
)

// matrix is 2 × 2, by rows.
type matrix [2]world.Vec

func outer(a, b world.Vec) matrix { return matrix{b.Scale(a.X), b.Scale(a.Y)} }

func diagonal(x, y float64) matrix { return matrix{{X: x}, {Y: y}} }

func (m matrix) plus(k float64, n matrix) matrix {
	return matrix{m[0].Add(n[0].Scale(k)), m[1].Add(n[1].Scale(k))}
}

func (m matrix) times(v world.Vec) world.Vec { return world.Vec{X: m[0].Dot(v), Y: m[1].Dot(v)} }

func (m matrix) transposed() matrix {
	return matrix{{X: m[0].X, Y: m[1].X}, {X: m[0].Y, Y: m[1].Y}}
}

func (m matrix) product(n matrix) matrix {
	n = n.transposed()
	return matrix{n.times(m[0]), n.times(m[1])}
}

// inverse inverts a symmetric matrix, after raising its diagonal above what rounding may have taken from it.
func (m matrix) inverse(least float64) matrix {
	const rounding = 1e-14
	shift := least + rounding*(math.Abs(m[0].X)+math.Abs(m[1].Y))
	a, b, d := max(m[0].X, 0)+shift, m[0].Y, max(m[1].Y, 0)+shift
	determinant := max(a*d-b*b, shift*(a+d)/2)
	return matrix{}.plus(1/determinant, matrix{{X: d, Y: -b}, {X: -b, Y: a}})
}

// row is one knot's part of the gradient and the Hessian of a function of a chain of points.
type row struct {
	gradient world.Vec
	// own is the second derivative by this knot, and back that by this knot and the one before.
	own, back matrix
	// least is a curvature too slight to matter at this knot.
	least float64
}

// newtonStep solves the block-tridiagonal system by Thomas's algorithm, which overwrites the rows.
// It returns the fall in the function that the step promises, doubled.
func newtonStep(rows []row, step []world.Vec) (decrement float64) {
	for k := range rows {
		r := &rows[k]
		step[k] = r.gradient.Scale(-1)
		if k > 0 {
			factor := r.back.product(rows[k-1].own)
			r.own, step[k] = r.own.plus(-1, factor.product(r.back.transposed())), step[k].Sub(factor.times(step[k-1]))
		}
		r.own = r.own.inverse(r.least)
	}
	for k := len(rows) - 1; k >= 0; k-- {
		if k+1 < len(rows) {
			step[k] = step[k].Sub(rows[k+1].back.transposed().times(step[k+1]))
		}
		step[k] = rows[k].own.times(step[k])
		decrement -= rows[k].gradient.Dot(step[k])
	}
	return decrement
}

// chainFunction is a convex function of a chain of points, in which only neighbours interact.
// It fills in rows, unless they are nil.
type chainFunction func(x []world.Vec, rows []row) float64

// minimise moves x to within tolerance of the least of f, by Newton's method with backtracking.
// No point moves by more than reach in one step.
func minimise(f chainFunction, x []world.Vec, reach, tolerance float64) {
	const mostSteps, mostCuts, sufficient, cut = 25, 20, 0.1, 0.35
	rows, step, trial := make([]row, len(x)), make([]world.Vec, len(x)), make([]world.Vec, len(x))
	for range mostSteps {
		value := f(x, rows)
		decrement := newtonStep(rows, step)
		if !(decrement > tolerance) {
			return
		}
		share := 1.0
		for _, d := range step {
			share = min(share, reach/d.Len())
		}
		for cuts := 0; ; cuts, share = cuts+1, share*cut {
			for k := range x {
				trial[k] = x[k].Add(step[k].Scale(share))
			}
			if f(trial, nil) <= value-sufficient*share*decrement {
				break
			}
			if cuts == mostCuts {
				return
			}
		}
		copy(x, trial)
	}
}
