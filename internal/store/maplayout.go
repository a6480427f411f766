package store

import (
	"errors"
	"slices"

	"github.com/hedgeway/hedgeway/internal/world"
)

// These types repeat those of package world, so that a change there cannot change what is stored.
type (
	storedPlace struct {
		ID string `json:"id"`
		At pair   `json:"at"`
	}
	storedLayout struct {
		WGS84    bool            `json:"wgs84,omitempty"`
		Nodes    []storedNode    `json:"nodes"`
		Lanes    []storedLane    `json:"lanes"`
		Stations []storedStation `json:"stations,omitempty"`
	}
	storedNode struct {
		ID      string         `json:"id"`
		At      pair           `json:"at"`
		Level   string         `json:"level,omitempty"`
		MapID   string         `json:"map_id,omitempty"`
		Heading *float64       `json:"heading,omitempty"`
		Parking bool           `json:"parking,omitempty"`
		Closed  bool           `json:"closed,omitempty"`
		Actions []storedAction `json:"actions,omitempty"`
	}
	storedLane struct {
		ID           string              `json:"id,omitempty"`
		From         int                 `json:"from"`
		To           int                 `json:"to"`
		TwoWay       bool                `json:"two_way,omitempty"`
		Closed       bool                `json:"closed,omitempty"`
		Time         float64             `json:"time,omitempty"`
		Length       float64             `json:"length,omitempty"`
		Via          storedRing          `json:"via,omitempty"`
		Speed        float64             `json:"speed,omitempty"`
		SpeedShare   float64             `json:"speed_share,omitempty"`
		Instructions *storedInstructions `json:"instructions,omitempty"`
	}
	storedInstructions struct {
		Orientation       *float64       `json:"orientation,omitempty"`
		GlobalOrientation bool           `json:"global_orientation,omitempty"`
		RotationAllowed   *bool          `json:"rotation_allowed,omitempty"`
		MaxRotationSpeed  float64        `json:"max_rotation_speed,omitempty"`
		MinHeight         float64        `json:"min_height,omitempty"`
		MaxHeight         float64        `json:"max_height,omitempty"`
		Trajectory        *storedNURBS   `json:"trajectory,omitempty"`
		Sketched          bool           `json:"sketched,omitempty"`
		Actions           []storedAction `json:"actions,omitempty"`
	}
	storedNURBS struct {
		Degree  int        `json:"degree"`
		Knots   []float64  `json:"knots"`
		Weights []float64  `json:"weights"`
		Control storedRing `json:"control"`
	}
	storedAction struct {
		Type       string      `json:"type"`
		Blocking   string      `json:"blocking"`
		Parameters [][2]string `json:"parameters,omitempty"`
	}
	storedStation struct {
		ID    string `json:"id"`
		Nodes []int  `json:"nodes"`
	}
)

func placeOf(p world.Place) storedPlace  { return storedPlace{p.ID, pairOf(p.At)} }
func (p storedPlace) place() world.Place { return world.Place{ID: p.ID, At: p.At.point()} }

func layoutOf(l *world.Layout) *storedLayout {
	if l == nil {
		return nil
	}
	return &storedLayout{l.WGS84, convert(l.Nodes, nodeOf), convert(l.Lanes, laneOf),
		convert(l.Stations, func(s world.Station) storedStation { return storedStation(s) })}
}

func (s *storedLayout) layout() (*world.Layout, error) {
	if s == nil {
		return nil, nil
	}
	missing := func(node int) bool { return node < 0 || node >= len(s.Nodes) }
	if slices.ContainsFunc(s.Lanes, func(l storedLane) bool { return missing(l.From) || missing(l.To) }) ||
		slices.ContainsFunc(s.Stations, func(s storedStation) bool { return slices.ContainsFunc(s.Nodes, missing) }) {
		return nil, errors.New("its layout refers to a node that it lacks")
	}
	return &world.Layout{
		WGS84: s.WGS84, Nodes: convert(s.Nodes, storedNode.node), Lanes: convert(s.Lanes, storedLane.lane),
		Stations: convert(s.Stations, func(s storedStation) world.Station { return world.Station(s) }),
	}, nil
}

