package hjb

import (
	"context"
	"errors"
	"slices"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// followValueFunction serves where time costs more in some places than in others. It steps
// the time-dependent equation back from terminal, which must be finite wherever
// the vehicle may pass, and follows it. l.reach must be complete.
func (l leg) followValueFunction(ctx context.Context, terminal, running *solver.Field) ([]proposal, error) {
	// The first drive leaves from the start, and the second from anywhere. The fractions allow for cheaper detours.
	farthest := float64(highest(l.reach.Field))
	d := divide(l.span, 1.25*farthest, 2*farthest)
	var histories []*solver.History
	for _, part := range [...]struct{ start, span float64 }{{l.span - d.after, d.after}, {0, d.before}} {
		if part.span == 0 {
			continue
		}
		e, err := l.evolution(terminal, running, part.span)
		if err != nil {
			return nil, err
		}
		e.Reach, e.Start = l.reach.Field, part.start
		history, err := l.Ground.Kernel.Record(ctx, e)
		if err != nil {
			return nil, err
		}
		histories, terminal = append(histories, history), history.Initial()
		defer terminal.Release()
		if part.start > 0 {
			chargeWait(terminal, running, d.wait)
		}
	}
	from := l.reach.End
	link, ok := route.Enter(l.Ground.Site, from).Nearest(terminal)
	if !ok {
		return nil, nil
	}
	var walk []solver.Step
	for _, history := range slices.Backward(histories) {
		steps, err := history.Trace(ctx, link.Node)
		if err != nil {
			return nil, err
		}
		walk, link.Node = append(walk, steps...), steps[len(steps)-1].Node
	}
	path, err := l.waitWhereCheapest(ctx, from, l.outOfGaps(walk), running)
	if errors.Is(err, route.ErrNoWay) {
		return nil, nil
	}
	return []proposal{{path: path}}, err
}

// waitWhereCheapest drives a walk with all its spare time spent in one wait, at its
// cheapest place. No other division of the waiting costs less.
func (l leg) waitWhereCheapest(ctx context.Context, from world.Vec, walk []solver.Step, running *solver.Field) (route.Path, error) {
	cheapest := 0
	for k, step := range walk {
		if running.At(step.Node) <= running.At(walk[cheapest].Node)*(1+tie) {
			cheapest = k
		}
	}
	site := l.Ground.Site
	rest, end := site.FreePoint(walk[cheapest].Node), site.FreePoint(walk[len(walk)-1].Node)
	switch walk[cheapest].Node {
	case walk[len(walk)-1].Node:
		rest = end
	case walk[0].Node:
		if site.RunningCost(from) <= site.RunningCost(rest)*(1+tie) {
			rest = from
		}
	}
	ins, err := l.pathsAlong(ctx, from, walk[:cheapest+1], rest)
	if err != nil {
		return nil, err
	}
	outs, err := l.pathsAlong(ctx, rest, walk[cheapest:], end)
	if err != nil {
		return nil, err
	}
	// Time spent driving is time not spent waiting, so only the excess over the wait's cost counts.
	cheapestOf := func(paths []route.Path) route.Path {
		excess := func(p route.Path) float64 { return p.End().Cost - site.RunningCost(rest)*p.End().Time }
		best := paths[0]
		for _, p := range paths[1:] {
			if p.End().Time <= best.End().Time*(1+tie) && excess(p) <= excess(best)+tie*best.End().Cost {
				best = p
			}
		}
		return best
	}
	in, out := cheapestOf(ins), cheapestOf(outs)
	// A wait shorter than a step is the grid's error, and not worth a stop.
	if leave := l.span - out.End().Time; leave > in.End().Time+site.Rate(rest).Time {
		in = in.Wait(site, leave)
	}
	return in.Then(out).Until(site, l.span), nil
}
