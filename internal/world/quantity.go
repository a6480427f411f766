package world

import (
	"math"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/formula"
)

// quantity is a speed or a cost as a function of grid position.
type quantity struct {
	frame   *Frame
	pointer string
	number  float64 // the value, or a layer's scale
	formula *formula.Formula
	layer   *cells
	// missing is the value where a layer has no data: one that blocks the way.
	missing float64
}

func (w *World) speed(q *Quantity, pointer string) (*quantity, error) {
	s, err := w.quantity(q, pointer, 0)
	if err == nil && s != nil && s.formula == nil && !(s.number >= 0 && s.number < math.Inf(1)) {
		err = fault.Invalid(pointer, "the speed is %g; give a positive number, or 0 to block the way", s.number)
	}
	return s, err
}

func (w *World) cost(q *Quantity, pointer string) (*quantity, error) {
	c, err := w.quantity(q, pointer, math.Inf(1))
	switch {
	case err != nil || c == nil:
	case c.formula == nil && !(c.number > 0 && c.number < math.Inf(1)):
		err = fault.Invalid(pointer, "the cost is %g; give a positive number", c.number)
	case c.layer != nil && c.layer.Values == nil:
		err = fault.Invalid(pointer+"/map", "map %s is an occupancy grid, which can limit speed but gives no cost; use a raster", c.layer.ID)
	}
	return c, err
}

// quantity compiles q, and returns nil for nil.
func (w *World) quantity(q *Quantity, pointer string, missing float64) (*quantity, error) {
	if q == nil {
		return nil, nil // An absent quantity inherits the one beneath it.
	}
	out := &quantity{frame: w.Frame, pointer: pointer, number: q.Number, missing: missing}
	switch {
	case q.Layer != nil:
		if !q.Layer.Map.gridded() {
			return nil, fault.Invalid(pointer+"/map", "map %s is not a grid; use a raster or a speed mask here", q.Layer.Map.ID)
		}
		out.layer, out.number = newCells(w.Frame, q.Layer.Map), q.Layer.Scale
		return out, out.layer.checkOverlap(w.extent, pointer+"/map")
	case q.Formula != "":
		f, err := w.Formula(q.Formula, pointer)
		if err != nil {
			return nil, err
		}
		if v, ok := f.Constant(); ok {
			out.number = v
		} else {
			out.formula = f
		}
	}
	return out, nil
}

// Formula parses a formula of the request within the world's limits.
func (w *World) Formula(text, pointer string) (*formula.Formula, error) {
	if len(text) > w.limits.FormulaBytes {
		return nil, fault.New(fault.TooLarge, pointer,
			"the formula has %d bytes, over the limit of %d (--max-formula-bytes); use zones or a stored raster", len(text), w.limits.FormulaBytes)
	}
	f, err := formula.Parse(text)
	if err != nil {
		return nil, fault.Invalid(pointer, "in the formula, %v", err)
	}
	return f, nil
}

func (q *quantity) constant() bool { return q.formula == nil && q.layer == nil }

func (q *quantity) at(v Vec) float64 {
	switch {
	case q.formula != nil:
		p := q.frame.toWorld(v)
		return q.formula.At(p.X, p.Y)
	case q.layer != nil:
		return q.layerAt(v)
	}
	return q.number
}

func (q *quantity) layerAt(v Vec) float64 {
	i, ok := q.layer.index(v)
	if q.layer.Values == nil {
		// A Nav2 speed mask takes off one percent for each point of occupancy.
		if !ok || q.layer.Cells[i] == Unknown {
			return q.number
		}
		return q.number * float64(Occupied-q.layer.Cells[i]) / float64(Occupied)
	}
	if !ok || math.IsNaN(float64(q.layer.Values[i])) {
		return q.missing
	}
	return q.number * float64(q.layer.Values[i])
}

// rows returns an evaluator of the n nodes from column i of any row. Its
// result is valid until its next call and must not be changed.
func (q *quantity) rows(i, n int) func(j int) []float64 {
	if q.formula != nil && q.frame.heading.Y == 0 {
		xs := make([]float64, n)
		for k := range xs {
			xs[k] = q.frame.toWorld(Vec{float64(i + k), 0}).X
		}
		row := q.formula.Rows(xs)
		return func(j int) []float64 { return row(q.frame.toWorld(Vec{0, float64(j)}).Y) }
	}
	out := make([]float64, n)
	evaluate := func(j int) []float64 {
		for k := range out {
			out[k] = q.at(Vec{float64(i + k), float64(j)})
		}
		return out
	}
	if q.constant() {
		evaluate(0)
		return func(int) []float64 { return out }
	}
	return evaluate
}
