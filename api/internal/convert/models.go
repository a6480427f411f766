package convert

import (
	"github.com/hedgeway/hedgeway/api/internal/wire"
	"github.com/hedgeway/hedgeway/internal/planner"
)

func (r *Reader) objective(o *wire.Objective) planner.Objective {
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
		return planner.WorstCase{}
	case wire.ObjectiveTypeRiskSensitive:
		takes("beta")
		return planner.RiskSensitive{Beta: or(o.Beta, 0)}
	case wire.ObjectiveTypeDistributionallyRobust:
		takes("delta")
		return planner.DistributionallyRobust{Delta: or(o.Delta, 0)}
	case wire.ObjectiveTypeCvar:
		takes("alpha")
		return planner.CVaR{Alpha: or(o.Alpha, 0)}
	}
	takes()
	return planner.Expected{}
}

func (r *Reader) reveal(w *wire.Reveal) planner.Reveal {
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
		return planner.Fixed{Time: or(w.Time, 0)}
	case wire.RevealTypeDiscrete:
		takes("stages")
		return planner.Discrete{Stages: each("/reveal/stages", w.Stages, r.discreteStage)}
	case wire.RevealTypeInspections:
		takes("stages")
		return planner.Inspections{Stages: each("/reveal/stages", w.Stages, r.inspection)}
	case wire.RevealTypeExponential:
		takes("rate")
		return planner.Exponential{Rate: or(w.Rate, 0)}
	case wire.RevealTypeDistribution:
		return planner.Distribution{Law: r.law(w)}
	}
	r.invalid("/reveal/type", "reveal needs a type; add fixed, discrete, inspections, exponential or distribution")
	return nil
}

func (r *Reader) discreteStage(at string, s *wire.Stage) planner.DiscreteStage {
	r.only(at, "a discrete stage", s, []string{"outcome_probabilities"}, "probability")
	return planner.DiscreteStage{Time: s.Time, Probability: or(s.Probability, 0), OutcomeProbabilities: s.OutcomeProbabilities}
}

func (r *Reader) inspection(at string, s *wire.Stage) planner.Inspection {
	r.only(at, "an inspection", s, []string{"outcomes"})
	return planner.Inspection{Time: s.Time, Outcomes: s.Outcomes}
}

func (r *Reader) law(w *wire.Reveal) planner.Law {
	name := or(w.Name, "")
	takes := func(needed ...string) {
		r.only("/reveal", "the "+string(name)+" distribution", w, []string{"type", "name"}, needed...)
	}
	switch name {
	case wire.RevealNameUniform:
		takes("min", "max")
		return planner.Uniform{Min: or(w.Min, 0), Max: or(w.Max, 0)}
	case wire.RevealNameGamma:
		takes("shape", "rate")
		return planner.Gamma{Shape: or(w.Shape, 0), Rate: or(w.Rate, 0)}
	case wire.RevealNameWeibull:
		takes("shape", "scale")
		return planner.Weibull{Shape: or(w.Shape, 0), Scale: or(w.Scale, 0)}
	case wire.RevealNameLognormal:
		takes("mu", "sigma")
		return planner.LogNormal{Mu: or(w.Mu, 0), Sigma: or(w.Sigma, 0)}
	case wire.RevealNameEmpirical:
		takes("samples")
		return planner.Empirical{Samples: w.Samples}
	}
	r.invalid("/reveal/name", "a distribution needs a name; add uniform, gamma, weibull, lognormal or empirical")
	return nil
}
