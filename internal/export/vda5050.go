package export

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner"
)

// VDAOptions address an order. Empty names get placeholders.
type VDAOptions struct {
	// Version is "2.1", which is the default, or "3.0".
	Version                    string
	Manufacturer, SerialNumber string
	// MapID is the vehicle's name for the map, where a layout's nodes name none.
	MapID string
	// OrderID is made from the scenario's hash when empty.
	OrderID string
	// Timestamp is now when zero.
	Timestamp time.Time
	WGS84     bool
	// Emit, if set, gets each update as it is made, and the plan keeps none.
	Emit func(VDAUpdate)
}

// VDAPlan is the chosen strategy as a VDA 5050 order and all that may follow it.
type VDAPlan struct {
	// Order releases the first leg.
	Order    VDAOrder    `json:"order"`
	Updates  []VDAUpdate `json:"updates"`
	Warnings []string    `json:"warnings"`
}

func (p *VDAPlan) add(opts VDAOptions, update VDAUpdate) {
	if opts.Emit != nil {
		opts.Emit(update)
	} else {
		p.Updates = append(p.Updates, update)
	}
}

// VDAUpdate continues from the waypoint of a leg. One is sent for each leg driven.
type VDAUpdate struct {
	Leg int `json:"leg"`
	// Outcome is what was revealed. It is nil for the update that releases the
	// next leg, when Until has come and nothing was revealed.
	Outcome *string  `json:"outcome"`
	Until   *float64 `json:"until"`
	Order   VDAOrder `json:"order"`
}

// VDAOrder is a message for the topic "order".
type VDAOrder struct {
	HeaderID      int       `json:"headerId"`
	Timestamp     string    `json:"timestamp"`
	Version       string    `json:"version"`
	Manufacturer  string    `json:"manufacturer"`
	SerialNumber  string    `json:"serialNumber"`
	OrderID       string    `json:"orderId"`
	OrderUpdateID int       `json:"orderUpdateId"`
	Nodes         []vdaNode `json:"nodes"`
	Edges         []vdaEdge `json:"edges"`
}

type vdaNode struct {
	NodeID     string      `json:"nodeId"`
	SequenceID int         `json:"sequenceId"`
	Released   bool        `json:"released"`
	Position   vdaPosition `json:"nodePosition"`
	Actions    []vdaAction `json:"actions"`
}

type vdaPosition struct {
	X     float64  `json:"x"`
	Y     float64  `json:"y"`
	Theta *float64 `json:"theta,omitempty"`
	MapID string   `json:"mapId"`
}

type vdaEdge struct {
	EdgeID      string      `json:"edgeId"`
	SequenceID  int         `json:"sequenceId"`
	Released    bool        `json:"released"`
	StartNodeID string      `json:"startNodeId,omitempty"`
	EndNodeID   string      `json:"endNodeId,omitempty"`
	Length      float64     `json:"length"`
	Actions     []vdaAction `json:"actions"`
	vdaLimits
}

// vdaDialect is what differs between versions of the standard.
type vdaDialect struct {
	version, timeLayout string
	major               int
}

var vdaDialects = map[string]vdaDialect{
	"2.1": {"2.1.0", "2006-01-02T15:04:05.00Z", 2},
	"3.0": {"3.0.0", "2006-01-02T15:04:05.000Z", 3},
}

const defaultMapID = "map"

// orderWriter writes the messages of one order.
type orderWriter struct {
	vdaDialect
	blank    VDAOrder
	mapID    string
	layout   *planner.Layout // nil on open ground
	warnings []string
}

// VDA5050 writes the chosen strategy of a plan as an order and its updates.
func VDA5050(plan *planner.Plan, opts VDAOptions) (*VDAPlan, error) {
	w, err := newOrderWriter(plan.Layout, plan.ScenarioHash, opts)
	if err != nil {
		return nil, err
	}
	legs := plan.Strategies[plan.Chosen].Legs
	base := w.message(0, "leg0", w.firstNode(legs[0].Way, legs[0].Path[0]), legs[0].Way, legs[0].Path)
	out := &VDAPlan{Order: base, Updates: []VDAUpdate{}}
	for l, leg := range legs {
		// An update repeats the last released node unchanged, and no other.
		stitch := base.Nodes[len(base.Nodes)-1]
		for i, b := range leg.Branches {
			if len(b.Path) > 0 {
				update := w.message(l+1, fmt.Sprintf("leg%d.branch%d", l, i), stitch, b.Way, b.Path)
				out.add(opts, VDAUpdate{l, &b.Outcome, leg.Until, update})
			}
		}
		if l+1 < len(legs) {
			base = w.message(l+1, fmt.Sprintf("leg%d", l+1), stitch, legs[l+1].Way, legs[l+1].Path)
			out.add(opts, VDAUpdate{l, nil, leg.Until, base})
		}
	}
	out.Warnings = append(listed(plan.Warnings), w.warnings...)
	return out, nil
}

