package layoutfile

import (
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/world"
)

// rmfLevel is a level of Open-RMF's graph, from a nav graph or from a building.
type rmfLevel struct {
	name     string
	vertices []rmfVertex
	lanes    []rmfLane
}

type rmfVertex struct {
	at    location
	point world.Point
	// params are by their names in a nav graph.
	params params
	name   string
	lift   string
}

type rmfLane struct {
	at       location
	from, to int
	params   params
	twoWay   bool
	door     string
	facing   string
}

// params are the parameters of a vertex or a lane. A building gives each as [type, value].
type params struct {
	all   value
	typed bool
}

func (p params) get(key string) value {
	if p.typed {
		return p.all.get(key).index(1)
	}
	return p.all.get(key)
}

// maxParts bounds the levels, lifts, doors and fiducials, each of which is compared with much else.
const maxParts = 1000

func checkParts(v value, what string, count int) {
	if count > maxParts {
		v.report.refuse(fault.TooLarge, v.at, "there are over %d %s, which is the fixed limit; split the building", maxParts, what)
	}
}

// readOpenRMF reads the traffic editor's building.yaml, or a nav graph that was generated from one.
func readOpenRMF(b *builder, file value) {
	if isNavGraph(file) {
		addRMFLevels(b, readNavGraph(b, file))
	} else {
		addRMFLevels(b, readBuilding(b, file))
	}
}

// isNavGraph tells by a vertex, whose third item is its height in a building.
func isNavGraph(file value) bool {
	for _, level := range file.get("levels").members() {
		if vertex := level.get("vertices").json.Get("0"); vertex.Exists() {
			return vertex.Get("2").IsObject()
		}
	}
	return false
}

func readNavGraph(b *builder, file value) []rmfLevel {
	if b.Graph != 0 {
		b.warn("graph is not used, since a generated nav graph holds only one")
	}
	var levels []rmfLevel
	vertices, lanes := 0, 0
	for name, source := range file.get("levels").members() {
		level := rmfLevel{name: name}
		for vertex := range source.get("vertices").items() {
			p := params{all: vertex.index(2)}
			level.vertices = append(level.vertices, rmfVertex{at: vertex.at, point: vertex.pair(), params: p, name: p.get("name").text(), lift: p.get("lift").text()})
			vertices++
			b.admit(vertex.at, "nodes", vertices, 1)
		}
		for lane := range source.get("lanes").items() {
			// The generator writes each direction, and RMF does not read is_bidirectional.
			l := rmfLane{at: lane.at, params: params{all: lane.index(2)}}
			l.from, l.to = ends(lane, len(level.vertices))
			l.door, l.facing = l.params.get("door_name").text(), l.params.get("orientation_constraint").text()
			level.lanes = append(level.lanes, l)
			lanes++
			b.admit(lane.at, "lanes", lanes, lanesPerNode)
		}
		levels = append(levels, level)
		checkParts(source, "levels", len(levels))
	}
	return levels
}

// ends reads the two vertices that a lane, door or measurement joins.
func ends(edge value, vertices int) (from, to int) {
	const what = "the index of a vertex"
	return edge.index(0).below(vertices, what), edge.index(1).below(vertices, what)
}

// addRMFLevels adds the lanes, the vertices that they use, and the lifts between them.
func addRMFLevels(b *builder, levels []rmfLevel) {
	if b.err != nil {
		return
	}
	uses := map[string]int{}
	for _, level := range levels {
		for _, i := range level.usedVertices() {
			uses[level.vertices[i].name]++
		}
	}
	cabins, shared := map[string][]int{}, map[string][]int{}
	for _, level := range levels {
		nodes := map[int]int{}
		for _, i := range level.usedVertices() {
			v := level.vertices[i]
			id := v.name
			if id == "" || uses[id] > 1 {
				id = level.name + ":" + strconv.Itoa(i)
			}
			nodes[i] = b.addNode(v.at, world.Node{ID: id, At: v.point, Level: level.name, MapID: level.name, Parking: v.params.get("is_parking_spot").boolOr(false)})
			if v.name != "" && id != v.name {
				shared[v.name] = append(shared[v.name], nodes[i])
			}
			if v.lift != "" {
				cabins[v.lift] = append(cabins[v.lift], nodes[i])
			}
			warnOfDelays(b, v.params)
		}
		for _, lane := range level.lanes {
			addRMFLane(b, lane, nodes[lane.from], nodes[lane.to])
		}
	}
	for _, name := range slices.Sorted(maps.Keys(shared)) {
		b.warn("a name that several vertices share stands for the nearest of them", name)
		b.addStation(location{}, name, shared[name])
	}
	for _, name := range slices.Sorted(maps.Keys(cabins)) {
		addLift(b, name, cabins[name])
	}
}

func (l rmfLevel) usedVertices() []int {
	var used []int
	for _, lane := range l.lanes {
		used = append(used, lane.from, lane.to)
	}
	slices.Sort(used)
	return slices.Compact(used)
}

func warnOfDelays(b *builder, p params) {
	if dock := p.get("dock_name").text(); dock != "" {
		b.warn("docking takes no time in a plan", dock)
	}
	if group := p.get("mutex").text(); group != "" {
		b.warn("mutex groups, which admit one robot at a time, are left to Open-RMF: a plan has no wait for them", group)
	}
	if lift := p.get("demo_mock_lift_name").text(); lift != "" {
		b.warn("lanes with a mock lift are driven like any other", lift)
	}
}

// addRMFLane gives a lane the name of its door, so that a request can close the door.
func addRMFLane(b *builder, source rmfLane, from, to int) {
	lane := world.Lane{ID: source.door, From: from, To: to, TwoWay: source.twoWay, Speed: max(source.params.get("speed_limit").numberOr(0), 0)}
	warnOfDelays(b, source.params)
	if source.door != "" {
		b.warn("doors are taken to be open, and take no time in a plan; to shut one, list its name in closed", source.door)
	}
	if source.facing == "" {
		b.addLane(source.at, lane)
		return
	}
	angle, known := map[string]float64{"forward": 0, "backward": math.Pi}[source.facing]
	if !known {
		b.fail(source.at, "the lane's orientation is %.40q; give forward or backward, or leave it empty", source.facing)
	}
	b.warn("a lane's orientation goes into orders, but turning takes no time in a plan", source.at.pointer)
	lane.TwoWay, lane.Instructions = false, &world.Instructions{Orientation: new(angle)}
	b.addLane(source.at, lane)
	if source.twoWay { // The robot faces the same way on its return.
		lane.From, lane.To, lane.Instructions = to, from, &world.Instructions{Orientation: new(math.Pi - angle)}
		b.addLane(source.at, lane)
	}
}

// addLift joins each two levels, since a ride takes about as long however far it goes.
func addLift(b *builder, name string, cabins []int) {
	if len(cabins) > maxParts {
		b.refuse(fault.TooLarge, location{}, "the lift %.40q holds over %d vertices; give it one on each level", name, maxParts)
		return
	}
	for i, from := range cabins {
		for _, to := range cabins[i+1:] {
			if b.layout.Nodes[from].Level != b.layout.Nodes[to].Level {
				b.addLane(location{}, world.Lane{ID: name, From: from, To: to, TwoWay: true, Time: b.rideTime(name)})
			}
		}
	}
}
