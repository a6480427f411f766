package risk

import (
	"math"

	"github.com/hedgeway/hedgeway/internal/fault"
)

// Sensitive is log E[exp(Beta·cost)] / Beta: the mean for Beta near 0, and
// the worst likely outcome for a large one.
type Sensitive struct{ Beta float64 }

// Check implements Objective.
func (o Sensitive) Check() error {
	if o.Beta < 0 {
		return fault.Invalid("/objective/beta", "beta is %g; give 0 for the mean, or more to avoid risk", o.Beta)
	}
	return nil
}

// CountsImpossible implements Objective.
func (Sensitive) CountsImpossible() bool { return false }

// Measure implements Objective.
func (o Sensitive) Measure(p []float64) func([]float64) float64 {
	// Below this the measure and the mean differ by less than rounding.
	const negligible = 1e-16
	return func(remaining []float64) float64 {
		most := 0.0
		for i, u := range remaining {
			if p[i] > 0 {
				most = max(most, u)
			}
		}
		if o.Beta*most < negligible {
			return Mean(p, remaining)
		}
		// Measuring from the largest cost avoids overflow, and expm1 keeps the digits of a small Beta.
		grow, shrink := math.Exp, math.Log
		if o.Beta*most < 1 {
			grow, shrink = math.Expm1, math.Log1p
		}
		sum := 0.0
		for i, u := range remaining {
			if p[i] > 0 {
				sum += p[i] * grow(o.Beta*(u-most))
			}
		}
		return most + shrink(sum)/o.Beta
	}
}
