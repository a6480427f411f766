package contour

import (
	"math"

	"github.com/hedgeway/hedgeway/internal/world"
)

// nodeMargin keeps crossings off the nodes, in cells, so that a node exactly at
// the level has an area and rings do not touch.
const nodeMargin = 1.0 / 1024

// crossing is where a set's boundary cuts the link between two nodes.
type crossing struct {
	i, j    float64
	onLevel bool // false beside a hole or the raster's edge
}

// region is a connected part of a set: its outer ring, then its holes.
type region [][]crossing

type node struct{ i, j int }

// link leads from a node in the set to a neighbour outside it.
type link struct{ in, out node }

type tracer struct {
	*world.Raster
	level float64
	owner map[link]int // the region of each link along a row that has been traced
}

// trace finds all rings, each with the set on its left. A scan meets an outer
// ring first as it enters the set, and a hole first as it leaves: that hole
// belongs to the region last entered.
func trace(r *world.Raster, level float64) []region {
	t := tracer{Raster: r, level: min(level, math.MaxFloat32), owner: map[link]int{}}
	var regions []region
	for j := range r.Height {
		row, inside, current := r.Values[j*r.Width:][:r.Width], false, 0
		for i := 0; i <= r.Width; i++ {
			if inside == (i < r.Width && float64(row[i]) <= t.level) {
				continue
			}
			l := link{in: node{i - 1, j}, out: node{i, j}}
			if inside = !inside; inside {
				l.in, l.out = l.out, l.in
			}
			if known, ok := t.owner[l]; ok {
				current = known
				continue
			}
			if inside {
				current, regions = len(regions), append(regions, nil)
			}
			regions[current] = append(regions[current], t.ring(l, current))
		}
	}
	return regions
}

func (t *tracer) ring(start link, owner int) []crossing {
	var ring []crossing
	for l := start; len(ring) == 0 || l != start; l = t.next(l) {
		if l.in.j == l.out.j {
			t.owner[l] = owner
		}
		ring = append(ring, t.crossing(l))
	}
	return ring
}

// next is the link by which the boundary leaves the square that it enters through l.
func (t *tracer) next(l link) link {
	di, dj := l.in.j-l.out.j, l.out.i-l.in.i
	left, right := node{l.in.i + di, l.in.j + dj}, node{l.out.i + di, l.out.j + dj}
	atLeft, atRight := t.value(left), t.value(right)
	switch {
	case atLeft <= t.level && atRight <= t.level:
		return link{right, l.out}
	case atLeft <= t.level:
		return link{left, right}
	case atRight <= t.level && (t.value(l.in)+t.value(l.out))+(atLeft+atRight) <= 4*t.level:
		return link{right, l.out} // a saddle whose centre is in the set
	}
	return link{l.in, left}
}

func (t *tracer) contains(n node) bool {
	return uint(n.i) < uint(t.Width) && uint(n.j) < uint(t.Height)
}

func (t *tracer) value(n node) float64 {
	if !t.contains(n) {
		return math.Inf(1)
	}
	return float64(t.Values[n.j*t.Width+n.i])
}

func (t *tracer) crossing(l link) crossing {
	low, high := t.value(l.in), t.value(l.out)
	share, onLevel := 0.5, high <= math.MaxFloat32
	if onLevel {
		share = min(max((t.level-low)/(high-low), nodeMargin), 1-nodeMargin)
	} else if !t.contains(l.out) && min(t.Width, t.Height) > 1 {
		share = 0 // a set ends where the raster does, unless that leaves it no area
	}
	return crossing{
		i:       float64(l.in.i) + share*float64(l.out.i-l.in.i),
		j:       float64(l.in.j) + share*float64(l.out.j-l.in.j),
		onLevel: onLevel,
	}
}
