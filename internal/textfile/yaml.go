package textfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/hedgeway/hedgeway/internal/fault"
)

const (
	// MaxYAMLBytes bounds the parser's tree, which takes up to 100 times the text.
	MaxYAMLBytes = 1 << 20
	// maxExpansion bounds the bytes written and the nodes visited through aliases.
	maxExpansion = 4 * MaxYAMLBytes
)

// converter writes a YAML tree as JSON.
type converter struct {
	out    []byte
	way    []step
	merged int // entries copied by << so far
}

func yamlToJSON(text []byte) ([]byte, error) {
	if len(text) > MaxYAMLBytes {
		return nil, fault.New(fault.TooLarge, "", "the body is not JSON, and its %d bytes are over the fixed limit of %d for YAML; send JSON", len(text), MaxYAMLBytes)
	}
	root, err := parseYAML(text)
	if err != nil {
		return nil, err
	}
	var c converter
	if err := c.node(root); err != nil {
		return nil, err
	}
	return c.out, nil
}

// parseYAML returns the mapping that is the text's only document.
func parseYAML(text []byte) (*yaml.Node, error) {
	if bytes.HasPrefix(text, []byte("%YAML")) {
		// The parser refuses both "%YAML 1.2" and OpenCV's "%YAML:1.0".
		text = append([]byte("#"), text...)
	}
	var root *yaml.Node
	for decoder := yaml.NewDecoder(bytes.NewReader(text)); ; {
		var document yaml.Node
		err := decoder.Decode(&document)
		switch {
		case errors.Is(err, io.EOF) && root == nil:
			return nil, malformed("the document is empty; send a JSON object or a YAML mapping")
		case errors.Is(err, io.EOF):
			return root, nil
		case err != nil:
			return nil, malformed("neither JSON nor YAML: %s; indent with spaces, and quote any text that holds \": \" or starts with a symbol", strings.TrimPrefix(err.Error(), "yaml: "))
		}
		switch top := document.Content[0]; {
		case isEmpty(top):
		case root != nil:
			return nil, malformed("%s: a second YAML document begins; send one at a time", placeOf(top))
		case top.Kind != yaml.MappingNode:
			return nil, malformed("%s: expected a JSON object or a YAML mapping; begin with '{' or with 'key: value'", placeOf(top))
		default:
			root = top
		}
	}
}

func isEmpty(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.Style == 0 && n.Value == "" }

func placeOf(n *yaml.Node) string { return fmt.Sprintf("line %d, column %d", n.Line, n.Column) }

func resolve(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

func (c *converter) node(n *yaml.Node) error {
	if err := c.checkSize(n, len(c.way)); err != nil {
		return err
	}
	switch n = resolve(n); n.Kind {
	case yaml.MappingNode:
		return c.mapping(n)
	case yaml.SequenceNode:
		return c.sequence(n)
	default:
		return c.scalar(n)
	}
}

func (c *converter) checkSize(n *yaml.Node, depth int) error {
	if depth >= maxDepth {
		return c.fail(n, "nesting is deeper than %d levels; flatten it, and let no anchor contain itself", maxDepth)
	}
	if len(c.out)+c.merged > maxExpansion {
		return fault.New(fault.TooLarge, pointer(c.way), "%s: aliases expand beyond the fixed limit of %d bytes; repeat less, or send JSON", placeOf(n), maxExpansion)
	}
	return nil
}

func (c *converter) member(into step, n *yaml.Node) error {
	c.way = append(c.way, into)
	err := c.node(n)
	c.way = c.way[:len(c.way)-1]
	return err
}

func (c *converter) sequence(n *yaml.Node) error {
	if at := decimalCommaIn(n.Content); at >= 0 && !c.isBox(n) {
		return c.fail(n.Content[at], "%s,%s may be one number with a decimal comma, or two; write a decimal point, or a space after every comma", n.Content[at].Value, n.Content[at+1].Value)
	}
	c.out = append(c.out, '[')
	for i, item := range n.Content {
		if i > 0 {
			c.out = append(c.out, ',')
		}
		if err := c.member(step{index: i}, item); err != nil {
			return err
		}
	}
	c.out = append(c.out, ']')
	return nil
}

func (c *converter) mapping(n *yaml.Node) error {
	entries, err := c.entries(n, len(c.way))
	if err != nil {
		return err
	}
	c.out = append(c.out, '{')
	for i, e := range entries {
		if i > 0 {
			c.out = append(c.out, ',')
		}
		if err := c.text(e.key); err != nil {
			return err
		}
		c.out = append(c.out, ':')
		if err := c.member(step{[]byte(e.key), -1}, e.value); err != nil {
			return err
		}
	}
	c.out = append(c.out, '}')
	return nil
}

type entry struct {
	key   string
	value *yaml.Node
}

// entries lists a mapping's own entries, then those that << adds to them.
func (c *converter) entries(n *yaml.Node, depth int) ([]entry, error) {
	var entries []entry
	var merge *yaml.Node
	seen := map[string]*yaml.Node{}
	for i := 0; i < len(n.Content); i += 2 {
		key, value := resolve(n.Content[i]), n.Content[i+1]
		switch first := seen[key.Value]; {
		case key.Kind != yaml.ScalarNode:
			return nil, c.fail(key, "a key must be plain text; quote it")
		case first != nil:
			c.way = append(c.way, step{[]byte(key.Value), -1})
			return nil, c.fail(key, duplicateKey, Excerpt(key.Value), placeOf(first))
		case n.Style&yaml.FlowStyle != 0 && isEmpty(value):
			return nil, c.fail(key, "%s has no value; inside { } a comma ends an entry, so write a decimal point for a decimal comma, and quote formulas", Excerpt(key.Value))
		case key.Tag == "!!merge":
			merge = value
		default:
			entries = append(entries, entry{key.Value, value})
		}
		seen[key.Value] = key
	}
	if merge == nil {
		return entries, nil
	}
	inherited, err := c.inherited(resolve(merge), depth+1)
	for _, e := range inherited {
		if seen[e.key] == nil {
			seen[e.key] = e.value
			entries = append(entries, e)
		}
	}
	return entries, err
}

// inherited lists the entries of what follows <<: a mapping, or a list of them.
func (c *converter) inherited(n *yaml.Node, depth int) ([]entry, error) {
	sources := []*yaml.Node{n}
	if n.Kind == yaml.SequenceNode {
		sources = n.Content
	}
	var all []entry
	for _, source := range sources {
		if source = resolve(source); source.Kind != yaml.MappingNode {
			return nil, c.fail(source, "<< merges mappings only; point it at one")
		}
		if err := c.checkSize(source, depth); err != nil {
			return nil, err
		}
		entries, err := c.entries(source, depth)
		if err != nil {
			return nil, err
		}
		const entryBytes = 32 // what an entry counts towards maxExpansion
		c.merged += entryBytes * (len(entries) + 1)
		all = append(all, entries...)
	}
	return all, nil
}

func (c *converter) text(s string) error {
	quoted, err := json.Marshal(s)
	c.out = append(c.out, quoted...)
	return err
}

func (c *converter) fail(n *yaml.Node, format string, args ...any) error {
	return fault.New(fault.InvalidJSON, pointer(c.way), "%s: %s", placeOf(n), fmt.Sprintf(format, args...))
}
