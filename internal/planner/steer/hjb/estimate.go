package hjb

import (
	"math"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Horizon is how far a model needs the time from the start solved: 0, some time, or +Inf.
func Horizon(schedule reveal.Schedule, before *world.Variant) float64 {
	if s, ok := schedule.(*reveal.Staged); ok && (s.End() == 0 || len(s.Stages) == 1 && !before.Variation().CostVaries) {
		return s.End()
	}
	return math.Inf(1)
}

// Estimate is the work of one proposal from some fields, and the memory that it holds.
func Estimate(schedule reveal.Schedule, before *world.Variant, fields int) (work float64, bytes int64) {
	if staged, ok := schedule.(*reveal.Staged); ok {
		return estimateStaged(staged, before)
	}
	return estimateContinuous(schedule.(*reveal.Continuous), before, fields)
}

func estimateStaged(s *reveal.Staged, before *world.Variant) (work float64, bytes int64) {
	const fieldsAStage = 2 // a terminal cost and a feasible set
	varies, fields := before.Variation().CostVaries, 1
	for j := range s.Stages {
		work += float64(before.Nodes())
		if j > 0 || varies {
			stepping, memory := EstimateStepping(before, s.Span(j))
			work, bytes, fields = work+stepping, max(bytes, memory), fields+fieldsAStage
		}
	}
	return work, bytes + int64(fields)*before.FieldBytes()
}

func estimateContinuous(c *reveal.Continuous, before *world.Variant, targets int) (work float64, bytes int64) {
	const fields = 8
	work, bytes = float64(before.Nodes()*(fields+targets)), fields*before.FieldBytes()
	if c.Memoryless {
		return work, bytes
	}
	// Stepping with the hazard is cut short to fit the limit on work, and the leg before it is not.
	_, memory := EstimateStepping(before, c.InverseSurvival(tailChance))
	if before.Variation().CostVaries {
		stepping, _ := EstimateStepping(before, c.InverseSurvival(1-earlyChance))
		work += stepping
	}
	return work, bytes + memory
}

// EstimateStepping estimates stepping over a span of time, before the true top speed is known.
func EstimateStepping(before *world.Variant, span float64) (work float64, bytes int64) {
	shortest, typical := before.StepTimes()
	drive, drives := crossings*typical*before.Diagonal(), 1.0
	if before.Variation().CostVaries && span > drive { // to a long wait, and from it
		drives = 2
	}
	steps := math.Ceil(min(span, drives*drive) / shortest * math.Sqrt2)
	return steppingWork(before.Grid, steps), int64(drives) * solver.HistoryBytes(before.Grid, int(min(steps, math.MaxInt32)))
}

// steppingWork is the work of some time steps. A step of a node is far cheaper
// than a node of a field, but a step has a fixed cost too.
func steppingWork(g solver.Grid, steps float64) float64 {
	const stepsANode, fixedNodes = 20, 10_000
	return steps * float64(g.Nodes()+fixedNodes) / stepsANode
}
