package visibility

import (
	"slices"

	"github.com/hedgeway/hedgeway/internal/world"
)

// sweeper finds the clear tangents from a point or an arc to all arcs, one sector of
// headings at a time. It advances slab by slab, and looks only into the lanes
// that rays not yet in a shadow cross. So it costs what is seen, not what exists.
type sweeper struct {
	*Graph
	seenSides, seenArcs marks
	found               []tangent
	steps               int
	// sought, if it is set, holds points of which a sweep from a point lists in glimpsed those that it may see.
	sought   *Destinations
	glimpsed []int32

	pencil
	center vec
	margin float64
	sector int
	// headings are the pencil's first and last, in the grid's coordinates.
	headings [2]vec
	// open holds the slopes that no edge behind the front shadows. The edges
	// that reach beyond the front, and the tangents that end there, wait for it.
	open       intervals
	occluders  []occluder
	candidates []candidate
}

// occluder is an edge in the pencil's coordinates, margin included.
type occluder struct {
	world.Edge
	shadow interval
	end    float64 // its greatest x
}

// candidate is a tangent that may yet prove blocked.
type candidate struct {
	tangent
	slope, end float64
}

// fromPoint returns the clear tangents from a free point. They are valid until the next sweep.
func (s *sweeper) fromPoint(p vec) []tangent {
	s.found, s.glimpsed, s.center, s.margin = s.found[:0], s.glimpsed[:0], p, s.marginAt(p)
	for sector := range axes {
		s.sweep(sector, 0, interval{-1, 1})
	}
	return s.found
}

// fromArc returns the clear tangents that leave an arc, or a part of one. They are valid until the next sweep.
func (s *sweeper) fromArc(a *arc, from directed) []tangent {
	s.found, s.center, s.margin = s.found[:0], a.center, s.epsilon/2
	for sector, axis := range axes {
		// Going counter-clockwise, each range of slopes ends at the arc's end or at the sector's.
		first, last := seenAlong(axis, from.heading(a.ends[0])), seenAlong(axis, from.heading(a.ends[1]))
		end := func(lo float64) float64 {
			if slope := last.Y / last.X; !a.whole() && last.X > 0 && slope >= lo {
				return min(slope, 1)
			}
			return 1
		}
		if a.contains(from.normal(axis.Sub(axis.Left()))) {
			s.sweep(sector, from.sense()*a.radius, interval{-1, end(-1)})
		}
		if lo := first.Y / first.X; !a.whole() && first.X > 0 && -1 < lo && lo <= 1 {
			s.sweep(sector, from.sense()*a.radius, interval{lo, end(lo)})
		}
	}
	return s.found
}

// sweep finds the tangents among the rays of one pencil.
func (s *sweeper) sweep(sector int, radius float64, slopes interval) {
	slopes = interval{slopes.lo - angleSlack, slopes.hi + angleSlack}
	s.sector, s.pencil = sector, pencil{radius: radius, slopes: slopes, tolerance: s.epsilon / 16}
	s.open, s.occluders, s.candidates = append(s.open[:0], slopes), s.occluders[:0], s.candidates[:0]
	s.seenSides.reset()
	s.seenArcs.reset()

	// A ray starts at x = radius·sin, and has y = slope·x − radius·sec.
	s.setHeadings()
	first, last := s.first, s.last
	start := min(radius*first.Y, radius*last.Y)
	secants := interval{1 / max(first.X, last.X), 1 / min(first.X, last.X)}
	if slopes.contains(0) {
		secants.lo = 1
	}
	l := &s.lattices[sector]
	center := seenAlong(l.axis, s.center).Sub(l.origin)
	offsets := interval{center.Y - max(radius*secants.lo, radius*secants.hi), center.Y - min(radius*secants.lo, radius*secants.hi)}

	for slab, back := max(int((center.X+start)*l.perSide), 0), start; slab < l.slabs && len(s.open) > 0; slab++ {
		front := float64(slab+1)*l.side - center.X
		lane, before := 0, len(s.glimpsed)
		for _, o := range s.open {
			lo, hi := min(o.lo*back, o.lo*front), max(o.hi*back, o.hi*front)
			if back < 0 { // Behind the center, a greater slope gives a lesser y.
				lo, hi, lane = min(lo, o.hi*back, o.hi*front), max(hi, o.lo*back, o.lo*front), 0
			}
			bottom, top := l.span(offsets.lo+lo, offsets.hi+hi, l.lanes)
			for lane = max(lane, bottom); lane <= top; lane++ {
				s.gather(l.bucket(slab, lane))
			}
		}
		if s.sought != nil {
			s.glimpsed = s.glimpsed[:before+len(slices.DeleteFunc(s.glimpsed[before:], s.hides))]
		}
		s.steps += len(s.open) + len(s.occluders) + len(s.candidates)
		if s.advance(front) && len(s.open) > 0 {
			s.setHeadings()
		}
		back = front
	}
}

