package visibility

import (
	"math"
	"math/bits"
	"sync/atomic"
)

// shortlist holds the labels of one tree by which a way can begin, from those
// points of a square that see its anchor. Their lengths differ from the
// anchor's by no more than their distance from it, which rules out nearly all labels.
type shortlist struct {
	root, square, anchor vec
	length               float64 // from the anchor
	labels               []int32
}

// shortlists is a cache of a fixed size, which all trees of a graph share. A key has two
// slots, for the two sides of a wall. What it holds changes no answer.
type shortlists [][2]atomic.Pointer[shortlist]

func newShortlists(arcs int) shortlists {
	const most = 1 << 12
	return make(shortlists, min(2*arcs+1, most))
}

func (s shortlists) slots(root, square vec) *[2]atomic.Pointer[shortlist] {
	return &s[slotOf(len(s), root.X, root.Y, square.X, square.Y)]
}

// slotOf hashes a key to a number below n.
func slotOf(n int, key ...float64) int {
	const golden = 0x9e3779b97f4a7c15 // Fibonacci hashing.
	var hash uint64
	for _, x := range key {
		hash = (bits.RotateLeft64(hash, 32) ^ bits.ReverseBytes64(math.Float64bits(x))) * golden
	}
	k, _ := bits.Mul64(hash, uint64(n))
	return int(k)
}

// fewLabels is the shortlist of any tree that has no more.
var fewLabels = [...]int32{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}

// Way returns the way from a free point. It is far quicker than a View near points that were asked for before.
func (t *Tree) Way(from vec) Way {
	const mostListed = 128
	g := t.graph
	if len(t.labels) <= len(fewLabels) {
		if way, ok := t.straight(from); ok {
			return way
		}
		return t.wayAmong(from, fewLabels[1:len(t.labels)], 0)
	}
	side := t.squareSide()
	square := vec{X: math.Floor(from.X / side), Y: math.Floor(from.Y / side)}
	slots := g.shortlists.slots(t.root, square)
	for k := range slots {
		if list := slots[k].Load(); list != nil && list.root == t.root && list.square == square && g.site.Clear(from, list.anchor) {
			least := list.length - from.Dist(list.anchor) - t.doubt()
			if from.Dist(t.root) >= least {
				if way, ok := t.straight(from); ok {
					return way
				}
			}
			return t.wayAmong(from, list.labels, least)
		}
	}
	way := t.WayFrom(g.sharedView(from))
	if list := t.shortlist(way, square); len(list.labels) <= mostListed {
		slots[1].Store(slots[0].Swap(list))
	}
	return way
}

// squareSide is the side of the square that a shortlist serves. The labels' lengths
// spread over about the world's diagonal, so each square then has a few dozen within reach.
func (t *Tree) squareSide() float64 {
	const labelsPerSide, leastSquares = 16, 64 // along that diagonal
	return t.graph.site.Diagonal() / max(float64(len(t.labels))/labelsPerSide, leastSquares)
}

// doubt bounds how far a length can break the triangle inequality. Paths keep Epsilon
// further from obstacles than Clear asks, which costs as much for each radian of turn.
func (t *Tree) doubt() float64 { return 64 * t.graph.epsilon }

// shortlist lists the labels for a square, anchored at a way's point.
func (t *Tree) shortlist(way Way, square vec) *shortlist {
	list := &shortlist{root: t.root, square: square, anchor: way.from, length: way.Length}
	if math.IsInf(way.Length, 1) {
		return list
	}
	side := t.squareSide()
	offset := way.from.Sub(square.Scale(side))
	reach := vec{X: max(offset.X, side-offset.X), Y: max(offset.Y, side-offset.Y)}.Len() + t.doubt()
	for id := 1; id < len(t.labels); id++ {
		l := &t.labels[id]
		// Both the length through the label and the true one change by at most reach within the square.
		left := way.Length - l.length
		if left < -2*reach {
			continue
		}
		a := &t.graph.arcs[l.on.arc()]
		offset, nearest, farthest := way.from.Sub(a.center), max(left-2*reach-2*a.half*a.radius, 0), left+2*reach+a.radius
		if squared := offset.Dot(offset); squared > farthest*farthest || squared < nearest*nearest {
			continue
		}
		// Up to a quarter turn, the tangents from the rest of the arc lie between its first and its last.
		if rest := a.half - l.on.sense()*l.arrive; rest <= math.Pi/2 && !a.whole() {
			if a.ends[1-l.on&1].Dot(offset) < a.radius*(1-rest*rest/2)-reach || a.middle.Turn(l.arrive).Dot(offset) > a.radius+reach {
				continue
			}
		}
		list.labels = append(list.labels, int32(id))
	}
	return list
}

// wayAmong returns the shortest way that begins by one of the labels, given that none shorter than least is clear.
func (t *Tree) wayAmong(from vec, labels []int32, least float64) Way {
	type option struct {
		Way
		first tangent
		clear bool // whether the tangent is known to be
	}
	g := t.graph
	options := make([]option, 0, 8)
	for _, id := range labels {
		to := t.labels[id].on.reversed()
		a := &g.arcs[to.arc()]
		first, ok := a.tangentFrom(from, to)
		o := option{Way: noWay(from), first: first}
		if ok {
			o.first.angle = a.angle(to.normal(o.first.heading))
		} else if o.first, o.clear = g.entry(from, to); !o.clear {
			continue
		}
		if t.improve(&o.Way, id, &o.first) && o.Length >= least {
			options = append(options, o)
		}
	}
	for margin := g.marginAt(from); len(options) > 0; {
		best := 0
		for k := range options {
			if options[k].Length < options[best].Length {
				best = k
			}
		}
		if o := &options[best]; o.clear || g.clear(ray{from, o.first.heading, o.first.length}, margin) {
			t.aim(&o.Way, &o.first)
			return o.Way
		}
		options = append(options[:best], options[best+1:]...)
	}
	return noWay(from)
}
