package export

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/world"
)

// RFC 7946 wants geometry cut where it crosses this longitude.
const antimeridian = 180

// splitAtAntimeridian cuts a line into parts with longitudes in [-180, 180].
// Those given may jump by 360, or run on past 180.
func splitAtAntimeridian(path []planner.TimedPoint) [][]planner.TimedPoint {
	var parts [][]planner.TimedPoint
	extend := func(a, b planner.TimedPoint) {
		if last := len(parts) - 1; last >= 0 && parts[last][len(parts[last])-1] == a {
			parts[last] = append(parts[last], b)
		} else {
			parts = append(parts, []planner.TimedPoint{a, b})
		}
	}
	for i, b := range path[1:] {
		a := path[i]
		a.X, b.X = math.Remainder(a.X, 360), math.Remainder(b.X, 360)
		switch edge := math.Copysign(antimeridian, a.X); {
		case math.Abs(b.X-a.X) <= antimeridian:
		case a.X == edge:
			a.X = -edge
		case b.X == -edge:
			b.X = edge
		default:
			share := (edge - a.X) / (b.X + 2*edge - a.X)
			cut := planner.TimedPoint{Point: world.Point{X: edge, Y: a.Y + share*(b.Y-a.Y)}, Time: a.Time + share*(b.Time-a.Time)}
			extend(a, cut)
			a, a.X = cut, -edge
		}
		extend(a, b)
	}
	return parts
}

// cutAtAntimeridian brings polygons whose longitudes run on past ±180 within
// that range. Their rings are closed, with the inside on the left.
func cutAtAntimeridian(set []world.Polygon) []world.Polygon {
	var cut []world.Polygon
	for _, polygon := range set {
		byX := func(a, b world.Point) int { return cmp.Compare(a.X, b.X) }
		west, east := slices.MinFunc(polygon.Outer, byX).X, slices.MaxFunc(polygon.Outer, byX).X
		shift := -360 * math.Floor((west+antimeridian)/360)
		if polygon = moved(polygon, 1, shift); east+shift <= antimeridian {
			cut = append(cut, polygon)
			continue
		}
		cut = append(cut, westOfAntimeridian(polygon)...)
		// Half a turn about (180, 0) keeps the winding, and swaps the sides.
		for _, part := range westOfAntimeridian(moved(polygon, -1, 360)) {
			cut = append(cut, moved(part, -1, 0))
		}
	}
	return cut
}

func ringsOf(p world.Polygon) [][]world.Point { return append([][]world.Point{p.Outer}, p.Holes...) }

// moved scales a polygon about (0, 0), then shifts it east.
func moved(polygon world.Polygon, scale, shift float64) world.Polygon {
	rings := ringsOf(polygon)
	for i, ring := range rings {
		rings[i] = make([]world.Point, len(ring))
		for k, p := range ring {
			rings[i][k] = world.Point{X: scale*p.X + shift, Y: scale * p.Y}
		}
	}
	return world.Polygon{Outer: rings[0], Holes: rings[1:]}
}

// westOfAntimeridian clips a polygon that crosses it. A concave one falls into
// several, where Sutherland-Hodgman clipping would leave them joined by a line.
func westOfAntimeridian(polygon world.Polygon) []world.Polygon {
	var arcs, holes [][]world.Point
	for _, ring := range ringsOf(polygon) {
		if beyond := slices.IndexFunc(ring, func(p world.Point) bool { return p.X >= antimeridian }); beyond >= 0 {
			arcs = append(arcs, westernArcs(slices.Concat(ring[beyond:], ring[1:beyond+1]))...)
		} else {
			holes = append(holes, ring)
		}
	}
	parts := joinArcs(arcs)
	for i := range parts {
		outer := make(orb.Ring, len(parts[i].Outer))
		for k, p := range parts[i].Outer {
			outer[k] = orb.Point{p.X, p.Y}
		}
		bound := outer.Bound()
		for _, hole := range holes {
			if p := (orb.Point{hole[0].X, hole[0].Y}); bound.Contains(p) && planar.RingContains(outer, p) {
				parts[i].Holes = append(parts[i].Holes, hole)
			}
		}
	}
	return parts
}

// westernArcs lists the stretches of a ring that lie west of the antimeridian.
// The ring begins and ends east of it.
func westernArcs(ring []world.Point) [][]world.Point {
	var arcs [][]world.Point
	cut := func(west, east world.Point) world.Point {
		return world.Point{X: antimeridian, Y: east.Y + (antimeridian-east.X)/(west.X-east.X)*(west.Y-east.Y)}
	}
	for i, b := range ring[1:] {
		switch a, last := ring[i], len(arcs)-1; {
		case a.X >= antimeridian && b.X < antimeridian:
			arcs = append(arcs, []world.Point{cut(b, a), b})
		case b.X < antimeridian:
			arcs[last] = append(arcs[last], b)
		case a.X < antimeridian:
			arcs[last] = append(arcs[last], cut(a, b))
		}
	}
	return arcs
}

// joinArcs closes arcs into rings. With the inside on the left, the boundary
// runs north along the cut, so the k-th end from the south meets the k-th start.
func joinArcs(arcs [][]world.Point) []world.Polygon {
	slices.SortFunc(arcs, func(a, b []world.Point) int { return cmp.Compare(a[0].Y, b[0].Y) })
	byEnd := make([]int, len(arcs))
	for i := range byEnd {
		byEnd[i] = i
	}
	slices.SortFunc(byEnd, func(a, b int) int { return cmp.Compare(arcs[a][len(arcs[a])-1].Y, arcs[b][len(arcs[b])-1].Y) })
	next := make([]int, len(arcs))
	for rank, i := range byEnd {
		next[i] = rank
	}
	var polygons []world.Polygon
	for first := range arcs {
		var ring []world.Point
		for i := first; arcs[i] != nil; i = next[i] {
			ring, arcs[i] = append(ring, arcs[i]...), nil
		}
		if ring != nil {
			polygons = append(polygons, world.Polygon{Outer: slices.Compact(append(ring, ring[0]))})
		}
	}
	return polygons
}
