package replay

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/park/coverage"
	"github.com/hedgeway/hedgeway/internal/planner/park/fleet"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
)

// plans makes Hedgeway's fleet plans, from the history and the orders that it has been shown.
type plans[P comparable] struct {
	*run[P]
	forecast *forecast[P]
	pace     pace
	// shortlist holds the spots that plans choose among.
	shortlist []int
	network   *network[P]
	// schedule is that of the next order, and meanGap its mean time.
	schedule reveal.Schedule
	meanGap  float64
	// seen counts the orders since the targets were chosen, and last is the time of the latest.
	seen int
	last float64

	plain     fleet.Solver
	lookahead coverage.Solver
}

// learn finds, from the history alone, the best fixed homes and what Hedgeway first plans with.
func (r *run[P]) learn(ctx context.Context) (_ *plans[P], homes []int, _ error) {
	places, ends, err := r.past()
	if err != nil {
		return nil, nil, err
	}
	f, err := newForecast(ctx, r.site, r.spots.places, places, math.Inf(1))
	if err != nil {
		return nil, nil, err
	}
	f.group(r.size.targets)
	pool, err := r.spots.pool(ctx, r.site, f.targets, pooled(len(r.starts)))
	if err != nil {
		return nil, nil, err
	}
	f.group(homeTargets)
	costs := make([][]float64, len(pool))
	for k, spot := range pool {
		if costs[k], err = r.site.costs(ctx, r.spots.places[spot], f.targets); err != nil {
			return nil, nil, err
		}
	}
	if homes, err = r.bestHomes(ctx, pool, costs, f); err != nil {
		return nil, nil, err
	}
	p := &plans[P]{run: r, forecast: f, last: math.NaN()}
	if err := p.chooseSpots(ctx, pool, costs, homes, ends); err != nil {
		return nil, nil, err
	}
	if r.Lookahead != nil {
		if p.forecast, err = newForecast(ctx, r.site, r.spots.places, places, r.Lookahead.HalfLife); err != nil {
			return nil, nil, err
		}
	}
	p.learnPace()
	p.chooseTargets()
	return p, homes, p.expect()
}

// chooseSpots lists the homes, the spots nearest to where orders most often end, and then those that add most.
func (p *plans[P]) chooseSpots(ctx context.Context, pool []int, costs [][]float64, homes []int, ends []P) error {
	n, wanted := shortlisted(len(p.starts)), slices.Clone(homes)
	for _, end := range mostFrequent(ends, n/4) {
		nearest, err := p.spots.nearest(ctx, p.site, end, 1)
		if err != nil {
			return err
		}
		wanted = append(wanted, nearest...)
	}
	var chosen []int
	for k, spot := range pool {
		if slices.Contains(wanted, spot) {
			chosen = append(chosen, k)
		}
	}
	p.shortlist = slices.Sorted(slices.Values(pick(pool, shortlist(costs, p.forecast.odds().P, chosen, n))))
	if len(p.shortlist) < len(p.spots.places) && p.spots.inArea == nil {
		p.Warn("hedgeway chose among the %d most useful of the %d spots, and home among %d, where a fleet plan may choose any; list fewer in waiting for an exact replay",
			len(p.shortlist), len(p.spots.places), len(pool))
	}
	return nil
}

// learnPace takes the gaps from the history, if it has times of day.
func (p *plans[P]) learnPace() {
	gap, known := p.History.MeanGap()
	if !known || gap == 0 {
		p.Warn("the history does not tell how often orders come, so Hedgeway learnt that from the orders so far")
		return
	}
	times := p.History.Times
	gaps := pace(floats.SubTo(make([]float64, len(times)-1), times[1:], times[:len(times)-1]))
	if p.meanGap = gaps.meanGap(); p.Lookahead != nil {
		p.pace = slices.Clone(gaps[max(len(gaps)-recentGaps, 0):])
	}
}

// chooseTargets groups the places anew, and forgets the costs to the old targets.
func (p *plans[P]) chooseTargets() {
	n, old := p.size.targets, p.forecast.targets
	if p.Lookahead != nil {
		n = coverage.Targets(len(p.starts))
	}
	p.forecast.forget()
	p.forecast.group(n)
	if p.seen = 0; p.network == nil || !slices.Equal(old, p.forecast.targets) {
		p.network = newNetwork(p.site, pick(p.spots.places, p.shortlist), p.forecast.targets)
	}
}

// observe learns from an order that has come. Plain plans keep to the history, as far as it tells.
func (p *plans[P]) observe(ctx context.Context, o order[P]) error {
	if p.Lookahead != nil || p.pace != nil || p.meanGap == 0 {
		if !math.IsNaN(p.last) {
			p.pace = p.pace.with(o.time - p.last)
		}
		p.last, p.meanGap = o.time, p.pace.meanGap()
	}
	if p.Lookahead != nil {
		if err := p.forecast.learn(ctx, o.place); err != nil {
			return err
		}
		// The targets are chosen again before the new orders outweigh those that they were chosen for.
		if p.seen++; float64(p.seen) >= min(p.Lookahead.HalfLife, p.forecast.total()/2, mostPlaces) {
			p.chooseTargets()
		}
	}
	return p.expect()
}

// expect sets the schedule: orders come at random, at the pace so far.
func (p *plans[P]) expect() error {
	const shortestGap = 1e-3
	odds := p.forecast.odds()
	prior := &reveal.Prior{Probabilities: odds.P, RuledOut: make([]bool, len(odds.P)), Warn: p.Warn}
	var err error
	p.schedule, err = reveal.Exponential{Rate: 1 / min(max(p.meanGap, shortestGap), longestTime)}.Schedule(prior)
	return err
}

// policy follows the fleet plan at some price of driving.
func (p *plans[P]) policy(moveCost float64) policy[P] {
	capacity := pick(p.spots.capacity, p.shortlist)
	var lineup fleet.Lineup
	return func(ctx context.Context, states []state[P], busyTime float64) (_ []int, err error) {
		if p.network.bytes > waysBytes {
			p.network = newNetwork(p.site, p.network.spots, p.network.targets)
		}
		problem := &fleet.Problem{Terms: park.Terms{Schedule: p.schedule, Objective: p.Objective, MoveCost: moveCost}, Site: p.network, Capacity: capacity}
		for _, v := range states {
			from := v.place
			if v.spot == noSpot || from != p.spots.places[v.spot] {
				from = p.site.anchor(from)
			}
			problem.Vehicles = append(problem.Vehicles, fleet.Vehicle{Place: p.network.number(from), Delay: v.freeIn})
		}
		if p.Lookahead != nil {
			lineup, err = p.lookahead.Solve(ctx, problem, busyTime)
		} else {
			lineup, err = p.plain.Improve(ctx, problem, lineup)
		}
		return pick(p.shortlist, lineup), err
	}
}
