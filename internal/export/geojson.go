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
	wgs84 bool
}

func collect(report planner.Report, wgs84 bool, summary Properties) collector {
	return collector{&FeatureCollection{"FeatureCollection", []Feature{}, summary, listed(report.Warnings)}, wgs84}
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
func (c collector) target(marked map[string]bool, outcome string, path []planner.TimedPoint) {
	if len(path) > 0 && !marked[outcome] {
		marked[outcome] = true
		c.point("target", path[len(path)-1].Point, Properties{"outcome": outcome})
	}
}

// PlanGeoJSON gives the start, and the legs, waypoints, branches and targets of every strategy.
func PlanGeoJSON(plan *planner.Plan, wgs84 bool) *FeatureCollection {
	c := collect(plan.Report, wgs84, Properties{
		"scenario_hash": plan.ScenarioHash, "value": plan.Value, "expected_total": plan.ExpectedTotal,
		"expected_remaining": plan.ExpectedRemaining, "worst_remaining": plan.WorstRemaining,
	})
	c.point("start", plan.Strategies[plan.Chosen].Legs[0].Path[0].Point)
	marked := map[string]bool{}
	for s, strategy := range plan.Strategies {
		for l, leg := range strategy.Legs {
			within := Properties{"strategy": s, "chosen": s == plan.Chosen, "leg": l}
			c.path("leg", leg.Path, within, Properties{"probability": strategy.Probability})
			c.point("waypoint", leg.Waypoint, within, Properties{"arrive": leg.Arrive, "until": leg.Until})
			for _, b := range leg.Branches {
				c.path("branch", b.Path, within, Properties{"outcome": b.Outcome, "probability": b.Probability, "remaining": b.Remaining})
				c.target(marked, b.Outcome, b.Path)
			}
		}
	}
	return c.FeatureCollection
}

// FleetGeoJSON gives each vehicle's start, leg and waypoint, and each outcome's branch and target.
func FleetGeoJSON(plan *planner.FleetPlan, wgs84 bool) *FeatureCollection {
	c := collect(plan.Report, wgs84, Properties{"expected_remaining": plan.ExpectedRemaining, "lower_bound": plan.LowerBound})
	for _, v := range plan.Vehicles {
		vehicle := Properties{"vehicle": v.ID}
		c.point("start", v.Path[0].Point, vehicle)
		c.path("leg", v.Path, vehicle)
		c.point("waypoint", v.Waypoint, vehicle)
	}
	marked := map[string]bool{}
	for _, a := range plan.Assignments {
		c.path("branch", a.Path, Properties{"vehicle": a.Vehicle, "outcome": a.Outcome, "probability": a.Probability, "remaining": a.Remaining})
		c.target(marked, a.Outcome, a.Path)
	}
	return c.FeatureCollection
}

// FieldGeoJSON gives a field's set, if it stands for one, and a contour for each
// level that it takes. Without levels, a field that is no set gets round ones.
func FieldGeoJSON(field *planner.Field, levels []float64, wgs84 bool) *FeatureCollection {
	c := collect(field.Report, wgs84, Properties{"field": field.Kind})
	if low, high, ok := contour.Range(field.Raster.Values); ok {
		c.Summary["min"], c.Summary["max"] = float32(low), float32(high)
	}
	if field.Level != nil {
		c.add("set", Geometry{"MultiPolygon", c.polygons(contour.Set(&field.Raster, *field.Level))}, Properties{"level": *field.Level})
	} else if len(levels) == 0 {
		levels = contour.Levels(&field.Raster, contour.DefaultLevels)
	}
	for _, level := range levels {
		c.contour(&field.Raster, level)
	}
	return c.FeatureCollection
}

func (c collector) contour(r *world.Raster, level float64) {
	var all [][][2]float64
	for _, line := range contour.Lines(r, level) {
		path := make([]planner.TimedPoint, len(line))
		for i, p := range line {
			path[i].Point = p
		}
		parts, _ := c.lines(path)
		all = append(all, parts...)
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
