// Package wire holds the types of openapi.yaml, generated from it.
package wire

import (
	"math"
	"strconv"
)

// Whole is an integer that may also be written as 1e4 or 10000.0, as JSON
// Schema allows and as many clients do.
type Whole int

// UnmarshalJSON reads a number that validation has found to be whole. One too
// large for an int is cut down, and so remains over every limit.
func (w *Whole) UnmarshalJSON(text []byte) error {
	v, err := strconv.ParseFloat(string(text), 64)
	*w = Whole(max(min(v, math.MaxInt32), math.MinInt32))
	return err
}
