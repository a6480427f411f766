// Package hjb solves the paper's models on the grid. It takes the targets'
// fields and a reveal's schedule, and returns the paths that the grid finds best.
//
// Going backwards in time it solves a Hamilton-Jacobi-Bellman (HJB) equation for
// the value function: the least cost still to come from each place and time.
// Going forwards it follows that function downhill (paper 3.1 to 3.3).
package hjb

import (
	"context"
	"math"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Problem is what the grid needs to know of a scenario, its reveal aside.
type Problem struct {
	// Ground is the ground before the reveal.
	Ground *travel.Ground
	// Gaps is its grid as time stepping sees it.
	Gaps  *route.Gaps
	Start world.Vec
	// Reach is the time from Start, solved at least up to the Horizon.
	Reach   *travel.Field
	Targets travel.Targets
	// StepTime is the typical time of one grid step.
	StepTime float64
	// MaxWork bounds time stepping, in units of one node of one field.
	MaxWork int64
}

// Model solves a Problem under one kind of reveal.
type Model interface {
	// Propose returns the path that is best on the grid, and those that its error cannot rule out.
	Propose(ctx context.Context, t Terms) ([]route.Path, error)
	// Safest returns paths with the least worst remaining cost on the grid.
	Safest(ctx context.Context, o risk.Objective) ([]route.Path, error)
	// Value returns the plan's value from every start, less a constant offset.
	Value(ctx context.Context, t Terms) (v *solver.Field, offset float64, err error)
}

// New returns the model of a schedule: *Staged or *Continuous.
func New(p *Problem, schedule reveal.Schedule) Model {
	if staged, ok := schedule.(*reveal.Staged); ok {
		return &Staged{p, staged}
	}
	return &Continuous{p, schedule.(*reveal.Continuous)}
}

// Terms are what a search on the grid minimises, and within which bounds.
type Terms struct {
	Objective risk.Objective
	// MaxRemaining bounds the worst remaining cost wherever the reveal can come; +Inf for none.
	MaxRemaining float64
	// Prices charge for risk, and so stand in for the chance constraints.
	Prices []Price
}

// Price is the Charge for each unit of probability that the remaining cost exceeds Limit.
type Price struct{ Limit, Charge float64 }

// Bounded reports whether there is a max_remaining.
func (t Terms) Bounded() bool { return !math.IsInf(t.MaxRemaining, 1) }
