package mapfile

import (
	"bytes"
	"iter"
	"strconv"
)

// jsonValue is a piece of valid JSON. It is taken apart in place, where
// json.RawMessage would copy a large file once for each level of nesting.
type jsonValue []byte

func (v jsonValue) opensWith(c byte) bool { return len(v) > 0 && v[0] == c }

// parts yields the items of a list, or the keys and values of an object in turn.
func (v jsonValue) parts() iter.Seq[jsonValue] {
	return func(yield func(jsonValue) bool) {
		start, depth, quoted := 1, 0, false
		for i := 1; i < len(v); i++ {
			switch c := v[i]; {
			case c == '\\':
				i++
			case c == '"':
				quoted = !quoted
			case quoted:
			case depth == 0 && (c == ',' || c == ':' || c == ']' || c == '}'):
				if part := bytes.TrimSpace(v[start:i]); len(part) == 0 || !yield(part) {
					return
				}
				start = i + 1
			case c == '[' || c == '{':
				depth++
			case c == ']' || c == '}':
				depth--
			}
		}
	}
}

// members returns the values of an object's keys, in their order. Those missing or null are nil.
func (v jsonValue) members(keys ...string) []jsonValue {
	values := make([]jsonValue, len(keys))
	if !v.opensWith('{') {
		return values
	}
	var key jsonValue
	for part := range v.parts() {
		if key == nil {
			key = part
			continue
		}
		for i, want := range keys {
			if string(key[1:len(key)-1]) == want && string(part) != "null" {
				values[i] = part
			}
		}
		key = nil
	}
	return values
}

// numbers reads a list of at most limit numbers, and returns nil for anything else.
func (v jsonValue) numbers(limit int) []float64 {
	if !v.opensWith('[') {
		return nil
	}
	numbers := make([]float64, 0, limit)
	for part := range v.parts() {
		n, err := strconv.ParseFloat(string(part), 64)
		if err != nil || len(numbers) == limit {
			return nil
		}
		numbers = append(numbers, n)
	}
	return numbers
}
