package world

import (
	"cmp"
	"math"
	"slices"
	"sync"
)

// HalfPlane is the points p with Normal·p ≥ Offset. Normal has length 1.
type HalfPlane struct {
	Normal Vec
	Offset float64
}

// Depth is how far p lies inside the half-plane.
func (h HalfPlane) Depth(p Vec) float64 { return h.Normal.Dot(p) - h.Offset }

// neighbour is an edge, and how far it is from some point.
type neighbour struct {
	*capsule
	gap float64
}

var neighbourBuffers = sync.Pool{New: func() any { return new([]neighbour) }}

// FreeRegion returns half-planes that hold the free point p, and that keep out every
// obstacle and the world's edge within radius of it. What they leave is convex, so
// all of it within the radius sees p. With zones, it also has no edge of a zone.
func FreeRegion(s *Site, p Vec, radius float64, zones bool) (region []HalfPlane) {
	buffer, _ := neighbourBuffers.Get().(*[]neighbour)
	defer neighbourBuffers.Put(buffer)
	near := (*buffer)[:0]
	collect := func(edges *buckets) {
		for c := range edges.near(radius, p, p) {
			if gap := p.Dist(p.Nearest(c.a, c.b)) - c.r; gap < radius {
				near = append(near, neighbour{c, gap})
			}
		}
	}
	if collect(s.walls.edges); zones {
		collect(s.zoneEdges)
	}
	*buffer = near
	for len(near) > 0 {
		c := slices.MinFunc(near, func(a, b neighbour) int { return cmp.Compare(a.gap, b.gap) })
		h, ok := awayFrom(s, c.capsule, p)
		if ok {
			region = append(region, h)
		}
		near = slices.DeleteFunc(near, func(other neighbour) bool {
			return other == c || ok && max(h.Depth(other.a), h.Depth(other.b))+other.r <= s.Epsilon/2
		})
	}
	lo, hi := s.extent.lo, s.extent.hi
	for _, h := range [...]HalfPlane{{Vec{1, 0}, lo.X}, {Vec{0, 1}, lo.Y}, {Vec{-1, 0}, -hi.X}, {Vec{0, -1}, -hi.Y}} {
		if h.Depth(p) < radius {
			region = append(region, h)
		}
	}
	return region
}

// awayFrom returns the half-plane that holds p and keeps out a capsule. It fails on a zone's edge that changes nothing.
func awayFrom(s *Site, c *capsule, p Vec) (HalfPlane, bool) {
	foot, across := p.Nearest(c.a, c.b), c.b.Sub(c.a).Unit().Left()
	normal := p.Sub(foot).Unit()
	switch {
	case c.covers(p): // On a zone's edge, the point stays on the side where it has its own rates.
		along := c.a.Lerp(c.b, 0.5).Sub(p).Unit()
		change := func(side Vec) float64 {
			return math.Abs(s.Rate(p.Add(side.Add(along).Scale(4*s.Epsilon))).Cost - s.Rate(p).Cost)
		}
		normal = across.Scale(float64(cmp.Compare(change(across.Scale(-1)), change(across))))
	case foot != c.a && foot != c.b: // So near an edge, the difference has lost the digits of its direction.
		normal = across.Scale(float64(cmp.Compare(across.Dot(normal), 0)))
	}
	return HalfPlane{normal, normal.Dot(foot) + c.r}, normal != Vec{}
}

// Wedge is an obstacle near one of its sharp corners: the segment from Tip to Inside lies within it.
type Wedge struct{ Tip, Inside Vec }

// Hides reports whether the wedge stands between two points, so that the way between them goes by its tip.
func (w *Wedge) Hides(a, b Vec) bool {
	along, across := w.Inside.Sub(w.Tip), b.Sub(a)
	return along.Cross(a.Sub(w.Tip))*along.Cross(b.Sub(w.Tip)) < 0 && across.Cross(w.Tip.Sub(a))*across.Cross(w.Inside.Sub(a)) < 0
}

// NearestWedge returns the obstacle that is nearest to p within radius, if its nearest point is a sharp corner; or nil.
func NearestWedge(s *Site, p Vec, radius float64) *Wedge {
	var tip Vec
	var sides []Vec
	for c := range s.walls.edges.near(radius, p, p) {
		foot := p.Nearest(c.a, c.b)
		if gap := p.Dist(foot); gap < radius {
			tip, radius, sides = foot, gap, sides[:0]
		}
		if side := c.a.Add(c.b).Sub(tip.Scale(2)); foot == tip && (tip == c.a || tip == c.b) && c.r <= s.Epsilon && !slices.Contains(sides, side) {
			sides = append(sides, side)
		}
	}
	if len(sides) != 2 {
		return nil
	}
	return &Wedge{tip, tip.Add(sides[0].Unit().Add(sides[1].Unit()).Scale(min(sides[0].Len(), sides[1].Len()) / 2))}
}
