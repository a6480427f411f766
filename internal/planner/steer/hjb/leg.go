package hjb

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
)

// mostBasins bounds how many rival places one search passes on.
const mostBasins = 6

// proposal is a path, and by how much the grid finds it worse than the best.
type proposal struct {
	path   route.Path
	regret float64
}

func pathsOf(proposals []proposal) (paths []route.Path) {
	for _, p := range proposals {
		paths = append(paths, p.path)
	}
	return paths
}

// leg is the search for a path from one place, for a span of time, to the least of a terminal cost.
type leg struct {
	*Problem
	// reach is the time from where the leg begins.
	reach *travel.Field
	span  float64
	cost  tiled
	// blurred is set if the terminal cost comes from time stepping, which errs more than a field does.
	blurred bool
}

// bestWaypoints serves where time costs the same everywhere, so that only the waypoint matters.
// It proposes a path, from time 0, to each basin that the grid's error cannot rule out, the best first.
func (l leg) bestWaypoints(ctx context.Context) ([]proposal, error) {
	perCell := l.Ground.Rate(l.reach.End)
	slack := func(least float64) float64 {
		// A waypoint that the time allows may lie beyond the nodes that the grid allows.
		slack := travel.FieldError(least, perCell.Cost)
		if l.blurred {
			slack *= 3
		}
		return slack
	}
	minima := scan{l.cost, l.reach, l.span + travel.FieldError(l.span, perCell.Time)/2}.basins(mostBasins, slack)
	// The time that was added can join two parts of the reachable set, which come round either side of an obstacle.
	if l.Ground.Exact() && slices.ContainsFunc(minima, func(m minimum) bool { return m.time > l.span }) {
		for _, m := range (scan{l.cost, l.reach, l.span}).basins(mostBasins/2, slack) {
			if !slices.ContainsFunc(minima, func(other minimum) bool { return l.sameWay(ctx, m, other) }) {
				minima = append(minima, m)
			}
		}
	}
	return l.driveTo(ctx, minima)
}

// sameWay reports whether two nodes are neighbours that are reached round the same side of every obstacle.
func (l leg) sameWay(ctx context.Context, a, b minimum) bool {
	p, q := l.Ground.FreePoint(a.Node), l.Ground.FreePoint(b.Node)
	if p.Dist(q) > 2*float64(blockSide(l.Ground.Frame)) || !l.Ground.Clear(p, q) {
		return false
	}
	convex, err := l.reach.Convex(ctx, p, q)
	return convex && err == nil
}

// driveTo proposes the fastest path towards each node, for as long as the leg lasts.
func (l leg) driveTo(ctx context.Context, minima []minimum) (proposals []proposal, _ error) {
	for _, m := range minima {
		back, err := l.reach.Path(ctx, l.Ground.FreePoint(m.Node))
		if errors.Is(err, route.ErrNoWay) {
			continue
		}
		if err != nil {
			return nil, err
		}
		proposals = append(proposals, proposal{back.Reversed().Until(l.Ground.Site, l.span), m.value - minima[0].value})
	}
	return proposals, nil
}

// legEnd is what a leg aims at.
type legEnd struct {
	terminal *solver.Field
	feasible *solver.Field // Far where the leg must not end; nil for nowhere
	running  *solver.Field // nil if time costs the same everywhere
	blurred  bool
}

// extend continues a path by one leg, until the given time. The best comes first.
// If the grid knows no way to go, the vehicle stays.
func (g *Problem) extend(ctx context.Context, head route.Path, until float64, end legEnd) (proposals []proposal, err error) {
	l := leg{Problem: g, reach: g.Reach, span: until - head.End().Time, blurred: end.blurred}
	if l.span <= 0 {
		return []proposal{{path: head}}, nil
	}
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
	if l.cost = g.tiles(allowed); end.running != nil {
		if proposals, err = l.followValueFunction(ctx, end.terminal, end.running); err != nil {
			return nil, err
		}
	}
	// Time stepping misjudges a gap, and blurs the edge of a feasible set.
	direct, err := l.bestWaypoints(ctx)
	if proposals = append(proposals, direct...); len(proposals) == 0 {
		return []proposal{{path: head}}, err
	}
	for k := range proposals {
		proposals[k].path = head.Then(proposals[k].path).Until(g.Ground.Site, until)
	}
	return proposals, err
}

// towardsMinima returns the fastest paths to the lowest local minima of ρ. One may lie
// in a gap, or be lost in the blur of time stepping.
func (g *Problem) towardsMinima(ctx context.Context, rho *solver.Field) ([]route.Path, error) {
	l := leg{Problem: g, reach: g.Reach, span: math.Inf(1)}
	proposals, err := l.driveTo(ctx, scan{g.tiles(rho), g.Reach, l.span}.basins(mostBasins, func(least float64) float64 { return least / 4 }))
	return pathsOf(proposals), err
}

// leastWorstCase returns paths to the least worst case that can be reached before any reveal.
func (g *Problem) leastWorstCase(ctx context.Context, schedule reveal.Schedule) ([]route.Path, error) {
	time, then := schedule.Soonest()
	if time == 0 {
		return nil, nil
	}
	worst := g.terminal(then, Terms{Objective: risk.WorstCase{}, MaxRemaining: math.Inf(1)})
	proposals, err := leg{Problem: g, reach: g.Reach, span: time, cost: worst}.bestWaypoints(ctx)
	return pathsOf(proposals), err
}
