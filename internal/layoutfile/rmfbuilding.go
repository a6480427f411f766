package layoutfile

import (
	"cmp"
	"maps"
	"math"
	"math/cmplx"
	"slices"
	"strconv"

	"github.com/hedgeway/hedgeway/internal/textfile"
	"github.com/hedgeway/hedgeway/internal/world"
)

// building turns a building.yaml into the graph that Open-RMF's generator would.
type building struct {
	*builder
	floors    []*floor
	reference *floor
	inPixels  bool
	// graphs holds the graph_idx of every lane.
	graphs map[int]bool
}

// floor is a level as it is drawn.
type floor struct {
	rmfLevel
	source    value
	elevation float64
	// A point of the drawing, as x + iy with y up, lies at scale × point + shift.
	// The scale is 0 if nothing gives it.
	scale, shift complex128
}

func readBuilding(b *builder, file value) []rmfLevel {
	bu := building{builder: b, graphs: map[int]bool{}}
	switch system := file.get("coordinate_system"); system.text() {
	case "", "reference_image":
		bu.inPixels = true
	case "cartesian_meters":
	case "wgs84":
		b.layout.WGS84 = true
		b.warn("the building is in longitude and latitude, as answers on it will be; for the robots' own coordinates, store its generated nav graph")
	default:
		system.expected("reference_image, cartesian_meters or wgs84, or send the nav graph that is generated from the building")
	}
	for name, source := range file.get("levels").members() {
		bu.readFloor(name, source)
	}
	bu.checkGraph()
	if b.err != nil {
		return nil
	}
	bu.reference = cmp.Or(bu.floorNamed(file.get("reference_level_name")), bu.floors[0])
	if bu.inPixels {
		bu.alignFloors()
	}
	for _, f := range bu.floors {
		for i, v := range f.vertices {
			f.vertices[i].point = f.place(v.point)
		}
		bu.findDoors(f)
	}
	count := 0
	for name, lift := range file.get("lifts").members() {
		count++
		checkParts(lift, "lifts", count)
		bu.findCabins(name, lift)
	}
	var levels []rmfLevel
	for _, f := range bu.floors {
		for _, i := range f.usedVertices() {
			if v := f.vertices[i]; v.lift == "" && v.params.get("lift_cabin").text() != "" {
				b.warn("vertices that have lift_cabin but lie in no lift are not joined to other levels", v.at.pointer)
			}
		}
		levels = append(levels, f.rmfLevel)
	}
	return levels
}

func (bu *building) readFloor(name string, source value) {
	f := &floor{rmfLevel: rmfLevel{name: name}, source: source, elevation: source.get("elevation").numberOr(0), scale: 1}
	for vertex := range source.get("vertices").items() {
		f.vertices = append(f.vertices, rmfVertex{at: vertex.at, point: bu.upright(vertex.pair()), name: vertex.index(3).text(), params: params{vertex.index(4), true}})
		bu.admit(vertex.at, "vertices on a level", len(f.vertices), 1)
	}
	for lane := range source.get("lanes").items() {
		l := rmfLane{at: lane.at, params: params{lane.index(2), true}}
		l.from, l.to = ends(lane, len(f.vertices))
		l.twoWay, l.facing = l.params.get("bidirectional").boolOr(false), l.params.get("orientation").text()
		graph := 0
		if index := l.params.get("graph_idx"); index.given() {
			graph = index.below(maxParts, "the number of a graph")
		}
		if bu.graphs[graph] = true; graph == bu.Graph {
			f.lanes = append(f.lanes, l)
			bu.admit(lane.at, "lanes", len(f.lanes), lanesPerNode)
		}
	}
	bu.floors = append(bu.floors, f)
	checkParts(source, "levels", len(bu.floors))
}

// upright turns an image's y, which runs down.
func (bu *building) upright(p world.Point) world.Point {
	if bu.inPixels {
		p.Y = -p.Y
	}
	return p
}

func (bu *building) checkGraph() {
	var others []string
	for _, graph := range slices.Sorted(maps.Keys(bu.graphs)) {
		if graph != bu.Graph {
			others = append(others, strconv.Itoa(graph))
		}
	}
	switch {
	case len(bu.graphs) == 0:
		bu.fail(location{}, "the building has no lanes; draw them in the traffic editor")
	case !bu.graphs[bu.Graph]:
		bu.fail(location{}, "no lane is in graph %d; set graph to one of %s", bu.Graph, quoted(others))
	case len(others) > 0:
		bu.warn("the lanes of other graphs are left out; choose a fleet's own with graph", others...)
	}
}

// floorNamed is nil if no name is given.
func (bu *building) floorNamed(name value) *floor {
	if name.empty() {
		return nil
	}
	wanted := name.text()
	i := slices.IndexFunc(bu.floors, func(f *floor) bool { return f.name == wanted })
	if i < 0 {
		name.expected("the name of a level")
		return nil
	}
	return bu.floors[i]
}

func asComplex(p world.Point) complex128 { return complex(p.X, p.Y) }

func (f *floor) place(p world.Point) world.Point {
	z := f.scale*asComplex(p) + f.shift
	return world.Point{X: real(z), Y: imag(z)}
}

