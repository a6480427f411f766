package render

import (
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"

	"github.com/hedgeway/hedgeway/internal/contour"
	"github.com/hedgeway/hedgeway/internal/world"
)

// The page: a heading, the plot below it, and a column of keys to its right.
const (
	pageMargin    = 20
	plotLeft      = 72
	plotTop       = 88
	maxPlotWidth  = 680
	maxPlotHeight = 600
	belowPlot     = 56
	keyGap        = 24
	keyWidth      = 176
	keyRow        = 22
)

// chart is a picture with a plot of part of a plane.
type chart struct {
	*Picture
	plot       orb.Bound
	view       world.Rect
	wgs84      bool
	level      string           // of the layout that is shown; empty on open ground, as is that of all things there
	drawnLanes []orb.LineString // which tags keep off
	keyY       float64          // where the next key goes
}

func newChart(view world.Rect, width, height float64) *chart {
	// Even sizes are whole numbers of PNG pixels.
	plot := box(plotLeft, plotTop, plotLeft+2*math.Round(width/2), plotTop+2*math.Round(height/2))
	return &chart{Picture: &Picture{}, plot: plot, view: view, keyY: plotTop}
}

// finish adds the heading, and fits the page around all that was drawn.
func (c *chart) finish(title, note string) *Picture {
	if c.level != "" {
		title += " · level " + printable(c.level, tagLength)
	}
	c.title = title
	c.write(titleFont, pageMargin, 32, alignLeft, title)
	c.write(noteFont, pageMargin, 53, alignLeft, note)
	right := c.plot.Max[0] + keyGap
	if c.keyY > plotTop {
		right += keyWidth
	}
	c.width = math.Ceil(max(right, noteFont.width(note)+2*pageMargin, titleFont.width(title)+2*pageMargin))
	c.height = math.Ceil(max(c.plot.Max[1]+belowPlot, c.keyY+pageMargin))
	return c.Picture
}

// project places a point of the plane in the picture.
func (c *chart) project(p world.Point) orb.Point {
	if c.wgs84 {
		p.X -= 360 * math.Round((p.X-(c.view.Min.X+c.view.Max.X)/2)/360)
	}
	const farOff = 1e9 // plots away, which keeps clipping clear of overflow
	share := func(v, low, high float64) float64 { return min(max((v-low)/(high-low), -farOff), farOff) }
	return orb.Point{
		c.plot.Min[0] + share(p.X, c.view.Min.X, c.view.Max.X)*(c.plot.Max[0]-c.plot.Min[0]),
		c.plot.Max[1] - share(p.Y, c.view.Min.Y, c.view.Max.Y)*(c.plot.Max[1]-c.plot.Min[1]),
	}
}

// axes frames and graduates the plot. grid, unless it is zero, rules it too.
func (c *chart) axes(xName, yName string, grid style) {
	const tick = 5
	left, top, right, bottom := c.plot.Min[0], c.plot.Min[1], c.plot.Max[0], c.plot.Max[1]
	marks := []orb.LineString{outline(c.plot)}
	var rules []orb.LineString
	for _, v := range c.xTicks() {
		x := c.project(world.Point{X: v})[0]
		marks, rules = append(marks, orb.LineString{{x, bottom}, {x, bottom + tick}}), append(rules, orb.LineString{{x, top}, {x, bottom}})
		if c.wgs84 {
			v = math.Remainder(v, 360)
		}
		c.write(tickFont, x, bottom+18, alignCentre, tickText(v))
	}
	for _, v := range contour.Round(c.view.Min.Y, c.view.Max.Y, max(int((bottom-top)/44), 5)) {
		y := c.project(world.Point{Y: v})[1]
		marks, rules = append(marks, orb.LineString{{left - tick, y}, {left, y}}), append(rules, orb.LineString{{left, y}, {right, y}})
		c.write(tickFont, left-tick-3, y+4, alignRight, tickText(v))
	}
	if grid != (style{}) {
		c.draw(grid, rules...)
	}
	c.draw(frameStyle, marks...)
	c.write(keyFont, right, bottom+40, alignRight, xName)
	c.write(keyFont, left, top-9, alignLeft, yName)
}

// xTicks are as many as have room for their labels.
func (c *chart) xTicks() []float64 {
	const narrowest, gap = 44, 14
	width := c.plot.Max[0] - c.plot.Min[0]
	for count := int(width / narrowest); ; count-- {
		ticks := contour.Round(c.view.Min.X, c.view.Max.X, count)
		crowded := func(v float64) bool { return float64(len(ticks))*(tickFont.width(tickText(v))+gap) > width }
		if count <= 2 || !slices.ContainsFunc(ticks, crowded) {
			return ticks
		}
	}
}

func tickText(v float64) string {
	if v == 0 {
		return "0" // and never -0
	}
	return strconv.FormatFloat(v, 'g', 10, 64)
}

// figure writes a result to four digits.
func figure(v float64) string {
	if math.Abs(v) >= 1e4 && math.Abs(v) < 1e9 {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', 4, 64)
}

// key adds a row to the legend, and returns the middle of its sample.
func (c *chart) key(name string) orb.Point {
	at := orb.Point{c.plot.Max[0] + keyGap + 11, c.keyY + 8}
	c.write(keyFont, at[0]+20, at[1]+4, alignLeft, name)
	c.keyY += keyRow
	return at
}

func (c *chart) keyMarker(m marker, name string) { c.draw(m.style, m.at(c.key(name))) }

// keyLine returns the middle of its sample.
func (c *chart) keyLine(s style, name string) orb.Point {
	at := c.key(name)
	c.draw(s, orb.LineString{{at[0] - 10, at[1]}, {at[0] + 10, at[1]}})
	return at
}

func (c *chart) keyArea(s style, name string) {
	at := c.key(name)
	c.draw(s, outline(box(at[0]-10, at[1]-6, at[0]+10, at[1]+6)))
}

// colourBar adds the scale of a heat map to the legend.
func (c *chart) colourBar(s *scale) {
	const width, height, labelRoom = 20, 200, 13
	left, top := c.plot.Max[0]+keyGap+1, c.keyY+36
	c.write(keyFont, left, top-14, alignLeft, s.name)
	y := func(edge int) float64 { return top + height*(1-float64(edge)/float64(len(s.colours))) }
	for band, colour := range s.colours {
		c.draw(style{fill: colour}, outline(box(left, y(band+1), left+width, y(band))))
	}
	c.draw(frameStyle, outline(box(left, top, left+width, top+height)))
	c.write(tickFont, left+width+6, y(0)+4, alignLeft, figure(s.low))
	c.write(tickFont, left+width+6, top+4, alignLeft, figure(s.high))
	last := y(0)
	for i, level := range s.levels {
		if at := y(i + 1); last-at >= labelRoom && at-top >= labelRoom {
			c.write(tickFont, left+width+6, at+4, alignLeft, tickText(level))
			last = at
		}
	}
	c.keyY = top + height
}
