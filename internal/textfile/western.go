package textfile

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// DecodeWestern is Decode, but takes each line that is not UTF-8 for
// Windows-1252, and reports whether there was one. No file says which code page
// it is in, so the caller should warn of letters that matter.
func DecodeWestern(data []byte) (text []byte, guessed bool, err error) {
	data = fromDeclaredEncoding(data)
	if guessed = utf16Order(data) == nil && !utf8.Valid(data); guessed {
		data = fromWestern(bytes.TrimPrefix(data, []byte(byteOrderMark)))
	}
	text, err = Decode(data)
	return text, guessed, err
}

// WesternWarnings has a warning if a guess of DecodeWestern touches any of a file's names.
func WesternWarnings(names []string) []string {
	for _, name := range names {
		if strings.ContainsFunc(name, func(r rune) bool { return r >= utf8.RuneSelf }) {
			return []string{"the file is not UTF-8, and was read as Windows-1252, which gives names such as " + Excerpt(name) + "; if that is wrong, save it as UTF-8"}
		}
	}
	return nil
}

// fromWestern goes by lines, since a log may have been appended to by several programs.
func fromWestern(data []byte) []byte {
	size := len(data)
	for _, b := range data {
		if b >= utf8.RuneSelf {
			size += utf8.RuneLen(charmap.Windows1252.DecodeByte(b)) - 1
		}
	}
	text := make([]byte, 0, size)
	for line := range bytes.Lines(data) {
		if utf8.Valid(line) {
			text = append(text, line...)
			continue
		}
		for _, b := range line {
			text = utf8.AppendRune(text, charmap.Windows1252.DecodeByte(b))
		}
	}
	return text
}
