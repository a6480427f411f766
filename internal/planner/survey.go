package planner

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// survey is a problem with its fields solved.
type survey struct {
	*inquiry
	problem *problem
	// ground is the site before the reveal.
	ground site
	// goals has one entry for each outcome; its chart is nil if the outcome plays no part.
	goals []goal

	start place
	// reach is the time from the start, as far as the model needs it.
	reach *chart

	routes sync.Map // from routeKey to route.Path
}

// goal is an outcome's target in that outcome's world.
type goal struct {
	place
	site site
	*chart
}

// begin checks a scenario and its limits, and turns demand into outcomes.
// starts are where vehicles are, which is all that demand needs to know of them.
func (pl *Planner) begin(ctx context.Context, query scenarioQuery, starts func(*survey) ([]place, error)) (*survey, *Coarsening, error) {
	p, _, err := pl.poseWithin(query)
	if err != nil {
		return nil, nil, err
	}
	sv := &survey{inquiry: pl.inquire(p.world, p.HighAccuracy, p.Snap), problem: p, goals: make([]goal, len(p.outcomes))}
	sv.report.Warnings = p.warnings
	members := p.model.odds().members
	variants := []*world.Variant{p.before}
	for _, i := range members {
		variants = append(variants, p.outcomes[i].variant)
	}
	sites, err := sv.sites(ctx, variants...)
	if err != nil {
		return nil, nil, err
	}
	sv.ground = sites[0]
	for k, i := range members {
		sv.goals[i].site = sites[k+1]
	}
	places, err := starts(sv)
	if err != nil || p.Demand == nil {
		return sv, nil, err
	}
	coarsening, err := sv.coarsen(ctx, places)
	return sv, coarsening, err
}

func (s *survey) placeStart() (_ []place, err error) {
	s.start, err = s.place(s.ground, s.problem.Start, spot{"the start", "/start", fault.StartBlocked})
	return []place{s.start}, err
}

