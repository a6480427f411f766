package demand

import (
	"context"
	"math/rand/v2"
	"slices"
	"sort"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Targets is the demand that is in reach. It is a travel.Remaining, whose outcomes
// are its cells and then its points. Odds choose among those, and count no weight twice.
type Targets struct {
	Ground *travel.Ground
	// Sampled is false for a density.
	Sampled bool

	points    []point // also those out of reach
	cells     []cell
	total     float64 // the weight of the cells
	centroids centroids
	*grouping
	key world.Key // of the cells
}

// cellOf returns the cell that is, or that holds, an outcome.
func (t *Targets) cellOf(outcome int) int {
	if outcome < len(t.cells) {
		return outcome
	}
	return sort.Search(len(t.cells), func(i int) bool { return t.cells[i].end > outcome-len(t.cells) })
}

func (t *Targets) destination(outcome int) world.Vec {
	if outcome < len(t.cells) {
		return t.cells[outcome].Vec
	}
	return t.points[outcome-len(t.cells)].Vec
}

func (t *Targets) probability(outcome int) float64 {
	if outcome < len(t.cells) {
		return t.cells[outcome].weight / t.total
	}
	return t.points[outcome-len(t.cells)].weight / t.total
}

// Part returns the part that an outcome lies in.
func (t *Targets) Part(outcome int) int { return t.part[t.cellOf(outcome)] }

// CellRadius bounds the cost between a cell's centroid and its points.
func (t *Targets) CellRadius(cell int) float64 { return t.cells[cell].radius }

// Merged reports whether some cell has several points.
func (t *Targets) Merged() bool {
	return slices.ContainsFunc(t.cells, func(c cell) bool { return c.end-c.first > 1 })
}

// Few reports whether the anchors are the whole demand.
func (t *Targets) Few() bool { return len(t.anchors) == len(t.cells) && !t.Merged() }

// Cells returns the odds of the cells.
func (t *Targets) Cells() reveal.Odds { return t.Opened(func(int) bool { return false }) }

// CellTargets returns a target with its ways for each cell, in the order of Cells. The ground must be exact.
func (t *Targets) CellTargets(ctx context.Context) (travel.Targets, error) {
	targets := make(travel.Targets, len(t.cells))
	for i, c := range t.cells {
		targets[i] = &travel.Target{Place: travel.Place{Vec: c.Vec, Point: t.Ground.Point(c.Vec)}, Ground: t.Ground}
	}
	gathered, _, err := targets.Gather(ctx, count(len(targets)))
	for i := 0; gathered == nil && i < len(targets) && err == nil; i++ {
		targets[i].Ways, err = t.Ground.WaysTo(ctx, targets[i].Vec)
	}
	return targets, err
}

// Points returns the odds of the points.
func (t *Targets) Points() reveal.Odds { return t.Opened(func(int) bool { return true }) }

// Opened returns the odds of the cells, of which those that pass a test give way to their points.
func (t *Targets) Opened(open func(cell int) bool) (odds reveal.Odds) {
	add := func(outcome int) {
		odds.Outcomes, odds.P = append(odds.Outcomes, outcome), append(odds.P, t.probability(outcome))
	}
	for i, c := range t.cells {
		if c.end-c.first == 1 || !open(i) {
			add(i)
			continue
		}
		for k := c.first; k < c.end; k++ {
			add(len(t.cells) + k)
		}
	}
	return odds
}

// WorkingSet returns the odds of some outcomes, and of the anchors, which take what is left of their parts' weight.
func (t *Targets) WorkingSet(outcomes []int) reveal.Odds {
	odds := reveal.Odds{Outcomes: slices.Clone(t.anchors), P: make([]float64, len(t.anchors))}
	for i, k := range t.part {
		odds.P[k] += t.probability(i)
	}
	for _, outcome := range slices.Compact(slices.Sorted(slices.Values(outcomes))) {
		if k := t.Part(outcome); outcome != t.anchors[k] {
			p := min(t.probability(outcome), odds.P[k])
			odds.P[k] -= p
			odds.Outcomes, odds.P = append(odds.Outcomes, outcome), append(odds.P, p)
		}
	}
	return odds
}

// Ways implements travel.Remaining.
func (t *Targets) Ways(ctx context.Context, outcome int) (travel.Ways, error) {
	return t.Ground.PassingWaysTo(ctx, t.destination(outcome))
}

// Cones implements travel.Remaining. Each is that of a real path, so on uneven ground the outcomes should be few.
func (t *Targets) Cones(ctx context.Context, outcomes []int, points ...world.Vec) ([][]travel.Cone, error) {
	if t.centroids.exact != nil {
		return t.exactCones(ctx, outcomes, points)
	}
	return t.fromEach(ctx, outcomes, points, func(from *travel.Origin, cones []travel.Cone) error {
		return t.each(ctx, len(outcomes), func(n int) (err error) {
			cones[n], err = from.Cone(ctx, t.destination(outcomes[n]))
			return err
		})
	})
}

// exactCones prices all cells by one search, and any points by a second.
func (t *Targets) exactCones(ctx context.Context, outcomes []int, points []world.Vec) ([][]travel.Cone, error) {
	cones, cells := make([][]travel.Cone, len(points)), slices.Clone(outcomes)
	for n, outcome := range outcomes {
		if outcome >= len(t.cells) {
			cells[n] = -1
		}
	}
	return cones, t.Ground.Runner.Each(ctx, len(points), func(k int) (err error) {
		origin := sync.OnceValues(func() (*travel.Origin, error) { return t.Ground.From(ctx, points[k]) })
		cones[k], err = t.centroids.exact.ConesWith(points[k], cells, func(n int) (travel.Cone, error) {
			from, err := origin()
			if err != nil {
				return travel.Cone{}, err
			}
			return from.Cone(ctx, t.destination(outcomes[n]))
		})
		return err
	})
}

// fromEach searches from each point, and has fill give the cones of the outcomes there.
func (t *Targets) fromEach(ctx context.Context, outcomes []int, points []world.Vec, fill func(*travel.Origin, []travel.Cone) error) ([][]travel.Cone, error) {
	cones := make([][]travel.Cone, len(points))
	if len(outcomes) == 0 {
		return cones, nil
	}
	return cones, t.Ground.Runner.Each(ctx, len(points), func(k int) error {
		from, err := t.Ground.From(ctx, points[k])
		if err != nil {
			return err
		}
		defer from.Release()
		cones[k] = make([]travel.Cone, len(outcomes))
		return fill(from, cones[k])
	})
}

// each shares n prices among the workers. An exact one takes less time than handing it over.
func (t *Targets) each(ctx context.Context, n int, do func(int) error) error {
	batch := 1
	if t.Ground.Exact() {
		batch = 1024
	}
	return t.Ground.Runner.Each(ctx, (n+batch-1)/batch, func(b int) error {
		for k := b * batch; k < min((b+1)*batch, n); k++ {
			if err := do(k); err != nil {
				return err
			}
		}
		return ctx.Err()
	})
}

// drawn is a schedule that draws its outcomes from very many.
type drawn struct {
	reveal.Schedule
	outcomes   []int
	cumulative []float64
}

// Drawing returns a schedule whose Draw gives a point of the demand.
func (t *Targets) Drawing(schedule reveal.Schedule) reveal.Schedule {
	odds := t.Points()
	return drawn{schedule, odds.Outcomes, floats.CumSum(odds.P, odds.P)}
}

// Draw implements reveal.Schedule.
func (d drawn) Draw(random *rand.Rand) (float64, int) {
	time, _ := d.Schedule.Draw(random)
	return time, d.outcomes[sort.SearchFloat64s(d.cumulative, random.Float64()*d.cumulative[len(d.cumulative)-1])]
}
