package mapfile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/textfile"
	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// maxGeoNesting admits two GeometryCollections inside a Feature of a FeatureCollection.
	maxGeoNesting = 4
	notGeoJSON    = `expected a GeoJSON object with a "type"; give a Polygon or MultiPolygon, or a Feature or collection of them`
)

// Lines says what the lines of GeoJSON are. When it is empty they are refused, since a skipped wall is driven through.
type Lines string

// A line may be a fence, or a road.
const (
	LinesAreWalls Lines = "walls"
	SkipLines     Lines = "skip"
)

// Areas is what GeoJSON holds for a world. Rings are open.
type Areas struct {
	Polygons []world.Polygon
	// CRS is the coordinate system that it names, if any.
	CRS      string
	Warnings []string
}

// ReadAreas reads GeoJSON that stands at pointer in a request.
func ReadAreas(geoJSON []byte, pointer string, lines Lines, maxVertices int) (Areas, error) {
	g := geoReader{code: fault.InvalidRequest, lines: lines, maxVertices: maxVertices}
	if !json.Valid(geoJSON) {
		return Areas{}, g.fail(pointer, notGeoJSON)
	}
	return g.read(bytes.TrimSpace(geoJSON), pointer)
}

func readGeoJSON(r *reading, text []byte) (*world.Map, error) {
	g := geoReader{code: fault.InvalidMap, lines: r.lines, maxVertices: r.Vertices}
	areas, err := g.read(text, "")
	if err != nil {
		return nil, err
	}
	m := &world.Map{Polygons: areas.Polygons, CRS: areas.CRS}
	switch bbox := jsonValue(text).members("bbox")[0]; {
	case len(m.Polygons) == 0:
		return nil, invalid("the GeoJSON holds no polygon; add the obstacles as Polygon or MultiPolygon features")
	case bbox != nil:
		m.Bounds, err = parseBBox(bbox)
	default:
		m.Bounds = extent(m.Polygons)
		r.warn("the GeoJSON has no bbox, so the map ends at its outermost polygons; add a bbox to leave room around them")
	}
	if r.warnings = append(r.warnings, areas.Warnings...); m.CRS != "" {
		r.warn("%s", cmp.Or(CRSWarning(m.CRS, m.Polygons, false), "the GeoJSON is in "+m.CRS+", whose coordinates are taken as they stand; give starts, targets and speeds in its units"))
	}
	return m, err
}

// parseBBox keeps a west above its east, which crosses the antimeridian.
func parseBBox(bbox jsonValue) (world.Rect, error) {
	if box := bbox.numbers(6); len(box) == 4 || len(box) == 6 {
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
			low = world.Point{X: min(low.X, p.X), Y: min(low.Y, p.Y)}
			high = world.Point{X: max(high.X, p.X), Y: max(high.Y, p.Y)}
		}
	}
	return world.Rect{Min: low, Max: high}
}

func pointOf(position []float64) world.Point { return world.Point{X: position[0], Y: position[1]} }

// geoReader gathers polygons. It reads lists an item at a time, so that it
// stops at the vertex limit and knows the place of a fault.
type geoReader struct {
	code                  fault.Code
	vertices, maxVertices int
	lines                 Lines
	Areas
	// skipped counts the points, and the features without geometry.
	skipped      int
	firstSkipped string
}

func (g *geoReader) read(text jsonValue, at string) (Areas, error) {
	err := g.object(text, at, 0)
	if g.skipped > 0 {
		g.Warnings = []string{fmt.Sprintf("points and features without geometry have no area, and were skipped: %d in all, first at %s; buffer those that are obstacles into polygons", g.skipped, g.firstSkipped)}
	}
	return g.Areas, err
}

func (g *geoReader) skip(at string) error {
	if g.skipped++; g.skipped == 1 {
		g.firstSkipped = at
	}
	return nil
}

