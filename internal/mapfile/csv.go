package mapfile

import (
	"iter"
	"regexp"
	"strings"

	"github.com/hedgeway/hedgeway/internal/textfile"
	"github.com/hedgeway/hedgeway/internal/world"
)

var (
	// pointColumns heads a list of points, which would pass for a narrow raster.
	pointColumns = regexp.MustCompile(`(?i)^\W*(\w+\W+)?(x\W+y|y\W+x|lon\w*\W+lat\w*|lat\w*\W+(lon\w*|lng)|row\W+col(umn)?)(\W+\w+){0,2}\W*$`)
	// pairedCommas is a row such as "1,5, 2,5".
	pairedCommas = regexp.MustCompile(`^\s*\d+,\d+(, +\d+,\d+)+\s*$`)
	// likeNumber is a cell that was meant as one, such as "50%" or "1.5m", and not a date.
	likeNumber  = regexp.MustCompile(`^[-+]?[.,]?\d[\d.,]*([^-\d.,]|$)`)
	spacedCells = regexp.MustCompile(`[^,\s]\s+[^,\s]`)
)

// maxTitleLines bounds the search for a raster in a text that is something else.
const maxTitleLines = 100

// csvTable reads the rows of a CSV raster. Empty columns on either side of it are margins.
type csvTable struct {
	*reading
	separator     byte
	margin, width int
	hasMargins    bool
	rowLabels     bool // in the first column
	firstLine     int
	numbers       textfile.Notation
	values        []float32
}

func readCSV(r *reading, text []byte) (*world.Map, error) {
	l := &lines{rest: string(text)}
	t := &csvTable{reading: r, rowLabels: r.labels == RowLabels || r.labels == BothLabels}
	if r.labels == ColumnLabels || r.labels == BothLabels {
		l.next()
	}
	if err := t.findShape(*l); err != nil {
		return nil, err
	}
	if err := t.addRows(l); err != nil {
		return nil, err
	}
	if err := t.numbers.CheckThousands(t.separator == ';'); err != nil {
		return nil, err
	}
	if t.hasMargins {
		t.warn("empty columns beside the raster were skipped, which leaves %d; write nan for no data", t.width)
	}
	if r.labels == "" {
		if err := t.checkNumbering(); err != nil {
			return nil, err
		}
	}
	return &world.Map{Width: t.width, Height: len(t.values) / t.width, Values: t.values}, nil
}

// addRows also looks at the lines that hold no cells, since one that is skipped may have been meant as a row.
func (t *csvTable) addRows(l *lines) error {
	emptyRow, comment := 0, 0
	for raw, ok := l.nextRaw(); ok; raw, ok = l.nextRaw() {
		switch line := withoutComment(raw); {
		case strings.TrimSpace(line) == "" && (t.separator != '\t' || line != raw || !strings.Contains(line, "\t")):
			if row := surveyRow(raw, l.number, t.separator, 0); row.numbers > 0 && row.numbers >= t.width-1 && row.width == t.width {
				comment = l.number
			}
		case isEmptyRow(line):
			emptyRow = l.number
		case l.number < t.firstLine:
		case emptyRow > t.firstLine:
			return invalid("line %d is a row of empty cells inside the raster; remove it, or write nan for no data", emptyRow)
		default:
			if err := t.addRow(line, l.number); err != nil {
				return err
			}
		}
	}
	if emptyRow > 0 {
		t.warn("empty rows above or below the raster, such as line %d, were skipped; write nan for no data", emptyRow)
	}
	if comment > 0 {
		t.warn("line %d was skipped as a comment, though it has the shape of a row; if it is one, correct its first cell", comment)
	}
	return nil
}

func isEmptyRow(line string) bool { return strings.Trim(line, ",;|\t \"") == "" }

// findShape looks past titles and labels for the first row of numbers, and takes the table's shape from it.
func (t *csvTable) findShape(l lines) error {
	var titles []csvRow
	for len(titles) < maxTitleLines {
		line, ok := l.next()
		if !ok {
			break
		}
		if t.labels == "" && !t.rowLabels && t.findLabels(line, l) {
			continue
		}
		switch row := t.survey(line, l.number, separatorOf(line)); {
		case row.width == 0:
		case row.opensWithText && pointColumns.MatchString(line):
			return invalid("line %d heads a list of points; a CSV raster is a grid, with one line for each row of cells", l.number)
		case row.opensWithText:
			titles = append(titles, row)
		case pairedCommas.MatchString(line):
			return invalid("line %d has commas that may be decimal commas or part cells; put semicolons between cells, or use decimal points", l.number)
		default:
			t.separator, t.margin, t.width, t.firstLine = row.separator, row.margin, row.width, row.line
			return t.checkTitles(titles)
		}
	}
	return invalid("the file is in no known format, and has no rows of numbers; add labels=rows to the query if each opens with a label; %s", knownFormats)
}

