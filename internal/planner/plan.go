package planner

import (
	"context"
	"math/rand/v2"

	"github.com/hedgeway/hedgeway/internal/route"
)

// Model implements Query.
func (s *Scenario) Model() string {
	if s.Reveal == nil {
		return "route"
	}
	return s.Reveal.name()
}

// Plan answers a scenario. Errors that the caller can mend are *fault.Error.
func (pl *Planner) Plan(ctx context.Context, scenario *Scenario) (*Plan, error) {
	s, coarsening, err := pl.survey(ctx, scenario, 0)
	if err != nil {
		return nil, err
	}
	defer s.release()
	found, mix, err := s.decide(ctx)
	if err != nil {
		return nil, err
	}
	plan := &Plan{
		ScenarioHash:      s.problem.hash(),
		Value:             mix.mean(func(c *course) float64 { return c.value }),
		ExpectedTotal:     mix.mean((*course).total),
		ExpectedRemaining: mix.mean(func(c *course) float64 { return c.remaining }),
		Risks:             mix.risks(),
		Wait:              found.wait.total(),
		MostLikely:        found.mostLikely.total(),
		Chosen:            pick(mix.shares, scenario.uniform()),
		Coarsening:        coarsening,
	}
	for k, c := range mix.courses {
		plan.WorstRemaining = max(plan.WorstRemaining, c.worst)
		plan.Strategies = append(plan.Strategies, Strategy{mix.shares[k], s.legs(c)})
	}
	plan.Waypoint = plan.Strategies[plan.Chosen].Legs[0].Waypoint
	if m, ok := s.problem.model.(*continuous); ok && !m.memoryless {
		bound, err := m.truncation(ctx, s, mix.courses[plan.Chosen], s.terms())
		if err != nil {
			return nil, err
		}
		plan.TruncationError = &bound
	}
	plan.Report = s.report
	return plan, nil
}

func (s *survey) decide(ctx context.Context) (*search, mixture, error) {
	found, err := s.newSearch(ctx)
	if err != nil {
		return nil, mixture{}, err
	}
	mix, err := found.strategies(ctx)
	return found, mix, err
}

// uniform is the number in [0, 1) that chooses among strategies.
func (s *Scenario) uniform() float64 {
	if s.Seed == nil {
		return rand.Float64() // Nobody gains by foreseeing the draw.
	}
	return seeded(*s.Seed).Float64()
}

func seeded(seed uint64) *rand.Rand {
	return rand.New(rand.NewPCG(seed, 0x9e3779b97f4a7c15)) // It must be repeatable.
}

// legs converts a course for an answer.
func (s *survey) legs(c *course) []Leg {
	legs := make([]Leg, len(c.legs))
	from := s.start.point
	for j, l := range c.legs {
		end := l.path.End()
		leg := Leg{Waypoint: s.point(end.Vec), Arrive: end.Time, Until: l.until}
		if end.Vec == l.path[0].Vec {
			leg.Waypoint = from
		}
		leg.Path, from = s.timed(l.path, from, leg.Waypoint), leg.Waypoint
		if l.until != nil {
			end.Time = *l.until
		}
		for k, i := range l.odds.members {
			leg.Branches = append(leg.Branches, Branch{
				Outcome:     s.problem.outcomes[i].id,
				Probability: l.chance * l.odds.p[k],
				Remaining:   l.branches[k].End().Cost,
				Path:        s.timed(route.Path{end}.Then(l.branches[k]), from, s.goals[i].point),
			})
		}
		legs[j] = leg
	}
	return legs
}
