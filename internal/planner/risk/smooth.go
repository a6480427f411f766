package risk

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// Smoothed is ρ with its kinks rounded off over a width of cost, for Newton's
// method. It tends to ρ as the width tends to 0. It adds scale times its
// derivatives to d, unless that is nil. It serves one goroutine.
type Smoothed func(remaining []float64, width, scale float64, d *Derivatives) float64

// Derivatives are those of a Smoothed, by the remaining costs.
type Derivatives struct {
	Slope []float64
	// The Hessian is the sum, over each h of Curvature, of diag(h) − hhᵀ/Σh.
	Curvature [2][]float64
}

// Reset makes the derivatives zero, for n outcomes.
func (d *Derivatives) Reset(n int) {
	for _, v := range [...]*[]float64{&d.Slope, &d.Curvature[0], &d.Curvature[1]} {
		*v = append((*v)[:0], make([]float64, n)...)
	}
}

// Hinge is max(x, 0) rounded off over a width, with its first and second derivative.
// It is the smoothing of Chen, Harker, Kanzow and Smale.
func Hinge(x, width float64) (value, slope, curvature float64) {
	w2 := width * width
	root := math.Sqrt(x*x + 4*w2)
	if value = (x + root) / 2; x < 0 { // The sum would cancel.
		value = 2 * w2 / (root - x)
	}
	return value, value / root, 2 * w2 / (root * root * root)
}

// Smooth implements Objective.
func (Expected) Smooth(p []float64) Smoothed {
	return func(remaining []float64, _, scale float64, d *Derivatives) float64 {
		for i := 0; d != nil && i < len(p); i++ {
			d.Slope[i] += scale * p[i]
		}
		return Mean(p, remaining)
	}
}

// Smooth implements Objective.
func (WorstCase) Smooth(p []float64) Smoothed {
	// Any weight above 1 lets one outcome fill the tail alone, and leaves the threshold finite.
	weights := make([]float64, len(p))
	for i := range weights {
		weights[i] = 2
	}
	return smoothTail(weights, 1, 0)
}

// Smooth implements Objective.
func (o CVaR) Smooth(p []float64) Smoothed {
	return smoothTail(p, 1-o.Alpha, 1)
}

// Smooth implements Objective.
func (o DistributionallyRobust) Smooth(p []float64) Smoothed {
	worst := WorstCase{}.Smooth(p)
	if o.Delta == 1 {
		return worst
	}
	rest := CVaR{o.Delta}.Smooth(p)
	return func(remaining []float64, width, scale float64, d *Derivatives) float64 {
		return o.Delta*worst(remaining, width, scale*o.Delta, d) + (1-o.Delta)*rest(remaining, width, scale*(1-o.Delta), d)
	}
}

// Smooth implements Objective.
func (o Sensitive) Smooth(p []float64) Smoothed {
	return func(remaining []float64, width, scale float64, d *Derivatives) float64 {
		beta := min(o.Beta, 1/width)
		value := Sensitive{beta}.Measure(p)(remaining)
		for i := 0; d != nil && i < len(p); i++ {
			if p[i] > 0 {
				slope := scale * p[i] * math.Exp(beta*(remaining[i]-value))
				d.Slope[i] += slope
				d.Curvature[0][i] += beta * slope
			}
		}
		return value
	}
}

// smoothTail is the mean of the dearest mass of the weights: the least, over a
// threshold θ, of θ + Σ weightᵢ·max(uᵢ − θ, 0) / mass. Its curvature goes to the given term.
func smoothTail(weights []float64, mass float64, term int) Smoothed {
	total := 0.0
	for _, w := range weights {
		total += w
	}
	if mass >= total*(1-1e-9) { // The tail is everything, and has no threshold.
		return Expected{}.Smooth(weights)
	}
	threshold := 0.0 // Each call starts from the last one's.
	return func(remaining []float64, width, scale float64, d *Derivatives) float64 {
		threshold = tailThreshold(weights, remaining, mass, total, width, threshold)
		sum := threshold
		for i, w := range weights {
			value, slope, curvature := Hinge(remaining[i]-threshold, width)
			if sum += w / mass * value; d != nil {
				d.Slope[i] += scale * w / mass * slope
				d.Curvature[term][i] += scale * w / mass * curvature
			}
		}
		return sum
	}
}

// tailThreshold finds the θ above which lies the given mass, by Newton's method within a bracket.
func tailThreshold(weights, remaining []float64, mass, total, width, guess float64) float64 {
	const mostSteps, tolerance = 100, 1e-11
	// A hinge's slope at a distance x from its kink is within (width/x)² of 0 or 1.
	lo, hi := -width*math.Sqrt(total/(total-mass)), Largest(remaining)+width*math.Sqrt(total/mass)
	for range mostSteps {
		if !(guess > lo && guess < hi) {
			guess = (lo + hi) / 2
		}
		excess, rate := -mass, 0.0
		for i, w := range weights {
			_, slope, curvature := Hinge(remaining[i]-guess, width)
			excess, rate = excess+w*slope, rate+w*curvature
		}
		if excess > 0 {
			lo = guess
		} else {
			hi = guess
		}
		next := guess + excess/rate
		if math.Abs(excess) <= tolerance*mass || next == guess || hi-lo <= 1e-15*math.Abs(hi) {
			break
		}
		guess = next
	}
	return guess
}

// Penalty is by how much the mean under some weights, which are the slopes of an objective's Smoothed, can
// exceed the objective. That is their relative entropy over Beta for Sensitive, and nothing for the others.
func Penalty(o Objective, p, weights []float64) float64 {
	if s, ok := o.(Sensitive); ok && s.Beta > 0 {
		return max(stat.KullbackLeibler(weights, p), 0) / s.Beta
	}
	return 0
}
