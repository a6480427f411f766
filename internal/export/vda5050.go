package export

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/world"
)

// VDAOptions address an order. Empty names get placeholders.
type VDAOptions struct {
	// Version is "2.0", "2.1" or "3.0". The default is 2.1.
	Version                    string
	Manufacturer, SerialNumber string
	// MapID is the vehicle's name for the map, where a layout's nodes name none.
	MapID string
	// OrderID is made from the scenario's hash when empty.
	OrderID string
	// Deviation is how far from a node, in metres, a vehicle may pass it; 0 picks the default.
	Deviation float64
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
	Parts    []VDAPart   `json:"parts,omitempty"`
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
	Outcome *string   `json:"outcome"`
	Until   *float64  `json:"until"`
	Order   VDAOrder  `json:"order"`
	Parts   []VDAPart `json:"parts,omitempty"`
}

// VDAPart releases a leg up to its next wait. A leg that waits on the way has parts, to send in place of its whole order.
type VDAPart struct {
	// SendAt counts from the start of the plan.
	SendAt float64  `json:"send_at"`
	Order  VDAOrder `json:"order"`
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
	X     float64 `json:"x"`
	Y     float64 `json:"y"`
	Theta float64 `json:"theta"`
	// Deviation is a radius, and from version 3.0 a vdaEllipse. The schema of 2.0 spells it otherwise than its text.
	Deviation       any     `json:"allowedDeviationXY"`
	SchemaDeviation float64 `json:"allowedDeviationXy,omitempty"`
	ThetaDeviation  float64 `json:"allowedDeviationTheta,omitempty"`
	MapID           string  `json:"mapId"`
}

type vdaEllipse struct {
	A     float64 `json:"a"`
	B     float64 `json:"b"`
	Theta float64 `json:"theta"`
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
	"2.0": {"2.0.0", "2006-01-02T15:04:05.00Z", 2},
	"2.1": {"2.1.0", "2006-01-02T15:04:05.00Z", 2},
	"3.0": {"3.0.0", "2006-01-02T15:04:05.000Z", 3},
}

const (
	defaultMapID     = "map"
	defaultDeviation = 0.1
)

// orderWriter writes the messages of one order.
type orderWriter struct {
	vdaDialect
	blank     VDAOrder
	mapID     string
	deviation float64
	layout    *planner.Layout // nil on open ground
	// shortestLimit is the least length for which a speed gets an edge of its own.
	shortestLimit float64
	warnings      []string
}

// A drive is a path to release, on a layout's way or on a site. Its name sets its ids apart from other drives'.
type drive struct {
	name string
	way  planner.Way
	site *world.Site
	path []planner.TimedPoint
}

// VDA5050 writes the chosen strategy of a plan as an order and its updates.
func VDA5050(plan *planner.Plan, opts VDAOptions) (*VDAPlan, error) {
	legs := plan.Strategies[plan.Chosen].Legs
	w, err := newOrderWriter(plan.Layout, plan.ScenarioHash, totalLength(legs), opts)
	if err != nil {
		return nil, err
	}
	terrain := cmp.Or(plan.Terrain, &planner.Terrain{})
	out := &VDAPlan{Updates: []VDAUpdate{}}
	stitch, update := w.firstNode(legs[0].Way, legs[0].Path[0], plan.Snapped), 0
	for l, leg := range legs {
		order, parts := w.message(update, stitch, drive{fmt.Sprintf("leg%d", l), leg.Way, terrain.Before, leg.Path})
		if l == 0 {
			out.Order, out.Parts = order, parts
		} else {
			out.add(opts, VDAUpdate{l - 1, nil, legs[l-1].Until, order, parts})
		}
		// An update repeats the last released node unchanged, and no other. Its number follows those of the parts.
		stitch, update = order.Nodes[len(order.Nodes)-1], update+max(len(parts), 1)
		for i, b := range leg.Branches {
			if len(b.Path) > 0 {
				order, _ := w.message(update, stitch, drive{fmt.Sprintf("leg%d.branch%d", l, i), b.Way, terrain.After[b.Outcome], b.Path})
				out.add(opts, VDAUpdate{l, &b.Outcome, leg.Until, order, nil})
			}
		}
	}
	out.Warnings = append(listed(plan.Warnings), w.warnings...)
	return out, nil
}

