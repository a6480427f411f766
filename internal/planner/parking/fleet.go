package parking

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/answer"
	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/park/coverage"
	"github.com/hedgeway/hedgeway/internal/planner/park/fleet"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
)

// Fleet is some vehicles and their choice among spots.
type Fleet struct {
	Choice *fleet.Problem
	// IDs are those of the vehicles. Outcomes are those that get assignments, with the probabilities P.
	IDs, Outcomes []string
	P             []float64
	// Route is set if the outcome is known now, so that there is no wait and no spot.
	Route bool
	// Lookahead, if it is set, chooses the lineup. Its figures and the bound are still those of the next order.
	Lookahead *coverage.Lookahead
	Driver    FleetDriver
}

// FleetDriver drives lineups, in which a vehicle may stay. A time of +Inf finds all at their spots.
type FleetDriver interface {
	// Solve is fleet.Solve, and may add spots to the choice.
	Solve(ctx context.Context) (*fleet.Solution, error)
	Motion(ctx context.Context, l fleet.Lineup) (*fleet.Motion, error)
	// Staging returns a vehicle's drive, without its id. The waypoint is where a reveal at time t finds it.
	Staging(ctx context.Context, v, spot int, t float64) (answer.Staging, error)
	// Dispatch fills in the remaining cost and the way of each outcome for a reveal at time t, and returns its vehicle.
	Dispatch(ctx context.Context, l fleet.Lineup, t float64, assignments []answer.Assignment) (vehicles []int, err error)
	// Finish adds to a plan what belongs to its kind of world.
	Finish(ctx context.Context, l fleet.Lineup, plan *answer.FleetPlan) error
}

// Plan returns the plan, without its hash and report.
func (f *Fleet) Plan(ctx context.Context) (*answer.FleetPlan, error) {
	if f.Route {
		return f.Answer(ctx, []fleet.Lineup{f.staying()}, math.Inf(1))
	}
	s, err := f.Driver.Solve(ctx)
	if err == nil && f.Lookahead != nil {
		s.Lineups = s.Lineups[:1]
		s.Lineups[0], err = new(coverage.Solver).Solve(ctx, f.Choice, f.Lookahead.BusyTime)
	}
	if full, ok := errors.AsType[*fleet.NoRoomError](err); ok {
		return nil, f.errNoRoom(full)
	}
	if err != nil {
		return nil, err
	}
	return f.Answer(ctx, s.Lineups, s.LowerBound)
}

func (f *Fleet) staying() fleet.Lineup { return slices.Repeat(fleet.Lineup{fleet.Stay}, len(f.IDs)) }

func (f *Fleet) errNoRoom(e *fleet.NoRoomError) error {
	if e.Room == 0 {
		return fault.New(fault.Unreachable, fmt.Sprintf("/vehicles/%d", e.Vehicle),
			"no way leads from vehicle %q to any spot, or to a free point of any area; open a way, give other places in waiting, or leave the vehicle out", f.IDs[e.Vehicle])
	}
	return fault.New(fault.Infeasible, "/waiting", "there is room for only %d of the %d vehicles where vehicle %q can wait; add spots or areas, give a spot a capacity, or leave vehicles out",
		e.Room, len(f.IDs), f.IDs[e.Vehicle])
}

func (f *Fleet) price(ctx context.Context, l fleet.Lineup) (park.Figures, error) {
	motion, err := f.Driver.Motion(ctx, l)
	if err != nil {
		return park.Figures{}, err
	}
	return fleet.Price(&f.Choice.Terms, motion)
}

// Answer returns the plan of the best of some lineups.
func (f *Fleet) Answer(ctx context.Context, lineups []fleet.Lineup, lowerBound float64) (*answer.FleetPlan, error) {
	lineup, best := lineups[0], park.Impossible
	for _, l := range lineups {
		figures, err := f.price(ctx, l)
		if err != nil {
			return nil, err
		}
		if figures.Possible() && (!best.Possible() || figures.Better(best)) {
			lineup, best = l, figures
		}
	}
	plan := &answer.FleetPlan{FleetFigures: fleetFigures(best), LowerBound: min(lowerBound, best.Value)}
	if err := f.drive(ctx, lineup, plan, best.Possible()); err != nil {
		return nil, err
	}
	if err := f.compare(ctx, lineup, plan); err != nil {
		return nil, err
	}
	return plan, f.Driver.Finish(ctx, lineup, plan)
}

func fleetFigures(f park.Figures) answer.FleetFigures {
	return answer.FleetFigures{Value: f.Value, ExpectedRemaining: f.Remaining, WorstRemaining: f.Worst}
}

// drive adds the vehicles' drives and the assignments. It refuses a lineup that leaves some outcome out of reach.
func (f *Fleet) drive(ctx context.Context, l fleet.Lineup, plan *answer.FleetPlan, possible bool) error {
	t := math.Inf(1)
	if staged, ok := f.Choice.Schedule.(*reveal.Staged); ok && len(staged.Stages) == 1 {
		t = staged.End()
	}
	for v, spot := range l {
		s, err := f.Driver.Staging(ctx, v, spot, t)
		if err != nil {
			return err
		}
		s.ID = f.IDs[v]
		plan.Vehicles = append(plan.Vehicles, s)
	}
	plan.Assignments = make([]answer.Assignment, len(f.P))
	vehicles, err := f.Driver.Dispatch(ctx, l, t, plan.Assignments)
	for k, v := range vehicles {
		a := &plan.Assignments[k]
		a.Outcome, a.Vehicle, a.Probability = f.Outcomes[k], f.IDs[v], f.P[k]
		if !possible && math.IsInf(a.Remaining, 1) && (a.Probability > 0 || f.Choice.Objective.CountsImpossible()) {
			return fault.New(fault.Unreachable, "/waiting", "however the vehicles park, no way then leads from any of them to some outcome, such as %q; open a way, or give other spots in waiting", a.Outcome)
		}
	}
	if err == nil && !possible {
		return fault.New(fault.Unreachable, "/waiting", "however the vehicles park, some outcome is out of their reach on the way; open a way, or give other spots in waiting")
	}
	plan.Assignments = slices.DeleteFunc(plan.Assignments, func(a answer.Assignment) bool { return math.IsInf(a.Remaining, 1) })
	return err
}

// compare adds the baselines.
func (f *Fleet) compare(ctx context.Context, chosen fleet.Lineup, plan *answer.FleetPlan) (err error) {
	nearest := f.staying()
	if !f.Route {
		if nearest, err = f.Choice.Nearest(ctx); err != nil {
			return err
		}
	}
	baseline := func(l fleet.Lineup) answer.FleetFigures {
		if slices.Equal(l, chosen) || err != nil {
			return plan.FleetFigures
		}
		var figures park.Figures
		figures, err = f.price(ctx, l)
		return fleetFigures(figures)
	}
	plan.Stay, plan.NearestSpot = baseline(f.staying()), baseline(nearest)
	return err
}
