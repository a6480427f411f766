package render

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/hedgeway/hedgeway/internal/contour"
	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/world"
)

// fieldWords are the title of each field, and the names of its values and of its set.
var fieldWords = map[planner.FieldKind]struct{ title, values, set string }{
	planner.OutcomeField:    {"Cost to one outcome's target", "cost to the target", ""},
	planner.TerminalField:   {"Cost that remains after the reveal", "remaining cost", ""},
	planner.ValueField:      {"Value of the plan from every start", "value", ""},
	planner.ReachableField:  {"Reachable set", "time from the start", "in reach"},
	planner.MotionlessField: {"Motionless set", "gain from moving", "best to wait"},
}

// Field draws a field over its scene, with contours at the levels given or at round ones.
func Field(scene *planner.Scene, field *planner.Field, levels []float64) *Picture {
	c, s := newScene(scene, field, levels)
	c.markEnds(scene, nil)
	if s != nil {
		c.colourBar(s)
	}
	note := fmt.Sprintf("%d × %d nodes", field.Raster.Width, field.Raster.Height)
	if words := fieldWords[field.Kind]; field.Level != nil {
		note += fmt.Sprintf(" · outlined where the %s is at most %s", words.values, figure(*field.Level))
	}
	return c.finish(fieldWords[field.Kind].title, note)
}

// newScene draws the world, on a heat map of the field or else of a speed that
// varies. It returns the heat map's scale, if there is one.
func newScene(scene *planner.Scene, field *planner.Field, levels []float64) (*chart, *scale) {
	c := newPlane(cover(&scene.Speed), scene.WGS84)
	var s *scale
	if field != nil {
		s = c.fieldGround(field, levels)
	} else {
		s = c.speedGround(&scene.Speed)
	}
	c.obstacleGround(scene)
	if field != nil && field.Level != nil {
		c.area(setStyle, contour.Set(&field.Raster, *field.Level), cmp.Or(fieldWords[field.Kind].set, "set"))
	}
	c.area(zoneStyle, scene.Outlines.Zones, "zone")
	c.area(possibleStyle, scene.Outlines.Possible, "possible obstacle")
	c.area(obstacleStyle, scene.Outlines.Obstacles, "obstacle")
	c.keyGround(occupied, "occupied")
	c.keyGround(blocked, "blocked")
	c.keyGround(undefined, "no value")
	c.worldAxes(style{})
	return c, s
}

func (c *chart) fieldGround(field *planner.Field, levels []float64) *scale {
	low, high, ok := contour.Range(field.Raster.Values)
	s := newScale(fieldWords[field.Kind].values, low, high, levels, fieldRamp)
	if c.heatMap(&field.Raster, s); !ok {
		return nil
	}
	return s
}

func (c *chart) speedGround(speed *world.Raster) *scale {
	const even = 1.001 // a ratio of speeds that is rounding
	low, high, ok := contour.Range(speed.Values)
	if !ok || high <= even*low {
		c.paint(speed, func(int) ground { return open })
		return nil
	}
	s := newScale("speed", low, high, nil, speedRamp)
	c.heatMap(speed, s)
	return s
}

// obstacleGround paints where no path may go, and the walls of a map over that.
func (c *chart) obstacleGround(scene *planner.Scene) {
	c.paint(&scene.Speed, func(node int) ground {
		if defined(scene.Speed.Values[node]) {
			return outside
		}
		return blocked
	})
	if m := scene.Map; m != nil && m.Cells != nil {
		c.paint(cellCentres(m), func(cell int) ground {
			if m.Cells[cell] == world.Occupied {
				return occupied
			}
			return outside
		})
	}
}

// markEnds marks the start and the targets, and names the targets where there
// is room beside the points in avoid.
func (c *chart) markEnds(scene *planner.Scene, avoid []orb.Point) {
	const nameLength, noteLength = 32, 256
	start := c.project(scene.Start)
	c.draw(startMarker.style, startMarker.at(start))
	c.keyMarker(startMarker, "start")
	c.keyMarker(targetMarker, "target")
	taken := []orb.Bound{start.Bound().Pad(7)}
	for _, p := range avoid {
		taken = append(taken, p.Bound().Pad(9))
	}
	for _, o := range scene.Outcomes {
		at := c.project(o.Target)
		c.shapes = append(c.shapes, shape{targetMarker.style, []orb.LineString{targetMarker.at(at)}, printable(o.ID, noteLength)})
		taken = append(taken, at.Bound().Pad(6))
	}
	for i, o := range scene.Outcomes {
		share := ""
		if len(scene.Outcomes) > 1 {
			share = fmt.Sprintf(" · %.3g%%", 100*o.Probability)
		}
		name := label{font: nameFont, text: printable(o.ID, nameLength) + share, fallback: fmt.Sprintf("#%d%s", i, share)}
		if room, ok := c.name(name, c.project(o.Target), taken); ok {
			taken = append(taken, room)
		}
	}
}

// name puts a label on the first side of a point that is free, and returns the room it took.
func (c *chart) name(l label, at orb.Point, taken []orb.Bound) (orb.Bound, bool) {
	width := l.width(l.text)
	for _, side := range []struct {
		dx, dy float64
		align  alignment
	}{{0, -13, alignCentre}, {0, 22, alignCentre}, {12, 4, alignLeft}, {-12, 4, alignRight}, {4, -13, alignLeft}, {-4, -13, alignRight}, {4, 22, alignLeft}, {-4, 22, alignRight}} {
		l.at, l.align = orb.Point{at[0] + side.dx, at[1] + side.dy}, side.align
		left := l.at[0] - float64(l.align)*width
		room := box(left, l.at[1]-l.size+2, left+width, l.at[1]+2)
		if c.plot.Contains(room.Min) && c.plot.Contains(room.Max) && !slices.ContainsFunc(taken, room.Intersects) {
			c.labels = append(c.labels, l)
			return room, true
		}
	}
	return orb.Bound{}, false
}
