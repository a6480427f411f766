// Package fault is the error that a caller can mend: a stable code, a sentence
// naming cause and mend, and the place in the request.
package fault

import (
	"errors"
	"strings"
)

// Code names a kind of failure. The values are part of the HTTP contract.
type Code string

// The failures that reading and planning can end in.
const (
	InvalidJSON     Code = "invalid_json"
	InvalidRequest  Code = "invalid_request"
	InvalidMap      Code = "invalid_map"
	InvalidOrderLog Code = "invalid_order_log"
	NotFound        Code = "not_found"
	TooLarge        Code = "too_large"
	StartBlocked    Code = "start_blocked"
	TargetBlocked   Code = "target_blocked"
	OutsideWorld    Code = "outside_world"
	Unreachable     Code = "unreachable"
	Infeasible      Code = "infeasible"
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
	return &Error{Code: code, Pointer: pointer, Detail: Sprintf(format, args...)}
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

// Negative refuses a number that cannot be negative.
func Negative(pointer string, v float64) error {
	return Invalid(pointer, "the value at %s is %g; it cannot be negative", pointer, v)
}

// TooMany refuses a count over the limit that a flag sets. It is nil within the limit.
func TooMany(pointer, what string, n, limit int, flag string) error {
	if n <= limit {
		return nil
	}
	return New(TooLarge, pointer, "there are %d %s, over the limit of %d (%s); give fewer", n, what, limit, flag)
}

// TooMuchWork refuses work over the limit, both in units of one node of one field. It is nil within the limit.
func TooMuchWork(work float64, limit int64) error {
	if work <= float64(limit) {
		return nil
	}
	return New(TooLarge, "", "the request needs %.3g units of work (nodes × fields, time steps and paths), over the limit of %d (--max-work); "+
		"use a coarser resolution, fewer outcomes or samples, or a shorter time", work, limit)
}
