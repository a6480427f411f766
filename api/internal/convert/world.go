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
	r.wgs84 = or(w.CRS, "") == wire.WorldCRSWGS84
	spec := world.Spec{
		Bounds:       rect(w.Bounds),
		Map:          r.layer(at+"/map", w.Map),
		Places:       each("/world/places", w.Places, place),
		WGS84:        r.wgs84,
		Resolution:   or(w.Resolution, 0),
		Speed:        r.quantity(at+"/speed", w.Speed),
		Cost:         r.quantity(at+"/cost", w.Cost),
		Obstacles:    each(at+"/obstacles", w.Obstacles, r.shape),
		Zones:        each(at+"/zones", w.Zones, r.zone),
		KeepOut:      r.layer(at+"/keep_out", w.KeepOut),
		Clearance:    or(w.Clearance, 0),
		UnknownFree:  or(w.Unknown, "") == wire.WorldUnknownFree,
		OccupiedFrom: int8(or(w.OccupiedFrom, 0)),
	}
	if w.CRS == nil && r.looksLikeDegrees(&spec) {
		r.warn(`the world is tiny and far from the origin, as GeoJSON in longitude and latitude is, and its degrees pass for metres; set its "crs" to "wgs84", or to "local" if they are metres`)
	}
	spec.Warnings = r.warnings
	return spec
}

// looksLikeDegrees is for GeoJSON that names no coordinate system, which by its standard is in degrees.
func (r worldReader) looksLikeDegrees(spec *world.Spec) bool {
	if m := spec.Map; m != nil {
		return m.Polygons != nil && m.CRS == "" && mapfile.LooksLikeDegrees(m.Bounds)
	}
	return r.hasGeoJSON && spec.Bounds != nil && mapfile.LooksLikeDegrees(*spec.Bounds)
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
	} else if m != nil {
		r.warn(mapfile.CRSWarning(m.CRS, m.Polygons, r.wgs84))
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
	converted := &world.Layer{Map: r.layer(at+"/map", &layer.Map), Scale: or(layer.Scale, 1)}
	if usual := world.DefaultSpeedFilter; layer.Base != nil || layer.Multiplier != nil {
		converted.Filter = &world.SpeedFilter{Base: or(layer.Base, usual.Base), Multiplier: or(layer.Multiplier, usual.Multiplier)}
	}
	return &world.Quantity{Layer: converted}
}

func (r worldReader) zone(at string, z *wire.Zone) world.Zone {
	if z.Speed == nil && z.Cost == nil {
		r.invalid(at, "a zone needs speed, cost or both; add one")
	}
	if or(z.Lines, "") == wire.LinesWalls {
		r.invalid(at+"/lines", `a line has no area to give a speed or cost; say "skip" here, and list walls under obstacles`)
	}
	return world.Zone{
		Shape: r.shape(at, &z.Shape),
		Speed: r.quantity(at+"/speed", z.Speed),
		Cost:  r.quantity(at+"/cost", z.Cost),
	}
}

var geoJSONMembers = []string{"type", "coordinates", "geometry", "geometries", "features", "properties", "bbox", "id", "name", "crs", "lines"}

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
	r.only(at, "a geojson shape", s, []string{"geojson", "lines"})
	return r.geoJSON(at+"/geojson", s.GeoJSON, s.Lines)
}

func (r worldReader) bareGeoJSON(at string, s *wire.Shape) world.Shape {
	text, err := json.Marshal(s)
	r.fail(at, err)
	return r.geoJSON(at, text, s.Lines)
}

func (r worldReader) geoJSON(at string, text []byte, lines *wire.Lines) world.Shape {
	if r.err != nil {
		return world.Shape{}
	}
	areas, err := mapfile.ReadAreas(text, at, mapfile.Lines(or(lines, "")), r.limits.Vertices)
	r.fail("", err)
	r.hasGeoJSON = true
	r.warn(append(areas.Warnings, mapfile.CRSWarning(areas.CRS, areas.Polygons, r.wgs84))...)
	if len(areas.Polygons) == 0 {
		r.invalid(at, "this GeoJSON holds no polygon; add one, or leave the shape out")
	}
	return world.Shape{Polygons: areas.Polygons}
}

func point(p wire.Point) world.Point { return world.Point{X: p[0], Y: p[1]} }

func points(ps []wire.Point) []world.Point { return all(ps, point) }

func rect(b *wire.Box) *world.Rect {
	if b == nil {
		return nil
	}
	return &world.Rect{Min: world.Point{X: b[0], Y: b[1]}, Max: world.Point{X: b[2], Y: b[3]}}
}
