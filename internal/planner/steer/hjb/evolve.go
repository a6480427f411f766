package hjb

import (
	"context"
	"math"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/progress"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/solver"
)

// crossings is how many times the longest path from the start it takes for the
// value to stop changing, when time costs the same everywhere: two such paths
// join any two places, and the rest outlasts the scheme's blur.
const crossings = 3

// evolution sets up stepping back over a span of time, within the limit on work.
func (g *Problem) evolution(terminal, running *solver.Field, span float64) (solver.Evolution, error) {
	steps := math.Ceil(span / solver.StableStep(g.Gaps.Time))
	if err := fault.TooMuchWork(steppingWork(g.Ground.Grid, steps), g.MaxWork); err != nil {
		return solver.Evolution{}, err
	}
	return solver.Evolution{Time: g.Gaps.Time, Terminal: terminal, Running: running, Steps: int(steps), Dt: span / max(steps, 1)}, nil
}

// evolve returns the value a span of time before terminal is paid. The span
// begins at start on the clock of the cone, which may be nil.
func (g *Problem) evolve(ctx context.Context, terminal, running, cone *solver.Field, start, span float64) (*solver.Field, error) {
	switch {
	case span == 0:
		return g.step(ctx, terminal, running, cone, start, span)
	case running != nil:
		return g.evolveWaiting(ctx, terminal, running, cone, start, span)
	}
	// The time that is cut is put first, where the cone is no narrower for it.
	settled := min(span, crossings*g.farthest())
	return g.step(ctx, terminal, nil, cone, start+span-settled, settled)
}

// step is evolve through every step of the span.
func (g *Problem) step(ctx context.Context, terminal, running, cone *solver.Field, start, span float64) (*solver.Field, error) {
	e, err := g.evolution(terminal, running, span)
	if err != nil {
		return nil, err
	}
	e.Reach, e.Start = cone, start
	defer progress.Advance(ctx, 0.2)
	return g.Ground.Kernel.Evolve(ctx, e)
}

// evenCost is the cost of a time that stepping leaves out when there is no running field.
func (g *Problem) evenCost(running *solver.Field, time float64) float64 {
	if running != nil {
		return 0
	}
	return time * g.Ground.RunningCost(g.Start)
}

// running returns the cost of a unit of time at each node, or nil if that is the
// same wherever the start can reach by the horizon. The caller may release it.
func (g *Problem) running(reach *travel.Field, horizon float64) *solver.Field {
	const rounding = 1e-6
	if !g.Ground.CostVaries {
		return nil
	}
	k := solver.NewField(g.Ground.Grid, 0)
	least, most := solver.Far, float32(0)
	for at, time := range g.Gaps.Time.Values {
		if time < solver.Blocked {
			k.Values[at] = g.Gaps.Cost.Values[at] / time
			if reach == nil || float64(reach.Values[at]-2*time) <= horizon {
				least, most = min(least, k.Values[at]), max(most, k.Values[at])
			}
		}
	}
	if most <= least*(1+rounding) {
		k.Release()
		return nil
	}
	return k
}

// farthest is the longest time from the start to anywhere. The reach must be complete.
func (g *Problem) farthest() float64 { return float64(highest(g.Reach.Field)) }

// highest is the largest value of a field that is not Far, or 0.
func highest(f *solver.Field) (most float32) {
	for _, v := range f.Values {
		if v > most && v < solver.Far {
			most = v
		}
	}
	return most
}

// restrictToReach makes f Far wherever a feasible cannot be reached within a span of time.
func (g *Problem) restrictToReach(ctx context.Context, f, feasible *solver.Field, span float64) error {
	var seeds []solver.Seed
	for at, v := range feasible.Values {
		if v < solver.Far && g.Gaps.Time.Values[at] < solver.Blocked {
			seeds = append(seeds, solver.Seed{Node: feasible.NodeAt(at)})
		}
	}
	limit := float32(min(span, float64(solver.Far/2)))
	time, err := g.Ground.Kernel.Solve(ctx, solver.Eikonal{Cost: g.Gaps.Time, Seeds: seeds, Limit: max(limit, solver.MinCost)})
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
