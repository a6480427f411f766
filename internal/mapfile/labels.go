package mapfile

import (
	"fmt"
	"math"
	"regexp"

	"github.com/hedgeway/hedgeway/internal/textfile"
)

// Labels says which labels a CSV raster has. When it is empty, the file must tell.
type Labels string

// A raster's rows are labelled by its first column, and its columns by its first line.
const (
	NoLabels     Labels = "none"
	RowLabels    Labels = "rows"
	ColumnLabels Labels = "columns"
	BothLabels   Labels = "both"
)

var (
	// indexHeading heads a column of row labels.
	indexHeading = regexp.MustCompile(`(?i)^(|y|y ?[/\\] ?x|rows?|id|index|unnamed: 0)$`)
	// quotedLabel opens a row as R writes it: a name in quotes, and then a bare number.
	quotedLabel = regexp.MustCompile(`^"[^",]*"[,;|\s]\s*[-+.\dN]`)
)

// findLabels looks for row labels at a line, which the rest follows. It reports whether the line is their headings.
func (t *csvTable) findLabels(line string, rest lines) bool {
	number := rest.number
	below, _ := rest.next()
	switch {
	case pointColumns.MatchString(line):
	case headsLabels(line, below):
		t.rowLabels = true
		t.warn("line %d and the first column were dropped as labels; add labels=none to the query if they are values", number)
		return true
	case quotedLabel.MatchString(line) && quotedLabel.MatchString(below):
		t.rowLabels = true
		t.warn("the first column is in quotes, and was dropped as labels; add labels=none to the query if it holds values")
	}
	return false
}

// headsLabels reports whether a line is the headings of a table with row labels, whose first row is below.
func headsLabels(line, below string) bool {
	separator := separatorOf(below)
	headings, row := surveyRow(line, 0, separator, 1), surveyRow(below, 0, separator, 1)
	if surveyRow(below, 0, separator, 0).margin > 0 || row.numbers < 2 || headings.margin != 1 || headings.width != row.width {
		return false
	}
	var corner string
	var numbers []float32
	for column, cell := range csvCells(line, separator) {
		if column == 0 {
			corner = cell
		} else if v, ok := textfile.ParseNumber(cell); ok {
			numbers = append(numbers, float32(v))
		}
	}
	// Under an empty corner, other numbers may be a row whose first cell has no data.
	return indexHeading.MatchString(corner) && (corner != "" || len(numbers) == 0 || len(numbers) > 1 && numbersItems(numbers, 0, 1, len(numbers)))
}

// counts reports whether n values, a stride apart, are whole numbers that rise or fall by one.
func counts(values []float32, first, stride, n int) bool {
	if n < 2 {
		return false
	}
	start := float64(values[first])
	step := float64(values[first+stride]) - start
	for k := range n {
		if float64(values[first+k*stride]) != start+float64(k)*step {
			return false
		}
	}
	return math.Abs(step) == 1 && start == math.Trunc(start)
}

// numbersItems reports whether values count from 0 or 1, or down to that.
func numbersItems(values []float32, first, stride, n int) bool {
	return counts(values, first, stride, n) && min(values[first], values[first+(n-1)*stride]) <= 1
}

// checkNumbering looks for labels that nothing marks as such, which pandas writes without
// headings or index names. A raster whose far side counts too is more likely a slope.
func (t *csvTable) checkNumbering() error {
	height := len(t.values) / t.width
	for _, side := range []struct {
		first              string
		labels             Labels
		stride, n, farSide int
	}{
		{"column", RowLabels, t.width, height, t.width - 1},
		{"row", ColumnLabels, 1, t.width, (height - 1) * t.width},
	} {
		if side.labels == RowLabels && t.rowLabels || !counts(t.values, 0, side.stride, side.n) || side.n == 2 && t.values[0] != 0 {
			continue
		}
		mend := fmt.Sprintf("add labels=%[1]s to the query if it labels the %[1]s, labels=both for labels on both sides, or labels=none", side.labels)
		if side.n > 2 && numbersItems(t.values, 0, side.stride, side.n) && !counts(t.values, side.farSide, side.stride, side.n) {
			return invalid("the first %s counts %g, %g, …, so it may hold labels and not values; %s", side.first, t.values[0], t.values[side.stride], mend)
		}
		t.warn("the first %s counts %g, %g, … and was read as values; %s", side.first, t.values[0], t.values[side.stride], mend)
	}
	return nil
}
