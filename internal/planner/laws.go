package planner

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/hedgeway/hedgeway/internal/fault"
)

// Exponential reveals the outcome at a time that has no memory, Rate times a unit of time.
type Exponential struct{ Rate float64 }

// Distribution reveals the outcome at a time drawn from a Law.
type Distribution struct{ Law Law }

func (Exponential) name() string  { return "exponential" }
func (Distribution) name() string { return "distribution" }

// Law is a distribution of time: Uniform, Gamma, Weibull, LogNormal or Empirical.
type Law interface {
	// curve checks the parameters.
	curve(limits Limits) (curve, error)
}

// curve describes a random time T.
type curve struct {
	// earliest is the least value of T.
	earliest float64
	// survival is P(T > t).
	survival func(t float64) float64
	// excess is E[max(T − t, 0)].
	excess func(t float64) float64
	// gaps is set if there are stretches after earliest in which T cannot fall.
	gaps bool
}

// after returns the curve of the time still to wait when elapsed has passed without a reveal.
func (c curve) after(elapsed float64) (curve, error) {
	// Further out, the tails of the laws lose their digits.
	const leastChance = 1e-12
	if elapsed == 0 {
		return c, nil
	}
	chance := c.survival(elapsed)
	if !(chance > leastChance) {
		return c, errOverdue(elapsed)
	}
	rest := curve{
		earliest: max(c.earliest-elapsed, 0),
		survival: func(t float64) float64 { return c.survival(elapsed+t) / chance },
		excess:   func(t float64) float64 { return c.excess(elapsed+t) / chance },
	}
	if c.gaps {
		rest.earliest = rest.outlived(math.Nextafter(1, 0))
	}
	return rest, nil
}

// outlived returns the first time that T outlives with at most the given chance, or +Inf.
func (c curve) outlived(chance float64) float64 {
	// The order of floats that are not negative is the order of their bits.
	lo, hi := math.Float64bits(c.earliest), math.Float64bits(math.Inf(1))
	for lo < hi {
		if middle := lo + (hi-lo)/2; c.survival(math.Float64frombits(middle)) > chance {
			lo = middle + 1
		} else {
			hi = middle
		}
	}
	return math.Float64frombits(lo)
}

// within bounds a parameter to where the special functions are accurate and quick.
func within(name string, v, least, most float64) error {
	if v >= least && v <= most {
		return nil
	}
	return fault.Invalid("/reveal/"+name, "%s is %g; give a value from %g to %g", name, v, least, most)
}

// Beyond these scales of time, the drive would vanish in the rounding of the wait, or the other way round.
const leastScale, mostScale = 1e-12, 1e12

func (r Exponential) model(p *problem, _ Limits) (model, error) {
	if err := within("rate", r.Rate, leastScale, mostScale); err != nil {
		return nil, err
	}
	survival := func(t float64) float64 { return math.Exp(-r.Rate * t) }
	return newContinuous(p, curve{survival: survival, excess: func(t float64) float64 { return survival(t) / r.Rate }}, true)
}

func (r Distribution) model(p *problem, limits Limits) (model, error) {
	if r.Law == nil {
		return nil, fault.Invalid("/reveal/name", "name the distribution: uniform, gamma, weibull, lognormal or empirical")
	}
	c, err := r.Law.curve(limits)
	if err != nil {
		return nil, err
	}
	if c, err = c.after(p.Elapsed); err != nil {
		return nil, err
	}
	if wait := c.excess(0); !(wait <= mostScale) {
		return nil, fault.Invalid("/reveal", "the mean reveal time is %g, too long to compute with; give shorter times or a lighter tail", wait)
	}
	return newContinuous(p, c, false)
}

// Uniform is equally likely anywhere from Min to Max.
type Uniform struct{ Min, Max float64 }

func (l Uniform) curve(limits Limits) (curve, error) {
	switch {
	case l.Min < 0:
		return curve{}, negative("/reveal/min", l.Min)
	case l.Max < l.Min:
		return curve{}, fault.Invalid("/reveal/max", "max is %g, before min at %g; swap them", l.Max, l.Min)
	case l.Max == l.Min:
		return Empirical{[]float64{l.Min}}.curve(limits)
	}
	survival := distuv.Uniform{Min: l.Min, Max: l.Max}.Survival
	return curve{earliest: l.Min, survival: survival, excess: func(t float64) float64 {
		return max(l.Min-t, 0) + survival(t)*(l.Max-max(t, l.Min))/2
	}}, nil
}

// Gamma has the mean Shape/Rate.
type Gamma struct{ Shape, Rate float64 }

func (l Gamma) curve(Limits) (curve, error) {
	if err := within("shape", l.Shape, 1e-3, 1e6); err != nil {
		return curve{}, err
	}
	upper := func(shape, t float64) float64 { return upperGamma(shape, l.Rate*t) }
	return curve{
		survival: func(t float64) float64 { return upper(l.Shape, t) },
		excess:   func(t float64) float64 { return max(l.Shape/l.Rate*upper(l.Shape+1, t)-t*upper(l.Shape, t), 0) },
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

func (l Weibull) curve(Limits) (curve, error) {
	if err := within("shape", l.Shape, 0.05, 1e6); err != nil {
		return curve{}, err
	}
	hazard := func(t float64) float64 { return math.Pow(t/l.Scale, l.Shape) }
	wait := l.Scale * math.Gamma(1+1/l.Shape)
	return curve{
		survival: func(t float64) float64 { return math.Exp(-hazard(t)) },
		excess: func(t float64) float64 {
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

func (l LogNormal) curve(Limits) (curve, error) {
	if err := within("mu", l.Mu, -60, 60); err != nil {
		return curve{}, err
	}
	// Erfc keeps the digits of the far tail, which 1 − CDF loses.
	above := func(t, mu float64) float64 { return math.Erfc((math.Log(t)-mu)/l.Sigma/math.Sqrt2) / 2 }
	wait := distuv.LogNormal{Mu: l.Mu, Sigma: l.Sigma}.Mean()
	return curve{
		survival: func(t float64) float64 { return above(t, l.Mu) },
		excess:   func(t float64) float64 { return max(wait*above(t, l.Mu+l.Sigma*l.Sigma)-t*above(t, l.Mu), 0) },
	}, within("sigma", l.Sigma, 1e-9, 5)
}

// Empirical is one of the Samples, each as likely as the next.
type Empirical struct{ Samples []float64 }

func (l Empirical) curve(limits Limits) (curve, error) {
	n := len(l.Samples)
	if n == 0 {
		return curve{}, fault.Invalid("/reveal/samples", "there are no samples; give at least one past reveal time")
	}
	if err := tooMany("/reveal/samples", "samples", n, limits.Samples, "--max-samples"); err != nil {
		return curve{}, err
	}
	if k := slices.IndexFunc(l.Samples, func(t float64) bool { return t < 0 }); k >= 0 {
		return curve{}, negative(fmt.Sprintf("/reveal/samples/%d", k), l.Samples[k])
	}
	times, sumFrom := slices.Sorted(slices.Values(l.Samples)), make([]float64, n+1)
	for k := n - 1; k >= 0; k-- {
		sumFrom[k] = sumFrom[k+1] + times[k]
	}
	passed := func(t float64) int { return sort.Search(n, func(k int) bool { return times[k] > t }) }
	return curve{
		earliest: times[0],
		gaps:     true,
		survival: func(t float64) float64 { return float64(n-passed(t)) / float64(n) },
		excess: func(t float64) float64 {
			k := passed(t)
			return max(sumFrom[k]-t*float64(n-k), 0) / float64(n)
		},
	}, nil
}
