package route

import (
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// arcExcess is the share of a path's length that one radian of a polygonal arc may waste.
	arcExcess = 3e-5
	// The turn at one vertex of an arc, in radians. The upper bound keeps the
	// vertex at a sharp corner within a few Epsilon of it.
	leastTurn, mostTurn = 0.03, 2.0
	// cornerReach, in cells, is how far the grid can keep a walk from the corner that it rounds.
	cornerReach = 2.0
)

// wrap replaces a vertex by the shortest polyline round whatever stands in its triangle.
func (t *tightener) wrap(v *vertex, gain float64) bool {
	a, c := v.prev, v.next
	t.corners = t.site.CornersIn(t.corners[:0], a.Vec, v.Vec, c.Vec)
	solid := len(t.corners)
	if solid > 0 && t.replace(a, c, gain, t.hull(v)...) {
		return true
	}
	if !t.site.Discontinuous {
		return false
	}
	t.corners = t.site.ZoneCornersIn(t.corners, a.Vec, v.Vec, c.Vec)
	return len(t.corners) > solid && t.replace(a, c, gain, t.hull(v)...)
}

// slide moves the vertex p between a and c to q, and wraps its two segments round whatever they meet on the way.
// It has nothing to offer where they meet nothing.
func (t *tightener) slide(a, c *vertex, p, q world.Vec, gain float64) bool {
	if !t.site.Clear(p, q) {
		return false
	}
	round := func(from, to world.Vec) []world.Vec {
		if t.site.Clear(from, to) {
			return nil
		}
		t.corners = t.site.CornersIn(t.corners[:0], from, p, to)
		return t.hullOf(from, p, to, t.length(a))
	}
	via := slices.Concat(round(a.Vec, q), []world.Vec{q}, round(q, c.Vec))
	return len(via) > 1 && t.replace(a, c, gain, via...)
}

// length is about that of the whole path, were it all like the segment after v.
func (t *tightener) length(v *vertex) float64 {
	return t.finest / finestShare * v.Dist(v.next.Vec) / v.cost
}

func (t *tightener) hull(v *vertex) []world.Vec {
	return t.hullOf(v.prev.Vec, v.Vec, v.next.Vec, t.length(v.prev))
}

// hullOf gift-wraps the corners from a to c on b's side, and returns the vertices between. The path has about the given length.
func (t *tightener) hullOf(a, b, c world.Vec, length float64) []world.Vec {
	side := math.Copysign(1, c.Sub(a).Cross(b.Sub(a))) // 1 when the polyline turns right
	length = max(a.Dist(b)+b.Dist(c), length)
	end := world.Corner{Center: c}
	at, heading := world.Corner{Center: a}, b.Sub(a).Unit()
	var vertices []world.Vec
	for range len(t.corners) + 1 {
		next := end
		onward, turn := tangent(at, end, heading, side)
		for _, corner := range t.corners {
			corner.Radius += t.site.Epsilon // so that rounding leaves the polyline clear
			if d, angle := tangent(at, corner, heading, side); angle < turn {
				next, onward, turn = corner, d, angle
			}
		}
		if math.IsInf(turn, 1) {
			break
		}
		if at.Radius > 0 {
			vertices = appendArc(vertices, at, heading, side, turn, length)
		}
		if next == end {
			break
		}
		at, heading = next, onward
	}
	return vertices
}

// tangent returns the direction of the line that leaves one corner and touches
// another on the same side, and how far the polyline turns from heading to take it.
func tangent(from, to world.Corner, heading world.Vec, side float64) (direction world.Vec, turn float64) {
	d := to.Center.Sub(from.Center)
	distance := d.Len()
	if distance == 0 || to.Radius > 0 && from.Radius > 0 && distance <= math.Abs(to.Radius-from.Radius) {
		return direction, math.Inf(1)
	}
	// An end of the polyline may lie within a corner's margin.
	sin := min(max((to.Radius-from.Radius)/distance, -1), 1)
	d = d.Scale(1 / distance)
	direction = d.Scale(math.Sqrt(1 - sin*sin)).Add(d.Left().Scale(side * sin))
	turn = math.Atan2(side*direction.Cross(heading), direction.Dot(heading))
	// The margin can make a turn slightly negative; a large one is a corner left behind.
	if turn < -math.Pi/2 {
		turn += 2 * math.Pi
	}
	return direction, turn
}

// appendArc adds the vertices of a polygon that circumscribes an arc of the corner.
func appendArc(vertices []world.Vec, corner world.Corner, heading world.Vec, side, turn, length float64) []world.Vec {
	// A polygon that turns by θ a vertex is longer than its arc by the share θ²/12.
	step := math.Sqrt(12 * arcExcess * length / corner.Radius)
	if !(step < mostTurn) {
		step = mostTurn
	}
	n := max(math.Ceil(turn/max(step, leastTurn)), 1)
	spoke := heading.Left().Scale(side * corner.Radius / math.Cos(turn/n/2))
	for i := 0.5; i < n; i++ {
		vertices = append(vertices, corner.Center.Add(spoke.Turn(-side*turn*i/n)))
	}
	return vertices
}

// snapToCorners moves vertices onto the corners beside them and drops those that only the
// grid made, without moving the polyline any further.
func (t *tightener) snapToCorners() {
	snap := func(v *vertex) bool {
		a, c := v.prev, v.next
		if min(v.Dist(a.Vec), v.Dist(c.Vec)) <= cornerReach && t.replace(a, c, -dropLoss) {
			return true
		}
		if t.corners = t.site.CornersIn(t.corners[:0], a.Vec, v.Vec, c.Vec); len(t.corners) == 0 {
			return false
		}
		vertices := t.hull(v)
		beside := slices.ContainsFunc(vertices, func(p world.Vec) bool { return p.Dist(v.Vec) <= cornerReach })
		return beside && t.replace(a, c, moveGain, vertices...)
	}
	for changed := true; changed && t.workLeft > 0; {
		changed = t.sweep(snap)
	}
}
