package render

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"

	"github.com/hedgeway/hedgeway/internal/planner"
)

// How many characters of an id a tag and a tooltip show.
const tagLength, noteLength = 32, 256

// markEnds marks the start and the targets. It tags each target where there is
// room beside the markers, and off the paths if it can.
func markEnds(c *chart, scene *planner.Scene, waypoints []orb.Point, paths []orb.LineString) {
	start := c.project(scene.Start)
	c.mark(startMarker, []orb.Point{start}, "start")
	if len(scene.Outcomes) > 0 {
		c.keyMarker(targetMarker, "target")
	}
	taken := []orb.Bound{start.Bound().Pad(7)}
	for _, p := range waypoints {
		taken = append(taken, p.Bound().Pad(9))
	}
	for _, o := range scene.Outcomes {
		at := c.project(o.Target)
		c.shapes = append(c.shapes, shape{targetMarker.style, []orb.LineString{targetMarker.at(at)}, printable(o.ID, noteLength)})
		taken = append(taken, at.Bound().Pad(6))
	}
	var tags []orb.LineString
	for i, o := range scene.Outcomes {
		share := ""
		if len(scene.Outcomes) > 1 {
			share = fmt.Sprintf(" · %.3g%%", 100*o.Probability)
		}
		text := printable(o.ID, tagLength) + share
		if room, ok := roomForTag(c.plot, c.project(o.Target), keyFont.width(text)+4, taken, paths); ok {
			baseline := orb.Point{room.Center()[0], room.Center()[1] + 4}
			c.labels = append(c.labels, label{keyFont, baseline, alignCentre, text, fmt.Sprintf("#%d%s", i, share)})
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
