package convert

import (
	"github.com/hedgeway/hedgeway/api/internal/wire"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
)

// modelReader reads objectives and reveals.
type modelReader struct{ *Reader }

func (r modelReader) objective(o *wire.Objective) risk.Objective {
	if o == nil {
		return nil
	}
	kind := or(o.Type, wire.ObjectiveTypeExpected)
	takes := func(needed ...string) {
		r.only("/objective", "the objective type "+string(kind), o, []string{"type"}, needed...)
	}
	switch kind {
	case wire.ObjectiveTypeWorstCase:
		takes()
		return risk.WorstCase{}
	case wire.ObjectiveTypeRiskSensitive:
		takes("beta")
		return risk.Sensitive{Beta: or(o.Beta, 0)}
	case wire.ObjectiveTypeDistributionallyRobust:
		takes("delta")
		return risk.DistributionallyRobust{Delta: or(o.Delta, 0)}
	case wire.ObjectiveTypeCvar:
		takes("alpha")
		return risk.CVaR{Alpha: or(o.Alpha, 0)}
	}
	takes()
	return risk.Expected{}
}

func (r modelReader) reveal(w *wire.Reveal) reveal.Reveal {
	if w == nil || len(given(w)) == 0 {
		return nil
	}
	kind := or(w.Type, "")
	takes := func(needed ...string) {
		r.only("/reveal", "the reveal type "+string(kind), w, []string{"type"}, needed...)
	}
	switch kind {
	case wire.RevealTypeFixed:
		takes("time")
		return reveal.Fixed{Time: or(w.Time, 0)}
	case wire.RevealTypeDiscrete:
		takes("stages")
		return reveal.Discrete{Stages: each("/reveal/stages", w.Stages, r.discreteStage)}
	case wire.RevealTypeInspections:
		takes("stages")
		return reveal.Inspections{Stages: each("/reveal/stages", w.Stages, r.inspection)}
	case wire.RevealTypeExponential:
		takes("rate")
		return reveal.Exponential{Rate: or(w.Rate, 0)}
	case wire.RevealTypeDistribution:
		return reveal.Distribution{Law: r.law(w)}
	}
	r.invalid("/reveal/type", "reveal needs a type; add fixed, discrete, inspections, exponential or distribution")
	return nil
}

func (r modelReader) discreteStage(at string, s *wire.Stage) reveal.DiscreteStage {
	r.only(at, "a discrete stage", s, []string{"outcome_probabilities"}, "probability")
	return reveal.DiscreteStage{Time: s.Time, Probability: or(s.Probability, 0), OutcomeProbabilities: s.OutcomeProbabilities}
}

func (r modelReader) inspection(at string, s *wire.Stage) reveal.Inspection {
	r.only(at, "an inspection", s, []string{"outcomes"})
	return reveal.Inspection{Time: s.Time, Outcomes: s.Outcomes}
}

func (r modelReader) law(w *wire.Reveal) reveal.Law {
	name := or(w.Name, "")
	takes := func(needed ...string) {
		r.only("/reveal", "the "+string(name)+" distribution", w, []string{"type", "name"}, needed...)
	}
	switch name {
	case wire.RevealNameUniform:
		takes("min", "max")
		return reveal.Uniform{Min: or(w.Min, 0), Max: or(w.Max, 0)}
	case wire.RevealNameGamma:
		takes("shape", "rate")
		return reveal.Gamma{Shape: or(w.Shape, 0), Rate: or(w.Rate, 0)}
	case wire.RevealNameWeibull:
		takes("shape", "scale")
		return reveal.Weibull{Shape: or(w.Shape, 0), Scale: or(w.Scale, 0)}
	case wire.RevealNameLognormal:
		takes("mu", "sigma")
		return reveal.LogNormal{Mu: or(w.Mu, 0), Sigma: or(w.Sigma, 0)}
	case wire.RevealNameEmpirical:
		takes("samples")
		return reveal.Empirical{Samples: w.Samples}
	}
	r.invalid("/reveal/name", "a distribution needs a name; add uniform, gamma, weibull, lognormal or empirical")
	return nil
}
