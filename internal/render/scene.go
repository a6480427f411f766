package render

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/hedgeway/hedgeway/internal/contour"
	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/world"
)

// fieldWords are the title of each field, and the names of its values, its set and its holes.
var fieldWords = map[planner.FieldKind]struct{ title, values, set, undefined string }{
	planner.OutcomeField:    {"Cost to one outcome's target", "cost to the target", "", "unreachable"},
	planner.TerminalField:   {"Cost that remains after the reveal", "remaining cost", "", "infeasible"},
	planner.ValueField:      {"Value of the plan from every start", "value", "", "infeasible"},
	planner.ReachableField:  {"Reachable set", "time from the start", "in reach", "unreachable"},
	planner.MotionlessField: {"Motionless set", "gain from moving", "best to wait", "infeasible"},
}

// Field draws a field over its scene, with contours at the levels given or at round ones.
// Of a layout it draws one level, by default that of the start.
func Field(scene *planner.Scene, field *planner.Field, levels []float64, level string) (*Picture, error) {
	c, s, err := newScene(scene, nil, field, levels, level)
	if err != nil {
		return nil, err
	}
	markEnds(c, scene, nil, nil)
	if s != nil {
		c.colourBar(s)
	}
	note := fmt.Sprintf("%d × %d nodes", field.Raster.Width, field.Raster.Height)
	if field.Layout != nil {
		note = count(len(field.AtNodes), "node")
	}
	if words := fieldWords[field.Kind]; field.Level != nil {
		note += fmt.Sprintf(" · outlined where the %s is at most %s", words.values, figure(*field.Level))
	}
	return c.finish(fieldWords[field.Kind].title, note), nil
}

// newScene draws the world, the field and a crowd of targets. The terrain and the field may be nil.
// It returns the scale of its colours, if it has any.
func newScene(scene *planner.Scene, terrain *planner.Terrain, field *planner.Field, levels []float64, level string) (c *chart, s *scale, _ error) {
	if err := scene.Layout.CheckLevel(level); err != nil {
		return nil, nil, err
	}
	if scene.Layout == nil {
		c, s = newOpenGround(scene, terrain, field, levels)
	} else {
		c, s = newLevel(scene, field, levels, level)
	}
	if targets, crowded := c.crowd(scene); crowded {
		c.targetDensity(targets)
	}
	return c, s, nil
}

func newLevel(scene *planner.Scene, field *planner.Field, levels []float64, level string) (*chart, *scale) {
	l := newLevelChart(scene.Layout, cmp.Or(level, scene.Layout.StartLevel))
	var s *scale
	if field != nil {
		s = l.markValues(field, levels)
	} else {
		l.markNodes()
	}
	l.area(waitingStyle, scene.Areas, "waiting area")
	return l.chart, s
}

// newOpenGround draws a heat map of the field, or else of a speed that varies.
func newOpenGround(scene *planner.Scene, terrain *planner.Terrain, field *planner.Field, levels []float64) (*chart, *scale) {
	c := newPlane(cover(&scene.Speed), scene.WGS84)
	var s *scale
	grounds := [firstBand]string{occupied: "occupied", blocked: "blocked"}
	if field != nil {
		s, grounds[undefined] = c.fieldGround(field, levels), fieldWords[field.Kind].undefined
	} else {
		s = c.speedGround(&scene.Speed)
	}
	c.obstacleGround(scene, terrain)
	if field != nil && field.Level != nil {
		c.set(field)
	}
	c.area(zoneStyle, scene.Outlines.Zones, "zone")
	c.area(waitingStyle, scene.Areas, "waiting area")
	cover := slices.Concat(c.area(possibleStyle, scene.Outlines.Possible, "possible obstacle"), c.area(obstacleStyle, scene.Outlines.Obstacles, "obstacle"))
	// The grid blocks up to a cell beyond an obstacle's outline.
	cell := planar.Distance(c.project(scene.Speed.Origin), c.project(scene.Speed.Position(1, 0)))
	c.keyGrounds(c.visibleGround(cover, min(max(cell, 1), 8)), grounds)
	c.worldAxes(style{})
	return c, s
}

// set outlines a field's set, and circles the parts that are too small to see,
// unless they are so many as to make a texture.
func (c *chart) set(field *planner.Field) {
	const speck, mostCircled = 4, 32
	polygons := contour.Set(&field.Raster, *field.Level)
	c.area(setStyle, polygons, fieldWords[field.Kind].set)
	var circles []orb.LineString
	var centres []orb.Point
	for _, polygon := range polygons[:min(len(polygons), 8*mostCircled)] {
		b := c.projectAll(polygon.Outer).Bound()
		near := func(p orb.Point) bool { return planar.Distance(p, b.Center()) < speckMarker.radii[0] }
		if planar.Distance(b.Min, b.Max) < speck && !slices.ContainsFunc(centres, near) {
			circles, centres = append(circles, speckMarker.at(b.Center())), append(centres, b.Center())
		}
	}
	if len(circles) <= mostCircled {
		c.draw(speckMarker.style, circles...)
	}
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
func (c *chart) obstacleGround(scene *planner.Scene, terrain *planner.Terrain) {
	const fine = 1.5 // pixels to a cell, at which its corners do not show
	if l := c.lattice(&scene.Speed); terrain != nil && math.Hypot(l.across[0], l.across[1]) > fine {
		c.paintBlockedExactly(&scene.Speed, terrain.Before)
	} else {
		c.paint(&scene.Speed, func(node int) ground {
			if defined(scene.Speed.Values[node]) {
				return outside
			}
			return blocked
		})
	}
	if m := scene.Map; m != nil && m.Cells != nil {
		c.paint(cellCentres(m), func(cell int) ground {
			if m.Cells[cell] == world.Occupied {
				return occupied
			}
			return outside
		})
	}
}
