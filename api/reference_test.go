package api

import (
	"cmp"
	"encoding/json"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/go-chi/chi/v5"
	"go.yaml.in/yaml/v3"

	"github.com/hedgeway/hedgeway"
	"github.com/hedgeway/hedgeway/internal/fault"
)

func TestDescriptionIsValid(t *testing.T) {
	t.Parallel()
	noError(t, description().Validate(t.Context()))
	_, table, _ := strings.Cut(description().Components.Schemas["Problem"].Value.Description, "|---")
	for code := range statuses {
		if code != clientGone && !strings.Contains(table, "`"+string(code)+"`") {
			t.Errorf("the code %s is not described", code)
		}
	}
	for _, match := range regexp.MustCompile("`(\\w+)`").FindAllStringSubmatch(table, -1) {
		if statuses[fault.Code(match[1])] == 0 {
			t.Errorf("the code %s has no status", match[1])
		}
	}
}

func TestRoutesAreThoseDescribed(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	noError(t, chi.Walk(r.router, func(method, path string, _ http.Handler, _ ...func(http.Handler) http.Handler) error {
		if _, described := r.schemas.Query[method+" "+path]; !described && strings.HasPrefix(path, "/v1/") {
			t.Errorf("%s %s is not described", method, path)
		}
		return nil
	}))
	for _, k := range kinds {
		body := description().Paths.Value(k.route).Post.RequestBody.Value.Content["application/json"]
		if !strings.HasSuffix(body.Schema.Ref, "/"+k.schema) {
			t.Errorf("%s is checked as %s, but described as %s", k.route, k.schema, body.Schema.Ref)
		}
		variant := func(of string) openapi3.Schemas {
			schemas := description().Components.Schemas
			return schemas[strings.TrimPrefix(schemas[of].Value.Discriminator.Mapping[k.name].Ref, "#/components/schemas/")].Value.Properties
		}
		answer := description().Paths.Value(k.route).Post.Responses.Status(http.StatusOK).Value.Content[mediaTypes[k.formats[0]]]
		if variant("JobRequest")["request"].Ref != body.Schema.Ref || variant("Job")["result"].Ref != answer.Schema.Ref {
			t.Errorf("a job of kind %s is not described as %s is", k.name, k.route)
		}
	}
}

func TestDescriptionSuitsClientGenerators(t *testing.T) {
	t.Parallel()
	var visit func(n *yaml.Node)
	visit = func(n *yaml.Node) {
		if n.Anchor != "" {
			t.Errorf("line %d has an anchor, which some generators refuse; use $ref", n.Line)
		}
		for i, child := range n.Content {
			// The default response is a mapping.
			if n.Kind == yaml.MappingNode && i%2 == 1 && n.Content[i-1].Value == "default" && child.Kind != yaml.MappingNode {
				t.Errorf("line %d has a default, which makes a generated field required; give it in words", child.Line)
			}
			visit(child)
		}
	}
	var root yaml.Node
	noError(t, yaml.Unmarshal([]byte(hedgeway.OpenAPI), &root))
	visit(&root)
}

func TestDescriptionAsJSONIsTheSame(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(o *Options) { o.Access.Keys = []string{"k"} })
	served, err := openapi3.NewLoader().LoadFromData([]byte(r.get("/openapi.json").ok().body))
	noError(t, err)
	got, err := json.Marshal(served)
	noError(t, err)
	if want, err := json.Marshal(description()); err != nil || string(got) != string(want) {
		t.Errorf("/openapi.json differs from openapi.yaml: %v", err)
	}
}

// examplesOf returns the bodies that the description shows for an operation.
func examplesOf(t testing.TB, operation *openapi3.Operation) (bodies []string) {
	if operation.RequestBody == nil {
		return []string{""}
	}
	for _, content := range operation.RequestBody.Value.Content {
		values := []any{content.Example}
		for _, example := range content.Examples {
			values = append(values, example.Value.Value)
		}
		for _, value := range values {
			if text, ok := value.(string); ok {
				bodies = append(bodies, text)
			} else if value != nil {
				text, err := json.Marshal(value)
				noError(t, err)
				bodies = append(bodies, string(text))
			}
		}
	}
	if len(bodies) == 0 {
		t.Errorf("%s has no example", operation.OperationID)
	}
	slices.Sort(bodies)
	return bodies
}

