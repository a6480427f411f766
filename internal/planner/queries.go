package planner

import (
	"github.com/hedgeway/hedgeway/internal/planner/matrix"
	"github.com/hedgeway/hedgeway/internal/planner/park/coverage"
	"github.com/hedgeway/hedgeway/internal/planner/scenario"
	"github.com/hedgeway/hedgeway/internal/world"
)

// The scenario is defined in package scenario, which checks it.
//
//nolint:revive // Each is described there.
type (
	Scenario    = scenario.Scenario
	Outcome     = scenario.Outcome
	Constraints = scenario.Constraints
	Limits      = scenario.Limits
)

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

// MatrixQuery asks for the costs from many sources to many targets.
type MatrixQuery = matrix.Query
