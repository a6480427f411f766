package render

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"

	"github.com/hedgeway/hedgeway/internal/planner"
)

const (
	// How many characters of an id a tag and a tooltip show.
	tagLength, noteLength = 32, 256
	// maxNamed is the most points of one kind that get a tooltip each, and maxTagged a tag.
	maxNamed, maxTagged = 256, 40
)

// appendPath adds the stretches of a path that move, on the chart's level.
func (c *chart) appendPath(lines []orb.LineString, stretches []planner.Stretch) []orb.LineString {
	for _, stretch := range stretches {
		var line orb.LineString
		for i, p := range stretch.Path {
			if i == 0 || p.Point != stretch.Path[i-1].Point {
				line = append(line, c.project(p.Point))
			}
		}
		if len(line) > 1 && stretch.Level == c.level {
			lines = append(lines, line)
		}
	}
	return lines
}

// paths draws lines with a light edge, which sets them off from any ground but lanes.
func (c *chart) paths(s style, lines []orb.LineString, name string) {
	if lines = thinned(slices.Clone(lines)); len(lines) > 0 {
		if c.drawnLanes == nil { // The edge would hide the lanes' arrows.
			c.draw(style{stroke: faded(paper, 0.7), width: s.width + 2}, lines...)
		}
		c.draw(s, lines...)
		c.keyLine(s, name)
	}
}

// mark draws markers, except where one already covers the point.
func (c *chart) mark(m marker, points []orb.Point, name string) {
	// Many points share wider squares, which bounds the picture's size.
	side := 2.0
	if len(points) > maxShapes {
		side = math.Sqrt(maxPlotWidth * maxPlotHeight / maxShapes)
	}
	var rings []orb.LineString
	covered := map[[2]int]bool{}
	for _, p := range points {
		if square := [2]int{int(p[0] / side), int(p[1] / side)}; !covered[square] {
			covered[square], rings = true, append(rings, m.at(p))
		}
	}
	if len(rings) > 0 {
		c.draw(m.style, rings...)
		c.keyMarker(m, name)
	}
}

// namedPoint is a marked point with an id.
type namedPoint struct {
	at orb.Point
	id string
	// index stands for the id where a font lacks its script, and suffix follows either.
	index  int
	suffix string
}

// markNamed draws markers with tooltips, and returns the points that may be tagged.
func (c *chart) markNamed(m marker, points []namedPoint, name string) []namedPoint {
	if len(points) > maxNamed {
		plain := make([]orb.Point, len(points))
		for i, p := range points {
			plain[i] = p.at
		}
		c.mark(m.halved(), plain, name)
		return nil
	}
	for _, p := range points {
		c.shapes = append(c.shapes, shape{m.style, []orb.LineString{m.at(p.at)}, printable(p.id, noteLength)})
	}
	if len(points) > 0 {
		c.keyMarker(m, name)
	}
	if len(points) > maxTagged {
		return nil
	}
	return points
}

// markSpots marks the spots on the chart's level.
func (c *chart) markSpots(spots []planner.Spot) []namedPoint {
	var points []namedPoint
	for i, spot := range spots {
		if spot.Level == c.level {
			points = append(points, namedPoint{at: c.project(spot.At), id: spot.ID, index: i})
		}
	}
	return c.markNamed(spotMarker, points, "spot")
}

// markEnds marks the lifts, the spots, the start and the targets on the chart's level, and tags them.
func markEnds(c *chart, scene *planner.Scene, waypoints []orb.Point, paths []orb.LineString) {
	var starts []orb.Point
	if scene.Layout == nil || scene.Layout.StartLevel == c.level {
		starts = append(starts, c.project(scene.Start))
	}
	markEndsOfAll(c, scene, starts, waypoints, nil, paths)
}

