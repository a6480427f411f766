// Package textfile reads text as people save it. It undoes encodings and line
// ends, and turns commented JSON or YAML into plain JSON. What could be read in
// two ways is refused with a [fault.Error] that gives the place.
package textfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/hedgeway/hedgeway/internal/fault"
)

const (
	byteOrderMark = "\uFEFF"
	// sniffBytes is how much of a file without a byte-order mark is searched
	// for the zero bytes that ASCII has in UTF-16.
	sniffBytes = 256
)

// Decode returns data as UTF-8 with LF line ends, without a byte-order mark or
// trailing blank lines. It reads UTF-8 and UTF-16 of either byte order, marked
// or not, and XML that declares the Western code page. The result may share
// memory with data, which is never changed.
func Decode(data []byte) ([]byte, error) {
	data = fromDeclaredEncoding(data)
	if order := utf16Order(data); order != nil {
		var err error
		if data, err = fromUTF16(data, order); err != nil {
			return nil, err
		}
	}
	for bytes.HasPrefix(data, []byte(byteOrderMark)) {
		data = data[len(byteOrderMark):]
	}
	if bytes.IndexByte(data, '\r') >= 0 {
		data = withLineFeeds(data)
	}
	if at := firstNonText(data); at >= 0 {
		return nil, malformed("%s: byte 0x%02X is not UTF-8 text; save the file as UTF-8", place(data, at), data[at])
	}
	return trimBlankLines(data), nil
}

// utf16Order returns nil if data is not UTF-16.
func utf16Order(data []byte) binary.ByteOrder {
	switch {
	case bytes.HasPrefix(data, []byte{0xFF, 0xFE}):
		return binary.LittleEndian
	case bytes.HasPrefix(data, []byte{0xFE, 0xFF}):
		return binary.BigEndian
	}
	head := data[:min(len(data), sniffBytes)]
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case max(zeros[0], zeros[1]) <= len(head)/8:
		return nil
	case zeros[1] > zeros[0]:
		return binary.LittleEndian
	}
	return binary.BigEndian
}

// fromUTF16 fails on a broken pair, where library decoders put U+FFFD.
func fromUTF16(data []byte, order binary.ByteOrder) ([]byte, error) {
	text := make([]byte, 0, len(data)/2)
	for len(data) >= 2 {
		r, size := rune(order.Uint16(data)), 2
		if utf16.IsSurrogate(r) {
			if len(data) < 4 {
				break
			}
			if r, size = utf16.DecodeRune(r, rune(order.Uint16(data[2:]))), 4; r == utf8.RuneError {
				break
			}
		}
		text, data = utf8.AppendRune(text, r), data[size:]
	}
	if len(data) > 0 {
		return nil, malformed("%s: this is neither UTF-8 nor whole UTF-16 text; save the file as UTF-8", place(text, len(text)))
	}
	return text, nil
}

// withLineFeeds turns CR, CRLF and the CRCRLF of a double conversion into LF.
func withLineFeeds(text []byte) []byte {
	out := make([]byte, 0, len(text))
	for {
		line, rest, found := bytes.Cut(text, []byte{'\r'})
		out = append(out, line...)
		if !found {
			return out
		}
		if !bytes.HasPrefix(rest, []byte("\n")) && !bytes.HasPrefix(rest, []byte("\r\n")) {
			out = append(out, '\n')
		}
		text = rest
	}
}

// firstNonText is the offset of the first zero byte or invalid UTF-8, or -1.
func firstNonText(text []byte) int {
	if utf8.Valid(text) {
		return bytes.IndexByte(text, 0)
	}
	for at := 0; ; {
		r, size := utf8.DecodeRune(text[at:])
		if r == 0 || r == utf8.RuneError && size == 1 {
			return at
		}
		at += size
	}
}

// trimBlankLines also drops the Ctrl-Z with which DOS tools end a file.
func trimBlankLines(text []byte) []byte {
	text = bytes.TrimSuffix(text, []byte{0x1A})
	end := len(bytes.TrimRight(text, " \t\n"))
	if lineEnd := bytes.IndexByte(text[end:], '\n'); lineEnd >= 0 {
		return text[:end+lineEnd]
	}
	return text
}

// place names an offset as an editor does: from 1, and in characters.
func place(text []byte, offset int) string {
	before := text[:offset]
	column := utf8.RuneCount(before[bytes.LastIndexByte(before, '\n')+1:]) + 1
	return fmt.Sprintf("line %d, column %d", bytes.Count(before, []byte{'\n'})+1, column)
}

// Excerpt quotes the start of s for an error message.
func Excerpt(s string) string {
	const most = 40
	if utf8.RuneCountInString(s) > most {
		return fmt.Sprintf("%.*q…", most, s)
	}
	return fmt.Sprintf("%q", s)
}

func malformed(format string, args ...any) *fault.Error {
	return fault.New(fault.InvalidJSON, "", format, args...)
}

// step is one level of the way into a document: a key or an index.
type step struct {
	key   []byte
	index int // -1 for a key
}

// pointer spells a way as RFC 6901 does.
func pointer(way []step) string {
	var b strings.Builder
	for _, s := range way {
		if s.index >= 0 {
			fmt.Fprintf(&b, "/%d", s.index)
		} else {
			b.WriteString("/" + fault.Token(string(s.key)))
		}
	}
	return b.String()
}