// newOrderWriter returns a writer for paths of some length in all.
func newOrderWriter(layout *planner.Layout, hash string, length float64, opts VDAOptions) (*orderWriter, error) {
	if err := Metric(opts.WGS84 || inDegrees(layout)); err != nil {
		return nil, err
	}
	dialect, known := vdaDialects[cmp.Or(opts.Version, "2.1")]
	if !known {
		return nil, fault.Invalid("", "VDA 5050 version %q is not supported; ask for 2.0, 2.1 or 3.0", opts.Version)
	}
	if opts.Timestamp.IsZero() {
		opts.Timestamp = time.Now()
	}
	blank := VDAOrder{
		Timestamp:    opts.Timestamp.UTC().Format(dialect.timeLayout),
		Version:      dialect.version,
		Manufacturer: cmp.Or(opts.Manufacturer, "unknown"),
		SerialNumber: cmp.Or(opts.SerialNumber, "unknown"),
		OrderID:      cmp.Or(opts.OrderID, fmt.Sprintf("hedgeway-%.12s", hash)),
	}
	return &orderWriter{
		vdaDialect: dialect, blank: blank, mapID: opts.MapID, deviation: cmp.Or(opts.Deviation, defaultDeviation),
		layout: layout, shortestLimit: shortestLimit(length),
	}, nil
}

// message releases a drive that begins at the node from. If it waits on the way, parts release it in turn.
func (w *orderWriter) message(update int, from vdaNode, d drive) (order VDAOrder, parts []VDAPart) {
	order = w.numbered(update, []vdaNode{from}, []vdaEdge{})
	if w.layout != nil {
		w.followLanes(&order, d.name, d.way.Steps, d.path[len(d.path)-1])
		return order, nil
	}
	all, ends := runs(d.path), []int{0}
	for _, r := range all {
		w.followGround(&order, d.name, d.site, r.points)
		ends = append(ends, len(order.Edges))
	}
	if len(all) == 0 || all[len(all)-1].time == d.path[0].Time {
		return order, nil
	}
	// The parts are cut from the finished order, so that they share its memory.
	for i, r := range all {
		parts = append(parts, VDAPart{r.time, w.numbered(update+i, order.Nodes[ends[i]:ends[i+1]+1], order.Edges[ends[i]:ends[i+1]])})
	}
	w.warn("the plan waits on the way, and VDA 5050 has no timed wait; to keep the plan's cost, send an order's parts in its place, each at its send_at")
	return order, parts
}

func (w *orderWriter) numbered(update int, nodes []vdaNode, edges []vdaEdge) VDAOrder {
	order := w.blank
	order.HeaderID, order.OrderUpdateID, order.Nodes, order.Edges = update, update, nodes, edges
	return order
}

// firstNode is where a vehicle takes up an order, from wherever snap found it. With a
// theta of 0 its range holds every heading, also for a vehicle that does not wrap angles.
func (w *orderWriter) firstNode(way planner.Way, at planner.TimedPoint, snapped float64) vdaNode {
	node := w.node("start", 0, at.Point, cmp.Or(w.mapID, defaultMapID))
	if w.layout != nil {
		node = w.firstLaneNode(way, at.Point)
	}
	w.allowDeviation(&node.Position, w.deviation+snapped)
	return node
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
func (w *orderWriter) node(name string, sequence int, at world.Point, mapID string) vdaNode {
	return vdaNode{NodeID: w.blank.OrderID + "." + name, SequenceID: sequence, Released: true, Position: w.position(at, mapID), Actions: []vdaAction{}}
}

// position allows any heading, since no plan depends on one.
func (w *orderWriter) position(at world.Point, mapID string) vdaPosition {
	p := vdaPosition{X: at.X, Y: at.Y, ThetaDeviation: math.Pi, MapID: mapID}
	w.allowDeviation(&p, w.deviation)
	return p
}

func (w *orderWriter) allowDeviation(p *vdaPosition, radius float64) {
	switch p.Deviation = radius; {
	case w.major >= 3:
		p.Deviation = vdaEllipse{A: radius, B: radius}
	case w.version == "2.0.0":
		p.SchemaDeviation = radius
	}
}

func (w *orderWriter) limitSpeed(limits *vdaLimits, speed float64) {
	if w.major < 3 {
		limits.MaxSpeed = speed
	} else {
		limits.MaximumSpeed = speed
	}
}

func (w *orderWriter) warn(warning string) {
	if !slices.Contains(w.warnings, warning) {
		w.warnings = append(w.warnings, warning)
	}
}
