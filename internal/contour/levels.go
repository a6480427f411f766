package contour

import (
	"math"
	"slices"
	"strconv"

	"github.com/hedgeway/hedgeway/internal/world"
)

// DefaultLevels is about how many levels make a readable picture.
const DefaultLevels = 12

// Range returns the least and the greatest finite value; ok is false if there is none.
func Range(values []float32) (low, high float64, ok bool) {
	least, most := float32(math.MaxFloat32), float32(-math.MaxFloat32)
	for _, v := range values {
		if v < least && v >= -math.MaxFloat32 {
			least = v
		}
		if v > most && v <= math.MaxFloat32 {
			most = v
		}
	}
	return float64(least), float64(most), least <= most
}

// Levels returns at most count round levels, strictly inside the range of r.
func Levels(r *world.Raster, count int) []float64 {
	low, high, _ := Range(r.Values)
	return slices.DeleteFunc(Round(low, high, count), func(v float64) bool { return v <= low || v >= high })
}

// Round returns the multiples of a round step from low to high: the finest step
// of 1, 2 or 5 times a power of ten that makes at most count intervals.
func Round(low, high float64, count int) []float64 {
	const slack = 1e-9 // lets 0.3/0.1 count as 3
	least := (high - low) / float64(max(count, 1))
	if !(least > 0) || math.IsInf(least, 0) {
		return nil
	}
	power := math.Pow(10, math.Floor(math.Log10(least)))
	step := 10 * power
	for _, factor := range []float64{5, 2, 1} {
		if factor*power >= least*(1-slack) {
			step = factor * power
		}
	}
	var values []float64
	first := math.Ceil(low/step - slack)
	for k := 0.0; k <= float64(count) && first+k <= high/step+slack; k++ {
		// Through text, so that three steps of 0.1 are the float64 nearest to 0.3.
		v, _ := strconv.ParseFloat(strconv.FormatFloat((first+k)*step, 'g', 15, 64), 64)
		values = append(values, v)
	}
	return slices.Compact(values)
}
