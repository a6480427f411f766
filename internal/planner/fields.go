package planner

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/scenario"
	"github.com/hedgeway/hedgeway/internal/planner/steer/hjb"
	"github.com/hedgeway/hedgeway/internal/solver"
)

// rasterFields counts a field, its raster, and what is drawn from it.
const rasterFields = 4

func (q *FieldQuery) check() error {
	_, exponential := q.Reveal.(reveal.Exponential)
	switch {
	case !slices.Contains([]FieldKind{OutcomeField, TerminalField, ValueField, ReachableField, MotionlessField}, q.Kind):
		return fault.Invalid("/field", "there is no field %q; ask for outcome, terminal, value, reachable or motionless", q.Kind)
	case q.Kind == MotionlessField && !exponential:
		return fault.Invalid("/field", "only an exponential reveal has a motionless set; change the reveal, or ask for the value field")
	case q.Outcome != "" && q.Kind != OutcomeField:
		return fault.Invalid("/outcome", "outcome belongs to the outcome field; leave it out, or ask for that field")
	case q.Time != nil && q.Kind != ReachableField:
		return fault.Invalid("/time", "time belongs to the reachable field; leave it out, or ask for that field")
	case q.Time != nil && *q.Time < 0:
		return fault.Negative("/time", *q.Time)
	}
	return nil
}

func fieldTask(p *scenario.Problem, q *FieldQuery) (*Task[*Field], error) {
	if len(q.Constraints.Chance) > 0 && q.Kind != OutcomeField && q.Kind != ReachableField {
		p.Warn("chance constraints choose among drives from one start, so they do not shape this field")
	}
	if p.Layout != nil {
		return layoutField(p, q)
	}
	if p.Parks() && (q.Kind == ValueField || q.Kind == MotionlessField) {
		return nil, fault.Invalid("/field", "on open ground the %s field is that of a vehicle that may stop anywhere; leave out waiting and move_cost, or ask for the terminal field", q.Kind)
	}
	e := estimateFields(p)
	if q.Kind == ValueField || q.Kind == MotionlessField {
		e = estimateSearches(p, 1)
		if _, exponential := q.Reveal.(reveal.Exponential); !exponential {
			first, _ := p.Schedule.Soonest()
			e = e.plus(hjb.EstimateStepping(p.Before, first))
		}
	}
	return newTask(p, q.Model(), e.plus(0, rasterFields*p.SearchWorld.FieldBytes()), func(ctx context.Context) (*Field, error) {
		v, err := loadVehicle(ctx, p, math.Inf(1))
		if err != nil {
			return nil, err
		}
		defer v.release()
		field, err := v.field(ctx, q)
		if err == nil && q.WithScene {
			field.Scene = v.scene()
		}
		return field, err
	})
}

func (v *loneVehicle) field(ctx context.Context, q *FieldQuery) (_ *Field, err error) {
	answer := &Field{Kind: q.Kind}
	var f *solver.Field
	offset := 0.0
	switch q.Kind {
	case OutcomeField:
		var i int
		if i, err = v.FieldOutcome(q.Outcome); err == nil {
			f = v.targets[i].Field.Clone()
		}
	case TerminalField:
		f, err = v.steer.Terminal(ctx, v.steer.OnGrid().Odds(), v.steer.Terms())
	case ValueField:
		f, offset, err = v.steer.Model().Value(ctx, v.steer.Terms())
	case ReachableField:
		f, answer.Level = v.steer.Reach.Clone(), q.reach(v.Schedule)
	case MotionlessField: // The reveal is exponential, by check.
		f, err = v.steer.Model().(*hjb.Continuous).GainOfMoving(ctx, v.steer.Terms())
		answer.Level = new(0.0)
	}
	if err != nil {
		return nil, err
	}
	defer f.Release()
	v.steer.Gaps.Close(f)
	answer.Raster, answer.Report = v.ground.Raster(f, offset), v.Report(v.ground)
	return answer, nil
}

// reach is the level of the reachable field.
func (q *FieldQuery) reach(schedule reveal.Schedule) *float64 {
	if staged, ok := schedule.(*reveal.Staged); ok {
		return cmp.Or(q.Time, new(staged.Stages[0].Until))
	}
	return cmp.Or(q.Time, new(schedule.MeanTime()))
}

// scene is the backdrop for a picture.
