package world

import (
	"fmt"
	"math"

	"github.com/hedgeway/hedgeway/internal/fault"
)

const (
	// ellipseSides makes the polygon round an ellipse at most 0.03% larger than it.
	ellipseSides = 128
	// farthestVertex, in cells from the world, keeps the rounding along an edge below the skin.
	farthestVertex = 4e6
)

// outline is a polygon in grid units: closed rings, filled by the even-odd rule.
type outline [][]Vec

// figure is a Shape in grid units.
type figure struct {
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

// figure converts a shape. Parts further than margin cells from the world may be cut off.
func (f *Frame) figure(s *Shape, margin float64, pointer string) (figure, error) {
	var fig figure
	var err error
	switch {
	case s.Rect != nil:
		fig, err = f.rectFigure(*s.Rect, margin, pointer+"/rect")
	case s.Circle != nil:
		c := s.Circle
		fig, err = f.ellipseFigure(Ellipse{Center: c.Center, Radii: [2]float64{c.Radius, c.Radius}}, pointer+"/circle/radius")
		center := f.toGrid(c.Center)
		fig.disc = &capsule{center, center, c.Radius / f.Cell}
	case s.Ellipse != nil:
		fig, err = f.ellipseFigure(*s.Ellipse, pointer+"/ellipse/radii")
	default:
		fig, err = f.polygonFigure(s.Polygons, pointer)
	}
	if err != nil {
		return fig, err
	}
	return fig, f.checkPlace(fig, pointer)
}

func (f *Frame) rectFigure(r Rect, margin float64, pointer string) (figure, error) {
	width := r.Max.X - r.Min.X
	if f.wgs84 && width < -180 {
		width += 360
	}
	if width < 0 || r.Max.Y < r.Min.Y {
		return figure{}, fault.Invalid(pointer, "the rect [%g, %g, %g, %g] is inside out; give [xmin, ymin, xmax, ymax]",
			r.Min.X, r.Min.Y, r.Max.X, r.Max.Y)
	}
	// A wall is often drawn out to some huge number.
	if !f.wgs84 {
		reach := (f.Diagonal() + margin + 1) * f.Cell
		near := box{Vec(f.corner), Vec(f.corner)}.grown(reach)
		r = Rect{Point(near.clamp(Vec(r.Min))), Point(near.clamp(Vec(r.Max)))}
	}
	ring := []Vec{f.toGrid(r.Min), f.toGrid(Point{r.Max.X, r.Min.Y}), f.toGrid(r.Max), f.toGrid(Point{r.Min.X, r.Max.Y})}
	return figure{outlines: []outline{{ring}}}, nil
}

// ellipseFigure circumscribes a polygon, which touches the ends of both axes.
func (f *Frame) ellipseFigure(e Ellipse, pointer string) (figure, error) {
	if least := min(e.Radii[0], e.Radii[1]); least <= 0 {
		return figure{}, fault.Invalid(pointer, "a radius is %g; give a positive length", least)
	}
	center, axis := f.toGrid(e.Center), f.lengthToGrid(Vec{1, 0}.Turn(e.Angle))
	ring := make([]Vec, ellipseSides)
	for k := range ring {
		p := Vec{1 / math.Cos(math.Pi/ellipseSides), 0}.Turn(float64(2*k+1) * math.Pi / ellipseSides)
		ring[k] = center.Add(axis.Scale(p.X * e.Radii[0])).Add(axis.Left().Scale(p.Y * e.Radii[1]))
	}
	return figure{outlines: []outline{{ring}}}, nil
}

func (f *Frame) polygonFigure(polygons []Polygon, pointer string) (figure, error) {
	var fig figure
	for _, polygon := range polygons {
		var o outline
		for _, points := range append([][]Point{polygon.Outer}, polygon.Holes...) {
			if n := len(points); n > 1 && points[0] == points[n-1] {
				points = points[:n-1]
			}
			if len(points) < 3 {
				return fig, fault.Invalid(pointer, "a ring of this polygon has %d corners; give at least 3", len(points))
			}
			ring := make([]Vec, len(points))
			for k, p := range points {
				ring[k] = f.toGrid(p)
			}
			o = append(o, ring)
		}
		fig.outlines = append(fig.outlines, o)
	}
	return fig, nil
}

// checkPlace refuses a figure too remote to compute with, and one that is in
// the world only with its latitude and longitude swapped.
func (f *Frame) checkPlace(fig figure, pointer string) error {
	near := f.extent.grown(farthestVertex)
	for _, o := range fig.outlines {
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

// figures converts a list of shapes.
func (f *Frame) figures(shapes []Shape, margin float64, pointer string) ([]figure, error) {
	figures := make([]figure, len(shapes))
	for i := range shapes {
		var err error
		if figures[i], err = f.figure(&shapes[i], margin, fmt.Sprintf("%s/%d", pointer, i)); err != nil {
			return nil, err
		}
	}
	return figures, nil
}

// polygons converts figures back, for drawing.
func (f *Frame) polygons(figures []figure) []Polygon {
	var polygons []Polygon
	for _, fig := range figures {
		for _, o := range fig.outlines {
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

// effort estimates the vertices of a figure, and the nodes that rasterising it visits.
func (fig figure) effort(extent box, margin float64) (vertices int, nodes float64) {
	for _, o := range fig.outlines {
		bounds := box{extent.hi, extent.lo}
		for _, ring := range o {
			vertices += len(ring)
			for k, v := range ring {
				v = extent.clamp(v)
				bounds = bounds.with(v)
				nodes += (v.Dist(extent.clamp(ring[(k+1)%len(ring)])) + 2*margin) * (edgeEffort + margin)
			}
		}
		nodes += (bounds.hi.X - bounds.lo.X) * (bounds.hi.Y - bounds.lo.Y)
	}
	return vertices, nodes
}

// edgeEffort is how many nodes of a field cost as much as one cell's length of an edge.
const edgeEffort = 50
