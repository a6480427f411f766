package textfile

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/hedgeway/hedgeway/internal/fault"
)

// maxKeys bounds the memory that finds duplicates in one object.
const maxKeys = 1 << 16

// scanner checks JSON in one pass. encoding/json takes no comments, keeps the
// last of two equal keys and replaces broken escapes, all without a word.
type scanner struct {
	text  []byte
	at    int
	way   []step
	clean []byte // a copy of text with comments and trailing commas blanked, once there is one
}

func cleanJSON(text []byte) ([]byte, error) {
	s := scanner{text: text, way: make([]step, 0, 16)}
	if err := s.value(); err != nil {
		return nil, err
	}
	if s.next(); s.at < len(text) {
		return nil, s.expected("the end, as the document is complete")
	}
	if s.clean != nil {
		return s.clean, nil
	}
	return text, nil
}

func (s *scanner) peek() byte {
	if s.at < len(s.text) {
		return s.text[s.at]
	}
	return 0
}

// next skips blanks and comments, and returns the byte after them or 0.
func (s *scanner) next() byte {
	for {
		switch c := s.peek(); {
		case c == ' ' || c == '\n' || c == '\t':
			s.at++
		case c != '/' && c != '#' && c < utf8.RuneSelf || !s.blankOut():
			return c
		}
	}
}

// blankOut skips a comment, or a space that JSON lacks, like a pasted U+00A0.
func (s *scanner) blankOut() bool {
	n := commentLength(s.text[s.at:])
	if r, size := utf8.DecodeRune(s.text[s.at:]); unicode.IsSpace(r) {
		n = size
	}
	if n <= 0 {
		return false
	}
	s.blank(s.at, s.at+n)
	s.at += n
	return true
}

func (s *scanner) blank(from, to int) {
	if s.clean == nil {
		s.clean = bytes.Clone(s.text)
	}
	for i := from; i < to; i++ {
		s.clean[i] = ' '
	}
}

func (s *scanner) value() error {
	switch c := s.next(); {
	case c == '-' || isDigit(c):
		return s.number()
	case c == '"':
		_, err := s.quoted()
		return err
	case len(s.way) >= maxDepth:
		return s.fail(s.at, "nesting is deeper than %d levels; flatten it", maxDepth)
	case c == '{':
		return s.object()
	case c == '[':
		return s.sequence(']', func(index int) (step, error) { return step{index: index}, nil })
	}
	for _, word := range [...]string{"true", "false", "null"} {
		if bytes.HasPrefix(s.text[s.at:], []byte(word)) {
			s.at += len(word)
			return nil
		}
	}
	return s.expected("a value")
}

// sequence scans the members of an array or object. enter reads what comes before each value.
func (s *scanner) sequence(closer byte, enter func(index int) (step, error)) error {
	s.at++
	for index := 0; s.next() != closer; index++ {
		if index > 0 {
			comma := s.at
			if s.peek() != ',' {
				return s.expected(fmt.Sprintf("',' or '%c'", closer))
			}
			if s.at++; s.next() == closer {
				s.blank(comma, comma+1)
				break
			}
		}
		into, err := enter(index)
		if err != nil {
			return err
		}
		s.way = append(s.way, into)
		if err := s.value(); err != nil {
			return err
		}
		s.way = s.way[:len(s.way)-1]
	}
	s.at++
	return nil
}

func (s *scanner) object() error {
	seen := map[string]int{}
	return s.sequence('}', func(index int) (step, error) {
		start := s.at
		if index == maxKeys {
			return step{}, s.fail(start, "an object has over %d keys; use a list", maxKeys)
		}
		if s.peek() != '"' {
			return step{}, s.expected("a key in double quotes")
		}
		key, err := s.key()
		if err != nil {
			return step{}, err
		}
		if first, twice := seen[string(key)]; twice {
			s.way = append(s.way, step{key, -1})
			return step{}, s.fail(start, duplicateKey, Excerpt(string(key)), place(s.text, first))
		}
		seen[string(key)] = start
		if s.next() != ':' {
			return step{}, s.expected("':' after the key")
		}
		s.at++
		return step{key, -1}, nil
	})
}

const duplicateKey = "duplicate key %s, first given at %s; keep one of them"

func (s *scanner) key() ([]byte, error) {
	quoted, err := s.quoted()
	if err != nil {
		return nil, err
	}
	if bytes.IndexByte(quoted, '\\') < 0 {
		return quoted[1 : len(quoted)-1], nil
	}
	var key string
	err = json.Unmarshal(quoted, &key)
	return []byte(key), err
}

