package planner

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/route"
)

// Model implements Query.
func (*FleetQuery) Model() string { return "fleet" }

func (q *FleetQuery) effort(p *problem, limits Limits) (float64, int64, error) {
	_, fixed := q.Reveal.(Fixed)
	_, expected := p.Objective.(Expected)
	var err error
	switch {
	case len(q.Vehicles) == 0:
		err = fault.Invalid("/vehicles", "there are no vehicles; give at least one")
	case !fixed && q.Reveal != nil:
		err = fault.Invalid("/reveal/type", "a fleet is staged for a fixed reveal time; use fixed, or plan each vehicle at /v1/plans")
	case !expected:
		err = fault.Invalid("/objective/type", "a fleet is staged for the expected cost; leave the objective out")
	case q.Constraints.MaxRemaining != nil || len(q.Constraints.Chance) > 0:
		err = fault.Invalid("/constraints", "a fleet plan takes no constraints; leave them out")
	default:
		err = tooMany("/vehicles", "vehicles", len(q.Vehicles), limits.Outcomes, "--max-outcomes")
	}
	ids := names{}
	for k := 0; k < len(q.Vehicles) && err == nil; k++ {
		_, err = ids.claim(q.Vehicles[k].ID, k, fmt.Sprintf("/vehicles/%d", k))
	}
	work, bytes := p.surveyEffort()
	solving, _ := fieldEffort(p.world, len(q.Vehicles), p.HighAccuracy)
	paths := len(q.Vehicles) + len(p.outcomes)
	return 3 * (work + solving), bytes + int64(len(q.Vehicles))*p.world.FieldBytes() + int64(paths)*pathBytes(p), err
}

// unit is a vehicle of a fleet.
type unit struct {
	id    string
	start place
	reach *chart
}

// fleet is a survey for many vehicles.
type fleet struct {
	*survey
	units []unit
	until float64
	odds  odds
}

// Fleet stages idle vehicles so that, after the reveal, the best-placed one has
// the least way to go on average. Vehicles do not avoid each other.
func (pl *Planner) Fleet(ctx context.Context, q *FleetQuery) (*FleetPlan, error) {
	f := &fleet{units: make([]unit, len(q.Vehicles))}
	var coarsening *Coarsening
	var err error
	if f.survey, coarsening, err = pl.begin(ctx, q, func(s *survey) ([]place, error) { return f.placeUnits(s, q.Vehicles) }); err != nil {
		return nil, err
	}
	if err := f.chart(ctx); err != nil {
		return nil, err
	}
	defer func() {
		for _, u := range f.units {
			u.reach.Release()
		}
	}()
	board := f.newBoard()
	aloneMayWin, err := board.search(ctx)
	if err != nil {
		return nil, err
	}
	best, err := f.deploy(ctx, func(k int) (route.Path, error) { return f.stage(ctx, f.units[k], board.duty(k)) })
	if err != nil {
		return nil, err
	}
	if aloneMayWin && f.until > 0 {
		apart, err := f.deploy(ctx, func(k int) (route.Path, error) { return f.alone(ctx, board, k) })
		if err != nil {
			return nil, err
		}
		if apart.ExpectedRemaining < best.ExpectedRemaining*(1-1e-9) {
			best = apart
		}
	}
	best.LowerBound = f.allowForGrid(board.lowerBound(ctx), board.value(), best.ExpectedRemaining)
	best.Coarsening, best.Report = coarsening, f.report
	return best, ctx.Err()
}

// allowForGrid lowers a bound by what the grid overstates: the gap seen between
// its value and the plan's, and its usual error in costs and in the vehicles' reach.
func (f *fleet) allowForGrid(bound, gridValue, value float64) float64 {
	uncertain := bound
	if slices.ContainsFunc(f.units, func(u unit) bool { return float64(highest(u.reach.Field)) > f.until }) {
		uncertain += f.until * f.ground.RunningCost(f.start.Vec)
	}
	return min(max(bound-f.gridSlack(uncertain)-max(gridValue-value, 0), 0), value)
}

func (f *fleet) placeUnits(s *survey, vehicles []Vehicle) (starts []place, err error) {
	ids := names{}
	for k, v := range vehicles {
		u, at := &f.units[k], fmt.Sprintf("/vehicles/%d", k)
		if u.id, err = ids.claim(v.ID, k, at); err != nil {
			return nil, err
		}
		if u.start, err = s.place(s.ground, v.Start, spot{fmt.Sprintf("vehicle %q", u.id), at + "/start", fault.StartBlocked}); err != nil {
			return nil, err
		}
		starts = append(starts, u.start)
	}
	s.start = starts[0]
	return starts, nil
}

