package polish

import (
	"context"
	"math"
	"math/bits"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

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
	head := s.Path[:1]
	if site.CostVaries && site.Discontinuous && !s.Knots[0].Atom && p.excess(s) == 0 {
		// Knots at set times cannot tell what it is worth to enter a cheap zone sooner, so only the end moves.
		head = s.Path
		knots = slices.DeleteFunc(knots, func(k knot) bool { return k.Time <= head.End().Time })
	}
	m := &model{head: head, knots: knots, radius: p.radius, finest: finestWidth, unit: p.unit}
	if !s.Knots[0].Atom && math.IsInf(p.MaxRemaining, 1) { // Quadrature errs by more than this costs.
		m.finest = 100 * finestWidth
	}
	from := head.End()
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
	chargeRunningCost(site, p.Schedule, knots)
	freeFromTheClock(site, knots, p.radius*p.unit.Time)
	if _, mean := p.Objective.(risk.Expected); mean && len(p.Prices) == 0 {
		for k := range knots {
			knots[k].mergeCones()
			knots[k].plainMean = knots[k].wedge == nil && knots[k].charges == nil
		}
	}
	force := 0.0
	for k := range slices.Backward(knots) {
		kn := &knots[k]
		force += floats.Sum(kn.charges) + kn.slope.Len()/p.unit.Cost
		kn.force = kn.onward + force
	}
	for k := range knots { // Newton's method would neglect a constraint that weighs far less than the others.
		const leastShare = 0.01
		knots[k].force = max(knots[k].force, leastShare*knots[0].force)
	}
	return m, nil
}

// mergeCones makes one of the exact cones that share an apex, which changes no mean. A point sees far fewer corners than many targets.
func (kn *knot) mergeCones() {
	const few = 8
	if len(kn.Cones) <= few {
		return
	}
	var cones []travel.Cone
	var p []float64
	byApex := map[uint64]int{} // A hash of it, which is far quicker to look up.
	for n := range kn.Cones {
		c := &kn.Cones[n]
		key := math.Float64bits(c.Apex.X) ^ bits.RotateLeft64(math.Float64bits(c.Apex.Y), 32)
		if k, known := byApex[key]; known && cones[k].Apex == c.Apex && cones[k].Tilt == c.Tilt && cones[k].Rate == c.Rate {
			p[k] += kn.p[n]
			cones[k].Cost += (c.Cost - cones[k].Cost) * kn.p[n] / p[k]
		} else if kn.p[n] > 0 {
			byApex[key], cones, p = len(p), append(cones, *c), append(p, kn.p[n])
		}
	}
	kn.Cones, kn.p, kn.measure = cones, p, risk.Expected{}.Smooth(p)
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
