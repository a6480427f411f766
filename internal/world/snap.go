package world

import (
	"math"
	"slices"
)

// Snap returns the free point nearest to p, whatever lies between, if there is one within reach grid units.
func (s *Site) Snap(p Vec, reach float64) (Vec, bool) {
	return s.nearestFree(p, reach, func(Vec) bool { return true })
}

// SnapOnSide is Snap for a point that stands for a real position, which must not be
// carried across an obstacle. From inside one, it goes out on the nearest side.
func (s *Site) SnapOnSide(p Vec, reach float64) (Vec, bool) {
	if !s.solid(p) {
		return s.nearestFree(p, reach, func(q Vec) bool { return s.inSight(p, q) })
	}
	exits := s.nearestExits(p, min(reach, s.Diagonal()))
	return s.nearestFree(p, reach, func(q Vec) bool {
		onSide := len(exits) == 0 || slices.ContainsFunc(exits, func(exit Vec) bool { return exit.Sub(p).Dot(q.Sub(p)) >= 0 })
		return onSide && s.leavesOnce(p, q)
	})
}

// nearestFree searches the points that are allowed. Those must be star-shaped about p.
func (s *Site) nearestFree(p Vec, reach float64, allowed func(Vec) bool) (best Vec, ok bool) {
	reach = min(reach, s.Diagonal()) + 32*s.Epsilon
	consider := func(q Vec) {
		if d := q.Dist(p); d <= reach && s.Free(q) && allowed(q) {
			best, reach, ok = q, d, true
		}
	}
	// Nodes find the edge of ground of speed zero, and bound the reach.
	center := p.Node()
	for half, enclosed := 0, false; float64(half) <= reach+2 && !enclosed; half++ {
		enclosed = half > 1 // A smaller ring need not surround p.
		for n := range squareRing(s.Grid, center, half) {
			enclosed = enclosed && !allowed(NodeVec(n))
			if s.Open(n) && NodeVec(n).Dist(p) <= reach+2 {
				consider(s.lastFree(s.FreePoint(n), p))
			}
		}
	}
	for c := range s.walls.edges.near(reach, p, p) {
		foot := p.Nearest(c.a, c.b)
		away := p.Sub(foot).Unit()
		if away == (Vec{}) {
			away = Vec{1, 0}
		}
		consider(foot.Add(away.Scale(c.r + 2*s.Epsilon)))
		consider(foot.Sub(away.Scale(c.r + 2*s.Epsilon)))
	}
	rims := s.rimsNear(p, reach)
	for k, a := range rims {
		for _, b := range rims[:k] {
			a.intersect(b, consider)
		}
	}
	return best, ok
}

// lastFree bisects from the free point towards the blocked one.
func (s *Site) lastFree(free, blocked Vec) Vec {
	for free.Dist(blocked) > s.Epsilon {
		if middle := free.Lerp(blocked, 0.5); s.Free(middle) {
			free = middle
		} else {
			blocked = middle
		}
	}
	return free
}

// bare returns an obstacle's edge without the clearance. It stays thicker than rounding, and thinner than Epsilon.
func (s *Site) bare(c *capsule) *capsule {
	return &capsule{c.a, c.b, c.r - s.walls.growth + s.Epsilon/4}
}

// solid reports whether p is in an obstacle, clearance aside, or on ground that cannot be driven.
func (s *Site) solid(p Vec) bool {
	for c := range s.walls.edges.near(0, p, p) {
		if s.bare(c).covers(p) {
			return true
		}
	}
	return s.walls.solid(p) || !s.Rate(p).Passable()
}

// inSight reports whether nothing solid lies between q and p, which is not solid itself.
func (s *Site) inSight(p, q Vec) bool {
	unit := q.Sub(p).Unit()
	for c := range s.walls.edges.near(0, p, q) {
		if s.bare(c).meets(p, q, unit) {
			return false
		}
	}
	from := p
	for _, share := range s.groundChanges(p, q) {
		to := p.Lerp(q, share)
		if !s.Travel(from, to).Passable() {
			return false
		}
		from = to
	}
	return true
}

// groundChanges is Discontinuities with a final 1, and with the borders of masks that lie within the clearance.
func (s *Site) groundChanges(p, q Vec) []float64 {
	shares := s.Discontinuities([]float64{1}, p, q)
	for _, layer := range s.layers {
		shares = layer.crossings(shares, p, q)
	}
	slices.Sort(shares)
	return shares
}

// leavesOnce reports whether the segment from the solid point p to q meets nothing solid once it is out.
func (s *Site) leavesOnce(p, q Vec) bool {
	shares := s.groundChanges(p, q)
	for c := range s.walls.edges.near(0, p, q) {
		shares = s.bare(c).crossings(shares, p, q)
	}
	slices.Sort(shares)
	before := 0.0
	for _, share := range shares {
		if middle := p.Lerp(q, (before+share)/2); !s.solid(middle) {
			return s.inSight(middle, q)
		}
		before = share
	}
	return true
}

// nearestExits returns the points just outside solid ground that are equally nearest to p, within reach.
func (s *Site) nearestExits(p Vec, reach float64) (exits []Vec) {
	if s.ImplicitJumps && !s.Rate(p).Passable() { // Such ground has no edges to go by.
		return nil
	}
	step := 4 * s.Epsilon
	consider := func(c *capsule) {
		foot := p.Nearest(c.a, c.b)
		away, normal := p.Sub(foot).Unit(), c.b.Sub(c.a).Unit().Left()
		for _, d := range [...]Vec{away, away.Scale(-1), normal, normal.Scale(-1)} {
			exit := foot.Add(d.Scale(c.r + step))
			if distance := exit.Dist(p); distance <= reach+4*step && s.inside(exit) && !s.solid(exit) {
				exits, reach = append(exits, exit), min(reach, distance)
			}
		}
	}
	for c := range s.walls.edges.near(reach, p, p) {
		consider(s.bare(c))
	}
	for c := range s.zoneEdges.near(reach, p, p) {
		consider(c)
	}
	return slices.DeleteFunc(exits, func(exit Vec) bool { return exit.Dist(p) > reach+4*step })
}

// crossings appends the shares of the way from p to q at which it crosses the capsule's segment, or the rim of a disc.
func (c *capsule) crossings(shares []float64, p, q Vec) []float64 {
	d := q.Sub(p)
	found := []float64{c.a.Sub(p).Cross(c.b.Sub(c.a)) / d.Cross(c.b.Sub(c.a))}
	if c.a == c.b {
		closest := c.a.Sub(p).Dot(d) / d.Dot(d)
		miss := p.Lerp(q, closest).Dist(c.a)
		half := math.Sqrt(c.r*c.r-miss*miss) / d.Len()
		found = []float64{closest - half, closest + half}
	}
	for _, share := range found {
		if share > 0 && share < 1 { // It is not a number where there is no crossing.
			shares = append(shares, share)
		}
	}
	return shares
}
