package solver

import "math"

// These are shares of a node's cost.
const (
	// smoothStep and smoothCurve are the largest first and second differences of cost that are not taken for a jump.
	smoothStep, smoothCurve = 0.25, 0.1
	// leastRise is the least by which a node lies above its lowest neighbour, so that descent goes on.
	leastRise = 0.1
)

// A centre is the node being refined, in the middle of its stencil.
type centre struct {
	at     int
	p      vec
	cost   float64
	factor *factor
	// The factor's value and gradient at p, and the curvature of its level line.
	t, curvature float64
	slope        vec
	nearApex     bool
}

// remainder is how far the factor at p+offset lies above its tangent plane at p, in units of cost.
func (c *centre) remainder(offset vec) float64 {
	if c.nearApex {
		return c.cost * (c.factor.at(c.p.plus(offset)) - c.t - c.slope.dot(offset))
	}
	across := c.slope.cross(offset) // Two terms of the Taylor series, and no square root.
	return c.cost / 2 * c.curvature * across * across * (1 - c.curvature*c.slope.dot(offset))
}

// A difference is a one-sided difference along an axis: weight·(u − level).
type difference struct{ weight, level float64 }

// continuous reports whether a neighbour's cost is so like the centre's that no jump lies between them.
func (c *centre) continuous(neighbour *refined) bool {
	return math.Abs(c.cost-float64(neighbour.cost)) <= smoothStep*c.cost
}

// difference is taken towards the neighbour that lies back, in index and in position.
// Taking the factor's remainder off the neighbours' values makes it exact for the factor.
func (r *refiner) difference(c *centre, back int, offset vec) difference {
	near, far := &r.nodes[c.at+back], &r.nodes[c.at+2*back]
	u1, u2 := float64(near.value), float64(far.value)
	if near.value >= Far || !c.continuous(near) {
		return difference{1, u1}
	}
	u1 -= c.remainder(offset)
	if far.value > near.value || math.Abs(c.cost-2*float64(near.cost)+float64(far.cost)) > smoothCurve*c.cost {
		return difference{1, u1}
	}
	u2 -= c.remainder(offset.times(2))
	return difference{1.5, u1 + (u1-u2)*(1.0/3)}
}

// solve returns the value at a centre and the direction of its gradient. backX
// and backY, each ±1, lead to its lower neighbours, one of which has a value.
func (r *refiner) solve(c *centre, backX, backY int) (u float64, ray vec) {
	offsetX, offsetY := vec{float64(backX), 0}, vec{0, float64(backY)}
	x, y := r.difference(c, backX, offsetX), r.difference(c, backY*r.stride, offsetY)
	u, ray = r.combine(c, x, y, backX, backY)
	nearX, nearY := &r.nodes[c.at+backX], &r.nodes[c.at+backY*r.stride]
	if c.jumpsTo(nearX) || c.jumpsTo(nearY) {
		unit := ray.times(1 / ray.length())
		x.level += c.refraction(nearX, unit.y)
		y.level += c.refraction(nearY, unit.x)
		u, ray = r.combine(c, x, y, backX, backY)
	}
	return u, ray
}

func (c *centre) jumpsTo(neighbour *refined) bool {
	return neighbour.value < Far && !c.continuous(neighbour)
}

// refraction is what a step from a neighbour gains if the cost jumps half-way, given the sine of
// the ray's angle to that step. By Snell's law the slope along the jump is the same on both sides.
func (c *centre) refraction(neighbour *refined, sine float64) float64 {
	if !c.jumpsTo(neighbour) {
		return 0
	}
	other, along := float64(neighbour.cost), c.cost*sine
	return (math.Sqrt(max(other*other-along*along, 0)) - math.Sqrt(max(c.cost*c.cost-along*along, 0))) / 2
}

// combine solves for the value that fits the differences along both axes.
func (r *refiner) combine(c *centre, x, y difference, backX, backY int) (u float64, ray vec) {
	d := y.level - x.level
	switch {
	case x.weight*d >= c.cost:
		return r.alongValley(c, x, Node{backX, 0}, Node{0, 1})
	case -y.weight*d >= c.cost:
		return r.alongValley(c, y, Node{0, backY}, Node{1, 0})
	}
	wx, wy := x.weight*x.weight, y.weight*y.weight
	rise := (wy*d + math.Sqrt((wx+wy)*c.cost*c.cost-wx*wy*d*d)) / (wx + wy)
	return x.level + rise, vec{-float64(backX) * x.weight * rise, -float64(backY) * y.weight * (rise - d)}
}

// alongValley solves at a centre that has an upwind neighbour, back, on one axis only.
// The valley's floor runs between nodes, so taking the slope across it for 0 would
// leave an error of first order. That slope is read off the nodes beside the neighbour.
func (r *refiner) alongValley(c *centre, a difference, back, aside Node) (u float64, ray vec) {
	// A steeper slope is no valley: the factor does not fit here.
	const steepest = 0.25
	valueAt := func(side int) (value float64, known bool) {
		offset := Node{back.I + side*aside.I, back.J + side*aside.J}
		n := &r.nodes[c.at+offset.J*r.stride+offset.I]
		value = float64(n.value)
		value -= c.remainder(vecOf(offset))
		return value / c.cost, n.value < Far && c.continuous(n)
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
	return a.level + c.cost*along/a.weight, vecOf(aside).times(across).minus(vecOf(back).times(along))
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
	var c centre
	c.at, c.p, c.cost, c.factor = at, p, float64(cost), &r.factors[factor]
	c.t, c.slope, c.curvature = c.factor.tangent(p)
	c.nearApex = p.minus(c.factor.apex).squared() < r.factorReach*r.factorReach
	u, ray := r.solve(&c, backX, backY)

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
