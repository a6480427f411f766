// Package strategy puts figures on a path. It takes the path that a vehicle
// follows until the reveal, and returns its value, its mean and worst remaining
// cost, and its risks, all from real paths to the targets.
//
// The value is the paper's cost functional (section 3): a sum over stages, or an
// integral over the reveal time.
package strategy

import (
	"context"

	"github.com/hedgeway/hedgeway/internal/planner/demand"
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

	// Knots, Peaks and Crossings tell how the figures would change with the path.
	Knots     []Knot
	Peaks     []Peak
	Crossings []Crossing
	// Critical takes their place with Demand: the outcomes that decide the worst case and the risks.
	Critical []int
}

// Leg is the part of a path up to one chance of a reveal.
type Leg struct {
	Path   route.Path
	Until  *float64
	Chance float64
	Odds   reveal.Odds
}

// Knot is a moment of a path, with the remaining cost of each outcome that can be revealed then.
type Knot struct {
	route.Point
	Cones []travel.Cone
	// Atom is set if this very moment has a chance of the reveal.
	Atom bool
}

// Total is the mean cost from now to the target.
func (s *Strategy) Total() float64 { return s.Before + s.Remaining }

// Driving is the time that the vehicle spends on the move if no reveal stops it.
func (s *Strategy) Driving() (time float64) {
	for k := 1; k < len(s.Path); k++ {
		if s.Path[k].Vec != s.Path[k-1].Vec {
			time += s.Path[k].Time - s.Path[k-1].Time
		}
	}
	return time
}

// DrivesLess reports whether a drives clearly less than b.
func DrivesLess(a, b *Strategy) bool { return a.Driving() < 0.9*b.Driving() }

// Waypoint is where the first leg ends.
func (s *Strategy) Waypoint() world.Vec { return s.Legs[0].Path.End().Vec }

// Option offers the strategy to a lottery.
func (s *Strategy) Option() lottery.Option[*Strategy] {
	return lottery.Option[*Strategy]{Choice: s, Value: s.Value, Risks: s.Risks}
}

// Evaluator finds the figures of paths.
type Evaluator struct {
	// Ground is the ground before the reveal.
	Ground    *travel.Ground
	Targets   travel.Remaining
	Schedule  reveal.Schedule
	Objective risk.Objective
	// MaxRemaining is +Inf if there is none. Peaks near it are listed.
	MaxRemaining float64
	Chances      []risk.Chance
	// Demand, if it is set, is priced in place of Targets and of the schedule's odds.
	Demand *demand.Targets

	// MeansOnly serves a search without constraints. It seeks no peaks, so that Worst may be too low, and takes fewer samples.
	MeansOnly bool

	// knotsOnly interpolates between knots whatever the error, and seeks no peaks.
	knotsOnly bool
}

// Evaluate returns the strategy that follows a path, and then waits at its end.
func (e *Evaluator) Evaluate(ctx context.Context, path route.Path) (*Strategy, error) {
	if e.Demand != nil {
		return e.onDemand(ctx, path)
	}
	if staged, ok := e.Schedule.(*reveal.Staged); ok {
		return e.staged(ctx, staged, path)
	}
	return (&integral{Evaluator: e, Continuous: e.Schedule.(*reveal.Continuous)}).evaluate(ctx, path)
}

func (e *Evaluator) staged(ctx context.Context, schedule *reveal.Staged, path route.Path) (*Strategy, error) {
	site := e.Ground.Site
	s := &Strategy{Risks: make([]float64, len(e.Chances))}
	for j, stage := range schedule.Stages {
		path = withPointAt(site, path, stage.Until)
		leg := path.Until(site, stage.Until).From(site, schedule.Began(j))
		end, p := leg.End(), stage.Odds.P
		cones, err := e.Targets.Cones(ctx, stage.Odds.Outcomes, end.Vec)
		if err != nil {
			return nil, err
		}
		s.Legs = append(s.Legs, Leg{leg.WithoutFinalWait(), &stage.Until, stage.Chance, stage.Odds})
		s.Knots = append(s.Knots, Knot{end, cones[0], true})
		remaining := travel.Costs(cones[0])
		s.Value += stage.Chance * (end.Cost + e.Objective.Measure(p)(remaining))
		s.Before += stage.Chance * end.Cost
		s.Remaining += stage.Chance * risk.Mean(p, remaining)
		s.Worst = max(s.Worst, risk.Largest(remaining))
		for k, chance := range e.Chances {
			s.Risks[k] += stage.Chance * risk.Exceedance(p, remaining, chance.Limit)
		}
	}
	s.Path = path.Until(site, schedule.End())
	return s, nil
}

// withPointAt returns the same motion, with a point at time t.
func withPointAt(site *world.Site, path route.Path, t float64) route.Path {
	return path.Until(site, t).Wait(site, t).Then(path.From(site, t))
}

// Points estimates at how many points one evaluation prices each outcome.
func Points(schedule reveal.Schedule) int {
	if staged, ok := schedule.(*reveal.Staged); ok {
		return len(staged.Stages)
	}
	return 2 * fewKnots
}
