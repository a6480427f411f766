package reveal

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/hedgeway/hedgeway/internal/fault"
)

// Law is a distribution of time: Uniform, Gamma, Weibull, LogNormal or Empirical.
type Law interface {
	// time checks the parameters.
	time(maxSamples int) (Time, error)
}

// within bounds a parameter to where the special functions are accurate and quick.
func within(name string, v, least, most float64) error {
	if v >= least && v <= most {
		return nil
	}
	return fault.Invalid("/reveal/"+name, "%s is %g; give a value from %g to %g", name, v, least, most)
}

// Uniform is equally likely anywhere from Min to Max.
type Uniform struct{ Min, Max float64 }

func (l Uniform) time(maxSamples int) (Time, error) {
	switch {
	case l.Min < 0:
		return Time{}, fault.Negative("/reveal/min", l.Min)
	case l.Max < l.Min:
		return Time{}, fault.Invalid("/reveal/max", "max is %g, before min at %g; swap them", l.Max, l.Min)
	case l.Max == l.Min:
		return Empirical{[]float64{l.Min}}.time(maxSamples)
	}
	survival := distuv.Uniform{Min: l.Min, Max: l.Max}.Survival
	return Time{Earliest: l.Min, Survival: survival, Excess: func(t float64) float64 {
		return max(l.Min-t, 0) + survival(t)*(l.Max-max(t, l.Min))/2
	}}, nil
}

// Gamma has the mean Shape/Rate.
type Gamma struct{ Shape, Rate float64 }

func (l Gamma) time(int) (Time, error) {
	if err := within("shape", l.Shape, 1e-3, 1e6); err != nil {
		return Time{}, err
	}
	upper := func(shape, t float64) float64 { return upperGamma(shape, l.Rate*t) }
	return Time{
		Survival: func(t float64) float64 { return upper(l.Shape, t) },
		Excess:   func(t float64) float64 { return max(l.Shape/l.Rate*upper(l.Shape+1, t)-t*upper(l.Shape, t), 0) },
	}, within("rate", l.Rate, leastScale, mostScale)
}

// upperGamma is the regularised upper incomplete gamma function, for any x ≥ 0.
func upperGamma(a, x float64) float64 {
	if x > mostScale { // far beyond any shape
		return 0
	}
	return mathext.GammaIncRegComp(a, x)
}

// Weibull outlives t with the chance exp(−(t/Scale)^Shape).
type Weibull struct{ Shape, Scale float64 }

func (l Weibull) time(int) (Time, error) {
	if err := within("shape", l.Shape, 0.05, 1e6); err != nil {
		return Time{}, err
	}
	hazard := func(t float64) float64 { return math.Pow(t/l.Scale, l.Shape) }
	wait := l.Scale * math.Gamma(1+1/l.Shape)
	return Time{
		Survival: func(t float64) float64 { return math.Exp(-hazard(t)) },
		Excess: func(t float64) float64 {
			// With a large shape the hazard underflows long before t is negligible.
			if h := hazard(t); h > 1e-16 {
				return wait * upperGamma(1/l.Shape, h)
			}
			return wait - t
		},
	}, within("scale", l.Scale, leastScale, mostScale)
}

// LogNormal is a time whose logarithm is normal, with mean Mu and deviation Sigma.
type LogNormal struct{ Mu, Sigma float64 }

func (l LogNormal) time(int) (Time, error) {
	if err := within("mu", l.Mu, -60, 60); err != nil {
		return Time{}, err
	}
	// Erfc keeps the digits of the far tail, which 1 − CDF loses.
	above := func(t, mu float64) float64 { return math.Erfc((math.Log(t)-mu)/l.Sigma/math.Sqrt2) / 2 }
	wait := distuv.LogNormal{Mu: l.Mu, Sigma: l.Sigma}.Mean()
	return Time{
		Survival: func(t float64) float64 { return above(t, l.Mu) },
		Excess:   func(t float64) float64 { return max(wait*above(t, l.Mu+l.Sigma*l.Sigma)-t*above(t, l.Mu), 0) },
	}, within("sigma", l.Sigma, 1e-9, 5)
}

// Empirical is one of the Samples, each as likely as the next.
type Empirical struct{ Samples []float64 }

func (l Empirical) time(maxSamples int) (Time, error) {
	n := len(l.Samples)
	if n == 0 {
		return Time{}, fault.Invalid("/reveal/samples", "there are no samples; give at least one past reveal time")
	}
	if err := fault.TooMany("/reveal/samples", "samples", n, maxSamples, "--max-samples"); err != nil {
		return Time{}, err
	}
	if k := slices.IndexFunc(l.Samples, func(t float64) bool { return t < 0 }); k >= 0 {
		return Time{}, fault.Negative(fmt.Sprintf("/reveal/samples/%d", k), l.Samples[k])
	}
	times, sumFrom := slices.Sorted(slices.Values(l.Samples)), make([]float64, n+1)
	for k := n - 1; k >= 0; k-- {
		sumFrom[k] = sumFrom[k+1] + times[k]
	}
	passed := func(t float64) int { return sort.Search(n, func(k int) bool { return times[k] > t }) }
	return Time{
		Earliest: times[0],
		Atoms:    slices.Compact(slices.Clone(times)),
		Survival: func(t float64) float64 { return float64(n-passed(t)) / float64(n) },
		Excess: func(t float64) float64 {
			k := passed(t)
			return max(sumFrom[k]-t*float64(n-k), 0) / float64(n)
		},
	}, nil
}
