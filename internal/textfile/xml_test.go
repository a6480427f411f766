package textfile

import (
	"fmt"
	"strings"
	"testing"
)

func TestXMLYieldsTheRootsChildren(t *testing.T) {
	text, err := Decode([]byte("<?xml version='1.0' encoding='ISO-8859-1'?>\r\n<a v='1'>\r\n<b name='S\xfcd &lt;'><c/>text<c/></b>\r\n<!-- note --><d/></a>"))
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	root, err := XML(text, func(e *Element) error {
		got = append(got, fmt.Sprintf("%s %d %q %d", e.Name, e.Line, e.Attr("name"), len(e.Children)))
		return nil
	})
	if want := `[b 3 "Süd <" 2 d 4 "" 0]`; err != nil || root.Attr("v") != "1" || fmt.Sprint(got) != want {
		t.Errorf("got %v, %v; want %s", got, err, want)
	}
}

func TestXMLRefusals(t *testing.T) {
	for text, want := range map[string]string{
		`<!DOCTYPE a [<!ENTITY e "text">]><a b="&e;"/>`: "DOCTYPE",
		`<a b="&e;"/>`:                    "invalid character entity",
		`<a b="1" b="2"/>`:                "given twice",
		"<a>\n<b></a>":                    "line 2",
		`<a/><a/>`:                        "second XML document",
		`<!-- nothing -->`:                "no element",
		strings.Repeat("<a>", maxDepth+1): "deeper than 64",
		"<a><b>" + strings.Repeat("<c/>", maxElements): "holds over",
	} {
		if _, err := XML([]byte(text), func(*Element) error { return nil }); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.50q: got %v, want %q", text, err, want)
		}
	}
}