// alignFloors scales the reference level by its measurements, and fits the others to it by their fiducials.
func (bu *building) alignFloors() {
	const noScale = "the level %s is drawn in pixels and nothing gives their size; add a measurement in the traffic editor"
	if bu.reference.scale = bu.reference.measuredScale(); bu.reference.scale == 0 {
		bu.fail(bu.reference.source.at, noScale, textfile.Excerpt(bu.reference.name))
	}
	marks := bu.fiducials(bu.reference)
	for _, f := range bu.floors {
		if f == bu.reference {
			continue
		}
		var drawn, placed []complex128
		own := bu.fiducials(f)
		for _, name := range slices.Sorted(maps.Keys(own)) {
			if mark, common := marks[name]; common {
				drawn, placed = append(drawn, own[name]), append(placed, bu.reference.scale*mark)
			}
		}
		if f.scale, f.shift = fitSimilarity(drawn, placed); f.scale != 0 || len(f.lanes) == 0 {
			continue
		}
		bu.warn("levels that share fewer than two fiducials with the reference level are scaled by their own measurements, and not aligned with it", f.name)
		if f.scale = f.measuredScale(); f.scale == 0 {
			bu.fail(f.source.at, noScale+", or two fiducials that the reference level has too", textfile.Excerpt(f.name))
		}
	}
}

// measuredScale is the mean of what the measurements say a pixel is.
func (f *floor) measuredScale() complex128 {
	sum, count := 0.0, 0.0
	for m := range f.source.get("measurements").items() {
		from, to := ends(m, len(f.vertices))
		if m.report.err != nil {
			break
		}
		metres, pixels := params{m.index(2), true}.get("distance").number(), world.Vec(f.vertices[from].point).Dist(world.Vec(f.vertices[to].point))
		if metres <= 0 || pixels == 0 {
			m.expected("a positive distance between two different vertices")
			break
		}
		sum, count = sum+metres/pixels, count+1
	}
	return complex(sum/max(count, 1), 0)
}

func (bu *building) fiducials(f *floor) map[string]complex128 {
	marks := map[string]complex128{}
	for mark := range f.source.get("fiducials").items() {
		marks[mark.index(2).text()] = asComplex(bu.upright(mark.pair()))
		checkParts(mark, "fiducials", len(marks))
	}
	return marks
}

// fitSimilarity finds the scale and shift that take from to to. It averages the
// turn and the ratio over pairs, as Open-RMF does, and not by least squares, so
// that positions are the robots' own. The scale is 0 without two distinct points.
func fitSimilarity(from, to []complex128) (scale, shift complex128) {
	var turn complex128
	var shrink, pairs float64
	for i := range from {
		for j := range i {
			if from[i] != from[j] && to[i] != to[j] {
				ratio := (to[i] - to[j]) / (from[i] - from[j])
				turn, shrink, pairs = turn+cmplx.Rect(1, cmplx.Phase(ratio)), shrink+1/cmplx.Abs(ratio), pairs+1
			}
		}
	}
	if pairs == 0 {
		return 0, 0
	}
	scale = cmplx.Rect(pairs/shrink, cmplx.Phase(turn))
	for i := range from {
		shift += (to[i] - scale*from[i]) / complex(float64(len(from)), 0)
	}
	return scale, shift
}

// findDoors marks the lanes that cross a door.
func (bu *building) findDoors(f *floor) {
	count := 0
	for door := range f.source.get("doors").items() {
		count++
		checkParts(door, "doors", count)
		left, right := ends(door, len(f.vertices))
		name := cmp.Or(params{door.index(2), true}.get("name").text(), door.at.pointer)
		for i, lane := range f.lanes {
			if f.straddles(lane.from, lane.to, left, right) && f.straddles(left, right, lane.from, lane.to) {
				f.lanes[i].door = name
			}
		}
	}
}

// straddles reports whether the vertices c and d lie on either side of the line through a and b, or one on it.
func (f *floor) straddles(a, b, c, d int) bool {
	at := func(i int) world.Vec { return world.Vec(f.vertices[i].point).Sub(world.Vec(f.vertices[a].point)) }
	first, second := at(b).Cross(at(c)), at(b).Cross(at(d))
	return first*second <= 0 && first != second
}

// findCabins marks the vertices that lie in a lift's shaft, on the levels where it has a door.
func (bu *building) findCabins(name string, lift value) {
	const gap = 0.05 // between the cabin and its shaft
	centre := cmp.Or(bu.floorNamed(lift.get("reference_floor_name")), bu.reference).place(bu.upright(lift.xy()))
	width, depth, yaw := lift.get("width").number(), lift.get("depth").number(), lift.get("yaw").numberOr(0)
	lowest, highest := math.Inf(-1), math.Inf(1)
	if f := bu.floorNamed(lift.get("lowest_floor")); f != nil {
		lowest = f.elevation
	}
	if f := bu.floorNamed(lift.get("highest_floor")); f != nil {
		highest = f.elevation
	}
	opens := map[string]bool{}
	for level, doors := range lift.get("level_doors").members() {
		opens[level] = !doors.empty()
	}
	for _, f := range bu.floors {
		if !opens[f.name] || f.elevation < lowest || f.elevation > highest {
			continue
		}
		for i, v := range f.vertices {
			if p := bu.layout.Offset(centre, v.point).Turn(-yaw); math.Abs(p.X) <= width/2+gap && math.Abs(p.Y) <= depth/2+gap {
				f.vertices[i].lift = name
			}
		}
	}
}
