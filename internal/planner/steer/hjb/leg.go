package hjb

import (
	"context"
	"math"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// tiltShare, as a share of the running cost, tilts a level valley towards
	// its near end. It exceeds the slope that the grid's error gives such a valley.
	tiltShare = 0.01
)

// leg is the search for the path from one place for a span of time, to the lowest of a terminal cost.
type leg struct {
	*Problem
	// reach is the time from where the leg begins.
	reach *travel.Field
	span  float64
	cost  tiled
	// onNodes keeps waypoints on nodes, where the grid says that the constraints hold.
	onNodes bool
}

// bestWaypoint serves where time costs the same everywhere, so that only the waypoint
// matters. It returns the best path on the grid and then any close rivals, all
// from time 0; or nothing if no allowed node is in reach.
func (l leg) bestWaypoint(ctx context.Context) ([]route.Path, error) {
	s := scan{cost: l.cost, reach: l.reach, limit: l.span}
	best, ok := s.lowest()
	if !ok {
		s.limit = l.span*(1+travel.GridError) + l.Ground.Rate(l.reach.End).Time
		if best, ok = s.lowest(); !ok {
			return nil, nil
		}
	}
	path, err := l.driveTo(ctx, l.Ground.FreePoint(best.Node))
	if err == nil {
		path, err = l.useSpareTime(ctx, best, path)
	}
	if err != nil {
		return nil, err
	}
	var rivals []world.Vec
	if target, ok := l.Targets.Beside(l.Ground.Site, path.End().Vec); ok && target != path.End().Vec {
		rivals = append(rivals, target)
	}
	if early, ok := l.earlierWaypoint(best); ok {
		rivals = append(rivals, early)
	}
	paths := []route.Path{path}
	for _, waypoint := range rivals {
		if path, err = l.driveTo(ctx, waypoint); err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	return paths, nil
}

// driveTo returns the fastest path towards a point, for as long as the leg lasts.
func (l leg) driveTo(ctx context.Context, p world.Vec) (route.Path, error) {
	back, err := l.reach.Trace(ctx, route.Enter(l.Ground.Site, p))
	if err != nil {
		return nil, err
	}
	return back.Reversed().Until(l.Ground.Site, l.span), nil
}

// useSpareTime uses the time that the grid's error and its spacing leave over at the
// edge of the reachable set. It returns the path to best if that gains nothing.
func (l leg) useSpareTime(ctx context.Context, best minimum, path route.Path) (route.Path, error) {
	pace := float64(l.Ground.Time.At(best.Node))
	if best.time <= l.span-2*pace {
		return path, nil
	}
	s := scan{cost: l.cost, reach: l.reach, limit: best.time + l.span - path.End().Time, center: world.NodeVec(best.Node)}
	s.radius = 4 + 3*math.Sqrt(best.time/pace) // The best of a circle's nodes can lie this far from its best point.
	if !l.onNodes {
		s.limit += pace
	}
	s.limit = min(s.limit, l.span*(1+travel.GridError)+2*pace)
	further, ok := s.lowest()
	if !ok || further.value >= best.value {
		return path, nil
	}
	waypoint := l.Ground.FreePoint(further.Node)
	longer, err := l.driveTo(ctx, waypoint)
	if err != nil || longer.End().Vec == waypoint {
		return longer, err
	}
	height, ok := route.Interpolate(longer.End().Vec, heights(l.cost, l.Ground.Grid))
	if !ok { // Beside a wall, suppose that the cost falls as steeply as it can.
		height = further.value + longer.End().Dist(waypoint)*float64(l.Ground.Cost.At(further.Node))
	}
	if l.onNodes || height >= best.value {
		return path, nil
	}
	return longer, nil
}

// earlierWaypoint looks for a waypoint that is reached much earlier, and is worse only by what may be the grid's error.
func (l leg) earlierWaypoint(best minimum) (world.Vec, bool) {
	const muchEarlier = 0.8
	pace, cost := float64(l.Ground.Time.At(best.Node)), float64(l.Ground.Cost.At(best.Node))
	s := scan{cost: l.cost, reach: l.reach, limit: best.time, tilt: tiltShare * cost / pace}
	early, ok := s.lowest()
	if !ok || early.time > muchEarlier*best.time-2*pace {
		return world.Vec{}, false
	}
	// The tilt has drawn the point up the valley's side.
	s.tilt, s.center, s.radius = 0, world.NodeVec(early.Node), 1+1.5*tiltShare*early.value/cost
	early, ok = s.lowest()
	return l.Ground.FreePoint(early.Node), ok
}

// legEnd is what a leg aims at.
type legEnd struct {
	terminal *solver.Field
	feasible *solver.Field // Far where the leg must not end; nil for nowhere
	running  *solver.Field // nil if time costs the same everywhere
	onNodes  bool
}

// extend continues a path by one leg, until the given time. The best comes first.
func (g *Problem) extend(ctx context.Context, head route.Path, until float64, end legEnd) ([]route.Path, error) {
	l := leg{Problem: g, reach: g.Reach, span: until - head.End().Time, onNodes: end.onNodes}
	if l.span <= 0 {
		return []route.Path{head}, nil
	}
	var err error
	if from := head.End().Vec; from != g.Start {
		horizon := l.span
		if end.running != nil {
			horizon = math.Inf(1)
		}
		if l.reach, err = g.Ground.TimeFrom(ctx, from, horizon); err != nil {
			return nil, err
		}
		defer l.reach.Release()
	}
	allowed := end.terminal
	if end.feasible != nil {
		allowed = restricted(end.terminal, end.feasible)
		defer allowed.Release()
	}
	l.cost = g.tiles(allowed)
	var paths []route.Path
	if end.running == nil {
		paths, err = l.bestWaypoint(ctx)
	} else {
		paths, err = l.followValueFunction(ctx, end.terminal, end.running)
	}
	if err != nil {
		return nil, err
	}
	for k, path := range paths {
		paths[k] = head.Then(path).Until(g.Ground.Site, until)
	}
	return paths, nil
}

// leastWorstCase returns paths to the least worst case that can be reached before any reveal.
func (g *Problem) leastWorstCase(ctx context.Context, schedule reveal.Schedule) ([]route.Path, error) {
	time, then := schedule.Soonest()
	if time == 0 {
		return nil, nil
	}
	return leg{Problem: g, reach: g.Reach, span: time, cost: g.terminal(then, Terms{Objective: risk.WorstCase{}, MaxRemaining: math.Inf(1)})}.bestWaypoint(ctx)
}
