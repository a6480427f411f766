package api

import (
	"net/http"
	"strconv"
	"strings"

	"github.com/hedgeway/hedgeway/internal/fault"
)

const (
	idempotencyKeyHeader = "Idempotency-Key"
	maxIdempotencyKey    = 255
)

// idempotencyKey returns a request's key as it was sent, and its other spelling. The IETF's draft
// makes it a string of RFC 8941, which is quoted and escaped as in Go, but most clients send it bare.
func idempotencyKey(r *http.Request) (key, alias string, _ error) {
	if key = r.Header.Get(idempotencyKeyHeader); key == "" {
		return "", "", nil
	}
	bare, alias := key, strconv.Quote(key)
	if unquoted, err := strconv.Unquote(key); err == nil && strings.HasPrefix(key, `"`) {
		bare, alias = unquoted, unquoted
	}
	if len(bare) > maxIdempotencyKey {
		return "", "", fault.Invalid("", "the %s header is over %d bytes; use a shorter one, like a UUID", idempotencyKeyHeader, maxIdempotencyKey)
	}
	return key, alias, nil
}
