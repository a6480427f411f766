package orderlog

import (
	"errors"
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/hedgeway/hedgeway/internal/textfile"
	"github.com/hedgeway/hedgeway/internal/world"
)

// maxName is the longest id that a place may have, in bytes.
const maxName = 1000

// placeReader reads one of a row's places. Where a row gives it in several ways, the name counts.
type placeReader struct {
	name, point, x, y *column
	notation          *textfile.Notation
}

func newPlaceReader(c columns, p placeFields, notation *textfile.Notation) placeReader {
	return placeReader{name: c[p.name], point: c[p.point], x: c[p.x], y: c[p.y], notation: notation}
}

func (p *placeReader) isGiven(cells []string) bool {
	return p.name.of(cells) != "" || p.point.of(cells) != "" || p.x.of(cells) != "" || p.y.of(cells) != ""
}

func (p *placeReader) isWhole(cells []string) bool {
	return p.name.of(cells) != "" || p.point.of(cells) != "" || p.x.of(cells) != "" && p.y.of(cells) != ""
}

// read returns the column at fault with an error, which lacks the subject.
func (p *placeReader) read(row int, cells []string) (_ Place, at *column, err error) {
	for _, c := range [...]*column{p.name, p.point} {
		if cell := c.of(cells); cell != "" {
			place, err := parsePlace(cell, c == p.point)
			return place, c, err
		}
	}
	var xy [2]float64
	for i, c := range [...]*column{p.x, p.y} {
		cell := plainNumber(c.of(cells))
		v, ok := parseFinite(cell)
		if !ok {
			return Place{}, c, errors.New("is not a coordinate; write a number, without a unit")
		}
		if xy[i], err = v, note(p.notation, cell, row); err != nil {
			return Place{}, c, err
		}
	}
	return Place{At: world.Point{X: xy[0], Y: xy[1]}}, nil, nil
}

// bareCoordinates is a pair that may be x and y, or latitude and longitude.
var bareCoordinates = regexp.MustCompile(`^-?\d+\.\d+[,; ] ?-?\d+\.\d+$`)

// parsePlace reads [x, y], (x, y), POINT (x y) or a name.
func parsePlace(cell string, expectPoint bool) (Place, error) {
	bracketed := strings.TrimLeft(strings.TrimPrefix(cell, "POINT"), " ")
	if n := len(bracketed); n > 2 && (bracketed[0] == '[' && bracketed[n-1] == ']' || bracketed[0] == '(' && bracketed[n-1] == ')') {
		if at, ok := parsePoint(strings.TrimSpace(bracketed[1 : n-1])); ok {
			return Place{At: at}, nil
		}
		if expectPoint || bracketed[1] == '"' {
			return Place{}, errors.New("is not a point; write it like [3.5, 4]")
		}
	}
	switch {
	case expectPoint && bareCoordinates.MatchString(cell):
		return Place{}, errors.New("does not say which number is x; write it as [x, y], with a longitude first")
	case cell == "true" || cell == "false" || strings.HasPrefix(cell, `{"`):
		return Place{}, errors.New("is not a place; write a name, or a point like [3.5, 4]")
	case len(cell) > maxName || strings.ContainsAny(cell, "\n\x00"):
		return Place{}, errors.New("is too long for a name, or has several lines; check the column and its quotes")
	}
	return Place{Name: plainName(cell)}, nil
}

// plainName gives one spelling to names that look the same: an accent joins its letter, and a space that does not break becomes one that does.
func plainName(name string) string {
	return strings.ReplaceAll(norm.NFC.String(name), "\u00A0", " ")
}

func parsePoint(pair string) (at world.Point, ok bool) {
	// A bare comma is tried late, since it may be a decimal comma.
	for _, separator := range []string{";", ", ", ",", " "} {
		if first, second, found := strings.Cut(pair, separator); found {
			x, isX := parseFinite(strings.TrimSpace(first))
			y, isY := parseFinite(strings.TrimSpace(second))
			return world.Point{X: x, Y: y}, isX && isY && (separator != "," || !strings.Contains(second, ","))
		}
	}
	return at, false
}
