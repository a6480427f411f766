package textfile

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// ParseNumber reads a number with a decimal point or comma, or nan.
func ParseNumber(cell string) (float64, bool) {
	if strings.ContainsAny(cell, "_xX") { // Go's own spellings
		return 0, false
	}
	v, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	return v, err == nil || errors.Is(err, strconv.ErrRange)
}

var likeThousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)

// Notation holds the numbers of one file to one decimal mark.
type Notation struct {
	mark      byte   // '.' or ',', once one is seen
	first     string // the first number with a mark
	firstLine int
	settled   bool // a mark was seen that cannot be a thousands separator
	unmarked  bool // a number without a mark was seen
}

// Note takes in a cell that ParseNumber has read. Its error lacks the place.
func (n *Notation) Note(cell string, line int) error {
	switch at := strings.IndexAny(cell, ".,"); {
	case at < 0:
		n.unmarked = true
		return nil
	case n.mark == 0:
		n.mark, n.first, n.firstLine = cell[at], cell, line
	case n.mark != cell[at]:
		return fmt.Errorf("%s, and %s on line %d, mix decimal points and commas; use one of them, and no thousands separators", Excerpt(cell), Excerpt(n.first), n.firstLine)
	}
	n.settled = n.settled || !likeThousands.MatchString(cell)
	return nil
}

// CheckThousands refuses a file in which every mark may be a thousands
// separator. Semicolons between cells tell of a locale that has decimal commas
// and groups thousands by points.
func (n *Notation) CheckThousands(semicolons bool) error {
	if !n.settled && (n.mark == ',' && !semicolons || n.mark == '.' && semicolons && n.unmarked) {
		return malformed("line %d: the %q in %s may be a decimal mark or a thousands separator; save the file with decimal points, commas between cells and no thousands separators", n.firstLine, n.mark, n.first)
	}
	return nil
}
