package polish

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// finestWidth, in cells, is the last over which kinks are rounded off. Constraints are kept by about as much.
const finestWidth = 1e-5

// model is a convex problem that is like the true one near a strategy: where to be at the time of each knot.
type model struct {
	// head is the part of the path that stays as it is, if only its first point.
	head  route.Path
	knots []knot
	// radius is how far the model is trusted, in cells.
	radius float64
	// finest is the last width. Without bounds, it need not be finestWidth.
	finest float64
	// unit is what a cell costs and takes. The function counts in cells, so that one width serves for all.
	unit world.TimeCost

	// width is that over which kinks are rounded off, and penalty the charge for a cell by which a constraint is broken.
	width, penalty float64
	costs          []float64
	gradients      []world.Vec
	derivatives    risk.Derivatives
}

// knot is a point to be moved, with the terms that depend on it.
type knot struct {
	strategy.Knot
	// weight is the chance of a reveal here, and onward that of one here or later.
	weight, onward float64
	p              []float64
	measure        risk.Smoothed
	// plainMean is set if the measure is the mean of the cones, with no charges and no wedge.
	plainMean bool
	// charges add to the slope of each remaining cost. They may be nil.
	charges []float64
	bounds  []bound
	// ridges stand in for cones under max_remaining, by the index of their outcome.
	ridges map[int]travel.Cone
	region []world.HalfPlane
	// wedge, if any, is a corner behind which the knot may move.
	wedge *world.Wedge
	// slope and bowl are the first and second derivatives of the running cost that is paid here.
	slope, bowl world.Vec
	// force exceeds the gradient that the terms of this and all later knots can have.
	force float64
	leg   leg
	// rest is set where that long wait is.
	rest bool
}

// bound keeps a remaining cost at or below most.
type bound struct {
	cone travel.Cone
	most float64
}

// leg models the time that it takes to get to a knot from the one before.
type leg struct {
	path route.Path // the fastest
	span float64    // the time that there is
	// from and to model the ends, where an obstacle bends the path. Otherwise they only add their tilts.
	from, to travel.Cone
	bent     bool
	// elastic is set if a long wait nearby makes up for any time that the leg takes. Each unit of that time then costs surcharge.
	elastic   bool
	surcharge float64
}

// solve returns the best places for the knots. It rounds off kinks and constraints less
// and less, each time starting from the last solution, as an interior-point method does.
func (m *model) solve() []world.Vec {
	x := m.places()
	for m.width = math.Pow10(min(int(math.Floor(math.Log10(m.radius)))-1, 0)); ; m.width /= 10 {
		m.width = max(m.width, m.finest)
		// In a thin feasible region, a constraint is worth far more than the forces on a knot.
		m.penalty = 10 * math.Pow(m.width, -0.8)
		if minimise(m.function, x, 2*m.radius, m.width/100); m.width < 2*m.finest {
			return x
		}
	}
}

func (m *model) places() []world.Vec {
	x := make([]world.Vec, len(m.knots))
	for k := range m.knots {
		x[k] = m.knots[k].Vec
	}
	return x
}

// gain is the cost that the model expects to save by moving to x, constraints aside.
func (m *model) gain(x []world.Vec) float64 {
	m.width, m.penalty = finestWidth, 0
	return (m.function(m.places(), nil) - m.function(x, nil)) * m.unit.Cost
}

// excess is by how much the model expects x to break a bound.
func (m *model) excess(x []world.Vec) (excess float64) {
	for k := range m.knots {
		for _, b := range m.knots[k].bounds {
			excess = max(excess, m.cone(&b.cone, m.knots[k].wedge, x[k], 1, false).value-b.most)
		}
	}
	return excess
}

// function is the model's value, with a penalty for each constraint. It is a chainFunction.
func (m *model) function(x []world.Vec, rows []row) (sum float64) {
	for k := range m.knots {
		kn := &m.knots[k]
		var own, before *row
		if rows != nil {
			rows[k] = row{least: 1e-12 * kn.force}
			own, before = &rows[k], new(row)
			if k > 0 {
				before = &rows[k-1]
			}
		}
		from := m.head.End().Vec
		if k > 0 {
			from = x[k-1]
		}
		sum += m.remainingCost(kn, x[k], own) + m.constraints(kn, x[k], own) + m.legTerms(kn, from, x[k], before, own)
	}
	return sum
}

// jet is a value with its gradient and its Hessian.
type jet struct {
	value    float64
	gradient world.Vec
	hessian  matrix
}

