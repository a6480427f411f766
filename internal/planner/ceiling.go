package planner

import (
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
)

// gates returns, for each stage, a field that is Far where the stage must not
// end: above the ceiling, or too far from the next stage's gate. Time stepping
// cannot tell this, since it spreads values faster than the vehicle moves.
func (m *staged) gates(ctx context.Context, s *survey, ceiling float64) ([]*solver.Field, error) {
	gates := make([]*solver.Field, len(m.stages))
	if math.IsInf(ceiling, 1) {
		return gates, nil
	}
	for j, st := range slices.Backward(m.stages) {
		var err error
		if gates[j], err = s.spread(ctx, st.odds, terms{objective: WorstCase{}, ceiling: ceiling}, false); err != nil {
			return nil, err
		}
		if j+1 < len(gates) {
			if err := s.confine(ctx, gates[j], gates[j+1], m.span(j+1)); err != nil {
				return nil, err
			}
		}
	}
	return gates, nil
}

// confine makes f Far wherever a gate cannot be reached within a span of time.
func (s *survey) confine(ctx context.Context, f, gate *solver.Field, span float64) error {
	var seeds []solver.Seed
	for at, v := range gate.Values {
		if v < solver.Far && s.ground.Time.Values[at] < solver.Blocked {
			seeds = append(seeds, solver.Seed{Node: gate.NodeAt(at)})
		}
	}
	limit := float32(min(span, float64(solver.Far/2)))
	time, err := s.Kernel.Solve(ctx, solver.Eikonal{Cost: s.ground.Time, Seeds: seeds, Limit: max(limit, solver.MinCost)})
	if err != nil {
		return err
	}
	defer time.Release()
	for at, t := range time.Values {
		if t > limit {
			f.Values[at] = solver.Far
		}
	}
	return nil
}

// safest goes to the least worst case by the first reveal and stays. Where the
// stages reveal different outcomes, it bisects for the lowest ceiling instead.
func (m *staged) safest(ctx context.Context, s *survey) ([]route.Path, error) {
	const halvings = 12
	_, first := m.soonest()
	if len(first.members) == len(m.overall.members) {
		return s.shelter(ctx)
	}
	lo, hi := 0.0, largest(s.read(s.live(m.overall).members, s.start.Vec))*(1+gridError)
	for range halvings {
		gates, err := m.gates(ctx, s, (lo+hi)/2)
		if err != nil {
			return nil, err
		}
		limit := max(m.span(0), s.ground.Rate(s.start.Vec).Time)
		if _, ok := (scan{land: s.field(gates[0]), reach: s.reach, limit: limit}).lowest(); ok {
			hi = (lo + hi) / 2
		} else {
			lo = (lo + hi) / 2
		}
		release(gates...)
	}
	return m.steer(ctx, s, terms{objective: s.problem.Objective, ceiling: hi})
}

// shelter returns drives to the least worst case that can be reached before any reveal.
func (s *survey) shelter(ctx context.Context) ([]route.Path, error) {
	time, then := s.problem.model.soonest()
	if time == 0 {
		return nil, nil
	}
	return leg{survey: s, reach: s.reach, span: time, land: s.terminal(then, unbounded(WorstCase{}))}.dash(ctx)
}

// gridCeiling raises a ceiling that the start keeps, but that the grid says it
// breaks. With an immediate reveal possible, no drive could otherwise begin.
func (s *survey) gridCeiling(ctx context.Context, ceiling float64) (float64, error) {
	time, then := s.problem.model.soonest()
	if time > 0 {
		return ceiling, nil
	}
	members := s.live(then).members
	_, exact, err := s.fan(ctx, members, s.start.Vec)
	if err != nil || largest(exact[0]) > ceiling {
		return ceiling, err
	}
	return max(ceiling, largest(s.read(members, s.start.Vec))*(1+tie)), nil
}

// useUpCeiling steers once more if the grid overstates the best course's worst
// case, since the ceiling may then have ruled out a better course that keeps it.
func (s *search) useUpCeiling(ctx context.Context) error {
	best, t := s.best(s.courses), s.terms()
	cell := s.ground.Rate(best.drive.End().Vec).Cost
	if !t.bounded() || best.gridWorst-best.guard < cell/2 {
		return nil
	}
	s.allowance = best.gridWorst - best.guard - cell/4
	t.allowance = s.allowance
	found, err := s.propose(ctx, t)
	s.admit(found...)
	return err
}

// errCeiling names the lowest max_remaining that one of the courses keeps.
func (s *survey) errCeiling(courses []*course) error {
	least := math.Inf(1)
	for _, c := range courses {
		least = min(least, c.guard)
	}
	asked, nearest := s.problem.ceiling(), roundUp(least)
	err := fault.New(fault.Infeasible, "/constraints/max_remaining",
		"no drive keeps the remaining cost within %g wherever the reveal can come; the nearest max_remaining that works is %g", asked, nearest)
	if time, _ := s.problem.model.soonest(); time > 0 && least-asked <= s.gridSlack(asked) {
		err.Detail += finerMayHelp
	}
	err.NearestFeasible = &nearest
	return err
}

const finerMayHelp = "; the miss is within the grid's error, so a finer resolution may help"

// gridSlack is how far the grid can misjudge a remaining cost.
func (s *survey) gridSlack(cost float64) float64 {
	return gridError/2*cost + 2*s.ground.Rate(s.start.Vec).Cost
}

// roundUp rounds up to five significant digits, past any rounding in the last of sixteen.
func roundUp(x float64) float64 {
	if x <= 0 {
		return 0
	}
	scale := math.Pow10(4 - int(math.Floor(math.Log10(x))))
	if up := math.Round(x*scale) / scale; up >= x {
		return up
	}
	return math.Ceil(x*scale+1e-9) / scale
}
