package formula

import (
	"math"
	"strings"
	"testing"
)

var known = map[string]float64{ // at x = 3, y = 4
	"1.4 + 0.6*cos(2*pi*x)*sin(2*pi*y)":  1.4,
	"-x^2":                               -9,
	"2^x^2":                              512,
	"x**2 - y/8":                         8.5,
	"1/2":                                0.5,
	"010 + .5 + 1e1":                     20.5,
	"2^-1":                               0.5,
	"hypot(x, y)":                        5,
	"max(0, 1-x) + min(x, y, 2)":         2,
	"x < y ? x*y : 0":                    12,
	"1 < x < 2":                          0,
	"(x > 1) * y":                        4,
	"x > 1 && !(y == 4) || x != 3":       0,
	"floor(sqrt(x*y)) + abs(x - y)":      4,
	"log(exp(x + y)) + tan(atan2(x, y))": 7.75,
}

func TestValues(t *testing.T) {
	for text, want := range known {
		f, err := Parse(text)
		if err != nil {
			t.Errorf("%s: %v", text, err)
			continue
		}
		if got := f.At(3, 4); math.Abs(got-want) > 1e-12 {
			t.Errorf("%s = %v, want %v", text, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"1,5*x":       "write 1.5",
		"sqrt(0,5)":   "decimal comma",
		"max(0,5, x)": "decimal comma",
		"x // 2":      `"//" at character 3`,
		"x | abs()":   "not allowed",
		"x % 2":       "not allowed",
		"2 × x":       "character 3",
		"z + 1":       `"z" at character 1`,
		"cosh(x)":     `"cosh" is unknown`,
		"len(x)":      `"len" is unknown`,
		"sin(x, y)":   "sin takes 1",
		"1..5":        "unknown",
		"2 x":         "character 3",
		"true":        "unknown",
		"":            "a formula has",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error %v, want one with %q", text, err, want)
		}
	}
}

func TestProperties(t *testing.T) {
	f, _ := Parse("2*pi > 6 ? 3 : 4")
	if v, ok := f.Constant(); !ok || v != 3 || f.Jumps() {
		t.Errorf("a constant choice: %v, %v, jumps %v", v, ok, f.Jumps())
	}
	f, _ = Parse("1 + floor(x)")
	if _, ok := f.Constant(); ok || !f.Jumps() {
		t.Error("floor(x) varies and jumps")
	}
}

// FuzzRows holds the row evaluator to the point evaluator.
func FuzzRows(f *testing.F) {
	for text := range known {
		f.Add(text)
	}
	xs := []float64{-1.5, 0.25, 3, 7}
	f.Fuzz(func(t *testing.T, text string) {
		if len(text) > 500 {
			t.Skip()
		}
		formula, err := Parse(text)
		if err != nil {
			t.Skip()
		}
		row := formula.Rows(xs)
		for _, y := range []float64{4, -0.75} {
			for i, got := range row(y) {
				want := formula.At(xs[i], y)
				if got != want && !(math.IsNaN(got) && math.IsNaN(want)) {
					t.Fatalf("%s at (%v, %v): %v by rows, %v alone", text, xs[i], y, got, want)
				}
			}
		}
	})
}
