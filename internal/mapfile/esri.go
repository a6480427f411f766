package mapfile

import (
	"math"
	"slices"
	"strings"

	"github.com/hedgeway/hedgeway/internal/textfile"
	"github.com/hedgeway/hedgeway/internal/world"
)

// esriNoData stands for no data when the header names no other value.
const esriNoData = -9999

var esriKeys = []string{"ncols", "nrows", "xllcorner", "yllcorner", "xllcenter", "yllcenter", "cellsize", "dx", "dy", "nodata_value"}

type esriHeader map[string]float64

func readESRI(r *reading, text []byte) (*world.Map, error) {
	l := &lines{rest: string(text)}
	header, err := readESRIHeader(l)
	if err != nil {
		return nil, err
	}
	m, err := header.grid(r.Limits)
	if err != nil {
		return nil, err
	}
	noData, named := header["nodata_value"]
	if !named {
		noData = esriNoData
	}
	if m.Values, err = esriValues(l, m.Width*m.Height, noData); err != nil {
		return nil, err
	}
	flipRows(m.Values, m.Width)
	return m, nil
}

// readESRIHeader leaves l before the first line of values. Lines before the first key are titles.
func readESRIHeader(l *lines) (esriHeader, error) {
	header := esriHeader{}
	for {
		before := *l
		line, ok := l.next()
		key, value := keyAndValue(line)
		if !slices.Contains(esriKeys, key) {
			if ok && len(header) == 0 {
				continue
			}
			*l = before
			return header, nil
		}
		if _, twice := header[key]; twice {
			return nil, invalid("line %d: duplicate key %s; keep one of them", l.number, key)
		}
		if header[key], ok = textfile.ParseNumber(value); !ok || key != "nodata_value" && !finite(header[key]) {
			return nil, invalid("line %d: %s is %s; give a number", l.number, key, textfile.Excerpt(value))
		}
	}
}

func (h esriHeader) grid(limits Limits) (*world.Map, error) {
	for _, key := range []string{"ncols", "nrows"} {
		if v := h[key]; v < 1 || v != math.Trunc(v) || v > 1<<53 {
			return nil, invalid("%s is missing or not a count; give a whole number from 1 up", key)
		}
	}
	size, ok := h["cellsize"]
	if !ok && h["dx"] == h["dy"] {
		size = h["dx"]
	}
	if size <= 0 {
		return nil, invalid("cellsize is missing or not positive; give the side of a cell, and resample a grid whose cells are not square")
	}
	var origin [2]float64
	for i, axis := range []string{"x", "y"} {
		corner, hasCorner := h[axis+"llcorner"]
		centre, hasCentre := h[axis+"llcenter"]
		if hasCorner == hasCentre {
			return nil, invalid("the header must place the grid once; give either %[1]sllcorner or %[1]sllcenter", axis)
		}
		if origin[i] = corner; hasCentre {
			origin[i] = centre - size/2
		}
	}
	m := &world.Map{Width: int(h["ncols"]), Height: int(h["nrows"]), Resolution: size, Origin: world.Point{X: origin[0], Y: origin[1]}}
	return m, limits.checkSize(m.Width, m.Height)
}

// esriValues reads count values. The format lets a row run over several lines.
func esriValues(l *lines, count int, noData float64) ([]float32, error) {
	values := make([]float32, 0, min(count, len(l.rest)))
	var numbers textfile.Notation
	for line, ok := l.next(); ok; line, ok = l.next() {
		before := len(values)
		for cell := range strings.FieldsSeq(line) {
			if len(values) == count {
				return nil, invalid("line %d has values beyond the %d of ncols × nrows; make them agree", l.number, count)
			}
			v, err := parseCell(&numbers, cell, l.number)
			// Writers round the lowest float32 differently in the header and the rows.
			if float32(v) == float32(noData) {
				v = math.NaN()
			}
			var value float32
			if err == nil {
				value, err = rasterValue(v)
			}
			if err != nil {
				return nil, invalid("line %d, value %d: %v", l.number, len(values)-before+1, err)
			}
			values = append(values, value)
		}
	}
	if len(values) < count {
		return nil, invalid("the grid has %d values and ncols × nrows is %d; send the whole file", len(values), count)
	}
	return values, numbers.CheckThousands(false)
}
