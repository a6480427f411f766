package textfile

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/hedgeway/hedgeway/internal/fault"
)

func inUTF16(s string, order binary.AppendByteOrder) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(s)) {
		out = order.AppendUint16(out, unit)
	}
	return string(out)
}

func TestDecodeUndoesHowAFileWasSaved(t *testing.T) {
	const want = "倉庫: 🚚\nb: ü"
	crlf := strings.ReplaceAll(want, "\n", "\r\n") + "\r\n"
	for name, saved := range map[string]string{
		"clean":           want,
		"mark":            "\uFEFF" + want,
		"CRLF":            crlf,
		"CR":              strings.ReplaceAll(want, "\n", "\r"),
		"CRCRLF":          strings.ReplaceAll(want, "\n", "\r\r\n"),
		"blank lines":     want + "\n \n\t\n\x1a",
		"UTF-16LE":        inUTF16(crlf, binary.LittleEndian),
		"UTF-16BE":        inUTF16(crlf, binary.BigEndian),
		"marked UTF-16LE": inUTF16("\uFEFF"+crlf, binary.LittleEndian),
		"marked UTF-16BE": inUTF16("\uFEFF"+crlf, binary.BigEndian),
	} {
		if got, err := Decode([]byte(saved)); err != nil || string(got) != want {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

var accepted = []struct{ body, want string }{
	{`{"a": [1, -0.5e+3, true, null, {}], "b": "\ud83d\ude9a // #"}`, `{"a":[1,-0.5e+3,true,null,{}],"b":"\ud83d\ude9a // #"}`},
	{"# title\n// more\n{\"a\": /* é */ 1,\u00a0\"b\": {\"a\": 2}} // end", `{"a":1,"b":{"a":2}}`},
	{"%YAML 1.2\n---\na: [.5, 5., +3, 1e3, -2]\n---\n", `{"a":[0.5,5,3,1000,-2]}`},
	{"a: [no, on, 2024-01-02, 1:30, 1_0, '010', TRUE, ~, !!str 3]", `{"a":["no","on","2024-01-02","1:30","1_0","010",true,null,"3"]}`},
	{"seed: 18446744073709551615", `{"seed":18446744073709551615}`},
	{"outcomes: [{id: 010, probability: 1}, {id: 1.10}, {id: 北門}]\nruled_out: [7]", `{"outcomes":[{"id":"010","probability":1},{"id":"1.10"},{"id":"北門"}],"ruled_out":["7"]}`},
	{`{"a": [1, /* last */ ], "b": {"c": ",]",},}`, `{"a":[1],"b":{"c":",]"}}`},
	{"1.10: 2", `{"1.10":2}`},
	{"bounds: [0,0, 10,10]\na: [1,2]\nb: [1,2,3, 4]\nc: [0.5,1, 2]", `{"bounds":[0,0,10,10],"a":[1,2],"b":[1,2,3,4],"c":[0.5,1,2]}`},
	{"a: &p {x: 1, y: 2}\nb: {<<: *p, x: 3}\nc: *p", `{"a":{"x":1,"y":2},"b":{"x":3,"y":2},"c":{"x":1,"y":2}}`},
}

func TestRequestGivesPlainJSON(t *testing.T) {
	for _, c := range accepted {
		got, err := Request([]byte(c.body))
		var compact bytes.Buffer
		if err = errors.Join(err, json.Compact(&compact, got)); err != nil || compact.String() != c.want {
			t.Errorf("%q: got %s, %v; want %s", c.body, got, err, c.want)
		}
	}
}

var refused = []struct{ body, pointer, detail string }{
	{``, "", "empty"},
	{`{"world": `, "/world", "line 1, column 11: the JSON ends"},
	{`{world: 1}`, "", "column 2: expected a key"},
	{`{"a": 1} {"a": 2}`, "", "column 10: expected the end"},
	{`{"a": [1,,]}`, "/a/1", "column 10: expected a value"},
	{`{"a": [,]}`, "/a/0", "expected a value"},
	{`{"a": 0,5}`, "", "decimal comma"},
	{`{"a": 010}`, "/a", "leading zeros"},
	{`{"a": NaN}`, "/a", "finite"},
	{`{"a": [0, 1e999]}`, "/a/1", "finite"},
	{`{“a”: 1}`, "", "straight double quotes"},
	{`{"a": "\ud83d"}`, "/a", "escape"},
	{`{"a": 1 /* x`, "", "close the comment"},
	{"{\"é/\": [{\"k\": 1,\n \"\\u006b\": 2}]}", "/é~1/0/k", `line 2, column 2: duplicate key "k", first given at line 1, column 10`},
	{strings.Repeat("[", 1000), strings.Repeat("/0", maxDepth), "deeper"},
	{"{\n\"id\": \"f\xfcr\"}", "", "line 2, column 9: byte 0xFC"},
	{"\xff\xfea\x00\x3d\xd8b\x00", "", "UTF-16"},
	{"just words", "", "expected a JSON object"},
	{"a:\n  b: 1\n  b: 2", "/a/b", `line 3, column 3: duplicate key "b"`},
	{"a: 1\n---\na: 2", "", "second YAML document"},
	{"a: 010", "/a", "octal"},
	{"a: -.inf", "/a", "finite"},
	{"a: [.NaN]", "/a/0", "finite"},
	{"a: 0,5", "/a", "decimal comma"},
	{"a: [0,5, 1,5]", "/a", "column 5: 0,5 may be one number"},
	{"a: [2, 1,5]", "/a", "1,5 may be one number"},
	{"a: {time: 0,4}", "/a", "decimal comma"},
	{"a: !!binary aGk=", "/a", "tag"},
	{"a: 1\nspeed: x > 1 ? 2 : 1", "", "line 2"},
	{"a: &a {<<: *a}", "/a", "contain itself"},
}

func TestRefusalsNameCauseAndPlace(t *testing.T) {
	for _, c := range refused {
		_, err := Request([]byte(c.body))
		e, ok := errors.AsType[*fault.Error](err)
		if !ok || e.Code != fault.InvalidJSON || e.Pointer != c.pointer || !strings.Contains(e.Detail, c.detail) {
			t.Errorf("%.40q: got %#v; want %q at %q", c.body, err, c.detail, c.pointer)
		}
	}
}

func TestDeclaredYAMLMayBeInFlowStyle(t *testing.T) {
	if got, err := YAML([]byte(`{a: [1, 2]}`)); err != nil || string(got) != `{"a":[1,2]}` {
		t.Errorf("got %s, %v", got, err)
	}
	if _, err := YAML([]byte(`{"world": `)); !fault.Is(err, fault.InvalidJSON) {
		t.Errorf("broken JSON: got %v", err)
	}
}

func TestAliasBombsAreBounded(t *testing.T) {
	for _, level := range []string{"[%s]", "{<<: [%s]}"} {
		bomb := "a0: &a0 {key: " + strings.Repeat("x", 100) + "}\n"
		for i := 1; i < 20; i++ {
			aliases := strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 9)
			bomb += fmt.Sprintf("a%d: &a%d "+level+"\n", i, i, aliases)
		}
		if _, err := Request([]byte(bomb)); !fault.Is(err, fault.TooLarge) {
			t.Errorf("%s: got %v", level, err)
		}
	}
}

func TestAnObjectsKeysAreBounded(t *testing.T) {
	body := []byte(`{"": 0`)
	for i := range maxKeys {
		body = fmt.Appendf(body, `,"%d":0`, i)
	}
	if _, err := JSON(append(body, '}')); err == nil || !strings.Contains(err.Error(), "keys") {
		t.Errorf("got %v", err)
	}
}

func FuzzRequest(f *testing.F) {
	for _, c := range accepted {
		f.Add([]byte(c.body))
	}
	for _, c := range refused {
		f.Add([]byte(c.body))
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		before := bytes.Clone(body)
		got, err := Request(body)
		if !bytes.Equal(body, before) {
			t.Fatal("the input was changed")
		}
		if err != nil {
			if _, ok := errors.AsType[*fault.Error](err); !ok {
				t.Fatalf("not a fault: %v", err)
			}
			return
		}
		var v any
		if err := json.Unmarshal(got, &v); err != nil {
			t.Fatalf("%q is not JSON: %v", got, err)
		}
	})
}

func BenchmarkCleanRequest(b *testing.B) {
	outcome := `{"id": "north", "target": [0.5, 0.95], "probability": 0.2}`
	body := []byte(`{"world": {"bounds": [0, 0, 1, 1], "speed": "1.4 + 0.6*cos(2*pi*x)"}, "start": [0.3, 0.2], "outcomes": [` +
		strings.Repeat(outcome+", ", 3) + outcome + `], "reveal": {"type": "fixed", "time": 0.4}}`)
	b.SetBytes(int64(len(body)))
	for b.Loop() {
		if _, err := Request(body); err != nil {
			b.Fatal(err)
		}
	}
}
