// Package polish takes a strategy off the grid. It takes a strategy and prices
// for its risks, and returns the best one nearby that keeps max_remaining.
//
// The method is sequential convex programming in a trust region. Near a path, each
// remaining cost is a cone, so the choice of where to be at a number of moments is a
// convex problem, which Newton's method solves. The new path is then evaluated
// in full, and only those figures decide whether it is better.
package polish

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// drivingCharge, as a share of the cost of driving, makes the least driving win among equal
// plans. It moves a waypoint by that share of its distance, and the value by its square.
const drivingCharge = 1e-5

// quadrature is the share of the remaining cost by which a model misjudges a reveal that can come at any time.
const quadrature = 4e-5

// polisher is the state of one descent.
type polisher struct {
	Goal
	// unit is what a cell takes at the start.
	unit   world.TimeCost
	radius float64
	// horizon is the last time that is planned for.
	horizon float64
	// margin is taken off every bound: what the models before missed one by.
	margin float64
}

// Polish returns the best strategy that descent from s finds. That breaks
// max_remaining only if none was found that keeps it, and then as little as it can.
func (g Goal) Polish(ctx context.Context, s *strategy.Strategy) (*strategy.Strategy, error) {
	if g.Demand != nil {
		return g.onDemand(ctx, s)
	}
	p := &polisher{Goal: g, unit: g.Ground.Rate(s.Path[0].Vec)}
	p.Within = map[Exposure]bool{}
	maps.Copy(p.Within, g.Within)
	head, err := p.withoutTail(ctx, s)
	if err != nil {
		return nil, err
	}
	best, err := p.descend(ctx, head)
	if err = route.IgnoreNoWay(err); err == nil && head != s {
		best, err = p.withTail(ctx, best, s)
	}
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	if len(g.Prices) == 0 && p.hopeless(best, 0, 0) { // Nobody will drive it.
		return best, nil
	}
	return g.tidy(ctx, best)
}

// withoutTail stops a strategy at the horizon, after which a reveal is too unlikely to weigh against the rest.
func (p *polisher) withoutTail(ctx context.Context, s *strategy.Strategy) (*strategy.Strategy, error) {
	const tailChance = 1e-4
	p.horizon = math.Inf(1)
	if time, ok := p.Schedule.(*reveal.Continuous); ok && len(time.Atoms) == 0 {
		p.horizon = time.InverseSurvival(tailChance)
	}
	if s.Path.WithoutFinalWait().End().Time <= p.horizon {
		return s, nil
	}
	return p.Evaluate(ctx, s.Path.Until(p.Ground.Site, p.horizon))
}

// withTail leads a polished head on to where the original ended, if that does no harm.
func (p *polisher) withTail(ctx context.Context, head, original *strategy.Strategy) (*strategy.Strategy, error) {
	site, best := p.Ground.Site, head
	tail := original.Path.From(site, p.horizon)
	// Back along the head and out along the original is a clear way, however far the head has moved.
	like := slices.Concat(head.Path.Reversed(), original.Path)
	if site.Clear(head.Path.End().Vec, tail[0].Vec) {
		like = slices.Concat(route.Stationary(head.Path.End().Vec), tail)
	}
	onward, err := p.Ground.Fastest(ctx, like)
	if err == nil {
		best, err = p.Evaluate(ctx, head.Path.Then(onward))
	}
	if err != nil || p.Excess(best) > p.Excess(head) || p.Merit(best) > p.Merit(head)+negligible*head.Remaining {
		best = head
	}
	if p.Excess(original) < p.Excess(best) || p.Excess(original) == p.Excess(best) && p.Merit(original) < p.Merit(best)-negligible*head.Remaining {
		best = original
	}
	return best, route.IgnoreNoWay(err)
}

// descend returns the best strategy that it meets, also with an error.
func (p *polisher) descend(ctx context.Context, s *strategy.Strategy) (*strategy.Strategy, error) {
	widest := max(p.Ground.Diagonal()/16, 2)
	p.radius = widest
	rounds, tolerance, patience := p.effort(s)
	enough := tolerance * max(s.Remaining, p.unit.Cost)
	// A step that fails has still found what the model lacked, so the next model is made
	// where it ended. Only a second failure in a row goes back to the anchor.
	const mostFailures = 6
	best, anchor, current := s, s, s
	for idle, failures := 0, 0; rounds > 0 && failures < mostFailures && p.radius > finestWidth*10 && ctx.Err() == nil; rounds-- {
		m, err := p.modelOf(ctx, current)
		if err != nil || len(m.knots) == 0 {
			return best, err
		}
		x := m.solve()
		step, gain, excess := longestMove(m, x), m.gain(x), p.excess(current)
		// A model sees no further than the next corner, so even a small part of a large excess is progress.
		if idle++; excess == 0 && gain > enough || excess > 0 && m.excess(x)-p.margin < excess-min(excess/10, p.unit.Cost/100) {
			idle = 0
		}
		if idle > patience || p.hopeless(current, gain, step) {
			break
		}
		next, err := p.try(ctx, m, x)
		if errors.Is(err, route.ErrNoWay) {
			p.radius, current = step/4, anchor
			continue
		} else if err != nil {
			return best, err
		}
		if p.better(next, best) {
			best = next
		}
		p.adjustMargin(next, max(m.excess(x)-p.margin, 0))
		switch failures++; {
		case p.penalised(next) < p.penalised(anchor)-enough/8:
			anchor, current, failures, p.radius = next, next, 0, min(max(p.radius, 2*step), widest)
		case excess == 0 && gain < 4*enough && patience == 0: // The model's own error explains such a gain.
			return best, nil
		case current == anchor:
			current, p.radius = next, min(p.radius/2, max(step, p.radius/8))
		default:
			current, p.radius = anchor, min(p.radius/2, max(step/2, p.radius/8))
		}
		p.radius = min(max(p.radius, 4*p.excess(current)/p.unit.Cost), widest) // Room to get back within the bounds.
	}
	return best, nil
}

