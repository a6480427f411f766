package visibility

import (
	"iter"
	"math"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// arcExcess is the share by which a polyline may be longer than the path that it stands for.
	arcExcess = 3e-5
	// mostTurn, in radians at one point, keeps the point at a sharp corner within 6 Epsilon of it.
	mostTurn = 2.4
)

// wrap is the part of a path that lies on an arc.
type wrap struct {
	*arc
	label      int32
	from, turn float64 // angles, counter-clockwise
}

// wraps yields the parts of a way that lie on arcs, towards the root.
func (t *Tree) wraps(way Way) iter.Seq[wrap] {
	return func(yield func(wrap) bool) {
		for id, angle := way.label, way.angle; id != root; id, angle = t.labels[id].parent, t.labels[id].leave {
			l := &t.labels[id]
			a := &t.graph.arcs[l.on.arc()]
			turn, _ := a.turn(l.arrive, angle, l.on.sense())
			if !yield(wrap{a, id, angle, -l.on.sense() * turn}) {
				return
			}
		}
	}
}

// Along returns the point of a way that lies at some length from the root. It takes far less than the way's Path.
func (t *Tree) Along(way Way, length float64) world.Vec {
	var later *label // whose arc the straight part ends on, unless that is the way's last
	end := func() (vec, float64) {
		if later == nil {
			return way.from, way.Length
		}
		return t.graph.arcs[later.on.arc()].point(later.arrive), later.length
	}
	for w := range t.wraps(way) {
		l := &t.labels[w.label]
		switch left := l.length + w.radius*math.Abs(w.turn); {
		case length > left:
			to, endLength := end()
			return w.point(w.from).Lerp(to, (length-left)/(endLength-left))
		case length >= l.length:
			return w.point(l.arrive + l.on.sense()*(length-l.length)/w.radius)
		}
		later = l
	}
	to, endLength := end()
	return t.root.Lerp(to, length/endLength)
}

// Path returns the shortest path from a free point to the root, or route.ErrNoWay. Every
// segment is Clear, so a polygon round each arc stands for it. Time and Cost are the true length so far.
func (t *Tree) Path(from vec) (route.Path, error) {
	way := t.Way(from)
	if math.IsInf(way.Length, 1) {
		return nil, route.ErrNoWay
	}
	return t.pathOf(way), nil
}

func (t *Tree) pathOf(way Way) route.Path {
	curved := 0.0
	for w := range t.wraps(way) {
		curved += w.radius * math.Abs(w.turn)
	}
	// A polygon that turns by θ at each point is longer than its arc by the share tan(θ/2)/(θ/2) − 1, about θ²/12.
	step := min(math.Sqrt(12*arcExcess*way.Length/curved), mostTurn)
	p := polyline{clear: t.graph.site.Clear, epsilon: t.graph.epsilon, points: route.Stationary(way.from)}
	for w := range t.wraps(way) {
		n := math.Ceil(math.Abs(w.turn) / step)
		length := way.Length - t.labels[w.label].length - w.radius*math.Abs(w.turn)
		if p.add(w.point(w.from), length); w.isPoint() {
			p.fixed = len(p.points) // Without it, a path along a jump could slip to the dearer side.
			continue
		}
		for k := 0.0; k < n; k++ {
			p.circumscribe(w.arc, w.from+w.turn*k/n, w.turn/n)
		}
	}
	if way.Length > 0 {
		p.add(t.root, way.Length)
	}
	return p.points
}

// polyline builds a path without needless points.
type polyline struct {
	clear   func(a, b vec) bool
	epsilon float64
	points  route.Path
	fixed   int // how many of the first points must stay
}

// add appends a point that the last one sees, and drops that one if the path does not need it.
func (p *polyline) add(v vec, length float64) {
	length = max(length, p.points.End().Time)
	if n := len(p.points); n > max(p.fixed, 1) {
		// Where a tangent meets its arc, the two segments are one but for rounding, and need no new test.
		a, b := p.points[n-2], p.points[n-1]
		if aside := b.Dist(b.Nearest(a.Vec, v)); aside <= p.epsilon/256 || aside <= 8*p.epsilon && p.clear(a.Vec, v) {
			p.points = p.points[:n-1]
		}
	}
	p.points = append(p.points, route.Point{Vec: v, TimeCost: world.TimeCost{Time: length, Cost: length}})
}

// circumscribe goes on from the last point, which lies on an arc, by two of the arc's
// tangents. It takes more where another obstacle is too near for that.
func (p *polyline) circumscribe(a *arc, from, turn float64) {
	start, end := p.points.End(), a.point(from+turn)
	reach := a.radius / math.Cos(turn/2)
	apex := a.center.Add(a.middle.Turn(from + turn/2).Scale(reach))
	// An arc has more room than this, even at the world's edge.
	if reach-a.radius > p.epsilon/16 && (!p.clear(start.Vec, apex) || !p.clear(apex, end)) {
		p.circumscribe(a, from, turn/2)
		p.circumscribe(a, from+turn/2, turn/2)
		return
	}
	length := a.radius * math.Abs(turn)
	p.add(apex, start.Time+length/2)
	p.add(end, start.Time+length)
}
