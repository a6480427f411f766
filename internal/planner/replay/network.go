package replay

import (
	"context"
	"math"
	"sort"

	"github.com/hedgeway/hedgeway/internal/planner/park/fleet"
)

// network is the fleet.Site of a replay: the ways from anchors to some spots, and the costs from their stops to some targets.
type network[P comparable] struct {
	site           site[P]
	spots, targets []P
	numbers        map[P]int
	nodes          []node[P]
	// bytes is about the memory of what has been found.
	bytes int
}

// node is a place, and what is known of it so far.
type node[P any] struct {
	place P
	costs []float64
	ways  networkWays
}

func newNetwork[P comparable](on site[P], spots, targets []P) *network[P] {
	return &network[P]{site: on, spots: spots, targets: targets, numbers: map[P]int{}}
}

func (n *network[P]) number(p P) int {
	const nodeBytes = 160
	k, known := n.numbers[p]
	if !known {
		k, n.numbers[p] = len(n.nodes), len(n.nodes)
		n.nodes, n.bytes = append(n.nodes, node[P]{place: p}), n.bytes+nodeBytes
	}
	return k
}

// Costs implements fleet.Site.
func (n *network[P]) Costs(ctx context.Context, places []int) (rows [][]float64, err error) {
	rows = make([][]float64, len(places))
	for i, k := range places {
		node := &n.nodes[k]
		if node.costs == nil {
			if node.costs, err = n.site.costs(ctx, node.place, n.targets); err != nil {
				return nil, err
			}
			n.bytes += 8 * len(n.targets)
		}
		rows[i] = node.costs
	}
	return rows, nil
}

// Ways implements fleet.Site.
func (n *network[P]) Ways(ctx context.Context, from int) (fleet.Ways, error) {
	const stopBytes = 24
	if n.nodes[from].ways != nil {
		return n.nodes[from].ways, nil
	}
	ways := make(networkWays, len(n.spots))
	for k, spot := range n.spots {
		w, err := n.site.way(ctx, n.nodes[from].place, spot)
		if err != nil {
			return nil, err
		}
		if w == nil {
			continue
		}
		for _, s := range w.stops() {
			ways[k] = append(ways[k], stop[int]{n.number(s.place), s.time})
		}
		n.bytes += stopBytes * (1 + len(ways[k]))
	}
	n.nodes[from].ways = ways
	return ways, nil
}

// networkWays has the stops of the way to each spot, or none if there is no way.
type networkWays [][]stop[int]

func (w networkWays) Time(spot int) float64 {
	if len(w[spot]) == 0 {
		return math.Inf(1)
	}
	return w[spot][len(w[spot])-1].time
}

func (w networkWays) At(spot int, t float64) fleet.Position {
	stops := w[spot]
	s := stops[sort.Search(len(stops)-1, func(k int) bool { return stops[k].time >= t-tie })]
	return fleet.Position{Place: s.place, Delay: max(s.time-t, 0)}
}

func (w networkWays) Least(spot int, from, to float64) fleet.Position {
	return fleet.LeastByTime(w, spot, from, to)
}
