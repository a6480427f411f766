package route

import (
	"context"
	"errors"
	"math"
	"sync"

	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// seedRadius, in cells, is the disc round a source that is solved exactly.
	// First-order fields err most just there.
	seedRadius = 4
	// entryRadius, in cells, offers a point enough directions to join the grid at almost no loss.
	entryRadius = 2.5
)

// ErrNoWay means that no drivable path joins two points.
var ErrNoWay = errors.New("no way")

// IgnoreNoWay returns any error but ErrNoWay.
func IgnoreNoWay(err error) error {
	if errors.Is(err, ErrNoWay) {
		return nil
	}
	return err
}

// Metric weighs time and cost into the one number that a path minimises.
type Metric world.TimeCost

// The two plain metrics.
var (
	Fastest  = Metric{Time: 1}
	Cheapest = Metric{Cost: 1}
)

// Of weighs some travel. It is +Inf if that is impassable.
func (m Metric) Of(t world.TimeCost) float64 {
	if !t.Passable() {
		return math.Inf(1)
	}
	return m.Time*t.Time + m.Cost*t.Cost
}

// Seeds starts a field from the free point p.
func (m Metric) Seeds(site *world.Site, p world.Vec) []solver.Seed {
	links := site.Links(p, seedRadius)
	seeds := make([]solver.Seed, len(links))
	for i, link := range links {
		seeds[i] = solver.Seed{Node: link.Node, Value: float32(m.Of(link.TimeCost))}
	}
	return seeds
}

// Entry is a free point and its links to the grid.
type Entry struct {
	world.Vec
	links []world.Link
}

// Enter links the free point p to the grid.
func Enter(site *world.Site, p world.Vec) Entry { return Entry{p, site.Links(p, entryRadius)} }

// Nodes lists the nodes at which the entry can join the grid.
func (e Entry) Nodes() []solver.Node {
	nodes := make([]solver.Node, len(e.links))
	for i, link := range e.links {
		nodes[i] = link.Node
	}
	return nodes
}

// Nearest returns the entry's quickest link to a node where u is not Far.
func (e Entry) Nearest(u *solver.Field) (nearest world.Link, ok bool) {
	for _, link := range e.links {
		if u.At(link.Node) < solver.Far && (!ok || link.Time < nearest.Time) {
			nearest, ok = link, true
		}
	}
	return nearest, ok
}

// CostField is a solved field: the least cost, by Metric, between each node and End.
type CostField struct {
	*solver.Field
	Site   *world.Site
	Metric Metric
	End    world.Vec
	// Guide may be nil.
	Guide Guide

	roadmap   *Roadmap
	onRoadmap *solver.RoadmapSolution
}

// Bytes is the memory that the field holds, with the roadmap that it keeps alive left out.
func (c *CostField) Bytes() int {
	if c.roadmap == nil {
		return c.Field.Bytes()
	}
	return c.Field.Bytes() + 8*len(c.onRoadmap.Value)
}

// A stop is a node, or a vertex of the roadmap.
type stop struct {
	solver.Node
	vertex int // −1 for a node
}

// join picks the stop through which e has the least value.
func (c *CostField) join(e Entry) (best stop, value float64) {
	value = math.Inf(1)
	consider := func(s stop, u float32, travel world.TimeCost) {
		if v := float64(u) + c.Metric.Of(travel); u < solver.Far && v < value {
			best, value = s, v
		}
	}
	for _, link := range e.links {
		consider(stop{link.Node, -1}, c.At(link.Node), link.TimeCost)
	}
	for v, travel := range c.roadmap.links(c.Site, e.Vec) {
		consider(stop{vertex: v}, c.onRoadmap.Value[v], travel)
	}
	return best, value
}

// direct is the cost of the segment from p to the end.
func (c *CostField) direct(p world.Vec) float64 {
	if !c.Site.Clear(p, c.End) {
		return math.Inf(1)
	}
	return c.Metric.Of(c.Site.Travel(p, c.End))
}

// Value reads the field at an entry. It is +Inf where there is no path.
func (c *CostField) Value(e Entry) float64 {
	_, value := c.join(e)
	if math.IsInf(value, 1) || e.Dist(c.End) <= seedRadius {
		return min(value, c.direct(e.Vec))
	}
	return value
}

