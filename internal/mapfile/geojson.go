package mapfile

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/textfile"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Polygons reads a GeoJSON Polygon or MultiPolygon, or a Feature or collection
// of them, that stands at pointer in a request. Any other geometry is refused.
// Rings come back open.
func Polygons(geoJSON []byte, pointer string, maxVertices int) ([]world.Polygon, error) {
	g := geoReader{code: fault.InvalidRequest, maxVertices: maxVertices}
	_, err := g.object(geoJSON, pointer)
	return g.polygons, err
}

func readGeoJSON(r *reading, text []byte) (*world.Map, error) {
	g := geoReader{code: fault.InvalidMap, maxVertices: r.Vertices}
	top, err := g.object(text, "")
	if err != nil {
		return nil, err
	}
	m := &world.Map{Polygons: g.polygons}
	switch {
	case len(m.Polygons) == 0:
		return nil, invalid("the GeoJSON holds no polygon; add the obstacles as Polygon or MultiPolygon features")
	case top.BBox != nil && string(top.BBox) != "null":
		m.Bounds, err = parseBBox(top.BBox)
	default:
		m.Bounds = extent(m.Polygons)
		r.warn("the GeoJSON has no bbox, so the map ends at its outermost polygons; add a bbox to leave room around them")
	}
	return m, err
}

// parseBBox keeps a west above its east, which crosses the antimeridian.
func parseBBox(raw json.RawMessage) (world.Rect, error) {
	var box []coordinate
	if json.Unmarshal(raw, &box) == nil && (len(box) == 4 || len(box) == 6) {
		low, high := pointOf(box), pointOf(box[len(box)/2:])
		crosses := low.X > high.X && low.X <= 180 && high.X >= -180
		if low.Y < high.Y && (low.X < high.X || crosses) {
			return world.Rect{Min: low, Max: high}, nil
		}
	}
	return world.Rect{}, invalidAt("/bbox", "bbox encloses no area; give [xmin, ymin, xmax, ymax]")
}

func extent(polygons []world.Polygon) world.Rect {
	low, high := polygons[0].Outer[0], polygons[0].Outer[0]
	for _, polygon := range polygons {
		for _, p := range polygon.Outer {
			low = world.Point{X: math.Min(low.X, p.X), Y: math.Min(low.Y, p.Y)}
			high = world.Point{X: math.Max(high.X, p.X), Y: math.Max(high.Y, p.Y)}
		}
	}
	return world.Rect{Min: low, Max: high}
}

// coordinate is a number that refuses null, which encoding/json reads as 0.
type coordinate float64

func (c *coordinate) UnmarshalJSON(text []byte) error {
	v, err := strconv.ParseFloat(string(text), 64)
	*c = coordinate(v)
	return err
}

func pointOf(position []coordinate) world.Point {
	return world.Point{X: float64(position[0]), Y: float64(position[1])}
}

type geoObject struct {
	Type                                              string
	BBox, Coordinates, Geometry, Geometries, Features json.RawMessage
}

// geoReader gathers polygons. It reads lists an item at a time, so that it
// stops at the vertex limit and knows the place of a fault.
type geoReader struct {
	code                  fault.Code
	vertices, maxVertices int
	polygons              []world.Polygon
}

func (g *geoReader) object(raw []byte, at string) (*geoObject, error) {
	o := new(geoObject)
	if json.Unmarshal(raw, o) != nil || o.Type == "" {
		return nil, g.fail(at, `expected a GeoJSON object with a "type"; give a Polygon or MultiPolygon, and remove features without geometry`)
	}
	member := func(raw []byte, at string) error {
		_, err := g.object(raw, at)
		return err
	}
	switch o.Type {
	case "FeatureCollection":
		return o, g.each(o.Features, at+"/features", member)
	case "GeometryCollection":
		return o, g.each(o.Geometries, at+"/geometries", member)
	case "Feature":
		return o, member(o.Geometry, at+"/geometry")
	case "MultiPolygon":
		return o, g.each(o.Coordinates, at+"/coordinates", g.polygon)
	case "Polygon":
		return o, g.polygon(o.Coordinates, at+"/coordinates")
	}
	return nil, g.fail(at+"/type", "%s is not an area; give a Polygon or MultiPolygon, or a Feature or FeatureCollection of them, and buffer or remove points and lines", textfile.Excerpt(o.Type))
}

func (g *geoReader) polygon(raw []byte, at string) error {
	var rings [][]world.Point
	err := g.each(raw, at, func(raw []byte, at string) error {
		ring, err := g.ring(raw, at)
		rings = append(rings, ring)
		return err
	})
	if err != nil {
		return err
	}
	if len(rings) == 0 {
		return g.fail(at, "the polygon has no ring; give its outline, or remove it")
	}
	g.polygons = append(g.polygons, world.Polygon{Outer: rings[0], Holes: slices.Clip(rings[1:])})
	return nil
}

func (g *geoReader) ring(raw []byte, at string) ([]world.Point, error) {
	var ring []world.Point
	err := g.each(raw, at, func(raw []byte, at string) error {
		var position []coordinate
		if commas := bytes.Count(raw, []byte(",")); commas < 1 || commas > 2 || json.Unmarshal(raw, &position) != nil {
			return g.fail(at, "expected a position; give [x, y] or [longitude, latitude] with decimal points, in a list of rings")
		}
		p := pointOf(position)
		if closes := len(ring) > 0 && p == ring[0]; g.vertices+len(ring) > g.maxVertices || g.vertices+len(ring) == g.maxVertices && !closes {
			return fault.New(fault.TooLarge, at, "the polygons have over %d vertices, which is the limit; simplify them, or raise --max-vertices", g.maxVertices)
		}
		ring = append(ring, p)
		return nil
	})
	if err != nil {
		return nil, err
	}
	if ring = slices.Compact(ring); len(ring) > 1 && ring[0] == ring[len(ring)-1] {
		ring = ring[:len(ring)-1]
	}
	if len(ring) < 3 {
		return nil, g.fail(at, "the ring has %d corners; give at least 3", len(ring))
	}
	g.vertices += len(ring)
	return ring, nil
}

// each visits the items of a list.
func (g *geoReader) each(list []byte, at string, visit func(item []byte, at string) error) error {
	const notList = "expected a list; nest the members as RFC 7946 does"
	decoder := json.NewDecoder(bytes.NewReader(list))
	if open, err := decoder.Token(); err != nil || open != json.Delim('[') {
		return g.fail(at, notList)
	}
	var item json.RawMessage
	for i := 0; decoder.More(); i++ {
		if decoder.Decode(&item) != nil {
			return g.fail(at, notList)
		}
		if err := visit(item, at+"/"+strconv.Itoa(i)); err != nil {
			return err
		}
	}
	return nil
}

func (g *geoReader) fail(at, format string, args ...any) error {
	if at == "" {
		return fault.New(g.code, at, format, args...)
	}
	return fault.New(g.code, at, "%s: %s", at, fmt.Sprintf(format, args...))
}
