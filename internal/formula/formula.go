// Package formula evaluates arithmetic expressions in x and y, at single points
// and along the rows of a grid.
package formula

import (
	"math"
	"slices"
)

// Formula is a parsed expression. It is safe for concurrent use.
type Formula struct{ root *term }

// At evaluates the formula at one point.
func (f *Formula) At(x, y float64) float64 { return f.root.at(x, y) }

// Constant returns the formula's value if it depends on neither x nor y.
func (f *Formula) Constant() (float64, bool) { return f.root.at(0, 0), f.root.constant() }

// Jumps reports whether the formula may be discontinuous.
func (f *Formula) Jumps() bool { return f.root.jumps }

// Terms counts the operations of one evaluation.
func (f *Formula) Terms() int { return f.root.size }

// term is a node of the expression tree.
type term struct {
	op           string
	args         []*term
	usesX, usesY bool
	jumps        bool
	size         int
	at           func(x, y float64) float64
}

func (t *term) constant() bool { return !t.usesX && !t.usesY }

func number(v float64) *term {
	return &term{at: func(_, _ float64) float64 { return v }}
}

var variables = map[string]*term{
	"x":  {usesX: true, at: func(x, _ float64) float64 { return x }},
	"y":  {usesY: true, at: func(_, y float64) float64 { return y }},
	"pi": number(math.Pi),
}

var unary = map[string]func(float64) float64{
	"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "exp": math.Exp, "log": math.Log,
	"sqrt": math.Sqrt, "abs": math.Abs, "floor": math.Floor,
	"negate": func(a float64) float64 { return -a },
	"!":      func(a float64) float64 { return truth(a == 0) },
}

var binary = map[string]func(a, b float64) float64{
	"+": func(a, b float64) float64 { return a + b },
	"-": func(a, b float64) float64 { return a - b },
	"*": func(a, b float64) float64 { return a * b },
	"/": func(a, b float64) float64 { return a / b },
	"^": power, "atan2": math.Atan2, "hypot": math.Hypot,
	"min": func(a, b float64) float64 { return min(a, b) },
	"max": func(a, b float64) float64 { return max(a, b) },
	"<":   func(a, b float64) float64 { return truth(a < b) },
	"<=":  func(a, b float64) float64 { return truth(a <= b) },
	">":   func(a, b float64) float64 { return truth(a > b) },
	">=":  func(a, b float64) float64 { return truth(a >= b) },
	"==":  func(a, b float64) float64 { return truth(a == b) },
	"!=":  func(a, b float64) float64 { return truth(a != b) },
	"&&":  func(a, b float64) float64 { return truth(a != 0 && b != 0) },
	"||":  func(a, b float64) float64 { return truth(a != 0 || b != 0) },
}

const choice = "?:"

var discontinuous = []string{"floor", "atan2", "!", "<", "<=", ">", ">=", "==", "!=", "&&", "||", choice}

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// power spares the commonest case the cost of math.Pow.
func power(a, b float64) float64 {
	if b == 2 {
		return a * a
	}
	return math.Pow(a, b)
}

// apply builds the term op(args), folded to a number where it is one.
func apply(op string, args ...*term) *term {
	t := &term{op: op, args: args, size: 1, jumps: slices.Contains(discontinuous, op), at: evaluator(op, args)}
	for _, a := range args {
		t.usesX, t.usesY, t.jumps = t.usesX || a.usesX, t.usesY || a.usesY, t.jumps || a.jumps
		t.size += a.size
	}
	if t.constant() {
		return number(t.at(0, 0))
	}
	return t
}

func evaluator(op string, args []*term) func(x, y float64) float64 {
	a := args[0].at
	if f, ok := unary[op]; ok {
		return func(x, y float64) float64 { return f(a(x, y)) }
	}
	b := args[1].at
	switch {
	case op == choice:
		c := args[2].at
		return func(x, y float64) float64 {
			if a(x, y) != 0 {
				return b(x, y)
			}
			return c(x, y)
		}
	case op == "*" && args[0].constant():
		k := a(0, 0)
		return func(x, y float64) float64 { return k * b(x, y) }
	case op == "*":
		return func(x, y float64) float64 { return a(x, y) * b(x, y) }
	case op == "+":
		return func(x, y float64) float64 { return a(x, y) + b(x, y) }
	}
	f := binary[op]
	return func(x, y float64) float64 { return f(a(x, y), b(x, y)) }
}
