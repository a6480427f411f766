package route

import (
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// shortestBend, in cells, is the shortest segment worth another corner.
	shortestBend = 0.1
	// seamReach, in cells, is how far the grid can misplace a refraction.
	seamReach = 2.0
	// fewSeams is how many crossings of one segment are each tried as a corner.
	fewSeams = 4
)

// slide moves a corner to where the going is better.
func (t *tightener) slide(k *knot) bool {
	a, c := k.prev, k.next
	across := c.Sub(a.Vec).Unit().Left()
	at, along, onSeam := t.site.NearestDiscontinuity(k.Vec, seamReach)
	if onSeam {
		if t.pin(a, c, k.Vec, moveGain/8) {
			return true
		}
		// Just off the seam, the side that a segment along it lies on is certain.
		off := along.Left().Scale(2 * t.site.Epsilon)
		if t.replace(a, c, moveGain, at.Add(off)) || t.replace(a, c, moveGain, at.Sub(off)) || t.search(a, c, k.Vec, along, moveGain/8) {
			return true
		}
	}
	if t.search(a, c, k.Vec, across, moveGain) {
		return true
	}
	return (onSeam || t.site.ImplicitJumps) && (t.feel(k, across) || t.chamfer(k))
}

// pin leads the string from a to c by a zone's corner near p.
func (t *tightener) pin(a, c *knot, p world.Vec, gain float64) bool {
	return slices.ContainsFunc(t.site.BesideZoneCorners(nil, p, seamReach), func(q world.Vec) bool { return t.replace(a, c, gain, q) })
}

// chamfer cuts a corner off, which rounds ground that is slow but has no posts.
func (t *tightener) chamfer(k *knot) bool {
	for share := 0.5; share > 0.02; share /= 2 {
		if t.replace(k.prev, k.next, bendGain, k.Lerp(k.prev.Vec, share), k.Lerp(k.next.Vec, share)) {
			return true
		}
	}
	return false
}

// feel tries ever smaller moves, for ground where cost has kinks that no parabola fits.
func (t *tightener) feel(k *knot, across world.Vec) bool {
	const first, last = 1.0, 1.0 / 64
	directions := [...]world.Vec{across, k.Sub(k.prev.Vec).Unit(), k.next.Sub(k.Vec).Unit()}
	for step := first; step >= last; step /= 4 {
		for _, d := range directions {
			if t.replace(k.prev, k.next, moveGain, k.Add(d.Scale(step))) || t.replace(k.prev, k.next, moveGain, k.Sub(d.Scale(step))) {
				return true
			}
		}
	}
	return false
}

// search looks along a line through p for the best single corner between a and
// c, by fitting a parabola, and takes it if it saves the given share.
func (t *tightener) search(a, c *knot, p, along world.Vec, gain float64) bool {
	const probeShare, attempts = 0.02, 3
	room := min(p.Dist(a.Vec), p.Dist(c.Vec))
	through := func(offset float64) float64 {
		q := p.Add(along.Scale(offset))
		return t.price(a.Vec, q) + t.price(q, c.Vec)
	}
	cost, scale := t.spent(a, c)
	probe, here := probeShare*room, cost
	if a.next.Vec != p {
		here = through(0)
	}
	ahead, behind := through(probe), through(-probe)
	slope, curvature := (ahead-behind)/2, ahead+behind-2*here
	offset := -math.Copysign(room/4, slope)
	if curvature > 0 {
		if here-slope*slope/(2*curvature) > cost-gain*scale {
			return false
		}
		offset = min(max(-probe*slope/curvature, -room), room)
	}
	if math.IsNaN(slope+offset) || slope == 0 {
		return false
	}
	for range attempts {
		if t.replace(a, c, gain, p.Add(along.Scale(offset))) {
			return true
		}
		offset /= 3
	}
	return false
}

// bendAll adds a corner to every segment that one improves, and reports whether there was any.
func (t *tightener) bendAll() (bent bool) {
	for k := t.first; k.next != nil; {
		next := k.next
		if !k.straight && k.Dist(next.Vec) > shortestBend {
			k.straight = true
			bent = t.bend(k, next) || bent
		}
		k = next
	}
	return bent
}

func (t *tightener) bend(a, c *knot) bool {
	if shares := t.site.Discontinuities(nil, a.Vec, c.Vec); len(shares) <= fewSeams {
		for _, share := range shares {
			p := a.Lerp(c.Vec, share)
			if _, along, ok := t.site.NearestDiscontinuity(p, shortestBend); ok && (t.pin(a, c, p, bendGain) || t.search(a, c, p, along, bendGain)) {
				return true
			}
		}
	}
	return t.search(a, c, a.Lerp(c.Vec, 0.5), c.Sub(a.Vec).Unit().Left(), bendGain)
}