// gather takes in the sides and arcs of a bucket. A ray first meets an obstacle where that faces it, so the rest is skipped.
func (s *sweeper) gather(bucket int) {
	sides, arcs := s.sidesIn.at(bucket), s.arcsIn.at(bucket)
	if s.steps += 1 + len(sides) + len(arcs); s.sought != nil {
		s.glimpsed = append(s.glimpsed, s.sought.pointsIn.at(bucket)...)
	}
	axis := axes[s.sector]
	for _, i := range sides {
		if side := &s.sides[i]; s.seenSides.first(i) && (side.normal.Dot(s.headings[0]) < 0 || side.normal.Dot(s.headings[1]) < 0) {
			e := &s.edges[side.edge]
			if e := (world.Edge{A: seenAlong(axis, e.A.Sub(s.center)), B: seenAlong(axis, e.B.Sub(s.center)), Radius: e.Radius + s.margin}); !s.misses(&e) {
				s.occlude(&e)
			}
		}
	}
	for _, i := range arcs {
		if !s.seenArcs.first(i) {
			continue
		}
		a := &s.arcs[i]
		center := seenAlong(axis, a.center.Sub(s.center))
		if s.passes(center, a.radius+4*s.epsilon) != 0 {
			continue
		}
		if a.isPoint() {
			s.propose(directed(2 * i))
			continue
		}
		facing, averted := a.faces(s.headings)
		if averted {
			continue
		}
		s.occlude(&world.Edge{A: center, B: center, Radius: a.radius - s.epsilon + s.margin})
		if !facing {
			s.propose(directed(2 * i))
			s.propose(directed(2*i + 1))
		}
	}
}

// hides is a quick test that a point which is sought lies outside the pencil, or well behind an edge.
func (s *sweeper) hides(point int32) bool {
	p := seenAlong(axes[s.sector], s.sought.points[point].Sub(s.center))
	slope := p.Y / p.X
	return p != vec{} && (p.X <= 0 || !s.open.meets(interval{slope, slope}) ||
		slices.ContainsFunc(s.occluders, func(o occluder) bool { return o.shadow.lo < slope && slope < o.shadow.hi && o.behind(p) }))
}

// behind reports whether p, which lies in the edge's shadow, is beyond the edge, and not before it.
func (o *occluder) behind(p vec) bool {
	along := o.B.Sub(o.A)
	return p.X > o.end || along.Cross(o.A)*along.Cross(o.A.Sub(p)) < 0 && p.Cross(o.A)*p.Cross(o.B) < 0
}

// occlude keeps an edge, given in the pencil's coordinates, if it shadows an open ray.
func (s *sweeper) occlude(e *world.Edge) {
	if shadow, ok := s.shadow(e); ok && s.open.meets(shadow) {
		// A ray that hits the edge is in it where it passes an end, or crosses the segment.
		end := max(e.A.X, e.B.X) + e.Radius*max(-s.first.Y, s.last.Y)
		s.occluders = append(s.occluders, occluder{*e, shadow, end})
	}
}

// setHeadings sets the outermost open headings.
func (s *sweeper) setHeadings() {
	s.first, s.last = headingOf(s.open[0].lo), headingOf(s.open[len(s.open)-1].hi)
	back := axes[(len(axes)-s.sector)%len(axes)]
	s.headings = [2]vec{seenAlong(back, s.first), seenAlong(back, s.last)}
}

// propose makes a candidate of the tangent to an arc, if it has one among the open rays.
func (s *sweeper) propose(to directed) {
	a := &s.arcs[to.arc()]
	var t tangent
	if s.radius == 0 {
		var ok bool
		if t, ok = a.tangentFrom(s.center, to); !ok {
			if t, ok = s.entry(s.center, to); ok && sectorOf(t.heading) == s.sector {
				s.found = append(s.found, t)
			}
			return
		}
	} else {
		offset := a.center.Sub(s.center)
		heading, length := commonTangent(offset, to.sense()*a.radius-s.radius)
		if !(length > 0) || !a.contains(to.normal(heading)) {
			return
		}
		t = tangent{to: to, heading: heading.Scale(1 / offset.Dot(offset)), length: length}
	}
	heading := seenAlong(axes[s.sector], t.heading)
	if slope := heading.Y / heading.X; sectorOf(t.heading) == s.sector && s.open.meets(interval{slope, slope}) {
		s.candidates = append(s.candidates, candidate{t, slope, s.radius*heading.Y + t.length*heading.X})
	}
}

// advance decides the candidates that end before the front, and then casts the
// shadows of the edges that do. It reports whether there were any such edges.
func (s *sweeper) advance(front float64) (cast bool) {
	candidates := s.candidates[:0]
	for i := range s.candidates {
		if c := &s.candidates[i]; c.end > front {
			candidates = append(candidates, *c)
		} else if s.visible(c) {
			c.angle = s.arcs[c.to.arc()].angle(c.to.normal(c.heading))
			s.found = append(s.found, c.tangent)
		}
	}
	occluders := s.occluders[:0]
	for i := range s.occluders {
		if o := &s.occluders[i]; o.end > front {
			occluders = append(occluders, *o)
		} else {
			s.open, cast = s.open.without(o.shadow), true
		}
	}
	s.candidates, s.occluders = candidates, occluders
	return cast
}

func (s *sweeper) visible(c *candidate) bool {
	if !s.open.meets(interval{c.slope, c.slope}) {
		return false
	}
	r := s.ray(seenAlong(axes[s.sector], c.heading))
	r.length = c.length
	s.steps += len(s.occluders) / 8 // Most take only a comparison.
	for i := range s.occluders {
		if o := &s.occluders[i]; o.shadow.contains(c.slope) && r.hits(&o.Edge, o.Radius) {
			return false
		}
	}
	return true
}
