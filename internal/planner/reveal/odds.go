package reveal

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/fault"
)

// Odds is a distribution over some of the outcomes: Outcomes[k] has the probability P[k], which may be 0.
type Odds struct {
	Outcomes []int
	P        []float64
}

// newOdds returns the odds of outcomes with the given weights, and the weights' sum.
// Where that is 0 the outcomes count alike.
func newOdds(outcomes []int, weight func(i int) float64) (Odds, float64) {
	o := Odds{outcomes, make([]float64, len(outcomes))}
	for k, i := range outcomes {
		o.P[k] = weight(i)
	}
	sum := floats.Sum(o.P)
	for k := range o.P {
		if o.P[k] /= sum; sum == 0 {
			o.P[k] = 1 / float64(len(outcomes))
		}
	}
	return o, sum
}

func (o Odds) among(keep func(i int) bool) (kept Odds) {
	for k, i := range o.Outcomes {
		if keep(i) {
			kept.Outcomes, kept.P = append(kept.Outcomes, i), append(kept.P, o.P[k])
		}
	}
	return kept
}

// Given returns the odds given that the outcome is one of those that pass a test.
func (o Odds) Given(keep func(outcome int) bool) Odds {
	kept := o.among(keep)
	if sum := floats.Sum(kept.P); sum > 0 {
		floats.Scale(1/sum, kept.P)
	}
	return kept
}

// Likeliest is the first outcome of the highest probability.
func (o Odds) Likeliest() int { return o.Outcomes[floats.MaxIdx(o.P)] }

// Pick returns the index at which the running sum of p passes u, a number in [0, 1).
func Pick(p []float64, u float64) (index int) {
	for k, share := range p {
		if share > 0 {
			if index, u = k, u-share; u < 0 {
				break
			}
		}
	}
	return index
}

// Warn adds a warning to the answer.
type Warn = func(format string, args ...any)

// Normalise scales probabilities to a sum of 1, and warns if they were far from it.
// list points at them in the request, and pointer at each one.
func Normalise(weights []float64, list string, pointer func(i int) string, warn Warn) error {
	const tolerance = 0.01 + 1e-9
	if i := floats.MinIdx(weights); weights[i] < 0 {
		return fault.Negative(pointer(i), weights[i])
	}
	sum := floats.Sum(weights)
	if sum == 0 || math.IsInf(sum, 1) {
		return fault.Invalid(list, "the probabilities sum to %g; give fractions that sum to 1", sum)
	}
	fraction := slices.IndexFunc(weights, func(w float64) bool { return w > 0 && w < 1 })
	switch most := floats.MaxIdx(weights); {
	case fraction >= 0 && weights[most] > 1+tolerance:
		warn("%s is %g but %s is %g, which looks like percentages mixed with fractions; they were taken as weights and divided by their sum, %g",
			pointer(most), weights[most], pointer(fraction), weights[fraction], sum)
	case math.Abs(sum-1) > tolerance:
		warn("the probabilities at %s sum to %g; they were scaled to sum to 1", list, sum)
	}
	for i := range weights {
		weights[i] /= sum
	}
	return nil
}
