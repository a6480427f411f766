package demand

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// mostCells is how many cells there are before walls divide any. The centroid of a square of side h
// misses its mean distance d by about h²/24d, which for so many cells is a ten-thousandth of the demand's.
const mostCells = 4096

// cell is some points, and their centroid.
type cell struct {
	world.Vec
	span
	weight float64
	// radius is at least the cost between the centroid and any of the points.
	radius float64
}

// division is all of a demand, whether in reach or not. Its cells are in the order of their points.
type division struct {
	points []point
	cells  []cell
	moved  int // how many samples snap moved
}

// Bytes implements travel.Sized.
func (d *division) Bytes() int {
	const pointBytes, cellBytes = 48, 56
	return pointBytes*cap(d.points) + cellBytes*len(d.cells)
}

func (s *Source) divide(ctx context.Context) (d *division, err error) {
	d = new(division)
	if s.Demand.Density != "" {
		d.points, err = s.sampleDensity(ctx)
	} else {
		d.points, d.moved, err = s.placeSamples(ctx)
	}
	if err != nil {
		return nil, err
	}
	total := 0.0
	for _, p := range d.points {
		total += p.weight
	}
	if total == 0 || math.IsInf(total, 1) {
		return nil, errTotal(total)
	}
	for i := range d.points {
		d.points[i].weight = max(d.points[i].weight/total, math.SmallestNonzeroFloat64)
	}
	boxes := newSplitter(d.points, func(p *point) (world.Vec, float64) { return p.Vec, p.weight })
	spans := boxes.split([]span{boxes.span(0, len(d.points))}, max(mostCells, s.Demand.Groups()))
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.first, b.first) })
	cells := make([][]cell, len(spans))
	err = s.Ground.Runner.Each(ctx, len(spans), func(k int) error {
		cells[k] = s.appendCells(nil, boxes, spans[k])
		return ctx.Err()
	})
	d.cells = slices.Concat(cells...)
	return d, err
}

// appendCells halves a span until each centroid sees its points.
func (s *Source) appendCells(cells []cell, boxes splitter[point], r span) []cell {
	centroid, weight := boxes.centroid(r)
	radius, site := 0.0, s.Ground.Site
	for k := r.first; k < r.end && r.end-r.first > 1; k++ {
		p := boxes.items[k].Vec
		if k == r.first && !site.Free(centroid) || !site.Clear(centroid, p) || !site.Travel(centroid, p).Passable() {
			a, b := boxes.halve(r)
			return s.appendCells(s.appendCells(cells, boxes, a), boxes, b)
		}
		radius = max(radius, site.Travel(centroid, p).Cost)
	}
	return append(cells, cell{centroid, r, weight, radius})
}

// centroids prices those of some cells.
type centroids struct {
	ground *travel.Ground
	points []world.Vec
	// exact is nil unless the ground is.
	exact *travel.Destinations
}

func newCentroids(ctx context.Context, g *travel.Ground, cells []cell) (c centroids, err error) {
	c = centroids{ground: g, points: make([]world.Vec, len(cells))}
	for i := range cells {
		c.points[i] = cells[i].Vec
	}
	if g.Exact() {
		c.exact, err = g.Destinations(ctx, c.points)
	}
	return c, err
}

// read returns the cost from a free point to each, as travel.Origin.Read does.
func (c centroids) read(ctx context.Context, p world.Vec) ([]float64, error) {
	if c.exact != nil {
		return c.exact.Costs(p), ctx.Err()
	}
	from, err := c.ground.From(ctx, p)
	if err != nil {
		return nil, err
	}
	defer from.Release()
	costs := make([]float64, len(c.points))
	for i, to := range c.points {
		costs[i] = from.Read(to)
	}
	return costs, nil
}

// inReach returns the cells that some start can reach, and their weight. A sample must be in reach.
func (s *Source) inReach(ctx context.Context, all *division, starts []world.Vec) (cells []cell, total float64, _ error) {
	centroids, err := newCentroids(ctx, s.Ground, all.cells)
	if err != nil {
		return nil, 0, err
	}
	lost := count(len(all.cells))
	for k := 0; k < len(starts) && len(lost) > 0; k++ {
		costs, err := centroids.read(ctx, starts[k])
		if err != nil {
			return nil, 0, err
		}
		lost = slices.DeleteFunc(lost, func(i int) bool { return !math.IsInf(costs[i], 1) })
	}
	first, missing := len(s.Demand.Samples), 0.0
	for i, c := range all.cells {
		if len(lost) == 0 || lost[0] != i {
			cells, total = append(cells, c), total+c.weight
			continue
		}
		lost, missing = lost[1:], missing+c.weight
		for _, p := range all.points[c.first:c.end] {
			first = min(first, p.sample)
		}
	}
	switch {
	case first < len(s.Demand.Samples):
		label, sample := sampleLabel(first), s.Demand.Samples[first]
		return nil, 0, fault.New(fault.Unreachable, label.Pointer, "no way leads to %s at [%g, %g]; leave it out, or open a way", label.Name, sample.X, sample.Y)
	case total == 0:
		return nil, 0, errTotal(total)
	case missing > 0:
		s.Warn("%.3g%% of the demand lies where no way leads, and was left out", 100*missing)
	}
	return cells, total, nil
}

func errTotal(total float64) error {
	return fault.Invalid("/demand", "the demand that can be reached sums to %g; give it a positive, finite weight somewhere in reach", total)
}
