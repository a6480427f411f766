package lanes

import (
	"fmt"
	"iter"
	"math"

	"github.com/hedgeway/hedgeway/internal/world"
)

// Place is where a way begins or ends: a node, a station of several nodes, or a
// point between nodes. It serves every graph of one layout.
type Place struct {
	// node counts only without a detail.
	node int32
	*detail
}

// detail has either the nodes of a station, or the lanes through a point.
type detail struct {
	nodes []int
	along []along
	at    world.Point
}

// along is a point of a lane, at a share of its length from its From.
type along struct {
	lane  int
	share float64
}

// Node returns the place of a node.
func Node(index int) Place { return Place{node: int32(index)} }

// Node returns the index of the node that p is, if it is one.
func (p Place) Node() (index int, ok bool) { return int(p.node), p.detail == nil }

// Nodes returns the nodes at which p is reached. A point between nodes has none.
func (p Place) Nodes() []int {
	if p.detail == nil {
		return []int{int(p.node)}
	}
	return p.nodes
}

// AddTo adds what identifies p on its layout to a digest.
func (p Place) AddTo(d *world.Digest) *world.Digest {
	d.Indices(p.Nodes()...)
	if p.detail != nil {
		for _, a := range p.along {
			d.Numbers(float64(a.lane), a.share)
		}
	}
	return d
}

// Position returns the coordinates and the level of a place. Those of a station are its first node's.
func (n *network) Position(p Place) (at world.Point, level string) {
	if p.detail != nil && p.along != nil {
		return p.at, n.Layout.Nodes[n.Layout.Lanes[p.along[0].lane].From].Level
	}
	node := &n.Layout.Nodes[p.Nodes()[0]]
	return node.At, node.Level
}

// link joins a place to a node, by part of a lane unless it takes no time.
type link struct {
	node int32
	time Time
	step Step
}

// crossing is a point of an arc.
type crossing struct {
	arc   arcID
	share float64
	// offset is the time from the arc's tail.
	offset Time
}

// crossings yields the open arcs through a place.
func (g *Graph) crossings(p Place) iter.Seq[crossing] {
	return func(yield func(crossing) bool) {
		if p.detail == nil {
			return
		}
		for _, a := range p.along {
			whole := g.times[a.lane]
			offset := Time(math.Round(a.share * float64(whole)))
			for id, end := g.directions(a.lane); id < end && g.laneOpen(a.lane); id++ {
				c := crossing{id, a.share, offset}
				if id.reverse() {
					c.share, c.offset = 1-a.share, whole-offset
				}
				if !yield(c) {
					return
				}
			}
		}
	}
}

// links returns the open nodes by which a place is left, or else reached.
func (g *Graph) links(p Place, leaving bool) (links []link) {
	for _, node := range p.Nodes() {
		if g.NodeOpen(node) {
			links = append(links, link{node: int32(node)})
		}
	}
	for c := range g.crossings(p) {
		tail, head := g.ends(c.arc)
		l := link{tail, c.offset, c.arc.step(0, c.share)}
		if leaving {
			l = link{head, g.times[c.arc.lane()] - c.offset, c.arc.step(c.share, 1)}
		}
		if g.NodeOpen(int(l.node)) {
			links = append(links, l)
		}
	}
	return links
}

// direct returns the fastest way between two places that passes no node.
func (g *Graph) direct(from, to Place) (takes Time, step Step) {
	takes = Never
	for a := range g.crossings(from) {
		for b := range g.crossings(to) {
			if a.arc == b.arc && a.offset <= b.offset && b.offset-a.offset < takes {
				takes, step = b.offset-a.offset, a.arc.step(a.share, b.share)
			}
		}
	}
	return takes, step
}

// Describe names a place in a sentence.
func (n *network) Describe(p Place) string {
	if nodes := p.Nodes(); len(nodes) > 0 {
		return fmt.Sprintf("node %q", n.Layout.Nodes[nodes[0]].ID)
	}
	return fmt.Sprintf("[%.10g, %.10g] on %s", p.at.X, p.at.Y, n.laneName(p.along[0].lane))
}
