package visibility

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// ConvexBetween reports whether two ways, whose points see each other, pass every obstacle on
// the same side. The length of such paths is convex along the segment between the points.
// The shortest length is at most that, and equal at both ends, so it has no peak above its chord.
func (t *Tree) ConvexBetween(a, b Way) bool {
	if math.IsInf(a.Length+b.Length, 1) {
		return false
	}
	// A parent has a lower number than its children.
	fork := a.label
	for other := b.label; fork != other; {
		if fork < other {
			fork, other = other, fork
		}
		fork = t.labels[fork].parent
	}
	// The two paths, up to where they meet, bound a simple polygon with the segment.
	ring, centers := t.appendBranch(make([]vec, 0, 16), make([]vec, 0, 8), a, fork)
	slices.Reverse(ring)
	if fork != root {
		// Either path may meet the arc first; the polygon goes along the arc from the one to the other.
		l := &t.labels[fork]
		arc := &t.graph.arcs[l.on.arc()]
		turnA, _ := arc.turn(l.arrive, t.angleOn(a, fork), l.on.sense())
		turnB, _ := arc.turn(l.arrive, t.angleOn(b, fork), l.on.sense())
		ring, centers = t.appendBranch(ring, centers, b, fork)
		ring = appendChords(ring, arc, l.arrive+l.on.sense()*turnB, l.on.sense()*(turnA-turnB))
		centers = append(centers, arc.center)
	} else {
		ring, centers = t.appendBranch(ring, centers, b, fork)
		ring = append(ring, t.root)
	}
	// A chord may cut an island's point off, but only if its arc is part of that island.
	return !slices.ContainsFunc(centers, func(p vec) bool { return encloses(ring, p) }) && !enclosesAny(ring, t.graph.islands)
}

// enclosesAny reports whether a ring encloses one of some points, which are sorted by x.
func enclosesAny(ring, points []vec) bool {
	bounds := box{ring[0], ring[0]}
	for _, p := range ring {
		bounds = bounds.with(p)
	}
	points = points[sort.Search(len(points), func(i int) bool { return points[i].X >= bounds.lo.X }):]
	points = points[:sort.Search(len(points), func(i int) bool { return points[i].X > bounds.hi.X })]
	return slices.ContainsFunc(points, func(p vec) bool { return bounds.contains(p) && encloses(ring, p) })
}

// appendBranch appends the points of a way before the arc of a label, and the centers of the arcs that it rounds.
func (t *Tree) appendBranch(ring, centers []vec, way Way, fork int32) (_, _ []vec) {
	ring = append(ring, way.from)
	for w := range t.wraps(way) {
		if w.label == fork {
			break
		}
		ring, centers = appendChords(ring, w.arc, w.from, w.turn), append(centers, w.center)
	}
	return ring, centers
}

// angleOn returns where a way meets the arc of one of its labels.
func (t *Tree) angleOn(way Way, id int32) float64 {
	for at := way.label; at != id; at = t.labels[at].parent {
		way.angle = t.labels[at].leave
	}
	return way.angle
}

// appendChords appends points along an arc, near enough together to leave its center on the same side.
func appendChords(ring []vec, a *arc, from, turn float64) []vec {
	n := math.Floor(math.Abs(turn)/(math.Pi/2)) + 1
	for k := 0.0; k <= n; k++ {
		ring = append(ring, a.point(from+turn*k/n))
	}
	return ring
}

// encloses applies the even-odd rule.
func encloses(ring []vec, p vec) (inside bool) {
	a := ring[len(ring)-1].Sub(p)
	for _, b := range ring {
		b = b.Sub(p)
		if (a.Y > 0) != (b.Y > 0) && (a.Cross(b) > 0) == (b.Y > 0) {
			inside = !inside
		}
		a = b
	}
	return inside
}

// leftmostCorners returns the centers of the arcs that face −x. Every island's leftmost point lies on one.
func leftmostCorners(arcs []arc) []vec {
	var centers []vec
	for i := range arcs {
		if arcs[i].contains(axes[2]) {
			centers = append(centers, arcs[i].center)
		}
	}
	return centers
}

func sortedByX(points []vec) []vec {
	slices.SortFunc(points, func(a, b vec) int { return cmp.Compare(a.X, b.X) })
	return points
}
