package solver

import (
	"context"
	"fmt"
)

// Solve returns the first-order upwind solution of p. It is exactly Far at
// blocked and unreached nodes and in the padding. Seeds on blocked nodes are ignored.
func (k Kernel) Solve(ctx context.Context, p Eikonal) (*Field, error) {
	end, err := p.stopRule()
	if err != nil {
		return nil, err
	}
	if err := checkSeeds(p.Cost.Grid, p.Seeds); err != nil {
		return nil, err
	}
	u, eq := NewField(p.Cost.Grid, Far), equation{weight: p.Cost.Values}
	for _, seed := range p.Seeds {
		if at := u.Index(seed.Node); !eq.closed(at) {
			u.Values[at] = min(u.Values[at], seed.Value)
		}
	}
	if k == Heap {
		err = march(ctx, u, eq, seededNodes(u, p.Seeds), p.Roadmap, end)
	} else {
		err = newTiled(k, u, eq).joinRoadmap(p.Roadmap).seeded(u.Grid, p.Seeds).run(ctx, end)
	}
	if err != nil {
		u.Release()
		return nil, err
	}
	return u, nil
}

// Refine returns a second-order solution for a point source at the grid position
// (x, y), given the first-order one from the same cost and seeds. The seeds are
// the nodes near the source, with the costs of straight lines to it.
//
// The singularities of the source and of obstacles' corners are factored out.
// Beside obstacles and jumps in cost the scheme falls back to first order, and takes a jump
// to lie half-way between nodes. Every node lies on a way down to a seed, so Descend arrives.
// Most nodes are
// updated once, in the order that firstOrder gives. All kernels run the same code,
// which holds 17 bytes a node and 72 for each corner.
func (k Kernel) Refine(ctx context.Context, cost, firstOrder *Field, seeds []Seed, x, y float64) (*Field, error) {
	return refine(ctx, Eikonal{Cost: cost, Seeds: seeds}, firstOrder, vec{x, y})
}

// SolveRefined is Solve and then Refine, through p's roadmap too. It ignores Limit and Goals.
func (k Kernel) SolveRefined(ctx context.Context, p Eikonal, x, y float64) (*Field, error) {
	firstOrder, err := k.Solve(ctx, Eikonal{Cost: p.Cost, Seeds: p.Seeds, Roadmap: p.Roadmap.clone()})
	if err != nil {
		return nil, err
	}
	defer firstOrder.Release()
	return refine(ctx, p, firstOrder, vec{x, y})
}

func refine(ctx context.Context, p Eikonal, firstOrder *Field, source vec) (*Field, error) {
	if err := checkGrids(p.Cost.Grid, firstOrder); err != nil {
		return nil, err
	}
	if err := checkSeeds(p.Cost.Grid, p.Seeds); err != nil {
		return nil, err
	}
	r := newRefiner(p.Cost, firstOrder, source)
	r.seed(p.Seeds)
	r.joinRoadmap(p.Roadmap)
	if err := r.run(ctx); err != nil {
		return nil, err
	}
	return r.field(), nil
}

func seededNodes(u *Field, seeds []Seed) queue {
	var front queue
	for _, seed := range seeds {
		if v := u.At(seed.Node); v < Far {
			front.push(v, u.Index(seed.Node))
		}
	}
	return front
}

// seeded notifies the neighbours of each seed.
func (s *tiled) seeded(g Grid, seeds []Seed) *tiled {
	for _, seed := range seeds {
		at := g.Index(seed.Node)
		w, e, south, n := neighbours(at, s.up)
		for _, next := range [...]int{w, e, south, n} {
			if v := s.u[at]; v < s.u[next] {
				s.notify(next, v)
			}
		}
	}
	return s
}

func (p Eikonal) stopRule() (stopRule, error) {
	end := stopRule{limit: p.Limit}
	for _, goal := range p.Goals {
		if !p.Cost.Contains(goal) {
			return end, fmt.Errorf("solver: goal %v is outside the grid %v", goal, p.Cost.Grid)
		}
		end.atGoals = true
		if p.Cost.At(goal) < Far { // A blocked goal is final from the start.
			end.goals = append(end.goals, p.Cost.Index(goal))
		}
	}
	return end, nil
}

func checkSeeds(g Grid, seeds []Seed) error {
	for _, seed := range seeds {
		if !g.Contains(seed.Node) || !(seed.Value >= 0) {
			return fmt.Errorf("solver: seed %v is negative or outside the grid %v", seed, g)
		}
	}
	return nil
}

// checkGrids reports whether those of the fields that are not nil all lie on g.
func checkGrids(g Grid, fields ...*Field) error {
	for _, f := range fields {
		if f != nil && f.Grid != g {
			return fmt.Errorf("solver: fields lie on different grids, %v and %v", g, f.Grid)
		}
	}
	return nil
}
