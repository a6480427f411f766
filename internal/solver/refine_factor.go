package solver

import "math"

type vec struct{ x, y float64 }

func vecOf(n Node) vec { return vec{float64(n.I), float64(n.J)} }

func (a vec) plus(b vec) vec      { return vec{a.x + b.x, a.y + b.y} }
func (a vec) minus(b vec) vec     { return vec{a.x - b.x, a.y - b.y} }
func (a vec) times(k float64) vec { return vec{k * a.x, k * a.y} }
func (a vec) dot(b vec) float64   { return a.x*b.x + a.y*b.y }
func (a vec) cross(b vec) float64 { return a.x*b.y - a.y*b.x }
func (a vec) squared() float64    { return a.dot(a) }
func (a vec) length() float64     { return math.Sqrt(a.dot(a)) }

// A factor is the singular part of a solution near the source, or near an
// obstacle's corner: the distance that rays would travel at a constant speed.
// Differences are exact for it, and of second order for the smooth remainder.
// Corners are treated after Qi and Vladimirsky, "Corner cases, singularities, and dynamic factoring".
type factor struct {
	// apex is the source or the corner.
	apex vec
	// Rays reach the apex along ray, as if from a source at a distance lead.
	ray  vec
	lead float64
	// They fan out on the left and on the right of ray as far as these walls, which are zero if they do not.
	walls [2]vec
}

// origin returns the point from which the ray to p comes straight, and its distance from the source.
func (f *factor) origin(p vec) (from vec, distance float64) {
	if offset := p.minus(f.apex); offset.dot(f.walls[oneIf(f.ray.cross(offset) < 0)]) > 0 {
		return f.apex, f.lead
	}
	return f.apex.minus(f.ray.times(f.lead)), 0
}

func (f *factor) at(p vec) float64 {
	from, distance := f.origin(p)
	return distance + p.minus(from).length()
}

// tangent returns the factor's value and gradient at p, and the curvature of its level line.
func (f *factor) tangent(p vec) (value float64, slope vec, curvature float64) {
	from, distance := f.origin(p)
	length := p.minus(from).length()
	curvature = 1 / (length + tiny)
	return distance + length, p.minus(from).times(curvature), curvature
}

// fanRound lets the rays bend round an obstacle that fills the quadrant from the
// apex towards diagonal, unless they run into it.
func (f *factor) fanRound(diagonal vec) {
	intoX, intoY := f.ray.x*diagonal.x, f.ray.y*diagonal.y
	if min(intoX, intoY) >= 0 {
		return
	}
	wall := vec{0, diagonal.y}
	if intoY < intoX {
		wall = vec{diagonal.x, 0}
	}
	f.walls[oneIf(f.ray.cross(diagonal) < 0)] = wall
}

func (f *factor) fans() bool { return f.walls != [2]vec{} }
