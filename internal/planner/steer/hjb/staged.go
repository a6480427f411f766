package hjb

import (
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
)

// Staged is the model of a reveal that comes at one of some known times (paper
// 3.1, 3.2 and appendix B). Going backwards, each stage's terminal field mixes
// ρ with the next stage's value. Going forwards, each leg heads for its lowest.
type Staged struct {
	*Problem
	*reveal.Staged
}

// Propose implements Model.
func (m *Staged) Propose(ctx context.Context, t Terms) ([]route.Path, error) {
	if m.End() == 0 {
		return nil, nil // Standing still, a baseline, is the only path.
	}
	running := m.running(m.Reach, m.End())
	defer running.Release()
	if len(m.Stages) == 1 && running == nil {
		return leg{Problem: m.Problem, reach: m.Reach, span: m.End(), cost: m.terminal(m.Odds(), t), onNodes: t.constrained()}.bestWaypoint(ctx)
	}
	feasibleSets, err := m.feasibleSets(ctx, t.MaxRemaining)
	if err != nil {
		return nil, err
	}
	defer release(feasibleSets...)
	terminals, err := m.terminals(ctx, t, running, m.Reach.Field)
	if err != nil {
		return nil, err
	}
	defer release(terminals...)

	paths := []route.Path{route.Stationary(m.Start)}
	for j := 0; j < len(m.Stages) && len(paths) > 0; j++ {
		sofar := paths[0].Wait(m.Ground.Site, m.Began(j))
		if paths, err = m.extend(ctx, sofar, m.Stages[j].Until, legEnd{terminals[j], feasibleSets[j], running, t.constrained()}); err != nil {
			return nil, err
		}
	}
	return paths, nil
}

// terminals returns, for each stage, the cost to go from its end given that
// nothing was revealed before. With a cone, only what it reaches is solved.
func (m *Staged) terminals(ctx context.Context, t Terms, running, cone *solver.Field) ([]*solver.Field, error) {
	terminals := make([]*solver.Field, len(m.Stages))
	later := 0.0 // the chance of a reveal after stage j
	for j, st := range slices.Backward(m.Stages) {
		var err error
		if terminals[j], err = m.terminalField(ctx, st.Odds, t, true); err != nil {
			return nil, err
		}
		if later > 0 {
			next, err := m.evolve(ctx, terminals[j+1], running, cone, m.Began(j+1), m.Span(j+1))
			if err != nil {
				return nil, err
			}
			combine(terminals[j], st.Chance/(st.Chance+later), next, later/(st.Chance+later))
			next.Release()
		}
		later += st.Chance
	}
	return terminals, nil
}

// Value implements Model.
func (m *Staged) Value(ctx context.Context, t Terms) (*solver.Field, float64, error) {
	running := m.running(nil, 0)
	defer running.Release()
	terminals, err := m.terminals(ctx, t, running, nil)
	if err != nil {
		return nil, 0, err
	}
	defer release(terminals...)
	v, err := m.evolve(ctx, terminals[0], running, nil, 0, m.Span(0))
	if err != nil {
		return nil, 0, err
	}
	feasibleSets, err := m.feasibleSets(ctx, t.MaxRemaining)
	defer release(feasibleSets...)
	if err == nil && t.Bounded() {
		err = m.restrictToReach(ctx, v, feasibleSets[0], m.Span(0))
	}
	return v, m.evenCost(running, m.MeanTime()), err
}

// feasibleSets returns, for each stage, a field that is Far where the stage must not
// end: above max_remaining, or too far from the next stage's feasible. Time stepping
// cannot tell this, since it spreads values faster than the vehicle moves.
func (m *Staged) feasibleSets(ctx context.Context, maxRemaining float64) ([]*solver.Field, error) {
	feasibleSets := make([]*solver.Field, len(m.Stages))
	if math.IsInf(maxRemaining, 1) {
		return feasibleSets, nil
	}
	for j, st := range slices.Backward(m.Stages) {
		var err error
		if feasibleSets[j], err = m.terminalField(ctx, st.Odds, Terms{Objective: risk.WorstCase{}, MaxRemaining: maxRemaining}, false); err != nil {
			return nil, err
		}
		if j+1 < len(feasibleSets) {
			if err := m.restrictToReach(ctx, feasibleSets[j], feasibleSets[j+1], m.Span(j+1)); err != nil {
				return nil, err
			}
		}
	}
	return feasibleSets, nil
}

// Safest implements Model. It goes to the least worst case by the first reveal and stays. Where the
// stages reveal different outcomes, it bisects for the lowest maxRemaining instead.
func (m *Staged) Safest(ctx context.Context, o risk.Objective) ([]route.Path, error) {
	const halvings = 12
	_, first := m.Soonest()
	if len(first.Outcomes) == len(m.Odds().Outcomes) {
		return m.leastWorstCase(ctx, m.Staged)
	}
	lo, hi := 0.0, risk.Largest(m.Targets.GridCosts(m.Odds().Outcomes, m.Start))*(1+travel.GridError)
	for range halvings {
		feasibleSets, err := m.feasibleSets(ctx, (lo+hi)/2)
		if err != nil {
			return nil, err
		}
		limit := max(m.Span(0), m.Ground.Rate(m.Start).Time)
		if _, ok := (scan{cost: m.tiles(feasibleSets[0]), reach: m.Reach, limit: limit}).lowest(); ok {
			hi = (lo + hi) / 2
		} else {
			lo = (lo + hi) / 2
		}
		release(feasibleSets...)
	}
	return m.Propose(ctx, Terms{Objective: o, MaxRemaining: hi})
}
