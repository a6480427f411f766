package layoutfile

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hedgeway/hedgeway/internal/textfile"
	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	millimetresPerMetre = 1000
	mapIDProperty       = "vda5050:mapId"
)

// plantModel reads the plant model of openTCS 6 and 7.
type plantModel struct {
	*builder
	// scale is the metres in a unit of the drawing, whose y runs down.
	scale world.Vec
	// displaced holds the points that version 6 draws away from their position.
	displaced map[int]bool
	// largest is the length, width and height that holds every vehicle.
	largest [3]float64
	mapID   string
}

func readOpenTCS(b *builder, text []byte) {
	m := plantModel{builder: b, displaced: map[int]bool{}}
	// What is needed to read a point or a path comes after it, so there are two passes.
	root := m.each(text, map[string]func(*textfile.Element){"vehicle": m.readVehicle, "visualLayout": m.readScale})
	if root == nil {
		return
	}
	m.checkRoot(root)
	m.each(text, map[string]func(*textfile.Element){"point": m.readPoint, "path": m.readPath, "location": m.readLocation, "block": m.readBlock})

	nodes := b.layout.Nodes
	if !slices.ContainsFunc(nodes, func(n world.Node) bool { return n.Level != nodes[0].Level }) {
		for i := range nodes {
			nodes[i].Level = ""
		}
	}
}

// each hands the root's children to their readers. It returns the root, or nil after an error.
func (m *plantModel) each(text []byte, readers map[string]func(*textfile.Element)) *textfile.Element {
	root, err := textfile.XML(text, func(e *textfile.Element) error {
		if read := readers[e.Name]; read != nil {
			read(e)
		}
		return m.err
	})
	m.err = cmp.Or(m.err, err)
	return root
}

func (m *plantModel) checkRoot(root *textfile.Element) {
	switch major, _, _ := strings.Cut(root.Attr("version"), "."); {
	case root.Name != "model":
		m.fail(lineOf(root), "this XML opens with <%.40s>; the only XML that is read is an openTCS plant model, which opens with <model>", root.Name)
	case major == "0":
		m.fail(lineOf(root), "the plant model has version %s; open it in the Model Editor of openTCS 6 or later, and save it", textfile.Excerpt(root.Attr("version")))
	case major != "6" && major != "7":
		m.warn("the plant model's version is neither 6 nor 7, and it is read as 7")
	}
}

func lineOf(e *textfile.Element) location { return location{line: e.Line} }

func (m *plantModel) expected(e *textfile.Element, attr, want string) {
	m.fail(lineOf(e), "%s of <%s> is %s; give %s", attr, e.Name, textfile.Excerpt(e.Attr(attr)), want)
}

func (m *plantModel) number(e *textfile.Element, attr string) float64 {
	n, ok := parseNumber(e.Attr(attr))
	if !ok {
		m.expected(e, attr, "a number")
	}
	return n
}

// whole refuses a fraction, which would be metres or a thousands separator.
func (m *plantModel) whole(e *textfile.Element, attr string) float64 {
	n, err := strconv.ParseInt(strings.TrimSpace(e.Attr(attr)), 10, 64)
	if err != nil {
		m.expected(e, attr, "a whole number of millimetres")
	}
	return float64(n) / millimetresPerMetre
}

func (m *plantModel) amount(e *textfile.Element, attr string) float64 {
	n := m.whole(e, attr)
	if n < 0 {
		m.expected(e, attr, "a number that is not negative")
	}
	return n
}

func (m *plantModel) locked(e *textfile.Element) bool {
	locked, err := strconv.ParseBool(cmp.Or(strings.TrimSpace(e.Attr("locked")), "false"))
	if err != nil {
		m.expected(e, "locked", "true or false")
	}
	return locked
}

func (m *plantModel) box(e *textfile.Element) [3]float64 {
	return [3]float64{m.whole(e, "length"), m.whole(e, "width"), m.whole(e, "height")}
}

func property(e *textfile.Element, name string) string {
	for _, child := range e.Children {
		if child.Name == "property" && child.Attr("name") == name {
			return child.Attr("value")
		}
	}
	return ""
}

func (m *plantModel) readVehicle(vehicle *textfile.Element) {
	m.warn("the vehicles' own speeds are not used, forwards or in reverse; give the speed in a request's world.speed", vehicle.Attr("name"))
	m.mapID = cmp.Or(m.mapID, property(vehicle, mapIDProperty))
	for _, child := range vehicle.Children {
		if child.Name == "boundingBox" {
			for i, side := range m.box(child) {
				m.largest[i] = max(m.largest[i], side)
			}
		}
	}
}

func (m *plantModel) readScale(drawing *textfile.Element) {
	m.scale = world.Vec{X: m.number(drawing, "scaleX"), Y: -m.number(drawing, "scaleY")}.Scale(1.0 / millimetresPerMetre)
}

func (m *plantModel) readBlock(block *textfile.Element) {
	m.warn("blocks, which limit the vehicles in an area, are left to openTCS: a plan has no wait for them", block.Attr("name"))
}