// Interpolate is bilinear interpolation at p of the values that at gives. It
// fails beside a Far node, since a wall may then run through the cell.
func Interpolate(p world.Vec, at func(solver.Node) float32) (float64, bool) {
	i, j := math.Floor(p.X), math.Floor(p.Y)
	sum := 0.0
	for dj, shareY := range [2]float64{1 - (p.Y - j), p.Y - j} {
		for di, shareX := range [2]float64{1 - (p.X - i), p.X - i} {
			v := at(solver.Node{I: int(i) + di, J: int(j) + dj})
			if v >= solver.Far {
				return 0, false
			}
			sum += shareX * shareY * float64(v)
		}
	}
	return sum, true
}

// Trace returns the best path from a free point to the field's End.
func (c *CostField) Trace(ctx context.Context, from world.Vec) (Path, error) {
	if from == c.End {
		return Stationary(from), nil
	}
	return bestPath(ctx, c, from)
}

// walks holds buffers for descents, which would otherwise be most of what a cached plan allocates.
var walks = sync.Pool{New: func() any { return new([]solver.Step) }}

// descend returns the vertices of the path from a point, by a stop, down to the end; or nil.
func (c *CostField) descend(t *tightener, from world.Vec, at stop) []world.Vec {
	buffer, _ := walks.Get().(*[]solver.Step)
	defer walks.Put(buffer)
	vertices := []world.Vec{from}
	for {
		for ; at.vertex >= len(c.gates()); at.vertex = int(c.onRoadmap.From[at.vertex]) {
			if vertices = append(vertices, c.roadmap.points[at.vertex]); c.onRoadmap.From[at.vertex] < 0 {
				return append(vertices, c.End)
			}
		}
		if at.vertex >= 0 {
			at.Node = c.NodeAt(c.gates()[at.vertex])
		}
		*buffer = solver.AppendDescent((*buffer)[:0], c.Field, at.Node)
		var steps []solver.Step
		steps, at.vertex = c.untilRoadmap(*buffer)
		vertices = t.simplify(vertices, steps, func(k int) float64 { return -float64(c.At(steps[k].Node)) })
		if at.vertex >= 0 {
			continue
		}
		if !c.Site.Clear(vertices[len(vertices)-1], c.End) {
			return nil
		}
		return append(vertices, c.End)
	}
}

func (c *CostField) gates() []int {
	if c.roadmap == nil {
		return nil
	}
	return c.onRoadmap.Gates
}

// untilRoadmap cuts a walk at the first gate that has its value from the roadmap, and returns the vertex to go on to, or −1.
func (c *CostField) untilRoadmap(steps []solver.Step) (_ []solver.Step, vertex int) {
	for k := 0; c.roadmap != nil && k < len(steps); k++ {
		at := c.Index(steps[k].Node)
		if gate, ok := c.onRoadmap.Gate(at); ok && c.onRoadmap.From[gate] >= 0 && c.onRoadmap.Value[gate] <= c.Values[at] {
			return steps[:k+1], int(c.onRoadmap.From[gate])
		}
	}
	return steps, -1
}

// Follow returns the path along a walk, between free points that see its first
// and last node. It stays beside the walk, and only smooths away the grid.
func Follow(site *world.Site, from world.Vec, steps []solver.Step, to world.Vec) (Path, error) {
	t := newTightener(site, Cheapest)
	costTo := make([]float64, len(steps))
	for k := 1; k < len(steps); k++ {
		costTo[k] = costTo[k-1] + float64(site.Cost.At(steps[k].Node))*offNode(steps[k]).Dist(offNode(steps[k-1]))
	}
	t.setPolyline(append(t.simplify([]world.Vec{from}, steps, func(k int) float64 { return costTo[k] }), to))
	t.snapToCorners()
	return t.path()
}

// Tighten returns the best path that local changes to p lead to.
func Tighten(ctx context.Context, site *world.Site, metric Metric, p Path) (Path, error) {
	return newTightener(site, metric).tighten(ctx, p.vertices())
}
