package fault

import (
	"math"
	"testing"
)

func TestMessagesPrintShortNumbers(t *testing.T) {
	for _, c := range []struct {
		format string
		v      float64
		want   string
	}{
		{"%.0f", 1e301, "1e+301"},
		{"%f", -math.MaxFloat64, "-1.8e+308"},
		{"%.0f", 26000001, "26000001"},
		{"%.1f", 0.25001, "0.3"},
		{"%g", math.Nextafter(0.3, 1), "0.3"},
		{"%v", 5400000.125, "5400000.125"},
		{"%g", 1e-300, "1e-300"},
		{"%.3g", math.Pi, "3.14"},
	} {
		if got := Invalid("", c.format, c.v).Detail; got != c.want {
			t.Errorf("%s of %v is %s, want %s", c.format, c.v, got, c.want)
		}
	}
}
