package layoutfile

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/textfile"
	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// curveGap is how far from its node a trajectory may end, in metres. Exporters round.
	curveGap = 0.05
	// maxControlPoints bounds the samples of one trajectory.
	maxControlPoints = 1000
)

// lifReader reads the VDMA Layout Interchange Format, for one type of vehicle.
type lifReader struct {
	*builder
	forbidden map[string]bool // nodes that this type may not use
}

func readLIF(b *builder, file value) {
	version := file.get("metaInformation").get("lifVersion").text()
	if major, _, _ := strings.Cut(version, "."); major != "0" && major != "1" {
		b.warn("lifVersion is missing or later than 1, and the file is read as LIF 1.0")
	}
	layouts := file.get("layouts")
	r := lifReader{b, map[string]bool{}}
	r.chooseVehicleType(layouts)
	several := layouts.index(1).given()
	for layout := range layouts.items() {
		level := layout.get("layoutLevelId").text()
		if level == "" && several {
			level = layout.get("layoutId").id()
		}
		for node := range layout.get("nodes").items() {
			r.readNode(node, level)
		}
	}
	for layout := range layouts.items() {
		for edge := range layout.get("edges").items() {
			r.readEdge(edge)
		}
		for station := range layout.get("stations").items() {
			r.readStation(station)
		}
	}
	if len(b.layout.Lanes) == 0 {
		state := map[bool]string{false: "an unloaded", true: "a loaded"}[b.Loaded]
		b.fail(location{}, "no edge is open, with both its nodes, to %s vehicle of the type %s; list the type on them, or change vehicle_type or loaded",
			state, textfile.Excerpt(b.VehicleType))
	}
}

func (r *lifReader) chooseVehicleType(layouts value) {
	listed := map[string]bool{}
	for layout := range layouts.items() {
		for node := range layout.get("nodes").items() {
			for properties := range node.get("vehicleTypeNodeProperties").items() {
				listed[properties.get("vehicleTypeId").id()] = true
				r.admit(properties.at, "vehicle types", len(listed), 1)
			}
		}
	}
	switch types := slices.Sorted(maps.Keys(listed)); {
	case len(types) == 0:
		r.fail(layouts.at, "no node lists a vehicle type, so no vehicle may use one; give the nodes vehicleTypeNodeProperties")
	case r.VehicleType == "" && len(types) == 1:
		r.VehicleType = types[0]
	case r.VehicleType == "":
		r.fail(location{}, "the file describes several vehicle types; choose one with vehicle_type: %s", quoted(types))
	case !listed[r.VehicleType]:
		r.refuse(fault.InvalidRequest, location{}, "no node lists the vehicle_type %s; choose one of %s", textfile.Excerpt(r.VehicleType), quoted(types))
	}
}

// ownProperties finds the entry for the vehicle's type.
func (r *lifReader) ownProperties(list value) (own value, ok bool) {
	for properties := range list.items() {
		if properties.get("vehicleTypeId").id() != r.VehicleType {
			continue
		}
		if ok {
			r.fail(properties.at, "the vehicle type is listed twice here; keep one of them")
		}
		own, ok = properties, true
	}
	return own, ok
}

func (r *lifReader) readNode(node value, level string) {
	id := node.get("nodeId").id()
	properties, ok := r.ownProperties(node.get("vehicleTypeNodeProperties"))
	if !ok {
		r.forbidden[id] = true
		r.admit(node.at, "nodes", len(r.forbidden), 1)
		r.warn("nodes that do not list the vehicle type are left out, with their edges", id)
		return
	}
	r.addNode(node.at, world.Node{
		ID: id, At: node.get("nodePosition").xy(), Level: level, MapID: node.get("mapId").text(),
		Heading: r.angle(id, properties.get("theta")), Actions: r.requiredActions(id, properties),
	})
}

// usableNode finds a node, unless the vehicle may not use it.
func (r *lifReader) usableNode(id value) (index int, ok bool) {
	if r.forbidden[id.id()] {
		return 0, false
	}
	return r.node(id.at, id.id())
}

func (r *lifReader) readStation(station value) {
	var nodes []int
	for id := range station.get("interactionNodeIds").items() {
		if node, ok := r.usableNode(id); ok {
			nodes = append(nodes, node)
		}
	}
	r.addStation(station.at, station.get("stationId").id(), nodes)
}

func (r *lifReader) readEdge(edge value) {
	id := edge.get("edgeId").id()
	from, hasFrom := r.usableNode(edge.get("startNodeId"))
	to, hasTo := r.usableNode(edge.get("endNodeId"))
	properties, listed := r.ownProperties(edge.get("vehicleTypeEdgeProperties"))
	if !listed {
		r.warn("edges that do not list the vehicle type are left out", id)
	}
	if !listed || !hasFrom || !hasTo || !r.takesLoad(id, properties.get("loadRestriction")) {
		return
	}
	limit := properties.get("maxSpeed")
	lane := world.Lane{ID: id, From: from, To: to, Speed: limit.amount(), Instructions: r.instructions(id, properties)}
	if lane.Closed = limit.given() && lane.Speed == 0; lane.Closed {
		r.warn("edges with a maxSpeed of 0 are closed; leave maxSpeed out for no limit", id)
	}
	switch start, end := r.layout.Nodes[from], r.layout.Nodes[to]; {
	case start.Level != end.Level:
		lane.Time = r.rideTime(id)
	case start.MapID != end.MapID && start.MapID != "" && end.MapID != "":
		r.warn("edges between two maps on one level are driven like any other; for a lift, give each level its own layout and layoutLevelId", id)
	}
	if trajectory := properties.get("trajectory"); !trajectory.empty() {
		r.followTrajectory(&lane, trajectory)
	}
	r.addLane(edge.at, lane)
}

