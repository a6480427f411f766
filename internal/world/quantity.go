package world

import (
	"cmp"
	"math"
	"slices"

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
	// grades holds the value for each occupancy of a layer that is a mask.
	grades []float64
	// missing is the value where a layer has no data. That blocks the way on a raster, and is free on a mask.
	missing float64
}

func (w *World) speed(q *Quantity, pointer string) (*quantity, error) {
	s, err := w.quantity(q, pointer, 0)
	switch {
	case err != nil || s == nil || s.formula != nil:
	case !(s.number >= 0 && s.number < math.Inf(1)):
		err = fault.Invalid(pointer, "the speed is %g; give a positive number, or 0 to block the way", s.number)
	case s.isMask():
		err = s.limitSpeed(*cmp.Or(q.Layer.Filter, &DefaultSpeedFilter))
	case s.layer != nil && q.Layer.Filter != nil:
		err = fault.Invalid(pointer, "base and multiplier belong to a Nav2 speed mask, and map %s is a raster; remove them", s.layer.ID)
	}
	return s, err
}

func (w *World) cost(q *Quantity, pointer string) (*quantity, error) {
	c, err := w.quantity(q, pointer, math.Inf(1))
	switch {
	case err != nil || c == nil || c.formula != nil:
	case !(c.number > 0 && c.number < math.Inf(1)):
		err = fault.Invalid(pointer, "the cost is %g; give a positive number", c.number)
	case c.layer != nil && q.Layer.Filter != nil:
		err = fault.Invalid(pointer, "base and multiplier belong to a speed; remove them from the cost")
	case c.isMask():
		c.grade(1, func(occupancy float64) float64 { return 1 + c.number*occupancy/100 })
	}
	return c, err
}

func (q *quantity) isMask() bool { return q.layer != nil && q.layer.Values == nil }

// grade gives a mask its values.
func (q *quantity) grade(free float64, of func(occupancy float64) float64) {
	q.grades, q.missing = []float64{free}, free
	for occupancy := Free + 1; occupancy <= Occupied; occupancy++ {
		q.grades = append(q.grades, of(float64(occupancy)))
	}
}

// limitSpeed reads a mask through Nav2's speed filter. Nav2 lifts a limit below zero, which is surely a slip.
func (q *quantity) limitSpeed(f SpeedFilter) error {
	percent := func(occupancy float64) float64 { return f.Base + f.Multiplier*occupancy }
	q.grade(q.number, func(occupancy float64) float64 { return q.number * min(percent(occupancy), 100) / 100 })
	if slices.Min(q.grades) >= 0 {
		return nil
	}
	if i := slices.IndexFunc(q.layer.Cells, func(v int8) bool { return v > Free && q.grades[v] < 0 }); i >= 0 {
		return fault.Invalid(q.pointer, "%s, for which base and multiplier allow %g%% of full speed; choose them so that every limit is from 0 to 100",
			q.layer.describe(i), percent(float64(q.layer.Cells[i])))
	}
	return nil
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
			return nil, fault.Invalid(pointer+"/map", "map %s is not a grid; use a raster or a mask here", q.Layer.Map.ID)
		}
		out.layer, out.number = newCells(w.Frame, q.Layer.Map, pointer+"/map"), q.Layer.Scale
		return out, out.layer.checkOverlap(w.extent)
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
	if i, ok := q.layer.index(v); ok {
		return q.inCell(i)
	}
	return q.missing
}

func (q *quantity) inCell(i int) float64 {
	switch c := q.layer; {
	case q.grades != nil && c.Cells[i] != Unknown:
		return q.grades[c.Cells[i]]
	case q.grades == nil && !math.IsNaN(float64(c.Values[i])):
		return q.number * float64(c.Values[i])
	}
	return q.missing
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
