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
	// Actions must be in every order that passes the node.
	Actions []Action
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

	// Instructions is nil on most lanes, and on every two-way lane.
	Instructions *Instructions
}

// Instructions are what an order tells a vehicle about a lane. Planning does
// not read them. A number that is nil or 0 is not given.
type Instructions struct {
	// Orientation is the way that the vehicle faces, from the direction of
	// travel or, if GlobalOrientation, from the x axis. It is π for reversing.
	Orientation       *float64
	GlobalOrientation bool
	RotationAllowed   *bool

	MaxRotationSpeed, MinHeight, MaxHeight float64

	// Trajectory is the curve of which the lane's Via is a sample.
	Trajectory *NURBS
	// Sketched says that Via only shows the lane, and the vehicle knows its true course.
	Sketched bool
	Actions  []Action
}

// NURBS is a non-uniform rational B-spline. It has a weight for each control
// point, and Degree + 1 more knots than control points.
type NURBS struct {
	Degree         int
	Knots, Weights []float64
	Control        []Point
}

// Action is something that a vehicle does, in the terms of VDA 5050.
type Action struct {
	Type, Blocking string
	Parameters     []Parameter
}

// Parameter is an argument of an Action.
type Parameter struct{ Key, Value string }

// Station is a place that is reached at the nearest of its Nodes, which are
// indices into the layout's. It has at least one.
type Station struct {
	ID    string
	Nodes []int
}

// Levels lists the levels, in the order in which the nodes name them.
func (l *Layout) Levels() []string {
	var levels []string
	seen := map[string]bool{}
	for _, node := range l.Nodes {
		if !seen[node.Level] {
			seen[node.Level] = true
			levels = append(levels, node.Level)
		}
	}
	return levels
}

// Bounds is the box round the nodes and curves. The layout must have a node.
func (l *Layout) Bounds() Rect {
	b := box{Vec(l.Nodes[0].At), Vec(l.Nodes[0].At)}
	for _, node := range l.Nodes {
		b = b.with(Vec(node.At))
	}
	for _, lane := range l.Lanes {
		for _, p := range lane.Via {
			b = b.with(Vec(p))
		}
	}
	return Rect{Point(b.lo), Point(b.hi)}
}

// Bytes is about the memory that the layout holds.
func (l *Layout) Bytes() int {
	if l == nil {
		return 0
	}
	n := 0
	for _, node := range l.Nodes {
		n += int(unsafe.Sizeof(node)) + len(node.ID) + actionBytes(node.Actions)
	}
	for _, lane := range l.Lanes {
		n += int(unsafe.Sizeof(lane)) + len(lane.ID) + 16*len(lane.Via) + lane.Instructions.bytes()
	}
	for _, station := range l.Stations {
		n += int(unsafe.Sizeof(station)) + len(station.ID) + 8*len(station.Nodes)
	}
	return n
}

func (in *Instructions) bytes() int {
	if in == nil {
		return 0
	}
	n := int(unsafe.Sizeof(*in)) + actionBytes(in.Actions)
	if in.Trajectory != nil {
		n += 32 * len(in.Trajectory.Knots)
	}
	return n
}

func actionBytes(actions []Action) int {
	n := 0
	for _, action := range actions {
		n += int(unsafe.Sizeof(action)) + len(action.Type)
		for _, p := range action.Parameters {
			n += int(unsafe.Sizeof(p)) + len(p.Key) + len(p.Value)
		}
	}
	return n
}
