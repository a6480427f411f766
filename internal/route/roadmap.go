package route

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Roadmap is clear segments through the passages of a site that the vehicle fits and
// the grid does not. A nil Roadmap has none. It is safe for concurrent use.
type Roadmap struct {
	points            []world.Vec // by vertex
	fastest, cheapest solver.Roadmap
	byRow             []int32 // the vertices that are not gates, in the order of rowOrder
}

// NewRoadmap prices the edges of a graph. Its vertices are the points, and then the nodes, which must be open and distinct.
func NewRoadmap(site *world.Site, points []world.Vec, nodes []solver.Node, edges [][2]int32) *Roadmap {
	if len(edges) == 0 {
		return nil
	}
	r, m := new(Roadmap), solver.Roadmap{First: make([]int32, len(nodes)+len(points)+1)}
	for _, n := range nodes {
		m.Gates = append(m.Gates, site.Index(n))
	}
	slices.Sort(m.Gates)
	for _, gate := range m.Gates {
		r.points = append(r.points, site.FreePoint(site.NodeAt(gate)))
	}
	r.points = append(r.points, points...)
	vertex := func(k int32) int {
		if int(k) < len(points) {
			return int(k) + len(nodes)
		}
		gate, _ := m.Gate(site.Index(nodes[int(k)-len(points)]))
		return gate
	}
	for _, e := range edges {
		m.First[vertex(e[0])]++
		m.First[vertex(e[1])]++
	}
	for v := 1; v < len(m.First); v++ {
		m.First[v] += m.First[v-1]
	}
	m.To = make([]int32, 2*len(edges))
	times, costs := make([]float32, len(m.To)), make([]float32, len(m.To))
	for _, e := range edges {
		a, b := vertex(e[0]), vertex(e[1])
		travel := site.Travel(r.points[a], r.points[b])
		for _, ends := range [2][2]int{{a, b}, {b, a}} {
			m.First[ends[0]]--
			k := m.First[ends[0]]
			m.To[k], times[k], costs[k] = int32(ends[1]), float32(travel.Time), float32(travel.Cost)
		}
	}
	r.fastest, r.cheapest = m, m
	r.fastest.Cost, r.cheapest.Cost = times, costs
	for v := len(nodes); v < len(r.points); v++ {
		r.byRow = append(r.byRow, int32(v))
	}
	slices.SortFunc(r.byRow, func(a, b int32) int { return rowOrder(r.points[a], r.points[b]) })
	return r
}

// rowOrder sorts points into rows one cell high, and each row by x.
func rowOrder(a, b world.Vec) int {
	if rowA, rowB := math.Floor(a.Y), math.Floor(b.Y); rowA != rowB {
		return cmp.Compare(rowA, rowB)
	}
	return cmp.Compare(a.X, b.X)
}

// Bytes is about the memory that the roadmap holds.
func (r *Roadmap) Bytes() int {
	if r == nil {
		return 0
	}
	return 32*len(r.points) + 12*len(r.fastest.To)
}

// links yields the vertices near the free point p that it can drive straight to.
func (r *Roadmap) links(site *world.Site, p world.Vec) iter.Seq2[int, world.TimeCost] {
	const reach = 2 // in cells: across any narrow passage, and along it to the next vertex
	return func(yield func(int, world.TimeCost) bool) {
		for dy := -reach; r != nil && dy <= reach; dy++ {
			from, to := p.Add(world.Vec{X: -reach, Y: float64(dy)}), p.Add(world.Vec{X: reach, Y: float64(dy)})
			k, _ := slices.BinarySearchFunc(r.byRow, from, func(v int32, q world.Vec) int { return rowOrder(r.points[v], q) })
			for ; k < len(r.byRow) && rowOrder(r.points[r.byRow[k]], to) <= 0; k++ {
				if v := int(r.byRow[k]); site.Clear(p, r.points[v]) {
					if travel := site.Travel(p, r.points[v]); travel.Passable() && !yield(v, travel) {
						return
					}
				}
			}
		}
	}
}

// Eikonal poses the problem of the least cost from some free points, over the grid
// and the roadmap. The metric is Fastest or Cheapest.
func (r *Roadmap) Eikonal(site *world.Site, metric Metric, sources ...world.Vec) solver.Eikonal {
	p := solver.Eikonal{Cost: site.Cost}
	switch {
	case metric == Fastest:
		if p.Cost = site.Time; r != nil {
			p.Roadmap = r.fastest.NewSolution()
		}
	case r != nil:
		p.Roadmap = r.cheapest.NewSolution()
	}
	for _, source := range sources {
		p.Seeds = append(p.Seeds, metric.Seeds(site, source)...)
		for v, travel := range r.links(site, source) {
			p.Roadmap.Seed(v, float32(metric.Of(travel)))
		}
	}
	return p
}
