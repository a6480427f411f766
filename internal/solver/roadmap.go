package solver

import (
	"math"
	"slices"
)

// Roadmap is a graph beside the grid, which carries a solution where the grid has no open nodes.
type Roadmap struct {
	// The first vertices are gates: open nodes, given by their rising indices in a field.
	Gates []int
	// The edges from vertex v are those from First[v] up to First[v+1]. Each leads To a vertex at a Cost.
	First, To []int32
	Cost      []float32
}

// Gate returns the vertex that is the node at index, if there is one.
func (m *Roadmap) Gate(index int) (vertex int, ok bool) { return slices.BinarySearch(m.Gates, index) }

// RoadmapSolution is the part of a solution that lies on a Roadmap. A solve fills
// it in by Dijkstra's method, in step with the grid.
type RoadmapSolution struct {
	*Roadmap
	// Value is Far at vertices that no path reaches.
	Value []float32
	// From is the vertex from which each has its value, which is higher; or −1 if that came from a seed or the grid.
	From  []int32
	front queue
}

// NewSolution returns a solution with no seeds.
func (m *Roadmap) NewSolution() *RoadmapSolution {
	n := len(m.First) - 1
	return &RoadmapSolution{Roadmap: m, Value: slices.Repeat([]float32{Far}, n), From: make([]int32, n)}
}

func (s *RoadmapSolution) clone() *RoadmapSolution {
	if s == nil {
		return nil
	}
	return &RoadmapSolution{s.Roadmap, slices.Clone(s.Value), slices.Clone(s.From), slices.Clone(s.front)}
}

// Seed bounds the value of a vertex.
func (s *RoadmapSolution) Seed(vertex int, value float32) { s.lower(vertex, value, -1) }

func (s *RoadmapSolution) lower(vertex int, value float32, from int) {
	if value < s.Value[vertex] {
		s.Value[vertex], s.From[vertex] = value, int32(from)
		s.front.push(value, vertex)
	}
}

// read takes the values of the gates with indices from first up to end.
func (s *RoadmapSolution) read(u []float32, first, end int) {
	if s == nil {
		return
	}
	for k, _ := s.Gate(first); k < len(s.Gates) && s.Gates[k] < end; k++ {
		s.Seed(k, u[s.Gates[k]])
	}
}

// catchUp settles vertices until it is the turn of the grid's front, whose keys count lead times.
// It offers each gate's value to the grid, and reports whether that front has anything left.
func (s *RoadmapSolution) catchUp(grid *queue, lead float32, offer func(index int, value float32)) bool {
	for s != nil && len(s.front) > 0 && (len(*grid) == 0 || s.front[0].key <= lead*(*grid)[0].key) {
		value, v := s.front.pop()
		if value > s.Value[v] {
			continue
		}
		if v < len(s.Gates) {
			offer(s.Gates[v], value)
		}
		// Values rise along every edge, however short, so that following From always arrives.
		above := math.Nextafter32(value, Far)
		for e := s.First[v]; e < s.First[v+1]; e++ {
			s.lower(int(s.To[e]), max(value+s.Cost[e], above), v)
		}
	}
	return len(*grid) > 0
}

// joinRoadmap has the tiles with gates solved as wholes, since only then are their values read.
func (s *tiled) joinRoadmap(roadmap *RoadmapSolution) *tiled {
	if s.roadmap = roadmap; roadmap != nil {
		for _, gate := range roadmap.Gates {
			s.tiles[gate/TileNodes].kind = wide
		}
		roadmap.read(s.u, 0, len(s.u))
	}
	return s
}

// offer lowers the node at index from outside the grid.
func (s *tiled) offer(index int, v float32) {
	if v < s.u[index] {
		s.u[index] = v
		w, e, south, n := neighbours(index, s.up)
		for _, next := range [...]int{w, e, south, n} {
			s.notify(next, v)
		}
	}
}

// joinRoadmap notes which nodes are gates.
func (r *refiner) joinRoadmap(roadmap *RoadmapSolution) {
	if r.roadmap = roadmap; roadmap != nil {
		r.isGate = make([]bool, len(r.nodes))
		for _, gate := range roadmap.Gates {
			r.isGate[r.index(r.firstOrder.NodeAt(gate))] = true
		}
	}
}

// offer lowers the node at a field's index from outside the grid.
func (r *refiner) offer(index int, v float32) {
	if at := r.index(r.firstOrder.NodeAt(index)); v < r.nodes[at].value {
		r.nodes[at].value = v
		r.requeueAbove(at)
	}
}
