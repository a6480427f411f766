package mapfile

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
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

// parseNumber reads a number with a decimal point or comma, or nan.
func parseNumber(cell string) (float64, bool) {
	if strings.ContainsAny(cell, "_xX") { // Go's own spellings
		return 0, false
	}
	v, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	return v, err == nil || errors.Is(err, strconv.ErrRange)
}

var likeThousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)

// notation reads the numbers of one file, and holds them to one decimal mark.
type notation struct {
	mark      byte   // '.' or ',', once one is seen
	first     string // the first number with a mark
	firstLine int
	settled   bool // a mark was seen that cannot be a thousands separator
	unmarked  bool // a number without a mark was seen
}

// parse reads one cell. Its error lacks the place.
func (n *notation) parse(cell string, line int) (float64, error) {
	v, ok := parseNumber(cell)
	switch {
	case !ok && strings.HasSuffix(cell, "%"):
		return 0, fmt.Errorf("%s is a percentage; write a plain number, such as 0.5 for 50%%", textfile.Excerpt(cell))
	case !ok:
		return 0, fmt.Errorf("%s is not a number; write one without units or thousands separators, or nan for no data", textfile.Excerpt(cell))
	}
	switch at := strings.IndexAny(cell, ".,"); {
	case at < 0:
		n.unmarked = n.unmarked || !math.IsNaN(v)
		return v, nil
	case n.mark == 0:
		n.mark, n.first, n.firstLine = cell[at], cell, line
	case n.mark != cell[at]:
		return 0, fmt.Errorf("%s, and %s on line %d, mix decimal points and commas; use one of them, and no thousands separators", textfile.Excerpt(cell), textfile.Excerpt(n.first), n.firstLine)
	}
	n.settled = n.settled || !likeThousands.MatchString(cell)
	return v, nil
}

// checkThousands refuses a file in which every mark may be a thousands
// separator. Semicolons between cells tell of a locale that has decimal commas
// and groups thousands by points.
func (n *notation) checkThousands(semicolons bool) error {
	if !n.settled && (n.mark == ',' && !semicolons || n.mark == '.' && semicolons && n.unmarked) {
		return invalid("line %d: the %q in %s may be a decimal mark or a thousands separator; save the file with decimal points, commas between cells and no thousands separators", n.firstLine, n.mark, n.first)
	}
	return nil
}
