package hjb

import (
	"cmp"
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
		proposals, err := leg{Problem: m.Problem, reach: m.Reach, span: m.End(), cost: m.terminal(m.Odds(), t)}.bestWaypoints(ctx)
		return pathsOf(proposals), err
	}
	feasible, err := m.feasibleSets(ctx, t.MaxRemaining)
	if err != nil {
		return nil, err
	}
	defer release(feasible...)
	terminals, err := m.terminals(ctx, t, running, m.Reach.Field)
	if err != nil {
		return nil, err
	}
	defer release(terminals...)
	ends := make([]legEnd, len(m.Stages))
	for j := range ends {
		ends[j] = legEnd{terminals[j], feasible[j], running, j+1 < len(ends)}
	}
	return m.forwards(ctx, ends)
}

// forwards takes the best leg at each stage. It then goes back to the rivals that it passed over, the closest first.
func (m *Staged) forwards(ctx context.Context, ends []legEnd) (paths []route.Path, _ error) {
	const mostPaths = 6
	type partial struct {
		proposal
		stages int // that it has driven
	}
	for open := []partial{{proposal{path: route.Stationary(m.Start)}, 0}}; len(open) > 0 && len(paths) < mostPaths; {
		slices.SortStableFunc(open, func(a, b partial) int { return cmp.Compare(a.regret, b.regret) })
		p, later := open[0], 1.0
		open = open[1:]
		for j, stage := range m.Stages {
			if j >= p.stages {
				legs, err := m.extend(ctx, p.path.Wait(m.Ground.Site, m.Began(j)), stage.Until, ends[j])
				if err != nil {
					return nil, err
				}
				for _, rival := range legs[1:] {
					open = append(open, partial{proposal{rival.path, p.regret + later*rival.regret}, j + 1})
				}
				p.path = legs[0].path
			}
			later -= stage.Chance
		}
		paths = append(paths, p.path)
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
	sets, err := m.feasibleSets(ctx, t.MaxRemaining)
	defer release(sets...)
	if err == nil && t.Bounded() {
		err = m.restrictToReach(ctx, v, sets[0], m.Span(0))
	}
	return v, m.evenCost(running, m.MeanTime()), err
}

// feasibleSets returns, for each stage, a field that is Far where the stage must not
// end: above max_remaining, or too far from the next stage's set. Time stepping
// cannot tell this, since it spreads values faster than the vehicle moves.
func (m *Staged) feasibleSets(ctx context.Context, maxRemaining float64) ([]*solver.Field, error) {
	sets := make([]*solver.Field, len(m.Stages))
	if math.IsInf(maxRemaining, 1) {
		return sets, nil
	}
	for j, st := range slices.Backward(m.Stages) {
		var err error
		if sets[j], err = m.terminalField(ctx, st.Odds, Terms{Objective: risk.WorstCase{}, MaxRemaining: maxRemaining}, false); err != nil {
			return nil, err
		}
		if j+1 < len(sets) {
			if err := m.restrictToReach(ctx, sets[j], sets[j+1], m.Span(j+1)); err != nil {
				return nil, err
			}
		}
	}
	return sets, nil
}

// Safest implements Model. It goes to the least worst case by the first reveal and stays. Where the
// stages reveal different outcomes, it bisects for the lowest bound instead.
func (m *Staged) Safest(ctx context.Context, o risk.Objective) ([]route.Path, error) {
	const halvings = 10
	_, first := m.Soonest()
	if len(first.Outcomes) == len(m.Odds().Outcomes) {
		return m.leastWorstCase(ctx, m.Staged)
	}
	perCell := m.Ground.Rate(m.Start)
	lo, hi := 0.0, risk.Largest(m.Targets.GridCosts(m.Odds().Outcomes, m.Start))
	hi += travel.FieldError(hi, perCell.Cost)
	for range halvings {
		sets, err := m.feasibleSets(ctx, (lo+hi)/2)
		if err != nil {
			return nil, err
		}
		limit := max(m.Span(0), perCell.Time)
		if _, ok := (scan{cost: m.tiles(sets[0]), reach: m.Reach, limit: limit}).lowest(); ok {
			hi = (lo + hi) / 2
		} else {
			lo = (lo + hi) / 2
		}
		release(sets...)
	}
	return m.Propose(ctx, Terms{Objective: o, MaxRemaining: hi + travel.FieldError(hi, perCell.Cost)})
}
