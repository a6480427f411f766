// Package client calls a Hedgeway server. It is generated from openapi.yaml,
// which documents every route and field.
//
// A response holds its answer in the field named for its status, such as
// JSON200, or else a [Problem] in ApplicationProblemJSONDefault.
package client

import (
	"context"
	"net/http"
)

// WithAPIKey sends key with every request, for a server that has --api-keys.
func WithAPIKey(key string) ClientOption {
	return WithRequestEditorFn(func(_ context.Context, request *http.Request) error {
		request.Header.Set("Authorization", "Bearer "+key)
		return nil
	})
}