func (r *lifReader) takesLoad(id string, restriction value) bool {
	if !r.Loaded {
		open := restriction.get("unloaded").boolOr(true)
		if !open {
			r.warn("edges for loaded vehicles only are left out; set loaded=true to plan for those", id)
		}
		return open
	}
	open := restriction.get("loaded").boolOr(true)
	if !open {
		r.warn("edges for unloaded vehicles only are left out", id)
	} else if !restriction.get("loadSetNames").empty() {
		r.warn("edges for certain load sets are taken to be open to any load", id)
	}
	return open
}

func (r *lifReader) instructions(id string, properties value) *world.Instructions {
	in := &world.Instructions{
		Orientation:       r.angle(id, properties.get("vehicleOrientation")),
		GlobalOrientation: properties.get("orientationType").text() == "GLOBAL",
		MaxRotationSpeed:  properties.get("maxRotationSpeed").amount(),
		MinHeight:         properties.get("minHeight").amount(),
		MaxHeight:         properties.get("maxHeight").amount(),
		Actions:           r.requiredActions(id, properties),
	}
	if allowed := properties.get("rotationAllowed"); allowed.given() {
		in.RotationAllowed = new(allowed.boolOr(false))
	}
	if in.Orientation != nil {
		r.warn("vehicleOrientation goes into orders, but turning takes no time in a plan", id)
	}
	if in.MinHeight > 0 || in.MaxHeight > 0 {
		r.warn("limits on height go into orders, but close no edge in a plan", id)
	}
	for _, key := range []string{"rotationAtStartNodeAllowed", "rotationAtEndNodeAllowed"} {
		if cmp.Or(properties.get(key).text(), "BOTH") != "BOTH" {
			r.warn("limits on rotation at a node are not kept, so a route may need a turn that they forbid", id)
		}
	}
	if !properties.get("reentryAllowed").boolOr(true) {
		r.warn("reentryAllowed is not kept, so a plan may start on an edge that forbids it", id)
	}
	return in
}

// angle is nil if missing, or if it cannot be in radians.
func (r *lifReader) angle(id string, v value) *float64 {
	const fullTurn = 2*math.Pi + 0.01 // as it may have been rounded
	if !v.given() {
		return nil
	}
	angle := v.number()
	if math.Abs(angle) > fullTurn {
		r.warn("angles beyond a full turn are left out; give radians, not degrees", id)
		return nil
	}
	return new(math.Remainder(angle, 2*math.Pi))
}

func (r *lifReader) requiredActions(id string, properties value) []world.Action {
	var actions []world.Action
	for action := range properties.get("actions").items() {
		switch action.get("requirementType").text() {
		case "OPTIONAL":
		case "REQUIRED":
			r.warn("required actions go into orders, but take no time in a plan", id)
			a := world.Action{Type: action.get("actionType").id(), Blocking: action.get("blockingType").text()}
			if !slices.Contains([]string{"NONE", "SOFT", "HARD"}, a.Blocking) {
				action.get("blockingType").expected("NONE, SOFT or HARD")
			}
			for p := range action.get("actionParameters").items() {
				a.Parameters = append(a.Parameters, world.Parameter{Key: p.get("key").id(), Value: strings.Clone(p.get("value").json.String())})
			}
			actions = append(actions, a)
		default:
			r.warn("conditional actions are left out of plans and orders", id)
		}
	}
	return actions
}

// followTrajectory gives a lane the shape and length of its curve, if that is sound.
func (r *lifReader) followTrajectory(lane *world.Lane, trajectory value) {
	curve := &world.NURBS{Degree: int(min(trajectory.get("degree").numberOr(1), maxDegree+1))}
	for p := range trajectory.get("controlPoints").items() {
		if len(curve.Control) == maxControlPoints {
			r.refuse(fault.TooLarge, p.at, "the trajectory has over %d control points; split the edge", maxControlPoints)
		}
		r.checkPoint(p.at, p.xy())
		curve.Control, curve.Weights = append(curve.Control, p.xy()), append(curve.Weights, p.get("weight").numberOr(1))
	}
	for knot := range trajectory.get("knotVector").items() {
		curve.Knots = append(curve.Knots, knot.number())
	}
	if err := checkNURBS(curve); err != nil {
		r.warn("a trajectory with "+err.Error()+" is replaced by the straight line", lane.ID)
		return
	}
	line, from, to := sample(curve), r.layout.Nodes[lane.From].At, r.layout.Nodes[lane.To].At
	gap := max(r.layout.Offset(from, line[0]).Len(), r.layout.Offset(to, line[len(line)-1]).Len())
	line[0], line[len(line)-1] = from, to
	// Extreme weights overflow, and then neither comparison holds.
	if curveLength := length(line); gap <= curveGap && curveLength <= farthest {
		// VDA 5050 wants knots from 0 to 1, and scaling them leaves the curve as it is.
		first, last := curve.Knots[0], curve.Knots[len(curve.Knots)-1]
		for i, knot := range curve.Knots {
			curve.Knots[i] = (knot - first) / (last - first)
		}
		lane.Length, lane.Via, lane.Instructions.Trajectory = curveLength, via(line), curve
	} else {
		r.warn("a trajectory that does not meet its nodes is replaced by the straight line", lane.ID)
	}
}
