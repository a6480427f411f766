package world

import (
	"math"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/solver"
)

const (
	// defaultCells is how many cells the longer side gets when no resolution is given.
	defaultCells = 400
	// minEpsilon is far above the rounding of geometry in grid units, and far
	// below anything that a vehicle or a cost would notice.
	minEpsilon = 1e-8
	// maxEpsilon is where the rounding of the caller's coordinates begins to rival a cell.
	maxEpsilon = 1e-3
)

// Frame ties the grid to the caller's coordinates.
type Frame struct {
	solver.Grid
	// Cell is the length of one grid step.
	Cell float64
	// Epsilon, in grid units, is how far every obstacle is grown to make rounding
	// harmless. It also closes the gap between two shapes that merely touch.
	Epsilon float64

	corner  Point // of the extent, in the caller's coordinates
	unit    Vec   // the length of one unit of the caller's x and y
	heading Vec   // the direction of the grid's x axis
	extent  box
	wgs84   bool
}

func newFrame(spec *Spec, maxNodes int) (*Frame, error) {
	f := &Frame{Cell: spec.Resolution, unit: Vec{1, 1}, heading: Vec{1, 0}, wgs84: spec.WGS84}
	size, inset, err := f.place(spec)
	if err != nil {
		return nil, err
	}
	switch {
	case f.Cell < 0:
		return nil, fault.Invalid("/world/resolution", "resolution is %g; give a positive cell size", f.Cell)
	case f.Cell == 0:
		f.Cell = max(size.X, size.Y) / defaultCells
	case f.Cell > max(size.X, size.Y), inset > 0 && f.Cell > min(size.X, size.Y)*(1+minEpsilon):
		return nil, fault.Invalid("/world/resolution",
			"resolution %g is larger than the world (%g × %g); it is the size of a cell, not a count", f.Cell, size.X, size.Y)
	}

	largest := max(math.Abs(f.corner.X)*f.unit.X, math.Abs(f.corner.Y)*f.unit.Y) + max(size.X, size.Y)
	f.Epsilon = max(minEpsilon, 16*(math.Nextafter(largest, math.Inf(1))-largest)/f.Cell)
	f.extent = box{Vec{-inset, -inset}, Vec{f.wholeCells(size.X/f.Cell) - inset, f.wholeCells(size.Y/f.Cell) - inset}}
	w, h := math.Floor(f.extent.hi.X)+1, math.Floor(f.extent.hi.Y)+1
	// A sliver of a grid is mostly the padding of its tiles.
	if stored := max(w, 3*solver.TileSide) * max(h, 3*solver.TileSide); !(w*h <= float64(maxNodes) && stored <= float64(max(maxNodes, 1<<20))) {
		return nil, fault.New(fault.TooLarge, "/world/resolution",
			"resolution %g gives a grid of %.0f × %.0f nodes, over the limit of %d (--max-nodes); use a coarser resolution",
			f.Cell, w, h, maxNodes)
	}
	if f.Epsilon > maxEpsilon {
		return nil, fault.Invalid("/world/resolution",
			"coordinates as large as %g cannot resolve cells of %g; move the origin closer or use a coarser resolution", largest, f.Cell)
	}
	f.Grid = solver.Grid{W: int(w), H: int(h)}
	return f, nil
}

// wholeCells removes the rounding from a count of cells that is meant to be an integer.
func (f *Frame) wholeCells(cells float64) float64 {
	if nearest := math.Round(cells); math.Abs(cells-nearest) < f.Epsilon/2 {
		return nearest
	}
	return cells
}

// place sets the corner and heading of the frame. Nodes lie on the corners of cells in a world of
// bounds, and are inset to their centres on a gridded map.
func (f *Frame) place(spec *Spec) (size Vec, inset float64, err error) {
	if (spec.Bounds == nil) == (spec.Map == nil) {
		return size, 0, fault.Invalid("/world", "give the world either bounds or a map")
	}
	m := spec.Map
	if m == nil {
		size, err = f.placeBounds(*spec.Bounds, "/world/bounds")
		return size, 0, err
	}
	if !m.gridded() {
		size, err = f.placeBounds(m.Bounds, "/world/map")
		return size, 0, err
	}
	size = Vec{float64(m.Width), float64(m.Height)}.Scale(m.Resolution)
	if f.wgs84 {
		if m.Yaw != 0 {
			return size, 0, fault.Invalid("/world/map", "a map with a yaw is not in longitude and latitude; leave out crs")
		}
		size, err = f.placeBounds(Rect{m.Origin, Point{m.Origin.X + size.X, m.Origin.Y + size.Y}}, "/world/map")
	} else {
		f.corner, f.heading = m.Origin, Vec{1, 0}.Turn(m.Yaw)
	}
	if f.Cell == 0 {
		f.Cell = m.Resolution * min(f.unit.X, f.unit.Y)
	}
	return size, 0.5, err
}

