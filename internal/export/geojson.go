package export

import (
	"maps"

	"github.com/hedgeway/hedgeway/internal/contour"
	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/world"
)

// FeatureCollection is a GeoJSON document. Summary and Warnings are foreign
// members, which RFC 7946 lets readers skip.
type FeatureCollection struct {
	Type     string     `json:"type"`
	Features []Feature  `json:"features"`
	Summary  Properties `json:"summary"`
	Warnings []string   `json:"warnings"`
}

// Feature is a GeoJSON feature. Its property "kind" says what it stands for.
type Feature struct {
	Type       string     `json:"type"`
	Geometry   Geometry   `json:"geometry"`
	Properties Properties `json:"properties"`
}

// Geometry is a GeoJSON geometry.
type Geometry struct {
	Type        string `json:"type"`
	Coordinates any    `json:"coordinates"`
}

// Properties are the members of a JSON object.
type Properties map[string]any

// collector gathers features, in longitude and latitude or in plain coordinates.
type collector struct {
	*FeatureCollection
	wgs84  bool
	layout *planner.Layout // nil on open ground
	level  string          // the only one shown, if not empty
}

func collect(report planner.Report, wgs84 bool, summary Properties) collector {
	return collector{FeatureCollection: &FeatureCollection{"FeatureCollection", []Feature{}, summary, listed(report.Warnings)}, wgs84: wgs84}
}

// on narrows the collection to a level of a layout, if one is given.
func (c collector) on(layout *planner.Layout, level string) (collector, error) {
	c.layout, c.level, c.wgs84 = layout, level, c.wgs84 || inDegrees(layout)
	return c, layout.CheckLevel(level)
}

func (c collector) add(kind string, g Geometry, properties ...Properties) {
	all := Properties{"kind": kind}
	for _, p := range properties {
		maps.Copy(all, p)
	}
	c.Features = append(c.Features, Feature{"Feature", g, all})
}

func (c collector) point(kind string, p world.Point, properties ...Properties) {
	c.add(kind, Geometry{"Point", [2]float64{p.X, p.Y}}, properties...)
}

// path adds a line, with the property "times" in the shape of its coordinates.
func (c collector) path(kind string, path []planner.TimedPoint, properties ...Properties) {
	if len(path) == 0 {
		return
	}
	if len(path) == 1 { // a LineString has two positions at least
		path = []planner.TimedPoint{path[0], path[0]}
	}
	lines, times := c.lines(path)
	if len(lines) == 1 {
		c.add(kind, Geometry{"LineString", lines[0]}, append(properties, Properties{"times": times[0]})...)
	} else {
		c.add(kind, Geometry{"MultiLineString", lines}, append(properties, Properties{"times": times})...)
	}
}

// drive adds a path as one feature for each stretch on a level shown, and returns the level that it ends on.
func (c collector) drive(kind string, way planner.Way, path []planner.TimedPoint, properties ...Properties) (level string) {
	for _, stretch := range c.layout.Stretches(way, path) {
		if level = stretch.Level; c.shows(level) {
			c.path(kind, stretch.Path, append(properties, named("level", level))...)
		}
	}
	return level
}

func (c collector) untimedLines(line []world.Point) [][][2]float64 {
	path := make([]planner.TimedPoint, len(line))
	for i, p := range line {
		path[i].Point = p
	}
	lines, _ := c.lines(path)
	return lines
}

func (c collector) lines(path []planner.TimedPoint) (lines [][][2]float64, times [][]float64) {
	parts := [][]planner.TimedPoint{path}
	if c.wgs84 {
		parts = splitAtAntimeridian(path)
	}
	lines, times = make([][][2]float64, len(parts)), make([][]float64, len(parts))
	for i, part := range parts {
		for _, p := range part {
			lines[i], times[i] = append(lines[i], [2]float64{p.X, p.Y}), append(times[i], p.Time)
		}
	}
	return lines, times
}

