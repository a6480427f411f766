package render

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/hedgeway/hedgeway/internal/planner"
)

// Plan draws a plan over its scene. field, which may be nil, is shown as a heat map.
// Of a layout it draws one level, by default that of the start.
func Plan(scene *planner.Scene, plan *planner.Plan, field *planner.Field, level string) (*Picture, error) {
	c, s, err := newScene(scene, plan.Terrain, field, nil, level)
	if err != nil {
		return nil, err
	}
	var legs, otherLegs, branches []orb.LineString
	var waypoints []orb.Point
	moves := false
	for i, strategy := range plan.Strategies {
		for _, leg := range strategy.Legs {
			stretches := scene.Layout.Stretches(leg.Way, leg.Path)
			if i == plan.Chosen {
				legs = c.appendPath(legs, stretches)
			} else {
				otherLegs = c.appendPath(otherLegs, stretches)
			}
			for _, b := range leg.Branches {
				branches = c.appendPath(branches, scene.Layout.Stretches(b.Way, b.Path))
			}
			if stretches[len(stretches)-1].Level == c.level {
				waypoints = append(waypoints, c.project(leg.Waypoint))
			}
			moves = moves || len(leg.Steps) > 0
		}
	}
	title := "Plan"
	note := fmt.Sprintf("mean response %s, against %s for waiting and %s for heading to the likeliest target",
		figure(plan.ExpectedRemaining), figure(plan.Wait.ExpectedRemaining), figure(plan.MostLikely.ExpectedRemaining))
	if !moves && len(legs)+len(otherLegs) == 0 && len(scene.Outcomes) == 1 {
		title, note, waypoints = "Route", "total "+figure(plan.ExpectedTotal), nil
		c.paths(legStyle, branches, "route")
	} else {
		branches = c.afterReveal(scene, branches, plan.Coarsening)
		c.paths(otherLegStyle, otherLegs, "other strategy")
		c.paths(legStyle, legs, "before the reveal")
	}
	markEnds(c, scene, waypoints, thinned(slices.Concat(legs, otherLegs, branches)))
	c.mark(waypointMarker, waypoints, "waypoint")
	if s != nil {
		c.colourBar(s)
	}
	return c.finish(title, note), nil
}
