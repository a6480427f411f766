// Package answer holds what the planner gives: plans, fronts, fields, simulations,
// matrices and fleet plans, in the caller's coordinates.
package answer

import (
	"github.com/hedgeway/hedgeway/internal/lanes"
	"github.com/hedgeway/hedgeway/internal/planner/trial"
	"github.com/hedgeway/hedgeway/internal/world"
)

// TimedPoint is a point of a path and the time at which the vehicle is there.
type TimedPoint struct {
	world.Point
	Time float64
}

// Report is what every answer says about how it came about.
type Report struct {
	Warnings     []string
	Nodes        int
	FieldsSolved int
	FieldsCached int
}

// Plan answers a Scenario. Its figures are those of its paths.
type Plan struct {
	Report
	ScenarioHash string
	Waypoint     world.Point

	Value             float64
	ExpectedTotal     float64
	ExpectedRemaining float64
	WorstRemaining    float64
	Risks             []float64 // one for each chance constraint
	// Wait stays at the start, and MostLikely sets off for the likeliest target.
	Wait, MostLikely Baseline

	Chosen     int
	Strategies []Strategy

	// Spot is where the vehicle heads under the parking model, and Spots ranks the choices.
	Spot  string
	Spots []Spot
	// Areas are those in which the vehicle may wait.
	Areas []world.Polygon
	// Layout is set for a plan on lanes, and Terrain for one on open ground.
	Layout  *Layout
	Terrain *Terrain
	// Snapped is how far snap moved the start.
	Snapped float64

	// Coarsening is set for a scenario with Demand.
	Coarsening *Coarsening
	// TruncationError, set for a Distribution, bounds the value lost by
	// standing still beyond the horizon that was solved.
	TruncationError *float64

	// Scene and Terminal, the field ρ, are set for a scenario WithScene.
	Scene    *Scene
	Terminal *Field
}

// Baseline is the figures of a simple rule, which ignores the constraints.
type Baseline struct{ ExpectedTotal, ExpectedRemaining, Value float64 }

// Spot is a place where a vehicle may wait.
type Spot struct {
	ID    string
	At    world.Point
	Level string
	// Value is that of the best plan that heads for it. A Scene's spots have none.
	Value float64
}

// Layout is the lanes that an answer is on.
type Layout struct {
	*world.Layout
	// Speed is the vehicle's full speed before the reveal.
	Speed float64
	// ClosedNodes and ClosedLanes are the indices of what is closed before the reveal, in order.
	ClosedNodes, ClosedLanes []int
	// StartLevel is the level of the start, and TargetLevels that of each outcome, by id.
	StartLevel   string
	TargetLevels map[string]string
}

// Terrain is the open ground that an answer's paths are on. Orders for robots are fitted to it.
type Terrain struct {
	// Before holds until the reveal, and After from then on, by the outcome's id.
	Before *world.Site
	After  map[string]*world.Site
}

// Way is a path in the terms of its layout. It is empty on open ground.
type Way struct {
	// Nodes are the ids of the nodes passed, in order. An end between nodes has none.
	Nodes []string
	// Steps are the lanes driven. Only the first can begin between nodes, and only the last can end there.
	Steps []lanes.Step
	// Level is the level on which it begins.
	Level string
}

// Coarsening tells how continuous demand became outcomes.
type Coarsening struct {
	SuboptimalityBound float64
	Representatives    []Representative
}

// Representative stands for a group of possible targets.
type Representative struct {
	ID          string
	Target      world.Point
	Probability float64
}

// Strategy is one way to drive, taken with the given probability.
type Strategy struct {
	Probability float64
	Legs        []Leg
}

// Leg is the drive up to one chance of a reveal. On a layout the vehicle finishes
// the lane that it is on, so Arrive may be after Until. The branches leave at the later.
type Leg struct {
	Way
	Spot     string
	Waypoint world.Point
	Arrive   float64
	Until    *float64 // nil with a continuous reveal time
	Path     []TimedPoint
	Branches []Branch
}