func nodeOf(n world.Node) storedNode {
	return storedNode{n.ID, pairOf(n.At), n.Level, n.MapID, n.Heading, n.Parking, n.Closed, convert(n.Actions, actionOf)}
}

func (n storedNode) node() world.Node {
	return world.Node{
		ID: n.ID, At: n.At.point(), Level: n.Level, MapID: n.MapID, Heading: n.Heading,
		Parking: n.Parking, Closed: n.Closed, Actions: convert(n.Actions, storedAction.action),
	}
}

func laneOf(l world.Lane) storedLane {
	return storedLane{l.ID, l.From, l.To, l.TwoWay, l.Closed, l.Time, l.Length, ringOf(l.Via), l.Speed, l.SpeedShare, instructionsOf(l.Instructions)}
}

func (l storedLane) lane() world.Lane {
	return world.Lane{
		ID: l.ID, From: l.From, To: l.To, TwoWay: l.TwoWay, Closed: l.Closed, Time: l.Time, Length: l.Length,
		Via: l.Via.points(), Speed: l.Speed, SpeedShare: l.SpeedShare, Instructions: l.Instructions.instructions(),
	}
}

func instructionsOf(in *world.Instructions) *storedInstructions {
	if in == nil {
		return nil
	}
	s := &storedInstructions{
		in.Orientation, in.GlobalOrientation, in.RotationAllowed, in.MaxRotationSpeed, in.MinHeight, in.MaxHeight,
		nil, in.Sketched, convert(in.Actions, actionOf),
	}
	if c := in.Trajectory; c != nil {
		s.Trajectory = &storedNURBS{c.Degree, c.Knots, c.Weights, ringOf(c.Control)}
	}
	return s
}

func (s *storedInstructions) instructions() *world.Instructions {
	if s == nil {
		return nil
	}
	in := &world.Instructions{
		Orientation: s.Orientation, GlobalOrientation: s.GlobalOrientation, RotationAllowed: s.RotationAllowed,
		MaxRotationSpeed: s.MaxRotationSpeed, MinHeight: s.MinHeight, MaxHeight: s.MaxHeight,
		Sketched: s.Sketched, Actions: convert(s.Actions, storedAction.action),
	}
	if c := s.Trajectory; c != nil {
		in.Trajectory = &world.NURBS{Degree: c.Degree, Knots: c.Knots, Weights: c.Weights, Control: c.Control.points()}
	}
	return in
}

func actionOf(a world.Action) storedAction {
	return storedAction{a.Type, a.Blocking, convert(a.Parameters, func(p world.Parameter) [2]string { return [2]string{p.Key, p.Value} })}
}

func (a storedAction) action() world.Action {
	return world.Action{Type: a.Type, Blocking: a.Blocking,
		Parameters: convert(a.Parameters, func(p [2]string) world.Parameter { return world.Parameter{Key: p[0], Value: p[1]} })}
}

// LayoutCounts are the parts of a layout. A two-way lane counts as two. Places
// are all that has a name, and Spots are the parking nodes, or all if there is none.
type LayoutCounts struct {
	Nodes  int `json:"nodes"`
	Lanes  int `json:"lanes"`
	Levels int `json:"levels"`
	Places int `json:"places"`
	Spots  int `json:"spots"`
}

func countLayout(m *world.Map) (n LayoutCounts) {
	l := m.Layout
	if l == nil {
		return n
	}
	n = LayoutCounts{Nodes: len(l.Nodes), Lanes: len(l.Lanes), Levels: len(l.Levels()), Places: len(l.Nodes) + len(l.Stations) + len(m.Places)}
	for _, lane := range l.Lanes {
		if lane.TwoWay {
			n.Lanes++
		}
	}
	for _, node := range l.Nodes {
		if node.Parking {
			n.Spots++
		}
	}
	if n.Spots == 0 {
		n.Spots = n.Nodes
	}
	return n
}
