// Package fault is the error that a caller can mend: a stable code, a sentence
// naming cause and mend, and the place in the request.
package fault

import (
	"errors"
	"fmt"
	"strings"
)

// Code names a kind of failure. The values are part of the HTTP contract.
type Code string

// The failures that reading and planning can end in.
const (
	InvalidJSON    Code = "invalid_json"
	InvalidRequest Code = "invalid_request"
	InvalidMap     Code = "invalid_map"
	NotFound       Code = "not_found"
	TooLarge       Code = "too_large"
	StartBlocked   Code = "start_blocked"
	TargetBlocked  Code = "target_blocked"
	OutsideWorld   Code = "outside_world"
	Unreachable    Code = "unreachable"
	Infeasible     Code = "infeasible"
)

// Error is a failure caused by the request.
type Error struct {
	Code    Code
	Pointer string // RFC 6901 pointer into the request; empty for the whole of it
	Detail  string
	// NearestFeasible is, for Infeasible, the closest value at Pointer that gives a plan.
	NearestFeasible *float64
}

func (e *Error) Error() string { return e.Detail }

// New formats an Error.
func New(code Code, pointer, format string, args ...any) *Error {
	return &Error{Code: code, Pointer: pointer, Detail: fmt.Sprintf(format, args...)}
}

// Invalid formats an InvalidRequest error.
func Invalid(pointer, format string, args ...any) *Error {
	return New(InvalidRequest, pointer, format, args...)
}

var tokenEscapes = strings.NewReplacer("~", "~0", "/", "~1")

// Token escapes an object's key for use in a Pointer.
func Token(key string) string { return tokenEscapes.Replace(key) }

// Is reports whether err is an Error with the given code.
func Is(err error, code Code) bool {
	e, ok := errors.AsType[*Error](err)
	return ok && e.Code == code
}
