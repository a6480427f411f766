// Package lanes finds the fastest ways on a layout. It takes a world.Layout, a
// speed and what is closed, and returns times and ways between places, which
// may lie between nodes.
//
// The method is Dijkstra's algorithm, on arrays of arcs.
package lanes

import (
	"fmt"
	"slices"
	"sync"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Graph is a layout at one speed, with some nodes and lanes closed. It is safe for concurrent use.
type Graph struct {
	*network
	// closedNodes and closedLanes are sorted indices.
	closedNodes, closedLanes []int
}

// network is what graphs that differ only in their closures share.
type network struct {
	Layout *world.Layout
	Speed  float64

	times   []Time // of each lane
	out, in adjacency
	names   func() *names
	index   func() *index
}

// adjacency lists the arcs at node n in arcs[first[n]:first[n+1]].
type adjacency struct {
	first []int32
	arcs  []arc
}

func (a *adjacency) at(node int32) []arc { return a.arcs[a.first[node]:a.first[node+1]] }

// arc is one direction of a lane, as seen from one of its ends.
type arc struct {
	time  Time
	other int32
	id    arcID
}

// arcID is twice a lane's index, plus 1 for the direction from To to From.
type arcID int32

func (a arcID) lane() int     { return int(a / 2) }
func (a arcID) reverse() bool { return a%2 == 1 }

// New prepares a layout for a vehicle whose full speed is given.
func New(layout *world.Layout, speed float64) (*Graph, error) {
	n := &network{Layout: layout, Speed: speed, times: make([]Time, len(layout.Lanes))}
	g, total := &Graph{network: n}, 0.0
	for k := range layout.Lanes {
		lane := &layout.Lanes[k]
		seconds := lane.Time
		if seconds == 0 {
			seconds = layout.LaneLength(lane) / lane.SpeedAt(speed)
		}
		if total += seconds; !(total < (Never / 2).Seconds()) {
			return nil, fault.Invalid("/world", "%s takes %.3g s, which brings all lanes together to over 250 days; give lengths in metres and speeds in m/s",
				n.laneName(k), seconds)
		}
		n.times[k] = max(Ticks(seconds), 1) // Every arc takes time, so that ties never form a cycle.
		if lane.Closed {
			g.closedLanes = append(g.closedLanes, k)
		}
	}
	for k := range layout.Nodes {
		if layout.Nodes[k].Closed {
			g.closedNodes = append(g.closedNodes, k)
		}
	}
	n.out, n.in = n.adjacency(false), n.adjacency(true)
	n.names = sync.OnceValue(func() *names { return newNames(layout) })
	n.index = sync.OnceValue(func() *index { return newIndex(layout) })
	return g, nil
}

// ends returns the nodes that an arc leaves and reaches.
func (n *network) ends(a arcID) (tail, head int32) {
	lane := &n.Layout.Lanes[a.lane()]
	if a.reverse() {
		return int32(lane.To), int32(lane.From)
	}
	return int32(lane.From), int32(lane.To)
}

// directions returns a lane's first arc, and one past its last.
func (n *network) directions(lane int) (first, end arcID) {
	if first = arcID(2 * lane); n.Layout.Lanes[lane].TwoWay {
		return first, first + 2
	}
	return first, first + 1
}

// adjacency sorts the arcs by their tails, or by their heads, by counting.
func (n *network) adjacency(byHead bool) adjacency {
	each := func(visit func(node int32, a arc)) {
		for lane, takes := range n.times {
			for id, end := n.directions(lane); id < end; id++ {
				node, other := n.ends(id)
				if byHead {
					node, other = other, node
				}
				visit(node, arc{takes, other, id})
			}
		}
	}
	first := make([]int32, len(n.Layout.Nodes)+1)
	each(func(node int32, _ arc) { first[node+1]++ })
	for k := 1; k < len(first); k++ {
		first[k] += first[k-1]
	}
	arcs, next := make([]arc, first[len(first)-1]), slices.Clone(first)
	each(func(node int32, a arc) {
		arcs[next[node]] = a
		next[node]++
	})
	return adjacency{first, arcs}
}

func (n *network) laneName(k int) string {
	lane := &n.Layout.Lanes[k]
	if lane.ID != "" {
		return fmt.Sprintf("lane %q", lane.ID)
	}
	return fmt.Sprintf("the lane from %q to %q", n.Layout.Nodes[lane.From].ID, n.Layout.Nodes[lane.To].ID)
}

// Closed returns the indices of the closed nodes and lanes, in order. They must not be changed.
func (g *Graph) Closed() (nodes, lanes []int) { return g.closedNodes, g.closedLanes }

// NodeOpen reports whether a node may be driven to.
func (g *Graph) NodeOpen(node int) bool {
	_, closed := slices.BinarySearch(g.closedNodes, node)
	return !closed
}

func (g *Graph) laneOpen(lane int) bool {
	_, closed := slices.BinarySearch(g.closedLanes, lane)
	return !closed
}

// Close returns the graph with more nodes and lanes closed.
func (g *Graph) Close(nodes, lanes []int) *Graph {
	union := func(a, b []int) []int {
		if len(b) == 0 {
			return a
		}
		return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
	}
	return &Graph{g.network, union(g.closedNodes, nodes), union(g.closedLanes, lanes)}
}

// Reopened returns the graph with nothing closed.
func (g *Graph) Reopened() *Graph { return &Graph{network: g.network} }

// Bytes is about the memory that the graph holds.
func (g *Graph) Bytes() int { return g.Layout.Bytes() + int(GraphBytes(g.Layout)) }

// GraphBytes is about the memory of a layout's graph, with its indexes of names and of places.
func GraphBytes(l *world.Layout) int64 {
	const nodeBytes, laneBytes = 128, 176
	return int64(nodeBytes*(len(l.Nodes)+len(l.Stations)) + laneBytes*len(l.Lanes))
}

// SearchWork is the work of one search of a layout: it visits each node and each lane.
func SearchWork(l *world.Layout) float64 { return float64(len(l.Nodes) + len(l.Lanes)) }

// SearchBytes is about the memory of one search of a layout.
func SearchBytes(l *world.Layout) int64 { return 32 * int64(len(l.Nodes)) }

// To searches backwards, for the time from every node to a place.
func (g *Graph) To(p Place) *Field {
	return &Field{g, p, false, search(g, &g.in, g.links(p, false), nil)}
}

// From searches forwards from a place.
func (g *Graph) From(p Place) *Tree {
	last := make([]arcID, len(g.Layout.Nodes))
	return &Tree{Field{g, p, true, search(g, &g.out, g.links(p, true), last)}, last}
}
