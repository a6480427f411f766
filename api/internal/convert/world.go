package convert

import (
	"encoding/json"

	"github.com/hedgeway/hedgeway/api/internal/wire"
	"github.com/hedgeway/hedgeway/internal/mapfile"
	"github.com/hedgeway/hedgeway/internal/world"
)

// worldReader reads a world and its parts.
type worldReader struct{ *Reader }

func (r worldReader) world(w *wire.World) world.Spec {
	const at = "/world"
	r.exactlyOne(at, "the world", w, "bounds", "map", "layout")
	stored := r.storedMap(at+"/map", w.Map)
	if r.onLayout = w.Layout != nil || stored != nil && stored.Layout != nil; r.onLayout {
		return r.laneWorld(w, stored)
	}
	r.needsLayout(at+"/closed", w.Closed != nil, "list an obstacle")
	return world.Spec{
		Bounds:      rect(w.Bounds),
		Map:         stored,
		Places:      each("/world/places", w.Places, place),
		WGS84:       or(w.CRS, "") == wire.WorldCRSWGS84,
		Resolution:  or(w.Resolution, 0),
		Speed:       r.quantity(at+"/speed", w.Speed),
		Cost:        r.quantity(at+"/cost", w.Cost),
		Obstacles:   each(at+"/obstacles", w.Obstacles, r.shape),
		Zones:       each(at+"/zones", w.Zones, r.zone),
		KeepOut:     r.layer(at+"/keep_out", w.KeepOut),
		Clearance:   or(w.Clearance, 0),
		UnknownFree: or(w.Unknown, "") == wire.WorldUnknownFree,
	}
}

func (r worldReader) changes(at string, c *wire.Changes) *world.Changes {
	if c == nil {
		return nil
	}
	r.needsLayout(at+"/closed", c.Closed != nil, "list an obstacle")
	r.notOnLayout(at, c, "closed", "speed")
	return &world.Changes{
		Closed:    c.Closed,
		Obstacles: each(at+"/obstacles", c.Obstacles, r.shape),
		Zones:     each(at+"/zones", c.Zones, r.zone),
		Speed:     r.quantity(at+"/speed", c.Speed),
		Cost:      r.quantity(at+"/cost", c.Cost),
	}
}

func (r worldReader) storedMap(at string, id *string) *world.Map {
	if id == nil || r.err != nil {
		return nil
	}
	if r.maps[*id] == nil {
		m, err := r.uploads.Map(r.ctx, *id)
		r.fail(at, err)
		r.maps[*id] = m
	}
	return r.maps[*id]
}

// layer is storedMap for a map that is laid over open ground.
func (r worldReader) layer(at string, id *string) *world.Map {
	m := r.storedMap(at, id)
	if m != nil && m.Layout != nil {
		r.invalid(at, "map %s is a layout of lanes; use it as world.map, and a mask, a raster or polygons here", m.ID)
	}
	return m
}

func (r worldReader) quantity(at string, q *wire.Quantity) *world.Quantity {
	if q == nil {
		return nil
	}
	if number, err := q.AsConstant(); err == nil {
		return &world.Quantity{Number: number}
	}
	if formula, err := q.AsFormula(); err == nil {
		return &world.Quantity{Formula: formula}
	}
	layer, err := q.AsLayer()
	r.fail(at, err)
	return &world.Quantity{Layer: &world.Layer{Map: r.layer(at+"/map", &layer.Map), Scale: or(layer.Scale, 1)}}
}

func (r worldReader) zone(at string, z *wire.Zone) world.Zone {
	if z.Speed == nil && z.Cost == nil {
		r.invalid(at, "a zone needs speed, cost or both; add one")
	}
	return world.Zone{
		Shape: r.shape(at, &z.Shape),
		Speed: r.quantity(at+"/speed", z.Speed),
		Cost:  r.quantity(at+"/cost", z.Cost),
	}
}

var geoJSONMembers = []string{"type", "coordinates", "geometry", "geometries", "features", "properties", "bbox", "id", "name", "crs"}

func (r worldReader) shape(at string, s *wire.Shape) world.Shape {
	if s.Type == nil && !r.exactlyOne(at, "a shape", s, "rect", "polygon", "circle", "ellipse", "geojson") {
		return world.Shape{}
	}
	switch {
	case s.Type != nil:
		r.only(at, "a GeoJSON object", s, geoJSONMembers)
		return r.bareGeoJSON(at, s)
	case s.Rect != nil:
		r.only(at, "a rect", s, []string{"rect"})
		return world.Shape{Rect: rect(s.Rect)}
	case s.Polygon != nil:
		r.only(at, "a polygon", s, []string{"polygon", "holes"})
		return world.Shape{Polygons: []world.Polygon{{Outer: points(s.Polygon), Holes: all(s.Holes, points)}}}
	case s.Circle != nil:
		r.only(at, "a circle", s, []string{"circle"})
		return world.Shape{Circle: &world.Circle{Center: point(s.Circle.Center), Radius: s.Circle.Radius}}
	case s.Ellipse != nil:
		r.only(at, "an ellipse", s, []string{"ellipse"})
		return world.Shape{Ellipse: &world.Ellipse{Center: point(s.Ellipse.Center), Radii: s.Ellipse.Radii, Angle: or(s.Ellipse.Angle, 0)}}
	}
	r.only(at, "a geojson shape", s, []string{"geojson"})
	return r.geoJSON(at+"/geojson", s.GeoJSON)
}

func (r worldReader) bareGeoJSON(at string, s *wire.Shape) world.Shape {
	text, err := json.Marshal(s)
	r.fail(at, err)
	return r.geoJSON(at, text)
}

func (r worldReader) geoJSON(at string, text []byte) world.Shape {
	if r.err != nil {
		return world.Shape{}
	}
	polygons, err := mapfile.Polygons(text, at, r.limits.Vertices)
	r.fail("", err)
	if len(polygons) == 0 {
		r.invalid(at, "this GeoJSON holds no polygon; add one, or leave the shape out")
	}
	return world.Shape{Polygons: polygons}
}

func point(p wire.Point) world.Point { return world.Point{X: p[0], Y: p[1]} }

func points(ps []wire.Point) []world.Point { return all(ps, point) }

func rect(b *wire.Box) *world.Rect {
	if b == nil {
		return nil
	}
	return &world.Rect{Min: world.Point{X: b[0], Y: b[1]}, Max: world.Point{X: b[2], Y: b[3]}}
}
