package convert

import (
	"math"
	"time"

	"github.com/hedgeway/hedgeway/api/internal/wire"
	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/planner/trial"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Plan converts a plan that took the given time to solve.
func Plan(p *planner.Plan, took time.Duration) wire.Plan {
	return wire.Plan{
		ScenarioHash: p.ScenarioHash,
		Waypoint:     position(p.Waypoint),
		Spot:         optional(p.Spot),
		Spots: all(p.Spots, func(s planner.Spot) wire.RankedSpot {
			return wire.RankedSpot{ID: s.ID, Value: s.Value, At: position(s.At), Level: optional(s.Level)}
		}),
		Value:             p.Value,
		ExpectedTotal:     p.ExpectedTotal,
		ExpectedRemaining: p.ExpectedRemaining,
		WorstRemaining:    finite(p.WorstRemaining),
		Risks:             notNil(p.Risks),
		TruncationError:   p.TruncationError,
		Baselines: wire.Baselines{
			Wait:       baseline(p.Wait),
			MostLikely: baseline(p.MostLikely),
		},
		Chosen: wire.Whole(p.Chosen),
		Strategies: all(p.Strategies, func(s planner.Strategy) wire.Strategy {
			return wire.Strategy{Probability: s.Probability, Legs: all(s.Legs, leg)}
		}),
		Coarsening: coarsening(p.Coarsening),
		Warnings:   notNil(p.Warnings),
		Stats:      stats(p.Report, took),
	}
}

func baseline(b planner.Baseline) wire.Baseline {
	return wire.Baseline{ExpectedTotal: finite(b.ExpectedTotal), ExpectedRemaining: finite(b.ExpectedRemaining), Value: finite(b.Value)}
}

func leg(l planner.Leg) wire.Leg {
	return wire.Leg{
		Waypoint: position(l.Waypoint),
		Spot:     optional(l.Spot),
		Nodes:    l.Nodes,
		Arrive:   l.Arrive,
		Until:    l.Until,
		Path:     path(l.Path),
		Branches: all(l.Branches, func(b planner.Branch) wire.Branch {
			return wire.Branch{Outcome: b.Outcome, Probability: b.Probability, Remaining: b.Remaining, Path: path(b.Path), Nodes: b.Nodes}
		}),
	}
}

func coarsening(c *planner.Coarsening) wire.Coarsening {
	if c == nil {
		return wire.Coarsening{}
	}
	return wire.Coarsening{
		SuboptimalityBound: finite(c.SuboptimalityBound),
		Representatives: all(c.Representatives, func(r planner.Representative) wire.Representative {
			return wire.Representative{ID: r.ID, Target: position(r.Target), Probability: r.Probability}
		}),
	}
}

// Front converts a front.
func Front(f *planner.Front, took time.Duration) wire.Front {
	return wire.Front{
		Front: wire.FrontKind(f.Kind),
		Points: all(f.Points, func(p planner.FrontPoint) wire.FrontPoint {
			w := wire.FrontPoint{ExpectedRemaining: p.ExpectedRemaining, Waypoint: position(p.Waypoint), Spot: optional(p.Spot)}
			if f.Kind == planner.RiskExpected {
				w.Risk, w.OnHull = &p.Criterion, &p.OnHull
			} else {
				w.WorstRemaining = &p.Criterion
			}
			return w
		}),
		Warnings: notNil(f.Warnings),
		Stats:    stats(f.Report, took),
	}
}

// Simulation converts a simulation.
func Simulation(s *planner.Simulation, took time.Duration) wire.Simulation {
	optional := func(t planner.Trial) *wire.Trial {
		if finite(t.ExpectedTotal+t.Total.Max) == nil {
			return nil
		}
		return new(trialResult(t))
	}
	return wire.Simulation{
		Samples:   wire.Whole(s.Samples),
		Seed:      s.Seed,
		Plan:      trialResult(s.Plan),
		Baselines: wire.BaselineTrials{Wait: optional(s.Wait), MostLikely: optional(s.MostLikely)},
		Warnings:  notNil(s.Warnings),
		Stats:     stats(s.Report, took),
	}
}

func trialResult(t planner.Trial) wire.Trial {
	return wire.Trial{
		ExpectedTotal: t.ExpectedTotal,
		Total:         summary(t.Total),
		Remaining:     summary(t.Remaining),
		Violations:    wire.Violations{MaxRemaining: t.OverMaxRemaining, Chance: notNil(t.OverLimit)},
	}
}

func summary(s trial.Summary) wire.Summary {
	return wire.Summary{
		Mean: s.Mean, Interval: s.Interval,
		Min: s.Min, P05: s.P05, P50: s.P50, P90: s.P90, P95: s.P95, P99: s.P99, Max: s.Max,
	}
}

// Matrix converts a matrix.
func Matrix(m *planner.Matrix, took time.Duration) wire.Matrix {
	return wire.Matrix{
		Costs:    all(m.Costs, func(row []float64) []*float64 { return all(row, finite) }),
		Warnings: notNil(m.Warnings),
		Stats:    stats(m.Report, took),
	}
}

// FleetPlan converts a fleet plan.
func FleetPlan(f *planner.FleetPlan, took time.Duration) wire.FleetPlan {
	baseline := func(b planner.FleetFigures) wire.FleetBaseline {
		return wire.FleetBaseline{Value: finite(b.Value), ExpectedRemaining: finite(b.ExpectedRemaining), WorstRemaining: finite(b.WorstRemaining)}
	}
	return wire.FleetPlan{
		Value:             f.Value,
		WorstRemaining:    finite(f.WorstRemaining),
		Baselines:         wire.FleetBaselines{Stay: baseline(f.Stay), NearestSpot: baseline(f.NearestSpot)},
		ExpectedRemaining: f.ExpectedRemaining,
		LowerBound:        f.LowerBound,
		Vehicles: all(f.Vehicles, func(v planner.Staging) wire.Staging {
			return wire.Staging{ID: v.ID, Spot: optional(v.Spot), Waypoint: position(v.Waypoint), DriveTime: v.DriveTime, Path: path(v.Path), Nodes: v.Nodes}
		}),
		Assignments: all(f.Assignments, func(a planner.Assignment) wire.Assignment {
			return wire.Assignment{
				Outcome: a.Outcome, Vehicle: a.Vehicle,
				Probability: a.Probability, Remaining: a.Remaining, Path: path(a.Path), Nodes: a.Nodes,
			}
		}),
		Coarsening: coarsening(f.Coarsening),
		Warnings:   notNil(f.Warnings),
		Stats:      stats(f.Report, took),
	}
}

func stats(r planner.Report, took time.Duration) wire.Stats {
	return wire.Stats{
		Nodes:        wire.Whole(r.Nodes),
		FieldsSolved: wire.Whole(r.FieldsSolved),
		FieldsCached: wire.Whole(r.FieldsCached),
		SolveMs:      float64(took.Microseconds()) / 1000,
	}
}

func position(p world.Point) wire.Point { return wire.Point{p.X, p.Y} }

func path(points []planner.TimedPoint) wire.Path {
	return all(points, func(p planner.TimedPoint) [3]float64 { return [3]float64{p.X, p.Y, p.Time} })
}

// finite turns a number that JSON cannot hold into null.
func finite(v float64) *float64 {
	if math.IsInf(v, 0) || math.IsNaN(v) {
		return nil
	}
	return &v
}

// optional leaves out a value that is zero.
func optional[T comparable](v T) *T {
	if v == *new(T) {
		return nil
	}
	return &v
}

func notNil[T any](items []T) []T {
	if items == nil {
		return []T{}
	}
	return items
}
