package world

import "math"

// Area is a shape on a world's frame, its edge included.
type Area struct {
	frame  *Frame
	region region
	index  *regionIndex
	// Min and Max are the corners of the box round it.
	Min, Max Vec
}

// Area converts a shape, which counts against the world's limit of vertices.
func (w *World) Area(s *Shape, pointer string) (*Area, error) {
	if err := w.checkVertices([]Shape{*s}, nil, pointer); err != nil {
		return nil, err
	}
	reg, err := w.newRegion(s, 0, pointer)
	if err != nil {
		return nil, err
	}
	return w.newArea(reg), nil
}

// Everywhere returns the whole frame as an area.
func (f *Frame) Everywhere() *Area {
	lo, hi := f.extent.lo, f.extent.hi
	return f.newArea(region{outlines: []outline{{{lo, {hi.X, lo.Y}, hi, {lo.X, hi.Y}}}}})
}

func (f *Frame) newArea(reg region) *Area {
	a := &Area{frame: f, region: reg, index: newRegionIndex([]region{reg}, f.Epsilon, f.extent.grown(1))}
	bounds := box{f.extent.hi, f.extent.lo}
	for _, b := range a.index.bounds {
		bounds = bounds.with(f.extent.clamp(b.lo)).with(f.extent.clamp(b.hi))
	}
	a.Min, a.Max = bounds.lo, bounds.hi
	return a
}

// Inside is quicker than Contains, but may count the edge out.
func (a *Area) Inside(p Vec) bool {
	if disc := a.region.disc; disc != nil {
		return p.Dist(disc.a) <= disc.r
	}
	for range a.index.containing(p) {
		return true
	}
	return false
}

// Contains reports whether p is in the area, but for rounding.
func (a *Area) Contains(p Vec) bool {
	slack := 2 * maxOffset * a.frame.Epsilon
	return box{a.Min, a.Max}.grown(slack).contains(p) && a.Nearest(p).Dist(p) <= slack
}

// Nearest returns the point of the area that is closest to p.
func (a *Area) Nearest(p Vec) Vec {
	if a.Inside(p) {
		return p
	}
	if disc := a.region.disc; disc != nil {
		return disc.a.Add(p.Sub(disc.a).Unit().Scale(disc.r))
	}
	nearest, least := p, math.Inf(1)
	for _, edge := range a.index.edges.capsules {
		if q := p.Nearest(edge.a, edge.b); q.Dist(p) < least {
			nearest, least = q, q.Dist(p)
		}
	}
	return nearest
}

// Polygons returns the area in the caller's coordinates, for drawing.
func (a *Area) Polygons() []Polygon { return a.frame.polygons([]region{a.region}) }
