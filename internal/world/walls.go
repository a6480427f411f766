package world

import "slices"

// walls is everything solid, grown by the clearance.
type walls struct {
	edges    *buckets
	polygons *regionIndex
	maps     []occupancy
	growth   float64 // what the clearance adds to the radius of each edge
	// parts splits the edges: those of shapes come before parts[0], and those of map k from parts[k] to parts[k+1].
	parts []int
}

func newWalls(f *Frame, obstacles []region, maps []occupancy, clearance float64) *walls {
	// Shrinking the clearance by a few Epsilon lets a vehicle through a gap that fits it exactly.
	r := max(clearance-4*f.Epsilon, f.Epsilon)
	var capsules []capsule
	var polygons []region
	for _, reg := range obstacles {
		if reg.disc != nil {
			capsules = append(capsules, capsule{reg.disc.a, reg.disc.b, reg.disc.r + r})
		} else {
			polygons = append(polygons, reg)
		}
	}
	extent := f.extent.grown(1)
	w := &walls{polygons: newRegionIndex(polygons, 0, extent), maps: maps, growth: r}
	for _, e := range w.polygons.edges.capsules {
		capsules = append(capsules, capsule{e.a, e.b, r})
	}
	w.parts = []int{len(capsules)}
	for _, m := range maps {
		capsules = m.edges(slices.Grow(capsules, int(m.corners())), r)
		w.parts = append(w.parts, len(capsules))
	}
	w.edges = newBuckets(capsules, extent, false)
	return w
}

func (w *walls) contains(p Vec) bool {
	for _, i := range w.edges.at(p) {
		if w.edges.capsules[i].covers(p) {
			return true
		}
	}
	return w.solid(p)
}

// cover reports whether the segment ab plainly has no free point: it lies in one edge, or deep in an obstacle.
func (w *walls) cover(a, b Vec) bool {
	unit, met := b.Sub(a).Unit(), false
	for c := range w.edges.near(0, a, b) {
		if c.meets(a, b, unit) {
			if met = true; c.covers(a) && c.covers(b) {
				return true
			}
		}
	}
	return !met && w.solid(a)
}

// solid reports whether p is inside a polygon or a blocked cell, clearance aside.
func (w *walls) solid(p Vec) bool {
	for range w.polygons.containing(p) {
		return true
	}
	return slices.ContainsFunc(w.maps, func(m occupancy) bool { return m.contains(p) })
}

// Clear reports whether the segment from the free point a to b stays in the
// world and out of every obstacle.
func (s *Site) Clear(a, b Vec) bool {
	if !s.inside(b) {
		return false
	}
	unit := b.Sub(a).Unit()
	for c := range s.walls.edges.near(0, a, b) {
		if c.meets(a, b, unit) {
			return false
		}
	}
	return true
}

// inside allows less than Epsilon, so nothing slips between an obstacle and the world's edge.
func (s *Site) inside(p Vec) bool { return s.extent.grown(s.Epsilon / 8).contains(p) }

// Boundary returns the obstacles that Free and Clear test against, and the edges of
// zones where the speed on one side is the number zero.
func (s *Site) Boundary() Boundary {
	b := Boundary{Min: s.extent.lo, Max: s.extent.hi, walls: s.walls}
	if hasStandstill(s.media) {
		b.site, b.zoneEdges = s, standstillEdges(s)
	}
	return b
}

// Corner is a disc that a shortest path bends round: an obstacle's vertex grown by the clearance, or a circle.
type Corner struct {
	Center Vec
	Radius float64
}

// CornersIn appends the obstacles' corners that reach into the triangle abc, whose
// sides ab and bc are clear. A corner may appear more than once.
func (s *Site) CornersIn(corners []Corner, a, b, c Vec) []Corner {
	return s.walls.edges.cornersIn(corners, 0, a, b, c)
}

// ZoneCornersIn is CornersIn for the corners of zones, which may also lie on ab or bc.
func (s *Site) ZoneCornersIn(corners []Corner, a, b, c Vec) []Corner {
	atAnEnd := func(p Corner) bool { return min(p.Center.Dist(a), p.Center.Dist(c)) <= 2*p.Radius }
	return append(corners, slices.DeleteFunc(s.zoneEdges.cornersIn(nil, s.Epsilon, a, b, c), atAnEnd)...)
}

func (b *buckets) cornersIn(corners []Corner, slack float64, p, q, r Vec) []Corner {
	if q.Sub(p).Cross(r.Sub(p)) < 0 {
		p, r = r, p
	}
	pq, qr := q.Sub(p).Unit(), r.Sub(q).Unit()
	for c := range b.near(0, p, q, r) {
		for _, end := range [2]Vec{c.a, c.b} {
			inside := pq.Cross(end.Sub(p)) > -slack && qr.Cross(end.Sub(q)) > -slack && p.Sub(r).Cross(end.Sub(r)) > 0
			if inside || within(end, p, r, c.r) {
				corners = append(corners, Corner{end, c.r})
			}
		}
	}
	return corners
}
