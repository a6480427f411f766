package demand

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// readings prices many outcomes on uneven ground, where a path to each would take too long.
//
// It traces the anchors, and reads the other costs off the field. The field's error changes
// slowly from place to place, so each reading is corrected by the error at its part's anchor.
type readings struct {
	*Targets
	chances []risk.Chance
}

// Many returns what prices any number of outcomes. The dearest are always priced by
// real paths, and a cost that may be over the limit of a chance constraint counts as over it.
func (t *Targets) Many(chances []risk.Chance) travel.Remaining {
	if t.Ground.Exact() || t.Few() {
		return t
	}
	return readings{t, chances}
}

// Cones implements travel.Remaining.
func (r readings) Cones(ctx context.Context, outcomes []int, points ...world.Vec) ([][]travel.Cone, error) {
	members := make([][]int, len(r.anchors))
	for n, outcome := range outcomes {
		members[r.Part(outcome)] = append(members[r.Part(outcome)], n)
	}
	return r.fromEach(ctx, outcomes, points, func(from *travel.Origin, cones []travel.Cone) error {
		doubts := make([]float64, len(members))
		err := r.each(ctx, len(members), func(k int) (err error) {
			doubts[k], err = r.readPart(ctx, from, k, members[k], outcomes, cones)
			return err
		})
		if err != nil {
			return err
		}
		// A part's error changes across it by less than the error has grown from the origin to it.
		doubt := max(risk.Largest(doubts)/2, travel.TracedError)
		for n := range cones {
			c := &cones[n]
			for _, chance := range r.chances {
				if c.Cost <= chance.Limit && c.Cost*(1+doubt) > chance.Limit {
					c.Cost = math.Nextafter(chance.Limit, math.Inf(1))
				}
			}
		}
		return r.traceDearest(ctx, from, members, outcomes, cones, doubt)
	})
}

// readPart gives some outcomes of one part their cones. It returns the share by which the field was off at the anchor.
func (r readings) readPart(ctx context.Context, from *travel.Origin, part int, members, outcomes []int, cones []travel.Cone) (doubt float64, _ error) {
	if len(members) == 0 {
		return 0, nil
	}
	anchor := r.destination(r.anchors[part])
	traced, err := from.Cone(ctx, anchor)
	if err != nil {
		return 0, err
	}
	excess := from.Read(anchor) - traced.Cost
	for _, n := range members {
		cones[n] = traced
		if cones[n].Cost = max(from.Read(r.destination(outcomes[n]))-excess, 0); math.IsInf(cones[n].Cost, 1) {
			return 0, route.ErrNoWay
		}
	}
	// Within so many cells of the origin, a field's error is a part of a cell rather than a share.
	const near = 100
	return math.Abs(excess) / max(traced.Cost, near*traced.Rate), nil
}

// traceDearest traces the dearest outcomes of each part that may hold the worst case.
func (r readings) traceDearest(ctx context.Context, from *travel.Origin, members [][]int, outcomes []int, cones []travel.Cone, doubt float64) error {
	const tracesInPart = 3
	worst := risk.Largest(travel.Costs(cones))
	return r.each(ctx, len(members), func(k int) (err error) {
		dearest := slices.DeleteFunc(slices.Clone(members[k]), func(n int) bool { return cones[n].Cost < worst*(1-2*doubt) })
		slices.SortStableFunc(dearest, func(a, b int) int { return cmp.Compare(cones[b].Cost, cones[a].Cost) })
		most := 0.0
		for rank, n := range dearest {
			if rank >= tracesInPart { // The field's order holds among such close neighbours.
				cones[n].Cost = min(cones[n].Cost, most)
			} else if cones[n], err = from.Cone(ctx, r.destination(outcomes[n])); err != nil {
				return err
			}
			most = max(most, cones[n].Cost)
		}
		return nil
	})
}

// checkReadings sets doubt, from the paths between one representative and a sample of the cells.
func (t *Targets) checkReadings(ctx context.Context) error {
	const traces = 24
	if t.Ground.Exact() || t.Few() {
		return nil
	}
	from := t.points[t.representatives[0]].Vec
	origin, err := t.Ground.From(ctx, from)
	if err != nil {
		return err
	}
	defer origin.Release()
	inReach := slices.DeleteFunc(count(len(t.cells)), func(i int) bool { return math.IsInf(origin.Read(t.cells[i].Vec), 1) })
	read, err := t.Many(nil).Cones(ctx, inReach, from)
	if err != nil {
		return err
	}
	mean := floats.Sum(travel.Costs(read[0])) / float64(len(inReach))
	for n := 0; n < len(inReach) && mean > 0; n += len(inReach)/traces + 1 {
		traced, err := origin.Cone(ctx, t.cells[inReach[n]].Vec)
		if err != nil {
			return err
		}
		t.doubt = max(t.doubt, math.Abs(read[0][n].Cost-traced.Cost)/mean)
	}
	return nil
}
