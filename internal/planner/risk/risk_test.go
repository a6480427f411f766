package risk

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestClosedForms(t *testing.T) {
	p, u := []float64{.5, .3, .2, 0}, []float64{1, 2, 4, 10}
	for objective, want := range map[Objective]float64{
		Expected{}:                 1.9,
		WorstCase{}:                10,
		CVaR{.6}:                   3,
		DistributionallyRobust{.1}: 2.8,
		Sensitive{1}:               math.Log(.5*math.Exp(1) + .3*math.Exp(2) + .2*math.Exp(4)),
	} {
		if got := objective.Measure(p)(u); !(math.Abs(got-want) <= 1e-12) {
			t.Errorf("%#v gives %v, want %v", objective, got, want)
		}
	}
}

func TestSmoothedTendsToTheMeasureAndKnowsItsDerivatives(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	objectives := []Objective{Expected{}, WorstCase{}, CVaR{0}, CVaR{.7}, DistributionallyRobust{.2}, DistributionallyRobust{1}, Sensitive{0}, Sensitive{2}, Sensitive{1e9}}
	for trial := range 300 {
		n, objective := 1+random.IntN(6), objectives[trial%len(objectives)]
		p, u, direction := make([]float64, n), make([]float64, n), make([]float64, n)
		for i := range n {
			p[i], u[i], direction[i] = random.Float64(), 3*random.Float64(), random.NormFloat64()
		}
		floats.Scale(1/floats.Sum(p), p)
		smoothed := objective.Smooth(p)
		if got, want := smoothed(u, 1e-8, 1, nil), objective.Measure(p)(u); !(math.Abs(got-want) <= 1e-6) {
			t.Errorf("%#v is %v when barely smoothed, want %v", objective, got, want)
		}

		const width, step = .2, 1e-3
		var d Derivatives
		d.Reset(n)
		here := smoothed(u, width, 1, &d)
		along := func(s float64) float64 {
			return smoothed(floats.AddScaledTo(slices.Clone(u), u, s, direction), width, 1, nil)
		}
		ahead, behind, curvature := along(step), along(-step), 0.0
		for _, h := range d.Curvature {
			for i := 0; i < n && floats.Sum(h) > 0; i++ {
				curvature += h[i] * math.Pow(direction[i]-floats.Dot(h, direction)/floats.Sum(h), 2)
			}
		}
		if got, want := floats.Dot(d.Slope, direction), (ahead-behind)/(2*step); !(math.Abs(got-want) <= 1e-4) {
			t.Errorf("%#v has the slope %v, want %v", objective, got, want)
		}
		if want := (ahead + behind - 2*here) / (step * step); !(math.Abs(curvature-want) <= 1e-2) {
			t.Errorf("%#v has the curvature %v, want %v", objective, curvature, want)
		}
	}
}
