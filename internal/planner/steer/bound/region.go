package bound

import (
	"iter"
	"math"

	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// A free point is this many cells at most from a node whose neighbours are all open, from
// another node, or from a point of a gap. Any wider strip along an obstacle has nodes of its own.
const openReach, wallReach, gapReach = math.Sqrt2 / 2, 2, 2

// The kinds of bound: on ρ, and on ρ with the charges for the risks.
const plain, charged = 0, 1

// region is a set of places: a block that has not been looked into, some connected nodes of a box, or a point in a gap.
type region struct {
	box
	// member marks the nodes of the box, by rows. It is nil for a block and for a point.
	member []bool
	nodes  int
	// radius is at least the cost between the center and any place of the region. It is 0 for a block.
	center world.Vec
	radius float64
	priced bool

	bounds [2]float64
	// slack is about what tightening can add to the bounds.
	slack float64
	// The vehicle cannot be in the region before earliest, and chance is that of a reveal no sooner.
	earliest, chance float64
}

// box is the nodes from one column and row up to another.
type box struct{ i0, j0, i1, j1 int }

func (b box) index(i, j int) int { return (j-b.j0)*(b.i1-b.i0) + i - b.i0 }

func (b box) size() int { return (b.i1 - b.i0) * (b.j1 - b.j0) }

func (b box) all() iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for j := b.j0; j < b.j1; j++ {
			for i := b.i0; i < b.i1; i++ {
				if !yield(i, j) {
					return
				}
			}
		}
	}
}

// tiles yields the tiles of a box that begins with one.
func (b box) tiles(g solver.Grid) iter.Seq[int] {
	return func(yield func(int) bool) {
		for j := b.j0; j < b.j1; j += solver.TileSide {
			for i := b.i0; i < b.i1; i += solver.TileSide {
				if !yield(g.Index(solver.Node{I: i, J: j}) / solver.TileNodes) {
					return
				}
			}
		}
	}
}

// divide returns the connected pieces of a block, or of the two halves of any other region.
func (s *search) divide(r *region) []*region {
	if r.member == nil {
		return s.pieces(r, r.box, func(i, j int) bool {
			n := solver.Node{I: i, J: j}
			return s.Ground.Open(n) && s.earliest(float64(s.Reach.At(n))) <= min(s.horizon, math.MaxFloat64)
		})
	}
	a, b := r.box, r.box
	if r.i1-r.i0 > r.j1-r.j0 {
		a.i1, b.i0 = (r.i0+r.i1)/2, (r.i0+r.i1)/2
	} else {
		a.j1, b.j0 = (r.j0+r.j1)/2, (r.j0+r.j1)/2
	}
	member := func(i, j int) bool { return r.member[r.index(i, j)] }
	return append(s.pieces(r, a, member), s.pieces(r, b, member)...)
}

// pieces returns the connected sets of those nodes of a box that pass a test. They inherit the bounds of a parent.
func (s *search) pieces(parent *region, within box, member func(i, j int) bool) (pieces []*region) {
	// A border of nodes that are left out spares every test of the box's edge.
	f := flood{box: box{within.i0 - 1, within.j0 - 1, within.i1 + 1, within.j1 + 1}}
	f.step, f.cost = make([]float32, f.size()), make([]float32, f.size())
	for i, j := range within.all() {
		if member(i, j) {
			f.step[f.index(i, j)], f.cost[f.index(i, j)] = s.Ground.Cost.At(solver.Node{I: i, J: j}), solver.Far
		}
	}
	for i, j := range within.all() {
		if f.step[f.index(i, j)] > 0 {
			pieces = append(pieces, s.piece(parent, &f, f.connected(f.index(i, j))))
		}
	}
	return pieces
}

// piece makes a region of some connected nodes, and takes them out of the flood.
func (s *search) piece(parent *region, f *flood, nodes []int) *region {
	site := s.Ground.Site
	r := &region{box: box{f.i1, f.j1, f.i0, f.j0}, nodes: len(nodes), bounds: parent.bounds}
	soonest := solver.Far
	for _, at := range nodes {
		n := f.node(at)
		r.box = box{min(r.i0, n.I), min(r.j0, n.J), max(r.i1, n.I+1), max(r.j1, n.J+1)}
		soonest = min(soonest, s.Reach.At(n))
	}
	r.earliest, r.member = max(parent.earliest, s.earliest(float64(soonest))), make([]bool, r.size())
	middle := world.Vec{X: float64(r.i0+r.i1-1) / 2, Y: float64(r.j0+r.j1-1) / 2}
	center, least := nodes[0], math.Inf(1)
	for _, at := range nodes {
		if d := world.NodeVec(f.node(at)).Sub(middle); d.Dot(d) < least {
			center, least = at, d.Dot(d)
		}
	}
	f.spread(center)
	for _, at := range nodes {
		n, cost, step := f.node(at), float64(f.cost[at]), float64(f.step[at])
		if cost+wallReach*step > r.radius {
			r.radius = max(r.radius, cost+reachOf(site, n)*step)
		}
		r.member[r.index(n.I, n.J)], f.step[at] = true, 0
	}
	r.center, r.slack = site.FreePoint(f.node(center)), r.radius
	return r
}

func reachOf(site *world.Site, n solver.Node) float64 {
	for k := range 9 {
		if !site.Open(solver.Node{I: n.I + k%3 - 1, J: n.J + k/3 - 1}) {
			return wallReach
		}
	}
	return openReach
}

// flood finds the costs of walks over some nodes of a box. Neighbouring open nodes see each other, so a vehicle can drive those.
type flood struct {
	box
	// step is the cost of a cell, or 0 at a node that is left out.
	step, cost []float32
}

func (f *flood) node(at int) solver.Node {
	return solver.Node{I: f.i0 + at%(f.i1-f.i0), J: f.j0 + at/(f.i1-f.i0)}
}

func (f *flood) sides() [4]int { return [4]int{1, f.i1 - f.i0, -1, f.i0 - f.i1} }

// connected lists the nodes that one is connected to.
func (f *flood) connected(from int) []int {
	const listed = solver.Far / 2
	nodes := []int{from}
	f.cost[from] = listed
	for k := 0; k < len(nodes); k++ {
		for _, side := range f.sides() {
			if next := nodes[k] + side; f.step[next] > 0 && f.cost[next] != listed {
				f.cost[next], nodes = listed, append(nodes, next)
			}
		}
	}
	return nodes
}

// spread sets the costs from one node, breadth first. They are those of walks, which need not be the cheapest.
func (f *flood) spread(from int) {
	queue, sides := []int{from}, f.sides()
	f.cost[from] = 0
	for k := 0; k < len(queue); k++ {
		at := queue[k]
		offer := func(next int, length float32) {
			if f.step[next] > 0 {
				if f.cost[next] >= solver.Far/2 {
					queue = append(queue, next)
				}
				f.cost[next] = min(f.cost[next], f.cost[at]+length*max(f.step[at], f.step[next]))
			}
		}
		for _, side := range sides {
			offer(at+side, 1)
		}
		for n, side := range sides {
			if other := sides[(n+1)%4]; f.step[at+side] > 0 && f.step[at+other] > 0 {
				offer(at+side+other, math.Sqrt2)
			}
		}
	}
}
