package export

import (
	"fmt"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/world"
)

// maxLaneFeatures bounds what the lanes add to a GeoJSON answer, to some megabytes.
const maxLaneFeatures = 10_000

// shows reports whether what lies on a level belongs in the collection.
func (c collector) shows(level string) bool { return c.level == "" || c.level == level }

// named is the properties of those names that are not empty, given as keys and values in turn.
func named(keysAndValues ...string) Properties {
	p := Properties{}
	for pair := range slices.Chunk(keysAndValues, 2) {
		if pair[1] != "" {
			p[pair[0]] = pair[1]
		}
	}
	return p
}

// lanes adds the layout's lanes that touch the level shown, each in its direction of travel.
func (c collector) lanes() {
	if c.layout == nil {
		return
	}
	var shown []int
	for i, lane := range c.layout.Lanes {
		if c.shows(c.layout.Nodes[lane.From].Level) || c.shows(c.layout.Nodes[lane.To].Level) {
			shown = append(shown, i)
		}
	}
	if len(shown) > maxLaneFeatures {
		c.Warnings = append(c.Warnings, fmt.Sprintf("the layout's %d lanes are left out, since at most %d are listed; ask for one level, or for a picture", len(shown), maxLaneFeatures))
		return
	}
	has := func(sorted []int, i int) bool {
		_, found := slices.BinarySearch(sorted, i)
		return found
	}
	for _, i := range shown {
		lane := &c.layout.Lanes[i]
		from, to := c.layout.Nodes[lane.From], c.layout.Nodes[lane.To]
		properties := named("id", lane.ID, "from", from.ID, "to", to.ID, "level", from.Level)
		properties["two_way"] = lane.TwoWay
		properties["closed"] = lane.Closed || has(c.layout.ClosedLanes, i) || has(c.layout.ClosedNodes, lane.From) || has(c.layout.ClosedNodes, lane.To)
		if to.Level != from.Level {
			properties["to_level"] = to.Level
		}
		if limit := speedLimit(lane, c.layout.Speed); limit > 0 {
			properties["speed"] = limit
		}
		points, _ := c.layout.LaneLine(lane)
		if parts := c.untimedLines(points); len(parts) == 1 {
			c.add("lane", Geometry{"LineString", parts[0]}, properties)
		} else {
			c.add("lane", Geometry{"MultiLineString", parts}, properties)
		}
	}
}

// speedLimit is the lane's own limit for a vehicle of the given full speed, or 0 if it has none.
func speedLimit(lane *world.Lane, full float64) float64 {
	if lane.SpeedShare > 0 {
		return lane.SpeedAt(full)
	}
	return lane.Speed
}

// waiting adds the spots, with their ranks, and the areas where the vehicle may wait.
func (c collector) waiting(plan *planner.Plan) {
	c.areas(plan.Areas)
	for i, spot := range plan.Spots {
		if c.shows(spot.Level) {
			c.point("spot", spot.At, named("id", spot.ID, "level", spot.Level), Properties{"rank": i + 1, "value": spot.Value})
		}
	}
}

func (c collector) areas(areas []world.Polygon) {
	if len(areas) > 0 {
		c.add("area", Geometry{"MultiPolygon", c.polygons(closedAndWound(areas))})
	}
}

// closedAndWound closes rings, and turns outer ones counter-clockwise and holes clockwise.
func closedAndWound(polygons []world.Polygon) []world.Polygon {
	wound := func(ring []world.Point, sign float64) []world.Point {
		if ring = slices.Clone(ring); ring[0] != ring[len(ring)-1] {
			ring = append(ring, ring[0])
		}
		area, first := 0.0, world.Vec(ring[0])
		for i := 2; i < len(ring); i++ {
			area += world.Vec(ring[i-1]).Sub(first).Cross(world.Vec(ring[i]).Sub(first))
		}
		if sign*area < 0 {
			slices.Reverse(ring)
		}
		return ring
	}
	out := make([]world.Polygon, len(polygons))
	for i, polygon := range polygons {
		out[i].Outer = wound(polygon.Outer, 1)
		for _, hole := range polygon.Holes {
			out[i].Holes = append(out[i].Holes, wound(hole, -1))
		}
	}
	return out
}

// nodeValues adds a field's value at each node, which is null where there is none.
func (c collector) nodeValues(field *planner.Field) {
	low, high := math.Inf(1), math.Inf(-1)
	for i, node := range c.layout.Nodes {
		v := field.AtNodes[i]
		properties := named("id", node.ID, "level", node.Level)
		if properties["value"] = nil; !math.IsInf(v, 0) {
			properties["value"], low, high = v, min(low, v), max(high, v)
		}
		if field.Level != nil {
			properties["in_set"] = v <= *field.Level
		}
		if c.shows(node.Level) {
			c.point("node", node.At, properties)
		}
	}
	if low <= high {
		c.Summary["min"], c.Summary["max"] = low, high
	}
}
