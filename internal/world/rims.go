package world

import (
	"cmp"
	"math"
	"slices"
)

// rim is a circle, or the line through a point along a unit vector, that borders an obstacle's edge.
type rim struct {
	at, along Vec
	radius    float64
}

// rimsNear returns those that pass within reach of p, just outside their obstacles. Where two meet there may be a corner of the free space.
func (s *Site) rimsNear(p Vec, reach float64) (rims []rim) {
	const most = 128 // Each is tried with every other.
	distance := func(r rim) float64 {
		if r.radius > 0 {
			return math.Abs(p.Dist(r.at) - r.radius)
		}
		return math.Abs(r.along.Cross(p.Sub(r.at)))
	}
	seen := map[rim]bool{}
	add := func(r rim) {
		if distance(r) <= reach && !seen[r] {
			rims, seen[r] = append(rims, r), true
		}
	}
	for c := range s.walls.edges.near(reach, p, p) {
		r, along := c.r+2*s.Epsilon, c.b.Sub(c.a).Unit()
		if math.Abs(p.Dist(p.Nearest(c.a, c.b))-r) > reach {
			continue
		}
		add(rim{at: c.a, radius: r})
		add(rim{at: c.b, radius: r})
		if c.a != c.b {
			add(rim{at: c.a.Add(along.Left().Scale(r)), along: along})
			add(rim{at: c.a.Sub(along.Left().Scale(r)), along: along})
		}
	}
	slices.SortStableFunc(rims, func(a, b rim) int { return cmp.Compare(distance(a), distance(b)) })
	return rims[:min(len(rims), most)]
}

// intersect calls visit with each point that two rims share.
func (a rim) intersect(b rim, visit func(Vec)) {
	switch {
	case a.radius > 0 && b.radius > 0: // They meet on their radical axis.
		if d := a.at.Dist(b.at); d > 0 {
			towards := b.at.Sub(a.at).Scale(1 / d)
			a.intersect(rim{at: a.at.Add(towards.Scale((d*d + a.radius*a.radius - b.radius*b.radius) / (2 * d))), along: towards.Left()}, visit)
		}
	case a.radius > 0:
		foot := b.at.Add(b.along.Scale(b.along.Dot(a.at.Sub(b.at))))
		if miss := foot.Dist(a.at); miss <= a.radius {
			half := b.along.Scale(math.Sqrt((a.radius - miss) * (a.radius + miss)))
			visit(foot.Add(half))
			visit(foot.Sub(half))
		}
	case b.radius > 0:
		b.intersect(a, visit)
	case a.along.Cross(b.along) != 0:
		visit(a.at.Add(a.along.Scale(b.at.Sub(a.at).Cross(b.along) / a.along.Cross(b.along))))
	}
}
