package render

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/world"
)

// maxShapes is the most lanes, or markers of a kind, that are drawn. More lanes are painted on the backdrop.
const maxShapes = maxLayerPoints / 3

// levelChart is a chart of one level of a layout.
type levelChart struct {
	*chart
	layout *planner.Layout
	// nodes are those on the level, and lanes those that have both ends there.
	nodes, lanes []int
}

// newLevelChart draws the lanes of a level that the layout has.
func newLevelChart(layout *planner.Layout, level string) levelChart {
	l := levelChart{layout: layout}
	var points []world.Point
	for i, node := range layout.Nodes {
		if node.Level == level {
			l.nodes, points = append(l.nodes, i), append(points, node.At)
		}
	}
	for i, lane := range layout.Lanes {
		if layout.Nodes[lane.From].Level == level && layout.Nodes[lane.To].Level == level {
			l.lanes, points = append(l.lanes, i), append(points, lane.Via...)
		}
	}
	l.chart = newPlane(withMargin(enclosing(points...), layout.WGS84), layout.WGS84)
	l.level = level
	l.paintAll(open)
	l.worldAxes(style{})
	if l.crowded() {
		l.paintLanes()
	} else {
		l.drawLanes()
	}
	return l
}

// withMargin leaves room for the markers and tags of the outermost nodes.
func withMargin(r world.Rect, wgs84 bool) world.Rect {
	const share = 0.08
	least := 0.5
	if wgs84 {
		least /= metresPerDegree
	}
	margin := max(share*(r.Max.X-r.Min.X), share*(r.Max.Y-r.Min.Y), least)
	return padded(r, margin, margin)
}

func (l levelChart) crowded() bool { return max(len(l.lanes), len(l.nodes)) > maxShapes }

func (l levelChart) paintAll(g ground) {
	img := l.ground()
	for i := range img.Pix {
		img.Pix[i] = g
	}
}

func (l levelChart) at(node int) orb.Point { return l.project(l.layout.Nodes[node].At) }

func (l levelChart) line(lane int) orb.LineString {
	points, _ := l.layout.LaneLine(&l.layout.Lanes[lane])
	return l.projectAll(points)
}

func setOf(indices []int) map[int]bool {
	set := make(map[int]bool, len(indices))
	for _, i := range indices {
		set[i] = true
	}
	return set
}

// drawLanes takes a lane with a way back on the same course for two-way.
func (l levelChart) drawLanes() {
	closedLanes, closedNodes := setOf(l.layout.ClosedLanes), setOf(l.layout.ClosedNodes)
	closed := func(i int) bool {
		lane := &l.layout.Lanes[i]
		return closedLanes[i] || lane.Closed || closedNodes[lane.From] || closedNodes[lane.To]
	}
	// A lane and its way back share their middle point, whether they are straight or curved.
	type course struct {
		from, to int
		middle   [2]float64
	}
	courseOf := func(i int) course {
		middle, _ := halfway(l.line(i))
		return course{l.layout.Lanes[i].From, l.layout.Lanes[i].To, [2]float64{math.Round(middle[0]), math.Round(middle[1])}}
	}
	driven := map[course]bool{}
	for _, i := range l.lanes {
		if !closed(i) {
			driven[courseOf(i)] = true
		}
	}
	var twoWay, oneWay, shut []orb.LineString
	for _, i := range l.lanes {
		switch c, line := courseOf(i), l.line(i); {
		case closed(i):
			shut = append(shut, line)
		case l.layout.Lanes[i].TwoWay || driven[course{c.to, c.from, c.middle}]:
			twoWay = append(twoWay, line)
		default:
			oneWay = append(oneWay, line)
		}
	}
	l.drawnLanes = slices.Concat(twoWay, oneWay, shut)
	if len(twoWay) > 0 {
		l.draw(twoWayStyle, thinned(twoWay)...)
		l.keyLine(twoWayStyle, "two-way lane")
	}
	if len(oneWay) > 0 {
		key := l.keyLine(oneWayStyle, "one-way lane")
		l.draw(oneWayStyle, thinned(slices.Clone(oneWay))...)
		l.draw(arrowStyle, append(arrows(oneWay), arrow(key, 0))...)
	}
	if len(shut) > 0 {
		l.draw(closedStyle, thinned(shut)...)
		l.keyLine(closedStyle, "closed lane")
	}
}

// halfway finds the middle of a line, and its heading there.
func halfway(line orb.LineString) (middle orb.Point, heading float64) {
	left := planar.Length(line) / 2
	for k, b := range line[1:] {
		a := line[k]
		length := planar.Distance(a, b)
		if left < length {
			return along(a, b, left/length), math.Atan2(b[1]-a[1], b[0]-a[0])
		}
		left -= length
	}
	return line[0], 0
}

const arrowLength = 10