// survey solves what planning for one vehicle needs, with the time from its
// start up to the model's horizon or the given one, whichever is later.
func (pl *Planner) survey(ctx context.Context, query scenarioQuery, horizon float64) (*survey, *Coarsening, error) {
	s, coarsening, err := pl.begin(ctx, query, (*survey).placeStart)
	if err != nil {
		return nil, nil, err
	}
	solveReach := func() (err error) {
		if horizon = max(horizon, s.problem.model.horizon(s.problem)); horizon > 0 {
			s.reach, err = s.reachFrom(ctx, s.ground, s.start.Vec, horizon)
		}
		return err
	}
	stranded := make([]bool, len(s.goals))
	err = s.chartGoals(ctx, solveReach, func(i int) error {
		_, err := s.route(ctx, i, s.start.Vec)
		if stranded[i] = errors.Is(err, route.ErrNoWay); stranded[i] {
			return nil
		}
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	return s, coarsening, s.abandon(stranded, "the start")
}

// release frees what only this survey used.
func (s *survey) release() {
	if s.reach != nil {
		s.reach.Release()
	}
	if s.problem.oneOff {
		s.goals[0].Release()
	}
}

// chartGoals places the targets and solves their fields, calling then after
// each. It runs meanwhile alongside, to keep every worker busy.
func (s *survey) chartGoals(ctx context.Context, meanwhile func() error, then func(i int) error) error {
	members := s.problem.model.odds().members
	for _, i := range members {
		o, g := &s.problem.outcomes[i], &s.goals[i]
		var err error
		if g.place, err = s.place(g.site, o.target, spot{fmt.Sprintf("the target of outcome %q", o.id), o.pointer, fault.TargetBlocked}); err != nil {
			return err
		}
	}
	defer s.restock()
	return s.Runner.Each(ctx, len(members)+1, func(k int) (err error) {
		if k == 0 {
			return meanwhile()
		}
		g := &s.goals[members[k-1]]
		if s.problem.oneOff {
			g.chart, err = s.chartBetween(ctx, g.site, s.start.Vec, g.Vec)
		} else {
			g.chart, err = s.chartTo(ctx, g.site, g.Vec)
		}
		if err != nil {
			return err
		}
		s.advance(ctx, 1/float64(len(members)+1))
		return then(members[k-1])
	})
}

// abandon drops the outcomes that cannot be reached, which is an error for any that counts.
func (s *survey) abandon(stranded []bool, from string) error {
	p, overall := s.problem, s.problem.model.odds()
	for k, i := range overall.members {
		if !stranded[i] {
			continue
		}
		o := &p.outcomes[i]
		if overall.p[k] > 0 || p.Objective.heedsAll() || p.Constraints.MaxRemaining != nil {
			return s.errUnreachable(i, from)
		}
		s.warn("outcome %q is unreachable; its probability is 0, so it was left out", o.id)
		s.goals[i].chart = nil
	}
	return nil
}

func (s *survey) errUnreachable(i int, from string) error {
	o := &s.problem.outcomes[i]
	return fault.New(fault.Unreachable, o.pointer,
		"no way leads from %s to outcome %q at [%g, %g]; open a way or lower the clearance, or use a finer resolution if the way is under two cells wide",
		from, o.id, o.target.X, o.target.Y)
}

// live leaves the abandoned outcomes out of some odds.
func (s *survey) live(o odds) odds {
	return o.among(func(i int) bool { return s.goals[i].chart != nil })
}

type routeKey struct {
	outcome int
	from    world.Vec
}

// route returns the best path from a free point to an outcome's target, and remembers it.
func (s *survey) route(ctx context.Context, i int, from world.Vec) (route.Path, error) {
	key := routeKey{i, from}
	known, _ := s.routes.Load(key)
	if path, ok := known.(route.Path); ok {
		return path, nil
	}
	path, err := s.goals[i].trace(ctx, from)
	if err == nil {
		s.routes.Store(key, path)
	}
	return path, err
}

func (g *goal) trace(ctx context.Context, from world.Vec) (route.Path, error) {
	return g.Trace(ctx, route.Enter(g.Site, from))
}

// fan returns, for each point, the path to each member's target and its cost.
func (s *survey) fan(ctx context.Context, members []int, points ...world.Vec) (paths [][]route.Path, costs [][]float64, err error) {
	for range points {
		paths, costs = append(paths, make([]route.Path, len(members))), append(costs, make([]float64, len(members)))
	}
	err = s.Runner.Each(ctx, len(points)*len(members), func(n int) (err error) {
		at, k := n/len(members), n%len(members)
		if paths[at][k], err = s.route(ctx, members[k], points[at]); err == nil {
			costs[at][k] = paths[at][k].End().Cost
		}
		return err
	})
	return paths, costs, err
}

// read returns each member's remaining cost at a free point, from the grid.
func (s *survey) read(members []int, p world.Vec) []float64 {
	costs := make([]float64, len(members))
	var entry route.Entry
	var entered *world.Site
	for k, i := range members {
		g := &s.goals[i]
		var ok bool
		if costs[k], ok = route.Interpolate(p, g.At); ok {
			continue
		}
		if entered != g.Site {
			entry, entered = route.Enter(g.Site, p), g.Site
		}
		costs[k] = g.Value(entry)
	}
	return costs
}

// point returns the coordinates of a waypoint: those of the request if it is a start or a target.
func (s *survey) point(v world.Vec) world.Point {
	if v == s.start.Vec {
		return s.start.point
	}
	for i := range s.goals {
		if g := &s.goals[i]; g.chart != nil && g.Vec == v {
			return g.point
		}
	}
	return s.frame.Point(v)
}

// targetBeside returns a target that a grid node stands in for. Remaining cost
// has the tip of a cone there, which no node can match.
func (s *survey) targetBeside(p world.Vec) (target world.Vec, ok bool) {
	nearest := math.Sqrt2
	for i := range s.goals {
		g := &s.goals[i]
		if g.chart != nil && g.Dist(p) < nearest && s.ground.Clear(p, g.Vec) && s.ground.Travel(p, g.Vec).Passable() {
			target, nearest, ok = g.Vec, g.Dist(p), true
		}
	}
	return target, ok
}

// running returns the cost of a unit of time at each node, or nil if that is the
// same wherever the start can reach by the horizon. The caller may release it.
func (s *survey) running(reach *chart, horizon float64) *solver.Field {
	const rounding = 1e-6
	if !s.ground.CostVaries {
		return nil
	}
	k := solver.NewField(s.frame.Grid, 0)
	least, most := solver.Far, float32(0)
	for at, time := range s.ground.Time.Values {
		if time < solver.Blocked {
			k.Values[at] = s.ground.Cost.Values[at] / time
			if reach == nil || float64(reach.Values[at]-2*time) <= horizon {
				least, most = min(least, k.Values[at]), max(most, k.Values[at])
			}
		}
	}
	if most <= least*(1+rounding) {
		k.Release()
		return nil
	}
	return k
}

// farthest is the longest time from the start to anywhere. The reach must be complete.
func (s *survey) farthest() float64 { return float64(highest(s.reach.Field)) }

// highest is the largest value of a field that is not Far, or 0.
func highest(f *solver.Field) (most float32) {
	for _, v := range f.Values {
		if v > most && v < solver.Far {
			most = v
		}
	}
	return most
}
