package planner

import (
	"github.com/hedgeway/hedgeway/internal/planner/answer"
	"github.com/hedgeway/hedgeway/internal/planner/trial"
)

// The answers are defined in package answer, so that the models below this package can give them.
//
//nolint:revive // Each is described there.
type (
	Plan       = answer.Plan
	Front      = answer.Front
	Field      = answer.Field
	Simulation = answer.Simulation
	Matrix     = answer.Matrix
	FleetPlan  = answer.FleetPlan
)

// The parts of the answers.
//
//nolint:revive // Each is described there.
type (
	Assignment     = answer.Assignment
	Baseline       = answer.Baseline
	Branch         = answer.Branch
	Coarsening     = answer.Coarsening
	FieldKind      = answer.FieldKind
	FleetFigures   = answer.FleetFigures
	FrontKind      = answer.FrontKind
	FrontPoint     = answer.FrontPoint
	Layout         = answer.Layout
	Leg            = answer.Leg
	Report         = answer.Report
	Representative = answer.Representative
	Scene          = answer.Scene
	Spot           = answer.Spot
	Staging        = answer.Staging
	Strategy       = answer.Strategy
	Stretch        = answer.Stretch
	Terrain        = answer.Terrain
	TimedPoint     = answer.TimedPoint
	Trial          = trial.Result
	Way            = answer.Way
)
