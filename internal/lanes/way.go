package lanes

import (
	"iter"
	"slices"
	"sort"

	"github.com/hedgeway/hedgeway/internal/world"
)

// Step is a drive along a lane, or along a part of it.
type Step struct {
	// Lane is an index into the layout's Lanes. Reverse is set where it is driven from To to From.
	Lane    int
	Reverse bool
	// Begin and End are shares of the lane's length in the direction of travel: 0 and 1 for all of it.
	Begin, End float64
}

// Bends yields the points of the lane that lie strictly within the step, in the order of travel, each with its share of the step.
func (s Step) Bends(l *world.Layout) iter.Seq2[world.Point, float64] {
	return func(yield func(world.Point, float64) bool) {
		points, shares := l.LaneLine(&l.Lanes[s.Lane])
		for i := range points {
			share := shares[i]
			if s.Reverse {
				i = len(points) - 1 - i
				share = 1 - shares[i]
			}
			if share > s.Begin && share < s.End && !yield(points[i], (share-s.Begin)/(s.End-s.Begin)) {
				return
			}
		}
	}
}

func (a arcID) step(begin, end float64) Step { return Step{a.lane(), a.reverse(), begin, end} }

// Stop is a place at which a vehicle can change its plan: a node, or an end of its way.
type Stop struct {
	Place Place
	Time  Time
	// Step leads here from the stop before. The first stop has none.
	Step Step
	// Previous is the index of the stop before in a Ways, or −1.
	Previous int
}

// Way is stops in the order of driving. It is never empty.
type Way []Stop

// End is the last stop.
func (w Way) End() Stop { return w[len(w)-1] }

// Until is the way up to the first stop that is reached at t or later: a vehicle finishes the lane that it is on.
func (w Way) Until(t Time) Way {
	return w[:1+sort.Search(len(w)-1, func(k int) bool { return !w[k].Time.Before(t) })]
}

// Ways is the fastest ways from one place to several. Where they run together, they share their stops.
type Ways struct {
	// Stops has each stop after the one before it.
	Stops []Stop
	// Ends holds the index of each way's last stop, or −1 where there is no way.
	Ends []int
}

// Way returns the way to a place, or nil if there is none.
func (t *Tree) Way(to Place) Way {
	if ways := t.Ways(to); ways.Ends[0] >= 0 {
		return ways.Stops
	}
	return nil
}

// Ways returns the ways to some places. A way to a station ends at the nearest of its nodes.
func (t *Tree) Ways(to ...Place) *Ways {
	b := waysBuilder{Tree: t, known: make([]int32, len(t.times))}
	if len(t.place.Nodes()) == 0 {
		b.add(Stop{Place: t.place, Previous: -1})
	}
	ways := &Ways{Ends: make([]int, len(to))}
	for k, p := range to {
		ways.Ends[k] = b.end(p)
	}
	ways.Stops = b.stops
	return ways
}

type waysBuilder struct {
	*Tree
	stops []Stop
	// known holds one more than the index of each node's stop.
	known []int32
}

func (b *waysBuilder) add(s Stop) int {
	b.stops = append(b.stops, s)
	return len(b.stops) - 1
}

// end adds the way to a place, and returns its last stop.
func (b *waysBuilder) end(p Place) int {
	total := b.Time(p)
	if total >= Never {
		return -1
	}
	if p.detail == nil {
		return b.node(p.node)
	}
	switch takes, step := b.graph.direct(b.place, p); takes {
	case 0:
		return 0
	case total:
		return b.add(Stop{p, total, step, 0})
	}
	links := b.graph.links(p, false)
	l := links[slices.IndexFunc(links, func(l link) bool { return b.times[l.node]+l.time == total })]
	if p.along == nil {
		return b.node(l.node)
	}
	return b.add(Stop{p, total, l.step, b.node(l.node)})
}

// node adds the way to a node, as far as it is new.
func (b *waysBuilder) node(n int32) int {
	var missing []int32
	for ; b.known[n] == 0 && b.last[n] >= 0; n, _ = b.graph.ends(b.last[n]) {
		missing = append(missing, n)
	}
	if b.known[n] == 0 {
		first := Stop{Place: Place{node: n}, Time: b.times[n], Previous: -1}
		if len(b.place.Nodes()) == 0 {
			links := b.graph.links(b.place, true)
			first.Step, first.Previous = links[slices.IndexFunc(links, func(l link) bool { return l.node == n && l.time == first.Time })].step, 0
		}
		b.known[n] = int32(b.add(first)) + 1
	}
	at := int(b.known[n]) - 1
	for _, m := range slices.Backward(missing) {
		at = b.add(Stop{Place{node: m}, b.times[m], b.last[m].step(0, 1), at})
		b.known[m] = int32(at) + 1
	}
	return at
}

// Trace visits the points of a way, those of its curves included, with their times.
func (n *network) Trace(w Way, visit func(p world.Point, t Time)) {
	for k, stop := range w {
		if s := stop.Step; k > 0 && len(n.Layout.Lanes[s.Lane].Via) > 0 {
			for p, share := range s.Bends(n.Layout) {
				visit(p, w[k-1].Time+Time(share*float64(stop.Time-w[k-1].Time)))
			}
		}
		at, _ := n.Position(stop.Place)
		visit(at, stop.Time)
	}
}
