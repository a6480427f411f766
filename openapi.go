// Package hedgeway holds the description of the HTTP API, from which the
// server's wire types, its validation and the Go client all come.
package hedgeway

import _ "embed" // for OpenAPI

//go:generate go tool -modfile=tools/go.mod oapi-codegen -config api/internal/wire/codegen.yaml openapi.yaml
//go:generate go tool -modfile=tools/go.mod oapi-codegen -config client/codegen.yaml openapi.yaml

// OpenAPI is the text of openapi.yaml.
//
//go:embed openapi.yaml
var OpenAPI string