// chart solves the targets' fields and the vehicles' reach.
func (f *fleet) chart(ctx context.Context) error {
	f.until, _ = f.problem.model.soonest()
	solveReach := func() error {
		return f.Runner.Each(ctx, len(f.units), func(k int) (err error) {
			f.units[k].reach, err = f.reachFrom(ctx, f.ground, f.units[k].start.Vec, f.problem.model.horizon(f.problem))
			return err
		})
	}
	stranded := make([]bool, len(f.goals))
	err := f.chartGoals(ctx, solveReach, func(i int) error {
		stranded[i] = true
		for k := 0; k < len(f.units) && stranded[i]; k++ {
			stranded[i] = math.IsInf(f.read([]int{i}, f.units[k].start.Vec)[0], 1)
		}
		return nil
	})
	if err != nil {
		return err
	}
	if err := f.abandon(stranded, "any vehicle"); err != nil {
		return err
	}
	f.odds = f.live(f.problem.model.odds())
	return nil
}

// deploy gives each vehicle its drive, and sends the best-placed one to each outcome.
func (f *fleet) deploy(ctx context.Context, drive func(k int) (route.Path, error)) (*FleetPlan, error) {
	plan := &FleetPlan{Vehicles: make([]Staging, len(f.units)), Assignments: make([]Assignment, len(f.odds.members))}
	ends, costs := make([]route.Point, len(f.units)), make([][]float64, len(f.units))
	err := f.Runner.Each(ctx, len(f.units), func(k int) error {
		u := f.units[k]
		path, err := drive(k)
		if err != nil {
			return err
		}
		waypoint := f.point(path.End().Vec)
		if len(path) == 1 {
			waypoint = u.start.point
		}
		plan.Vehicles[k] = Staging{u.id, waypoint, f.timed(path, u.start.point, waypoint)}
		ends[k], costs[k] = path.End(), f.read(f.odds.members, path.End().Vec)
		ends[k].Time = f.until
		return nil
	})
	if err != nil {
		return nil, err
	}
	err = f.Runner.Each(ctx, len(f.odds.members), func(n int) error {
		i := f.odds.members[n]
		k, path, err := f.dispatch(ctx, i, ends, func(k int) float64 { return costs[k][n] })
		if err == nil {
			timed := f.timed(route.Path{ends[k]}.Then(path), plan.Vehicles[k].Waypoint, f.goals[i].point)
			plan.Assignments[n] = Assignment{f.problem.outcomes[i].id, f.units[k].id, f.odds.p[n], path.End().Cost, timed}
		}
		return err
	})
	for _, a := range plan.Assignments {
		plan.ExpectedRemaining += a.Probability * a.Remaining
	}
	return plan, err
}

// alone is the drive that vehicle k would plan by itself. A large fleet takes
// the grid's word for it, to spare a path from every vehicle to every target.
func (f *fleet) alone(ctx context.Context, b *board, k int) (route.Path, error) {
	const fewPaths = 200
	u := f.units[k]
	if len(f.units)*len(f.odds.p) > fewPaths {
		return f.stage(ctx, u, b.share(k, b.everything()))
	}
	s := &survey{inquiry: f.inquiry, problem: f.problem, ground: f.ground, goals: f.goals, start: u.start, reach: u.reach}
	found, err := s.newSearch(ctx)
	if errors.Is(err, route.ErrNoWay) { // It has no plan, since some target is beyond it.
		return route.Stationary(u.start.Vec), nil
	}
	if err != nil {
		return nil, err
	}
	return s.best(found.courses).legs[0].path, nil
}

// stage drives a vehicle to the best place for its duty.
func (f *fleet) stage(ctx context.Context, u unit, duty *share) (route.Path, error) {
	stay := route.Stationary(u.start.Vec)
	if len(duty.charts) == 0 || f.until == 0 {
		return stay, nil
	}
	paths, err := leg{survey: f.survey, reach: u.reach, span: f.until, land: duty}.dash(ctx)
	if err != nil && !errors.Is(err, route.ErrNoWay) {
		return nil, err
	}
	// A path that ends on a target spares that outcome the last fraction of a cell.
	best := append(paths, stay)[0]
	for _, path := range paths {
		if target, ok := f.targetBeside(path.End().Vec); ok && target == path.End().Vec {
			best = path
		}
	}
	return best, nil
}

// dispatch traces from every vehicle that the grid cannot tell from the best placed, and picks the cheapest.
func (f *fleet) dispatch(ctx context.Context, outcome int, ends []route.Point, estimate func(k int) float64) (unit int, best route.Path, err error) {
	least := math.Inf(1)
	for k := range ends {
		least = min(least, estimate(k))
	}
	for k, end := range ends {
		if estimate(k) > least+2*f.gridSlack(least) {
			continue
		}
		path, err := f.route(ctx, outcome, end.Vec)
		if err != nil && !errors.Is(err, route.ErrNoWay) {
			return 0, nil, err
		}
		if err == nil && (best == nil || path.End().Cost < best.End().Cost) {
			unit, best = k, path
		}
	}
	if best == nil {
		return 0, nil, f.errUnreachable(outcome, "any vehicle")
	}
	return unit, best, nil
}
