package formula

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"
)

const vocabulary = "a formula has numbers, x, y, pi, + - * / ^, comparisons, && || !, ?: and " +
	"sin cos tan atan2 exp log sqrt abs min max hypot floor"

var (
	// The parser would drop comments and accept pipes, so "x // 2" would silently be x.
	foreign      = regexp.MustCompile(`//|/\*|[^\w\s.,()+\-*/^<>=!&|?:]|(?:^|[^|])\|(?:[^|]|$)`)
	decimalComma = regexp.MustCompile(`\b\d+,\d+`)

	errArguments = errors.New("wrong number of arguments")

	aliases = map[string]string{"**": "^", "and": "&&", "or": "||", "not": "!"}
	arity   = map[string]int{
		"sin": 1, "cos": 1, "tan": 1, "exp": 1, "log": 1, "sqrt": 1, "abs": 1, "floor": 1,
		"atan2": 2, "hypot": 2, "min": 2, "max": 2,
	}
)

// Parse reads a formula. Its errors name the place and the mend.
func Parse(text string) (*Formula, error) {
	if at := foreign.FindStringIndex(text); at != nil {
		return nil, fmt.Errorf("%q at character %d is not allowed; %s", text[at[0]:at[1]], character(text, at[0]), vocabulary)
	}
	tree, err := parser.Parse(text)
	if syntax, ok := errors.AsType[*file.Error](err); ok {
		return nil, blameComma(text, fmt.Errorf("%s at character %d; %s", syntax.Message, syntax.From+1, vocabulary))
	}
	if err != nil {
		return nil, fmt.Errorf("%w; %s", err, vocabulary)
	}
	root, err := translator{commas: decimalComma.MatchString(text)}.term(tree.Node)
	if errors.Is(err, errArguments) {
		return nil, blameComma(text, err)
	}
	if err != nil {
		return nil, err
	}
	return &Formula{root}, nil
}

func character(text string, offset int) int { return utf8.RuneCountInString(text[:offset]) + 1 }

// blameComma replaces err when a decimal comma is its likely cause.
func blameComma(text string, err error) error {
	at := decimalComma.FindStringIndex(text)
	if at == nil {
		return err
	}
	found := text[at[0]:at[1]]
	return fmt.Errorf("%q at character %d looks like a decimal comma; write %s, or put a space after the comma if it separates arguments",
		found, character(text, at[0]), strings.Replace(found, ",", ".", 1))
}

// translator keeps the arithmetic of the parser's much larger language.
type translator struct {
	commas bool // the text has a comma between two numerals
}

func (t translator) term(node ast.Node) (*term, error) {
	switch n := node.(type) {
	case *ast.IntegerNode:
		return number(float64(n.Value)), nil
	case *ast.FloatNode:
		return number(n.Value), nil
	case *ast.IdentifierNode:
		if v, ok := variables[n.Value]; ok {
			return v, nil
		}
	case *ast.UnaryNode:
		switch n.Operator {
		case "+":
			return t.term(n.Node)
		case "-":
			return t.apply("negate", n.Node)
		}
		return t.apply("!", n.Node)
	case *ast.BinaryNode:
		op := n.Operator
		if alias, ok := aliases[op]; ok {
			op = alias
		}
		if binary[op] != nil {
			return t.apply(op, n.Left, n.Right)
		}
	case *ast.ConditionalNode:
		return t.apply(choice, n.Cond, n.Exp1, n.Exp2)
	case *ast.BuiltinNode:
		return t.call(n.Name, n.Arguments)
	case *ast.CallNode:
		return t.call(n.Callee.String(), n.Arguments)
	}
	return nil, fmt.Errorf("%q at character %d is unknown; %s", node.String(), node.Location().From+1, vocabulary)
}

func (t translator) call(name string, args []ast.Node) (*term, error) {
	want, ok := arity[name]
	if !ok {
		return nil, fmt.Errorf("the function %q is unknown; %s", name, vocabulary)
	}
	// "max(0,5, x)" could have two arguments or three.
	if (name == "min" || name == "max") && len(args) > want && !t.commas {
		rest := &ast.BuiltinNode{Name: name, Arguments: args[1:]}
		return t.apply(name, args[0], rest)
	}
	if len(args) != want {
		return nil, fmt.Errorf("%w: %s takes %d, not %d", errArguments, name, want, len(args))
	}
	return t.apply(name, args...)
}

func (t translator) apply(op string, nodes ...ast.Node) (*term, error) {
	args := make([]*term, len(nodes))
	for i, node := range nodes {
		var err error
		if args[i], err = t.term(node); err != nil {
			return nil, err
		}
	}
	return apply(op, args...), nil
}
