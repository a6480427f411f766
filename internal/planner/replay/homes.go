package replay

import (
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/park/fleet"
	"github.com/hedgeway/hedgeway/internal/planner/progress"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
)

// atRest is the fleet.Site of vehicles that have all the time to reach their spots. Its places are the spots, and then the starts.
type atRest struct {
	// costs has a row for each spot, and ways an entry for each vehicle.
	costs [][]float64
	ways  []networkWays
}

func (s *atRest) Ways(_ context.Context, from int) (fleet.Ways, error) {
	return s.ways[from-len(s.costs)], nil
}

func (s *atRest) Costs(_ context.Context, places []int) ([][]float64, error) {
	return pick(s.costs, places), nil
}

// bestHomes returns the best fixed lineup among a pool of spots, given their costs to the forecast's targets.
func (r *run[P]) bestHomes(ctx context.Context, pool []int, costs [][]float64, f *forecast[P]) ([]int, error) {
	const allTheTime = 1e12
	for i, target := range f.targets {
		if !slices.ContainsFunc(costs, func(row []float64) bool { return !math.IsInf(row[i], 1) }) {
			at := r.spots.point(target)
			return nil, fault.New(fault.Unreachable, "/history", "no way leads from any spot to the history's orders at [%.10g, %.10g]; open one, or leave those orders out", at.X, at.Y)
		}
	}
	site := &atRest{costs: costs}
	p := &fleet.Problem{
		Terms: park.Terms{Schedule: reveal.Once(allTheTime, f.odds()), Objective: r.Objective},
		Site:  site, Capacity: pick(r.spots.capacity, pool),
	}
	for v, start := range r.starts {
		times, err := r.site.costs(ctx, start.place, pick(r.spots.places, pool))
		if err != nil {
			return nil, err
		}
		ways := make(networkWays, len(pool))
		for k, t := range times {
			ways[k] = []stop[int]{{k, t}}
		}
		// A delay keeps vehicles that start at spots from settling for those.
		site.ways, p.Vehicles = append(site.ways, ways), append(p.Vehicles, fleet.Vehicle{Place: len(pool) + v, Delay: 1})
	}
	solution, err := fleet.Solve(progress.With(ctx, func(float64) {}), p, nil)
	if err != nil {
		return nil, r.explainRoom(err, "from their starts")
	}
	return pick(pool, solution.Lineups[0]), nil
}
