package lanes

import (
	"fmt"
	"iter"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/world"
)

// names finds the parts of a layout by their ids.
type names struct {
	places map[string]Place
	lanes  map[string][]int
}

func newNames(l *world.Layout) *names {
	n := &names{places: make(map[string]Place, len(l.Nodes)+len(l.Stations)), lanes: map[string][]int{}}
	for k := range l.Nodes {
		n.places[l.Nodes[k].ID] = Node(k)
	}
	for _, s := range l.Stations {
		if n.places[s.ID] = Node(s.Nodes[0]); len(s.Nodes) > 1 {
			n.places[s.ID] = Place{detail: &detail{nodes: s.Nodes}}
		}
	}
	for k := range l.Lanes {
		if id := l.Lanes[k].ID; id != "" {
			n.lanes[id] = append(n.lanes[id], k)
		}
	}
	return n
}

// Named returns the node or the station with an id.
func (n *network) Named(id string) (Place, bool) {
	p, ok := n.names().places[id]
	return p, ok
}

// Names yields the ids of the nodes and the stations.
func (n *network) Names() iter.Seq[string] {
	return func(yield func(string) bool) {
		for k := range n.Layout.Nodes {
			if !yield(n.Layout.Nodes[k].ID) {
				return
			}
		}
		for _, s := range n.Layout.Stations {
			if !yield(s.ID) {
				return
			}
		}
	}
}

// Lookup returns the nodes and the lanes that a list of closures names. A station stands for its nodes.
func (n *network) Lookup(ids []string, pointer string) (nodes, lanes []int, _ error) {
	for k, id := range ids {
		place, isPlace := n.Named(id)
		named := n.names().lanes[id]
		if !isPlace && named == nil {
			return nil, nil, fault.Invalid(fmt.Sprintf("%s/%d", pointer, k), "no node or lane has the id %q; %s", id, fault.Guess(id, n.closable))
		}
		if lanes = append(lanes, named...); isPlace {
			nodes = append(nodes, place.Nodes()...)
		}
	}
	return nodes, lanes, nil
}

func (n *network) closable(yield func(string) bool) {
	for id := range n.Names() {
		if !yield(id) {
			return
		}
	}
	for k := range n.Layout.Lanes {
		if id := n.Layout.Lanes[k].ID; id != "" && !yield(id) {
			return
		}
	}
}
