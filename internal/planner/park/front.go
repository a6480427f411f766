package park

import (
	"cmp"
	"context"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/pareto"
)

// maxLabels bounds the front that is kept for each position of a later stage.
const maxLabels = 200

// Front finds the trade-off between the expected remaining cost and its worst
// case, in at most n points. If there is a chance constraint, the risk of
// exceeding its limit takes the place of the worst case. Truncated is as in a Choice.
func (p *Problem[P]) Front(ctx context.Context, n int) (_ []pareto.Point, truncated bool, _ error) {
	o, err := p.options(ctx)
	if err != nil {
		return nil, false, err
	}
	var front pareto.Front
	// Of equal points the first stays, which is then the one with the least driving.
	slices.SortStableFunc(o.direct, func(a, b *Strategy) int { return cmp.Compare(a.Driving, b.Driving) })
	for _, s := range o.direct {
		if s.Worst <= o.MaxRemaining {
			offer(&front, o.extend(pareto.Point{Spot: s.Spots[0]}, s.Figures))
		}
	}
	if g := o.stages; g != nil {
		// Each position gets the front of the ways on from it (label setting).
		fronts := backwards(g, func(p *position, next []pareto.Front) (front pareto.Front) {
			if !p.Possible() || p.Worst > g.MaxRemaining || ctx.Err() != nil {
				return nil
			}
			if next == nil {
				return pareto.Front{o.extend(pareto.Point{}, p.Figures)}
			}
			for _, e := range p.edges {
				for _, label := range next[e.to] {
					offer(&front, o.extend(label, p.Figures))
				}
			}
			truncated = truncated || len(front) > maxLabels
			return front.Thinned(maxLabels)
		})
		for _, e := range g.layers[0][0].edges {
			for _, label := range fronts[1][e.to] {
				label.Spot = int(e.spot)
				offer(&front, label)
			}
		}
		truncated = truncated || g.truncated
	}
	if err := ctx.Err(); err != nil {
		return nil, false, err
	}
	if len(front) == 0 {
		return nil, false, o.errNone()
	}
	if len(p.Chances) > 0 {
		front.MarkHull()
	}
	return front.Thinned(n), truncated, nil
}

// extend adds figures to a point of a front.
func (t *Terms) extend(p pareto.Point, f Figures) pareto.Point {
	p.ExpectedRemaining += f.Remaining
	if len(t.Chances) == 0 {
		p.Criterion = max(p.Criterion, f.Worst)
	} else if f.Risks != nil {
		p.Criterion += f.Risks[0]
	}
	return p
}

// offer adds a point to a front, unless another is as good but for rounding. Rounding also
// must not leave two points side by side, so the new one replaces those that it nearly beats.
func offer(front *pareto.Front, p pareto.Point) {
	const rounding = 1 + 1e-10
	if front.Dominates(p.Criterion*rounding, p.ExpectedRemaining*rounding) {
		return
	}
	*front = slices.DeleteFunc(*front, func(q pareto.Point) bool {
		return p.Criterion <= q.Criterion*rounding && p.ExpectedRemaining <= q.ExpectedRemaining*rounding
	})
	front.Add(p)
}
