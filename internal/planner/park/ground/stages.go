package ground

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/world"
)

// PointsForStages is how many points of all areas together a vehicle first chooses among,
// stage after stage: as many as let a budget try all their sequences.
func PointsForStages(schedule reveal.Schedule, budget int) int {
	const fewest, most = 9, 100
	stages := len(schedule.AsStages())
	if stages == 1 {
		return 0
	}
	return int(min(max(math.Pow(float64(budget)/4, 1/float64(stages)), fewest), most))
}

// addForStages adds n of the points tried so far, each the farthest from those before it. The
// best sequence need not use a point that is good by itself, so they cover the areas evenly.
func (s *Search) addForStages(n int) {
	for k, points := range s.tried {
		distances := slices.Repeat([]float64{math.Inf(1)}, len(points))
		for range min((n+len(s.tried)-1)/len(s.tried), len(points)) {
			next := points[floats.MaxIdx(distances)].Vec
			s.keep(k, next)
			for i := range points {
				distances[i] = min(distances[i], points[i].Dist(next))
			}
		}
	}
}

// lowerInStages moves the points that a strategy heads for, and adds them. It moves each run
// of stages with one point as a whole, and then a few stages at a time (block coordinate descent).
// The last point is also tried where the last stage ends, which drives less.
func (s *Search) lowerInStages(ctx context.Context, from *park.Strategy, g goal) error {
	const atOnce = 3
	staged, ok := s.Problem.Schedule.(*reveal.Staged)
	if !ok {
		return nil
	}
	n := len(staged.Stages)
	to, owners := make([]world.Vec, n), make([]int, n)
	var runs, singles [][]int // of the stages whose points lie in areas
	for j := range n {
		spot := from.Spots[min(j, len(from.Spots)-1)]
		if to[j], owners[j] = s.Problem.Spots[spot], s.Owners[spot]; owners[j] < 0 || n == 1 {
			continue
		}
		if singles = append(singles, []int{j}); j == 0 || to[j] != to[j-1] || owners[j] != owners[j-1] {
			runs = append(runs, nil)
		}
		runs[len(runs)-1] = append(runs[len(runs)-1], j)
	}
	blocks := slices.Collect(slices.Chunk(runs, atOnce))
	if len(runs) < len(singles) {
		blocks = slices.AppendSeq(blocks, slices.Chunk(singles, atOnce))
	}
	for k, block := range blocks {
		if k > 0 && s.Budget <= 0 {
			break
		}
		place := func(at []world.Vec) []world.Vec {
			moved := slices.Clone(to)
			for i, run := range block {
				for _, j := range run {
					moved[j] = at[i]
				}
			}
			return moved
		}
		d := descent{site: s.Site, scale: from.Remaining, f: func(at []world.Vec) (float64, error) {
			s.Budget -= n
			f, err := s.Problem.Follow(ctx, place(at))
			return g(f), err
		}}
		for _, run := range block {
			area := owners[run[0]]
			d.best, d.areas, d.size = append(d.best, to[run[0]]), append(d.areas, s.Areas[area]), max(d.size, 2*s.spacing[area])
		}
		if err := d.run(ctx); err != nil {
			return err
		}
		to = place(d.best)
	}
	path, err := s.Site.Drive(ctx, s.Problem.Start, to)
	for j := 0; j < n && err == nil; j++ {
		if area := owners[j]; area >= 0 {
			s.keep(area, to[j])
			if end := path.At(s.Site.Ground.Site, staged.End()).Vec; j == n-1 && s.Areas[area].Contains(end) {
				s.keep(area, end)
			}
		}
	}
	return err
}
