package render

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/hedgeway/hedgeway/internal/planner"
)

// Fleet draws a fleet's plan over its scene, with each vehicle's id at its waypoint.
// Of a layout it draws one level, by default that of the first vehicle's start.
func Fleet(plan *planner.FleetPlan, level string) (*Picture, error) {
	scene := plan.Scene
	c, s, err := newScene(scene, plan.Terrain, nil, nil, level)
	if err != nil {
		return nil, err
	}
	var legs, branches []orb.LineString
	var starts, waypoints []orb.Point
	var vehicles []namedPoint
	for i, v := range plan.Vehicles {
		if legs = c.appendPath(legs, scene.Layout.Stretches(v.Way, v.Path)); v.Level == c.level {
			starts = append(starts, c.project(v.Path[0].Point))
		}
		if v.WaypointLevel == c.level {
			at := c.project(v.Waypoint)
			waypoints, vehicles = append(waypoints, at), append(vehicles, namedPoint{at: at, id: v.ID, index: i})
		}
	}
	for _, a := range plan.Assignments {
		branches = c.appendPath(branches, scene.Layout.Stretches(a.Way, a.Path))
	}
	branches = c.afterReveal(scene, branches, plan.Coarsening)
	c.paths(legStyle, legs, "to the spot")
	markEndsOfAll(c, scene, starts, waypoints, vehicles[:min(len(vehicles), maxTagged)], thinned(slices.Concat(legs, branches)))
	c.markNamed(waypointMarker, vehicles, "waypoint")
	if s != nil {
		c.colourBar(s)
	}
	note := fmt.Sprintf("mean response %s, against %s for staying and %s for the nearest spots",
		figure(plan.ExpectedRemaining), figure(plan.Stay.ExpectedRemaining), figure(plan.NearestSpot.ExpectedRemaining))
	return c.finish("Plan for "+count(len(plan.Vehicles), "vehicle"), note), nil
}
