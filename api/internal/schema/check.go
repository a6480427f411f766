package schema

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/tidwall/gjson"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/textfile"
)

// Limits gives, for each x-limit name, the most items that the arrays of one
// schema may hold together.
type Limits map[string]int

// Check returns the first fault of a well-formed JSON text, or nil. An object
// that lists properties takes no others, also where it is made by allOf. Of a
// malformed text it checks what it can make out.
func (s *Schema) Check(text []byte, limits Limits) error {
	_, err := s.check(text, limits)
	return err
}

// Normalise is Check, and returns the text as the wire types need it: a whole number that stands
// for a string is quoted, and optional members that are null, and foreign members, are out of the way.
func (s *Schema) Normalise(text []byte, limits Limits) ([]byte, error) {
	edits, err := s.check(text, limits)
	if err != nil || len(edits) == 0 {
		return text, err
	}
	edited, done := make([]byte, 0, len(text)+2*len(edits)), 0
	for _, e := range edits {
		edited, done = append(append(edited, text[done:e.from]...), '"'), e.to
		if e.quote {
			edited = append(edited, text[e.from:e.to]...)
		}
		edited = append(edited, '"')
	}
	return append(edited, text[done:]...), nil
}

func (s *Schema) check(text []byte, limits Limits) ([]edit, error) {
	c := checker{limits: limits, root: s, way: make([]step, 0, 8)}
	err := c.value(s, gjson.ParseBytes(text))
	return c.edits, err
}

// An edit quotes a number, or else empties a key, which no wire type then reads.
type edit struct {
	from, to int
	quote    bool
}

func (c *checker) edit(v gjson.Result, quote bool) {
	c.edits = append(c.edits, edit{v.Index, v.Index + len(v.Raw), quote})
}

// CheckParameter checks the value of a query parameter.
func (s *Schema) CheckParameter(name, value string) error {
	if !utf8.ValidString(value) {
		return fault.Invalid("", "the query parameter %s is not UTF-8 text", name)
	}
	complaint := s.complainOfString(value)
	if s.kind == "integer" {
		complaint = "must be a whole number, not " + textfile.Excerpt(value)
		if n, err := strconv.Atoi(value); err == nil {
			complaint = s.complainOfNumber(gjson.Result{Raw: value, Num: float64(n)})
		}
	}
	if complaint != "" {
		return fault.Invalid("", "the query parameter %s %s", name, complaint)
	}
	return nil
}

type checker struct {
	limits Limits
	counts map[*Schema]int
	root   *Schema
	way    []step
	edits  []edit // in the order of the text
}

// step leads into an object by key, or into an array by index if that is not negative.
type step struct {
	key   string
	index int
}

func (c *checker) into(next step, s *Schema, v gjson.Result) error {
	c.way = append(c.way, next)
	err := c.value(s, v)
	c.way = c.way[:len(c.way)-1]
	return err
}

func (c *checker) value(s *Schema, v gjson.Result) error {
	for _, choice := range s.choices {
		if choice.takes(v) {
			return c.value(choice, v)
		}
	}
	if s.kind == "string" && len(s.Enum) == 0 && v.Type == gjson.Number && !strings.ContainsAny(v.Raw, ".eE") {
		c.edit(v, true)
		v.Type, v.Str = gjson.String, v.Raw
	}
	if len(s.choices) > 0 || !s.takes(v) {
		return c.invalid("must be " + s.describe() + ", not " + describe(s, v))
	}
	switch s.kind {
	case "object":
		return c.object(s, v)
	case "array":
		return c.array(s, v)
	case "string":
		return c.invalid(s.complainOfString(v.Str))
	case "number", "integer":
		return c.invalid(s.complainOfNumber(v))
	}
	return nil
}

func (s *Schema) takes(v gjson.Result) bool {
	switch s.kind {
	case "object":
		return v.IsObject()
	case "array":
		return v.IsArray()
	case "string":
		return v.Type == gjson.String
	case "number", "integer":
		return v.Type == gjson.Number
	case "boolean":
		return v.IsBool()
	}
	return true
}

