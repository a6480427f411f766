package render

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hedgeway/hedgeway/internal/contour"
	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Map previews a stored map, with world coordinates on its axes. Of a layout it
// draws one level, by default that of the first node.
func Map(m *world.Map, level string) (*Picture, error) {
	var layout *planner.Layout
	if m.Layout != nil {
		layout = &planner.Layout{Layout: m.Layout}
	}
	switch err := layout.CheckLevel(level); {
	case err != nil:
		return nil, err
	case layout != nil:
		return layoutMap(m, layout, cmp.Or(level, m.Layout.Nodes[0].Level)), nil
	case len(m.Polygons) > 0:
		return polygonMap(m), nil
	}
	return gridMap(m), nil
}

// markPlaces marks those of a map's places that lie in the plot.
func markPlaces(c *chart, places []world.Place) []namedPoint {
	var points []namedPoint
	for i, place := range places {
		if at := c.project(place.At); c.plot.Contains(at) {
			points = append(points, namedPoint{at: at, id: place.ID, index: i})
		}
	}
	return c.markNamed(demandMarker, points, "place")
}

func layoutMap(m *world.Map, layout *planner.Layout, level string) *Picture {
	l := newLevelChart(layout, level)
	l.markNodes()
	markLifts(l.chart, layout)
	var spots []planner.Spot
	for _, node := range m.Layout.Nodes {
		if node.Parking {
			spots = append(spots, planner.Spot{ID: node.ID, At: node.At, Level: node.Level})
		}
	}
	var places []world.Place
	for _, station := range m.Layout.Stations {
		for _, i := range station.Nodes {
			if node := m.Layout.Nodes[i]; node.Level == level {
				places = append(places, world.Place{ID: station.ID, At: node.At})
			}
		}
	}
	l.tag(slices.Concat(l.markSpots(spots), markPlaces(l.chart, append(places, m.Places...))), nil, nil)
	note := count(len(l.nodes), "node")
	if levels := m.Layout.Levels(); len(levels) > 1 {
		note += " on this level · the levels are " + printable(strings.Join(levels, ", "), 2*tagLength)
	}
	return l.finish("Map "+m.ID, note)
}

func gridMap(m *world.Map) *Picture {
	grid := cellCentres(m)
	c := newPlane(cover(grid), false)
	var s *scale
	if m.Values != nil {
		s = rasterMap(c, grid)
	} else {
		s = occupancyMap(c, grid, m.Cells)
	}
	c.worldAxes(style{stroke: faded(blue, 0.18), width: 0.7})
	c.tag(markPlaces(c, m.Places), nil, nil)
	if s != nil {
		c.colourBar(s)
	}
	note := fmt.Sprintf("%d × %d cells of %s · origin (%s, %s)", m.Width, m.Height, tickText(m.Resolution), tickText(m.Origin.X), tickText(m.Origin.Y))
	if m.Yaw != 0 {
		note += " · yaw " + figure(m.Yaw)
	}
	return c.finish("Map "+m.ID, note)
}

// cellCentres places a map's cells as the nodes of a raster.
func cellCentres(m *world.Map) *world.Raster {
	sin, cos := math.Sincos(m.Yaw)
	r := &world.Raster{
		Width: m.Width, Height: m.Height, Values: m.Values, Origin: m.Origin,
		Across: world.Point{X: m.Resolution * cos, Y: m.Resolution * sin},
		Up:     world.Point{X: -m.Resolution * sin, Y: m.Resolution * cos},
	}
	r.Origin = r.Position(0.5, 0.5)
	return r
}

func rasterMap(c *chart, grid *world.Raster) *scale {
	low, high, ok := contour.Range(grid.Values)
	s := newScale("value", low, high, nil, fieldRamp)
	c.useScale(s)
	c.paint(grid, func(cell int) ground {
		if v := grid.Values[cell]; defined(v) {
			return s.band(float64(v))
		}
		return undefined
	})
	c.keyGrounds(c.visibleGround(nil, 0), [firstBand]string{undefined: "no data"})
	if !ok {
		return nil
	}
	return s
}

// occupancyMap returns a scale if the map has graded cells.
func occupancyMap(c *chart, grid *world.Raster, cells []int8) *scale {
	s, graded := newScale("grade", 1, 99, nil, fieldRamp), false
	c.useScale(s)
	c.paint(grid, func(cell int) ground {
		switch cells[cell] {
		case world.Free:
			return open
		case world.Occupied:
			return occupied
		case world.Unknown:
			return unknown
		}
		graded = true
		return s.band(float64(cells[cell]))
	})
	c.keyGrounds(c.visibleGround(nil, 0), [firstBand]string{open: "free", occupied: "occupied", unknown: "unknown"})
	if !graded {
		return nil
	}
	return s
}

// polygonMap draws plain coordinates: only a scenario says whether they are degrees.
func polygonMap(m *world.Map) *Picture {
	view, crossesAntimeridian := m.Bounds, m.Bounds.Min.X > m.Bounds.Max.X
	if crossesAntimeridian {
		view.Max.X += 360
	}
	c := newPlane(view, crossesAntimeridian)
	c.worldAxes(gridStyle)
	c.area(obstacleStyle, m.Polygons, "obstacle")
	c.tag(markPlaces(c, m.Places), nil, nil)
	return c.finish("Map "+m.ID, count(len(m.Polygons), "polygon"))
}

func count(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}
