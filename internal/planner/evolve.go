package planner

import (
	"context"
	"math"

	"github.com/hedgeway/hedgeway/internal/solver"
)

// crossings is how many times the longest drive from the start it takes for the
// value to stop changing, when time costs the same everywhere: two such drives
// join any two places, and the rest outlasts the scheme's blur.
const crossings = 3

// evolution sets up stepping back over a span of time, within the limit on work.
func (s *survey) evolution(terminal, running *solver.Field, span float64) (solver.Evolution, error) {
	steps := math.Ceil(span / solver.StableStep(s.ground.Time))
	if _, err := s.admit(steppingWork(s.problem, steps), 0); err != nil {
		return solver.Evolution{}, err
	}
	return solver.Evolution{Time: s.ground.Time, Terminal: terminal, Running: running, Steps: int(steps), Dt: span / max(steps, 1)}, nil
}

// evolve returns the value a span of time before terminal is paid. The span
// begins at start on the clock of the cone, which may be nil.
func (s *survey) evolve(ctx context.Context, terminal, running, cone *solver.Field, start, span float64) (*solver.Field, error) {
	if running == nil && span > 0 {
		// The time that is cut is put first, where the cone is no narrower for it.
		settled := min(span, crossings*s.farthest())
		start, span = start+span-settled, settled
	}
	e, err := s.evolution(terminal, running, span)
	if err != nil {
		return nil, err
	}
	e.Reach, e.Start = cone, start
	defer s.advance(ctx, 0.2)
	return s.Kernel.Evolve(ctx, e)
}

// evenCost is the cost of a time that stepping leaves out when there is no running field.
func (s *survey) evenCost(running *solver.Field, time float64) float64 {
	if running != nil {
		return 0
	}
	return time * s.ground.RunningCost(s.start.Vec)
}
