package hjb

import (
	"context"
	"slices"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// outOfGaps leaves out the steps of a walk that are in gaps. Its first step is in none.
func (g *Problem) outOfGaps(walk []solver.Step) []solver.Step {
	return slices.DeleteFunc(walk, func(step solver.Step) bool { return !g.Ground.Open(step.Node) })
}

// pathAlong returns the path along such a walk, which takes the fastest way wherever steps are missing.
func (g *Problem) pathAlong(ctx context.Context, from world.Vec, walk []solver.Step, to world.Vec) (route.Path, error) {
	site := g.Ground.Site
	for k := 1; k < len(walk); k++ {
		before, after := walk[k-1].Node, walk[k].Node
		if world.NodeVec(before).Dist(world.NodeVec(after)) <= 1 {
			continue
		}
		head, err := route.Follow(site, from, walk[:k], site.FreePoint(before))
		if err != nil {
			return nil, err
		}
		gap, err := g.Ground.ThroughGap(ctx, site.FreePoint(before), site.FreePoint(after))
		if err != nil {
			return nil, err
		}
		tail, err := g.pathAlong(ctx, site.FreePoint(after), walk[k:], to)
		if err != nil {
			return nil, err
		}
		return head.Then(gap).Then(tail), nil
	}
	return route.Follow(site, from, walk, to)
}

// pathsAlong returns ways to drive a walk: true to its shape, and pulled tight for time.
func (g *Problem) pathsAlong(ctx context.Context, from world.Vec, walk []solver.Step, to world.Vec) ([]route.Path, error) {
	if from == to && len(walk) <= 2 {
		return []route.Path{route.Stationary(from)}, nil
	}
	faithful, err := g.pathAlong(ctx, from, walk, to)
	if err != nil {
		return nil, err
	}
	tight, err := route.Tighten(ctx, g.Ground.Site, route.Fastest, faithful)
	return []route.Path{faithful, tight}, err
}

// timedPathsAlong returns ways to continue a path along a timed walk that begins
// at onset: without its waits, and with the long ones if it has any.
func (g *Problem) timedPathsAlong(ctx context.Context, head route.Path, onset float64, walk []solver.Step) ([]route.Path, error) {
	// A shorter wait is the grid's noise.
	const leastWaitCells, leastWaitShare = 3, 0.01
	walk = g.outOfGaps(walk)
	site, end := g.Ground.Site, g.Ground.FreePoint(walk[len(walk)-1].Node)
	paths, err := g.pathsAlong(ctx, head.End().Vec, walk, end)
	if err != nil {
		return nil, err
	}
	for k, path := range paths {
		paths[k] = head.Then(path)
	}
	patient, first, waited := head.Wait(site, onset), 0, head.End().Time < onset
	follow := func(last int, to world.Vec) error {
		path, err := g.pathAlong(ctx, patient.End().Vec, walk[first:last+1], to)
		if err == nil {
			patient, first = patient.Then(path), last
		}
		return err
	}
	for k := 1; k < len(walk)-1; k++ {
		least := max(leastWaitCells*float64(site.Time.At(walk[k].Node)), leastWaitShare*walk[k].Time)
		if walk[k].Node == walk[k-1].Node && walk[k].Time-walk[k-1].Time > least {
			if err := follow(k, site.FreePoint(walk[k].Node)); err != nil {
				return nil, err
			}
			patient, waited = patient.Wait(site, onset+walk[k].Time), true
		}
	}
	if !waited {
		return paths, nil
	}
	err = follow(len(walk)-1, end)
	return append(paths, patient), err
}
