package demand

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// There are exactParts where prices are quick, and otherwise tracedParts, but at least one for each group.
const exactParts, tracedParts = 128, 48

// MostOutermost is the most targets that Outermost returns.
const MostOutermost = 6

// grouping is the coarse levels of some cells.
type grouping struct {
	// representatives and outermost are points.
	representatives, outermost []int
	// shares are the groups' weights, and anchors the parts' own cells.
	shares  []float64
	anchors []int
	// part and distance are by cell. distance bounds the cost between its points and their representative.
	part     []int
	distance []float64
	// doubt is the error that readings showed in a sample, as a share of their mean.
	doubt float64
}

// Bytes implements travel.Sized.
func (g *grouping) Bytes() int { return 16*len(g.part) + 32*len(g.anchors) }

// divideAmong divides the cells among at most m representatives, and each group into parts.
func (t *Targets) divideAmong(ctx context.Context, m int) error {
	found, err := findGroups(ctx, t.centroids, t.cells, m)
	if err != nil {
		return err
	}
	if i := slices.Index(found.cost, math.Inf(1)); i >= 0 {
		p := t.points[t.cells[i].first].Point
		return fault.New(fault.Unreachable, "/demand/representatives",
			"the demand lies in more than %d parts with no way between them, such as at [%g, %g]; give more representatives", m, p.X, p.Y)
	}
	g := &grouping{shares: make([]float64, len(found.centers)), part: make([]int, len(t.cells)), distance: found.cost}
	points := splitter[point]{items: t.points, of: func(p *point) (world.Vec, float64) { return p.Vec, p.weight }}
	for _, i := range found.centers {
		g.representatives = append(g.representatives, points.middle(t.cells[i].span))
	}
	for i, k := range found.group {
		g.shares[k] += t.cells[i].weight / t.total
		g.distance[i] += t.cells[i].radius + t.cells[found.centers[k]].radius
	}
	votes := map[int]float64{}
	for k, share := range g.shares {
		if i := points.middle(t.cells[found.farthest[k]].span); !slices.Contains(g.representatives, i) {
			if _, known := votes[i]; !known {
				g.outermost = append(g.outermost, i)
			}
			votes[i] += share
		}
	}
	slices.SortStableFunc(g.outermost, func(a, b int) int { return cmp.Compare(votes[b], votes[a]) })
	g.outermost = g.outermost[:min(len(g.outermost), MostOutermost)]
	t.divideIntoParts(g, found.group)
	t.grouping = g
	return nil
}

func (t *Targets) divideIntoParts(g *grouping, group []int) {
	order := count(len(t.cells))
	slices.SortStableFunc(order, func(a, b int) int { return group[a] - group[b] })
	boxes := newSplitter(order, func(i *int) (world.Vec, float64) { return t.cells[*i].Vec, t.cells[*i].weight })
	var spans []span
	for first, k := 0, 1; k <= len(order); k++ {
		if k == len(order) || group[order[k]] != group[order[first]] {
			spans, first = append(spans, boxes.span(first, k)), k
		}
	}
	n := tracedParts
	if t.Ground.Exact() {
		n = exactParts
	}
	for k, r := range boxes.split(spans, n) {
		g.anchors = append(g.anchors, order[boxes.middle(r)])
		for _, i := range order[r.first:r.end] {
			g.part[i] = k
		}
	}
}

// count returns the numbers below n.
func count(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}

func (t *Targets) places(points []int) (places []travel.Place) {
	for _, i := range points {
		places = append(places, t.points[i].Place)
	}
	return places
}

// Representatives returns the place and the probability of each group. Each place is a point of the demand.
func (t *Targets) Representatives() ([]travel.Place, []float64) {
	return t.places(t.representatives), t.shares
}

// Outermost returns other points, which are the dearest from some representative. The worst case from anywhere is near one of them.
func (t *Targets) Outermost() []travel.Place { return t.places(t.outermost) }

// Radius is the largest cost between a target and its representative. It is 0 if every target is one.
func (t *Targets) Radius() float64 { return slices.Max(t.distance) }

// Shift is the most by which ρ of the demand and of its representatives differ at any place. By the
// triangle inequality, a target and its representative differ in remaining cost by at most the cost between them.
func (t *Targets) Shift(objective risk.Objective) float64 { return t.shift(objective, t.distance) }

// CellShift is Shift for the cells in place of the representatives.
func (t *Targets) CellShift(objective risk.Objective) float64 {
	radii := make([]float64, len(t.cells))
	for i, c := range t.cells {
		radii[i] = c.radius
	}
	return t.shift(objective, radii)
}

func (t *Targets) shift(objective risk.Objective, distances []float64) float64 {
	if _, ok := objective.(risk.Sensitive); ok { // It alone is not subadditive.
		return slices.Max(distances)
	}
	return objective.Measure(t.Cells().P)(distances)
}
