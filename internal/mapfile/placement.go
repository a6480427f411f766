package mapfile

import (
	"cmp"
	"math"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Placement puts a .npy, CSV or Moving AI grid in the world. The other formats
// carry their own place, and refuse any Placement but the zero one.
type Placement struct {
	// Resolution is the side of a cell; 0 means 1.
	Resolution float64
	// Origin is the outer corner of the cell with the lowest x and y.
	Origin world.Point
	// TopFirst makes the file's first row the highest y, and not the lowest.
	TopFirst bool
}

func (f Format) needsPlacement() bool { return f == NPY || f == CSV || f == MovingAI }

func (p Placement) check(format Format) error {
	switch {
	case p != Placement{} && !format.needsPlacement():
		return fault.Invalid("", "a map in %s format gives its own place; leave out resolution, origin and row order", format)
	case p.Resolution < 0 || !finite(p.Resolution, p.Origin.X, p.Origin.Y):
		return fault.Invalid("", "resolution %g and origin (%g, %g) place no map; give a positive resolution and finite numbers", p.Resolution, p.Origin.X, p.Origin.Y)
	}
	return nil
}

func (p Placement) apply(r *reading, format Format, m *world.Map) {
	if !format.needsPlacement() {
		return
	}
	m.Resolution, m.Origin = cmp.Or(p.Resolution, 1), p.Origin
	if p.TopFirst {
		flipRows(m.Cells, m.Width)
		flipRows(m.Values, m.Width)
	}
	if p == (Placement{}) && format != MovingAI {
		r.warn("the file gives no place, so its cells are 1 wide from (0, 0), with its first row at the lowest y; give resolution and origin to move it")
	}
}

func flipRows[T any](cells []T, width int) {
	for low, high := 0, len(cells)-width; low < high; low, high = low+width, high-width {
		for i := range width {
			cells[low+i], cells[high+i] = cells[high+i], cells[low+i]
		}
	}
}

// checkExtent refuses a map too small, too large or too far out to compute with.
func checkExtent(m *world.Map) error {
	const (
		farthest = 1e15
		finest   = 1e-13 // of a length over its coordinates: some hundreds of rounding steps
	)
	if m.Layout != nil { // Its reader has checked each point, and it may be as thin as a line.
		return nil
	}
	what, corner, size, span := "cells", m.Origin, m.Resolution, m.Resolution*float64(m.Width+m.Height)
	if m.Polygons != nil {
		width, height := math.Abs(m.Bounds.Max.X-m.Bounds.Min.X), m.Bounds.Max.Y-m.Bounds.Min.Y
		what, corner, size, span = "bounds", m.Bounds.Min, min(width, height), width+height
	}
	if reach := math.Abs(corner.X) + math.Abs(corner.Y) + span; reach > farthest || size <= finest*max(reach, 1) {
		return invalid("%s of size %g at (%g, %g) are beyond what can be computed with; give sizes and positions in one everyday unit", what, size, corner.X, corner.Y)
	}
	return nil
}

func finite(numbers ...float64) bool {
	for _, v := range numbers {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return false
		}
	}
	return true
}
