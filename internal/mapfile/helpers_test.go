package mapfile

import (
	"encoding/binary"
	"errors"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/hedgeway/hedgeway/internal/fault"
)

var small = Options{Limits: Limits{Cells: 1000, Vertices: 12}}

func mustRead(t *testing.T, data string) *File {
	t.Helper()
	f, err := Read([]byte(data), small)
	if err != nil {
		t.Fatalf("%q: %v", data, err)
	}
	return f
}

func wantFault(t *testing.T, input string, err error, code fault.Code, detail string) {
	t.Helper()
	if e, ok := errors.AsType[*fault.Error](err); !ok || e.Code != code || !strings.Contains(e.Detail, detail) {
		t.Errorf("%.80q: got %#v; want %s with %q", input, err, code, detail)
	}
}

// resaved is a text as other editors would have saved it.
func resaved(text string) []string {
	crlf := strings.ReplaceAll(text, "\n", "\r\n")
	wide, _ := binary.Append(nil, binary.LittleEndian, utf16.Encode([]rune(crlf)))
	return []string{"\uFEFF" + text, crlf, text + "\n\n \n", "# saved by hand\n" + text + "\n# the end", string(wide), "\xff\xfe" + string(wide)}
}