func (c *checker) object(s *Schema, v gjson.Result) (err error) {
	if len(s.properties) == 0 && s.values == nil {
		return nil
	}
	missing := slices.Clone(s.required)
	var marked *bool // The search for the mark must not be repeated for each member.
	isForeign := func(key string) bool {
		if marked == nil {
			marked = new(s.foreign != nil && v.Get(s.foreign.With).Type == gjson.String)
		}
		return *marked && fault.Closest(key, slices.Values(s.foreign.Except)) == ""
	}
	v.ForEach(func(key, member gjson.Result) bool {
		missing = slices.DeleteFunc(missing, func(name string) bool { return name == key.Str })
		switch property := s.properties[key.Str]; {
		case property != nil && member.Type == gjson.Null && !slices.Contains(s.required, key.Str), property == nil && isForeign(key.Str):
			c.edit(key, false)
		case property != nil:
			err = c.into(step{key.Str, -1}, property, member)
		case s.values != nil:
			err = c.into(step{key.Str, -1}, s.values, member)
		default:
			err = c.unknown(s, key.Str)
		}
		return err == nil
	})
	if err == nil && len(missing) > 0 {
		return fault.Invalid(Child(c.pointer(), missing[0]), "%s lacks %q; add it as %s",
			c.place(), missing[0], s.properties[missing[0]].describe())
	}
	return err
}

func (c *checker) array(s *Schema, v gjson.Result) (err error) {
	if err := c.count(s, v); err != nil {
		return err
	}
	var n uint64
	v.ForEach(func(_, item gjson.Result) bool {
		err = c.into(step{index: int(n)}, s.items, item)
		n++
		return err == nil
	})
	switch {
	case err != nil:
		return err
	case n >= s.MinItems && (s.MaxItems == nil || n <= *s.MaxItems):
		return nil
	case s.form != "":
		return c.invalid("must be " + s.form + ", but has " + plural(n, "number"))
	case n < s.MinItems:
		return c.invalid("needs at least " + plural(s.MinItems, "item") + ", but has " + strconv.FormatUint(n, 10))
	}
	return c.invalid("may have at most " + plural(*s.MaxItems, "item") + ", but has " + strconv.FormatUint(n, 10))
}

// count holds an array to its limit, before the slower look at its items.
func (c *checker) count(s *Schema, v gjson.Result) error {
	limit, limited := c.limits[s.limit]
	if !limited {
		return nil
	}
	if c.counts == nil {
		c.counts = map[*Schema]int{}
	}
	if c.counts[s] += int(v.Get("#").Int()); c.counts[s] <= limit {
		return nil
	}
	return fault.New(fault.TooLarge, c.pointer(), "%s brings the count to %d, over the limit of %d %s; send fewer, or raise --max-%[4]s",
		c.place(), c.counts[s], limit, s.limit)
}

func (s *Schema) complainOfString(v string) string {
	if len(s.Enum) > 0 && !slices.Contains(s.Enum, any(v)) {
		return "cannot be " + textfile.Excerpt(v) + "; " + Suggest(v, s.options())
	}
	switch n := uint64(utf8.RuneCountInString(v)); {
	case n < s.MinLength:
		return "must not be empty"
	case s.MaxLength != nil && n > *s.MaxLength:
		return "may have at most " + plural(*s.MaxLength, "character")
	}
	return ""
}

func (s *Schema) complainOfNumber(v gjson.Result) string {
	must := func(what string, bound float64) string {
		return "must be " + what + " " + strconv.FormatFloat(bound, 'g', -1, 64) + ", not " + brief(v.Raw)
	}
	if s.Format == "uint64" {
		if _, err := strconv.ParseUint(v.Raw, 10, 64); err != nil {
			return "must be a whole number from 0 to 2^64-1, in plain digits, not " + brief(v.Raw)
		}
	}
	switch {
	case s.kind == "integer" && v.Num != math.Trunc(v.Num):
		return "must be a whole number, not " + brief(v.Raw)
	case s.Min != nil && s.ExclusiveMin.IsTrue() && v.Num <= *s.Min:
		return must("above", *s.Min)
	case s.Min != nil && v.Num < *s.Min:
		return must("at least", *s.Min)
	case s.Max != nil && v.Num > *s.Max:
		return must("at most", *s.Max)
	}
	return ""
}

// invalid turns a complaint about the current place, if there is one, into an error.
func (c *checker) invalid(complaint string) error {
	if complaint == "" {
		return nil
	}
	return fault.Invalid(c.pointer(), "%s %s", c.place(), complaint)
}

func (c *checker) pointer() (pointer string) {
	for _, s := range c.way {
		if s.index >= 0 {
			s.key = strconv.Itoa(s.index)
		}
		pointer = Child(pointer, s.key)
	}
	return pointer
}

// place names the current place as a person would: outcomes[2].target.
func (c *checker) place() string {
	if len(c.way) == 0 {
		return "the request"
	}
	var b strings.Builder
	for _, s := range c.way {
		if s.index >= 0 {
			b.WriteString("[" + strconv.Itoa(s.index) + "]")
		} else {
			b.WriteString("." + brief(s.key))
		}
	}
	return strings.TrimPrefix(b.String(), ".")
}

// Child extends an RFC 6901 pointer by a key.
func Child(pointer, key string) string { return pointer + "/" + fault.Token(key) }
