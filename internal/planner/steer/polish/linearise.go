package polish

import (
	"context"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// modelOf returns the model of the problem near a strategy.
func (p *polisher) modelOf(ctx context.Context, s *strategy.Strategy) (*model, error) {
	knots, err := p.knots(ctx, s)
	if err != nil {
		return nil, err
	}
	site := p.Ground.Site
	m := &model{start: s.Path[0].Vec, knots: knots, radius: p.radius, unit: p.unit}
	from := s.Path[0]
	for k := range knots {
		kn := &knots[k]
		between := s.Path.Until(site, kn.Time).From(site, from.Time)
		between[0].Vec, between[len(between)-1].Vec = from.Vec, kn.Vec
		if kn.leg, err = p.legOf(ctx, between); err != nil {
			return nil, err
		}
		// A knot's place and time come from quadrature, and need not agree to the last digit.
		kn.leg.span, from = max(kn.Time-from.Time, min(kn.leg.path.End().Time, (kn.Time-from.Time)*(1+travel.TracedError))), kn.Point
		kn.region = world.FreeRegion(site, kn.Vec, p.radius, site.CostVaries)
		kn.wedge = world.NearestWedge(site, kn.Vec, p.radius)
		p.bound(kn, &knots[max(k-1, 0)], s)
	}
	p.chargeCrossings(knots, s.Crossings)
	p.chargeRunningCost(knots)
	force := 0.0
	for k := range slices.Backward(knots) {
		kn := &knots[k]
		force += floats.Sum(kn.charges) + kn.slope.Len()/p.unit.Cost
		kn.force = kn.onward + force
	}
	return m, nil
}

// legOf models the time between the ends of a piece of path.
func (p *polisher) legOf(ctx context.Context, between route.Path) (l leg, err error) {
	if l.path, err = p.Ground.Fastest(ctx, between); err != nil {
		return l, err
	}
	site := p.Ground.Site
	l.from, l.to = travel.ConeOf(site, route.Fastest, l.path), travel.ConeOf(site, route.Fastest, l.path.Reversed())
	a, b := l.from.At, l.to.At
	// Unless an obstacle bends it well away from its chord, the leg's ends pull on each other.
	length := 0.0
	for k := 1; k < len(l.path); k++ {
		length += l.path[k].Dist(l.path[k-1].Vec)
	}
	if l.bent = a.Dist(l.from.Apex) < length*(1-1e-9); l.bent || a == b {
		return l, nil
	}
	rate := l.path.End().Time / length
	pull := b.Sub(a).Unit().Scale(rate)
	l.from.Tilt, l.to.Tilt, l.to.Rate = l.from.Gradient().Add(pull), l.to.Gradient().Sub(pull), rate
	return l, nil
}

// bound lists the constraints on a knot's remaining costs that a move within the radius could break.
func (p *polisher) bound(kn, before *knot, s *strategy.Strategy) {
	keep := func(cone travel.Cone, most float64) {
		if !kn.Atom { // See strategy.Evaluator: on the move, a price is only so certain.
			most /= 1 + cone.Error
		}
		// In a thin feasible region there is no room for the margin, so a knot that keeps its bound may stay.
		if cone.Cost <= most {
			most = max(most-p.margin, cone.Cost)
		} else {
			most -= p.margin
		}
		if cone.Cost+(cone.Rate+cone.Tilt.Len())*p.radius > most {
			kn.bounds = append(kn.bounds, bound{cone, most})
		}
	}
	for n, cone := range kn.Cones {
		ridge, onRidge := kn.ridges[n]
		// Where a cost is falling, the bounds before imply this one, which would only forbid being later.
		const clearly = 0.1
		moving := !kn.Atom && kn.Time < s.Knots[len(s.Knots)-1].Time && len(before.Cones) > 0 && before.Vec != kn.Vec
		if moving && !onRidge && cone.Gradient().Dot(kn.Sub(before.Vec).Unit()) < -clearly*cone.Rate {
			continue
		}
		if onRidge {
			keep(ridge, p.MaxRemaining)
		} else {
			keep(cone, p.MaxRemaining)
		}
		for c, price := range p.Prices {
			if price > 0 && kn.p[n] > 0 && p.keepsLimit(kn, s, n, c) {
				keep(cone, p.Chances[c].Limit)
			}
		}
	}
}

// keepsLimit reports whether a knot is to keep an outcome within the limit of a chance constraint.
// For an exposure the first answer stands throughout, since a slip of rounding would otherwise undo it.
func (p *polisher) keepsLimit(kn *knot, s *strategy.Strategy, n, c int) bool {
	const slip = 1e-3
	cost, limit, key := kn.Cones[n].Cost, p.Chances[c].Limit, Exposure{kn.Time, n, c}
	switch end := s.Knots[len(s.Knots)-1]; {
	case kn.Atom:
	case kn.Time >= end.Time && !end.Atom && kn.weight > leastWeight:
		key.Time = math.Inf(1)
	default:
		return cost <= limit*(1+slip) && kn.weight > leastWeight
	}
	if _, decided := p.Within[key]; !decided {
		p.Within[key] = cost <= limit
	}
	return p.Within[key]
}

// chargeCrossings charges the knots beside each crossing for the risk that a higher cost there adds.
func (p *polisher) chargeCrossings(knots []knot, crossings []strategy.Crossing) {
	for _, c := range crossings {
		after := sort.Search(len(knots), func(k int) bool { return knots[k].Time >= c.Time })
		if c.Chance >= len(p.Prices) || after == len(knots) || knots[len(knots)-1].Atom {
			continue
		}
		began := 0.0
		if after > 0 {
			began = knots[after-1].Time
		}
		share := (c.Time - began) / (knots[after].Time - began)
		for k, share := range [...]float64{1 - share, share} {
			if at := after - 1 + k; at >= 0 && len(knots[at].Cones) > 0 {
				kn := &knots[at]
				if kn.charges == nil {
					kn.charges = make([]float64, len(kn.Cones))
				}
				kn.charges[c.Outcome] += share * p.Prices[c.Chance] * c.Sensitivity
			}
		}
	}
}

// chargeRunningCost charges each knot for the time that is spent near it, where that costs more in some places.
func (p *polisher) chargeRunningCost(knots []knot) {
	const step = 0.5 // cells
	site := p.Ground.Site
	for k := 0; k < len(knots) && site.CostVaries && !site.ImplicitJumps; k++ {
		kn := &knots[k]
		time := kn.onward * kn.leg.span / 2
		if k+1 < len(knots) {
			time += knots[k+1].onward * knots[k+1].leg.span / 2
		} else if continuous, ok := p.Schedule.(*reveal.Continuous); ok {
			time += continuous.Excess(kn.Time)
		}
		here := site.RunningCost(kn.Vec)
		differences := func(d world.Vec) (slope, curvature float64) {
			a, b := kn.Sub(d), kn.Vec.Add(d)
			if len(site.Discontinuities(nil, a, b)) > 0 || !site.Rate(a).Passable() || !site.Rate(b).Passable() {
				return 0, 0
			}
			behind, ahead := site.RunningCost(a), site.RunningCost(b)
			return time * (ahead - behind) / (2 * step), time * max(ahead+behind-2*here, 0) / (step * step)
		}
		kn.slope.X, kn.bowl.X = differences(world.Vec{X: step})
		kn.slope.Y, kn.bowl.Y = differences(world.Vec{Y: step})
	}
}

// pathThrough returns the path that drives from knot to knot, at their new places.
func (p *polisher) pathThrough(ctx context.Context, m *model, x []world.Vec) (route.Path, error) {
	// A shorter wait, as a share of its leg, is what the barrier left.
	const leastWait = 0.02
	site, path := p.Ground.Site, route.Stationary(m.start)
	for k := range m.knots {
		kn, from := &m.knots[k], path.End()
		if !site.Clear(kn.Vec, x[k]) || !site.Free(x[k]) {
			x[k] = kn.Vec
		}
		leg, err := p.Ground.Fastest(ctx, slices.Concat(route.Stationary(from.Vec), kn.leg.path, route.Stationary(x[k])))
		if err != nil {
			return nil, err
		}
		if leave := kn.Time - leg.End().Time; leave > from.Time+leastWait*kn.leg.span && p.betterToStay(m, x, k) {
			path = path.Wait(site, leave)
		}
		if path = path.Then(leg); kn.Atom {
			path = path.Wait(site, kn.Time)
		}
	}
	return path, nil
}

// betterToStay reports whether spare time costs less before the leg to knot k than after it.
func (p *polisher) betterToStay(m *model, x []world.Vec, k int) bool {
	to, site := &m.knots[k], p.Ground.Site
	from, at := to, m.start
	if k > 0 {
		from, at = &m.knots[k-1], x[k-1]
	}
	rise := to.onward * to.leg.span * (site.RunningCost(x[k]) - site.RunningCost(at))
	if time, ok := p.Schedule.(*reveal.Continuous); ok && !to.Atom && len(from.Cones) > 0 && len(to.Cones) > 0 {
		rise += (time.Survival(to.Time-to.leg.span) - time.Survival(to.Time)) * (p.payoff(to, x[k]) - p.payoff(from, at))
	}
	return rise > 0
}

// payoff estimates ρ near a knot, with the prices of the risks.
func (p *polisher) payoff(kn *knot, at world.Vec) float64 {
	costs := make([]float64, len(kn.Cones))
	for n := range costs {
		costs[n] = kn.Cones[n].Near(at)
	}
	sum := p.Objective.Measure(kn.p)(costs)
	for c, price := range p.Prices {
		sum += price * risk.Exceedance(kn.p, costs, p.Chances[c].Limit)
	}
	return sum
}
