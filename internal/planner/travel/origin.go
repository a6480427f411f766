package travel

import (
	"context"
	"math"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Origin holds the cheapest ways from one free point to everywhere. One
// search so prices any number of destinations. It is safe for concurrent use.
type Origin struct {
	world.Vec
	// Exact ground has the ways, and any other the field.
	ways  exactWays
	field *route.CostField
}

// From searches from a free point. The caller releases the result.
func (g *Ground) From(ctx context.Context, p world.Vec) (*Origin, error) {
	if g.Exact() {
		tree, err := g.graph.Tree(ctx, p)
		return &Origin{Vec: p, ways: g.exactWays(tree, route.Cheapest, p)}, err
	}
	g.usedFields.Store(true)
	s, err := g.solve(ctx, route.Problem{Metric: route.Cheapest, End: p})
	f, err := g.attach(s, false, err)
	if err != nil {
		return nil, err
	}
	return &Origin{Vec: p, field: f.CostField}, nil
}

// Release frees the origin's field.
func (o *Origin) Release() {
	if o.field != nil {
		o.field.Release()
	}
}

// Read returns the cost to a free point, or +Inf. Unless the ground is exact, that is the field's value, which may be off by FieldError.
func (o *Origin) Read(to world.Vec) float64 {
	if o.field == nil {
		return o.ways.rate * o.ways.tree.Way(to).Length
	}
	if cost, ok := route.Interpolate(to, o.field.At); ok {
		return cost
	}
	return o.field.Value(route.Enter(o.field.Site, to))
}

// Path returns the cheapest path to a free point, or route.ErrNoWay.
func (o *Origin) Path(ctx context.Context, to world.Vec) (back route.Path, err error) {
	if o.field == nil {
		back, err = o.ways.Path(ctx, to)
	} else {
		back, err = o.field.Trace(ctx, to)
	}
	if err != nil {
		return nil, err
	}
	return back.Reversed(), nil
}

// Cone returns the cost of that path, and how it changes as the origin moves.
func (o *Origin) Cone(ctx context.Context, to world.Vec) (Cone, error) {
	if o.field == nil {
		way := o.ways.tree.Way(to)
		if math.IsInf(way.Length, 1) {
			return Cone{}, route.ErrNoWay
		}
		next, radius := o.ways.tree.FromRoot(way)
		return exactCone(o.Vec, way.Length, next, radius, o.ways.rate), nil
	}
	path, err := o.Path(ctx, to)
	if err != nil {
		return Cone{}, err
	}
	cone := ConeOf(o.field.Site, route.Cheapest, path)
	cone.Error = TracedError
	return cone, nil
}

// PassingWaysTo is WaysTo for one of very many targets: neither the query nor, on exact ground, the cache keeps them.
func (g *Ground) PassingWaysTo(ctx context.Context, target world.Vec) (Ways, error) {
	if !g.Exact() {
		return g.fieldTo(ctx, target, false)
	}
	tree, err := g.graph.Tree(ctx, target)
	return g.exactWays(tree, route.Cheapest, target), err
}
