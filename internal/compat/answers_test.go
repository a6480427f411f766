package compat

import (
	"fmt"
	"io/fs"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/hedgeway/hedgeway/examples"
	"github.com/hedgeway/hedgeway/internal/servertest"
)

// An example is a request to post, and the shape of its answer.
type example struct {
	File  string `json:"file"`
	Route string `json:"route"`
	Shape shape  `json:"shape"`
}

// exports are the formats whose fields the description leaves to other standards.
var exports = []example{
	{File: "warehouse.json", Route: "/v1/plans?format=geojson"},
	{File: "warehouse.json", Route: "/v1/plans?format=ros"},
	{File: "warehouse.json", Route: "/v1/plans?format=vda5050&manufacturer=a&serial_number=1"},
	{File: "warehouse.json", Route: "/v1/plans?format=vda5050&manufacturer=a&serial_number=1&vda_version=3.0"},
	{File: "fleet.json", Route: "/v1/fleet-plans?format=geojson"},
}

func TestReleasedExamplesKeepTheShapeOfTheirAnswers(t *testing.T) {
	s := start(t, t.TempDir())
	if recording() != "" {
		recordExamples(t, s)
	}
	eachRelease(t, "answers.json", func(t *testing.T, dir string) {
		storeWarehouse(t, s, dir)
		description := load(t, read(t, dir, "openapi.yaml"))
		for _, e := range decode[[]example](t, read(t, dir, "answers.json")) {
			answer := call(t, s, http.MethodPost, e.Route, string(read(t, dir, "examples", e.File)))
			value, subject := decode[any](t, answer.Body), e.File+" at "+e.Route
			report(t, subject, e.Shape.lostIn(shapeOf(value)))

			// A shape cannot tell where null is allowed. The release's description can.
			path, _, _ := strings.Cut(e.Route, "?")
			content := description.Paths.Value(path).Post.Responses.Status(http.StatusOK).Value.Content.Get(answer.Header.Get("Content-Type"))
			if content == nil {
				t.Errorf("%s: the release never answers with %s", subject, answer.Header.Get("Content-Type"))
			} else if err := content.Schema.Value.VisitJSON(value); err != nil {
				t.Errorf("%s: the release's description refuses the answer: %.300s", subject, err)
			}
		}
	})
}

func recordExamples(t *testing.T, s *servertest.Server) {
	t.Helper()
	files, err := fs.Glob(examples.FS, "*.*")
	noError(t, err)
	for _, file := range files {
		record(t, "examples/"+file, read(t, servertest.Root(), "examples", file))
	}
	storeWarehouse(t, s, servertest.Root())
	all := append(decode[[]example](t, read(t, servertest.Root(), "examples", "index.json")), exports...)
	for i, e := range all {
		answer := call(t, s, http.MethodPost, e.Route, string(read(t, servertest.Root(), "examples", e.File)))
		all[i].Shape = shapeOf(decode[any](t, answer.Body))
	}
	recordJSON(t, "answers.json", all)
}

// A shape gives the JSON type at each path of an answer. The items of an array
// share one path, which is "null" only if they all are.
type shape map[string]string

var index = regexp.MustCompile(`\[\d+\]`)

func shapeOf(answer any) shape {
	s := shape{}
	walk("$", answer, func(path string, value any) {
		// How deep GeoJSON nests its coordinates depends on the geometry.
		if path = index.ReplaceAllString(path, "[]"); !strings.Contains(path, ".coordinates[") && (value != nil || s[path] == "") {
			s[path] = typeOf(value)
		}
	})
	return s
}

func typeOf(value any) string {
	switch value.(type) {
	case map[string]any:
		return "object"
	case []any:
		return "array"
	case string:
		return "string"
	case float64:
		return "number"
	case bool:
		return "boolean"
	}
	return "null"
}

// lostIn lists the paths that now lacks, or has with another type. Whether a
// field is null or an array empty is a matter of values, and no loss.
func (s shape) lostIn(now shape) (lost []string) {
	for _, path := range slices.Sorted(maps.Keys(s)) {
		was, is := s[path], now[path]
		switch parent := path[:max(strings.LastIndexAny(path, ".["), 0)]; {
		case is == "" && now[parent] == "object":
			lost = append(lost, path+" is missing")
		case is != "" && is != was && is != "null" && was != "null":
			lost = append(lost, fmt.Sprintf("%s was %s, and is %s", path, was, is))
		}
	}
	return lost
}

func TestShapesDifferOnlyByFieldsAndTypes(t *testing.T) {
	of := func(text string) shape { return shapeOf(decode[any](t, []byte(text))) }
	was := of(`{"legs": [{"until": null}, {"until": 1}], "worst": null, "warnings": []}`)
	for now, want := range map[string]string{
		`{"legs": [{"until": 2, "new": 1}], "worst": 3, "warnings": ["a"], "new": {}}`: "",
		`{"legs": [{"until": null}], "worst": null, "warnings": []}`:                   "",
		`{"legs": [], "worst": null, "warnings": []}`:                                  "",
		`{"legs": [{}], "worst": null, "warnings": []}`:                                "$.legs[].until is missing",
		`{"legs": [{"until": "1"}], "worst": null, "warnings": []}`:                    "$.legs[].until was number, and is string",
		`{"legs": [], "warnings": []}`:                                                 "$.worst is missing",
		`{"legs": [], "worst": null, "warnings": ""}`:                                  "$.warnings was array, and is string",
		`{"worst": null, "warnings": []}`:                                              "$.legs is missing",
	} {
		if got := strings.Join(was.lostIn(of(now)), "; "); got != want {
			t.Errorf("%s: got %q, want %q", now, got, want)
		}
	}
}
