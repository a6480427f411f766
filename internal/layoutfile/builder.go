package layoutfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/textfile"
	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	defaultLiftTime = 30

	// A square grid of one-way lanes has four to a node.
	lanesPerNode       = 4
	curvePointsPerNode = 8
	maxIDBytes         = 256
	// farthest keeps a millimetre well above the rounding of a coordinate.
	farthest = 1e9
)

// builder holds every format to the rules of a [world.Layout], and to the limits.
type builder struct {
	report
	Options
	layout      world.Layout
	nodes       map[string]int
	stations    map[string]bool
	maxNodes    int
	curvePoints int
}

func newBuilder(opts Options, maxNodes int) *builder {
	return &builder{Options: opts, maxNodes: maxNodes, nodes: map[string]int{}, stations: map[string]bool{}}
}

// admit refuses a count that is over its share of the limit.
func (b *builder) admit(at location, what string, count, perNode int) {
	if limit := perNode * b.maxNodes; count > limit {
		b.refuse(fault.TooLarge, at, "the layout has over %d %s, which is the limit; split the site, or raise --max-vertices", limit, what)
	}
}

func (b *builder) checkID(at location, id string) {
	if id == "" || len(id) > maxIDBytes {
		b.fail(at, "the id has %d bytes; give it 1 to %d", len(id), maxIDBytes)
	}
}

func (b *builder) checkPoint(at location, p world.Point) {
	switch {
	case b.layout.WGS84 && (math.Abs(p.X) > 180 || math.Abs(p.Y) >= 90):
		b.fail(at, "(%g, %g) is not a longitude and a latitude; give them in that order, in degrees", p.X, p.Y)
	case !(math.Abs(p.X) <= farthest && math.Abs(p.Y) <= farthest):
		b.fail(at, "(%g, %g) is beyond what can be computed with; give positions within %g m of the origin", p.X, p.Y, farthest)
	}
}

// addNode returns the node's index.
func (b *builder) addNode(at location, node world.Node) int {
	b.checkID(at, node.ID)
	b.checkPoint(at, node.At)
	if _, taken := b.nodes[node.ID]; taken {
		b.fail(at, "a second node has the id %s; give each its own", textfile.Excerpt(node.ID))
	}
	b.nodes[node.ID] = len(b.layout.Nodes)
	b.layout.Nodes = append(b.layout.Nodes, node)
	b.admit(at, "nodes", len(b.layout.Nodes), 1)
	return len(b.layout.Nodes) - 1
}

// node finds the index of a node that has been added.
func (b *builder) node(at location, id string) (index int, ok bool) {
	if index, ok = b.nodes[id]; !ok {
		b.fail(at, "there is no node %s; add it, or correct the id", textfile.Excerpt(id))
	}
	return index, ok
}

func (b *builder) addLane(at location, lane world.Lane) {
	if b.err != nil {
		return
	}
	for _, p := range lane.Via {
		b.checkPoint(at, p)
	}
	b.layout.Lanes = append(b.layout.Lanes, lane)
	b.curvePoints += len(lane.Via)
	b.admit(at, "lanes", len(b.layout.Lanes), lanesPerNode)
	b.admit(at, "points on curves", b.curvePoints, curvePointsPerNode)
}

// addStation must follow the last addNode.
func (b *builder) addStation(at location, id string, nodes []int) {
	b.checkID(at, id)
	if node, taken := b.nodes[id]; taken {
		if slices.Equal(nodes, []int{node}) {
			return
		}
		b.warn(`a station that has the id of a node is named "station:" and its id`, id)
		id = "station:" + id
	}
	if _, taken := b.nodes[id]; taken || b.stations[id] {
		b.fail(at, "a second station has the id %s; give each its own", textfile.Excerpt(id))
	}
	b.stations[id] = true
	if len(nodes) == 0 {
		b.warn("stations that the vehicle can reach at no node are left out", id)
	} else {
		b.layout.Stations = append(b.layout.Stations, world.Station{ID: id, Nodes: nodes})
	}
	b.admit(at, "stations", len(b.stations), 1)
}

// rideTime is what a lift takes, in a format that does not say.
func (b *builder) rideTime(lift string) float64 {
	if b.LiftTime == 0 {
		b.warn(fmt.Sprintf("the file gives no time for a ride in a lift, so each takes %d s; set lift_time, with the wait for the lift included", defaultLiftTime), lift)
	}
	return cmp.Or(b.LiftTime, defaultLiftTime)
}

func (b *builder) finish() (*world.Layout, []string, error) {
	if len(b.layout.Lanes) == 0 {
		b.fail(location{}, "the layout has no lane to drive on; join its nodes with at least one")
	}
	if b.err != nil {
		return nil, nil, b.err
	}
	if !slices.ContainsFunc(b.layout.Nodes, func(n world.Node) bool { return n.Parking }) {
		b.warn("no node is marked for parking, so a vehicle may wait at any; list the spots in a request's waiting")
	}
	layout := b.layout // A pointer into b would keep its tables alive.
	return &layout, b.warnings(), nil
}
