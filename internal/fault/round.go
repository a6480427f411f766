package fault

import "math"

// RoundUp rounds a NearestFeasible up to five significant digits, past any rounding in the last of sixteen.
func RoundUp(x float64) float64 {
	if x <= 0 {
		return 0
	}
	scale := math.Pow10(4 - int(math.Floor(math.Log10(x))))
	if up := math.Round(x*scale) / scale; up >= x {
		return up
	}
	return math.Ceil(x*scale+1e-9) / scale
}
