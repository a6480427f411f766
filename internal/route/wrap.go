package route

import (
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// arcExcess is the share of a path's length that one radian of a polygonal arc may waste.
	arcExcess = 3e-5
	// The turn at one corner of an arc, in radians. The upper bound keeps the
	// corner at a sharp post within a few skins of it.
	leastTurn, mostTurn = 0.03, 2.0
	// hugReach, in cells, is how far the grid can keep a walk from the corner that it rounds.
	hugReach = 2.0
)

// wrap replaces a corner by the taut string round whatever stands in its triangle.
func (t *tightener) wrap(k *knot, gain float64) bool {
	a, c := k.prev, k.next
	t.posts = t.site.CornersIn(t.posts[:0], a.Vec, k.Vec, c.Vec)
	solid := len(t.posts)
	if solid > 0 && t.replace(a, c, gain, t.hull(k)...) {
		return true
	}
	if !t.site.Discontinuous {
		return false
	}
	t.posts = t.site.ZoneCornersIn(t.posts, a.Vec, k.Vec, c.Vec)
	return len(t.posts) > solid && t.replace(a, c, gain, t.hull(k)...)
}

// hull gift-wraps the posts from k.prev to k.next on k's side, and returns the corners between.
func (t *tightener) hull(k *knot) []world.Vec {
	a, c := k.prev.Vec, k.next.Vec
	side := math.Copysign(1, c.Sub(a).Cross(k.Sub(a))) // 1 when the string turns right
	length := max(a.Dist(k.Vec)+k.Dist(c), t.finest/finestShare*a.Dist(k.Vec)/k.prev.cost)
	end := world.Corner{Center: c}
	at, heading := world.Corner{Center: a}, k.Sub(a).Unit()
	var corners []world.Vec
	for range len(t.posts) + 1 {
		next := end
		onward, turn := tangent(at, end, heading, side)
		for _, post := range t.posts {
			post.Radius += t.site.Epsilon // so that rounding leaves the string clear
			if d, angle := tangent(at, post, heading, side); angle < turn {
				next, onward, turn = post, d, angle
			}
		}
		if math.IsInf(turn, 1) {
			break
		}
		if at.Radius > 0 {
			corners = appendArc(corners, at, heading, side, turn, length)
		}
		if next == end {
			break
		}
		at, heading = next, onward
	}
	return corners
}

// tangent returns the direction of the line that leaves one post and touches
// another on the same side, and how far the string turns from heading to take it.
func tangent(from, to world.Corner, heading world.Vec, side float64) (direction world.Vec, turn float64) {
	d := to.Center.Sub(from.Center)
	distance := d.Len()
	if distance == 0 || to.Radius > 0 && from.Radius > 0 && distance <= math.Abs(to.Radius-from.Radius) {
		return direction, math.Inf(1)
	}
	// An end of the string may lie within a post's margin.
	sin := min(max((to.Radius-from.Radius)/distance, -1), 1)
	d = d.Scale(1 / distance)
	direction = d.Scale(math.Sqrt(1 - sin*sin)).Add(d.Left().Scale(side * sin))
	turn = math.Atan2(side*direction.Cross(heading), direction.Dot(heading))
	// The margin can make a turn slightly negative; a large one is a post left behind.
	if turn < -math.Pi/2 {
		turn += 2 * math.Pi
	}
	return direction, turn
}

// appendArc adds the corners of a polygon that circumscribes an arc of the post.
func appendArc(corners []world.Vec, post world.Corner, heading world.Vec, side, turn, length float64) []world.Vec {
	// A polygon that turns by θ a corner is longer than its arc by the share θ²/12.
	step := math.Sqrt(12 * arcExcess * length / post.Radius)
	if !(step < mostTurn) {
		step = mostTurn
	}
	n := max(math.Ceil(turn/max(step, leastTurn)), 1)
	spoke := heading.Left().Scale(side * post.Radius / math.Cos(turn/n/2))
	for i := 0.5; i < n; i++ {
		corners = append(corners, post.Center.Add(spoke.Turn(-side*turn*i/n)))
	}
	return corners
}

// hug moves corners onto the posts beside them and drops those that only the
// grid made, without changing the string's course.
func (t *tightener) hug() {
	nudge := func(k *knot) bool {
		a, c := k.prev, k.next
		if min(k.Dist(a.Vec), k.Dist(c.Vec)) <= hugReach && t.replace(a, c, -dropLoss) {
			return true
		}
		if t.posts = t.site.CornersIn(t.posts[:0], a.Vec, k.Vec, c.Vec); len(t.posts) == 0 {
			return false
		}
		corners := t.hull(k)
		beside := slices.ContainsFunc(corners, func(p world.Vec) bool { return p.Dist(k.Vec) <= hugReach })
		return beside && t.replace(a, c, moveGain, corners...)
	}
	for changed := true; changed && t.effort > 0; {
		changed = t.sweep(nudge)
	}
}
