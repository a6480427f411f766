package planner

import (
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/solver"
)

func (q *FieldQuery) effort(p *problem, _ Limits) (float64, int64, error) {
	const rasterFields = 4 // the field, its raster, and what is drawn from it
	_, exponential := q.Reveal.(Exponential)
	var err error
	switch {
	case !slices.Contains([]FieldKind{OutcomeField, TerminalField, ValueField, ReachableField, MotionlessField}, q.Kind):
		err = fault.Invalid("/field", "there is no field %q; ask for outcome, terminal, value, reachable or motionless", q.Kind)
	case q.Kind == MotionlessField && !exponential:
		err = fault.Invalid("/field", "only an exponential reveal has a motionless set; change the reveal, or ask for the value field")
	case q.Outcome != "" && q.Kind != OutcomeField:
		err = fault.Invalid("/outcome", "outcome belongs to the outcome field; leave it out, or ask for that field")
	case q.Time != nil && q.Kind != ReachableField:
		err = fault.Invalid("/time", "time belongs to the reachable field; leave it out, or ask for that field")
	case q.Time != nil && *q.Time < 0:
		err = negative("/time", *q.Time)
	}
	work, bytes := p.surveyEffort()
	if q.Kind == ValueField || q.Kind == MotionlessField {
		work, bytes = p.effort(1)
		if !exponential {
			first, _ := p.model.soonest()
			stepping, memory := steppingEffort(p, first)
			work, bytes = work+stepping, bytes+memory
		}
	}
	return work, bytes + rasterFields*p.world.FieldBytes(), err
}

// Field solves one of a scenario's fields on the whole grid.
func (pl *Planner) Field(ctx context.Context, q *FieldQuery) (*Field, error) {
	s, _, err := pl.survey(ctx, q, math.Inf(1))
	if err != nil {
		return nil, err
	}
	defer s.release()
	if len(q.Constraints.Chance) > 0 && q.Kind != OutcomeField && q.Kind != ReachableField {
		s.warn("chance constraints choose among drives from one start, so they do not shape this field")
	}
	answer := &Field{Kind: q.Kind}
	var f *solver.Field
	offset := 0.0
	switch q.Kind {
	case OutcomeField:
		f, err = s.outcomeField(q.Outcome)
	case TerminalField:
		if f, err = s.spread(ctx, s.problem.model.odds(), s.terms(), false); err == nil {
			mix(f, 1, s.ground.Time, 0)
		}
	case ValueField:
		f, offset, err = s.problem.model.value(ctx, s, s.terms())
	case ReachableField:
		f, answer.Level = s.reach.Clone(), s.reachLevel(q.Time)
	case MotionlessField:
		f, err = s.gainOfMoving(ctx)
		answer.Level = new(0.0)
	}
	if err != nil {
		return nil, err
	}
	defer f.Release()
	answer.Raster, answer.Report = s.frame.Raster(f, offset), s.report
	return answer, nil
}

func (s *survey) outcomeField(id string) (*solver.Field, error) {
	outcomes := s.problem.outcomes
	if id == "" && len(outcomes) > 1 {
		return nil, fault.Invalid("/outcome", "say which outcome's field to give, such as %q", outcomes[0].id)
	}
	i := slices.IndexFunc(outcomes, func(o outcome) bool { return o.id == id || id == "" })
	if i < 0 {
		_, err := s.problem.find(id, "/outcome")
		return nil, err
	}
	if s.goals[i].chart == nil {
		return nil, fault.Invalid("/outcome", "outcome %q is ruled out or unreachable; ask for another", id)
	}
	return s.goals[i].Clone(), nil
}

func (s *survey) reachLevel(given *float64) *float64 {
	if given != nil {
		return given
	}
	if m, ok := s.problem.model.(*staged); ok {
		return &m.stages[0].until
	}
	return new(s.problem.model.meanTime())
}

// gainOfMoving is what the best drive saves over staying, under an exponential reveal.
func (s *survey) gainOfMoving(ctx context.Context) (*solver.Field, error) {
	m := s.problem.model.(*continuous) // effort has checked the reveal.
	b, err := m.backward(ctx, s, s.terms())
	if err != nil {
		return nil, err
	}
	defer b.release()
	gain := m.staying(b, b.horizon)
	mix(gain, 1, b.tail, -1)
	return gain, nil
}

// Scene gives the backdrop for a picture of a scenario.
func (pl *Planner) Scene(ctx context.Context, scenario *Scenario) (*Scene, error) {
	p, _, err := pl.poseWithin(scenario)
	if err != nil {
		return nil, err
	}
	sites, err := pl.inquire(p.world, false, 0).sites(ctx, p.before)
	if err != nil {
		return nil, err
	}
	scene := &Scene{Speed: sites[0].Speeds(), Outlines: p.before.Outlines(), Map: p.World.Map, WGS84: p.World.WGS84, Start: p.Start}
	if p.Demand == nil {
		overall := p.model.odds()
		for k, i := range overall.members {
			scene.Outcomes = append(scene.Outcomes, Representative{p.outcomes[i].id, p.outcomes[i].target, overall.p[k]})
		}
	}
	return scene, nil
}
