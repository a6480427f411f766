// Package scenario checks what a question means, before any work is done on it. A Scenario goes in. A Problem
// comes out, with its defaults filled in and its reveal conditioned on what has happened since it began.
package scenario

import (
	"github.com/hedgeway/hedgeway/internal/planner/demand"
	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Scenario is one question: where to go from Start until the outcome is known.
// The planner checks what its fields mean; every number must be finite.
type Scenario struct {
	World world.Spec
	Start world.Point
	// StartPlace, if it is set, names the start. StartLevel is the level of a layout that Start is on.
	StartPlace, StartLevel string
	// Exactly one of Outcomes and Demand is set.
	Outcomes []Outcome
	Demand   *demand.Demand
	// Reveal is nil when the outcome is known now.
	Reveal reveal.Reveal
	// Objective is Expected when nil.
	Objective   risk.Objective
	Constraints Constraints
	// Waiting, a positive MoveCost or a layout selects the parking model.
	Waiting  *park.Waiting
	MoveCost float64
	// BranchPaths says whether branches get their paths. When nil they do, unless there are many outcomes.
	BranchPaths *bool

	HighAccuracy bool
	// Seed fixes the draw among strategies.
	Seed *uint64
	// Snap is how far a blocked start or target may be moved.
	Snap float64
	// Elapsed and RuledOut condition the scenario on what has happened since it began.
	Elapsed  float64
	RuledOut []string
	// WithScene adds to a Plan or a Field what a picture of it needs.
	WithScene bool
	// Warnings are about how the scenario was made, and go into its answer.
	Warnings []string
}

// Outcome is one way in which the uncertainty can end.
type Outcome struct {
	ID     string // its Place when empty, or else its index
	Target world.Point
	// Place, if it is set, names the target. Level is the level of a layout that Target is on.
	Place, Level string
	Probability  *float64
	Changes      *world.Changes
}

// Constraints bound the cost that remains after the reveal.
type Constraints struct {
	MaxRemaining *float64
	Chance       []risk.Chance
}

// PathsByDefault is the most outcomes for which branches get their paths unasked.
const PathsByDefault = 256

// Model names the reveal, or is "route" if there is none.
func (s *Scenario) Model() string {
	if s.Reveal == nil {
		return "route"
	}
	return s.Reveal.Name()
}

// Limits bound what one request may ask for. Errors name the flag in brackets.
type Limits struct {
	world.Limits       // [--max-nodes, --max-vertices, --max-formula-bytes]
	Outcomes     int   // also stages, spots, vehicles, representatives and a matrix's smaller side [--max-outcomes]
	Samples      int   // simulated, of demand or of a reveal time, and a matrix's entries [--max-samples]
	Work         int64 // in units of one node of one field [--max-work]
}
