package solver

import "slices"

// A walker follows a characteristic over the nodes. Like a line being
// rasterised, it carries the offset from its node to the true position, and
// steps along the axis that keeps the offset small.
type walker struct {
	Node
	dx, dy float32
}

// A neighbourhood holds the values at a node and at its neighbours.
type neighbourhood struct{ here, west, east, south, north float32 }

// falls reports whether a neighbour lies below the node by more than margin.
func (a *neighbourhood) falls(margin float32) bool {
	level := a.here - margin
	return a.west < level || a.east < level || a.south < level || a.north < level
}

// step returns the walker's place, after drawing it back from any closed neighbour.
func (w *walker) step(a *neighbourhood) Step {
	if a.west+a.east+a.south+a.north >= Far/2 {
		w.dx, w.dy = offWall(w.dx, a.west, a.east), offWall(w.dy, a.south, a.north)
	}
	return Step{Node: w.Node, X: float64(w.I) + float64(w.dx), Y: float64(w.J) + float64(w.dy)}
}

func offWall(offset, before, after float32) float32 {
	if offset < 0 && before >= Far/2 || offset > 0 && after >= Far/2 {
		return 0
	}
	return offset
}

// move steps to a lower neighbour, of which there must be one. It returns the
// share of the way that the true position advanced along x; the rest is along y.
func (w *walker) move(a *neighbourhood) (share float32) {
	fallX, signX := downhill(a.here, a.west, a.east)
	fallY, signY := downhill(a.here, a.south, a.north)
	share = fallX / (fallX + fallY)
	// The leads are the offsets along the direction of travel.
	leadX, leadY := w.dx*signX+share, w.dy*signY+(1-share)
	if fallY == 0 || fallX > 0 && leadX >= leadY {
		w.I += int(signX)
		leadX--
	} else {
		w.J += int(signY)
		leadY--
	}
	w.dx, w.dy = withinCell(leadX)*signX, withinCell(leadY)*signY
	return share
}

// downhill returns the fall to the lower of two opposite neighbours, and its direction.
func downhill(here, before, after float32) (fall, sign float32) {
	switch {
	case after < before && after < here:
		return here - after, 1
	case before < here:
		return here - before, -1
	}
	return 0, -1
}

// withinCell bounds an offset, which can grow when the direction of travel turns.
func withinCell(offset float32) float32 {
	const bound = 0.75
	switch {
	case offset > bound:
		return bound
	case offset < -bound:
		return -bound
	}
	return offset
}

// Descend walks down u from a node to a local minimum: a seed, or a motionless
// node. It always arrives, since it steps only to lower neighbours, or over
// equal ones to the nearest way down. On a ridge it prefers west, then south.
// The first step is from; if u is Far there, it is the only one.
func Descend(u *Field, from Node) []Step { return AppendDescent(nil, u, from) }

// AppendDescent appends the steps of Descend.
func AppendDescent(steps []Step, u *Field, from Node) []Step {
	if !u.Contains(from) || u.At(from) >= Far {
		return append(steps, Step{Node: from, X: float64(from.I), Y: float64(from.J)})
	}
	values, up := u.Values, u.up()
	for w := (walker{Node: from}); ; {
		at := u.Index(w.Node)
		left, right, below, above := neighbours(at, up)
		a := &neighbourhood{values[at], values[left], values[right], values[below], values[above]}
		steps = append(steps, w.step(a))
		if a.falls(0) {
			w.move(a)
			continue
		}
		exit := plateauExit(u, at)
		if len(exit) == 0 {
			return steps
		}
		w = walker{Node: u.NodeAt(exit[len(exit)-1])}
		for _, at := range exit[:len(exit)-1] {
			n := u.NodeAt(at)
			steps = append(steps, Step{Node: n, X: float64(n.I), Y: float64(n.J)})
		}
	}
}

// plateauExit searches the plateau round start, breadth first, for a node with a
// lower neighbour. It returns the walk there, start left out, or nil at a minimum.
func plateauExit(u *Field, start int) []int {
	level, up := u.Values[start], u.up()
	if level == 0 { // Nothing is lower, and a set of zero seeds can be vast.
		return nil
	}
	parent := map[int]int{start: start}
	for pending := []int{start}; len(pending) > 0; pending = pending[1:] {
		at := pending[0]
		w, e, s, n := neighbours(at, up)
		for _, next := range [...]int{w, e, s, n} {
			if u.Values[next] < level {
				return walkFrom(start, at, parent)
			}
			if u.Values[next] > level {
				continue
			}
			if _, seen := parent[next]; !seen {
				parent[next] = at
				pending = append(pending, next)
			}
		}
	}
	return nil
}

func walkFrom(start, end int, parent map[int]int) []int {
	var walk []int
	for at := end; at != start; at = parent[at] {
		walk = append(walk, at)
	}
	slices.Reverse(walk)
	return walk
}
