// Package planner answers the service's questions. It takes a query, checks it,
// estimates its work and memory, chooses a model, and returns the answer in the
// caller's coordinates. The mathematics is in the packages below it.
//
// A plan is three independent choices (paper 3). The outcomes give the cost to
// each target. An objective turns those into one number for each place. A
// reveal turns that into motion.
package planner

import (
	"cmp"

	"github.com/hedgeway/hedgeway/internal/planner/replay"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/scenario"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// DefaultLimits admit a 5001² grid.
var DefaultLimits = Limits{
	Limits:   world.Limits{Nodes: 26_000_000, Vertices: 200_000, FormulaBytes: 2000},
	Outcomes: 20_000,
	Samples:  1_000_000,
	Work:     4_000_000_000,
}

// Planner answers queries. All its fields must be set. It is safe for concurrent use.
type Planner struct {
	Kernel solver.Kernel
	Cache  travel.Cache
	Runner travel.Runner
	Limits Limits
}

// Plan checks a scenario, and returns the task of answering it.
func (pl *Planner) Plan(s *Scenario) (*Task[*Plan], error) {
	return scenarioTask(pl, s, planTask)
}

// Front checks a query, and returns the task of finding the trade-off between
// the expected remaining cost and its worst case or risk.
func (pl *Planner) Front(q *FrontQuery) (*Task[*Front], error) {
	return scenarioTask(pl, q.searched(), func(p *scenario.Problem) (*Task[*Front], error) { return frontTask(p, q) })
}

// Field checks a query, and returns the task of solving one of a scenario's fields on the world's own grid.
func (pl *Planner) Field(q *FieldQuery) (*Task[*Field], error) {
	p := pl.newProblem(q.Scenario, false)
	if err := cmp.Or(p.Check(), q.check()); err != nil {
		return nil, err
	}
	return fieldTask(p, q)
}

// Simulate checks a query, and returns the task of driving the plan and both baselines against the same sampled futures.
func (pl *Planner) Simulate(q *SimulationQuery) (*Task[*Simulation], error) {
	return scenarioTask(pl, &q.Scenario, func(p *scenario.Problem) (*Task[*Simulation], error) { return simulationTask(p, q) })
}

// Fleet checks a query, and returns the task of choosing where each vehicle waits, so that after the
// reveal the best-placed one has the least way to go. Vehicles do not avoid each other.
func (pl *Planner) Fleet(q *FleetQuery) (*Task[*FleetPlan], error) {
	s := q.Scenario
	if s.Demand != nil && s.World.Layout == nil {
		s.Demand = s.Demand.ForFleet(len(q.Vehicles), pl.Limits.Outcomes)
	}
	return scenarioTask(pl, &s, func(p *scenario.Problem) (*Task[*FleetPlan], error) { return fleetTask(p, q) })
}

// Replay checks a query, and returns the task of serving its orders under each policy.
func (pl *Planner) Replay(q *replay.Query) (*Task[*replay.Result], error) {
	s := Scenario{World: q.World, Waiting: q.Waiting, MoveCost: q.MoveCost, Objective: q.Objective, Snap: q.Snap, Reveal: reveal.Exponential{}}
	return geometryFirst(func(geometric bool) (*Task[*replay.Result], error) { return replayTask(pl.newProblem(s, geometric), q) })
}

// Matrix checks a query, and returns the task of finding the cost from every source to every target.
func (pl *Planner) Matrix(q *MatrixQuery) (*Task[*Matrix], error) {
	s := Scenario{World: q.World, HighAccuracy: q.HighAccuracy}
	return geometryFirst(func(geometric bool) (*Task[*Matrix], error) { return matrixTask(pl.newProblem(s, geometric), q) })
}

// newProblem returns a problem that is still to be checked.
func (pl *Planner) newProblem(s Scenario, geometric bool) *scenario.Problem {
	return scenario.New(s, geometric, pl.Limits, &travel.Loader{Kernel: pl.Kernel, Cache: pl.Cache, Runner: pl.Runner, HighAccuracy: s.HighAccuracy})
}

// scenarioTask checks a scenario, and makes a task of it.
func scenarioTask[Answer any](pl *Planner, s *Scenario, task func(*scenario.Problem) (*Task[Answer], error)) (*Task[Answer], error) {
	return geometryFirst(func(geometric bool) (*Task[Answer], error) {
		p := pl.newProblem(*s, geometric)
		if err := p.Check(); err != nil {
			return nil, err
		}
		return task(p)
	})
}
