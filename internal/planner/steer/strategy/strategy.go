// Package strategy puts figures on a path. It takes the path that a vehicle
// follows until the reveal, and returns its value, its mean and worst remaining
// cost, and its risks, all from real paths to the targets.
//
// The value is the paper's cost functional (section 3): a sum over stages, or an
// integral over the reveal time.
package strategy

import (
	"context"

	"github.com/hedgeway/hedgeway/internal/planner/lottery"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Strategy is a path to follow until the reveal, with its figures.
type Strategy struct {
	Path route.Path
	Legs []Leg

	Value     float64   // of the objective
	Before    float64   // the mean cost before the reveal
	Remaining float64   // the mean cost after it
	Worst     float64   // the largest cost after it
	Risks     []float64 // one for each chance constraint

	GridWorst  float64 // Worst, as the grid has it
	WorstBound float64 // Worst, with room for any error in it
	// Understated is, for each chance constraint, how far the grid understated a cost that broke its limit.
	Understated []float64
}

// Leg is the part of a path up to one chance of a reveal.
type Leg struct {
	Path     route.Path
	Until    *float64
	Chance   float64
	Odds     reveal.Odds
	Branches []route.Path // one for each outcome of Odds
}

// Total is the mean cost from now to the target.
func (s *Strategy) Total() float64 { return s.Before + s.Remaining }

// Arrival is when the vehicle comes to its final waypoint.
func (s *Strategy) Arrival() float64 { return s.Path.WithoutFinalWait().End().Time }

// Waypoint is where the first leg ends.
func (s *Strategy) Waypoint() world.Vec { return s.Legs[0].Path.End().Vec }

// Option offers the strategy to a lottery.
func (s *Strategy) Option() lottery.Option[*Strategy] {
	return lottery.Option[*Strategy]{Choice: s, Value: s.Value, Risks: s.Risks}
}

// compare notes how exact remaining costs differ from the grid's.
func (s *Strategy) compare(exact, grid []float64, chances []risk.Chance) {
	s.GridWorst = max(s.GridWorst, risk.Largest(grid))
	if s.Understated == nil {
		s.Understated = make([]float64, len(chances))
	}
	for k, chance := range chances {
		for i, u := range exact {
			if u > chance.Limit && grid[i] <= chance.Limit {
				s.Understated[k] = max(s.Understated[k], u-grid[i])
			}
		}
	}
}

// Evaluator finds the figures of paths.
type Evaluator struct {
	// Ground is the ground before the reveal.
	Ground    *travel.Ground
	Targets   travel.Targets
	Schedule  reveal.Schedule
	Objective risk.Objective
	Chances   []risk.Chance
}

// Evaluate returns the strategy that follows a path, and then waits at its end.
func (e *Evaluator) Evaluate(ctx context.Context, path route.Path) (*Strategy, error) {
	if staged, ok := e.Schedule.(*reveal.Staged); ok {
		return e.staged(ctx, staged, path)
	}
	return continuous{e, e.Schedule.(*reveal.Continuous)}.evaluate(ctx, path)
}

func (e *Evaluator) staged(ctx context.Context, m *reveal.Staged, path route.Path) (*Strategy, error) {
	site, chances := e.Ground.Site, e.Chances
	c := &Strategy{Path: path, Risks: make([]float64, len(chances))}
	for j, st := range m.Stages {
		path = path.Until(site, st.Until).Wait(site, st.Until).Then(path.From(site, st.Until))
		leg := path.Until(site, st.Until).From(site, m.Began(j))
		end, then := leg.End(), st.Odds
		branches, costs, err := e.Targets.Paths(ctx, e.Ground.Runner, then.Outcomes, end.Vec)
		if err != nil {
			return nil, err
		}
		remaining := costs[0]
		c.Legs = append(c.Legs, Leg{leg.WithoutFinalWait(), &st.Until, st.Chance, then, branches[0]})
		c.Value += st.Chance * (end.Cost + e.Objective.Measure(then.P)(remaining))
		c.Before += st.Chance * end.Cost
		c.Remaining += st.Chance * risk.Mean(then.P, remaining)
		c.Worst = max(c.Worst, risk.Largest(remaining))
		for k, chance := range chances {
			c.Risks[k] += st.Chance * risk.Exceedance(then.P, remaining, chance.Limit)
		}
		c.compare(remaining, e.Targets.GridCosts(then.Outcomes, end.Vec), chances)
	}
	c.Path, c.WorstBound = path, c.Worst
	return c, nil
}

// Paths estimates how many paths to targets it takes to evaluate one proposal and the baselines, and how many are kept.
func Paths(schedule reveal.Schedule) (traced, kept int) {
	if staged, ok := schedule.(*reveal.Staged); ok {
		for _, stage := range staged.Stages {
			kept += len(stage.Odds.Outcomes)
		}
		return 3 * kept, kept
	}
	traced = 4 * probes * len(schedule.Odds().Outcomes)
	return traced, traced
}
