package orderlog

import (
	"slices"
	"strings"
	"unicode"
)

// maxTitleLines bounds the search for the headings.
const maxTitleLines = 100

// separators are tried in this order. The comma comes late, since it may be a decimal comma.
const separators = ";\t|, "

// openCSV finds the first line that has the headings of a time and a place, and with it the separator.
func openCSV(text string, names map[Field]string) (*table, error) {
	// Where no line will do, the fault is that of the one most like headings.
	closest, refusal := 0, error(invalid("no line has headings; put them above the orders, as in time,place"))
	for number := 1; number <= maxTitleLines && text != ""; number++ {
		for _, separator := range []byte(separators) {
			s := csvScanner{rest: text, line: number, separator: separator}
			headings, err := s.next(nil)
			if err != nil || len(headings) < 2 || slices.ContainsFunc(headings, looksLikeTime) {
				continue
			}
			found, err := findColumns(headings, names)
			if err == nil && (separator != ' ' || s.nextHas(len(headings))) {
				return &table{columns: found, each: s.each(len(headings)), rowNoun: "row", semicolons: separator == ';', width: len(headings)}, nil
			}
			likeness := len(found)*maxColumns + len(headings)
			if err != nil && separator != ' ' && likeness > closest && (len(found) > 0 || !slices.ContainsFunc(headings, isNumber)) {
				closest, refusal = likeness, invalid("row %d: %v", number, err)
			}
		}
		_, text, _ = strings.Cut(text, "\n")
	}
	return nil, refusal
}

// looksLikeTime tells a row of orders, or a title such as "Date:;3 May 2026;Site:;Ulm", from headings.
func looksLikeTime(cell string) bool {
	s, err := splitStamp(cell)
	return err == nil && (s.hasClock && s.date == "" || len(parseDate(s.date).midnights) > 0)
}

// csvScanner splits rows. encoding/csv either refuses an inch mark and blanks
// around quotes or, with LazyQuotes, lets one stray quote swallow the rows below.
type csvScanner struct {
	rest      string
	line      int // on which rest starts
	separator byte
	// width is the number of headings, once it is known.
	width int
}

func (s *csvScanner) each(width int) func(func(int, []string) error) error {
	return func(visit func(int, []string) error) (err error) {
		rows := csvScanner{rest: s.rest, line: s.line, separator: s.separator, width: width}
		var cells []string
		for rows.rest != "" && err == nil {
			number := rows.line
			if cells, err = rows.next(cells[:0]); err == nil {
				err = visit(number, cells)
			}
		}
		return err
	}
}

// nextHas reports whether the next row has so many cells, which tells headings from a title of as many words.
func (s *csvScanner) nextHas(width int) bool {
	ahead := *s
	cells, err := ahead.next(nil)
	return err == nil && len(cells) == width && !slices.ContainsFunc(cells, func(cell string) bool { return strings.ContainsAny(cell, ";\t|") }) &&
		slices.ContainsFunc(cells, func(cell string) bool { return isNumber(cell) || looksLikeTime(cell) })
}

// next appends the cells of one row, without their quotes and padding.
func (s *csvScanner) next(cells []string) ([]string, error) {
	for len(cells) < maxColumns {
		s.skipPadding()
		var cell string
		if strings.HasPrefix(s.rest, `"`) || strings.HasPrefix(s.rest, `="`) {
			var err error
			if cell, err = s.quoted(); err != nil {
				return nil, err
			}
		} else {
			end := 0
			for end < len(s.rest) && s.rest[end] != s.separator && s.rest[end] != '\n' {
				end++
			}
			cell, s.rest = s.rest[:end], s.rest[end:]
		}
		cells = append(cells, strings.TrimFunc(cell, isPadding))
		if s.separator == ' ' {
			s.skipPadding()
		}
		switch {
		case s.rest == "" || s.rest[0] == '\n':
			s.rest, s.line = strings.TrimPrefix(s.rest, "\n"), s.line+1
			return cells, nil
		case s.separator != ' ':
			s.rest = s.rest[1:]
		}
	}
	return nil, invalid("row %d has over %d cells; export fewer columns, with a line for each order", s.line, maxColumns)
}

// isPadding includes the marks that come with pasted text and with files that were joined.
func isPadding(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' || r == '\u200B' }

func (s *csvScanner) skipPadding() {
	for s.rest != "" && (s.rest[0] == ' ' || s.rest[0] == '\t' && s.separator != '\t') {
		s.rest = s.rest[1:]
	}
	s.rest = strings.TrimPrefix(s.rest, "\uFEFF")
}

// quoted reads "a cell", or the ="0012" that keeps a spreadsheet from making a number of it.
func (s *csvScanner) quoted() (string, error) {
	const mend = `row %d: a cell opens with a quote, but does not end with one; close it, and write a quote inside a cell as ""`
	_, inside, _ := strings.Cut(s.rest, `"`)
	end := 0
	for {
		n := strings.IndexByte(inside[end:], '"')
		if n < 0 {
			return "", invalid(mend, s.line)
		}
		if end += n; !strings.HasPrefix(inside[end:], `""`) {
			break
		}
		end += 2
	}
	cell := inside[:end]
	s.rest = inside[end+1:]
	if s.separator != ' ' {
		s.skipPadding()
	}
	if s.rest != "" && s.rest[0] != s.separator && s.rest[0] != '\n' || s.holdsRows(cell) {
		return "", invalid(mend, s.line)
	}
	s.line += strings.Count(cell, "\n")
	if formula, ok := strings.CutPrefix(cell, `=""`); ok {
		return strings.TrimSuffix(formula, `""`), nil
	}
	return strings.ReplaceAll(cell, `""`, `"`), nil
}

// holdsRows reports whether a cell of several lines is rather what lies between two stray quotes.
func (s *csvScanner) holdsRows(cell string) bool {
	_, below, found := strings.Cut(cell, "\n")
	if !found || s.width == 0 || strings.Count(cell, string(s.separator)) < s.width-1 {
		return false
	}
	for part := range strings.FieldsFuncSeq(below, func(r rune) bool { return r == rune(s.separator) || r == '\n' }) {
		if isNumber(part) || looksLikeTime(part) {
			return true
		}
	}
	return false
}
