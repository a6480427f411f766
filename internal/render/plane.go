package render

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
	"github.com/paulmach/orb/simplify"

	"github.com/hedgeway/hedgeway/internal/contour"
	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// metresPerDegree of latitude is right to 0.6%, which is enough for a scale bar.
	metresPerDegree = 111_132
	// minPlotSide keeps the axes of a long corridor readable.
	minPlotSide = 120
	// maxLayerPoints bounds each set of lines in a picture.
	maxLayerPoints = 12_000
)

// newPlane makes a chart of a part of the world, to one scale along both axes.
func newPlane(view world.Rect, wgs84 bool) *chart {
	squeeze := 1.0
	if wgs84 {
		squeeze = math.Cos((view.Min.Y + view.Max.Y) / 2 * math.Pi / 180)
	}
	across, up := (view.Max.X-view.Min.X)*squeeze, view.Max.Y-view.Min.Y
	zoom := min(maxPlotWidth/across, maxPlotHeight/up)
	width, height := max(across*zoom, minPlotSide), max(up*zoom, minPlotSide)
	c := newChart(padded(view, max(width/zoom-across, 0)/2/squeeze, max(height/zoom-up, 0)/2), width, height)
	c.wgs84 = wgs84
	return c
}

func padded(r world.Rect, dx, dy float64) world.Rect {
	return world.Rect{Min: world.Point{X: r.Min.X - dx, Y: r.Min.Y - dy}, Max: world.Point{X: r.Max.X + dx, Y: r.Max.Y + dy}}
}

func enclosing(points ...world.Point) world.Rect {
	r := world.Rect{Min: points[0], Max: points[0]}
	for _, p := range points {
		r.Min = world.Point{X: min(r.Min.X, p.X), Y: min(r.Min.Y, p.Y)}
		r.Max = world.Point{X: max(r.Max.X, p.X), Y: max(r.Max.Y, p.Y)}
	}
	return r
}

// cover is the box around a raster's cells, each centred on its node.
func cover(r *world.Raster) world.Rect {
	right, top := float64(r.Width)-0.5, float64(r.Height)-0.5
	return enclosing(r.Position(-0.5, -0.5), r.Position(right, -0.5), r.Position(-0.5, top), r.Position(right, top))
}

// worldAxes adds the axes and a scale bar.
func (c *chart) worldAxes(grid style) {
	perUnit, unit := (c.plot.Max[1]-c.plot.Min[1])/(c.view.Max.Y-c.view.Min.Y), ""
	if c.wgs84 {
		c.axes("longitude", "latitude", grid)
		perUnit, unit = perUnit/metresPerDegree, " m"
	} else {
		c.axes("x", "y", grid)
	}
	longest := min(120, (c.plot.Max[0]-c.plot.Min[0])/3) / perUnit
	if steps := contour.Round(0, longest, 3); len(steps) > 1 {
		length := steps[len(steps)-1]
		left, y := c.plot.Min[0], c.plot.Max[1]+39
		right := left + length*perUnit
		c.draw(style{stroke: ink, width: 1.5}, orb.LineString{{left, y - 5}, {left, y}, {right, y}, {right, y - 5}})
		c.write(keyFont, right+7, y+1, alignLeft, tickText(length)+unit)
	}
}

func (c *chart) projectAll(points []world.Point) orb.LineString {
	line := make(orb.LineString, len(points), len(points)+1)
	for i, p := range points {
		line[i] = c.project(p)
	}
	return line
}

// area draws polygons, cut to the plot, and lists them in the legend if any
// show. It returns the rings that it drew.
func (c *chart) area(s style, polygons []world.Polygon, name string) []orb.LineString {
	rings := c.fillPolygons(s, polygons)
	if len(rings) > 0 {
		c.keyArea(s, name)
	}
	return rings
}

// fillPolygons is area without the legend.
func (c *chart) fillPolygons(s style, polygons []world.Polygon) []orb.LineString {
	var rings []orb.LineString
	add := func(points []world.Point, winding orb.Orientation) {
		if len(points) < 3 {
			return
		}
		ring := orb.Ring(append(c.projectAll(points), c.project(points[0])))
		if ring.Orientation() != winding {
			ring.Reverse()
		}
		if ring = clip.Ring(c.plot, ring); len(ring) > 1 {
			rings = append(rings, orb.LineString(ring))
		}
	}
	for _, polygon := range polygons {
		add(polygon.Outer, orb.CCW)
		for _, hole := range polygon.Holes {
			add(hole, orb.CW)
		}
	}
	rings = thinned(rings)
	c.draw(s, rings...)
	return rings
}

// thinned drops the points that cannot be seen, and then, for as long as there
// are too many, ever larger details.
func thinned(lines []orb.LineString) []orb.LineString {
	const invisible = 0.25
	for tolerance := invisible; ; tolerance *= 2 {
		points := 0
		for i := range lines {
			lines[i] = simplified(lines[i], tolerance)
			points += len(lines[i])
		}
		if points <= maxLayerPoints {
			return lines
		}
		lines = slices.DeleteFunc(lines, func(line orb.LineString) bool {
			b := line.Bound()
			return max(b.Max[0]-b.Min[0], b.Max[1]-b.Min[1]) < 2*tolerance
		})
	}
}

// simplified runs Douglas-Peucker on short stretches, as its worst case is quadratic.
func simplified(line orb.LineString, tolerance float64) orb.LineString {
	const stretch = 256
	out := orb.LineString{line[0]}
	for from := 0; from < len(line)-1; from += stretch {
		part := line[from:min(from+stretch+1, len(line))].Clone()
		out = append(out, simplify.DouglasPeucker(tolerance).LineString(part)[1:]...)
	}
	return out
}
