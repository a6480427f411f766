package hjb

import (
	"context"
	"math"

	"github.com/hedgeway/hedgeway/internal/planner/pareto"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// TruncationError bounds the value that a path may lose because the times before
// the onset and after the horizon were not stepped through. Both of two bounds hold, so it takes the lower.
func (m *Continuous) TruncationError(ctx context.Context, path route.Path, t Terms) (float64, error) {
	b := &backward{running: m.running(nil, 0)}
	defer b.release()
	b.onset, b.horizon = m.phasesOfPaths(t)
	// The path may be in a region too thin for a strict grid.
	t.MaxRemaining += travel.FieldError(t.MaxRemaining, m.Ground.Rate(m.Start).Cost)
	var err error
	if b.payoff, err = m.terminalField(ctx, m.Odds(), t, false); err != nil {
		return 0, err
	}
	combine(b.payoff, 1, m.Reach.Field, 0)
	if m.Ground.Kernel.Least(b.payoff.Values) >= solver.Far {
		return 0, nil
	}
	return min(m.tailBound(b), m.distanceFromIdeal(b, path)), nil
}

// tailBound is the chance of a reveal outside the stepped times, times the most that any path can then lose to another.
func (m *Continuous) tailBound(b *backward) float64 {
	spread := float64(highest(b.payoff) - m.Ground.Kernel.Least(b.payoff.Values))
	bound := m.Survival(b.horizon) * spread
	if b.onset > m.Earliest {
		bound += earlyChance * spread
	}
	if b.running != nil {
		reached := restricted(b.running, m.Reach.Field)
		defer reached.Release()
		bound += m.Excess(b.horizon) * float64(highest(reached)-m.Ground.Kernel.Least(reached.Values))
	}
	return bound
}

// distanceFromIdeal is by how much a path is worse than a vehicle that could, at every moment, be at the best
// place in reach of the start. No plan beats that one. A long wait makes this small where the tail's chance is not.
func (m *Continuous) distanceFromIdeal(b *backward, path route.Path) (sum float64) {
	const moving, resting = 64, 32
	site, arrival := m.Ground.Site, path.WithoutFinalWait().End().Time
	everywhere := max(m.farthest(), arrival, m.StepTime)
	times := make([]float64, 0, moving+resting+1)
	for k := range moving + 1 {
		times = append(times, everywhere*float64(k)/moving)
	}
	for k := 1.0; k < resting && m.Survival(everywhere) > 0; k++ {
		times = append(times, m.InverseSurvival(m.Survival(everywhere)*(1-k/resting)))
	}
	places := m.bestInReach(b, times[:moving+1])
	later := 1.0
	for k, from := range times {
		// Between two times a place costs the chance of a reveal times ρ, and the time spent times the running cost.
		chance, spent, here := later, m.Excess(from), path.At(site, from).Vec
		if k+1 < len(times) {
			later = m.Survival(math.Nextafter(times[k+1], 0))
			chance, spent = chance-later, spent-m.Excess(times[k+1])
		}
		ideal := math.Inf(1)
		for _, p := range places[min(k, moving)] {
			ideal = min(ideal, chance*p.payoff+spent*p.running)
		}
		own := chance * m.payoffAt(b, here)
		if b.running != nil {
			own += spent * site.RunningCost(here)
		}
		if ideal < own {
			sum += own - ideal
		}
	}
	return sum
}

// payoffAt reads ρ at a free point, from its nearest node. It is at most the highest ρ of all.
func (m *Continuous) payoffAt(b *backward, p world.Vec) float64 {
	if payoff, ok := route.Interpolate(p, b.payoff.At); ok {
		return payoff
	}
	if link, ok := route.Enter(m.Ground.Site, p).Nearest(b.payoff); ok {
		return float64(b.payoff.At(link.Node))
	}
	return float64(highest(b.payoff))
}

// place is what a node costs: ρ, and the running cost if that varies.
type place struct{ payoff, running float64 }

// bestInReach returns, for each of some evenly spaced times, the nodes in reach before the next that no other beats on both counts.
func (m *Continuous) bestInReach(b *backward, times []float64) [][]place {
	fronts, last := make([]pareto.Front, len(times)), len(times)-1
	add := func(front *pareto.Front, payoff, running float64) {
		if !front.Dominates(running, payoff) {
			front.Add(pareto.Point{Criterion: running, ExpectedRemaining: payoff})
		}
	}
	for at, payoff := range b.payoff.Values {
		if payoff < solver.Far {
			running := 0.0
			if b.running != nil {
				running = float64(b.running.Values[at])
			}
			add(&fronts[int(min(float64(m.Reach.Values[at])/times[last], 1)*float64(last))], float64(payoff), running)
		}
	}
	places := make([][]place, len(times))
	var sofar pareto.Front
	for k, front := range fronts {
		for _, p := range front {
			add(&sofar, p.ExpectedRemaining, p.Criterion)
		}
		for _, p := range sofar {
			places[k] = append(places[k], place{p.ExpectedRemaining, p.Criterion})
		}
	}
	return places
}