func (m *plantModel) readPoint(point *textfile.Element) {
	node := world.Node{
		ID: point.Attr("name"), At: world.Point{X: m.whole(point, "positionX"), Y: m.whole(point, "positionY")},
		Level: "0", MapID: cmp.Or(property(point, mapIDProperty), m.mapID), Parking: point.Attr("type") == "PARK_POSITION",
	}
	if !node.Parking && point.Attr("type") != "HALT_POSITION" {
		m.expected(point, "type", "HALT_POSITION or PARK_POSITION")
	}
	if point.Attr("positionZ") != "" {
		node.Level = strconv.FormatFloat(m.whole(point, "positionZ"), 'f', -1, 64)
	}
	if angle := point.Attr("vehicleOrientationAngle"); angle != "" && angle != "NaN" {
		node.Heading = new(math.Remainder(m.number(point, "vehicleOrientationAngle"), 360) * math.Pi / 180)
		m.warn("a point's vehicleOrientationAngle goes into orders, but turning takes no time in a plan", node.ID)
	}
	index := m.addNode(lineOf(point), node)
	for _, child := range point.Children {
		switch child.Name {
		case "maxVehicleBoundingBox":
			if room := m.box(child); room[0] < m.largest[0] || room[1] < m.largest[1] || room[2] < m.largest[2] {
				m.warn("points that are too small for the largest vehicle stay open; list them in world.closed when planning for it", node.ID)
			}
		case "pointLayout":
			if child.Attr("positionX") != "" && (m.whole(child, "positionX") != node.At.X || m.whole(child, "positionY") != node.At.Y) {
				m.displaced[index] = true
			}
		}
	}
	m.warnOfExtras(point)
}

func (m *plantModel) warnOfExtras(e *textfile.Element) {
	for _, child := range e.Children {
		switch key := child.Attr("name"); {
		case child.Name == "vehicleEnvelope":
			m.warn("vehicle envelopes, which keep vehicles apart, are left to openTCS: a plan has no wait for them", e.Attr("name"))
		case child.Name == "peripheralOperation":
			m.warn("peripheral operations, such as doors and lifts, take no time in a plan", e.Attr("name"))
		case child.Name != "property":
		case strings.HasPrefix(key, "tcs:routingCost"):
			m.warn("explicit routing costs are not used: routes are the fastest, and openTCS may choose others", e.Attr("name"))
		case strings.HasPrefix(key, "vda5050:") && key != mapIDProperty:
			m.warn("of the vda5050 properties, such as actions, only mapId goes into orders", e.Attr("name"))
		}
	}
}

// readPath adds a lane for each direction that has a velocity.
func (m *plantModel) readPath(path *textfile.Element) {
	at := lineOf(path)
	from, _ := m.node(at, path.Attr("sourcePoint"))
	to, _ := m.node(at, path.Attr("destinationPoint"))
	forwards := world.Lane{ID: path.Attr("name"), From: from, To: to, Length: m.amount(path, "length"), Speed: m.amount(path, "maxVelocity"), Closed: m.locked(path)}
	reverseSpeed := m.amount(path, "maxReverseVelocity")
	m.checkID(at, forwards.ID)
	if m.err != nil {
		return
	}
	m.warnOfExtras(path)
	if forwards.Length == 0 {
		m.warn("paths of length 0 are taken to be as long as they are drawn", forwards.ID)
	}
	if forwards.Closed = forwards.Closed || forwards.Speed == 0 && reverseSpeed == 0; forwards.Closed {
		m.warn("paths that are locked, or have no velocity either way, are closed; store the model again when they open", forwards.ID)
	}
	if forwards.Via = m.sketch(path, &forwards); forwards.Via != nil {
		forwards.Instructions = &world.Instructions{Sketched: true}
	}
	if forwards.Speed > 0 || reverseSpeed == 0 {
		m.addLane(at, forwards)
	}
	if reverseSpeed > 0 {
		backwards := forwards
		backwards.From, backwards.To, backwards.Speed, backwards.Via = to, from, reverseSpeed, slices.Clone(forwards.Via)
		backwards.Instructions = &world.Instructions{Orientation: new(math.Pi), Sketched: true}
		slices.Reverse(backwards.Via)
		m.addLane(at, backwards)
	}
}

// sketch returns the inner points of a path as the Model Editor draws it.
func (m *plantModel) sketch(path *textfile.Element, lane *world.Lane) []world.Point {
	i := slices.IndexFunc(path.Children, func(e *textfile.Element) bool { return e.Name == "pathLayout" })
	if i < 0 || m.scale == (world.Vec{}) || m.displaced[lane.From] || m.displaced[lane.To] {
		return nil
	}
	drawing := path.Children[i]
	var control []world.Point
	for _, p := range drawing.Children {
		control = append(control, world.Point{X: m.number(p, "x") * m.scale.X, Y: m.number(p, "y") * m.scale.Y})
		m.checkPoint(lineOf(p), control[len(control)-1])
	}
	line, _ := m.layout.LaneLine(&world.Lane{From: lane.From, To: lane.To, Via: control})
	switch kind := drawing.Attr("connectionType"); {
	case kind == "POLYPATH":
		return control
	case kind == "BEZIER" && len(control) <= 2:
		return via(sample(bezier(line...)))
	case kind == "BEZIER_3" && len(control) == 5: // two cubic curves that meet at the third
		return via(append(sample(bezier(line[:4]...)), sample(bezier(line[3:]...))...))
	}
	return nil
}

func (m *plantModel) readLocation(place *textfile.Element) {
	var nodes []int
	for _, link := range place.Children {
		if link.Name == "link" {
			node, _ := m.node(lineOf(link), link.Attr("point"))
			nodes = append(nodes, node)
		}
	}
	if m.locked(place) && len(nodes) > 0 {
		m.warn("locked locations can still be targets", place.Attr("name"))
	}
	m.addStation(lineOf(place), place.Attr("name"), nodes)
}
