// Package schema checks a request against openapi.yaml.
//
// It walks the JSON text itself, where a general validator would first build a
// tree of it. That lets it refuse an oversized array before anything is
// allocated, and say in a sentence what is wrong and exactly where.
package schema

import (
	"cmp"
	"fmt"
	"maps"

	"github.com/getkin/kin-openapi/openapi3"
)

// Schema is a schema of the description, with its allOf parts merged.
type Schema struct {
	*openapi3.Schema
	kind       string // the JSON type; empty when any will do
	properties map[string]*Schema
	required   []string
	values     *Schema // of an object's other properties, where they are allowed
	items      *Schema
	choices    []*Schema // oneOf; they differ in kind
	limit      string    // x-limit: the limit that the items count against
	form       string    // x-form: how a message writes such a value
	foreign    *foreignMembers
}

// foreignMembers, from x-foreign-members, lets an object that has the string With have any other
// members, as GeoJSON may. Those spelt like one of Except are still refused, as they are meant for us.
type foreignMembers struct {
	With   string
	Except []string
}

// Set is a compiled description.
type Set struct {
	// Named holds the components.
	Named map[string]*Schema
	// Query holds, under names like "GET /v1/maps", the query parameters of each operation.
	Query map[string]map[string]*Schema
}

// Load compiles an OpenAPI description.
func Load(description string) (*Set, error) {
	doc, err := openapi3.NewLoader().LoadFromData([]byte(description))
	if err != nil {
		return nil, fmt.Errorf("reading the API description: %w", err)
	}
	set := &Set{Named: map[string]*Schema{}, Query: map[string]map[string]*Schema{}}
	c := compiler{}
	for name, ref := range doc.Components.Schemas {
		set.Named[name] = c.compile(ref)
	}
	for path, item := range doc.Paths.Map() {
		for method, operation := range item.Operations() {
			query := map[string]*Schema{}
			set.Query[method+" "+path] = query
			for _, p := range operation.Parameters {
				if p.Value.In == openapi3.ParameterInQuery {
					query[p.Value.Name] = c.compile(p.Value.Schema)
				}
			}
		}
	}
	return set, nil
}

// compiler compiles each schema once, so that all uses of it count against one limit.
type compiler map[*openapi3.Schema]*Schema

func (c compiler) compile(ref *openapi3.SchemaRef) *Schema {
	if ref == nil {
		return nil
	}
	source := ref.Value
	if s, done := c[source]; done {
		return s
	}
	s := &Schema{Schema: source, properties: map[string]*Schema{}}
	c[source] = s
	if types := source.Type.Slice(); len(types) > 0 {
		s.kind = types[0]
	}
	s.limit, _ = source.Extensions["x-limit"].(string)
	s.form, _ = source.Extensions["x-form"].(string)
	if foreign, ok := source.Extensions["x-foreign-members"].(map[string]any); ok {
		s.foreign = &foreignMembers{With: foreign["with"].(string)}
		for _, name := range foreign["except"].([]any) {
			s.foreign.Except = append(s.foreign.Except, name.(string))
		}
	}
	s.items, s.values = c.compile(source.Items), c.compile(source.AdditionalProperties.Schema)
	s.required = append(s.required, source.Required...)
	for name, property := range source.Properties {
		s.properties[name] = c.compile(property)
	}
	for _, ref := range source.AllOf {
		part := c.compile(ref)
		s.kind, s.required = part.kind, append(s.required, part.required...)
		s.foreign = cmp.Or(s.foreign, part.foreign)
		maps.Copy(s.properties, part.properties)
	}
	if source.Discriminator == nil { // With one, it is for the caller to check the variant.
		for _, ref := range source.OneOf {
			s.choices = append(s.choices, c.compile(ref))
		}
	}
	return s
}