// markEndsOfAll is markEnds for any number of starts. It tags some vehicles first.
func markEndsOfAll(c *chart, scene *planner.Scene, starts, waypoints []orb.Point, vehicles []namedPoint, paths []orb.LineString) {
	var targetLevels map[string]string
	if scene.Layout != nil {
		targetLevels = scene.Layout.TargetLevels
		markLifts(c, scene.Layout)
	}
	spots := c.markSpots(scene.Spots)
	c.mark(startMarker, starts, "start")
	var taken []orb.Bound
	for _, p := range starts {
		taken = append(taken, p.Bound().Pad(7))
	}
	for _, p := range waypoints {
		taken = append(taken, p.Bound().Pad(9))
	}
	if _, crowded := c.crowd(scene); crowded { // The names of spots would hide the density.
		c.tag(vehicles, taken, paths)
		return
	}
	var targets []namedPoint
	for i, o := range scene.Outcomes {
		target := namedPoint{at: c.project(o.Target), id: o.ID, index: i}
		if len(scene.Outcomes) > 1 {
			target.suffix = fmt.Sprintf(" · %.3g%%", 100*o.Probability)
		}
		if targetLevels[o.ID] == c.level {
			targets = append(targets, target)
		}
	}
	c.tag(slices.Concat(vehicles, c.markNamed(targetMarker, targets, "target"), spots), taken, paths)
}

// tag names each point where there is room beside the markers, and off the paths if it can.
func (c *chart) tag(points []namedPoint, taken []orb.Bound, paths []orb.LineString) {
	for _, p := range points {
		taken = append(taken, p.at.Bound().Pad(6))
	}
	paths = slices.Concat(paths, c.drawnLanes)
	var tags []orb.LineString
	for _, p := range points {
		text := printable(p.id, tagLength) + p.suffix
		if room, ok := roomForTag(c.plot, p.at, keyFont.width(text)+4, taken, paths); ok {
			baseline := orb.Point{room.Center()[0], room.Center()[1] + 4}
			c.labels = append(c.labels, label{keyFont, baseline, alignCentre, text, fmt.Sprintf("#%d%s", p.index, p.suffix)})
			taken, tags = append(taken, room), append(tags, outline(room))
		}
	}
	c.draw(tagStyle, tags...)
}

// roomForTag tries each side of a point, and then a row farther out for targets that coincide.
func roomForTag(plot orb.Bound, at orb.Point, width float64, taken []orb.Bound, paths []orb.LineString) (orb.Bound, bool) {
	const height, gap = 17.0, 11.0
	var free []orb.Bound
	for _, side := range [][2]float64{{0, -1}, {0, 1}, {1, 0}, {-1, 0}, {0.6, -1}, {-0.6, -1}, {0.6, 1}, {-0.6, 1}, {0, -2}, {0, 2}} {
		x, y := at[0]+side[0]*(width/2+gap), at[1]+side[1]*(height/2+gap)
		room := box(x-width/2, y-height/2, x+width/2, y+height/2)
		if !plot.Contains(room.Min) || !plot.Contains(room.Max) || slices.ContainsFunc(taken, room.Intersects) {
			continue
		}
		if !slices.ContainsFunc(paths, func(path orb.LineString) bool { return len(clip.LineString(room, path)) > 0 }) {
			return room, true
		}
		free = append(free, room)
	}
	if len(free) == 0 {
		return orb.Bound{}, false
	}
	return free[0], true
}

// afterReveal draws the paths to the targets and the representatives of a demand, unless a density stands for them.
func (c *chart) afterReveal(scene *planner.Scene, branches []orb.LineString, demand *planner.Coarsening) (drawn []orb.LineString) {
	if _, crowded := c.crowd(scene); crowded {
		return nil
	}
	c.paths(branchStyle, branches, "after the reveal")
	if demand == nil {
		return branches
	}
	var points []orb.Point
	for _, r := range demand.Representatives {
		points = append(points, c.project(r.Target))
	}
	c.mark(demandMarker, points, "representative")
	return branches
}
