package layoutfile

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/textfile"
	"github.com/hedgeway/hedgeway/internal/world"
)

const fewNodes = 20

// edited is a file of testdata, with each old text replaced once by the new one after it.
func edited(t testing.TB, name string, oldNew ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	text := string(data)
	for i := 0; i < len(oldNew); i += 2 {
		if !strings.Contains(text, oldNew[i]) {
			t.Fatalf("%s has no %q", name, oldNew[i])
		}
		text = strings.Replace(text, oldNew[i], oldNew[i+1], 1)
	}
	return text
}

func read(text string, opts Options) (*world.Layout, []string, error) {
	if textfile.LooksLikeXML([]byte(text)) {
		return Read(OpenTCS, []byte(text), opts, fewNodes)
	}
	json, err := textfile.YAML([]byte(text))
	if err != nil {
		return nil, nil, err
	}
	return Read(Detect(json), json, opts, fewNodes)
}

func mustRead(t *testing.T, text string, opts Options) (*world.Layout, []string) {
	t.Helper()
	layout, warnings, err := read(text, opts)
	if err != nil {
		t.Fatal(err)
	}
	return layout, warnings
}

func rounded(v float64) float64 { return math.Round(v*1000)/1000 + 0 }

// wantLayout compares a line for each node, lane and station.
func wantLayout(t *testing.T, l *world.Layout, want string) {
	t.Helper()
	var got strings.Builder
	add := func(given bool, format string, args ...any) {
		if given {
			fmt.Fprintf(&got, format, args...)
		}
	}
	for _, n := range l.Nodes {
		add(true, "\n%s (%g, %g)", n.ID, rounded(n.At.X), rounded(n.At.Y))
		add(n.Level != "", " level %s", n.Level)
		add(n.MapID != "", " map %s", n.MapID)
		add(n.Parking, " parking")
		if n.Heading != nil {
			add(true, " heading %g", rounded(*n.Heading))
		}
		add(n.Actions != nil, " %v", n.Actions)
	}
	for _, lane := range l.Lanes {
		add(true, "\n%s %s %s", l.Nodes[lane.From].ID, map[bool]string{false: "->", true: "<->"}[lane.TwoWay], l.Nodes[lane.To].ID)
		add(lane.ID != "", " id %s", lane.ID)
		add(lane.Length > 0, " length %g", rounded(lane.Length))
		add(lane.Speed > 0, " speed %g", lane.Speed)
		add(lane.SpeedShare > 0, " share %g", lane.SpeedShare)
		add(lane.Time > 0, " time %g", lane.Time)
		add(lane.Via != nil, " curved")
		add(lane.Closed, " closed")
		if in := lane.Instructions; in != nil && in.Orientation != nil {
			add(true, " facing %g", rounded(*in.Orientation))
		}
	}
	for _, s := range l.Stations {
		add(true, "\n%s at", s.ID)
		for _, node := range s.Nodes {
			add(true, " %s", l.Nodes[node].ID)
		}
	}
	if want = strings.ReplaceAll(want, "\t", ""); got.String() != want {
		t.Errorf("got%s\n\nwant%s", &got, want)
	}
}

// wantWarnings wants one warning for each phrase, in order, and no other.
func wantWarnings(t *testing.T, got []string, phrases ...string) {
	t.Helper()
	ok := len(got) == len(phrases)
	for i := 0; ok && i < len(got); i++ {
		ok = strings.Contains(got[i], phrases[i])
	}
	if !ok {
		t.Errorf("got warnings\n%s\nwant %q", strings.Join(got, "\n"), phrases)
	}
}

func wantWarning(t *testing.T, got []string, phrase string) {
	t.Helper()
	if all := strings.Join(got, "\n"); !strings.Contains(all, phrase) {
		t.Errorf("no warning says %q:\n%s", phrase, all)
	}
}

func wantFault(t *testing.T, err error, code fault.Code, phrase string) {
	t.Helper()
	if e, ok := errors.AsType[*fault.Error](err); !ok || e.Code != code || !strings.Contains(e.Detail, phrase) {
		t.Errorf("got %#v; want %s with %q", err, code, phrase)
	}
}
