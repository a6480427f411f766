package visibility

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Weighted is the tangent graph of uneven ground. Its edges cost what driving them does, and
// it has more vertices along the jumps in the ground. Its paths are real ones, and
// owe nothing to the grid, but they are yet to be tightened. It is safe for concurrent use.
type Weighted struct {
	graph *Graph
	// spacing is that of the Steiner points, if paths need bend nowhere else; or +Inf.
	spacing float64
}

// NewWeighted builds the graph of an outline under a metric. It may return ErrTooCluttered.
func NewWeighted(ctx context.Context, o *Outline, metric route.Metric, each world.Each) (*Weighted, error) {
	steiner, ok := newSteinerPoints(o, metric)
	extended := *o
	extended.arcs = slices.Grow(slices.Clip(o.arcs), len(steiner.points))
	for _, p := range steiner.points {
		extended.arcs = append(extended.arcs, newArc(p, 0, axes[0], axes[0], 2*math.Pi))
	}
	g, err := newGraph(ctx, &extended, each)
	if err != nil {
		return nil, err
	}
	g.weights = newWeights(o.site, metric, g.arcs)
	g.islands = sortedByX(append(leftmostCorners(o.arcs), steiner.corners...))
	if !ok || !world.Zoned(o.site) {
		steiner.spacing = math.Inf(1)
	}
	return &Weighted{g, steiner.spacing}, nil
}

// Complete reports whether every cheapest path has one of the graph beside it, as it has among zones and masks with few edges.
func (w *Weighted) Complete() bool { return w != nil && !math.IsInf(w.spacing, 1) }

// Bytes is about the memory that the graph can come to hold, its site aside.
func (w *Weighted) Bytes() int {
	if w == nil {
		return 0
	}
	return w.graph.Bytes()
}

// Tree finds the graph's cheapest paths between a free point and everywhere. It serves only Guide and Costs.
func (w *Weighted) Tree(ctx context.Context, root vec) (*Tree, error) {
	t, err := w.graph.Tree(ctx, root)
	if err != nil {
		return nil, err
	}
	return t.On(nil), nil
}

// Costs returns the cost from a free point to the root of each tree, by the graph's own path. It is +Inf where the graph knows of none.
func (w *Weighted) Costs(from vec, trees []*Tree) []float64 {
	costs, tangents := make([]float64, len(trees)), w.graph.View(from).tangents
	for i := range tangents {
		tangents[i].length = w.graph.weights.ofTangent(from, &tangents[i])
	}
	served := w.serves(from)
	for k, tree := range trees {
		t := tree.On(w.graph)
		way := w.straight(t, from)
		for i := range tangents {
			t.improveBy(&way, &tangents[i])
		}
		if costs[k] = way.Length * w.graph.weights.unit; !served || !w.serves(t.root) {
			costs[k] = math.Inf(1)
		}
	}
	return costs
}

// serves reports whether a free point is outside the outline too. One on the edge of a zone of speed zero is not, and sees too little.
func (w *Weighted) serves(p vec) bool { return w.graph.marginAt(p) > 0 }

func (w *Weighted) straight(t *Tree, from vec) Way {
	way, ok := t.straight(from)
	if !ok {
		return noWay(from)
	}
	way.Length = w.graph.weights.ofTangent(from, &tangent{heading: t.root.Sub(from).Unit(), length: way.Length})
	return way
}

// Guide returns what one of the graph's trees knows of the paths to its root.
func (w *Weighted) Guide(t *Tree) route.Guide { return guide{w, t.On(w.graph)} }

type guide struct {
	*Weighted
	tree *Tree
}

// Paths implements route.Guide.
func (g guide) Paths(from vec) (paths []route.Path, complete bool) {
	const most = 8
	t, weights := g.tree, g.graph.weights
	type option struct {
		first *tangent
		least float64
	}
	tangents := g.graph.View(from).tangents
	options := make([]option, 0, len(tangents))
	for i := range tangents {
		way := noWay(from)
		if t.improveBy(&way, &tangents[i]) {
			options = append(options, option{&tangents[i], way.Length})
		}
	}
	slices.SortFunc(options, func(a, b option) int { return cmp.Compare(a.least, b.least) })

	ways := []Way{g.straight(t, from)}
	best := ways[0].Length
	for _, o := range options {
		if o.least > best+g.excess() {
			break
		}
		way := noWay(from)
		o.first.length = weights.ofTangent(from, o.first)
		t.improveBy(&way, o.first)
		ways, best = append(ways, way), min(best, way.Length)
	}
	ways = slices.DeleteFunc(ways, func(way Way) bool { return !(way.Length-best <= g.excess()) })
	slices.SortStableFunc(ways, func(a, b Way) int { return cmp.Compare(a.Length, b.Length) })
	for _, way := range ways[:min(len(ways), most)] {
		paths = append(paths, t.pathOf(way))
	}
	return paths, g.Complete() && g.serves(from) && g.serves(t.root)
}

// excess is about how much too dear the graph can find a way. To cross a jump half a spacing h
// from the best place costs h²/8 times the curvature, which is about 1/h where the next vertex is a spacing away.
func (w *Weighted) excess() float64 {
	if !w.Complete() {
		return 0
	}
	return w.spacing / 8
}

// Alike implements route.Guide.
func (g guide) Alike(a, b route.Path) bool {
	ring := make([]vec, 0, len(a)+len(b))
	for _, p := range a {
		ring = append(ring, p.Vec)
	}
	for _, p := range slices.Backward(b) {
		ring = append(ring, p.Vec)
	}
	var area, perimeter float64
	for k, p := range ring[1:] {
		area, perimeter = area+ring[k].Sub(ring[0]).Cross(p.Sub(ring[0]))/2, perimeter+ring[k].Dist(p)
	}
	return !(math.Abs(area) > g.spacing*perimeter/2) && !enclosesAny(ring, g.graph.islands)
}

// EstimateWeighted is Estimate for a Weighted graph.
func EstimateWeighted(v *world.Variant) (bytes int64, work float64, treeBytes int64) {
	const pricingWork = 30 // of one departure
	bytes, work, treeBytes = Estimate(v)
	if v.Variation().Discontinuous {
		const pairs = evenPoints * evenPoints
		bytes, work, treeBytes = bytes+2*pairs*departureBytes, work+pairs*pricingWork, treeBytes+evenPoints*(4+labelBytes)
	}
	return bytes, work, treeBytes
}
