package groundfleet

import (
	"context"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/answer"
	"github.com/hedgeway/hedgeway/internal/planner/park/fleet"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
)

// SearchesCells reports whether a fleet on exact ground searches for a demand's cells. A reveal that can come at
// any time needs the costs at so many places that those would have to lie far apart, which loses more than it gains.
func SearchesCells(schedule reveal.Schedule) bool {
	_, staged := schedule.(*reveal.Staged)
	return staged
}

// demandDriver is the driver of a demand on exact ground. It searches for the demand's cells, which one search
// from a point prices, and the representatives serve only for the assignments.
func (spec *Spec) demandDriver(ctx context.Context) (_ *Driver, err error) {
	cells := *spec
	if cells.Targets, err = spec.Demand.CellTargets(ctx); err != nil {
		return nil, err
	}
	cells.Schedule = reveal.WithOdds(spec.Schedule, spec.Demand.Cells())
	d := cells.driver()
	d.representatives = spec.driver()
	return d, nil
}

// finishDemand gives a plan the figures and the bound of the whole demand.
func (d *Driver) finishDemand(ctx context.Context, l fleet.Lineup, plan *answer.FleetPlan) (err error) {
	shift := d.Demand.Shift(d.Objective)
	if d.representatives != nil {
		shift = d.Demand.CellShift(d.Objective)
	}
	if shift > 0 {
		err = d.priceAll(ctx, l, plan)
	}
	if l[0] == fleet.Stay {
		plan.LowerBound = plan.Value
	} else {
		plan.LowerBound = min(max(plan.LowerBound-shift, 0), plan.Value)
	}
	plan.Coarsening.SuboptimalityBound = plan.Value - plan.LowerBound
	return err
}

// priceAll prices a lineup and the baselines for the demand.
func (d *Driver) priceAll(ctx context.Context, l fleet.Lineup, plan *answer.FleetPlan) error {
	stay := slices.Repeat(fleet.Lineup{fleet.Stay}, len(l))
	nearest, err := stay, error(nil)
	if l[0] != fleet.Stay {
		nearest, err = d.Choice.Nearest(ctx)
	}
	if err != nil {
		return err
	}
	if plan.FleetFigures, err = d.priceDemand(ctx, l); err != nil {
		return err
	}
	if plan.Stay, err = d.priceDemand(ctx, stay); err != nil {
		return err
	}
	if plan.NearestSpot = plan.Stay; !slices.EqualFunc(d.Starts, nearest, func(p travel.Place, spot int) bool { return spot == fleet.Stay || d.site.Spots[spot] == p.Vec }) {
		plan.NearestSpot, err = d.priceDemand(ctx, nearest)
	}
	return err
}

func (d *Driver) priceDemand(ctx context.Context, l fleet.Lineup) (answer.FleetFigures, error) {
	m, err := d.Motion(ctx, l)
	if err != nil {
		return answer.FleetFigures{}, err
	}
	odds, terms := d.Demand.Finest(len(l)), d.Terms
	terms.Schedule = reveal.WithOdds(d.Schedule, odds)
	m.Parts, m.Breaks, m.Costs = fewestParts, []float64{slices.Max(m.Breaks)}, func(t float64) ([]float64, error) {
		points, waits, err := d.findAll(ctx, l, t)
		if err != nil {
			return nil, err
		}
		costs, _, err := d.Demand.Nearest(ctx, odds.Outcomes, points, waits)
		return costs, err
	}
	f, err := fleet.Price(&terms, m)
	return answer.FleetFigures{Value: f.Value, ExpectedRemaining: f.Remaining, WorstRemaining: f.Worst}, err
}
