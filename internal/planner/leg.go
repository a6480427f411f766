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
	waypoint := l.ground.Anchor(best.Node)
	path, err := l.driveTo(ctx, waypoint)
	if err != nil {
		return nil, err
	}
	paths := []route.Path{path}
	var rival route.Path
	if pace := float64(l.ground.Time.At(best.Node)); best.time > l.span-2*pace {
		var further route.Path
		if further, err = l.stretch(ctx, best, path.End().Time, pace); further != nil {
			paths[0] = further
		}
	}
	if err == nil && !l.careful {
		rival, err = l.sooner(ctx, best)
	}
	if err != nil {
		return nil, err
	}
	if target, ok := l.targetBeside(paths[0].End().Vec); ok && target != paths[0].End().Vec {
		if path, err = l.driveTo(ctx, target); err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	if rival != nil {
		paths = append(paths, rival)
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
// edge of the reachable set. It returns nil if that gains nothing.
func (l leg) stretch(ctx context.Context, best find, took, pace float64) (route.Path, error) {
	s := scan{land: l.land, reach: l.reach, limit: best.time + l.span - took, center: world.NodeVec(best.Node)}
	s.radius = 4 + 3*math.Sqrt(best.time/pace) // The best of a circle's nodes can lie this far from its best point.
	if !l.careful {
		s.limit += pace
	}
	s.limit = min(s.limit, l.span*(1+gridError)+2*pace)
	further, ok := s.lowest()
	if !ok || further.value >= best.value {
		return nil, nil
	}
	waypoint := l.ground.Anchor(further.Node)
	path, err := l.driveTo(ctx, waypoint)
	if err != nil || path.End().Vec == waypoint {
		return path, err
	}
	height, ok := route.Interpolate(path.End().Vec, heights(l.land, l.frame.Grid))
	if !ok { // Beside a wall, suppose that the landscape falls as steeply as it can.
		height = further.value + path.End().Dist(waypoint)*float64(l.ground.Cost.At(further.Node))
	}
	if l.careful || height >= best.value {
		return nil, nil
	}
	return path, nil
}

// sooner looks for a waypoint that is reached much earlier, and is worse only
// by what may be the grid's error. It returns nil if there is none.
func (l leg) sooner(ctx context.Context, best find) (route.Path, error) {
	const muchEarlier = 0.8
	pace, cost := float64(l.ground.Time.At(best.Node)), float64(l.ground.Cost.At(best.Node))
	s := scan{land: l.land, reach: l.reach, limit: best.time, tilt: impatience * cost / pace}
	early, ok := s.lowest()
	if !ok || early.time > muchEarlier*best.time-2*pace {
		return nil, nil
	}
	// The tilt has drawn the point up the valley's side.
	s.tilt, s.center, s.radius = 0, world.NodeVec(early.Node), 1+1.5*impatience*early.value/cost
	early, _ = s.lowest()
	return l.driveTo(ctx, l.ground.Anchor(early.Node))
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
