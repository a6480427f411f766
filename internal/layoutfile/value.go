package layoutfile

import (
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/textfile"
	"github.com/hedgeway/hedgeway/internal/world"
)

// value is a piece of a JSON document, read in place. Asking it for the wrong
// type reports an error with its pointer. Decoding into structs would allocate
// a whole file before any limit could be checked.
type value struct {
	json   gjson.Result
	at     location
	report *report
}

func (r *report) document(text []byte) value { return value{json: gjson.ParseBytes(text), report: r} }

// given is false for what is missing or null.
func (v value) given() bool { return v.json.Type != gjson.Null }

func (v value) expected(want string) {
	if v.given() {
		v.report.fail(v.at, "found %s; give %s", textfile.Excerpt(strings.Trim(v.json.Raw, `"`)), want)
	} else {
		v.report.fail(v.at, "this is missing; give %s", want)
	}
}

func (v value) child(token string, json gjson.Result) value {
	return value{json, location{pointer: v.at.pointer + "/" + token}, v.report}
}

// get returns the member of an object under a plain key.
func (v value) get(key string) value {
	if v.given() && !v.json.IsObject() {
		v.expected("an object")
	}
	return v.child(key, v.json.Get(key))
}

// index returns an item of a list.
func (v value) index(i int) value {
	if v.given() && !v.json.IsArray() {
		v.expected("a list")
	}
	token := strconv.Itoa(i)
	return v.child(token, v.json.Get(token))
}

// items yields a list's items, until there is an error. A missing list is empty.
func (v value) items() iter.Seq[value] {
	return func(yield func(value) bool) {
		if v.json.IsArray() {
			v.json.ForEach(func(i, item gjson.Result) bool {
				return v.report.err == nil && yield(v.child(strconv.Itoa(int(i.Num)), item))
			})
		} else if !v.empty() {
			v.expected("a list")
		}
	}
}

// members yields an object's keys and values, until there is an error.
func (v value) members() iter.Seq2[string, value] {
	return func(yield func(string, value) bool) {
		if v.json.IsObject() {
			v.json.ForEach(func(key, member gjson.Result) bool {
				return v.report.err == nil && yield(strings.Clone(key.Str), v.child(fault.Token(key.Str), member))
			})
		} else if !v.empty() {
			v.expected("an object")
		}
	}
}

// empty is true for what is missing, and for "", [] and {}.
func (v value) empty() bool {
	if v.json.Type == gjson.JSON {
		return strings.TrimSpace(v.json.Raw[1:len(v.json.Raw)-1]) == ""
	}
	return !v.given() || v.json.Raw == `""`
}

// only refuses any other key, which is likely a slip.
func (v value) only(keys ...string) {
	for key, member := range v.members() {
		if !slices.Contains(keys, key) {
			v.report.fail(member.at, "this key is not known; use %s", strings.Join(keys, ", "))
		}
	}
}

// text is "" if missing. A number stands for its digits, as YAML leaves names unquoted.
func (v value) text() string {
	// The copies let go of the file.
	switch v.json.Type {
	case gjson.Null:
	case gjson.String:
		return strings.Clone(v.json.Str)
	case gjson.Number:
		return strings.Clone(v.json.Raw)
	default:
		v.expected("text")
	}
	return ""
}

// id is text that must be given.
func (v value) id() string {
	if v.empty() {
		v.expected("an id")
	}
	return v.text()
}

// number also reads one in quotes, as some exporters write them.
func (v value) number() float64 {
	n, ok := parseNumber(strings.Trim(v.json.Raw, `"`))
	if !ok {
		v.expected("a number, with a decimal point")
	}
	return n
}

func parseNumber(text string) (float64, bool) {
	n, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(n) || math.IsInf(n, 0) {
		return 0, false
	}
	return n, true
}

func (v value) numberOr(otherwise float64) float64 {
	if !v.given() {
		return otherwise
	}
	return v.number()
}

// amount is a number that cannot be negative, or 0 if missing.
func (v value) amount() float64 {
	n := v.numberOr(0)
	if n < 0 {
		v.expected("a number that is not negative")
	}
	return n
}

// below is a whole number from 0 to n − 1.
func (v value) below(n int, what string) int {
	i := v.number()
	if i < 0 || i >= float64(n) || i != math.Trunc(i) {
		v.expected(what + ", from 0 to " + strconv.Itoa(n-1))
		return 0
	}
	return int(i)
}

func (v value) boolOr(otherwise bool) bool {
	if !v.given() {
		return otherwise
	}
	truth, err := strconv.ParseBool(strings.Trim(v.json.Raw, `"`))
	if err != nil {
		v.expected("true or false")
	}
	return truth
}

// pair reads a list that opens with x and y.
func (v value) pair() world.Point {
	if !v.given() {
		v.expected("a position, [x, y]")
	}
	return world.Point{X: v.index(0).number(), Y: v.index(1).number()}
}

// xy reads an object with x and y.
func (v value) xy() world.Point { return world.Point{X: v.get("x").number(), Y: v.get("y").number()} }
