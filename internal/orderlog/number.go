package orderlog

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/hedgeway/hedgeway/internal/textfile"
)

// grouped is a number whose separators cannot be decimal marks, as in 1 200, 1,200.5 and 1.200.000.
var grouped = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(?:(?:([ '’])\d{3})+(?:[.,]\d+)?|(?:(,)\d{3})+(?:\.\d+|,\d{3})|(?:(\.)\d{3})+(?:,\d+|\.\d{3}))$`)

// plainNumber undoes what a spreadsheet does to show a number. It leaves a date as it is.
func plainNumber(cell string) string {
	marks, wide := 0, false
	for i := range len(cell) {
		switch c := cell[i]; {
		case c == ':' || c == '/' || c == '-' && i > 0:
			return cell
		case c == '.' || c == ',':
			marks++
		case c == ' ' || c == '\'':
			marks += 2
		case c >= utf8.RuneSelf:
			wide = true
		}
	}
	if wide {
		cell = strings.Replace(norm.NFKC.String(cell), "−", "-", 1)
	}
	if wide || marks > 1 {
		if m := grouped.FindStringSubmatch(cell); m != nil {
			return strings.ReplaceAll(cell, m[1]+m[2]+m[3], "")
		}
	}
	return cell
}

func isNumber(cell string) bool {
	_, ok := parseFinite(cell)
	return ok
}

func parseFinite(cell string) (float64, bool) {
	// A failed parse allocates, and every date would be one.
	for i := range len(cell) {
		if c := cell[i]; !isDigit(c) && c != '.' && c != ',' && c|' ' != 'e' && (c != '-' && c != '+' || i > 0 && cell[i-1]|' ' != 'e') {
			return 0, false
		}
	}
	if cell == "" {
		return 0, false
	}
	v, ok := textfile.ParseNumber(cell)
	return v, ok && !math.IsInf(v, 0)
}

// note holds a number to the file's decimal mark. Its error lacks the subject.
func note(notation *textfile.Notation, cell string, row int) error {
	if err := notation.Note(cell, row); err != nil {
		return fmt.Errorf("cannot be read: %w", err)
	}
	return nil
}