func (f *Frame) placeBounds(b Rect, pointer string) (Vec, error) {
	if f.wgs84 {
		var err error
		if b, f.unit, err = project(b, pointer); err != nil {
			return Vec{}, err
		}
	}
	f.corner = b.Min
	size := Vec{(b.Max.X - b.Min.X) * f.unit.X, (b.Max.Y - b.Min.Y) * f.unit.Y}
	if !(size.X > 0 && size.Y > 0) || math.IsInf(size.X+size.Y, 0) {
		return size, fault.Invalid(pointer, "the bounds [%g, %g, %g, %g] have no area; give [xmin, ymin, xmax, ymax]",
			b.Min.X, b.Min.Y, b.Max.X, b.Max.Y)
	}
	return size, nil
}

// toGrid converts a point, wherever it lies.
func (f *Frame) toGrid(p Point) Vec {
	return f.offsetToGrid(Vec{f.eastOf(f.corner.X, p.X), p.Y - f.corner.Y}).Add(f.extent.lo)
}

// eastOf is x − from. Longitudes go the short way round.
func (f *Frame) eastOf(from, x float64) float64 {
	if f.wgs84 {
		return math.Remainder(x-from, 360)
	}
	return x - from
}

func (f *Frame) offsetToGrid(d Vec) Vec { return f.lengthToGrid(Vec{d.X * f.unit.X, d.Y * f.unit.Y}) }

func (f *Frame) lengthToGrid(d Vec) Vec {
	return Vec{f.heading.Dot(d) / f.Cell, f.heading.Cross(d) / f.Cell}
}

// unwrapped converts to the caller's coordinates, letting longitudes run past 180.
func (f *Frame) unwrapped(v Vec) Point {
	v = v.Sub(f.extent.lo).Scale(f.Cell)
	d := f.heading.Scale(v.X).Add(f.heading.Left().Scale(v.Y))
	if f.wgs84 {
		d = Vec{d.X / f.unit.X, d.Y / f.unit.Y}
	}
	return Point{f.corner.X + d.X, f.corner.Y + d.Y}
}

func (f *Frame) toWorld(v Vec) Point {
	p := f.unwrapped(v)
	if f.wgs84 && p.X > 180 {
		p.X -= 360
	}
	return p
}

// Point converts to the caller's coordinates. A coordinate within a few Epsilon of
// a round number becomes that number, so a path turns at 0.45 and not at 0.44999999998.
func (f *Frame) Point(v Vec) Point {
	rounded := func(x, unit float64) float64 {
		slack := 8 * f.Epsilon * f.Cell / unit
		scale := math.Pow10(-int(math.Ceil(math.Log10(1000 * slack))))
		if round := math.Round(x*scale) / scale; math.Abs(round-x) <= slack {
			return round + 0 // not −0
		}
		return x
	}
	p := f.toWorld(v)
	return Point{rounded(p.X, f.unit.X), rounded(p.Y, f.unit.Y)}
}

// Locate converts a start or a target, which must lie in the world.
func (f *Frame) Locate(p Point, pointer string) (Vec, error) {
	padded := f.extent.grown(f.Epsilon)
	if v := f.toGrid(p); padded.contains(v) && (!f.wgs84 || math.Abs(p.X) <= 360) {
		return f.extent.clamp(v), nil
	}
	if f.wgs84 && padded.contains(f.toGrid(Point{p.Y, p.X})) {
		return Vec{}, fault.New(fault.OutsideWorld, pointer,
			"[%g, %g] is outside the world, but [%g, %g] is inside: latitude and longitude look swapped; give [longitude, latitude]",
			p.X, p.Y, p.Y, p.X)
	}
	lo, hi := f.Point(f.extent.lo), f.Point(f.extent.hi)
	return Vec{}, fault.New(fault.OutsideWorld, pointer,
		"[%g, %g] is outside the world, which has opposite corners at [%.10g, %.10g] and [%.10g, %.10g]; choose a point inside it",
		p.X, p.Y, lo.X, lo.Y, hi.X, hi.Y)
}

// offBoundary moves p off the world's edge, so that a zone flush with the edge covers it.
func (f *Frame) offBoundary(p Vec) Vec { return f.extent.grown(-2 * f.Epsilon).clamp(p) }

// FieldBytes is the memory of one field on the frame.
func (f *Frame) FieldBytes() int64 { return int64(f.Tiles()) * solver.TileNodes * 4 }

// Diagonal is the distance across the world in grid units.
func (f *Frame) Diagonal() float64 { return f.extent.hi.Dist(f.extent.lo) }

// Raster lays out a field for export, with offset added. Far and Blocked become +Inf.
func (f *Frame) Raster(field *solver.Field, offset float64) Raster {
	origin := f.unwrapped(Vec{})
	step := func(d Vec) Point { return Point{d.X * f.Cell / f.unit.X, d.Y * f.Cell / f.unit.Y} }
	r := Raster{
		Width: f.W, Height: f.H, Values: make([]float32, 0, f.Nodes()),
		Origin: origin, Across: step(f.heading), Up: step(f.heading.Left()),
	}
	for j := range f.H {
		for i := range f.W {
			v := float64(field.At(solver.Node{I: i, J: j}))
			if v >= float64(solver.Far) {
				v = math.Inf(1)
			}
			r.Values = append(r.Values, float32(v+offset))
		}
	}
	return r
}