func (g *geoReader) object(object jsonValue, at string, depth int) error {
	if depth > maxGeoNesting {
		return g.fail(at, "collections are nested more than %d deep; put the polygons in one FeatureCollection", maxGeoNesting)
	}
	inner := func(object jsonValue, at string) error { return g.object(object, at, depth+1) }
	m := object.members("type", "coordinates", "geometry", "geometries", "features", "crs")
	if m[5] != nil {
		g.CRS = cmp.Or(g.CRS, crsName(m[5]))
	}
	kind, coordinates, geometry, geometries, features := unquoted(m[0]), m[1], m[2], m[3], m[4]
	switch kind {
	case "":
		return g.fail(at, notGeoJSON)
	case "FeatureCollection":
		return g.each(features, at+"/features", inner)
	case "GeometryCollection":
		return g.each(geometries, at+"/geometries", inner)
	case "Feature":
		if geometry == nil {
			return g.skip(at)
		}
		return inner(geometry, at+"/geometry")
	case "Point", "MultiPoint":
		return g.skip(at)
	case "LineString", "MultiLineString":
		return g.lineGeometry(kind, coordinates, at)
	case "MultiPolygon":
		return g.each(coordinates, at+"/coordinates", g.polygon)
	case "Polygon":
		return g.polygon(coordinates, at+"/coordinates")
	}
	return g.fail(at+"/type", "%s is no GeoJSON type; give a Polygon or MultiPolygon, or a Feature or FeatureCollection of them", textfile.Excerpt(kind))
}

func (g *geoReader) lineGeometry(kind string, coordinates jsonValue, at string) error {
	switch {
	case g.lines == SkipLines:
		return nil
	case g.lines == "":
		mend := `add "lines": "walls" or "lines": "skip" to the shape`
		if g.code == fault.InvalidMap {
			mend = "add lines=walls or lines=skip to the query"
		}
		return g.fail(at+"/type", "%q is not an area, and may be a wall or a road; %s", kind, mend)
	case kind == "LineString":
		return g.wall(coordinates, at+"/coordinates")
	}
	return g.each(coordinates, at+"/coordinates", g.wall)
}

// wall makes a polygon without area of each segment. Obstacles block however thin they are.
func (g *geoReader) wall(raw jsonValue, at string) error {
	line, err := g.positions(raw, at)
	if err != nil {
		return err
	}
	if len(line) < 2 {
		return g.fail(at, "the line has no length; give at least 2 positions")
	}
	if g.vertices += 3 * (len(line) - 1); g.vertices > g.maxVertices {
		return g.errTooMany(at)
	}
	for i, b := range line[1:] {
		g.Polygons = append(g.Polygons, world.Polygon{Outer: []world.Point{line[i], b, b}})
	}
	return nil
}

func (g *geoReader) errTooMany(at string) error {
	return fault.New(fault.TooLarge, at, "the polygons have over %d vertices, which is the limit; simplify them, or raise --max-vertices", g.maxVertices)
}

func (g *geoReader) polygon(raw jsonValue, at string) error {
	var rings [][]world.Point
	err := g.each(raw, at, func(raw jsonValue, at string) error {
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
	g.Polygons = append(g.Polygons, world.Polygon{Outer: rings[0], Holes: slices.Clip(rings[1:])})
	return nil
}

// positions reads a ring or a line, without repeats.
func (g *geoReader) positions(raw jsonValue, at string) ([]world.Point, error) {
	var ring []world.Point
	err := g.each(raw, at, func(raw jsonValue, at string) error {
		position := raw.numbers(3)
		if len(position) < 2 {
			return g.fail(at, "expected a position; give [x, y] or [longitude, latitude] with decimal points, in a list of rings")
		}
		p := pointOf(position)
		if closes := len(ring) > 0 && p == ring[0]; g.vertices+len(ring) > g.maxVertices || g.vertices+len(ring) == g.maxVertices && !closes {
			return g.errTooMany(at)
		}
		ring = append(ring, p)
		return nil
	})
	return slices.Compact(ring), err
}

func (g *geoReader) ring(raw jsonValue, at string) ([]world.Point, error) {
	ring, err := g.positions(raw, at)
	if err != nil {
		return nil, err
	}
	if len(ring) > 1 && ring[0] == ring[len(ring)-1] {
		ring = ring[:len(ring)-1]
	}
	if len(ring) < 3 {
		return nil, g.fail(at, "the ring has %d corners; give at least 3", len(ring))
	}
	g.vertices += len(ring)
	return ring, nil
}

// each visits the items of a list.
func (g *geoReader) each(list jsonValue, at string, visit func(item jsonValue, at string) error) error {
	if !list.opensWith('[') {
		return g.fail(at, "expected a list; nest the members as RFC 7946 does")
	}
	index := 0
	for item := range list.parts() {
		if err := visit(item, at+"/"+strconv.Itoa(index)); err != nil {
			return err
		}
		index++
	}
	return nil
}

func (g *geoReader) fail(at, format string, args ...any) error {
	if at == "" {
		return fault.New(g.code, at, format, args...)
	}
	return fault.New(g.code, at, "%s: %s", at, fmt.Sprintf(format, args...))
}