// arrows has one for each lane with room for it. Shorter lanes that run one way through a square share one.
func arrows(lines []orb.LineString) (rings []orb.LineString) {
	const side = 6 * arrowLength
	shown := map[[3]float64]bool{}
	for _, line := range lines {
		middle, heading := halfway(line)
		square := [3]float64{math.Floor(middle[0] / side), math.Floor(middle[1] / side), math.Mod(math.Round(heading/(math.Pi/2))+4, 4)}
		if length := planar.Length(line); length > 2*arrowLength || length > 0 && !shown[square] {
			shown[square], rings = true, append(rings, arrow(middle, heading))
		}
	}
	return rings
}

func arrow(centre orb.Point, heading float64) orb.LineString {
	sin, cos := math.Sincos(heading)
	ring := orb.LineString{{0.5, 0}, {-0.5, 0.45}, {-0.25, 0}, {-0.5, -0.45}, {0.5, 0}}
	for k, p := range ring {
		ring[k] = orb.Point{centre[0] + arrowLength*(p[0]*cos-p[1]*sin), centre[1] + arrowLength*(p[0]*sin+p[1]*cos)}
	}
	return ring
}

// paintLanes dots the lanes on the backdrop, with work that is bounded however long they are.
func (l levelChart) paintLanes() {
	const maxDots = 1 << 24
	img := l.ground()
	for _, i := range l.lanes {
		line := l.line(i)
		for k, b := range line[1:] {
			dots := math.Ceil(min(planar.Distance(line[k], b)*density, maxDots/float64(len(l.lanes)*len(line))))
			for d := range int(dots) {
				p := along(line[k], b, float64(d)/dots)
				img.SetColorIndex(int(p[0]*density), int(p[1]*density), blocked)
			}
		}
	}
	l.keyLine(style{stroke: silver, width: 1}, "lane")
}

// markNodes dots the nodes, unless they are so many as to hide the lanes.
func (l levelChart) markNodes() {
	const most = 1000
	if len(l.nodes) > most {
		return
	}
	var dots []orb.LineString
	for _, node := range l.nodes {
		dots = append(dots, nodeMarker.at(l.at(node)))
	}
	l.draw(nodeMarker.style, dots...)
}

// markLifts marks the nodes where a lane leaves the chart's level or arrives on it.
func markLifts(c *chart, layout *planner.Layout) {
	var points []orb.Point
	for _, lane := range layout.Lanes {
		switch from, to := &layout.Nodes[lane.From], &layout.Nodes[lane.To]; {
		case from.Level == to.Level:
		case from.Level == c.level:
			points = append(points, c.project(from.At))
		case to.Level == c.level:
			points = append(points, c.project(to.At))
		}
	}
	c.mark(liftMarker, points, "to another level")
}

// markValues colours each node by its value, and outlines those in the field's set.
func (l levelChart) markValues(field *planner.Field, levels []float64) *scale {
	// The scale spans all levels, so that their pictures can be compared.
	low, high := math.Inf(1), math.Inf(-1)
	for _, v := range field.AtNodes {
		if !math.IsInf(v, 0) {
			low, high = min(low, v), max(high, v)
		}
	}
	if low > high {
		l.markNodes()
		return nil
	}
	words := fieldWords[field.Kind]
	s := newScale(words.values, low, high, levels, fieldRamp)
	l.useScale(s)
	radius := l.discRadius()
	bands := make([][]orb.LineString, len(s.colours))
	var without, inSet []orb.Point
	for _, node := range l.nodes {
		at, v := l.at(node), field.AtNodes[node]
		if field.Level != nil && v <= *field.Level {
			inSet = append(inSet, at)
		}
		switch {
		case math.IsInf(v, 0):
			without = append(without, at)
		case l.crowded():
			l.paintSquare(at, 2.6*radius, s.band(v))
		default:
			bands[s.band(v)-firstBand] = append(bands[s.band(v)-firstBand], regular(at, min(6+2*int(radius), 24), radius))
		}
	}
	for band, dots := range bands {
		l.draw(style{fill: s.colours[band], stroke: slate, width: 0.6}, dots...)
	}
	l.mark(marker{style{fill: paper, stroke: muted, width: 1}, 8, []float64{min(radius, 3)}}, without, words.undefined)
	l.mark(marker{style{stroke: deepPurple, width: 1.8}, 12, []float64{radius + 2}}, inSet, words.set)
	return s
}

// discRadius leaves room between the nodes, and at most holds a marker.
func (l levelChart) discRadius() float64 {
	radius := 0.2 * math.Sqrt(planar.Area(l.plot)/float64(len(l.nodes)))
	if n := len(l.drawnLanes); n > 0 {
		radius = min(radius, 0.3*planar.Length(orb.MultiLineString(l.drawnLanes))/float64(n))
	}
	return min(max(radius, 1), 13)
}

func (l levelChart) paintSquare(centre orb.Point, radius float64, g ground) {
	square := pixels(centre.Bound().Pad(radius))
	for y := square.Min.Y; y < square.Max.Y; y++ {
		for x := square.Min.X; x < square.Max.X; x++ {
			l.backdrop.SetColorIndex(x, y, g)
		}
	}
}
