package convert

import (
	"github.com/hedgeway/hedgeway/api/internal/wire"
	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/planner/demand"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
)

// Scenario converts a request for a plan.
func (r *Reader) Scenario(w *wire.Scenario) *planner.Scenario {
	s := r.situation(&w.Situation)
	start := r.location("", "the request", w.Start, w.StartPlace, w.StartLevel, "start", "start_place", "start_level")
	s.Start, s.StartPlace, s.StartLevel = start.At, start.Name, start.Level
	return &s
}

// FrontQuery converts a request for a front.
func (r *Reader) FrontQuery(w *wire.FrontRequest) *planner.FrontQuery {
	kind := or(w.Front, wire.FrontKindWorstExpected)
	var needed []string
	if kind == wire.FrontKindRiskExpected {
		needed = []string{"limit"}
	}
	r.only("", "the "+string(kind)+" front", w, []string{"front", "max_points"}, needed...)
	return &planner.FrontQuery{
		Scenario:  *r.Scenario(&w.Scenario),
		Kind:      planner.FrontKind(kind),
		Limit:     w.Limit,
		MaxPoints: int(or(w.MaxPoints, 0)),
	}
}

// FieldQuery converts a request for a field.
func (r *Reader) FieldQuery(w *wire.FieldRequest) *planner.FieldQuery {
	kind := or(w.Field, wire.FieldKindTerminal)
	allowed := []string{"field", "levels"}
	switch kind {
	case wire.FieldKindOutcome:
		allowed = append(allowed, "outcome")
	case wire.FieldKindReachable:
		allowed = append(allowed, "time")
	case wire.FieldKindMotionless:
		allowed = []string{"field"}
	}
	r.only("", "the "+string(kind)+" field", w, allowed)
	s := r.Scenario(&w.Scenario)
	if r.onLayout && w.Levels != nil {
		r.invalid("/levels", "on a layout a field has a value for each node, and no contours; remove levels")
	}
	return &planner.FieldQuery{
		Scenario: *s,
		Kind:     planner.FieldKind(kind),
		Outcome:  or(w.Outcome, ""),
		Time:     w.Time,
	}
}

// SimulationQuery converts a request for a simulation.
func (r *Reader) SimulationQuery(w *wire.SimulationRequest) *planner.SimulationQuery {
	return &planner.SimulationQuery{Scenario: *r.Scenario(&w.Scenario), Samples: int(or(w.Samples, 0))}
}

// MatrixQuery converts a request for a matrix.
func (r *Reader) MatrixQuery(w *wire.MatrixRequest) *planner.MatrixQuery {
	r.oneOf("", "the request", "sources", "[[x, y], …]", w.Sources != nil, "source_places", w.SourcePlaces != nil)
	r.oneOf("", "the request", "targets", "[[x, y], …]", w.Targets != nil, "target_places", w.TargetPlaces != nil)
	return &planner.MatrixQuery{
		World:        worldReader{r}.world(&w.World),
		Sources:      points(w.Sources),
		Targets:      points(w.Targets),
		SourcePlaces: w.SourcePlaces,
		TargetPlaces: w.TargetPlaces,
		HighAccuracy: r.highAccuracy(w.Accuracy),
		Snap:         or(w.Snap, 0),
	}
}

// FleetQuery converts a request for a fleet plan.
func (r *Reader) FleetQuery(w *wire.FleetRequest) *planner.FleetQuery {
	lookahead := r.liveLookahead(w)
	return &planner.FleetQuery{
		Lookahead: lookahead,
		Scenario:  r.situation(&w.Situation),
		Vehicles: each("/vehicles", w.Vehicles, func(at string, v *wire.Vehicle) planner.Vehicle {
			start := r.location(at, "a vehicle", v.Start, v.StartPlace, v.StartLevel, "start", "start_place", "start_level")
			return planner.Vehicle{ID: or(v.ID, ""), Start: start.At, StartPlace: start.Name, StartLevel: start.Level, FreeIn: or(v.FreeIn, 0)}
		}),
	}
}

func (r *Reader) situation(w *wire.Situation) planner.Scenario {
	if w.Outcomes == nil && w.Demand == nil {
		r.invalid("/outcomes", `the request needs outcomes, like [{"target": [x, y]}], or demand; add one`)
	}
	r.exactlyOne("", "the request", w, "outcomes", "demand")
	constraints := or(w.Constraints, wire.Constraints{})
	s := planner.Scenario{
		World:     worldReader{r}.world(&w.World),
		Outcomes:  each("/outcomes", w.Outcomes, r.outcome),
		Demand:    r.demand(w.Demand),
		Reveal:    modelReader{r}.reveal(w.Reveal),
		Objective: modelReader{r}.objective(w.Objective),
		Constraints: planner.Constraints{
			MaxRemaining: constraints.MaxRemaining,
			Chance:       all(constraints.Chance, func(c wire.Chance) risk.Chance { return risk.Chance(c) }),
		},
		Waiting:      r.waiting(w.Waiting),
		MoveCost:     or(w.MoveCost, 0),
		BranchPaths:  w.BranchPaths,
		HighAccuracy: r.highAccuracy(w.Accuracy),
		Seed:         w.Seed,
		Snap:         or(w.Snap, 0),
		Elapsed:      or(w.Elapsed, 0),
		RuledOut:     w.RuledOut,
		WithScene:    r.WithScene,
	}
	s.World.Warnings = r.warnings // Outcomes and areas have shapes too.
	if w.Demand != nil && w.Demand.Log != nil {
		r.demandFromLog(w.Demand, &s)
	}
	return s
}

func (r *Reader) highAccuracy(a *wire.Accuracy) bool {
	high := or(a, "") == wire.AccuracyHigh
	if high && r.onLayout {
		r.invalid("/accuracy", "accuracy has no meaning on a layout, where every cost is exact; remove it")
	}
	return high
}

func (r *Reader) outcome(at string, o *wire.Outcome) planner.Outcome {
	target := r.location(at, "an outcome", o.Target, o.Place, o.Level, "target", "place", "level")
	return planner.Outcome{
		ID:          or(o.ID, ""),
		Target:      target.At,
		Place:       target.Name,
		Level:       target.Level,
		Probability: o.Probability,
		Changes:     worldReader{r}.changes(at+"/changes", o.Changes),
	}
}

func (r *Reader) demand(d *wire.Demand) *demand.Demand {
	if d == nil {
		return nil
	}
	r.exactlyOne("/demand", "demand", d, "density", "samples", "log")
	if d.Log == nil {
		r.only("/demand", "demand without a log", d, []string{"density", "samples", "representatives"})
	}
	out := &demand.Demand{Density: or(d.Density, ""), Representatives: int(or(d.Representatives, 0))}
	if d.Samples != nil {
		out.Samples = all(d.Samples, sample)
	}
	return out
}

func sample(s []float64) demand.Sample {
	weight := 1.0
	if len(s) > 2 {
		weight = s[2]
	}
	return demand.Sample{Point: point(wire.Point(s)), Weight: weight}
}
