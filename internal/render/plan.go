package render

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/hedgeway/hedgeway/internal/planner"
)

// Plan draws a plan over its scene. field, which may be nil, is shown as a heat map.
func Plan(scene *planner.Scene, plan *planner.Plan, field *planner.Field) *Picture {
	c, s := newScene(scene, field, nil)
	var legs, otherLegs, branches []orb.LineString
	var waypoints []orb.Point
	for i, strategy := range plan.Strategies {
		for _, leg := range strategy.Legs {
			if i == plan.Chosen {
				legs = c.appendPath(legs, leg.Path)
			} else {
				otherLegs = c.appendPath(otherLegs, leg.Path)
			}
			for _, b := range leg.Branches {
				branches = c.appendPath(branches, b.Path)
			}
			waypoints = append(waypoints, c.project(leg.Waypoint))
		}
	}
	title := "Plan"
	note := fmt.Sprintf("mean response %s, against %s for waiting and %s for heading to the likeliest target",
		figure(plan.ExpectedRemaining), figure(plan.Wait.ExpectedRemaining), figure(plan.MostLikely.ExpectedRemaining))
	if len(legs)+len(otherLegs) == 0 && len(scene.Outcomes) == 1 {
		title, note, waypoints = "Route", "total "+figure(plan.ExpectedTotal), nil
		c.paths(legStyle, branches, "route")
	} else {
		c.paths(branchStyle, branches, "after the reveal")
		c.paths(otherLegStyle, otherLegs, "other strategy")
		c.paths(legStyle, legs, "before the reveal")
	}
	if plan.Coarsening != nil {
		var representatives []orb.Point
		for _, r := range plan.Coarsening.Representatives {
			representatives = append(representatives, c.project(r.Target))
		}
		c.mark(demandMarker, representatives, "representative")
	}
	markEnds(c, scene, waypoints, thinned(slices.Concat(legs, otherLegs, branches)))
	c.mark(waypointMarker, waypoints, "waypoint")
	if s != nil {
		c.colourBar(s)
	}
	return c.finish(title, note)
}

// appendPath leaves out a path that does not move.
func (c *chart) appendPath(lines []orb.LineString, path []planner.TimedPoint) []orb.LineString {
	var line orb.LineString
	for i, p := range path {
		if i == 0 || p.Point != path[i-1].Point {
			line = append(line, c.project(p.Point))
		}
	}
	if len(line) < 2 {
		return lines
	}
	return append(lines, line)
}

// paths draws lines with a light edge, which sets them off from any ground.
func (c *chart) paths(s style, lines []orb.LineString, name string) {
	if lines = thinned(slices.Clone(lines)); len(lines) > 0 {
		c.draw(style{stroke: faded(paper, 0.7), width: s.width + 2}, lines...)
		c.draw(s, lines...)
		c.keyLine(s, name)
	}
}

// mark draws markers, except where one already covers the spot.
func (c *chart) mark(m marker, points []orb.Point, name string) {
	var rings []orb.LineString
	covered := map[[2]int]bool{}
	for _, p := range points {
		if spot := [2]int{int(p[0] / 2), int(p[1] / 2)}; !covered[spot] {
			covered[spot], rings = true, append(rings, m.at(p))
		}
	}
	if len(rings) > 0 {
		c.draw(m.style, rings...)
		c.keyMarker(m, name)
	}
}
