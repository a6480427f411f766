package planner

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/answer"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/scenario"
	"github.com/hedgeway/hedgeway/internal/planner/steer/hjb"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
	"github.com/hedgeway/hedgeway/internal/route"
)

func planTask(p *scenario.Problem) (*Task[*Plan], error) {
	if p.Parks() {
		return parkingTask(p, estimate{}, 0, func(ctx context.Context, v parker, report func() Report) (*Plan, error) {
			plan, err := v.Plan(ctx, uniform(p.Scenario))
			if err == nil {
				plan.ScenarioHash, plan.Report = p.Hash(), report()
				plan.Snapped = p.Snapped(p.StartLocation(), plan.Strategies[0].Legs[0].Path)
			}
			return plan, err
		})
	}
	e := estimateSearches(p, 1)
	if p.WithScene {
		e.bytes += rasterFields * p.SearchWorld.FieldBytes()
	}
	return newTask(p, p.Model(), e, func(ctx context.Context) (*Plan, error) {
		v, err := loadVehicle(ctx, p, 0)
		if err != nil {
			return nil, err
		}
		defer v.release()
		return v.plan(ctx)
	})
}

func (v *loneVehicle) plan(ctx context.Context) (*Plan, error) {
	search, best, err := v.decide(ctx)
	if err != nil {
		return nil, err
	}
	plan := &Plan{
		ScenarioHash:      v.Hash(),
		Value:             best.Mean(func(s *strategy.Strategy) float64 { return s.Value }),
		ExpectedTotal:     best.Mean((*strategy.Strategy).Total),
		ExpectedRemaining: best.Mean(func(s *strategy.Strategy) float64 { return s.Remaining }),
		Risks:             best.Risks(),
		Wait:              baseline(search.Wait),
		MostLikely:        baseline(search.MostLikely),
		Chosen:            reveal.Pick(best.Shares, uniform(v.Scenario)),
		Coarsening:        v.coarsening,
	}
	for k, o := range best.Options {
		plan.WorstRemaining = max(plan.WorstRemaining, o.Choice.Worst)
		legs, err := v.legs(ctx, o.Choice)
		if err != nil {
			return nil, err
		}
		plan.Strategies = append(plan.Strategies, Strategy{Probability: best.Shares[k], Legs: legs})
	}
	plan.Waypoint = plan.Strategies[plan.Chosen].Legs[0].Waypoint
	if m, ok := v.steer.Model().(*hjb.Continuous); ok && !m.Memoryless {
		bound, err := m.TruncationError(ctx, best.Options[plan.Chosen].Choice.Path, v.steer.Terms())
		if err != nil {
			return nil, err
		}
		plan.TruncationError = &bound
	}
	plan.Terrain, plan.Snapped = v.terrain(planPaths(plan)), v.Snapped(v.StartLocation(), plan.Strategies[0].Legs[0].Path)
	plan.Report = v.Report(v.ground)
	if v.WithScene {
		plan.Scene = v.scene()
		plan.Terminal, err = v.field(ctx, &FieldQuery{Kind: TerminalField})
	}
	return plan, err
}

func baseline(s *strategy.Strategy) Baseline {
	return Baseline{ExpectedTotal: s.Total(), ExpectedRemaining: s.Remaining, Value: s.Value}
}

// uniform is the number in [0, 1) that chooses among strategies.
func uniform(s *Scenario) float64 {
	if s.Seed == nil {
		return rand.Float64() // Nobody gains by foreseeing the draw.
	}
	return seeded(*s.Seed).Float64()
}

func seeded(seed uint64) *rand.Rand {
	return rand.New(rand.NewPCG(seed, 0x9e3779b97f4a7c15)) // It must be repeatable.
}

// legs converts a strategy for an answer.
func (v *loneVehicle) legs(ctx context.Context, s *strategy.Strategy) ([]Leg, error) {
	legs, from := make([]Leg, len(s.Legs)), v.start.Point
	for j, l := range s.Legs {
		end := l.Path.End()
		leg := Leg{Waypoint: v.point(v.start, end.Vec), Arrive: end.Time, Until: l.Until}
		if end.Vec == l.Path[0].Vec {
			leg.Waypoint = from
		}
		leg.Path, from = answer.Timed(v.ground.Frame, l.Path, from, leg.Waypoint), leg.Waypoint
		if l.Until != nil {
			end.Time = *l.Until
		}
		odds := v.Schedule.AsStages()[j].Odds // With demand, those of the representatives.
		cones, err := v.targets.Cones(ctx, odds.Outcomes, end.Vec)
		if err != nil {
			return nil, err
		}
		leg.Branches = slices.Grow(leg.Branches, len(odds.Outcomes))
		for k, i := range odds.Outcomes {
			b := Branch{Outcome: v.Listed[i].ID, Probability: l.Chance * odds.P[k], Remaining: cones[0][k].Cost}
			if v.WantsBranchPaths() {
				branch, err := v.targets[i].Path(ctx, end.Vec)
				if err != nil {
					return nil, err
				}
				b.Remaining, b.Path = branch.End().Cost, answer.Timed(v.ground.Frame, route.Path{end}.Then(branch), from, v.targets[i].Point)
			}
			leg.Branches = append(leg.Branches, b)
		}
		legs[j] = leg
	}
	return legs, nil
}
