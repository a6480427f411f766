// Package convert is the one place where wire types meet the planner's.
//
// Requests arrive here already checked against openapi.yaml. What is left to
// check is which fields go together; what they mean is for the planner.
package convert

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/hedgeway/hedgeway/api/internal/schema"
	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/orderlog"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Uploads finds what a request names by id.
type Uploads interface {
	Map(ctx context.Context, id string) (*world.Map, error)
	OrderLog(ctx context.Context, id string) (*orderlog.Log, error)
}

// Reader converts one request. It keeps the first fault it meets, and its
// results mean nothing unless Err is nil.
type Reader struct {
	// WithScene makes queries ask for what a picture needs.
	WithScene bool
	// GroupLog makes samples of a log's places on open ground, even if they have names.
	GroupLog bool

	ctx     context.Context
	uploads Uploads
	limits  world.Limits
	maps    map[string]*world.Map
	// halfLife, unless it is 0, is after how many later orders one of a log counts half.
	halfLife float64
	// onLayout is set once the world is known to be one of lanes.
	onLayout bool
	// wgs84 is set once the world is known to be in longitude and latitude, and hasGeoJSON once it has such a shape.
	wgs84, hasGeoJSON bool
	// warnings are about the shapes and maps read so far.
	warnings []string
	// logDemand is set once demand is known to come from a log, and canGroup if GroupLog would change the query.
	logDemand, canGroup bool
	err                 error
}

// NewReader returns a reader for one request.
func NewReader(ctx context.Context, uploads Uploads, limits world.Limits) *Reader {
	return &Reader{ctx: ctx, uploads: uploads, limits: limits, maps: map[string]*world.Map{}}
}

// Err is the first fault.
func (r *Reader) Err() error { return r.err }

func (r *Reader) invalid(at, format string, args ...any) {
	r.fail("", fault.Invalid(at, format, args...))
}

// warn keeps each warning once, and as many as an answer would show.
func (r *Reader) warn(warnings ...string) {
	const most = 100
	for _, warning := range warnings {
		if warning != "" && len(r.warnings) < most && !slices.Contains(r.warnings, warning) {
			r.warnings = append(r.warnings, warning)
		}
	}
}

// fail keeps err, placing it below at if it is a fault.
func (r *Reader) fail(at string, err error) {
	if r.err == nil {
		r.err = Below(at, err)
	}
}

// Below moves a fault's pointer down into the part of a request that at points
// to. Other errors pass unchanged.
func Below(at string, err error) error {
	f, ok := errors.AsType[*fault.Error](err)
	if !ok {
		return err
	}
	moved := *f
	moved.Pointer = at + f.Pointer
	return &moved
}

// exactlyOne demands that one of the named fields of a wire struct be given.
func (r *Reader) exactlyOne(at, what string, object any, names ...string) bool {
	found := slices.DeleteFunc(given(object), func(name string) bool { return !slices.Contains(names, name) })
	switch len(found) {
	case 0:
		r.invalid(at, "%s needs %s; add one", what, schema.List(names, "or"))
	case 1:
		return true
	default:
		r.invalid(at+"/"+found[1], "%s has %s; keep one of them", what, schema.List(found, "and"))
	}
	return false
}

// only demands that of a wire struct's optional fields all that are needed be
// given, and besides them only those that are allowed.
func (r *Reader) only(at, what string, object any, allowed []string, needed ...string) {
	found := given(object)
	for _, name := range found {
		if !slices.Contains(needed, name) && !slices.Contains(allowed, name) {
			mend := "remove it"
			if len(needed) > 0 {
				mend = "it takes " + schema.List(needed, "and")
			}
			r.invalid(at+"/"+name, "%s does not belong to %s; %s", name, what, mend)
		}
	}
	for _, name := range needed {
		if !slices.Contains(found, name) {
			r.invalid(at+"/"+name, "%s needs %s; add it", what, name)
		}
	}
}

// given lists by their JSON names the optional fields that are set in the wire
// struct that object points to.
func given(object any) (names []string) {
	v := reflect.ValueOf(object).Elem()
	for i := range v.NumField() {
		if field := v.Field(i); slices.Contains(optionalKinds, field.Kind()) && !field.IsNil() {
			name, _, _ := strings.Cut(v.Type().Field(i).Tag.Get("json"), ",")
			names = append(names, name)
		}
	}
	return names
}

var optionalKinds = []reflect.Kind{reflect.Pointer, reflect.Slice, reflect.Map}

// each converts the items of an array, telling convert where each one is.
func each[From, To any](at string, items []From, convert func(at string, item *From) To) []To {
	if items == nil {
		return nil
	}
	converted := make([]To, len(items))
	for i := range items {
		converted[i] = convert(at+"/"+strconv.Itoa(i), &items[i])
	}
	return converted
}

// all converts a slice. The result is never nil, so it is never null in JSON.
func all[From, To any](items []From, convert func(From) To) []To {
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}

// or returns an optional value, or the fallback.
func or[T any](optional *T, fallback T) T {
	if optional == nil {
		return fallback
	}
	return *optional
}
