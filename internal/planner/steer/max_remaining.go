package steer

import (
	"context"
	"math"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/steer/hjb"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
)

// boundOnGrid raises a bound that the start keeps, but that the grid says it
// breaks. With an immediate reveal possible, no path could otherwise begin.
func (s *Search) boundOnGrid(ctx context.Context, bound float64) (float64, error) {
	time, then := s.Schedule.Soonest()
	if time > 0 {
		return bound, nil
	}
	outcomes := then.Outcomes
	_, exact, err := s.Targets.Paths(ctx, s.Ground.Runner, outcomes, s.Start)
	if err != nil || risk.Largest(exact[0]) > bound {
		return bound, err
	}
	return max(bound, risk.Largest(s.Targets.GridCosts(outcomes, s.Start))*(1+hjb.Tie)), nil
}

// raiseBoundOnGrid steers once more if the grid overstates the best strategy's worst
// case, since max_remaining may then have ruled out a better strategy that keeps it.
func (s *Search) raiseBoundOnGrid(ctx context.Context) error {
	best, t := s.best(s.strategies), s.Terms()
	cell := s.Ground.Rate(best.Path.End().Vec).Cost
	if !t.Bounded() || best.GridWorst-best.WorstBound < cell/2 {
		return nil
	}
	s.overstated = best.GridWorst - best.WorstBound - cell/4
	found, err := s.propose(ctx, t)
	s.admit(found...)
	return err
}

// errMaxRemaining names the lowest max_remaining that one of the strategies keeps.
func (s *Search) errMaxRemaining(strategies []*strategy.Strategy) error {
	least := math.Inf(1)
	for _, c := range strategies {
		least = min(least, c.WorstBound)
	}
	asked, nearest := s.MaxRemaining, roundUp(least)
	err := fault.New(fault.Infeasible, "/constraints/max_remaining",
		"no drive keeps the remaining cost within %g wherever the reveal can come; the nearest max_remaining that works is %g", asked, nearest)
	if time, _ := s.Schedule.Soonest(); time > 0 && least-asked <= s.Ground.GridSlack(s.Start, asked) {
		err.Detail += finerMayHelp
	}
	err.NearestFeasible = &nearest
	return err
}

const finerMayHelp = "; the miss is within the grid's error, so a finer resolution may help"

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
