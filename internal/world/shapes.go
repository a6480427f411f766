package world

import (
	"fmt"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
)

const (
	// ellipseSides makes the polygon round an ellipse at most 0.03% larger than it.
	ellipseSides = 128
	// farthestVertex, in cells from the world, keeps the rounding along an edge below Epsilon.
	farthestVertex = 4e6
)

// outline is a polygon in grid units: closed rings, filled by the even-odd rule.
type outline [][]Vec

// region is a Shape in grid units.
type region struct {
	outlines []outline
	disc     *capsule // set for a circle, whose outline is the polygon round it
}

func (s *Shape) vertices() int {
	switch {
	case s.Rect != nil:
		return 4
	case s.Circle != nil, s.Ellipse != nil:
		return ellipseSides
	}
	return countVertices(s.Polygons)
}

// newRegion converts a shape. Parts further than margin cells from the world may be cut off.
func (f *Frame) newRegion(s *Shape, margin float64, pointer string) (region, error) {
	var reg region
	var err error
	switch {
	case s.Rect != nil:
		reg, err = f.rectRegion(*s.Rect, margin, pointer+"/rect")
	case s.Circle != nil:
		c := s.Circle
		reg, err = f.ellipseRegion(Ellipse{Center: c.Center, Radii: [2]float64{c.Radius, c.Radius}}, pointer+"/circle/radius")
		center := f.toGrid(c.Center)
		reg.disc = &capsule{center, center, c.Radius / f.Cell}
	case s.Ellipse != nil:
		reg, err = f.ellipseRegion(*s.Ellipse, pointer+"/ellipse/radii")
	default:
		reg, err = f.polygonRegion(s.Polygons, pointer)
	}
	if err != nil {
		return reg, err
	}
	return reg, f.checkPlace(reg, pointer)
}

func (f *Frame) rectRegion(r Rect, margin float64, pointer string) (region, error) {
	width := r.Max.X - r.Min.X
	if f.wgs84 && width < -180 {
		width += 360
	}
	if width < 0 || r.Max.Y < r.Min.Y {
		return region{}, fault.Invalid(pointer, "the rect [%g, %g, %g, %g] is inside out; give [xmin, ymin, xmax, ymax]",
			r.Min.X, r.Min.Y, r.Max.X, r.Max.Y)
	}
	// A wall is often drawn out to some huge number.
	if !f.wgs84 {
		reach := (f.Diagonal() + margin + 1) * f.Cell
		near := box{Vec(f.corner), Vec(f.corner)}.grown(reach)
		r = Rect{Point(near.clamp(Vec(r.Min))), Point(near.clamp(Vec(r.Max)))}
	}
	ring := []Vec{f.toGrid(r.Min), f.toGrid(Point{r.Max.X, r.Min.Y}), f.toGrid(r.Max), f.toGrid(Point{r.Min.X, r.Max.Y})}
	return region{outlines: []outline{{ring}}}, nil
}

// ellipseRegion circumscribes a polygon, which touches the ends of both axes.
func (f *Frame) ellipseRegion(e Ellipse, pointer string) (region, error) {
	if least := min(e.Radii[0], e.Radii[1]); least <= 0 {
		return region{}, fault.Invalid(pointer, "a radius is %g; give a positive length", least)
	}
	center, axis := f.toGrid(e.Center), f.lengthToGrid(Vec{1, 0}.Turn(e.Angle))
	ring := make([]Vec, ellipseSides)
	for k := range ring {
		p := Vec{1 / math.Cos(math.Pi/ellipseSides), 0}.Turn(float64(2*k+1) * math.Pi / ellipseSides)
		ring[k] = center.Add(axis.Scale(p.X * e.Radii[0])).Add(axis.Left().Scale(p.Y * e.Radii[1]))
	}
	return region{outlines: []outline{{ring}}}, nil
}

func (f *Frame) polygonRegion(polygons []Polygon, pointer string) (region, error) {
	var reg region
	for _, polygon := range polygons {
		var o outline
		for _, points := range append([][]Point{polygon.Outer}, polygon.Holes...) {
			if n := len(points); n > 1 && points[0] == points[n-1] {
				points = points[:n-1]
			}
			if len(points) < 3 {
				return reg, fault.Invalid(pointer, "a ring of this polygon has %d corners; give at least 3", len(points))
			}
			ring := make([]Vec, len(points))
			for k, p := range points {
				ring[k] = f.toGrid(p)
			}
			o = append(o, ring)
		}
		reg.outlines = append(reg.outlines, o)
	}
	return reg, nil
}

// checkPlace refuses a region too remote to compute with, and one that is in
// the world only with its latitude and longitude swapped.
func (f *Frame) checkPlace(reg region, pointer string) error {
	near := f.extent.grown(farthestVertex)
	for _, o := range reg.outlines {
		for _, ring := range o {
			for _, v := range ring {
				p := f.toWorld(v)
				if f.wgs84 && !f.extent.grown(f.Diagonal()).contains(v) && f.extent.contains(f.toGrid(Point{p.Y, math.Remainder(p.X, 360)})) {
					return fault.Invalid(pointer, "the corner [%.8g, %.8g] is far outside the world, but inside it with its coordinates swapped; "+
						"give [longitude, latitude]", math.Remainder(p.X, 360), p.Y)
				}
				if !near.contains(v) {
					return fault.Invalid(pointer, "the shape reaches [%.8g, %.8g], more than %g cells from the world; "+
						"check its coordinates, or clip it", p.X, p.Y, float64(farthestVertex))
				}
			}
		}
	}
	return nil
}

// newRegions converts a list of shapes.
func (f *Frame) newRegions(shapes []Shape, margin float64, pointer string) ([]region, error) {
	regions := make([]region, len(shapes))
	for i := range shapes {
		var err error
		if regions[i], err = f.newRegion(&shapes[i], margin, fmt.Sprintf("%s/%d", pointer, i)); err != nil {
			return nil, err
		}
	}
	return regions, nil
}

// polygons converts regions back, for drawing.
func (f *Frame) polygons(regions []region) []Polygon {
	var polygons []Polygon
	for _, reg := range regions {
		for _, o := range reg.outlines {
			rings := make([][]Point, len(o))
			for k, ring := range o {
				for _, v := range ring {
					rings[k] = append(rings[k], f.unwrapped(v))
				}
			}
			polygons = append(polygons, Polygon{Outer: rings[0], Holes: rings[1:]})
		}
	}
	return polygons
}

// overlaps reports whether the box round some outline of a region meets an extent.
func (reg region) overlaps(extent box) bool {
	return slices.ContainsFunc(reg.outlines, func(o outline) bool {
		bounds := box{o[0][0], o[0][0]}
		for _, v := range o[0] {
			bounds = bounds.with(v)
		}
		return bounds.overlaps(extent)
	})
}

// work estimates the vertices of a region, and the nodes that rasterising it visits.
func (reg region) work(extent box, margin float64) (vertices int, nodes float64) {
	for _, o := range reg.outlines {
		bounds := box{extent.hi, extent.lo}
		for _, ring := range o {
			vertices += len(ring)
			for k, v := range ring {
				v = extent.clamp(v)
				bounds = bounds.with(v)
				nodes += (v.Dist(extent.clamp(ring[(k+1)%len(ring)])) + 2*margin) * (edgeWork + margin)
			}
		}
		nodes += (bounds.hi.X - bounds.lo.X) * (bounds.hi.Y - bounds.lo.Y)
	}
	return vertices, nodes
}

// edgeWork is how many nodes of a field cost as much as one cell's length of an edge.
const edgeWork = 50
