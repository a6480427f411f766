package compat

import (
	"fmt"
	"slices"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/hedgeway/hedgeway"
)

// The tests of package api hold the server to the description.
func TestReleasedRoutesAndFieldsAreDescribed(t *testing.T) {
	if recording() != "" {
		record(t, "openapi.yaml", []byte(hedgeway.OpenAPI))
	}
	now := described(load(t, []byte(hedgeway.OpenAPI)))
	eachRelease(t, "openapi.yaml", func(t *testing.T, dir string) {
		report(t, "openapi.yaml", described(load(t, read(t, dir, "openapi.yaml"))).lostIn(now))
	})
}

func load(t *testing.T, text []byte) *openapi3.T {
	t.Helper()
	description, err := openapi3.NewLoader().LoadFromData(text)
	noError(t, err)
	return description
}

// described lists what a caller may send, and what it may count on getting.
func described(description *openapi3.T) Facts {
	facts := Facts{}
	requests, answers := schemaWalker{facts: facts, request: true}, schemaWalker{facts: facts}
	for path, item := range description.Paths.Map() {
		for method, operation := range item.Operations() {
			route := method + " " + path
			for _, p := range slices.Concat(item.Parameters, operation.Parameters) {
				requests.field(fmt.Sprintf("%s %s %s", route, p.Value.In, p.Value.Name), p.Value.Schema.Value, p.Value.Required)
			}
			if operation.RequestBody != nil {
				for mediaType, content := range operation.RequestBody.Value.Content {
					requests.schema(fmt.Sprintf("%s request %s ", route, mediaType), content.Schema.Value)
				}
			}
			for status, response := range operation.Responses.Map() {
				facts.Add("%s %s", route, status)
				for name := range response.Value.Headers {
					facts.Add("%s %s header %s", route, status, name)
				}
				for mediaType, content := range response.Value.Content {
					answers.schema(fmt.Sprintf("%s %s %s ", route, status, mediaType), content.Schema.Value)
				}
			}
		}
	}
	return facts
}

// A schemaWalker lists the facts of schemas. A request may become more lenient, and an answer more certain.
type schemaWalker struct {
	facts   Facts
	request bool
	within  []*openapi3.Schema // so that a recursive schema ends
}

func (w schemaWalker) field(path string, s *openapi3.Schema, required bool) {
	switch {
	case w.request && !required:
		w.facts.Add("%s is optional", path)
	case !w.request && required:
		w.facts.Add("%s is always there", path)
	}
	w.schema(path, s)
}

func (w schemaWalker) schema(path string, s *openapi3.Schema) {
	if slices.Contains(w.within, s) {
		return
	}
	w.within = append(w.within, s)
	for _, name := range s.Type.Slice() {
		w.facts.Add("%s %s", path, name)
	}
	for _, value := range s.Enum {
		w.facts.Add("%s may be %v", path, value)
	}
	if !w.request && !s.Nullable && s.Type != nil {
		w.facts.Add("%s is never null", path)
	}
	for name, property := range s.Properties {
		w.field(path+"."+name, property.Value, slices.Contains(s.Required, name))
	}
	if s.Items != nil {
		w.schema(path+"[]", s.Items.Value)
	}
	if values := s.AdditionalProperties.Schema; values != nil {
		w.schema(path+".*", values.Value)
	}
	for _, part := range slices.Concat(s.AllOf, s.AnyOf, s.OneOf) {
		w.schema(path, part.Value)
	}
}
