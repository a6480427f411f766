package polish

import (
	"context"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// pathThrough returns the path that drives from knot to knot, at their new places.
func (p *polisher) pathThrough(ctx context.Context, m *model, x []world.Vec) (_ route.Path, err error) {
	// A shorter wait, as a share of its leg, is what the barrier left.
	const leastWait = 0.02
	site, legs, from := p.Ground.Site, make([]route.Path, len(x)), m.head.End().Vec
	for k := range m.knots {
		kn := &m.knots[k]
		if !site.Clear(kn.Vec, x[k]) || !site.Free(x[k]) {
			x[k] = kn.Vec
		}
		if legs[k], err = p.Ground.Fastest(ctx, slices.Concat(route.Stationary(from), kn.leg.path, route.Stationary(x[k]))); err != nil {
			return nil, err
		}
		from = x[k]
	}
	path := slices.Clone(m.head)
	for k, leg := range legs {
		kn := &m.knots[k]
		if leave := kn.Time - leg.End().Time; !kn.leg.elastic && leave > path.End().Time+leastWait*kn.leg.span && p.betterToStay(m, x, k) {
			path = path.Wait(site, leave)
		}
		for shift, i := path.End().TimeCost, 1; i < len(leg); i++ { // Then would copy the whole path for each knot.
			path = append(path, route.Point{Vec: leg[i].Vec, TimeCost: leg[i].TimeCost.Add(shift)})
		}
		if kn.Atom || kn.rest { // It leaves just in time for the next atom.
			next, driving := k, 0.0
			for ; !m.knots[next].Atom; next++ {
				driving += legs[next+1].End().Time
			}
			path = path.Wait(site, m.knots[next].Time-driving)
		}
	}
	return path, nil
}

// betterToStay reports whether spare time costs less before the leg to knot k than after it.
func (p *polisher) betterToStay(m *model, x []world.Vec, k int) bool {
	to, site := &m.knots[k], p.Ground.Site
	from, at := to, m.head.End().Vec
	if k > 0 {
		from, at = &m.knots[k-1], x[k-1]
	}
	rise := to.onward * to.leg.span * (site.RunningCost(x[k]) - site.RunningCost(at))
	if time, ok := p.Schedule.(*reveal.Continuous); ok && !to.Atom && len(from.Cones) > 0 && len(to.Cones) > 0 {
		rise += (time.Survival(from.Time) - time.Survival(to.Time)) * (p.payoff(to, x[k]) - p.payoff(from, at))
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
