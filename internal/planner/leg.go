package planner

import (
	"context"
	"math"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// gridError is the share by which a first-order field can overstate a time or a cost.
	gridError = 0.03
	// impatience, as a share of the running cost, tilts a level valley towards
	// its near end. It exceeds the slope that the grid's error gives such a valley.
	impatience = 0.01
)

// leg is the drive from one place for a span of time, to the lowest of a landscape.
type leg struct {
	*survey
	// reach is the time from where the leg begins.
	reach *chart
	span  float64
	land  landscape
	// careful keeps waypoints on nodes, where the grid says that the constraints hold.
	careful bool
}

// dash serves where time costs the same everywhere, so that only the waypoint
// matters. It returns the best path on the grid and then any close rivals, all
// from time 0; or nothing if no allowed node is in reach.
func (l leg) dash(ctx context.Context) ([]route.Path, error) {
	s := scan{land: l.land, reach: l.reach, limit: l.span}
	best, ok := s.lowest()
	if !ok {
		s.limit = l.span*(1+gridError) + l.ground.Rate(l.reach.End).Time
		if best, ok = s.lowest(); !ok {
			return nil, nil
		}
	}
	path, err := l.driveTo(ctx, l.ground.FreePoint(best.Node))
	if err == nil {
		path, err = l.stretch(ctx, best, path)
	}
	if err != nil {
		return nil, err
	}
	var rivals []world.Vec
	if target, ok := l.targetBeside(path.End().Vec); ok && target != path.End().Vec {
		rivals = append(rivals, target)
	}
	if early, ok := l.sooner(best); ok {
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
	back, err := l.reach.Trace(ctx, route.Enter(l.ground.Site, p))
	if err != nil {
		return nil, err
	}
	return back.Reversed().Until(l.ground.Site, l.span), nil
}

// stretch uses the time that the grid's error and its spacing leave over at the
// edge of the reachable set. It returns the path to best if that gains nothing.
func (l leg) stretch(ctx context.Context, best find, path route.Path) (route.Path, error) {
	pace := float64(l.ground.Time.At(best.Node))
	if best.time <= l.span-2*pace {
		return path, nil
	}
	s := scan{land: l.land, reach: l.reach, limit: best.time + l.span - path.End().Time, center: world.NodeVec(best.Node)}
	s.radius = 4 + 3*math.Sqrt(best.time/pace) // The best of a circle's nodes can lie this far from its best point.
	if !l.careful {
		s.limit += pace
	}
	s.limit = min(s.limit, l.span*(1+gridError)+2*pace)
	further, ok := s.lowest()
	if !ok || further.value >= best.value {
		return path, nil
	}
	waypoint := l.ground.FreePoint(further.Node)
	longer, err := l.driveTo(ctx, waypoint)
	if err != nil || longer.End().Vec == waypoint {
		return longer, err
	}
	height, ok := route.Interpolate(longer.End().Vec, heights(l.land, l.frame.Grid))
	if !ok { // Beside a wall, suppose that the landscape falls as steeply as it can.
		height = further.value + longer.End().Dist(waypoint)*float64(l.ground.Cost.At(further.Node))
	}
	if l.careful || height >= best.value {
		return path, nil
	}
	return longer, nil
}

// sooner looks for a waypoint that is reached much earlier, and is worse only by what may be the grid's error.
func (l leg) sooner(best find) (world.Vec, bool) {
	const muchEarlier = 0.8
	pace, cost := float64(l.ground.Time.At(best.Node)), float64(l.ground.Cost.At(best.Node))
	s := scan{land: l.land, reach: l.reach, limit: best.time, tilt: impatience * cost / pace}
	early, ok := s.lowest()
	if !ok || early.time > muchEarlier*best.time-2*pace {
		return world.Vec{}, false
	}
	// The tilt has drawn the point up the valley's side.
	s.tilt, s.center, s.radius = 0, world.NodeVec(early.Node), 1+1.5*impatience*early.value/cost
	early, ok = s.lowest()
	return l.ground.FreePoint(early.Node), ok
}

// goalpost is what a leg aims at.
type goalpost struct {
	terminal *solver.Field
	gate     *solver.Field // Far where the leg must not end; nil for nowhere
	running  *solver.Field // nil if time costs the same everywhere
	careful  bool
}

// extend continues a drive by one leg, until the given time. The best comes first.
func (s *survey) extend(ctx context.Context, drive route.Path, until float64, aim goalpost) ([]route.Path, error) {
	l := leg{survey: s, reach: s.reach, span: until - drive.End().Time, careful: aim.careful}
	if l.span <= 0 {
		return []route.Path{drive}, nil
	}
	var err error
	if from := drive.End().Vec; from != s.start.Vec {
		horizon := l.span
		if aim.running != nil {
			horizon = math.Inf(1)
		}
		if l.reach, err = s.reachFrom(ctx, s.ground, from, horizon); err != nil {
			return nil, err
		}
		defer l.reach.Release()
	}
	allowed := aim.terminal
	if aim.gate != nil {
		allowed = gated(aim.terminal, aim.gate)
		defer allowed.Release()
	}
	l.land = s.field(allowed)
	var paths []route.Path
	if aim.running == nil {
		paths, err = l.dash(ctx)
	} else {
		paths, err = l.wander(ctx, aim.terminal, aim.running)
	}
	if err != nil {
		return nil, err
	}
	for k, path := range paths {
		paths[k] = drive.Then(path).Until(s.ground.Site, until)
	}
	return paths, nil
}
