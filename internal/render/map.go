package render

import (
	"fmt"
	"math"

	"github.com/hedgeway/hedgeway/internal/contour"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Map previews a stored map, with world coordinates on its axes.
func Map(m *world.Map) *Picture {
	if len(m.Polygons) > 0 {
		return polygonMap(m)
	}
	grid := cellCentres(m)
	c := newPlane(cover(grid), false)
	var s *scale
	if m.Values != nil {
		s = rasterMap(c, grid)
	} else {
		s = occupancyMap(c, grid, m.Cells)
	}
	c.worldAxes(style{stroke: faded(blue, 0.18), width: 0.7})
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
	return c.finish("Map "+m.ID, count(len(m.Polygons), "polygon"))
}

func count(n int, thing string) string {
	if n == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", n, thing)
}
