// Package bound finds a value that no plan for a demand beats. It takes the demand, a
// reveal and the terms of the plan, and returns that value and the best place that it saw.
//
// A vehicle that knew the reveal time t would go to the least ρ that it can reach by then, and
// no plan does better than the mean of that over t. Lipschitz branch and bound finds it: no
// remaining cost falls by more than the cost of the move, so pricing the demand at one place
// bounds ρ all round it. Chance constraints enter by their prices, as in Lagrangian duality.
package bound

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/demand"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/steer/hjb"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// MostWork bounds the work of pricing the demand, and mostPlaces at how many places that is done.
const MostWork, mostPlaces = 1e8, 1500

// Bytes is the memory of the regions, and of the costs that are left in the cache.
func Bytes(f *world.Frame) int64 { return f.FieldBytes() + 32<<20 }

// Problem is a plan's question. Its targets are points of the demand, and its Reach is set.
type Problem struct {
	*hjb.Problem
	Demand    *demand.Targets
	Schedule  reveal.Schedule
	Objective risk.Objective
	// MaxRemaining is +Inf if there is none.
	MaxRemaining float64
	// Prices has an entry for each of Chances. Any that are not negative give a valid bound.
	Chances []risk.Chance
	Prices  []float64
}

// Result is what bounding found.
type Result struct {
	// Value is at most that of any plan.
	Value float64
	// Path leads to the least ρ that was seen within reach and max_remaining. It may be nil.
	Path route.Path
}

// search is the state of one branch and bound.
type search struct {
	*Problem
	horizon float64
	p       []float64
	measure func([]float64) float64
	smooth  risk.Smoothed
	slopes  risk.Derivatives
	// regions cover everywhere that the vehicle may be, in the order of their earliest times.
	regions []*region
	priced  int

	best      world.Vec
	bestValue float64
}

// Solve raises the bound until the work is spent, or its gap to the value of a known plan is a small enough share of that value less the wait.
func (p *Problem) Solve(ctx context.Context, known, enough float64) (result Result, err error) {
	stages, odds := p.Schedule.AsStages(), p.Demand.Cells()
	s := &search{Problem: p, horizon: stages[len(stages)-1].Until, p: odds.P, measure: p.Objective.Measure(odds.P), smooth: p.Objective.Smooth(odds.P), bestValue: math.Inf(1)}
	if err := s.cover(ctx); err != nil {
		return result, err
	}
	wait, allowed := p.Schedule.MeanTime()*leastRunningCost(p.Ground.Site), 0.0
	for c, price := range p.Prices {
		allowed += price * p.Chances[c].Probability
	}
	for most := min(MostWork/p.Demand.SearchWork(), mostPlaces); ; {
		// Steep prices make the dual loose until regions are tiny, so the bound without them is kept too.
		value, next := s.mean(plain)
		if dual, other := s.mean(charged); dual-allowed > value || allowed > 0 && s.priced%2 == 1 && other != nil {
			value, next = max(value, dual-allowed), other
		}
		if result.Value = wait + value; next == nil || known-result.Value <= enough*(known-wait) || float64(s.priced) >= most {
			break
		}
		if err := s.tighten(ctx, next); err != nil {
			return result, err
		}
	}
	if !math.IsInf(s.bestValue, 1) {
		if back, err := p.Reach.Path(ctx, s.best); err == nil {
			result.Path = back.Reversed()
		}
	}
	return result, ctx.Err()
}

// leastRunningCost is the least that a unit of time costs anywhere.
func leastRunningCost(site *world.Site) float64 {
	least := math.Inf(1)
	for at, time := range site.Time.Values {
		if time < solver.Blocked {
			if least = min(least, float64(site.Cost.Values[at])/float64(time)); !site.CostVaries {
				return site.RunningCost(site.FreePoint(site.NodeAt(at)))
			}
		}
	}
	if math.IsInf(least, 1) {
		return 0
	}
	return least
}

// noSooner is the probability that the reveal comes at time t or later.
func (s *search) noSooner(t float64) (chance float64) {
	if continuous, ok := s.Schedule.(*reveal.Continuous); ok {
		if t <= continuous.Earliest {
			return 1
		}
		return continuous.Survival(math.Nextafter(t, 0))
	}
	for _, stage := range s.Schedule.AsStages() {
		if stage.Until >= t {
			chance += stage.Chance
		}
	}
	return chance
}

// mean is the mean, over the reveal time, of the least bound in reach by then. It also returns
// the region whose size takes most from that mean, or nil if none of those that count can shrink.
func (s *search) mean(kind int) (sum float64, loosest *region) {
	var least *region
	most := 0.0
	count := func(until float64) {
		if weight := least.chance - until; weight > 0 {
			if sum += weight * least.bounds[kind]; weight*least.slack > most {
				loosest, most = least, weight*least.slack
			}
		}
	}
	for _, r := range s.regions {
		if least == nil || r.bounds[kind] < least.bounds[kind] {
			if least != nil {
				count(r.chance)
			}
			least = r
		}
	}
	if least != nil {
		count(0)
	}
	return sum, loosest
}

// add keeps a region, unless the vehicle cannot be there when it matters.
func (s *search) add(r *region) {
	if r.chance = s.noSooner(r.earliest); r.chance > 0 && !math.IsInf(r.bounds[plain], 1) {
		at, _ := slices.BinarySearchFunc(s.regions, r, func(a, b *region) int { return cmp.Compare(a.earliest, b.earliest) })
		s.regions = slices.Insert(s.regions, at, r)
	}
}