func newOrderWriter(layout *planner.Layout, hash string, opts VDAOptions) (*orderWriter, error) {
	if err := Metric(opts.WGS84 || inDegrees(layout)); err != nil {
		return nil, err
	}
	dialect, known := vdaDialects[cmp.Or(opts.Version, "2.1")]
	if !known {
		return nil, fault.Invalid("", "VDA 5050 version %q is not supported; ask for 2.1 or 3.0", opts.Version)
	}
	if opts.Timestamp.IsZero() {
		opts.Timestamp = time.Now()
	}
	return &orderWriter{vdaDialect: dialect, mapID: opts.MapID, layout: layout, blank: VDAOrder{
		Timestamp:    opts.Timestamp.UTC().Format(dialect.timeLayout),
		Version:      dialect.version,
		Manufacturer: cmp.Or(opts.Manufacturer, "unknown"),
		SerialNumber: cmp.Or(opts.SerialNumber, "unknown"),
		OrderID:      cmp.Or(opts.OrderID, fmt.Sprintf("hedgeway-%.12s", hash)),
	}}, nil
}

// message releases a path that begins at the node from. name sets its ids apart from other paths'.
func (w *orderWriter) message(update int, name string, from vdaNode, way planner.Way, path []planner.TimedPoint) VDAOrder {
	order := w.blank
	order.HeaderID, order.OrderUpdateID = update, update
	order.Nodes, order.Edges = []vdaNode{from}, []vdaEdge{}
	if w.layout != nil {
		w.followLanes(&order, name, way.Steps, path[len(path)-1])
	} else {
		w.followPath(&order, name, path)
	}
	return order
}

// followPath adds a node for each point of a path on open ground.
func (w *orderWriter) followPath(order *VDAOrder, name string, path []planner.TimedPoint) {
	for i := 1; i < len(path); i++ {
		if path[i].Point == path[i-1].Point {
			continue
		}
		from := order.Nodes[len(order.Nodes)-1]
		if i > 1 && path[i-1].Point == path[i-2].Point && path[i-1].Time > path[i-2].Time {
			w.warn(fmt.Sprintf("VDA 5050 has no timed wait: the plan waits at node %s until time %.6g, and the order drives on at once; release the nodes after it at that time to keep the plan's cost", from.NodeID, path[i-1].Time))
		}
		to := w.node(fmt.Sprintf("%s.%d", name, len(order.Nodes)), from.SequenceID+2, path[i], from.Position.MapID)
		w.extend(order, vdaEdge{EdgeID: to.NodeID + ".edge", Length: distance(path[i-1].Point, path[i].Point)}, to)
	}
}

// extend releases an edge from the order's last node, and the node that it leads to.
func (w *orderWriter) extend(order *VDAOrder, edge vdaEdge, to vdaNode) {
	edge.SequenceID, edge.Released, edge.Actions = to.SequenceID-1, true, listed(edge.Actions)
	if w.major < 3 {
		edge.StartNodeID, edge.EndNodeID = order.Nodes[len(order.Nodes)-1].NodeID, to.NodeID
	}
	order.Nodes, order.Edges = append(order.Nodes, to), append(order.Edges, edge)
}

// node makes a node that no layout has.
func (w *orderWriter) node(name string, sequence int, at planner.TimedPoint, mapID string) vdaNode {
	return vdaNode{
		NodeID: w.blank.OrderID + "." + name, SequenceID: sequence, Released: true,
		Position: vdaPosition{X: at.X, Y: at.Y, MapID: mapID}, Actions: []vdaAction{},
	}
}

func (w *orderWriter) warn(warning string) {
	if !slices.Contains(w.warnings, warning) {
		w.warnings = append(w.warnings, warning)
	}
}
