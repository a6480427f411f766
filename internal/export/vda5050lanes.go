package export

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/lanes"
	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/world"
)

type vdaAction struct {
	Type       string         `json:"actionType"`
	ID         string         `json:"actionId"`
	Blocking   string         `json:"blockingType"`
	Parameters []vdaParameter `json:"actionParameters,omitempty"`
}

type vdaParameter struct {
	Key   string `json:"key"`
	Value string `json:"value"`
}

// vdaLimits are the members of an edge that say how to drive it.
type vdaLimits struct {
	Orientation      *float64       `json:"orientation,omitempty"`
	OrientationType  string         `json:"orientationType,omitempty"`
	MaxRotationSpeed float64        `json:"maxRotationSpeed,omitempty"`
	Trajectory       *vdaTrajectory `json:"trajectory,omitempty"`

	// Version 2.1 has these,
	MaxSpeed        float64 `json:"maxSpeed,omitempty"`
	MinHeight       float64 `json:"minHeight,omitempty"`
	MaxHeight       float64 `json:"maxHeight,omitempty"`
	RotationAllowed *bool   `json:"rotationAllowed,omitempty"`
	// and 3.0 these in their place.
	MaximumSpeed  float64 `json:"maximumSpeed,omitempty"`
	MinimumHeight float64 `json:"minimumLoadHandlingDeviceHeight,omitempty"`
	MaximumHeight float64 `json:"maximumMobileRobotHeight,omitempty"`
	TurnBefore    *bool   `json:"reachOrientationBeforeEntering,omitempty"`
}

type vdaTrajectory struct {
	Degree  int               `json:"degree"`
	Knots   []float64         `json:"knotVector"`
	Control []vdaControlPoint `json:"controlPoints"`
}

type vdaControlPoint struct {
	X      float64 `json:"x"`
	Y      float64 `json:"y"`
	Weight float64 `json:"weight"`
}

// firstLaneNode is the layout's node at which a way begins, or one made for its start.
func (w *orderWriter) firstLaneNode(way planner.Way, at world.Point) vdaNode {
	switch {
	case len(way.Steps) > 0 && way.Steps[0].Begin == 0:
		from, _ := w.ends(way.Steps[0])
		return w.layoutNode("start", 0, from)
	case len(way.Steps) > 0:
		from, _ := w.ends(way.Steps[0])
		return w.node("start", 0, at, w.mapOf(from))
	}
	if i := slices.IndexFunc(w.layout.Nodes, func(n world.Node) bool { return slices.Contains(way.Nodes, n.ID) }); i >= 0 {
		return w.layoutNode("start", 0, &w.layout.Nodes[i])
	}
	// The vehicle stays between nodes, on the map of the nearest.
	gap := func(n world.Node) (otherLevel int, d float64) {
		if n.Level != way.Level {
			otherLevel = 1
		}
		return otherLevel, distance(n.At, at)
	}
	nearest := slices.MinFunc(w.layout.Nodes, func(a, b world.Node) int {
		levelA, toA := gap(a)
		levelB, toB := gap(b)
		return cmp.Or(cmp.Compare(levelA, levelB), cmp.Compare(toA, toB))
	})
	return w.node("start", 0, at, w.mapOf(&nearest))
}

func (w *orderWriter) ends(step lanes.Step) (from, to *world.Node) {
	lane := &w.layout.Lanes[step.Lane]
	if from, to = &w.layout.Nodes[lane.From], &w.layout.Nodes[lane.To]; step.Reverse {
		return to, from
	}
	return from, to
}

func (w *orderWriter) mapOf(n *world.Node) string {
	return cmp.Or(n.MapID, w.mapID, n.Level, defaultMapID)
}

func (w *orderWriter) layoutNode(name string, sequence int, n *world.Node) vdaNode {
	position := w.position(n.At, w.mapOf(n))
	if n.Heading != nil {
		position.Theta, position.ThetaDeviation = math.Remainder(*n.Heading, 2*math.Pi), 0
	}
	return vdaNode{NodeID: n.ID, SequenceID: sequence, Released: true, Position: position, Actions: w.actions(name, sequence, n.Actions)}
}

// arrival is the heading of a vehicle that has driven a step from one position to another.
func (w *orderWriter) arrival(step lanes.Step, from, to vdaPosition) float64 {
	in := cmp.Or(w.layout.Lanes[step.Lane].Instructions, &world.Instructions{})
	before, end := world.Point{X: from.X, Y: from.Y}, world.Point{X: to.X, Y: to.Y}
	for p := range step.Bends(w.layout.Layout) {
		before = p
	}
	heading := bearing(before, end)
	switch {
	case in.Orientation != nil && in.GlobalOrientation:
		heading = *in.Orientation
	case before == end: // as in a lift
		heading = from.Theta
	case in.Orientation != nil:
		heading += *in.Orientation
	}
	return math.Remainder(heading, 2*math.Pi)
}