// survey leaves out a row's label.
func (t *csvTable) survey(line string, number int, separator byte) csvRow {
	if t.rowLabels {
		return surveyRow(line, number, separator, 1)
	}
	return surveyRow(line, number, separator, 0)
}

// checkTitles refuses a title that may be a row with a slip in its first cell.
func (t *csvTable) checkTitles(titles []csvRow) error {
	for _, title := range titles {
		if title = t.survey(title.text, title.line, t.separator); title.width >= t.width && 2*title.numbers >= t.width {
			return invalid("line %d, column %d: %s is not a number, but the line has the shape of a row; correct the cell, open a title with #, or name the labels in the query, as labels=both", title.line, title.margin+1, textfile.Excerpt(title.first))
		}
	}
	if len(titles) > 0 {
		t.warn("the text above line %d was skipped as a title", t.firstLine)
	}
	return nil
}

// csvRow is the shape of one line.
type csvRow struct {
	text          string
	line          int
	separator     byte
	margin, width int    // empty cells before the first filled one, and from that to the last
	numbers       int    // cells that hold one
	first         string // filled cell
	opensWithText bool
}

func surveyRow(line string, number int, separator byte, firstColumn int) csvRow {
	row := csvRow{text: line, line: number, separator: separator}
	for column, cell := range csvCells(line, row.separator) {
		if cell == "" || column < firstColumn {
			continue
		}
		_, isNumber := cellNumber(cell)
		if isNumber {
			row.numbers++
		}
		if row.width == 0 {
			row.margin, row.first = column, cell
			row.opensWithText = !isNumber && !likeNumber.MatchString(cell)
		}
		row.width = column - row.margin + 1
	}
	return row
}

// separatorOf tries the comma last, since it may be a decimal comma. A comma
// with a blank after it is not one.
func separatorOf(line string) byte {
	line = strings.TrimSpace(line)
	switch {
	case strings.Contains(line, ";"):
		return ';'
	case strings.Contains(line, "|"):
		return '|'
	case strings.Contains(line, ", "), strings.Contains(line, ",\t"):
		return ','
	case strings.Contains(line, "\t"):
		return '\t'
	case spacedCells.MatchString(line):
		return ' '
	}
	return ','
}

// csvCells yields a line's cells by column, without quotes and padding. Unlike
// encoding/csv it holds no row in memory, which may be as long as the file.
func csvCells(line string, separator byte) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		column, start, quoted := 0, 0, false
		for i := 0; i <= len(line); i++ {
			if i < len(line) {
				if quoted = quoted != (line[i] == '"'); quoted || line[i] != separator {
					continue
				}
			}
			cell := strings.TrimSpace(strings.Trim(strings.TrimSpace(line[start:i]), `"`))
			if start = i + 1; cell == "" && separator == ' ' {
				continue
			}
			if !yield(column, cell) {
				return
			}
			column++
		}
	}
}

func (t *csvTable) addRow(line string, number int) error {
	const emptyCell = "line %d, column %d is empty; write nan for no data, or add labels=both to the query if the rows and columns have labels"
	rows := len(t.values)/t.width + 1
	if err := t.checkSize(t.width, rows); err != nil {
		return err
	}
	for column, cell := range csvCells(line, t.separator) {
		switch inside := column >= t.margin && column < t.margin+t.width; {
		case column == 0 && t.rowLabels:
		case column < t.margin && cell != "":
			return invalid(emptyCell, t.firstLine, column+1)
		case !inside && cell != "":
			return t.ragged(line, number)
		case !inside:
			t.hasMargins = true
		case cell == "":
			return invalid(emptyCell, number, column+1)
		default:
			if err := t.addCell(cell, number); err != nil {
				return invalid("line %d, column %d: %v", number, column+1, err)
			}
		}
	}
	if len(t.values) != rows*t.width {
		return t.ragged(line, number)
	}
	return nil
}

func (t *csvTable) addCell(cell string, line int) error {
	v, err := parseCell(&t.numbers, cell, line)
	if err != nil {
		return err
	}
	value, err := rasterValue(v)
	t.values = append(t.values, value)
	return err
}

func (t *csvTable) ragged(line string, number int) error {
	return invalid("line %d has %d cells that do not line up with the %d of line %d; fill every cell, and put semicolons between numbers that have decimal commas", number, t.survey(line, number, t.separator).width, t.width, t.firstLine)
}
