package layoutfile

import (
	"cmp"
	"math"
	"strconv"

	"github.com/hedgeway/hedgeway/internal/textfile"
	"github.com/hedgeway/hedgeway/internal/world"
)

// readNav2 reads a graph of Nav2's route server. Like that server, it takes an
// edge for the straight line between its nodes.
func readNav2(b *builder, file value) {
	if crs := file.get("crs"); crs.given() {
		b.warn("the file's crs is not used: as in Nav2, coordinates are metres in the map's frame")
	}
	firstFrame := ""
	for feature := range file.get("features").items() {
		if feature.get("geometry").get("type").text() != "Point" {
			continue
		}
		properties := feature.get("properties")
		id, frame := nav2ID(properties.get("id")), cmp.Or(properties.get("frame").text(), "map")
		if firstFrame = cmp.Or(firstFrame, frame); frame != firstFrame {
			b.fail(properties.at, "this node is in the frame %s and the first in %s; transform all nodes to one frame", textfile.Excerpt(frame), textfile.Excerpt(firstFrame))
		}
		b.addNode(feature.at, world.Node{ID: id, At: feature.get("geometry").get("coordinates").pair()})
		warnOfOperations(b, id, properties)
	}
	edges := map[string]bool{}
	for feature := range file.get("features").items() {
		switch kind := feature.get("geometry").get("type").text(); kind {
		case "Point":
		case "LineString", "MultiLineString":
			lane := nav2Edge(b, feature)
			if edges[lane.ID] {
				b.warn("several edges share an id, and closing it closes them all", lane.ID)
			}
			edges[lane.ID] = true
			b.addLane(feature.at, lane)
		default:
			b.warn("features that are neither points nor lines are skipped, as in Nav2", feature.at.pointer)
		}
	}
}

// nav2ID gives 7 and the 7.0 that a GIS may save one spelling.
func nav2ID(v value) string {
	return strconv.Itoa(v.below(math.MaxInt32, "an id"))
}

func nav2Edge(b *builder, feature value) world.Lane {
	properties := feature.get("properties")
	metadata := properties.get("metadata")
	lane := world.Lane{
		ID:    nav2ID(properties.get("id")),
		Speed: metadata.get("abs_speed_limit").amount(),
		Time:  metadata.get("abs_time_taken").amount(),
	}
	lane.From, _ = b.node(properties.at, nav2ID(properties.get("startid")))
	lane.To, _ = b.node(properties.at, nav2ID(properties.get("endid")))

	percent := metadata.get("speed_limit").amount()
	if percent < 100 {
		lane.SpeedShare = percent / 100
	}
	if percent > 0 && percent <= 1 {
		b.warn("speed_limit is a percentage, so these edges allow at most 1% of full speed; write 50 for a half", lane.ID)
	}
	if properties.get("cost").given() || metadata.get("penalty").given() || metadata.get("class").given() {
		b.warn("an edge's cost, penalty and class are not used: routes are the fastest, and Nav2 may choose others", lane.ID)
	}
	line := feature.get("geometry").get("coordinates")
	if feature.get("geometry").get("type").text() == "MultiLineString" {
		line = line.index(0)
	}
	if line.index(2).given() {
		b.warn("as in Nav2, an edge runs straight between its nodes, whatever bends its line has", lane.ID)
	}
	warnOfOperations(b, lane.ID, properties)
	return lane
}

func warnOfOperations(b *builder, id string, properties value) {
	if !properties.get("operations").empty() {
		b.warn("operations, such as stopping or opening a door, take no time in a plan", id)
	}
}
