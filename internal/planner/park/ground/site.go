// Package ground is the park.Site of open ground. It takes the targets' ways and
// the waiting areas, and returns the figures and the paths of drives, and the
// points of the areas that are worth choosing among.
//
// Figures come from real paths, by package strategy. In an area, the fields
// find the valleys, and the method of Nelder and Mead finds their lowest points.
package ground

import (
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/demand"
	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Site is open ground with its targets, for the time of one query. It is not safe for concurrent use.
type Site struct {
	*park.Terms
	// Ground is the ground before the reveal.
	Ground  *travel.Ground
	Targets travel.Targets
	// Demand, if it is set, is priced in place of the targets.
	Demand *demand.Targets

	// first is the search from the first point that was asked about, which is the start, and recent the last other one.
	first, recent *travel.FastestPaths
	// A search of areas chooses again and again among the same points, so what was priced is kept.
	moves     map[drive]park.Move[world.Vec]
	remaining map[revealed]park.Figures
	integrals map[drive]park.Figures
}

type drive struct {
	from, to world.Vec
	span     float64
}

// revealed stands for some odds by their first probability's address.
type revealed struct {
	at   world.Vec
	odds *float64
}

// NewSite returns the site of some ground and targets, which stand for a demand unless that is nil.
func NewSite(terms *park.Terms, before *travel.Ground, targets travel.Targets, d *demand.Targets) *Site {
	return &Site{
		Terms: terms, Ground: before, Targets: targets, Demand: d,
		moves: map[drive]park.Move[world.Vec]{}, remaining: map[revealed]park.Figures{}, integrals: map[drive]park.Figures{},
	}
}

// recall returns a value for each point. It asks find for those that are not known.
func recall[K comparable, V any](known map[K]V, points []world.Vec, key func(world.Vec) K, find func([]world.Vec) ([]V, error)) ([]V, error) {
	missing := slices.DeleteFunc(slices.Clone(points), func(p world.Vec) bool { _, ok := known[key(p)]; return ok })
	if len(missing) > 0 {
		found, err := find(missing)
		if err != nil {
			return nil, err
		}
		for k, p := range missing {
			known[key(p)] = found[k]
		}
	}
	values := make([]V, len(points))
	for k, p := range points {
		values[k] = known[key(p)]
	}
	return values, nil
}

// Release frees the site's searches.
func (s *Site) Release() {
	for _, f := range [...]*travel.FastestPaths{s.first, s.recent} {
		if f != nil {
			f.Release()
		}
	}
}

func (s *Site) search(ctx context.Context, from world.Vec) (*travel.FastestPaths, error) {
	for _, known := range [...]*travel.FastestPaths{s.first, s.recent} {
		if known != nil && known.From == from {
			return known, nil
		}
	}
	f, err := s.Ground.FastestFrom(ctx, from)
	switch {
	case err != nil:
		return nil, err
	case s.first == nil:
		s.first = f
		return f, nil
	case s.recent != nil:
		s.recent.Release()
	}
	s.recent = f
	return f, nil
}

// eachWay calls visit, perhaps in parallel, with the fastest path to each point that can be reached.
func (s *Site) eachWay(ctx context.Context, from world.Vec, to []world.Vec, visit func(k int, path route.Path) error) error {
	fastest, err := s.search(ctx, from)
	if err != nil {
		return err
	}
	return s.Ground.Runner.Each(ctx, len(to), func(k int) error {
		if !s.Ground.Free(to[k]) { // It may be a target that another outcome blocks.
			return nil
		}
		path, err := fastest.To(ctx, to[k])
		if err == nil {
			err = visit(k, path)
		}
		return route.IgnoreNoWay(err)
	})
}

// Moves implements park.Site.
func (s *Site) Moves(ctx context.Context, from world.Vec, to []world.Vec, span float64) ([]park.Move[world.Vec], error) {
	return recall(s.moves, to, func(p world.Vec) drive { return drive{from, p, span} }, func(to []world.Vec) ([]park.Move[world.Vec], error) {
		moves := slices.Repeat([]park.Move[world.Vec]{{Drive: math.Inf(1)}}, len(to))
		return moves, s.eachWay(ctx, from, to, func(k int, path route.Path) error {
			end := path.At(s.Ground.Site, span)
			moves[k] = park.Move[world.Vec]{End: end.Vec, Cost: end.Cost, Drive: path.End().Time}
			return nil
		})
	})
}

// Remaining implements park.Site.
func (s *Site) Remaining(ctx context.Context, at []world.Vec, odds reveal.Odds) ([]park.Figures, error) {
	if len(odds.P) == 0 {
		return make([]park.Figures, len(at)), nil
	}
	return recall(s.remaining, at, func(p world.Vec) revealed { return revealed{p, &odds.P[0]} }, func(at []world.Vec) ([]park.Figures, error) {
		figures := slices.Repeat([]park.Figures{park.Impossible}, len(at))
		return figures, s.Ground.Runner.Each(ctx, len(at), func(k int) error {
			if s.Demand != nil {
				e, err := s.evaluator(reveal.Once(0, odds)).Evaluate(ctx, route.Stationary(at[k]))
				if err == nil {
					figures[k] = park.Figures{Value: e.Value, Remaining: e.Remaining, Worst: e.Worst, Risks: e.Risks}
				}
				return route.IgnoreNoWay(err)
			}
			cones, err := s.Targets.Cones(ctx, odds.Outcomes, at[k])
			if err == nil {
				costs := travel.Costs(cones[0])
				figures[k] = s.Measure(odds)(costs)
				figures[k].Risks = s.Risks(func(limit float64) float64 { return risk.Exceedance(odds.P, costs, limit) })
			}
			return route.IgnoreNoWay(err)
		})
	})
}

// Integrate implements park.Site.
func (s *Site) Integrate(ctx context.Context, from world.Vec, to []world.Vec) ([]park.Figures, error) {
	return recall(s.integrals, to, func(p world.Vec) drive { return drive{from: from, to: p} }, func(to []world.Vec) ([]park.Figures, error) {
		figures := slices.Repeat([]park.Figures{park.Impossible}, len(to))
		return figures, s.eachWay(ctx, from, to, func(k int, path route.Path) error {
			e, err := s.Evaluate(ctx, path)
			if err == nil {
				figures[k] = park.Figures{Value: e.Value, Before: e.Before, Remaining: e.Remaining, Worst: e.Worst, Driving: path.End().Time, Risks: e.Risks}
			}
			return err
		})
	})
}

// Evaluate returns the strategy that follows a path.
func (s *Site) Evaluate(ctx context.Context, path route.Path) (*strategy.Strategy, error) {
	return s.evaluator(s.Schedule).Evaluate(ctx, path)
}

func (s *Site) evaluator(schedule reveal.Schedule) *strategy.Evaluator {
	return &strategy.Evaluator{Ground: s.Ground, Targets: s.Targets, Demand: s.Demand, Schedule: schedule, Objective: s.Objective, MaxRemaining: math.Inf(1), Chances: s.Chances}
}

// Drive returns the path that heads for a point in each stage, and for the last in all further stages. Ways to them must exist.
func (s *Site) Drive(ctx context.Context, from world.Vec, to []world.Vec) (route.Path, error) {
	path, site := route.Stationary(from), s.Ground.Site
	for j, spot := range to {
		fastest, err := s.search(ctx, path.End().Vec)
		if err != nil {
			return nil, err
		}
		leg, err := fastest.To(ctx, spot)
		if err != nil {
			return nil, err
		}
		if j == len(to)-1 {
			return path.Then(leg), nil
		}
		staged := s.Schedule.(*reveal.Staged)
		path = path.Then(leg.Until(site, staged.Span(j)).Wait(site, staged.Span(j)))
		path[len(path)-1].Time = staged.Stages[j].Until // The spans may not add up to the last digit.
	}
	return path, nil
}
