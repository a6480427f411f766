package hjb

import (
	"context"
	"math"

	"github.com/hedgeway/hedgeway/internal/planner/pareto"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/solver"
)

// Front prunes all the nodes in reach by the first reveal (paper 4.3). With a limit, the criterion is the risk.
func (m *Staged) Front(ctx context.Context, t Terms, limit *float64) (front pareto.Front, err error) {
	until, then := m.Soonest()
	rho := m.terminal(then, t)
	criterion := risk.Largest
	if limit != nil {
		// Equal risks must not differ by the order in which they were summed.
		criterion = func(costs []float64) float64 { return math.Round(risk.Exceedance(rho.p, costs, *limit)*1e12) / 1e12 }
	}
	for t, earliest := range m.Reach.Minima {
		if float64(earliest) > until {
			continue
		}
		// floor leaves the tile's least costs in rho.costs.
		if floor := rho.floor(t); floor >= solver.Far || front.Dominates(criterion(rho.costs), float64(floor)) {
			continue
		}
		for n, expected := range rho.tile(t) {
			if expected >= solver.Far || float64(m.Reach.Tile(t)[n]) > until {
				continue
			}
			if c := criterion(rho.column(n)); !front.Dominates(c, float64(expected)) {
				waypoint := m.Ground.FreePoint(m.Reach.NodeAt(t*solver.TileNodes + n))
				front.Add(pareto.Point{Criterion: c, ExpectedRemaining: float64(expected), Waypoint: waypoint})
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return front, nil
}