// quoted scans a string and returns it with its quotes.
func (s *scanner) quoted() ([]byte, error) {
	start := s.at
	for s.at++; ; {
		switch c := s.peek(); {
		case c == '"':
			s.at++
			return s.text[start:s.at], nil
		case c == 0 || c == '\n':
			return nil, s.fail(start, `this string does not end on its line; close it with "`)
		case c < ' ':
			return nil, s.fail(s.at, `a string holds a control character; write it as \u%04x`, c)
		case c == '\\':
			n := escapeLength(s.text[s.at:])
			if n == 0 {
				return nil, s.fail(s.at, `this escape is no whole character; write a backslash as \\`)
			}
			s.at += n
		default:
			s.at++
		}
	}
}

// escapeLength measures the escape that opens text, or is 0 if that is invalid.
func escapeLength(text []byte) int {
	const unit = len(`\u0000`)
	if len(text) > 1 && strings.IndexByte(`"\/bfnrt`, text[1]) >= 0 {
		return 2
	}
	switch r := escapedUnit(text); {
	case r < 0:
		return 0
	case !utf16.IsSurrogate(r):
		return unit
	case utf16.DecodeRune(r, escapedUnit(text[unit:])) != utf8.RuneError:
		return 2 * unit
	}
	return 0
}

// escapedUnit reads \uXXXX, or returns -1.
func escapedUnit(text []byte) rune {
	if len(text) >= 6 && text[0] == '\\' && text[1] == 'u' {
		if n, err := strconv.ParseUint(string(text[2:6]), 16, 16); err == nil {
			return rune(n)
		}
	}
	return -1
}

func (s *scanner) number() error {
	const alwaysFinite = 300 // digits, without an exponent
	start := s.at
	s.skip('-')
	first, whole := s.peek(), s.digits()
	ok := whole == 1 || whole > 1 && first != '0'
	if s.skip('.') {
		ok = s.digits() > 0 && ok
	}
	exponent := s.skip('e') || s.skip('E')
	if exponent {
		_ = s.skip('+') || s.skip('-')
		ok = s.digits() > 0 && ok
	}
	if !ok {
		return s.fail(start, "%s is not a JSON number; write a finite one like 10, -0.5 or 1e-3, without leading zeros", s.word(start))
	}
	if exponent || whole > alwaysFinite {
		if _, err := strconv.ParseFloat(string(s.text[start:s.at]), 64); err != nil {
			return s.fail(start, notFinite, s.word(start))
		}
	}
	return nil
}

const notFinite = "%s is not a finite number; give one between -1e308 and 1e308"

func (s *scanner) skip(c byte) bool {
	found := s.peek() == c
	if found {
		s.at++
	}
	return found
}

func (s *scanner) digits() int {
	start := s.at
	for isDigit(s.peek()) {
		s.at++
	}
	return s.at - start
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// word quotes the token at an offset.
func (s *scanner) word(at int) string {
	rest := s.text[at:]
	if end := bytes.IndexAny(rest, " \t\n,:[]{}"); end >= 0 {
		rest = rest[:max(end, 1)]
	}
	return Excerpt(string(rest))
}

// expected reports what stands in place of want, and the likely slip.
func (s *scanner) expected(want string) error {
	rest := s.text[s.at:]
	opens := func(prefix string) bool { return bytes.HasPrefix(rest, []byte(prefix)) }
	mend := "correct the JSON there"
	switch {
	case len(rest) == 0:
		return s.fail(s.at, "the JSON ends where %s should follow; send the whole document", want)
	case opens("/*"):
		mend = "close the comment with */"
	case opens("NaN"), opens("Inf"):
		mend = "numbers must be finite"
	case opens("'"), opens("“"), opens("„"), opens("‘"):
		mend = `use straight double quotes (")`
	case s.at > 1 && isDigit(rest[0]) && s.text[s.at-1] == ',' && isDigit(s.text[s.at-2]):
		mend = "if this is a decimal comma, write a decimal point"
	}
	return s.fail(s.at, "expected %s, found %s; %s", want, s.word(s.at), mend)
}

func (s *scanner) fail(at int, format string, args ...any) error {
	return fault.New(fault.InvalidJSON, pointer(s.way), "%s: %s", place(s.text, at), fmt.Sprintf(format, args...))
}
