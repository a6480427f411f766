package route

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/world"
)

// A Guide knows paths to a field's end that owe nothing to the grid. The field's own error
// can choose the wrong side of an obstacle, and tightening cannot undo that.
type Guide interface {
	// Paths returns those from a free point that may be the best once they are tightened, the likeliest
	// first. They are taut round the obstacles. Only their positions count. If they are complete, the field has no other to offer.
	Paths(from world.Vec) (paths []Path, complete bool)
	// Alike reports whether two paths with the same ends would be tightened into one.
	Alike(a, b Path) bool
}

// candidates tightens several paths from one point to a field's end, and keeps the best.
type candidates struct {
	field     *CostField
	from      world.Vec
	tightened []Path
	best      Path
	cost      float64
}

// bestPath tries what the field and its guide offer.
func bestPath(ctx context.Context, field *CostField, from world.Vec) (_ Path, err error) {
	c := candidates{field: field, from: from, cost: math.Inf(1)}
	var guided []Path
	var complete bool
	if field.Guide != nil {
		guided, complete = field.Guide.Paths(from)
	}
	if !complete {
		err = c.addDescents(ctx)
	}
	if err == nil {
		err = c.addGuided(ctx, guided)
	}
	if err == nil && complete && c.best == nil {
		err = c.addDescents(ctx)
	}
	switch {
	case err != nil:
		return nil, err
	case c.best == nil:
		return nil, ErrNoWay
	}
	return c.best, nil
}

func (c *candidates) add(ctx context.Context, t *tightener, vertices []world.Vec) error {
	if vertices == nil {
		return nil
	}
	path, err := t.tighten(ctx, vertices)
	if errors.Is(err, ErrNoWay) {
		return nil
	} else if err != nil {
		return err
	}
	c.tightened = append(c.tightened, path)
	if cost := t.metric.Of(path.End().TimeCost); cost < c.cost {
		c.best, c.cost = path, cost
	}
	return nil
}

// addDescents adds the way down the field, and those from beyond a ridge nearby.
func (c *candidates) addDescents(ctx context.Context) error {
	f, t := c.field, newTightener(c.field.Site, c.field.Metric)
	straight := []world.Vec{c.from, f.End}
	if t.even && f.Site.Clear(c.from, f.End) {
		return c.add(ctx, t, straight)
	}
	first, value := f.join(Enter(f.Site, c.from))
	if math.IsInf(value, 1) {
		if math.IsInf(f.direct(c.from), 1) {
			return nil
		}
		return c.add(ctx, t, straight)
	}
	if err := c.add(ctx, t, f.descend(t, c.from, first)); err != nil || c.best == nil {
		return err
	}
	for n := range beyondRidge(f, c.best, value) {
		if err := c.add(ctx, t, f.descend(t, c.from, stop{n, -1})); err != nil {
			return err
		}
	}
	return nil
}

// addGuided adds those of the guide's paths that go another way than any so far, or that already cost less.
func (c *candidates) addGuided(ctx context.Context, paths []Path) error {
	guide, t := c.field.Guide, newTightener(c.field.Site, c.field.Metric)
	t.taut = t.zoned
	for _, path := range paths {
		vertices := path.vertices()
		if slices.ContainsFunc(c.tightened, func(other Path) bool { return guide.Alike(path, other) }) && !t.costsLess(vertices, c.cost*(1-addGain)) {
			continue
		}
		if err := c.add(ctx, t, vertices); err != nil {
			return err
		}
	}
	return nil
}