// target marks where an outcome's drives end, once.
func (c collector) target(marked map[string]bool, outcome, level string, path []planner.TimedPoint) {
	if len(path) > 0 && !marked[outcome] && c.shows(level) {
		marked[outcome] = true
		c.point("target", path[len(path)-1].Point, Properties{"outcome": outcome}, named("level", level))
	}
}

// PlanGeoJSON gives the start, and the legs, waypoints, branches and targets of every strategy,
// after the lanes and spots. A level that is not empty leaves the others out.
func PlanGeoJSON(plan *planner.Plan, wgs84 bool, level string) (*FeatureCollection, error) {
	c, err := collect(plan.Report, wgs84, Properties{
		"scenario_hash": plan.ScenarioHash, "value": plan.Value, "expected_total": plan.ExpectedTotal,
		"expected_remaining": plan.ExpectedRemaining, "worst_remaining": plan.WorstRemaining,
	}).on(plan.Layout, level)
	if err != nil {
		return nil, err
	}
	maps.Copy(c.Summary, named("spot", plan.Spot))
	c.lanes()
	c.waiting(plan)
	if first := plan.Strategies[plan.Chosen].Legs[0]; c.shows(first.Level) {
		c.point("start", first.Path[0].Point, named("level", first.Level))
	}
	marked := map[string]bool{}
	for s, strategy := range plan.Strategies {
		for l, leg := range strategy.Legs {
			within := Properties{"strategy": s, "chosen": s == plan.Chosen, "leg": l}
			if end := c.drive("leg", leg.Way, leg.Path, within, Properties{"probability": strategy.Probability}); c.shows(end) {
				c.point("waypoint", leg.Waypoint, within, Properties{"arrive": leg.Arrive, "until": leg.Until}, named("spot", leg.Spot, "level", end))
			}
			for _, b := range leg.Branches {
				end := c.drive("branch", b.Way, b.Path, within, Properties{"outcome": b.Outcome, "probability": b.Probability, "remaining": b.Remaining})
				c.target(marked, b.Outcome, end, b.Path)
			}
		}
	}
	return c.FeatureCollection, nil
}

// FieldGeoJSON gives a field's set, if it stands for one, and a contour for each
// level that it takes. Without levels, a field that is no set gets round ones.
// On a layout it gives the lanes and each node's value, of one level if that is not empty.
func FieldGeoJSON(field *planner.Field, levels []float64, wgs84 bool, level string) (*FeatureCollection, error) {
	c, err := collect(field.Report, wgs84, Properties{"field": field.Kind}).on(field.Layout, level)
	if err != nil {
		return nil, err
	}
	if field.Layout != nil {
		c.lanes()
		c.nodeValues(field)
		return c.FeatureCollection, nil
	}
	if low, high, ok := contour.Range(field.Raster.Values); ok {
		c.Summary["min"], c.Summary["max"] = float32(low), float32(high)
	}
	if field.Level != nil {
		c.add("set", Geometry{"MultiPolygon", c.polygons(contour.Set(&field.Raster, *field.Level))}, Properties{"level": *field.Level})
	} else if len(levels) == 0 {
		levels = contour.Levels(&field.Raster, contour.DefaultLevels)
	}
	for _, value := range levels {
		c.contour(&field.Raster, value)
	}
	return c.FeatureCollection, nil
}

func (c collector) contour(r *world.Raster, level float64) {
	var all [][][2]float64
	for _, line := range contour.Lines(r, level) {
		all = append(all, c.untimedLines(line)...)
	}
	if len(all) > 0 {
		c.add("contour", Geometry{"MultiLineString", all}, Properties{"level": level})
	}
}

func (c collector) polygons(set []world.Polygon) [][][][2]float64 {
	if c.wgs84 {
		set = cutAtAntimeridian(set)
	}
	polygons := make([][][][2]float64, len(set))
	for i, polygon := range set {
		for _, ring := range ringsOf(polygon) {
			positions := make([][2]float64, len(ring))
			for k, p := range ring {
				positions[k] = [2]float64{p.X, p.Y}
			}
			polygons[i] = append(polygons[i], positions)
		}
	}
	return polygons
}