func TestEveryExampleRuns(t *testing.T) {
	t.Parallel()
	r := newRig(t).withStore()
	ids := map[string]string{}
	// What one method stores, the next one reads and the last one deletes.
	for _, method := range []string{http.MethodPost, http.MethodGet, http.MethodDelete} {
		for pattern, item := range description().Paths.Map() {
			operation := item.GetOperation(method)
			if operation == nil {
				continue
			}
			collection, _, _ := strings.Cut(pattern, "/{id}")
			path := strings.Replace(pattern, "{id}", ids[collection], 1)
			for i, body := range examplesOf(t, operation) {
				answer := r.call(method, path, body)
				if operation.Responses.Status(answer.status) == nil {
					t.Fatalf("%s %s gave %d: %s", method, path, answer.status, answer.body)
				}
				ids[collection] = cmp.Or(ids[collection], answer.at("id").Str)
				if i == 0 {
					tryEveryFormat(r, method, path, body, operation)
				}
			}
		}
	}
	if shown := description().Components.Parameters["MapID"].Value.Example; shown != ids["/v1/maps"] {
		t.Errorf("the example map has the id %s, but %s is shown", ids["/v1/maps"], shown)
	}
}

// tryEveryFormat asks for each format by name and by media type, and finds no media type left over.
func tryEveryFormat(r *rig, method, path, body string, operation *openapi3.Operation) {
	parameter := operation.Parameters.GetByInAndName("query", "format")
	if parameter == nil {
		return
	}
	opening := map[format]string{asPNG: "\x89PNG", asSVG: "<", asNPY: "\x93NUMPY", asCSV: "time,"}
	left := maps.Clone(operation.Responses.Status(http.StatusOK).Value.Content)
	for _, name := range parameter.Schema.Value.Enum {
		f, body := format(name.(string)), body
		if f == asNPY {
			body = with(body, "levels", "")
		}
		byName := r.call(method, path+"?format="+string(f), body).ok()
		byType := byName
		if f != asPNG { // Painting is slow under the race detector.
			byType = r.call(method, path, body, "Accept", mediaTypes[f]).ok()
		}
		if byName.mediaType() != mediaTypes[f] || byType.mediaType() != mediaTypes[f] || !strings.HasPrefix(byName.body, cmp.Or(opening[f], "{")) {
			r.t.Errorf("%s as %s gave %s and %s: %.40q", path, f, byName.mediaType(), byType.mediaType(), byName.body)
		}
		delete(left, mediaTypes[f])
	}
	if len(left) > 0 {
		r.t.Errorf("%s has no format for %v", path, slices.Collect(maps.Keys(left)))
	}
}

func TestDocsNeedNoOtherHost(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	page := r.get("/docs").ok().body
	links := regexp.MustCompile(`(?:src|href)="([^"]+)"`).FindAllStringSubmatch(page, -1)
	if len(links) < 3 || !strings.Contains(page, "/openapi.yaml") {
		t.Fatalf("this is not the reference: %s", page)
	}
	for _, link := range links {
		if !strings.HasPrefix(link[1], "/docs/") {
			t.Fatalf("the page loads %s", link[1])
		}
		if r.get(link[1]).ok().mediaType() == "text/html" {
			t.Errorf("%s is missing", link[1])
		}
	}
}

func TestPagesNeedNoKey(t *testing.T) {
	t.Parallel()
	r := newRig(t, func(o *Options) { o.Access.Keys = []string{"k"} })
	for path, want := range map[string]string{"/": "<p>play", "/js/app.js": "run()", "/examples/route.json": route, "/examples/site/map.yaml": rosYAML} {
		if got := r.get(path).ok().body; got != want {
			t.Errorf("%s is %q", path, got)
		}
	}
	r.get("/examples/").ok().has("files", `["route.json","site/map.yaml"]`)
	for _, path := range []string{"/js/none.js", "/examples/none.json", "/examples/site"} {
		r.get(path).refused(http.StatusNotFound, "not_found", "there is no")
	}
	wantMetrics(r, `hedgeway_http_requests_total{code="200",method="GET",route="/*"} 1`)
}
