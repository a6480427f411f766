package route

import (
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// shortestSegment, in cells, is the shortest segment worth another vertex.
	shortestSegment = 0.1
	// refractionReach, in cells, is how far the grid can misplace a refraction.
	refractionReach = 2.0
	// fewCrossings is how many crossings of one segment are each tried as a vertex.
	fewCrossings = 4
)

// move takes a vertex to where its two segments cost less.
func (t *tightener) move(v *vertex) bool {
	a, c := v.prev, v.next
	across := c.Sub(a.Vec).Unit().Left()
	at, along, nearJump := t.site.NearestDiscontinuity(v.Vec, refractionReach)
	if nearJump {
		if t.viaZoneCorner(a, c, v.Vec, moveGain/8) {
			return true
		}
		// Just off the discontinuity, the side that a segment along it lies on is certain.
		off := along.Left().Scale(2 * t.site.Epsilon)
		if t.replace(a, c, moveGain, at.Add(off)) || t.replace(a, c, moveGain, at.Sub(off)) || t.lineSearch(a, c, v.Vec, along, moveGain/8) {
			return true
		}
	}
	if t.zoned && !nearJump { // The ground is even here, and wrap has done all that can be.
		return false
	}
	if t.lineSearch(a, c, v.Vec, across, moveGain) {
		return true
	}
	return (nearJump || t.site.ImplicitJumps) && (t.patternSearch(v, across) || t.chamfer(v))
}

// viaZoneCorner leads the polyline from a to c by a zone's corner near p.
func (t *tightener) viaZoneCorner(a, c *vertex, p world.Vec, gain float64) bool {
	return slices.ContainsFunc(t.site.BesideZoneCorners(nil, p, refractionReach), func(q world.Vec) bool { return t.replace(a, c, gain, q) })
}

// chamfer replaces a vertex by two, which leads round slow ground that has no corners.
func (t *tightener) chamfer(v *vertex) bool {
	for share := 0.5; share > 0.02; share /= 2 {
		if t.replace(v.prev, v.next, addGain, v.Lerp(v.prev.Vec, share), v.Lerp(v.next.Vec, share)) {
			return true
		}
	}
	return false
}

// patternSearch tries ever smaller moves, for ground where cost has kinks that no parabola fits.
func (t *tightener) patternSearch(v *vertex, across world.Vec) bool {
	const first, last = 1.0, 1.0 / 64
	directions := [...]world.Vec{across, v.Sub(v.prev.Vec).Unit(), v.next.Sub(v.Vec).Unit()}
	for step := first; step >= last; step /= 4 {
		for _, d := range directions {
			if t.replace(v.prev, v.next, moveGain, v.Add(d.Scale(step))) || t.replace(v.prev, v.next, moveGain, v.Sub(d.Scale(step))) {
				return true
			}
		}
	}
	return false
}

// lineSearch looks along a line through p for the best single vertex between a and
// c, by fitting a parabola, and takes it if it saves the given share.
func (t *tightener) lineSearch(a, c *vertex, p, along world.Vec, gain float64) bool {
	const probeShare, attempts = 0.02, 3
	reach := min(p.Dist(a.Vec), p.Dist(c.Vec))
	through := func(offset float64) float64 {
		q := p.Add(along.Scale(offset))
		return t.segmentCost(a.Vec, q) + t.segmentCost(q, c.Vec)
	}
	cost, scale := t.costBetween(a, c)
	probe, here := probeShare*reach, cost
	if a.next.Vec != p {
		here = through(0)
	}
	ahead, behind := through(probe), through(-probe)
	slope, curvature := (ahead-behind)/2, ahead+behind-2*here
	offset := -math.Copysign(reach/4, slope)
	if curvature > 0 {
		if here-slope*slope/(2*curvature) > cost-gain*scale {
			return false
		}
		offset = min(max(-probe*slope/curvature, -reach), reach)
	}
	if math.IsNaN(slope+offset) || slope == 0 {
		return false
	}
	for range attempts {
		if q := p.Add(along.Scale(offset)); t.replace(a, c, gain, q) || t.site.Discontinuous && t.slide(a, c, p, q, gain) {
			return true
		}
		offset /= 3
	}
	return false
}

// subdivideAll adds a vertex to every segment that one improves, and reports whether there was any.
func (t *tightener) subdivideAll() (added bool) {
	for v := t.first; v.next != nil; {
		next := v.next
		if !v.straight && v.Dist(next.Vec) > shortestSegment {
			v.straight = true
			added = t.subdivide(v, next) || added
		}
		v = next
	}
	return added
}

func (t *tightener) subdivide(a, c *vertex) bool {
	if shares := t.site.Discontinuities(nil, a.Vec, c.Vec); len(shares) <= fewCrossings {
		for _, share := range shares {
			p := a.Lerp(c.Vec, share)
			if _, along, ok := t.site.NearestDiscontinuity(p, shortestSegment); ok && (t.viaZoneCorner(a, c, p, addGain) || t.lineSearch(a, c, p, along, addGain)) {
				return true
			}
		}
	}
	return !t.zoned && t.lineSearch(a, c, a.Lerp(c.Vec, 0.5), c.Sub(a.Vec).Unit().Left(), addGain)
}
