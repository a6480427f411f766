package risk

import (
	"cmp"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
)

// DistributionallyRobust is the worst mean among all distributions within total
// variation Delta: that much probability moves from the cheapest outcomes to the dearest.
type DistributionallyRobust struct{ Delta float64 }

// Check implements Objective.
func (o DistributionallyRobust) Check() error {
	if o.Delta < 0 || o.Delta > 1 {
		return fault.Invalid("/objective/delta", "delta is %g; give a share of probability from 0 to 1", o.Delta)
	}
	return nil
}

// CountsImpossible implements Objective.
func (o DistributionallyRobust) CountsImpossible() bool { return o.Delta > 0 }

// Measure implements Objective.
func (o DistributionallyRobust) Measure(p []float64) func([]float64) float64 {
	tail := newTail(p)
	return func(remaining []float64) float64 {
		return tail.sum(remaining, 1-o.Delta) + o.Delta*Largest(remaining)
	}
}

// CVaR is the mean of the dearest 1 − Alpha of the probability.
type CVaR struct{ Alpha float64 }

// Check implements Objective.
func (o CVaR) Check() error {
	if o.Alpha < 0 || o.Alpha >= 1 {
		return fault.Invalid("/objective/alpha", "alpha is %g; give at least 0 and less than 1, such as 0.9 for the worst tenth, or use worst_case", o.Alpha)
	}
	return nil
}

// CountsImpossible implements Objective.
func (CVaR) CountsImpossible() bool { return false }

// Measure implements Objective.
func (o CVaR) Measure(p []float64) func([]float64) float64 {
	tail := newTail(p)
	return func(remaining []float64) float64 { return tail.sum(remaining, 1-o.Alpha) / (1 - o.Alpha) }
}

// tail sums the dearest outcomes. It keeps their order from call to call, which
// makes sorting linear as long as the calls are for neighbouring places.
type tail struct {
	p     []float64
	order []int
}

// manyOutcomes is where sorting by insertion, which is quadratic between distant places, stops paying.
const manyOutcomes = 256

func newTail(p []float64) tail {
	t := tail{p, make([]int, len(p))}
	for i := range t.order {
		t.order[i] = i
	}
	return t
}

// sum is Σ pᵢuᵢ over the dearest outcomes that together have the given probability.
func (t tail) sum(u []float64, probability float64) (sum float64) {
	// Ties go by index, so that the result does not depend on earlier calls.
	before := func(i, j int) bool { return u[i] > u[j] || u[i] == u[j] && i < j }
	if len(u) > manyOutcomes {
		slices.SortFunc(t.order, func(i, j int) int { return cmp.Or(cmp.Compare(u[j], u[i]), i-j) })
	}
	for n, i := range t.order {
		for ; n > 0 && before(i, t.order[n-1]); n-- {
			t.order[n] = t.order[n-1]
		}
		t.order[n] = i
	}
	for _, i := range t.order {
		if t.p[i] >= probability {
			return sum + probability*u[i]
		}
		sum, probability = sum+t.p[i]*u[i], probability-t.p[i]
	}
	return sum
}
