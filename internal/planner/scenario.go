package planner

import (
	"github.com/hedgeway/hedgeway/internal/planner/demand"
	"github.com/hedgeway/hedgeway/internal/planner/matrix"
	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/park/coverage"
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

// The trade-offs against the expected remaining cost.
const (
	WorstExpected FrontKind = "worst_expected"
	RiskExpected  FrontKind = "risk_expected"
)

// FrontQuery asks for a Pareto front.
type FrontQuery struct {
	Scenario
	Kind      FrontKind // WorstExpected when empty
	Limit     *float64  // the remaining cost whose excess is the risk
	MaxPoints int       // 0 picks the default
}

// The fields of a scenario.
const (
	OutcomeField    FieldKind = "outcome"    // uᵢ, the cost to one outcome's target
	TerminalField   FieldKind = "terminal"   // ρ, the objective's measure of the remaining cost
	ValueField      FieldKind = "value"      // the plan's value from every start
	ReachableField  FieldKind = "reachable"  // the time from the start, and the set in reach by the first reveal
	MotionlessField FieldKind = "motionless" // where waiting for an exponential reveal is best
)

// FieldQuery asks for a field.
type FieldQuery struct {
	Scenario
	Kind    FieldKind
	Outcome string // the id for OutcomeField; may be empty when there is only one
	// Time is the horizon of ReachableField. The default is the first stage's
	// time, or the mean of a continuous reveal time.
	Time *float64
}

// SimulationQuery asks for a Monte Carlo trial of the plan and its baselines.
// The scenario's Seed fixes the draws; it is 0 when nil.
type SimulationQuery struct {
	Scenario
	Samples int // 0 picks the default
}

// FleetQuery is a scenario with Vehicles in place of its Start.
type FleetQuery struct {
	Scenario
	Vehicles []Vehicle
	// Lookahead is nil for the plan that is best for the next order.
	Lookahead *coverage.Lookahead
}

// Vehicle is a member of a fleet.
type Vehicle struct {
	ID    string // the vehicle's index when empty
	Start world.Point
	// StartPlace, if it is set, names the start. StartLevel is the level of Start on a layout.
	StartPlace, StartLevel string
	// FreeIn is how long the vehicle is still busy. It is at its start then.
	FreeIn float64
}

// PathsByDefault is the most outcomes for which branches get their paths unasked.
const PathsByDefault = 256

func (s *Scenario) model() string {
	if s.Reveal == nil {
		return "route"
	}
	return s.Reveal.Name()
}

// MatrixQuery asks for the costs from many sources to many targets.
type MatrixQuery = matrix.Query
