package steer

import (
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/steer/hjb"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Estimate is the work of one search under the given constraints, and the memory that it holds.
func Estimate(schedule reveal.Schedule, before *world.Variant, bounded bool, chances int) (work float64, bytes int64) {
	// A chance constraint takes about this many rounds, and max_remaining two more.
	const roundsAChance = 4
	// seedBytes is a solver.Seed, with room for its list to grow.
	const seedBytes = 48
	// The baselines, a proposal and one step of polish. A polish takes more only while paths are few.
	const evaluations = 3
	work, bytes = hjb.Estimate(schedule, before)
	paths := evaluations * strategy.Points(schedule) * len(schedule.Odds().Outcomes)
	work, bytes = work+float64(paths)*travel.PathWork(before.Frame), bytes+int64(paths)*travel.PathBytes(before.Frame)/2
	rounds := 1 + roundsAChance*chances
	if bounded {
		rounds, bytes = rounds+2, bytes+int64(before.Nodes())*seedBytes
	}
	return work * float64(rounds), bytes
}
