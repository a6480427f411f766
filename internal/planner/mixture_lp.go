package planner

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
)

// program is the linear program of the best mixture under several chance constraints.
type program struct {
	courses []*course // in rising order of value
	// values count from the least, in a unit that keeps the simplex method well scaled.
	values, bounds []float64
	unit, steepest float64
}

const simplexTolerance = 1e-10

func mixByLP(courses []*course, chances []Chance, steepest float64) (mixture, error) {
	p := program{courses: courses, unit: cmp.Or(courses[len(courses)-1].value-courses[0].value, steepest)}
	p.steepest = steepest / p.unit
	// Values and bounds are eased by distinct hairs, because the method can stall at a degenerate vertex.
	for i, c := range courses {
		p.values = append(p.values, (c.value-courses[0].value)/p.unit+simplexTolerance*float64(i+1))
	}
	for j, c := range chances {
		p.bounds = append(p.bounds, c.Probability+riskRounding*float64(j+1)/(4*maxChances))
	}
	shares, err := p.shares()
	if err != nil {
		return mixture{}, fmt.Errorf("mixing %d courses: %w", len(courses), err)
	}
	var mix mixture
	for i, share := range shares {
		if share > riskRounding {
			mix.courses, mix.shares = append(mix.courses, courses[i]), append(mix.shares, share)
		}
	}
	floats.Scale(1/floats.Sum(mix.shares), mix.shares)
	if mix.prices, err = p.prices(); err != nil {
		return mixture{}, fmt.Errorf("pricing the risks of %d courses: %w", len(courses), err)
	}
	return mix, nil
}

// shares solves the program. Its columns are the shares, then each risk's room
// below its bound, then each risk's excess over it.
func (p program) shares() ([]float64, error) {
	n, k := len(p.courses), len(p.bounds)
	a := mat.NewDense(k+1, n+2*k, nil)
	for i, c := range p.courses {
		a.SetCol(i, append(slices.Clone(c.risks), 1))
	}
	basis := []int{0}
	for j, bound := range p.bounds {
		a.Set(j, n+j, 1)
		a.Set(j, n+k+j, -1)
		if basis = append(basis, n+j); p.courses[0].risks[j] > bound {
			basis[j+1] += k
		}
	}
	costs := slices.Concat(p.values, make([]float64, k), slices.Repeat([]float64{p.steepest}, k))
	_, x, err := lp.Simplex(costs, a, append(slices.Clone(p.bounds), 1), simplexTolerance, basis)
	if err != nil {
		return nil, err
	}
	return x[:n], nil
}

// prices solves the dual: maximise z − Σ price·bound, with z ≤ value + Σ price·risk
// for each course. Its columns are the prices, z, and then a slack for each row.
func (p program) prices() ([]float64, error) {
	n, k := len(p.courses), len(p.bounds)
	a := mat.NewDense(n+k, k+1+n+k, nil)
	var basis []int
	for row := range n + k {
		a.Set(row, k+1+row, 1)
		basis = append(basis, k+1+row)
	}
	for j := range k {
		a.Set(n+j, j, 1)
		for i, c := range p.courses {
			a.Set(i, j, -c.risks[j])
			a.Set(i, k, 1)
		}
	}
	costs := slices.Concat(p.bounds, []float64{-1}, make([]float64, n+k))
	_, x, err := lp.Simplex(costs, a, slices.Concat(p.values, slices.Repeat([]float64{p.steepest}, k)), simplexTolerance, basis)
	if err != nil {
		return nil, err
	}
	for j := range k {
		x[j] = max(x[j], 0) * p.unit
	}
	return x[:k], nil
}
