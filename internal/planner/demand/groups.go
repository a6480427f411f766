package demand

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// lloydRounds is how often the representatives move to the middle of their groups.
const lloydRounds = 4

// Groups gives each point of demand to the representative that is cheapest to
// drive from, so that no group straddles a wall.
type Groups struct {
	points  []point
	centers []int // the point that represents each group

	mu    sync.Mutex
	group []int
	cost  []float64 // from each point's representative
}

func newGroups(points []point, centers []int) *Groups {
	return &Groups{points: points, centers: centers, group: make([]int, len(points)), cost: slices.Repeat([]float64{math.Inf(1)}, len(points))}
}

// centers is the outcome of a grouping, small enough to cache.
type centers []int

// Bytes implements travel.Sized.
func (c centers) Bytes() int { return 8 * len(c) }

// group divides the points among at most m representatives.
func (s *Source) group(ctx context.Context, points []point, m int) (*Groups, error) {
	d := new(world.Digest).Text("groups").Numbers(float64(m))
	for _, n := range points {
		d.Numbers(n.X, n.Y, n.weight)
	}
	chosen, _, err := travel.Cached(ctx, s.Ground, d, func(ctx context.Context) (centers, error) { return s.chooseCenters(ctx, points, m) })
	if err != nil {
		return nil, err
	}
	g, err := s.groupAround(ctx, points, chosen)
	if k := slices.Index(g.cost, math.Inf(1)); k >= 0 && err == nil {
		err = errScattered(points[k].Point, m)
	}
	return g, err
}

func (s *Source) groupAround(ctx context.Context, points []point, around centers) (*Groups, error) {
	g := newGroups(points, around)
	return g, s.Ground.Runner.Each(ctx, len(around), func(k int) error { return s.assign(ctx, g, k) })
}

// chooseCenters splits the widest group until there are m, and then recentres them while that helps.
func (s *Source) chooseCenters(ctx context.Context, points []point, m int) (centers, error) {
	g := newGroups(points, nil)
	for len(g.centers) < m {
		center, ok := g.nextCenter()
		if !ok {
			break
		}
		g.centers = append(g.centers, center)
		if err := s.assign(ctx, g, len(g.centers)-1); err != nil {
			return nil, err
		}
	}
	for range lloydRounds {
		next, err := s.groupAround(ctx, points, g.middles())
		if err != nil || !(next.meanCost() < g.meanCost()) {
			return g.centers, err
		}
		g = next
	}
	return g.centers, nil
}

// assign moves to group k the points that its representative serves best.
func (s *Source) assign(ctx context.Context, g *Groups, k int) error {
	u, err := s.Ground.FieldTo(ctx, g.points[g.centers[k]].Vec)
	if err != nil {
		return err
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	for i := range g.points {
		n := &g.points[i]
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

// nextCenter picks a point that nobody serves yet, or else one from the outer
// part of the most spread-out group: not its farthest, which may be a stray.
func (g *Groups) nextCenter() (int, bool) {
	if unserved := g.members(func(i int) bool { return math.IsInf(g.cost[i], 1) }); len(unserved) > 0 {
		return g.middle(unserved), true
	}
	spread := func(i int) float64 { return g.points[i].weight * g.cost[i] * g.cost[i] }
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

func (g *Groups) members(in func(i int) bool) (members []int) {
	for i := range g.points {
		if in(i) {
			members = append(members, i)
		}
	}
	return members
}

func (g *Groups) middles() []int {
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
func (g *Groups) middle(members []int) int {
	const rounds = 6
	var median world.Vec
	for round := range rounds {
		var sum world.Vec
		total := 0.0
		for _, i := range members {
			pull := g.points[i].weight
			if round > 0 {
				pull /= max(g.points[i].Dist(median), 0.5)
			}
			sum, total = sum.Add(g.points[i].Scale(pull)), total+pull
		}
		if total > 0 {
			median = sum.Scale(1 / total)
		}
	}
	return slices.MinFunc(members, func(a, b int) int { return cmp.Compare(g.points[a].Dist(median), g.points[b].Dist(median)) })
}

// Representatives returns the place and the probability of each group.
func (g *Groups) Representatives() (places []world.Point, weights []float64) {
	weights = make([]float64, len(g.centers))
	for i, k := range g.group {
		weights[k] += g.points[i].weight
	}
	for _, i := range g.centers {
		places = append(places, g.points[i].Point)
	}
	return places, weights
}

// meanCost is the mean cost between a target and its representative.
func (g *Groups) meanCost() (sum float64) {
	for i, n := range g.points {
		sum += n.weight * (g.cost[i] + n.blur)
	}
	return sum
}

// Radius is the largest cost between a target and its representative.
func (g *Groups) Radius() (most float64) {
	for i, n := range g.points {
		most = max(most, g.cost[i]+n.blur)
	}
	return most
}

// Bound is how much worse the plan for the representatives can be than the best
// plan for the demand. By the triangle inequality a target and its
// representative differ in remaining cost by at most the cost between them. That
// shifts ρ by at most the objective's own measure of those costs, once at either plan.
func (g *Groups) Bound(objective risk.Objective) float64 {
	switch objective.(type) {
	case risk.Expected:
		return 2 * g.meanCost()
	case risk.Sensitive: // It alone is not subadditive.
		return 2 * g.Radius()
	}
	// In falling order, a measure that sorts has nothing to do.
	order := g.members(func(int) bool { return true })
	cost := func(i int) float64 { return g.cost[i] + g.points[i].blur }
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(cost(b), cost(a)) })
	p, costs := make([]float64, len(order)), make([]float64, len(order))
	for k, i := range order {
		p[k], costs[k] = g.points[i].weight, cost(i)
	}
	return 2 * objective.Measure(p)(costs)
}

func errScattered(p world.Point, m int) error {
	return fault.New(fault.Unreachable, "/demand/representatives",
		"the demand lies in more than %d parts with no way between them, such as at [%g, %g]; give more representatives", m, p.X, p.Y)
}
