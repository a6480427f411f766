package demand

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/world"
)

// lloydRounds is how often the representatives move to the middle of their groups.
const lloydRounds = 4

// groups gives each cell to the center that is cheapest to drive from, so that no group straddles a wall.
type groups struct {
	cells   []cell
	centers []int // the cell of each group's representative
	// farthest is the cell that is dearest from each center.
	farthest []int

	mu    sync.Mutex
	group []int
	cost  []float64 // from each cell's center
}

func newGroups(cells []cell, centers []int, most int) *groups {
	return &groups{
		cells: cells, centers: centers, farthest: make([]int, most),
		group: make([]int, len(cells)), cost: slices.Repeat([]float64{math.Inf(1)}, len(cells)),
	}
}

// findGroups splits the widest group until there are m, and then recentres them by Lloyd's algorithm while that helps.
func findGroups(ctx context.Context, to centroids, cells []cell, m int) (*groups, error) {
	g := newGroups(cells, nil, m)
	for len(g.centers) < m {
		center, ok := g.nextCenter()
		if !ok {
			break
		}
		g.centers = append(g.centers, center)
		if err := g.assign(ctx, to, len(g.centers)-1); err != nil {
			return nil, err
		}
	}
	for round := 0; round < lloydRounds && g.meanCost() > 0; round++ {
		next := newGroups(cells, g.middles(), m)
		err := to.ground.Runner.Each(ctx, len(next.centers), func(k int) error { return next.assign(ctx, to, k) })
		if err != nil || !(next.meanCost() < g.meanCost()) {
			return g, err
		}
		g = next
	}
	return g, nil
}

// assign moves to group k the cells that its center serves best.
func (g *groups) assign(ctx context.Context, to centroids, k int) error {
	costs, err := to.read(ctx, g.cells[g.centers[k]].Vec)
	if err != nil {
		return err
	}
	costs[g.centers[k]] = 0
	g.mu.Lock()
	defer g.mu.Unlock()
	g.farthest[k] = g.centers[k]
	for i, cost := range costs {
		if math.IsInf(cost, 1) {
			continue
		}
		if cost > costs[g.farthest[k]] {
			g.farthest[k] = i
		}
		if cost < g.cost[i] || cost == g.cost[i] && k < g.group[i] {
			g.group[i], g.cost[i] = k, cost
		}
	}
	return nil
}

// nextCenter picks a cell that nobody serves yet, or else one from the outer
// part of the most spread-out group: not its farthest, which may be a stray.
func (g *groups) nextCenter() (int, bool) {
	if unserved := g.members(func(i int) bool { return math.IsInf(g.cost[i], 1) }); len(unserved) > 0 {
		return g.middle(unserved), true
	}
	spread := func(i int) float64 { return g.cells[i].weight * g.cost[i] * g.cost[i] }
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
	for i := range g.cells {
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
			pull := g.cells[i].weight
			if round > 0 {
				pull /= max(g.cells[i].Dist(median), 0.5)
			}
			sum, total = sum.Add(g.cells[i].Scale(pull)), total+pull
		}
		if total > 0 {
			median = sum.Scale(1 / total)
		}
	}
	return slices.MinFunc(members, func(a, b int) int { return cmp.Compare(g.cells[a].Dist(median), g.cells[b].Dist(median)) })
}

// meanCost is the mean cost between a cell and its center.
func (g *groups) meanCost() (sum float64) {
	for i, c := range g.cells {
		sum += c.weight * g.cost[i]
	}
	return sum
}
