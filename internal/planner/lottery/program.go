package lottery

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
)

// program is the linear program of the best lottery under several bounds.
type program struct {
	risks [][]float64 // of each option, in rising order of value
	// values count from the least, in a unit that keeps the simplex method well scaled.
	values, bounds []float64
	unit, steepest float64
}

const simplexTolerance = 1e-10

func bestBySimplex[T any](options []Option[T], bounds []float64, steepest float64) (Lottery[T], error) {
	p := program{unit: cmp.Or(options[len(options)-1].Value-options[0].Value, steepest)}
	p.steepest = steepest / p.unit
	// Values and bounds are eased by distinct tiny amounts, because the method can stall at a degenerate vertex.
	for i, c := range options {
		p.risks = append(p.risks, c.Risks)
		p.values = append(p.values, (c.Value-options[0].Value)/p.unit+simplexTolerance*float64(i+1))
	}
	for j, bound := range bounds {
		p.bounds = append(p.bounds, bound+Rounding*float64(j+1)/(4*MaxRisks))
	}
	shares, err := p.shares()
	if err != nil {
		return Lottery[T]{}, fmt.Errorf("mixing %d options: %w", len(options), err)
	}
	var mix Lottery[T]
	for i, share := range shares {
		if share > Rounding {
			mix.Options, mix.Shares = append(mix.Options, options[i]), append(mix.Shares, share)
		}
	}
	floats.Scale(1/floats.Sum(mix.Shares), mix.Shares)
	if mix.Prices, err = p.prices(); err != nil {
		return Lottery[T]{}, fmt.Errorf("pricing the risks of %d options: %w", len(options), err)
	}
	return mix, nil
}

// shares solves the program. Its columns are the shares, then each risk's room
// below its bound, then each risk's excess over it.
func (p program) shares() ([]float64, error) {
	n, k := len(p.risks), len(p.bounds)
	a := mat.NewDense(k+1, n+2*k, nil)
	for i, risks := range p.risks {
		a.SetCol(i, append(slices.Clone(risks), 1))
	}
	basis := []int{0}
	for j, bound := range p.bounds {
		a.Set(j, n+j, 1)
		a.Set(j, n+k+j, -1)
		if basis = append(basis, n+j); p.risks[0][j] > bound {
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
// for each option. Its columns are the prices, z, and then a slack for each row.
func (p program) prices() ([]float64, error) {
	n, k := len(p.risks), len(p.bounds)
	a := mat.NewDense(n+k, k+1+n+k, nil)
	var basis []int
	for row := range n + k {
		a.Set(row, k+1+row, 1)
		basis = append(basis, k+1+row)
	}
	for j := range k {
		a.Set(n+j, j, 1)
		for i, risks := range p.risks {
			a.Set(i, j, -risks[j])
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
