package visibility

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/world"
)

// Destinations are many free points of a graph. One search finds the lengths to them all, in time
// proportional to the graph's size and to the tangents of the points. They are safe for concurrent use.
type Destinations struct {
	graph  *Graph
	points []vec
	// exits holds, for each directed arc, the tangents that leave it for a point, the last one first.
	exits    lists[exit]
	pointsIn lists[int32] // by bucket
}

// exit is a clear tangent from an arc to a destination.
type exit struct {
	point         int32
	angle, length float64
}

// Destinations finds what each of some free points sees.
func (g *Graph) Destinations(ctx context.Context, points []vec, each world.Each) (*Destinations, error) {
	const batch = 64
	views := make([]*View, len(points))
	err := each(ctx, (len(points)+batch-1)/batch, func(b int) error {
		for i := b * batch; i < min((b+1)*batch, len(points)); i++ {
			views[i] = g.View(points[i])
		}
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	d := &Destinations{graph: g, points: points, pointsIn: g.sort(len(points), func(i int) box { return box{points[i], points[i]} })}
	d.exits = newLists(2*len(g.arcs), func(add func(int, exit)) {
		for i, v := range views {
			for _, t := range v.tangents {
				add(int(t.to.reversed()), exit{int32(i), t.angle, t.length})
			}
		}
	})
	for on := range directed(2 * len(g.arcs)) {
		slices.SortFunc(d.exits.at(int(on)), func(a, b exit) int { return cmp.Compare(on.sense()*b.angle, on.sense()*a.angle) })
	}
	return d, nil
}

// On is like that of a Tree.
func (d Destinations) On(g *Graph) *Destinations {
	d.graph = g
	return &d
}

// Bytes is about the memory that the destinations hold, their graph aside.
func (d *Destinations) Bytes() int {
	const pointBytes, exitBytes = 20, 24
	return pointBytes*len(d.points) + exitBytes*len(d.exits.items) + 4*(len(d.exits.first)+len(d.pointsIn.first))
}

// Lengths returns that of the shortest path from a free point to each destination, or +Inf.
func (d *Destinations) Lengths(from vec) []float64 {
	s, lengths := d.search([]vec{from}, []float64{0})
	d.graph.searches.Put(s)
	return lengths
}

// Nearest returns the least length to each destination from any of some free points, and the index of that point.
// Each point's lengths have its handicap added.
func (d *Destinations) Nearest(from []vec, handicaps []float64) (lengths []float64, nearest []int) {
	s, lengths := d.search(from, handicaps)
	defer d.graph.searches.Put(s)
	sources := make([]int, len(s.labels))
	for id, k := 1, 0; id < len(sources); id++ {
		if parent := s.labels[id].parent; parent != root {
			sources[id] = sources[parent]
			continue
		}
		for id >= s.sourceEnds[k] {
			k++
		}
		sources[id] = k
	}
	nearest = make([]int, len(lengths))
	for i, last := range s.lastArcs {
		if nearest[i] = int(-last.label); last.label > root {
			nearest[i] = sources[last.label]
		}
	}
	return lengths, nearest
}

// Ways calls visit with the length from a free point to each of some destinations, and with what Tree.FromRoot says of that way.
func (d *Destinations) Ways(from vec, to []int, visit func(k int, length float64, next vec, radius float64)) {
	s, lengths := d.search([]vec{from}, []float64{0})
	defer d.graph.searches.Put(s)
	t := &Tree{graph: d.graph, root: from, labels: s.labels}
	// All ways by one label begin alike, unless the root lies on its first arc.
	type beginning struct {
		next   vec
		radius float64
		known  bool
	}
	beginnings := make([]beginning, len(s.labels))
	for id := 1; id < len(s.labels); id++ {
		if l := &s.labels[id]; l.parent != root && beginnings[l.parent].known {
			beginnings[id] = beginnings[l.parent]
		} else if l.next != dominated && l.length > touching*d.graph.epsilon {
			next, radius := t.FromRoot(Way{label: int32(id), angle: l.arrive})
			beginnings[id] = beginning{next, radius, true}
		}
	}
	for k, i := range to {
		last := s.lastArcs[i]
		b := beginnings[last.label]
		if !b.known {
			b.next, b.radius = t.FromRoot(Way{from: d.points[i], label: last.label, angle: last.angle})
		}
		visit(k, lengths[i], b.next, b.radius)
	}
}

// lastArc is where the way to a destination leaves its last arc. A straight way has the negative of its source's index for a label.
type lastArc struct {
	label int32
	angle float64
}

// search leaves the last arc of each way in the search that it returns, which the caller puts back.
func (d *Destinations) search(from []vec, handicaps []float64) (_ *search, lengths []float64) {
	s := d.graph.newSearch(nil)
	lengths, s.lastArcs = slices.Repeat([]float64{math.Inf(1)}, len(d.points)), append(s.lastArcs[:0], make([]lastArc, len(d.points))...)
	straight := func(k int, i int32) {
		if length := handicaps[k] + from[k].Dist(d.points[i]); length <= lengths[i] && s.site.Clear(d.points[i], from[k]) {
			lengths[i], s.lastArcs[i] = length, lastArc{label: int32(-k)}
		}
	}
	sweeper, _ := s.sweepers.Get().(*sweeper)
	sweeper.sought = d
	glimpsed := make([][]int32, len(from))
	for k, p := range from {
		s.addSource(p, sweeper.fromPoint(p), handicaps[k])
		glimpsed[k] = slices.Clone(sweeper.glimpsed)
	}
	sweeper.sought = nil
	s.sweepers.Put(sweeper)
	s.run(func(id int32, _ float64) bool {
		l := &s.labels[id]
		a, sense := &s.arcs[l.on.arc()], l.on.sense()
		for _, e := range d.exits.at(int(l.on)) {
			turn, ok := a.turn(l.arrive, e.angle, sense)
			if !ok {
				break
			}
			if length := l.length + a.radius*turn + e.length; length < lengths[e.point] {
				lengths[e.point], s.lastArcs[e.point] = length, lastArc{id, e.angle}
			}
		}
		return true
	})
	for k, points := range glimpsed {
		for _, i := range points {
			straight(k, i)
		}
	}
	for i, length := range lengths { // A sweep keeps a margin from obstacles, which a point in a cusp may not have.
		for k := 0; math.IsInf(length, 1) && k < len(from); k++ {
			straight(k, int32(i))
		}
	}
	return s, lengths
}