// norm is rate·|d|, with its tip rounded off.
func (m *model) norm(d world.Vec, rate float64, derivatives bool) (j jet) {
	length := math.Sqrt(d.Dot(d) + m.width*m.width)
	if j.value = rate * length; derivatives {
		unit := d.Scale(1 / length)
		j.gradient = unit.Scale(rate)
		j.hessian = diagonal(rate/length, rate/length).plus(-rate/length, outer(unit, unit))
	}
	return j
}

// cone is a cone's estimate at p, in units of perCell. Behind a wedge, the way goes by its tip.
func (m *model) cone(c *travel.Cone, wedge *world.Wedge, p world.Vec, perCell float64, derivatives bool) jet {
	apex, beyond := c.Apex, 0.0
	if wedge != nil && wedge.Hides(p, apex) && !wedge.Hides(c.At, apex) {
		apex, beyond = wedge.Tip, wedge.Tip.Dist(apex)
	}
	j := m.norm(p.Sub(apex), c.Rate/perCell, derivatives)
	j.value += (c.Cost + c.Rate*(beyond-c.At.Dist(c.Apex)) + c.Tilt.Dot(p.Sub(c.At))) / perCell
	j.gradient = j.gradient.Add(c.Tilt.Scale(1 / perCell))
	return j
}

// add adds the derivatives of a function of j, given that function's slope and curvature.
func (r *row) add(j *jet, slope, curvature float64) {
	r.gradient = r.gradient.Add(j.gradient.Scale(slope))
	r.own = r.own.plus(slope, j.hessian).plus(curvature, outer(j.gradient, j.gradient))
}

// remainingCost is what a reveal at a knot costs, and the running cost there.
func (m *model) remainingCost(kn *knot, p world.Vec, r *row) float64 {
	d := p.Sub(kn.Vec)
	bowl := world.Vec{X: kn.bowl.X * d.X, Y: kn.bowl.Y * d.Y}
	sum := (kn.slope.Dot(d) + bowl.Dot(d)/2) / m.unit.Cost
	if r != nil {
		r.add(&jet{gradient: kn.slope.Add(bowl), hessian: diagonal(kn.bowl.X, kn.bowl.Y)}, 1/m.unit.Cost, 0)
	}
	if len(kn.Cones) == 0 {
		return sum
	}
	if kn.plainMean {
		return sum + m.meanCost(kn, p, r)
	}
	m.costs, m.gradients = m.costs[:0], m.gradients[:0]
	for n := range kn.Cones {
		cost := m.cone(&kn.Cones[n], kn.wedge, p, m.unit.Cost, false).value
		if m.costs = append(m.costs, cost*m.unit.Cost); kn.charges != nil {
			sum += kn.charges[n] * cost
		}
	}
	width := m.width * m.unit.Cost
	if r == nil {
		return sum + kn.weight*kn.measure(m.costs, width, 0, nil)/m.unit.Cost
	}
	m.derivatives.Reset(len(kn.Cones))
	sum += kn.weight * kn.measure(m.costs, width, kn.weight, &m.derivatives) / m.unit.Cost
	for n := range kn.Cones {
		j, slope := m.cone(&kn.Cones[n], kn.wedge, p, m.unit.Cost, true), m.derivatives.Slope[n]
		if m.gradients = append(m.gradients, j.gradient); kn.charges != nil {
			slope += kn.charges[n]
		}
		r.add(&j, slope, 0)
	}
	for _, h := range m.derivatives.Curvature {
		r.own = r.own.plus(m.unit.Cost, scatter(m.gradients, h))
	}
	return sum
}

// meanCost is what a reveal at a knot costs under the mean. It is the usual case, and takes a fraction of the time of the general one.
func (m *model) meanCost(kn *knot, p world.Vec, r *row) float64 {
	var j jet
	var xx, xy, yy float64
	for n := range kn.Cones {
		c, share := &kn.Cones[n], kn.p[n]
		d := p.Sub(c.Apex)
		length := math.Sqrt(d.Dot(d) + m.width*m.width)
		if j.value += share * (c.Cost + c.Rate*(length-c.At.Dist(c.Apex)) + c.Tilt.Dot(p.Sub(c.At))); r != nil {
			pull, inverse := share*c.Rate/length, 1/(length*length)
			j.gradient = j.gradient.Add(d.Scale(pull)).Add(c.Tilt.Scale(share))
			xx, xy, yy = xx+pull*(1-d.X*d.X*inverse), xy-pull*d.X*d.Y*inverse, yy+pull*(1-d.Y*d.Y*inverse)
		}
	}
	if r != nil {
		j.hessian = matrix{{X: xx, Y: xy}, {X: xy, Y: yy}}
		r.add(&j, kn.weight/m.unit.Cost, 0)
	}
	return kn.weight * j.value / m.unit.Cost
}

