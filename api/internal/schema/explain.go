package schema

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/textfile"
)

// describe says what a schema takes.
func (s *Schema) describe() string {
	switch {
	case len(s.choices) > 0:
		kinds := make([]string, len(s.choices))
		for i, choice := range s.choices {
			kinds[i] = choice.describe()
		}
		return List(kinds, "or")
	case s.form != "":
		return s.form
	case len(s.Enum) > 0:
		return List(s.options(), "or")
	case s.kind == "object" && len(s.required) > 0:
		return "an object with " + List(s.required, "and")
	}
	return map[string]string{
		"object": "an object", "array": "an array", "string": "a string",
		"number": "a number", "integer": "a whole number", "boolean": "true or false",
	}[s.kind]
}

func (s *Schema) options() []string {
	options := make([]string, len(s.Enum))
	for i, option := range s.Enum {
		options[i] = fmt.Sprint(option)
	}
	return options
}

// describe says what a value is that s does not take, and the likely slip.
func describe(s *Schema, v gjson.Result) string {
	switch {
	case v.IsObject():
		return "an object"
	case v.IsArray():
		return "an array"
	case v.Type == gjson.Null:
		return "null; give a value"
	case v.Type == gjson.String && (s.kind == "number" || s.kind == "integer"):
		return "the text " + textfile.Excerpt(v.Str) + mendNumber(v.Str)
	case v.Type == gjson.String:
		return "the text " + textfile.Excerpt(v.Str)
	case s.kind == "string":
		return brief(v.Raw) + "; put it in quotes"
	}
	return brief(v.Raw)
}

func mendNumber(text string) string {
	isNumber := func(text string) bool { return gjson.Valid(text) && gjson.Parse(text).Type == gjson.Number }
	switch {
	case isNumber(text):
		return "; remove the quotes"
	case isNumber(strings.Replace(text, ",", ".", 1)):
		return "; write a decimal point in place of the comma"
	case isNumber(strings.TrimSuffix(text, "%")):
		return "; write a percentage as a fraction, like 0.25"
	}
	return ""
}

// unknown refuses a key that s lacks, and guesses what was meant.
func (c *checker) unknown(s *Schema, key string) error {
	names := slices.Sorted(maps.Keys(s.properties))
	mend := Suggest(key, names)
	if homes := c.root.homesOf(key); len(homes) > 0 && fault.Closest(key, slices.Values(names)) == "" {
		mend = "it belongs in " + List(homes, "or")
	}
	return fault.Invalid(Child(c.pointer(), key), "%s has no field %s; %s", c.place(), textfile.Excerpt(key), mend)
}

// homesOf lists the places near the top of a request that have a field of this name.
func (s *Schema) homesOf(key string) (homes []string) {
	if s.properties[key] != nil {
		return []string{"the top level"}
	}
	for _, name := range slices.Sorted(maps.Keys(s.properties)) {
		switch child := s.properties[name]; {
		case child.properties[key] != nil:
			homes = append(homes, name)
		case child.items != nil && child.items.properties[key] != nil:
			homes = append(homes, "each of "+name)
		}
	}
	return homes
}

// Suggest names the option that word is a misspelling of, or else all of them.
func Suggest(word string, options []string) string {
	if guess := fault.Closest(word, slices.Values(options)); guess != "" {
		return "did you mean " + strconv.Quote(guess) + "?"
	}
	return "use " + List(options, "or")
}

// List joins words as in a sentence: a, b or c.
func List(words []string, conjunction string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	last := len(words) - 1
	return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
}

func plural(n uint64, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.FormatUint(n, 10) + " " + noun + "s"
}

// brief keeps a caller's text from swelling a message.
func brief(text string) string { return fmt.Sprintf("%.40s", text) }
