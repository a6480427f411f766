package route

import (
	"context"

	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Problem asks for the field of least costs to a free point.
type Problem struct {
	Site *world.Site
	// Roadmap is the site's, or nil.
	Roadmap *Roadmap
	// Metric is Fastest or Cheapest.
	Metric Metric
	End    world.Vec

	// Limit, when positive, lets the solve end once every value up to it is final.
	Limit float64
	// Start, when given, lets the solve end once a path can be traced from that free point.
	Start *world.Vec
	// SecondOrder refines the field, which then is always complete.
	SecondOrder bool
}

// Solve returns the field. The caller may release it.
func (p Problem) Solve(ctx context.Context, kernel solver.Kernel) (*CostField, error) {
	eikonal := p.Roadmap.Eikonal(p.Site, p.Metric, p.End)
	eikonal.Limit = float32(min(p.Limit, float64(solver.Far)))
	if p.Start != nil {
		eikonal.Goals = Enter(p.Site, *p.Start).Nodes()
		for range p.Roadmap.links(p.Site, *p.Start) {
			eikonal.Goals = nil // Nodes do not tell when the roadmap is final.
			break
		}
	}
	c := &CostField{Site: p.Site, Metric: p.Metric, End: p.End, roadmap: p.Roadmap, onRoadmap: eikonal.Roadmap}
	var err error
	if p.SecondOrder {
		c.Field, err = kernel.SolveRefined(ctx, eikonal, p.End.X, p.End.Y)
	} else {
		c.Field, err = kernel.Solve(ctx, eikonal)
	}
	if err != nil {
		return nil, err
	}
	return c, nil
}