// scatter is Σ hᵢ(gᵢ − ḡ)(gᵢ − ḡ)ᵀ, where ḡ is the mean of g with the weights h.
func scatter(g []world.Vec, h []float64) (sum matrix) {
	total, mean := floats.Sum(h), world.Vec{}
	for n := 0; n < len(h) && total > 0; n++ {
		mean = mean.Add(g[n].Scale(h[n] / total))
	}
	for n := 0; n < len(h) && total > 0; n++ {
		sum = sum.plus(h[n], outer(g[n].Sub(mean), g[n].Sub(mean)))
	}
	return sum
}

// charge is the penalty for a constraint excess ≤ 0, with its two derivatives.
// Inside, it is the barrier force·width²/|excess|.
func (m *model) charge(kn *knot, excess float64) (value, slope, curvature float64) {
	if m.penalty == 0 {
		return 0, 0, 0
	}
	value, slope, curvature = risk.Hinge(excess, m.width/math.Sqrt(m.penalty))
	k := kn.force * m.penalty
	return k * value, k * slope, k * curvature
}

// constraints are the penalties that keep a knot within its bounds, off the obstacles, and near where it was.
func (m *model) constraints(kn *knot, p world.Vec, r *row) (sum float64) {
	keep := func(excess jet) {
		value, slope, curvature := m.charge(kn, excess.value)
		if sum += value; r != nil {
			r.add(&excess, slope, curvature)
		}
	}
	for i := range kn.bounds {
		j := m.cone(&kn.bounds[i].cone, kn.wedge, p, m.unit.Cost, r != nil)
		j.value -= kn.bounds[i].most / m.unit.Cost
		keep(j)
	}
	for _, h := range kn.region {
		// An obstacle gives way to nothing, not even to a bound that cannot be met.
		const hard = 100
		keep(jet{value: -hard * h.Depth(p), gradient: h.Normal.Scale(-hard)})
	}
	// The margin keeps the knot within the radius for which the region holds.
	d, radius := p.Sub(kn.Vec), m.radius*0.9
	const firm = 10
	keep(jet{firm * (d.Dot(d) - radius*radius) / (2 * radius), d.Scale(firm / radius), diagonal(firm/radius, firm/radius)})
	return sum
}

// legTerms are the penalty for a leg that takes too long, and the charge for driving it.
func (m *model) legTerms(kn *knot, p, q world.Vec, before, own *row) float64 {
	l, derivatives := &kn.leg, own != nil
	var from, to jet
	var between matrix
	time := l.path.End().Time / m.unit.Time
	if l.bent {
		from, to = m.cone(&l.from, nil, p, m.unit.Time, derivatives), m.cone(&l.to, kn.wedge, q, m.unit.Time, derivatives)
		time = from.value + to.value - time
	} else {
		rate := l.to.Rate / m.unit.Time
		to = m.norm(q.Sub(p), rate, derivatives)
		time += to.value - rate*l.to.At.Dist(l.from.At) + (l.from.Tilt.Dot(p.Sub(l.from.At))+l.to.Tilt.Dot(q.Sub(l.to.At)))/m.unit.Time
		from = jet{gradient: l.from.Tilt.Scale(1 / m.unit.Time).Sub(to.gradient), hessian: to.hessian}
		to.gradient, between = to.gradient.Add(l.to.Tilt.Scale(1/m.unit.Time)), matrix{}.plus(-1, to.hessian)
	}
	// Being late, too, gives way less than a bound does.
	const firm = 3
	value, slope, curvature := m.charge(kn, firm*(time-l.span/m.unit.Time))
	if l.elastic {
		value, slope, curvature = 0, 0, 0
	}
	driving := kn.onward * (drivingCharge + l.surcharge*m.unit.Time/m.unit.Cost)
	if slope, curvature = firm*slope+driving, firm*firm*curvature; derivatives {
		before.add(&from, slope, curvature)
		own.add(&to, slope, curvature)
		own.back = matrix{}.plus(slope, between).plus(curvature, outer(to.gradient, from.gradient))
	}
	return value + driving*time
}
