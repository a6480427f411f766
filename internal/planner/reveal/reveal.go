// Package reveal describes when the outcome becomes known. It takes a Reveal as
// the request gives it and what has happened since, and returns a Schedule: the
// joint distribution of the time and the outcome from now on.
//
// Fixed, Discrete and Inspections become a table of stages (paper 3.1, 3.2 and
// appendix B). Exponential (3.3) and Distribution become a survival function.
package reveal

import (
	"math/rand/v2"

	"github.com/hedgeway/hedgeway/internal/fault"
)

// Reveal is how the outcome becomes known: Fixed, Discrete, Inspections,
// Exponential or Distribution.
type Reveal interface {
	// Name is the reveal's type in the API.
	Name() string
	// Schedule checks the reveal, and conditions it on the time elapsed and the outcomes ruled out.
	Schedule(prior *Prior) (Schedule, error)
}

// Prior is what a Reveal is read against.
type Prior struct {
	// Probabilities and RuledOut have an entry for each outcome.
	Probabilities []float64
	RuledOut      []bool
	Elapsed       float64
	// Find returns the index of the outcome with an id, or an error that points at pointer.
	Find func(id, pointer string) (int, error)
	Warn Warn

	MaxStages, MaxSamples int
}

// Schedule is *Staged or *Continuous. Its times count from now.
type Schedule interface {
	// Odds is the distribution of outcomes, whenever the reveal comes.
	Odds() Odds
	// Soonest is the first time at which the reveal can come, with the odds then.
	Soonest() (time float64, then Odds)
	// MeanTime is the mean time of the reveal.
	MeanTime() float64
	// AsStages returns the stages. A continuous reveal is one, which lasts for as long as it can come.
	AsStages() []Stage
	// Draw samples a reveal.
	Draw(random *rand.Rand) (time float64, outcome int)
	// Among leaves out the outcomes, all of probability 0, that fail a test.
	Among(keep func(outcome int) bool) Schedule
}

// Beyond these scales of time, the drive would vanish in the rounding of the wait, or the other way round.
const leastScale, mostScale = 1e-12, 1e12

func errNothingLeft() error {
	return fault.Invalid("/ruled_out", "every outcome with a chance has been ruled out or has passed; rule out fewer, or plan a route to the known target")
}

func errOverdue(elapsed float64) error {
	return fault.Invalid("/elapsed", "after %g the reveal has already come; give a smaller elapsed, or a later reveal", elapsed)
}
