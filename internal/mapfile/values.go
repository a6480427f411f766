package mapfile

import (
	"fmt"
	"math"
	"strings"

	"github.com/hedgeway/hedgeway/internal/textfile"
)

// rasterValue admits a speed, a cost or NaN. Its error lacks the place.
func rasterValue(v float64) (float32, error) {
	if v < 0 || v > math.MaxFloat32 {
		return 0, fmt.Errorf("%g is neither a speed nor a cost; give a finite number from 0 up, or nan for no data", v)
	}
	return float32(v), nil
}

// cellNumber also reads no data as R and C's printf write it.
func cellNumber(cell string) (float64, bool) {
	if cell == "NA" || isNaN(cell) {
		return math.NaN(), true
	}
	return textfile.ParseNumber(cell)
}

// isNaN takes any sign, and the "(ind)" that Windows adds.
func isNaN(text string) bool {
	return strings.EqualFold(strings.TrimSuffix(strings.TrimLeft(text, "+-"), "(ind)"), "nan")
}

// parseCell reads one cell of a raster. Its error lacks the place.
func parseCell(numbers *textfile.Notation, cell string, line int) (float64, error) {
	v, ok := cellNumber(cell)
	switch {
	case !ok && strings.HasSuffix(cell, "%"):
		return 0, fmt.Errorf("%s is a percentage; write a plain number, such as 0.5 for 50%%", textfile.Excerpt(cell))
	case !ok:
		return 0, fmt.Errorf("%s is not a number; write one without units or thousands separators, or nan for no data", textfile.Excerpt(cell))
	case math.IsNaN(v):
		return v, nil
	}
	return v, numbers.Note(cell, line)
}
