package ground

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// valleyBytes is the memory that finding the valleys takes for each node of the grid.
const valleyBytes = 20

var neighbours = [...]solver.Node{{I: -1}, {I: 1}, {J: -1}, {J: 1}, {I: -1, J: -1}, {I: 1, J: -1}, {I: -1, J: 1}, {I: 1, J: 1}}

// landscape is, for each node, the value of heading there as the grid has it, less a constant.
type landscape struct {
	grid   solver.Grid
	values []float32 // row by row; NaN where there is none
}

func (l *landscape) at(n solver.Node) float32 {
	if !l.grid.Contains(n) {
		return float32(math.NaN())
	}
	return l.values[n.J*l.grid.W+n.I]
}

// newLandscape visits the nodes in the order in which the vehicle can reach them. A node's
// value is that of the nodes upwind, plus the changes in ρ and in cost for as long as no reveal has come.
func (s *Site) newLandscape(ctx context.Context, start world.Vec, terminal, reach *solver.Field) (*landscape, error) {
	type arrival struct {
		time  float32
		index int32
	}
	grid := s.Ground.Grid
	node := func(index int32) solver.Node { return solver.Node{I: int(index) % grid.W, J: int(index) / grid.W} }
	l := &landscape{grid, slices.Repeat([]float32{float32(math.NaN())}, grid.Nodes())}
	order := make([]arrival, 0, grid.Nodes())
	for index := range int32(grid.Nodes()) {
		if n := node(index); reach.At(n) < solver.Far && terminal.At(n) < solver.Far {
			order = append(order, arrival{reach.At(n), index})
		}
	}
	if len(order) == 0 {
		return l, nil
	}
	slices.SortFunc(order, func(a, b arrival) int { return cmp.Compare(a.time, b.time) })
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	// The reveal's law is read at this many times, and what it says holds until the next.
	const readings = 4096
	step := float64(order[len(order)-1].time) / readings
	// standing is the value of ending the drive at a node, beyond what its way has cost by then.
	standing, next := make([]float32, len(order)), math.Inf(-1)
	var alive, excess float64
	atStart := s.Ground.RunningCost(start)
	for k, a := range order {
		n, t := node(a.index), float64(a.time)
		if t > next {
			next = t + step
			alive, excess = outlast(s.Schedule, t)
		}
		rho, running := float64(terminal.At(n)), 0.0
		if s.Ground.CostVaries { // Only a difference in running cost matters, and a long wait would swamp the rest.
			running = float64(s.Ground.Cost.At(n)/s.Ground.Time.At(n)) - atStart
		}
		var sum, weights float64
		for _, d := range neighbours[:4] {
			m := solver.Node{I: n.I + d.I, J: n.J + d.J}
			if before := float64(l.at(m)); !math.IsNaN(before) {
				dt := t - float64(reach.At(m))
				sum, weights = sum+dt*(before+alive*(rho-float64(terminal.At(m))+running*dt)), weights+dt
			}
		}
		if l.values[a.index] = float32(rho); weights > 0 {
			l.values[a.index] = float32(sum / weights)
		}
		standing[k] = float32(running*excess + (s.MoveCost+leastPrice)*t)
	}
	for k, a := range order {
		l.values[a.index] += standing[k]
	}
	return l, nil
}

// outlast returns the chance that the reveal is later than t, and the mean time by which it is.
func outlast(schedule reveal.Schedule, t float64) (chance, excess float64) {
	if c, ok := schedule.(*reveal.Continuous); ok {
		return c.Survival(t), c.Excess(t)
	}
	for _, stage := range schedule.AsStages() {
		if stage.Until > t {
			chance, excess = chance+stage.Chance, excess+stage.Chance*(stage.Until-t)
		}
	}
	return chance, excess
}

// valleys returns up to n nodes of an area that no neighbour in it lies below, the lowest first, and none beside another.
func (l *landscape) valleys(area *world.Area, n int) (lowest []solver.Node) {
	const apart = 4 // in cells
	var found []solver.Node
	for j := int(math.Ceil(area.Min.Y)); j <= int(area.Max.Y); j++ {
		for i := int(math.Ceil(area.Min.X)); i <= int(area.Max.X); i++ {
			here := solver.Node{I: i, J: j}
			below := func(d solver.Node) bool {
				m := solver.Node{I: i + d.I, J: j + d.J}
				return l.at(m) < l.at(here) && area.Inside(world.NodeVec(m))
			}
			if !math.IsNaN(float64(l.at(here))) && area.Inside(world.NodeVec(here)) && !slices.ContainsFunc(neighbours[:], below) {
				found = append(found, here)
			}
		}
	}
	slices.SortStableFunc(found, func(a, b solver.Node) int { return cmp.Compare(l.at(a), l.at(b)) })
	for k := 0; k < len(found) && len(lowest) < n; k++ {
		if !slices.ContainsFunc(lowest, func(m solver.Node) bool { return world.NodeVec(m).Dist(world.NodeVec(found[k])) <= apart }) {
			lowest = append(lowest, found[k])
		}
	}
	return lowest
}
