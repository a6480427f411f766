package textfile

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// maxElements bounds the memory that one child of the root takes.
const maxElements = 1 << 16

var latinDeclaration = regexp.MustCompile(`(?i)^<\?xml[^>]*encoding=["'](iso-8859-1|latin1|windows-1252|cp1252)["']`)

// Element is an XML element without its text.
type Element struct {
	Name     string
	Line     int
	Children []*Element
	attrs    []xml.Attr
}

// Attr is the value of an attribute, or empty if there is none.
func (e *Element) Attr(name string) string {
	for _, a := range e.attrs {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// fromDeclaredEncoding converts XML that says it is in the Western code page.
// Valid UTF-8 stays, since editors change the encoding and leave the declaration.
func fromDeclaredEncoding(data []byte) []byte {
	if !latinDeclaration.Match(data) || utf8.Valid(data) {
		return data
	}
	text, _ := charmap.Windows1252.NewDecoder().Bytes(data) // Every byte has a character.
	return text
}

// LooksLikeXML reports whether decoded text opens with a tag.
func LooksLikeXML(text []byte) bool { return bytes.HasPrefix(bytes.TrimSpace(text), []byte("<")) }

// XML hands each child of decoded text's root to visit, with all that is inside
// it, and keeps none. It returns the root. A document type is refused, so no
// entity is ever expanded or fetched.
func XML(text []byte, visit func(child *Element) error) (root *Element, err error) {
	decoder := xml.NewDecoder(bytes.NewReader(text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	var open []*Element
	held := 0
	for {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		switch {
		case errors.Is(err, io.EOF) && root != nil:
			return root, nil
		case errors.Is(err, io.EOF):
			return nil, malformed("the XML has no element; send the whole document")
		case err != nil:
			return nil, malformed("%.200v; correct the XML there, or export it again", err)
		}
		switch token := token.(type) {
		case xml.Directive:
			return nil, malformed("line %d: a DOCTYPE or ENTITY declaration is not read; remove it, and write its entities out", line)
		case xml.StartElement:
			e := &Element{Name: token.Name.Local, Line: line, attrs: token.Attr}
			if err := e.checkAttributes(); err != nil {
				return nil, err
			}
			switch held++; {
			case len(open) == 0 && root != nil:
				return nil, malformed("line %d: a second XML document begins; send one at a time", line)
			case len(open) == 0:
				root = e
			case len(open) >= maxDepth:
				return nil, malformed("line %d: nesting is deeper than %d levels; flatten it", line, maxDepth)
			case held > maxElements:
				return nil, malformed("line %d: <%.40s> holds over %d elements; split it", open[1].Line, open[1].Name, maxElements)
			case len(open) > 1:
				parent := open[len(open)-1]
				parent.Children = append(parent.Children, e)
			}
			open = append(open, e)
		case xml.EndElement:
			if len(open) == 2 {
				if err := visit(open[1]); err != nil {
					return nil, err
				}
				held = 0
			}
			open = open[:len(open)-1]
		}
	}
}

// checkAttributes refuses an attribute that is given twice, which encoding/xml lets pass.
func (e *Element) checkAttributes() error {
	const maxAttributes = 256
	if len(e.attrs) > maxAttributes {
		return malformed("line %d: <%.40s> has over %d attributes; give fewer", e.Line, e.Name, maxAttributes)
	}
	for i, a := range e.attrs {
		for _, earlier := range e.attrs[:i] {
			if a.Name == earlier.Name {
				return malformed("line %d: the attribute %s is given twice; keep one of them", e.Line, Excerpt(a.Name.Local))
			}
		}
	}
	return nil
}
