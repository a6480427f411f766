package client

import (
	"context"
	"net/http"
	"strconv"
)

// MapsPage makes ListMaps give at most limit maps. after is nil for the first
// page, and then the Next of the page before. Other lists take Limit and After as parameters.
func MapsPage(limit int, after *string) RequestEditorFn {
	return func(_ context.Context, request *http.Request) error {
		query := request.URL.Query()
		query.Set("limit", strconv.Itoa(limit))
		if after != nil {
			query.Set("after", *after)
		}
		request.URL.RawQuery = query.Encode()
		return nil
	}
}
