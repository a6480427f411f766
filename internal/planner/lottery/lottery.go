// Package lottery mixes options at random, so that the mean value is least and
// each mean risk is within its bound (paper 4.4). It takes the options' values
// and risks, and returns the probability of each and a price for each risk.
//
// One risk is solved on the convex hull, as in the paper, and several by the simplex method.
package lottery

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Rounding is far below any probability that matters, and above the rounding of sums of them.
const Rounding = 1e-9

// MaxRisks is the most risks that a lottery weighs.
const MaxRisks = 8

// Option is something to choose, with its value and its risks.
type Option[T any] struct {
	Choice T
	Value  float64
	Risks  []float64
}

// Lottery is options with the probabilities of taking them.
type Lottery[T any] struct {
	Options []Option[T]
	Shares  []float64
	// Prices are what a unit of each risk is worth: the dual solution.
	Prices []float64
}

// Certain is the lottery that always takes one option.
func Certain[T any](o Option[T]) Lottery[T] {
	return Lottery[T]{Options: []Option[T]{o}, Shares: []float64{1}}
}

// Mean is the mean of some figure of the choices.
func (l Lottery[T]) Mean(figure func(T) float64) (sum float64) {
	for k, o := range l.Options {
		sum += l.Shares[k] * figure(o.Choice)
	}
	return sum
}

// Risks are the mean risks.
func (l Lottery[T]) Risks() []float64 {
	risks := make([]float64, len(l.Options[0].Risks))
	for k, o := range l.Options {
		floats.AddScaled(risks, l.Shares[k], o.Risks)
	}
	return risks
}

// Within reports whether every risk keeps its bound.
func (l Lottery[T]) Within(bounds []float64) bool {
	for k, r := range l.Risks() {
		if r > bounds[k]+Rounding {
			return false
		}
	}
	return true
}

// ReducedCost is by how much an option is worse than the lottery, at its prices.
// Only an option of negative reduced cost can improve it.
func (l Lottery[T]) ReducedCost(o Option[T]) float64 {
	priced := func(o Option[T]) float64 { return o.Value + floats.Dot(l.Prices, o.Risks) }
	mean := 0.0
	for k, own := range l.Options {
		mean += l.Shares[k] * priced(own)
	}
	return priced(o) - mean
}

// Best minimises the mean value with each risk within its bound, using at most
// one option more than there are bounds. Where the bounds cannot be met, the
// excess is charged at the steepest price.
func Best[T any](options []Option[T], bounds []float64, steepest float64) (Lottery[T], error) {
	if len(bounds) == 1 {
		return bestOnHull(Hull(options), bounds[0], steepest), nil
	}
	return bestBySimplex(undominated(options), bounds, steepest)
}

// undominated drops every option that another matches or beats on value and on all risks.
func undominated[T any](options []Option[T]) (kept []Option[T]) {
	byValue := func(a, b Option[T]) int {
		return cmp.Or(cmp.Compare(a.Value, b.Value), slices.Compare(a.Risks, b.Risks))
	}
	for _, o := range slices.SortedStableFunc(slices.Values(options), byValue) {
		noRiskier := func(other Option[T]) bool {
			for k, r := range other.Risks {
				if r > o.Risks[k]+Rounding/100 {
					return false
				}
			}
			return true
		}
		if !slices.ContainsFunc(kept, noRiskier) {
			kept = append(kept, o)
		}
	}
	return kept
}
