package mapfile

import (
	"regexp"
	"strings"
)

var spreadsheetError = regexp.MustCompile(`^(N/A\b|NV\b|NAME\?|[A-Z/0]+!)`)

// lines walks through decoded text.
type lines struct {
	rest   string
	number int // of the line last returned, from 1
}

// nextRaw returns the next line as it stands.
func (l *lines) nextRaw() (line string, ok bool) {
	if l.rest == "" {
		return "", false
	}
	line, l.rest, _ = strings.Cut(l.rest, "\n")
	l.number++
	return line, true
}

// next returns the next line that holds more than blanks and a comment, without the comment.
func (l *lines) next() (line string, ok bool) {
	for {
		if line, ok = l.nextRaw(); !ok {
			return "", false
		}
		line = withoutComment(line)
		if strings.TrimSpace(line) != "" {
			return line, true
		}
	}
}

// withoutComment keeps a # that opens a cell, as in a spreadsheet's #DIV/0!.
func withoutComment(line string) string {
	before, comment, found := strings.Cut(line, "#")
	if found && spreadsheetError.MatchString(comment) {
		return line
	}
	before, _, _ = strings.Cut(before, "//")
	return before
}

// keyAndValue splits a header line, and lowers the key.
func keyAndValue(line string) (key, value string) {
	line = strings.TrimSpace(line)
	end := strings.IndexAny(line, " \t")
	if end < 0 {
		end = len(line)
	}
	return strings.ToLower(line[:end]), strings.TrimSpace(line[end:])
}
