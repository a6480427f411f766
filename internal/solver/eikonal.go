package solver

import (
	"context"
	"fmt"
)

// Solve returns the first-order upwind solution of p. It is exactly Far at
// blocked and unreached nodes and in the padding. Seeds on blocked nodes are ignored.
func (k Kernel) Solve(ctx context.Context, p Eikonal) (*Field, error) {
	end, err := p.finish()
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
		err = march(ctx, u, eq, seededNodes(u, p.Seeds), end)
	} else {
		err = k.newTiled(u, eq).seeded(u.Grid, p.Seeds).run(ctx, end)
	}
	if err != nil {
		u.Release()
		return nil, err
	}
	return u, nil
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

// seeded offers each seed to its neighbours.
func (s *tiled) seeded(g Grid, seeds []Seed) *tiled {
	for _, seed := range seeds {
		at := g.Index(seed.Node)
		w, e, south, n := neighbours(at, s.up)
		for _, next := range [...]int{w, e, south, n} {
			if v := s.u[at]; v < s.u[next] {
				s.offer(next, v)
			}
		}
	}
	return s
}

func (p Eikonal) finish() (finish, error) {
	end := finish{limit: p.Limit}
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
