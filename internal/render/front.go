package render

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Front draws a Pareto front. Its points are not joined, since a front may be broken.
func Front(front *planner.Front) *Picture {
	points := make([]world.Point, len(front.Points))
	for i, p := range front.Points {
		points[i] = world.Point{X: p.Criterion, Y: p.ExpectedRemaining}
	}
	c := newChart(frontView(points), 600, 420)
	title, criterion := "Worst against expected remaining cost", "worst remaining cost"
	if front.Kind == planner.RiskExpected {
		title, criterion = "Risk against expected remaining cost", "risk of exceeding the limit"
	}
	c.axes(criterion, "expected remaining cost", gridStyle)
	var hull, rest orb.LineString
	for i, p := range points {
		if front.Points[i].OnHull {
			hull = append(hull, c.project(p))
		} else {
			rest = append(rest, c.project(p))
		}
	}
	if len(hull) > 1 {
		c.paths(hullStyle, []orb.LineString{hull}, "mixtures of two")
	}
	c.mark(frontMarker, rest, "waypoint")
	c.mark(hullMarker, hull, "waypoint on the hull")
	return c.finish(title, count(len(points), "waypoint")+" that no other beats on both counts; lower left is better")
}

// frontView leaves a margin around the points, also if there is only one.
func frontView(points []world.Point) world.Rect {
	if len(points) == 0 {
		return world.Rect{Max: world.Point{X: 1, Y: 1}}
	}
	margin := func(low, high float64) float64 {
		if spread := high - low; spread > 1e-6*math.Abs(high) {
			return 0.06 * spread
		}
		return max(0.05*math.Abs(high), 0.01)
	}
	r := enclosing(points...)
	return padded(r, margin(r.Min.X, r.Max.X), margin(r.Min.Y, r.Max.Y))
}
