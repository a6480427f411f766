package solver

import "math"

// These are shares of a node's cost.
const (
	// smoothStep and smoothBend are the largest first and second differences of cost that are not taken for a jump.
	smoothStep, smoothBend = 0.25, 0.1
	// leastRise is the least by which a node lies above its lowest neighbour, so that descent goes on.
	leastRise = 0.1
)

// A site is a node being refined.
type site struct {
	at     int
	p      vec
	cost   float64
	factor *factor
	// The factor's value and gradient at p, and the curvature of its level line.
	t, curvature float64
	slope        vec
	nearApex     bool
}

// bend is how far the factor at p+offset lies above its tangent plane at p, in units of cost.
func (s *site) bend(offset vec) float64 {
	if s.nearApex {
		return s.cost * (s.factor.at(s.p.plus(offset)) - s.t - s.slope.dot(offset))
	}
	across := s.slope.cross(offset) // Two terms of the Taylor series, and no square root.
	return s.cost / 2 * s.curvature * across * across * (1 - s.curvature*s.slope.dot(offset))
}

// An arm is a one-sided difference along an axis: weight·(u − level).
type arm struct{ weight, level float64 }

// continuous reports whether a neighbour's cost is so like the site's that no jump lies between them.
func (s *site) continuous(neighbour *refined) bool {
	return math.Abs(s.cost-float64(neighbour.cost)) <= smoothStep*s.cost
}

// arm returns the difference towards the neighbour that lies back, in index and in position.
// Taking the factor's bend off the neighbours' values makes it exact for the factor.
func (r *refiner) arm(s *site, back int, offset vec) arm {
	near, far := &r.nodes[s.at+back], &r.nodes[s.at+2*back]
	u1, u2 := float64(near.value), float64(far.value)
	if near.value >= Far || !s.continuous(near) {
		return arm{1, u1}
	}
	u1 -= s.bend(offset)
	if far.value > near.value || math.Abs(s.cost-2*float64(near.cost)+float64(far.cost)) > smoothBend*s.cost {
		return arm{1, u1}
	}
	u2 -= s.bend(offset.times(2))
	return arm{1.5, u1 + (u1-u2)*(1.0/3)}
}

// solve returns the value at a site and the direction of its gradient. backX
// and backY, each ±1, lead to its lower neighbours, one of which has a value.
func (r *refiner) solve(s *site, backX, backY int) (u float64, ray vec) {
	offsetX, offsetY := vec{float64(backX), 0}, vec{0, float64(backY)}
	x, y := r.arm(s, backX, offsetX), r.arm(s, backY*r.stride, offsetY)
	d := y.level - x.level
	switch {
	case x.weight*d >= s.cost:
		return r.alongValley(s, x, Node{backX, 0}, Node{0, 1})
	case -y.weight*d >= s.cost:
		return r.alongValley(s, y, Node{0, backY}, Node{1, 0})
	}
	wx, wy := x.weight*x.weight, y.weight*y.weight
	rise := (wy*d + math.Sqrt((wx+wy)*s.cost*s.cost-wx*wy*d*d)) / (wx + wy)
	return x.level + rise, vec{-offsetX.x * x.weight * rise, -offsetY.y * y.weight * (rise - d)}
}

// alongValley solves at a site that has an upwind neighbour, back, on one axis only.
// The valley's floor runs between nodes, so taking the slope across it for 0 would
// leave an error of first order. That slope is read off the nodes beside the neighbour.
func (r *refiner) alongValley(s *site, a arm, back, aside Node) (u float64, ray vec) {
	// A steeper slope is no valley: the factor does not fit here.
	const steepest = 0.25
	valueAt := func(side int) (value float64, known bool) {
		offset := Node{back.I + side*aside.I, back.J + side*aside.J}
		n := &r.nodes[s.at+offset.J*r.stride+offset.I]
		value = float64(n.value)
		value -= s.bend(vecOf(offset))
		return value / s.cost, n.value < Far && s.continuous(n)
	}
	before, hasBefore := valueAt(-1)
	middle, _ := valueAt(0)
	after, hasAfter := valueAt(1)
	var across float64
	switch {
	case hasBefore && hasAfter:
		across = (after - before) / 2
	case hasBefore: // Rays may run into a wall, but none comes out of it.
		across = max(middle-before, 0)
	case hasAfter:
		across = min(after-middle, 0)
	}
	if math.Abs(across) > steepest {
		across = 0
	}
	along := math.Sqrt(1 - across*across)
	return a.level + s.cost*along/a.weight, vecOf(aside).times(across).minus(vecOf(back).times(along))
}

// update returns a value for the node at p, the direction of its gradient and
// the factor that applies there. The value is Far if no neighbour has one.
func (r *refiner) update(at int, p vec) (value float32, ray vec, factor int32) {
	backX := 2*oneIf(r.nodes[at+1].value < r.nodes[at-1].value) - 1
	backY := 2*oneIf(r.nodes[at+r.stride].value < r.nodes[at-r.stride].value) - 1
	nearX, nearY, cost := &r.nodes[at+backX], &r.nodes[at+backY*r.stride], r.nodes[at].cost
	low := min(nearX.value, nearY.value)
	if low >= Far {
		return Far, vec{}, sourceFactor
	}
	factor = r.nearerFactor(p, nearX.factor, nearY.factor)
	var s site
	s.at, s.p, s.cost, s.factor = at, p, float64(cost), &r.factors[factor]
	s.t, s.slope, s.curvature = s.factor.tangent(p)
	s.nearApex = p.minus(s.factor.apex).squared() < r.factorReach*r.factorReach
	u, ray := r.solve(&s, backX, backY)

	// Whatever the differences make of rough ground, a node lies above its
	// lowest neighbour, and by no more than the step from there costs.
	rise := float32(u - float64(low))
	switch {
	case !(rise > leastRise*cost):
		rise = leastRise * cost
	case rise > cost && nearX.value == low:
		rise = min(rise, max(cost, nearX.cost))
	case rise > cost:
		rise = min(rise, max(cost, nearY.cost))
	}
	return low + rise, ray, factor
}