// cover starts with blocks of tiles, and the points in gaps that have no nodes. The representatives' fields bound those.
func (s *search) cover(ctx context.Context) error {
	const blocksAcross = 12
	site, odds := s.Ground.Site, s.Schedule.Odds()
	measure, shift, rate := s.Objective.Measure(odds.P), s.Demand.Shift(s.Objective), s.Ground.Rate(s.Start)
	bound := func(costs []float64) float64 {
		for k, cost := range costs {
			costs[k] = max(cost-travel.FieldError(cost, rate.Cost), 0)
		}
		if worst := risk.Largest(costs); !(worst <= min(s.MaxRemaining, float64(solver.Far/2))) {
			return math.Inf(1)
		}
		return max(measure(costs)-shift, 0)
	}
	side, costs := solver.TileSide*int(math.Ceil(site.Diagonal()/blocksAcross/solver.TileSide)), make([]float64, len(odds.P))
	for j := 0; j < site.H; j += side {
		for i := 0; i < site.W; i += side {
			r := &region{box: box{i, j, min(i+side, site.W), min(j+side, site.H)}, slack: math.Inf(1), earliest: math.Inf(1)}
			least := math.Inf(1)
			for tile := range r.tiles(site.Grid) {
				for k, outcome := range odds.Outcomes {
					costs[k] = float64(s.Targets[outcome].Field.Minima[tile])
				}
				least, r.earliest = min(least, bound(costs)), min(r.earliest, s.earliest(float64(s.Reach.Minima[tile])))
			}
			r.bounds = [2]float64{least, least}
			s.add(r)
		}
	}
	gaps, err := s.Ground.GapPoints(ctx)
	for _, p := range gaps {
		time := s.earliest(s.Reach.Value(route.Enter(site, p)))
		if s.Ground.Exact() { // Its fields pass gaps without following them.
			time = (p.Dist(s.Start) - gapReach) * rate.Time
		}
		if time <= s.horizon {
			least := bound(s.Targets.GridCosts(odds.Outcomes, p))
			s.add(&region{center: p, radius: gapReach * s.Ground.Rate(p).Cost, slack: math.Inf(1), earliest: time, bounds: [2]float64{least, least}})
		}
	}
	return cmp.Or(err, ctx.Err())
}

// earliest is the least time in which the vehicle can get near a node, given the field's time there.
func (s *search) earliest(time float64) float64 {
	if time >= float64(solver.Far) {
		return math.Inf(1)
	}
	return time - travel.FieldError(time, s.Ground.Rate(s.Start).Time)
}

// tighten prices a region that has only inherited its bounds, and divides any other.
func (s *search) tighten(ctx context.Context, r *region) error {
	s.regions = slices.DeleteFunc(s.regions, func(other *region) bool { return other == r })
	if r.radius > 0 && !r.priced {
		err := s.price(ctx, r)
		s.add(r)
		return err
	}
	for _, part := range s.divide(r) {
		s.add(part)
	}
	return ctx.Err()
}

// price bounds a region by the demand's costs at its center.
func (s *search) price(ctx context.Context, r *region) error {
	costs, away, err := s.Demand.LeastCosts(ctx, r.center)
	if err != nil {
		return err
	}
	if s.priced, r.priced, r.slack = s.priced+1, true, r.radius; r.nodes <= 1 {
		r.slack = 0
	}
	worst, arrival := risk.Largest(costs), float64(s.Reach.At(r.center.Node()))
	if math.IsInf(worst, 1) || worst-r.radius > s.MaxRemaining {
		r.bounds[plain] = math.Inf(1)
		return nil
	}
	if s.Ground.Exact() {
		cone, err := s.Reach.Cone(ctx, r.center)
		if err != nil {
			return err
		}
		arrival = cone.Cost
		r.earliest = max(r.earliest, arrival-r.radius/s.Ground.RunningCost(r.center))
	}
	if arrival <= s.horizon && worst <= s.MaxRemaining {
		if value := s.measure(costs); value < s.bestValue {
			s.best, s.bestValue = r.center, value
		}
	}
	value := s.bySubgradient(costs, away, r.radius)
	for n := range costs {
		costs[n] = max(costs[n]-r.radius, 0)
	}
	value = max(value, s.measure(costs))
	r.bounds[plain] = max(r.bounds[plain], value)
	for c, price := range s.Prices {
		value += price * risk.Exceedance(s.p, costs, s.Chances[c].Limit)
	}
	r.bounds[charged] = max(r.bounds[charged], value)
	return nil
}

// bySubgradient bounds ρ within a radius more tightly where targets are in sight. No way is shorter than
// the straight line, whose length is convex, and so is ρ. So the pulls of those targets cancel.
func (s *search) bySubgradient(costs []float64, away []world.Vec, radius float64) float64 {
	if !slices.ContainsFunc(away, func(v world.Vec) bool { return v != world.Vec{} }) {
		return 0
	}
	// The slopes of a smoothed ρ are weights that its dual form allows, so their mean of any costs is at most ρ.
	// The risk-sensitive mean is not homogeneous, but it is smooth: it is its own tangent's value here.
	width := radius / 16
	sensitive, curved := s.Objective.(risk.Sensitive)
	if curved && sensitive.Beta > 0 {
		width = 1 / sensitive.Beta
	}
	s.slopes.Reset(len(costs))
	value := s.smooth(costs, width, 1, &s.slopes)
	var pull world.Vec
	mean, hidden := 0.0, 0.0
	for n, slope := range s.slopes.Slope {
		if mean, pull = mean+slope*costs[n], pull.Add(away[n].Scale(slope)); away[n] == (world.Vec{}) {
			hidden += slope
		}
	}
	if !curved {
		value = mean
	}
	return value - radius*(pull.Len()+hidden)
}
