package visibility

import (
	"math"

	"github.com/hedgeway/hedgeway/internal/world"
)

// ray is a segment or a half-line, with a unit heading.
type ray struct {
	origin, heading vec
	length          float64
}

func rayBetween(a, b vec) ray {
	if length := a.Dist(b); length > 0 {
		return ray{a, b.Sub(a).Scale(1 / length), length}
	}
	return ray{a, axes[0], 0}
}

// hits reports whether the ray comes within radius of an edge's segment. The ray's own ends must not be that near.
func (r *ray) hits(e *world.Edge, radius float64) bool {
	toA, toB := e.A.Sub(r.origin), e.B.Sub(r.origin)
	sideA, sideB := r.heading.Cross(toA), r.heading.Cross(toB)
	if sideA >= radius && sideB >= radius || sideA <= -radius && sideB <= -radius {
		return false
	}
	aheadA, aheadB := r.heading.Dot(toA), r.heading.Dot(toB)
	passes := func(ahead float64) bool { return ahead > 0 && ahead < r.length }
	return math.Abs(sideA) < radius && passes(aheadA) || math.Abs(sideB) < radius && passes(aheadB) ||
		sideA*sideB < 0 && passes(aheadA+(aheadB-aheadA)*sideA/(sideA-sideB))
}

// pencil is the rays that leave a circle along its tangents, or leave a point, within 45° of the x axis.
// The center is the origin of coordinates, and a ray is known by its slope.
type pencil struct {
	radius float64 // positive if the circle lies to the left of the rays
	slopes interval
	// first and last are the outermost headings that are still of interest.
	first, last vec
	// tolerance is far below the margin from obstacles, and far above rounding.
	tolerance float64
}

func headingOf(slope float64) vec { return vec{X: 1, Y: slope}.Unit() }

func (p *pencil) ray(heading vec) ray {
	return ray{heading.Left().Scale(-p.radius), heading, math.Inf(1)}
}

// passes is a quick test that all rays from the first heading to the last have a disc on their left (1) or on
// their right (−1). Its center's distance from a ray is a sinusoid of the heading, concave only where positive.
func (p *pencil) passes(center vec, radius float64) int {
	first, last := p.first.Cross(center), p.last.Cross(center)
	switch {
	case last >= 0 && first >= 0 && last >= radius-p.radius && first >= radius-p.radius:
		return 1
	case first <= 0 && last <= 0 && first <= -radius-p.radius && last <= -radius-p.radius:
		return -1
	}
	return 0
}

func (p *pencil) misses(e *world.Edge) bool {
	side := p.passes(e.A, e.Radius)
	return side != 0 && side == p.passes(e.B, e.Radius)
}

// shadow returns the slopes of the rays that hit an edge. No ray starts inside the
// edge, so from ray to ray the outcome changes only at a common tangent.
func (p *pencil) shadow(e *world.Edge) (shadow interval, ok bool) {
	lo, hi := p.grazing(e, 1), p.grazing(e, -1)
	switch begins, ends := p.slopes.contains(lo), p.slopes.contains(hi); {
	case begins && ends:
		return interval{lo, hi}, true
	case begins:
		return interval{lo, math.Inf(1)}, true
	case ends:
		return interval{math.Inf(-1), hi}, true
	}
	middle := p.ray(headingOf((p.slopes.lo + p.slopes.hi) / 2))
	return interval{math.Inf(-1), math.Inf(1)}, middle.hits(e, e.Radius)
}

// grazing returns the slope of the ray that touches an edge and has it on the
// left (side 1) or on the right (side −1). It is infinite if no such ray heads towards +x.
func (p *pencil) grazing(e *world.Edge, side float64) float64 {
	shift := side*e.Radius - p.radius
	touch := func(end, other vec) (slope float64, sure bool) {
		heading, length := commonTangent(end, shift)
		if p.radius == 0 && !(length > 0) { // The point lies on the end's circle.
			heading = end.Left().Scale(-shift)
		}
		beside, doubt := side*heading.Cross(other.Sub(end)), p.tolerance*end.Dot(end)
		if !(heading.X > 0 && beside >= -doubt) {
			return math.Inf(1), false
		}
		return side * heading.Y / heading.X, beside > doubt
	}
	slope, sure := touch(e.A, e.B)
	if !sure && e.A != e.B {
		other, _ := touch(e.B, e.A)
		slope = min(slope, other)
	}
	return side * slope
}
