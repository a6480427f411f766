package steer

import (
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/steer/hjb"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Estimate is the work of one search under the given constraints, and the memory that it holds. exact says that geometry prices every path.
func Estimate(schedule reveal.Schedule, before *world.Variant, exact, bounded bool, chances int) (work float64, bytes int64) {
	// A chance constraint takes about this many rounds, and max_remaining two more.
	const roundsAChance = 4
	// seedBytes is a solver.Seed, with room for its list to grow.
	const seedBytes = 48
	// The baselines, a proposal and one step of polish trace their paths. A polish takes more only while paths are few.
	const tracedEvaluations = 3
	const exactEvaluations, heldEvaluations, coneWork, coneBytes = 12, 4, 60, 80
	points, outcomes := strategy.Points(schedule), len(schedule.Odds().Outcomes)
	if exact {
		work, bytes = hjb.Estimate(schedule, before, min(outcomes, travel.ManyTargets))
		work += float64(exactEvaluations*points) * (travel.RowWork(before, outcomes) + coneWork*float64(outcomes))
		bytes += int64(heldEvaluations*points*outcomes) * coneBytes
	} else {
		work, bytes = hjb.Estimate(schedule, before, outcomes)
		paths := tracedEvaluations * points * outcomes
		work, bytes = work+float64(paths)*travel.PathWork(before.Frame), bytes+int64(paths)*travel.PathBytes(before.Frame)/2
	}
	rounds := 1 + roundsAChance*chances
	if bounded {
		rounds, bytes = rounds+2, bytes+int64(before.Nodes())*seedBytes
	}
	return work * float64(rounds), bytes
}
