package visibility

import (
	"math"

	"github.com/hedgeway/hedgeway/internal/world"
)

type vec = world.Vec

// angleSlack, in radians, is a thousand times the rounding of a direction. It lets a
// path leave an arc at its very end, or where it arrived. Over the longest
// edge in a world, some 10⁴ cells, it still moves a line by no more than Epsilon.
const angleSlack = 1e-12

// arc is a part of a corner's circle that no obstacle covers. A place on it is
// given by its normal, or by its angle counter-clockwise from the middle.
type arc struct {
	center vec
	radius float64
	middle vec
	ends   [2]vec  // the normals at −half and +half
	half   float64 // π for a whole circle
}

func newArc(center vec, radius float64, from, to vec, width float64) arc {
	return arc{center, radius, from.Turn(width / 2), [2]vec{from, to}, width / 2}
}

func (a *arc) whole() bool { return a.half >= math.Pi }

// isPoint reports whether the arc stands for a Steiner point, which hides nothing, and which paths pass in the first sense only.
func (a *arc) isPoint() bool { return a.radius == 0 }

// part returns the arc between two angles, as far as it goes. It serves sweeps, which need no middle.
func (a *arc) part(from, to float64) arc {
	if from <= -a.half && to >= a.half {
		return *a
	}
	ends := a.ends
	if from = max(from, -a.half); from > -a.half {
		ends[0] = a.middle.Turn(from)
	}
	if to = min(to, a.half); to < a.half {
		ends[1] = a.middle.Turn(to)
	}
	return arc{center: a.center, radius: a.radius, ends: ends, half: (to - from) / 2}
}

// contains reports whether the arc has a point with this normal.
func (a *arc) contains(normal vec) bool {
	afterStart, beforeEnd := a.ends[0].Cross(normal) >= 0, normal.Cross(a.ends[1]) >= 0
	if a.half <= math.Pi/2 {
		return afterStart && beforeEnd
	}
	return afterStart || beforeEnd || a.whole()
}

// faces reports whether the whole arc faces all headings between two, or is turned away from them all.
func (a *arc) faces(headings [2]vec) (facing, averted bool) {
	p, q, r, s := a.ends[0].Dot(headings[0]), a.ends[0].Dot(headings[1]), a.ends[1].Dot(headings[0]), a.ends[1].Dot(headings[1])
	return a.half < math.Pi/2 && p < 0 && q < 0 && r < 0 && s < 0, a.half < math.Pi/2 && p > 0 && q > 0 && r > 0 && s > 0
}

func (a *arc) angle(normal vec) float64 {
	return math.Atan2(a.middle.Cross(normal), a.middle.Dot(normal))
}

func (a *arc) point(angle float64) vec { return a.center.Add(a.middle.Turn(angle).Scale(a.radius)) }

// bounds returns the box round the arc.
func (a *arc) bounds() box {
	at := func(normal vec) vec { return a.center.Add(normal.Scale(a.radius)) }
	b := boxOf(at(a.ends[0]), at(a.ends[1]))
	for _, axis := range axes {
		if a.contains(axis) {
			b = b.with(at(axis))
		}
	}
	return b
}

// turn returns the angle through which a path turns from one place to another,
// given its sense. It fails if the path would have to leave the arc.
func (a *arc) turn(from, to, sense float64) (angle float64, ok bool) {
	angle = sense * (to - from)
	if angle < -angleSlack && a.whole() {
		angle += 2 * math.Pi
	}
	return max(angle, 0), angle >= -angleSlack
}

// directed is an arc with a sense of travel: twice its index, plus one if clockwise.
type directed int32

func (d directed) arc() int32 { return int32(d) >> 1 }

func (d directed) reversed() directed { return d ^ 1 }

// sense is 1 for counter-clockwise and −1 for clockwise.
func (d directed) sense() float64 { return float64(1 - 2*(d&1)) }

// normal is the arc's normal where travel has the given heading.
func (d directed) normal(heading vec) vec { return heading.Left().Scale(-d.sense()) }

// heading is the direction of travel where the arc has the given normal.
func (d directed) heading(normal vec) vec { return normal.Left().Scale(d.sense()) }

// commonTangent returns the heading and length of the line from one circle to
// another at offset. A radius is positive if its circle lies to the left of the
// line, and shift is the second radius less the first. The heading is not a unit
// vector, but |offset|² long. The length is NaN if there is no such line.
func commonTangent(offset vec, shift float64) (heading vec, length float64) {
	length = math.Sqrt(offset.Dot(offset) - shift*shift)
	return offset.Scale(length).Sub(offset.Left().Scale(shift)), length
}

// tangent is a straight way that ends on an arc, along it.
type tangent struct {
	to      directed
	heading vec
	length  float64
	angle   float64 // of its end on the arc
}

// tangentFrom returns the tangent from a point, which need not be clear. Its angle is not set.
// A free point may lie a hair inside the circle, and then is taken to lie on it.
func (a *arc) tangentFrom(p vec, to directed) (t tangent, ok bool) {
	offset := a.center.Sub(p)
	heading, length := commonTangent(offset, to.sense()*a.radius)
	if length > 0 {
		heading = heading.Scale(1 / offset.Dot(offset))
	} else {
		heading, length = to.heading(offset.Unit().Scale(-1)), 0
	}
	return tangent{to: to, heading: heading, length: length}, a.contains(to.normal(heading))
}

// entryFrom returns the way to the arc's first point, for a point that has no tangent only because it
// is nearer to an obstacle than paths keep: within depth of the line along which the arc begins, or in its circle.
func (a *arc) entryFrom(p vec, to directed, depth float64) (t tangent, end vec, ok bool) {
	normal, offset := a.ends[to&1], p.Sub(a.center)
	height := normal.Dot(offset) - a.radius
	if height > depth || height < -depth && offset.Dot(offset) > a.radius*a.radius {
		return t, end, false
	}
	heading, end := to.heading(normal), a.center.Add(normal.Scale(a.radius))
	return tangent{to, heading, p.Dist(end), -to.sense() * a.half}, end, heading.Dot(offset) < 0
}
