package world

import "unsafe"

// Place is a named point.
type Place struct {
	ID string
	At Point
}

// Layout is a site described as lanes between nodes. Lengths are in metres and
// times in seconds. It never changes once read.
type Layout struct {
	// WGS84 makes points longitude and latitude.
	WGS84 bool

	// The ids of Nodes and Stations are all different.
	Nodes    []Node
	Lanes    []Lane
	Stations []Station
}

// Node is a point where lanes meet or end.
type Node struct {
	ID    string
	At    Point
	Level string
	// MapID is what the site's vehicles call the map that At refers to.
	MapID string
	// Heading, if set, is the way that a vehicle must face here, in radians.
	Heading *float64
	Parking bool
	Closed  bool
}

// Lane leads from one node to another. Several may join the same two nodes.
type Lane struct {
	// ID may be empty. Two lanes share one if they are the directions of a
	// path whose limits differ.
	ID string
	// From and To are indices into the layout's Nodes.
	From, To int
	TwoWay   bool
	Closed   bool

	// Time, if positive, is what the lane takes, whatever its length.
	Time float64
	// Length is 0 where it is that of the line from From through Via to To.
	Length float64
	// Via holds the points of a curve, without its ends.
	Via []Point
	// Speed is a limit, and SpeedShare a limit as a share of the vehicle's full
	// speed. Each is 0 where there is none.
	Speed, SpeedShare float64

	// Orientation is the angle from the direction of travel to the way that the
	// vehicle faces: π where it drives backwards.
	Orientation float64
}

// Station is a place that is reached at the nearest of its Nodes, which are
// indices into the layout's. It has at least one.
type Station struct {
	ID    string
	Nodes []int
}

// Bytes is about the memory that the layout holds.
func (l *Layout) Bytes() int {
	if l == nil {
		return 0
	}
	n := 0
	for _, node := range l.Nodes {
		n += int(unsafe.Sizeof(node)) + len(node.ID)
	}
	for _, lane := range l.Lanes {
		n += int(unsafe.Sizeof(lane)) + len(lane.ID) + 16*len(lane.Via)
	}
	for _, station := range l.Stations {
		n += int(unsafe.Sizeof(station)) + len(station.ID) + 8*len(station.Nodes)
	}
	return n
}
