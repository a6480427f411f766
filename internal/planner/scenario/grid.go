package scenario

import (
	"context"
	"errors"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// ErrNeedsGrid says that a ground has more clutter, or finer zones, than geometry alone can price. That shows only once it is built.
var ErrNeedsGrid = errors.New("the ground needs its own grid")

// coarsenGrid lets a geometric problem search on a grid that is coarser than its map's.
func (p *Problem) coarsenGrid() {
	if p.asGiven = p.SearchWorld; !p.Geometric {
		return
	}
	var changes []*world.Changes
	for _, o := range p.Outcomes {
		if o.Changes != nil {
			changes = append(changes, o.Changes)
		}
	}
	if coarse := p.SearchWorld.Coarse(&p.World, changes); coarse != nil {
		p.SearchWorld = coarse
	}
}

// Grounds returns the ground of each variant, or ErrNeedsGrid.
func (p *Problem) Grounds(ctx context.Context, variants ...*world.Variant) ([]*travel.Ground, error) {
	grounds, err := p.Loader.Grounds(ctx, variants...)
	if err == nil && p.Geometric && slices.ContainsFunc(grounds, func(g *travel.Ground) bool { return g.Limited() && (p.SearchWorld != p.asGiven || g.Even()) }) {
		err = ErrNeedsGrid
	}
	return grounds, err
}

// Gathers reports whether many targets on exact ground do without fields. A demand has few representatives unless it asks for more.
func (p *Problem) Gathers() bool { return p.Geometric && p.Demand == nil }

// Exact reports whether geometry is to price every path. If it cannot, the problem is checked again.
func (p *Problem) Exact() bool {
	return p.Geometric && p.Before.Variation().Even() && !slices.ContainsFunc(p.Schedule.Odds().Outcomes, func(i int) bool {
		return p.Listed[i].Changes != nil && !p.Listed[i].Variant.Variation().Even()
	})
}
