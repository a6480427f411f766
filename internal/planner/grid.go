package planner

import (
	"context"
	"errors"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// errNeedsGrid says that a ground has more clutter, or finer zones, than geometry alone can price. That shows only once it is built.
var errNeedsGrid = errors.New("the ground needs its own grid")

// geometryFirst returns the task of a geometric problem. If that proves to need
// the grid, the task takes the memory for it, and answers the same query again.
func geometryFirst[Answer any](check func(geometric bool) (*Task[Answer], error)) (*Task[Answer], error) {
	task, err := check(true)
	if err != nil {
		return nil, err
	}
	solve := task.Solve
	task.Solve = func(ctx context.Context) (Answer, error) {
		answer, err := solve(ctx)
		if !errors.Is(err, errNeedsGrid) {
			return answer, err
		}
		onGrid, err := check(false)
		if err != nil {
			return answer, err
		}
		task.Bytes = onGrid.Bytes
		if err := task.Reserve(ctx, task.Bytes); err != nil {
			return answer, err
		}
		return onGrid.Solve(ctx)
	}
	return task, nil
}

// coarsenGrid lets a geometric problem search on a grid that is coarser than its map's.
func (p *problem) coarsenGrid() {
	if p.asGiven = p.world; !p.geometric {
		return
	}
	var changes []*world.Changes
	for _, o := range p.Outcomes {
		if o.Changes != nil {
			changes = append(changes, o.Changes)
		}
	}
	if coarse := p.world.Coarse(&p.World, changes); coarse != nil {
		p.world = coarse
	}
}

// grounds returns the ground of each variant, or errNeedsGrid.
func (p *problem) grounds(ctx context.Context, variants ...*world.Variant) ([]*travel.Ground, error) {
	grounds, err := p.loader.Grounds(ctx, variants...)
	if err == nil && p.geometric && slices.ContainsFunc(grounds, func(g *travel.Ground) bool { return g.Limited() && (p.world != p.asGiven || g.Even()) }) {
		err = errNeedsGrid
	}
	return grounds, err
}

// gathers reports whether many targets on exact ground do without fields. A demand has few representatives unless it asks for more.
func (p *problem) gathers() bool { return p.geometric && p.Demand == nil }
