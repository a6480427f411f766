package planner

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// lloydRounds is how often the representatives move to the middle of their groups.
const lloydRounds = 4

// groups gives each point of demand to the representative that is cheapest to
// drive from, so that no group straddles a wall.
type groups struct {
	needs   []need
	centers []int // the need that represents each group

	mu    sync.Mutex
	group []int
	cost  []float64 // from each need's representative
}

func newGroups(needs []need, centers []int) *groups {
	return &groups{needs: needs, centers: centers, group: make([]int, len(needs)), cost: slices.Repeat([]float64{math.Inf(1)}, len(needs))}
}

// centers is the outcome of a grouping, small enough to cache.
type centers []int

// Bytes implements Sized.
func (c centers) Bytes() int { return 8 * len(c) }

// group divides the needs among at most m representatives.
func (s *survey) group(ctx context.Context, needs []need, m int) (*groups, error) {
	d := new(world.Digest).Include(s.ground.key).Text(fmt.Sprint("groups", m, s.high))
	for _, n := range needs {
		d.Numbers(n.X, n.Y, n.weight)
	}
	chosen, _, err := load(ctx, s.Cache, d.Key(), func(ctx context.Context) (centers, error) { return s.chooseCenters(ctx, needs, m) })
	if err != nil {
		return nil, err
	}
	g, err := s.gather(ctx, needs, chosen)
	if k := slices.Index(g.cost, math.Inf(1)); k >= 0 && err == nil {
		err = errScattered(needs[k].point, m)
	}
	return g, err
}

func (s *survey) gather(ctx context.Context, needs []need, around centers) (*groups, error) {
	g := newGroups(needs, around)
	return g, s.Runner.Each(ctx, len(around), func(k int) error { return s.enlist(ctx, g, k) })
}

// chooseCenters splits the widest group until there are m, and then recentres them while that helps.
func (s *survey) chooseCenters(ctx context.Context, needs []need, m int) (centers, error) {
	g := newGroups(needs, nil)
	for len(g.centers) < m {
		center, ok := g.nextCenter()
		if !ok {
			break
		}
		g.centers = append(g.centers, center)
		if err := s.enlist(ctx, g, len(g.centers)-1); err != nil {
			return nil, err
		}
	}
	for range lloydRounds {
		next, err := s.gather(ctx, needs, g.middles())
		if err != nil || !(next.meanCost() < g.meanCost()) {
			return g.centers, err
		}
		g = next
	}
	return g.centers, nil
}

// enlist moves to group k the needs that its representative serves best.
func (s *survey) enlist(ctx context.Context, g *groups, k int) error {
	u, err := s.chartTo(ctx, s.ground, g.needs[g.centers[k]].Vec)
	if err != nil {
		return err
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	for i := range g.needs {
		n := &g.needs[i]
		cost := float64(u.Values[n.at]) + n.link
		if i == g.centers[k] {
			cost = 0
		}
		if cost < float64(solver.Far) && (cost < g.cost[i] || cost == g.cost[i] && k < g.group[i]) {
			g.group[i], g.cost[i] = k, cost
		}
	}
	return nil
}

// nextCenter picks a need that nobody serves yet, or else one from the outer
// part of the most spread-out group: not its farthest, which may be a stray.
func (g *groups) nextCenter() (int, bool) {
	if unserved := g.members(func(i int) bool { return math.IsInf(g.cost[i], 1) }); len(unserved) > 0 {
		return g.middle(unserved), true
	}
	spread := func(i int) float64 { return g.needs[i].weight * g.cost[i] * g.cost[i] }
	spreads := make([]float64, len(g.centers))
	for i, k := range g.group {
		spreads[k] += spread(i)
	}
	widest := floats.MaxIdx(spreads)
	members := g.members(func(i int) bool { return g.group[i] == widest && g.cost[i] > 0 })
	slices.SortFunc(members, func(a, b int) int { return cmp.Or(cmp.Compare(g.cost[a], g.cost[b]), a-b) })
	half := spreads[widest] / 2
	for _, i := range members {
		if half -= spread(i); half <= 0 {
			return i, true
		}
	}
	return 0, false
}

func (g *groups) members(in func(i int) bool) (members []int) {
	for i := range g.needs {
		if in(i) {
			members = append(members, i)
		}
	}
	return members
}

func (g *groups) middles() []int {
	members := make([][]int, len(g.centers))
	for i, k := range g.group {
		members[k] = append(members[k], i)
	}
	middles := slices.Clone(g.centers)
	for k := range middles {
		if len(members[k]) > 0 {
			middles[k] = g.middle(members[k])
		}
	}
	return middles
}

// middle returns the member closest to the members' geometric median, found by Weiszfeld's iteration.
func (g *groups) middle(members []int) int {
	const rounds = 6
	var median world.Vec
	for round := range rounds {
		var sum world.Vec
		total := 0.0
		for _, i := range members {
			pull := g.needs[i].weight
			if round > 0 {
				pull /= max(g.needs[i].Dist(median), 0.5)
			}
			sum, total = sum.Add(g.needs[i].Scale(pull)), total+pull
		}
		if total > 0 {
			median = sum.Scale(1 / total)
		}
	}
	return slices.MinFunc(members, func(a, b int) int { return cmp.Compare(g.needs[a].Dist(median), g.needs[b].Dist(median)) })
}

func (g *groups) weights() []float64 {
	weights := make([]float64, len(g.centers))
	for i, k := range g.group {
		weights[k] += g.needs[i].weight
	}
	return weights
}

// meanCost and radius are the mean and the largest cost between a target and its representative.
func (g *groups) meanCost() (sum float64) {
	for i, n := range g.needs {
		sum += n.weight * (g.cost[i] + n.blur)
	}
	return sum
}

func (g *groups) radius() (most float64) {
	for i, n := range g.needs {
		most = max(most, g.cost[i]+n.blur)
	}
	return most
}

// bound is how much worse the plan for the representatives can be than the best
// plan for the demand. By the triangle inequality a target and its
// representative differ in remaining cost by at most the cost between them. That
// shifts ρ by at most the objective's own measure of those costs, once at either plan.
func (g *groups) bound(objective Objective) float64 {
	switch objective.(type) {
	case Expected:
		return 2 * g.meanCost()
	case RiskSensitive: // It alone is not subadditive.
		return 2 * g.radius()
	}
	// In falling order, a measure that sorts has nothing to do.
	order := g.members(func(int) bool { return true })
	cost := func(i int) float64 { return g.cost[i] + g.needs[i].blur }
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(cost(b), cost(a)) })
	p, costs := make([]float64, len(order)), make([]float64, len(order))
	for k, i := range order {
		p[k], costs[k] = g.needs[i].weight, cost(i)
	}
	return 2 * objective.measure(p)(costs)
}