// effort returns the most rounds, the share of the remaining cost that is worth one
// more, and how many are tried without such a gain in sight, to get past a corner.
func (p *polisher) effort(s *strategy.Strategy) (rounds int, tolerance float64, patience int) {
	// A polish prices at most about so many paths. An exact price takes a five-hundredth of the time of a traced one.
	const mostRounds, leastRounds, tracedPaths = 40, 3, 600
	paths, traced := 1, false
	for _, k := range s.Knots {
		paths += len(k.Cones)
		traced = traced || slices.ContainsFunc(k.Cones, func(c travel.Cone) bool { return c.Error > 0 })
	}
	_, staged := p.Schedule.(*reveal.Staged)
	switch {
	case traced || !p.Ground.Exact():
		return min(max(tracedPaths/paths, leastRounds), mostRounds/2), travel.TracedError / 2, 0
	case staged:
		rounds, tolerance, patience = mostRounds, 1e-7, 1
	case len(p.Prices) > 0: // The lottery makes up for much of what a polish leaves.
		rounds, tolerance = mostRounds/4, 1e-4
	case p.Guards():
		rounds, tolerance, patience = mostRounds/2, 1e-5, 1
	default: // The model's quadrature is only so good.
		rounds, tolerance = mostRounds/2, quadrature
	}
	return min(max(500*tracedPaths/paths, leastRounds), rounds), tolerance, patience
}

func (p *polisher) try(ctx context.Context, m *model, x []world.Vec) (*strategy.Strategy, error) {
	path, err := p.pathThrough(ctx, m, x)
	if err != nil {
		return nil, err
	}
	return p.Evaluate(ctx, path)
}

func longestMove(m *model, x []world.Vec) (step float64) {
	for k := range x {
		step = max(step, x[k].Dist(m.knots[k].Vec))
	}
	return step
}

// hopeless reports whether a strategy is too far behind the incumbent, given the gain that a model expects of a step.
func (p *polisher) hopeless(s *strategy.Strategy, gain, step float64) bool {
	if p.Incumbent == nil || p.Excess(p.Incumbent) > 0 || p.excess(s) > p.Excess(s) {
		return false
	}
	// The next models find less than this one, unless its radius held it back.
	further := 2.0
	if step > p.radius*0.8 {
		further = 8
	}
	// Among equal plans the least driving wins. Any other rival must gain more than the model can tell.
	margin := negligible
	if _, anyTime := p.Schedule.(*reveal.Continuous); anyTime && !strategy.DrivesLess(s, p.Incumbent) {
		margin = -quadrature * min(step, 1)
	}
	return p.Merit(s)-further*max(gain, 0) > p.Merit(p.Incumbent)+margin*s.Remaining
}

// adjustMargin makes the next model aim further inside its bounds if this one's step broke them by more than it expected.
func (p *polisher) adjustMargin(next *strategy.Strategy, expected float64) {
	most := 10 * travel.TracedError * next.Worst
	if _, staged := p.Schedule.(*reveal.Staged); staged && p.Ground.Exact() { // Models then converge by themselves, down to rounding.
		most = finestWidth * p.unit.Cost
	}
	if missed := p.excess(next) - expected; missed > 0 {
		p.margin = min(p.margin+missed, most)
	} else {
		p.margin /= 3
	}
}

// better ranks by max_remaining first, and then by merit and driving.
func (p *polisher) better(a, b *strategy.Strategy) bool {
	if excessA, excessB := p.Excess(a), p.Excess(b); excessA != excessB {
		return excessA < excessB
	}
	return p.Merit(a)+p.chargeForDriving(a) < p.Merit(b)+p.chargeForDriving(b)
}

// chargeForDriving counts the driving that is done, on average, before a reveal stops it.
func (p *polisher) chargeForDriving(s *strategy.Strategy) float64 {
	driving := s.Driving()
	if time, ok := p.Schedule.(*reveal.Continuous); ok {
		driving *= time.MeanSurvival(0, driving)
	}
	return drivingCharge * driving * p.unit.Cost / p.unit.Time
}

// excess is by how much a strategy breaks max_remaining, or a limit that it is to keep.
func (p *polisher) excess(s *strategy.Strategy) float64 {
	excess := p.Excess(s)
	for _, e := range p.Standings(s) {
		if p.Within[e.Exposure] {
			excess = max(excess, e.Excess)
		}
	}
	return excess
}

// penalised is what descent lowers: the merit, with a charge for the excess in place of the jumps at the limits to be kept.
func (p *polisher) penalised(s *strategy.Strategy) float64 {
	const excessCharge = 20
	sum := p.Merit(s) + p.chargeForDriving(s) + excessCharge*p.excess(s)
	for _, e := range p.Standings(s) {
		if p.Within[e.Exposure] && e.Excess > 0 {
			sum -= e.Charge
		}
	}
	return sum
}
