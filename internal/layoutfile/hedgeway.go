package layoutfile

import "github.com/hedgeway/hedgeway/internal/world"

// readHedgeway reads what a request gives as world.layout, bare or under that key.
func readHedgeway(b *builder, file value) {
	if inner := file.get("layout"); inner.given() {
		file.only("layout")
		file = inner
	}
	file.only("nodes", "lanes", "stations")
	for node := range file.get("nodes").items() {
		node.only("id", "at", "level", "map_id", "parking")
		b.addNode(node.at, world.Node{
			ID: node.get("id").id(), At: position(node.get("at")), Level: node.get("level").text(),
			MapID: node.get("map_id").text(), Parking: node.get("parking").boolOr(false),
		})
	}
	for lane := range file.get("lanes").items() {
		lane.only("id", "from", "to", "two_way", "speed", "length", "time", "via")
		l := world.Lane{
			ID: lane.get("id").text(), From: nodeNamed(b, lane.get("from")), To: nodeNamed(b, lane.get("to")), TwoWay: lane.get("two_way").boolOr(false),
			Speed: positive(lane.get("speed")), Length: positive(lane.get("length")), Time: positive(lane.get("time")),
		}
		for p := range lane.get("via").items() {
			l.Via = append(l.Via, position(p))
		}
		b.addLane(lane.at, l)
	}
	for station := range file.get("stations").items() {
		station.only("id", "nodes")
		var nodes []int
		for node := range station.get("nodes").items() {
			nodes = append(nodes, nodeNamed(b, node))
		}
		b.addStation(station.at, station.get("id").id(), nodes)
	}
}

func nodeNamed(b *builder, id value) int {
	index, _ := b.node(id.at, id.id())
	return index
}

// position takes no third number, which would come of a decimal comma.
func position(v value) world.Point {
	if v.index(2).given() {
		v.expected("two numbers with decimal points, [x, y]")
	}
	return v.pair()
}

// positive is 0 if missing.
func positive(v value) float64 {
	n := v.numberOr(0)
	if v.given() && n <= 0 {
		v.expected("a positive number, or leave it out")
	}
	return n
}