// Branch is the drive from a leg's waypoint once an outcome is revealed.
// Its Way and Path are empty if the scenario leaves branches' paths out.
type Branch struct {
	Way
	Outcome     string
	Probability float64
	Remaining   float64
	Path        []TimedPoint
}

// FrontKind names a trade-off.
type FrontKind string

// FieldKind names a function of position.
type FieldKind string

// Front answers a FrontQuery. Its points rise in Criterion and fall in ExpectedRemaining.
type Front struct {
	Report
	Kind   FrontKind
	Points []FrontPoint
}

// FrontPoint is a waypoint that no other beats on both counts.
type FrontPoint struct {
	Criterion         float64 // the worst remaining cost, or the risk
	ExpectedRemaining float64
	Waypoint          world.Point
	OnHull            bool // RiskExpected only
	// Spot is set under the parking model. Waypoint is then where it lies.
	Spot string
}

// Field answers a FieldQuery.
type Field struct {
	Report
	Kind   FieldKind
	Raster world.Raster
	// On a Layout, AtNodes takes the place of Raster: a value for each node, +Inf where there is none.
	Layout  *Layout
	AtNodes []float64
	// Level is set when the field stands for a set: the places where it is at most Level.
	Level *float64
	// Scene is set for a scenario WithScene.
	Scene *Scene
}

// Simulation answers a SimulationQuery.
type Simulation struct {
	Report
	Samples int
	Seed    uint64
	trial.Results
}

// Matrix answers a MatrixQuery.
type Matrix struct {
	Report
	// Costs[source][target] is +Inf where there is no way.
	Costs [][]float64
}

// FleetPlan answers a FleetQuery.
type FleetPlan struct {
	Report
	ScenarioHash string
	FleetFigures
	// LowerBound is a Value that no plan beats.
	LowerBound float64
	// Stay leaves all where they are, and NearestSpot sends each in turn to the nearest spot with room.
	Stay, NearestSpot FleetFigures

	Vehicles    []Staging
	Assignments []Assignment
	// Spots and Areas are where the vehicles may wait, as in a Scene.
	Spots []Spot
	Areas []world.Polygon
	// Layout is set for a plan on lanes, Coarsening for a scenario with Demand, and Scene for one WithScene.
	Layout     *Layout
	Coarsening *Coarsening
	Scene      *Scene
	// Terrain is set for a plan on open ground.
	Terrain *Terrain
}

// FleetFigures are those of the best-placed vehicle. They are +Inf if some outcome can be out of reach.
type FleetFigures struct {
	// Value is the mean of the objective at the reveal, plus the price of driving.
	Value                             float64
	ExpectedRemaining, WorstRemaining float64
}

// Staging is one vehicle's whole drive to its spot. The path begins when the vehicle is free.
type Staging struct {
	Way
	ID, Spot  string
	DriveTime float64
	// Snapped is how far snap moved its start.
	Snapped float64
	// Waypoint is where a reveal at a fixed time finds the vehicle, and otherwise the spot. It lies on WaypointLevel.
	Waypoint      world.Point
	WaypointLevel string
	Path          []TimedPoint
}

// Assignment is the vehicle that answers an outcome, and its drive from its waypoint.
type Assignment struct {
	Way
	Outcome, Vehicle string
	Probability      float64
	Remaining        float64
	Path             []TimedPoint
}

// Scene is the backdrop for a picture of a scenario.
type Scene struct {
	// Speed is the speed before the reveal, +Inf where the way is blocked.
	Speed    world.Raster
	Outlines world.Outlines
	Map      *world.Map // nil for a world of bounds
	WGS84    bool
	Start    world.Point
	Outcomes []Representative
	// Samples are those of a demand on open ground. They have no ids, and their weights need not sum to 1.
	Samples []Representative
	// Layout is set for a world of lanes, which has no Speed or Outlines.
	Layout *Layout
	// Spots and Areas are where the vehicle may wait. Nodes that are spots only
	// because the layout has no parking node are left out.
	Spots []Spot
	Areas []world.Polygon
}
