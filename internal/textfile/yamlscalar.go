package textfile

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"
)

// Plain scalars are typed here, as YAML 1.2 types them, since the library
// would read 010 as 8, 1_0 as 10 and 2024-01-02 as a time.
var (
	integer      = regexp.MustCompile(`^[-+]?\d+$`)
	decimal      = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)
	leadingZero  = regexp.MustCompile(`^[-+]?0\d+$`)
	decimalComma = regexp.MustCompile(`^[-+]?\d+,\d+([eE][-+]?\d+)?$`)
	nonFinite    = regexp.MustCompile(`^(?i)[-+]?\.(inf|nan)$`)
)

var (
	// nameKeys hold names, or lists of them, which stay as typed even when they look like numbers.
	nameKeys = []string{"id", "outcome", "outcomes", "ruled_out", "image"}
	// boxKeys hold four numbers, so [0,0, 10,10] has one reading there.
	boxKeys = []string{"bounds", "rect", "bbox"}
)

func (c *converter) scalar(n *yaml.Node) error {
	isText := n.Style != 0
	if n.Style&yaml.TaggedStyle != 0 {
		if !slices.Contains([]string{"!!str", "!!int", "!!float", "!!bool", "!!null"}, n.Tag) {
			return c.fail(n, "the tag %s is not supported; remove it, or quote the text", Excerpt(n.Tag))
		}
		isText = n.Tag == "!!str"
	}
	switch s := n.Value; {
	case isText:
	case s == "" || s == "~" || strings.EqualFold(s, "null"):
		c.out = append(c.out, "null"...)
		return nil
	case slices.Contains(nameKeys, c.nearestKey()):
	case strings.EqualFold(s, "true") || strings.EqualFold(s, "false"):
		c.out = append(c.out, strings.ToLower(s)...)
		return nil
	case leadingZero.MatchString(s):
		return c.fail(n, "%s is octal to some YAML readers and decimal to others; drop the leading zero, or quote it", Excerpt(s))
	case decimalComma.MatchString(s):
		return c.fail(n, "%s has a decimal comma; write a decimal point", Excerpt(s))
	case decimal.MatchString(s) || nonFinite.MatchString(s):
		return c.number(n)
	}
	return c.text(n.Value)
}

func (c *converter) number(n *yaml.Node) error {
	v, err := strconv.ParseFloat(n.Value, 64)
	switch {
	case err != nil:
		return c.fail(n, notFinite, Excerpt(n.Value))
	case integer.MatchString(n.Value): // a seed has more digits than a float64
		c.out = append(c.out, strings.TrimPrefix(n.Value, "+")...)
	default:
		c.out = strconv.AppendFloat(c.out, v, 'f', -1, 64)
	}
	return nil
}

// nearestKey is the key under which the current value, or the list it is in, stands.
func (c *converter) nearestKey() string {
	for _, s := range slices.Backward(c.way) {
		if s.index < 0 {
			return string(s.key)
		}
	}
	return ""
}

func (c *converter) isBox(list *yaml.Node) bool {
	return len(list.Content) == 4 && slices.Contains(boxKeys, c.nearestKey())
}

// decimalCommaIn finds the first of two items that may be one number, as in
// [0,5, 1,5]: integers with a bare comma between them, in a list that has no
// decimal point and spaces its other commas. It returns -1 if there are none.
func decimalCommaIn(items []*yaml.Node) int {
	first, spaced, afterBare := -1, false, false
	for i, item := range items {
		if item.Kind != yaml.ScalarNode || item.Style != 0 || !integer.MatchString(item.Value) {
			return -1
		}
		if i == 0 {
			continue
		}
		before := items[i-1]
		bare := item.Line == before.Line && item.Column == before.Column+len(before.Value)+1
		if bare && (afterBare || !isDigit(item.Value[0])) {
			return -1
		}
		if bare && first < 0 {
			first = i - 1
		}
		spaced, afterBare = spaced || !bare, bare
	}
	if !spaced {
		return -1
	}
	return first
}
