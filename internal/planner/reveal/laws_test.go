package reveal

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
)

func TestExcessIsTheIntegralOfSurvival(t *testing.T) {
	for _, law := range []Law{Uniform{.5, 2}, Gamma{3, 2}, Gamma{.7, 2}, Weibull{2.5, 1}, Weibull{.9, 1}, LogNormal{0, .5}, Empirical{[]float64{2, .5, 1}}} {
		whole, err := law.time(10)
		if err != nil {
			t.Fatal(err)
		}
		rest, err := whole.after(.7)
		if err != nil {
			t.Fatal(err)
		}
		for _, time := range []Time{whole, rest} {
			for _, from := range []float64{0, .2, 1.1} {
				if got, want := time.Excess(from), quad.Fixed(time.Survival, from, 25, 4000, nil, 0); !(math.Abs(got-want) <= 4e-3) {
					t.Errorf("the excess of %#v over %v is %v, want %v", law, from, got, want)
				}
			}
		}
	}
}
