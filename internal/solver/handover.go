package solver

import "context"

// Where speeds jump from node to node, or thin passages form loops, tiles are solved again and again. A tiled
// solve therefore counts its work, and leaves the rest to Fast Marching once that would have been quicker.

// prices are what the steps of a tiled solve take, in units of one node of Fast Marching.
type prices struct{ visit, sweep, pass, fall, branch float32 }

// ledger compares the work of a tiled solve with the nodes that it has been spent on.
type ledger struct {
	work float32
	// uncounted lists the tiles that have been entered, and whose open nodes are not yet part of open.
	uncounted []int32
	open      int
	// next is the work at which to compare again.
	next float32
}

// losing reports whether the solve has taken longer than Fast Marching would have.
func (s *tiled) losing() bool {
	// A small solve is quick either way. Counting open nodes takes time, so it waits until a tile must have more than a few.
	const interval, fewOpen = 4096, 8
	l := &s.ledger
	if l.work < l.next {
		return false
	}
	if l.next = l.work + interval; l.work < interval+float32(l.open+fewOpen*len(l.uncounted)) {
		return false
	}
	for len(l.uncounted) > 0 && l.work >= interval+float32(l.open) {
		origin := int(l.uncounted[len(l.uncounted)-1])
		for at := range TileNodes {
			l.open += oneIf(!s.closed(origin + at))
		}
		l.uncounted = l.uncounted[:len(l.uncounted)-1]
	}
	return l.work >= interval+float32(l.open)
}

// handOver finishes a solve by Fast Marching, given that every value below key is final.
func (s *tiled) handOver(ctx context.Context, key float32, end stopRule) error {
	m := marcher{equation: s.equation, u: s.u, up: s.up, state: make([]uint8, len(s.u)), roadmap: s.roadmap}
	for at, v := range s.u {
		if v >= Far {
			continue
		}
		w, e, south, n := neighbours(at, s.up)
		switch {
		case v >= key && v > min(s.u[w], s.u[e], s.u[south], s.u[n]): // It joins the front after its lower neighbour.
		case v >= key, s.unfinished(w, key), s.unfinished(e, key), s.unfinished(south, key), s.unfinished(n, key):
			m.front.push(v, at)
		default:
			m.state[at] = final
		}
	}
	return m.run(ctx, end)
}

func (s *tiled) unfinished(index int, key float32) bool { return s.u[index] >= key && !s.closed(index) }
