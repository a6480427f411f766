package planner

import (
	"context"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// wander serves where time costs more in some places than in others. It steps
// the time-dependent equation back from terminal, which must be finite wherever
// the vehicle may pass, and follows it. l.reach must be complete.
func (l leg) wander(ctx context.Context, terminal, running *solver.Field) ([]route.Path, error) {
	e, err := l.evolution(terminal, running, l.span)
	if err != nil {
		return nil, err
	}
	e.Reach = l.reach.Field
	history, err := l.Kernel.Record(ctx, e)
	if err != nil {
		return nil, err
	}
	defer history.Initial().Release()
	from := l.reach.End
	link, ok := route.Enter(l.ground.Site, from).Nearest(history.Initial())
	if !ok {
		return nil, nil
	}
	walk, err := history.Trace(ctx, link.Node)
	if err != nil {
		return nil, err
	}
	path, err := l.linger(ctx, from, walk, running)
	if err != nil || !l.careful {
		return []route.Path{path}, err
	}
	return l.landInside(ctx, path)
}

// linger drives a walk with all its spare time spent in one wait, at its
// cheapest place. No other division of the waiting costs less.
func (l leg) linger(ctx context.Context, from world.Vec, walk []solver.Step, running *solver.Field) (route.Path, error) {
	cheapest := 0
	for k, step := range walk {
		if running.At(step.Node) <= running.At(walk[cheapest].Node)*(1+tie) {
			cheapest = k
		}
	}
	site := l.ground.Site
	rest, end := site.FreePoint(walk[cheapest].Node), l.endOf(walk)
	switch walk[cheapest].Node {
	case walk[len(walk)-1].Node:
		rest = end
	case walk[0].Node:
		if site.RunningCost(from) <= site.RunningCost(rest)*(1+tie) {
			rest = from
		}
	}
	ins, err := l.renditions(ctx, from, walk[:cheapest+1], rest)
	if err != nil {
		return nil, err
	}
	outs, err := l.renditions(ctx, rest, walk[cheapest:], end)
	if err != nil {
		return nil, err
	}
	// Time spent driving is time not spent waiting, so only the excess over the wait's cost counts.
	thrift := func(paths []route.Path) route.Path {
		excess := func(p route.Path) float64 { return p.End().Cost - site.RunningCost(rest)*p.End().Time }
		best := paths[0]
		for _, p := range paths[1:] {
			if p.End().Time <= best.End().Time*(1+tie) && excess(p) <= excess(best)+tie*best.End().Cost {
				best = p
			}
		}
		return best
	}
	in, out := thrift(ins), thrift(outs)
	// A wait shorter than a step is the grid's error, and not worth a stop.
	if leave := l.span - out.End().Time; leave > in.End().Time+site.Rate(rest).Time {
		in = in.Wait(site, leave)
	}
	return in.Then(out).Until(site, l.span), nil
}

// landInside redrives the end of a path to an allowed node. Time stepping blurs
// the edge of a constraint, so the path may end just beyond it.
func (l leg) landInside(ctx context.Context, path route.Path) ([]route.Path, error) {
	for _, share := range []float64{0.95, 0.75, 0} {
		head := path.Until(l.ground.Site, share*l.span)
		last := l
		last.span = l.span - head.End().Time
		var err error
		if last.reach, err = l.reachFrom(ctx, l.ground, head.End().Vec, last.span); err != nil {
			return nil, err
		}
		tails, err := last.dash(ctx)
		last.reach.Release()
		if err != nil {
			return nil, err
		}
		if len(tails) > 0 {
			return []route.Path{head.Then(tails[0]).Until(l.ground.Site, l.span)}, nil
		}
	}
	return nil, nil
}
