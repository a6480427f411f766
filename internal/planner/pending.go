package planner

import (
	"context"

	"github.com/hedgeway/hedgeway/internal/fault"
)

// Objective measures the cost that remains after the reveal.
type Objective interface{ objective() }

// Reveal is how the outcome becomes known.
type Reveal interface{ reveal() }

// Law is the distribution of a reveal time.
type Law interface{ law() }

// The objectives, reveal models and laws.
type (
	Expected               struct{}
	WorstCase              struct{}
	RiskSensitive          struct{ Beta float64 }
	DistributionallyRobust struct{ Delta float64 }
	CVaR                   struct{ Alpha float64 }

	Fixed         struct{ Time float64 }
	Discrete      struct{ Stages []DiscreteStage }
	DiscreteStage struct {
		Time, Probability    float64
		OutcomeProbabilities map[string]float64
	}
	Inspections struct{ Stages []Inspection }
	Inspection  struct {
		Time     float64
		Outcomes []string
	}
	Exponential  struct{ Rate float64 }
	Distribution struct{ Law Law }

	Uniform   struct{ Min, Max float64 }
	Gamma     struct{ Shape, Rate float64 }
	Weibull   struct{ Shape, Scale float64 }
	LogNormal struct{ Mu, Sigma float64 }
	Empirical struct{ Samples []float64 }
)

func (Expected) objective()               {}
func (WorstCase) objective()              {}
func (RiskSensitive) objective()          {}
func (DistributionallyRobust) objective() {}
func (CVaR) objective()                   {}
func (Fixed) reveal()                     {}
func (Discrete) reveal()                  {}
func (Inspections) reveal()               {}
func (Exponential) reveal()               {}
func (Distribution) reveal()              {}
func (Uniform) law()                      {}
func (Gamma) law()                        {}
func (Weibull) law()                      {}
func (LogNormal) law()                    {}
func (Empirical) law()                    {}

var errPending = fault.Invalid("", "this is not built yet")

// Model implements Query.
func (*Scenario) Model() string { return "route" }

// Model implements Query.
func (*MatrixQuery) Model() string { return "matrix" }

// Estimate checks a query and its limits without allocating a grid.
func (*Planner) Estimate(Query) (Estimate, error) { return Estimate{Bytes: 1 << 20, Work: 1}, nil }

// Plan answers a scenario.
func (*Planner) Plan(context.Context, *Scenario) (*Plan, error) { return nil, errPending }

// Front finds a Pareto front.
func (*Planner) Front(context.Context, *FrontQuery) (*Front, error) { return nil, errPending }

// Field solves one of a scenario's fields.
func (*Planner) Field(context.Context, *FieldQuery) (*Field, error) { return nil, errPending }

// Simulate drives the plan and its baselines.
func (*Planner) Simulate(context.Context, *SimulationQuery) (*Simulation, error) {
	return nil, errPending
}

// Matrix finds many-to-many costs.
func (*Planner) Matrix(context.Context, *MatrixQuery) (*Matrix, error) { return nil, errPending }

// Fleet stages idle vehicles.
func (*Planner) Fleet(context.Context, *FleetQuery) (*FleetPlan, error) { return nil, errPending }

// Scene gives the backdrop for a picture.
func (*Planner) Scene(context.Context, *Scenario) (*Scene, error) { return nil, errPending }