func (w *orderWriter) actions(name string, sequence int, actions []world.Action) []vdaAction {
	out := make([]vdaAction, len(actions))
	for i, a := range actions {
		out[i] = vdaAction{Type: a.Type, ID: fmt.Sprintf("%s.%s.%d.action%d", w.blank.OrderID, name, sequence, i), Blocking: a.Blocking}
		for _, p := range a.Parameters {
			out[i].Parameters = append(out[i].Parameters, vdaParameter(p))
		}
	}
	return out
}

// followLanes adds an edge for each step of a way that ends at the point end.
func (w *orderWriter) followLanes(order *VDAOrder, name string, steps []lanes.Step, end planner.TimedPoint) {
	for _, step := range steps {
		lane, last := &w.layout.Lanes[step.Lane], order.Nodes[len(order.Nodes)-1]
		from, to := w.ends(step)
		node := w.layoutNode(name, last.SequenceID+2, to)
		if step.End < 1 {
			node = w.node(name+".end", node.SequenceID, end.Point, w.mapOf(from))
		}
		if step.End < 1 || to.Heading == nil {
			node.Position.Theta = w.arrival(step, last.Position, node.Position)
		}
		edge := vdaEdge{EdgeID: cmp.Or(lane.ID, from.ID+"-"+to.ID), Length: (step.End - step.Begin) * w.layout.LaneLength(lane), vdaLimits: w.limits(lane)}
		edge.Trajectory = w.trajectory(step, last.Position, node.Position)
		if lane.Instructions != nil {
			edge.Actions = w.actions(name, last.SequenceID+1, lane.Instructions.Actions)
		}
		if from.Level != to.Level {
			w.warn(fmt.Sprintf("edge %s leads from level %s to level %s; the order does not call a lift, which is left to the fleet manager", edge.EdgeID, from.Level, to.Level))
		}
		w.extend(order, edge, node)
	}
}

func (w *orderWriter) limits(lane *world.Lane) vdaLimits {
	in := cmp.Or(lane.Instructions, &world.Instructions{})
	limits := vdaLimits{Orientation: in.Orientation, MaxRotationSpeed: in.MaxRotationSpeed}
	if in.Orientation != nil {
		limits.OrientationType = map[bool]string{false: "TANGENTIAL", true: "GLOBAL"}[in.GlobalOrientation]
	}
	w.limitSpeed(&limits, speedLimit(lane, w.layout.Speed))
	if w.major < 3 {
		limits.MinHeight, limits.MaxHeight, limits.RotationAllowed = in.MinHeight, in.MaxHeight, in.RotationAllowed
		return limits
	}
	limits.MinimumHeight, limits.MaximumHeight = in.MinHeight, in.MaxHeight
	if in.RotationAllowed != nil {
		limits.TurnBefore = new(!*in.RotationAllowed)
	}
	return limits
}

// trajectory is the layout's own curve for a whole lane that has one, and else
// the lane's points between from and to. It is nil where the vehicle needs none.
func (w *orderWriter) trajectory(step lanes.Step, from, to vdaPosition) *vdaTrajectory {
	lane := &w.layout.Lanes[step.Lane]
	in := cmp.Or(lane.Instructions, &world.Instructions{})
	if curve := in.Trajectory; curve != nil && step.Begin == 0 && step.End == 1 {
		t := &vdaTrajectory{Degree: curve.Degree, Knots: curve.Knots}
		for i, p := range curve.Control {
			t.Control = append(t.Control, vdaControlPoint{p.X, p.Y, curve.Weights[i]})
		}
		return t
	}
	t := &vdaTrajectory{Degree: 1, Knots: []float64{0, 0}, Control: []vdaControlPoint{{from.X, from.Y, 1}}}
	for p, share := range step.Bends(w.layout.Layout) {
		t.Knots, t.Control = append(t.Knots, share), append(t.Control, vdaControlPoint{p.X, p.Y, 1})
	}
	if in.Sketched || len(t.Control) == 1 {
		return nil
	}
	t.Knots, t.Control = append(t.Knots, 1, 1), append(t.Control, vdaControlPoint{to.X, to.Y, 1})
	return t
}
