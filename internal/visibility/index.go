package visibility

import (
	"math"

	"github.com/hedgeway/hedgeway/internal/world"
)

// axes are the four directions along the grid, counter-clockwise.
var axes = [4]vec{{X: 1}, {Y: 1}, {X: -1}, {Y: -1}}

// sectorOf returns the axis nearest to a heading. Opposite headings get opposite axes, also on a diagonal.
func sectorOf(heading vec) int {
	switch x, y := heading.X, heading.Y; {
	case x > 0 && -x <= y && y < x:
		return 0
	case y > 0 && -y < x && x <= y:
		return 1
	case x < 0 && x < y && y <= -x:
		return 2
	}
	return 3
}

// seenAlong returns v in the coordinates whose x axis is the given unit vector.
func seenAlong(axis, v vec) vec { return vec{X: axis.Dot(v), Y: axis.Cross(v)} }

// box is an axis-aligned extent.
type box struct{ lo, hi vec }

func boxOf(a, b vec) box { return box{a, a}.with(b) }

func (b box) with(p vec) box {
	return box{vec{X: min(b.lo.X, p.X), Y: min(b.lo.Y, p.Y)}, vec{X: max(b.hi.X, p.X), Y: max(b.hi.Y, p.Y)}}
}

func (b box) grown(by float64) box {
	return box{b.lo.Sub(vec{X: by, Y: by}), b.hi.Add(vec{X: by, Y: by})}
}

func (b box) contains(p vec) bool {
	return p.X >= b.lo.X && p.X <= b.hi.X && p.Y >= b.lo.Y && p.Y <= b.hi.Y
}

func (b box) clamp(p vec) vec {
	return vec{X: min(max(p.X, b.lo.X), b.hi.X), Y: min(max(p.Y, b.lo.Y), b.hi.Y)}
}

// clip returns the shares of the way from p to q between which it is in the box; lo > hi if it never is.
func (b box) clip(p, q vec) interval {
	part := interval{0, 1}
	for _, axis := range axes[:2] {
		lo, hi, step := axis.Dot(b.lo.Sub(p)), axis.Dot(b.hi.Sub(p)), axis.Dot(q.Sub(p))
		if step != 0 {
			part = interval{max(part.lo, min(lo/step, hi/step)), min(part.hi, max(lo/step, hi/step))}
		} else if lo > 0 || hi < 0 {
			return interval{1, 0}
		}
	}
	return part
}

// lattice divides the world into square buckets, as seen along one axis:
// in slabs across that axis, each of which is a row of lanes.
type lattice struct {
	axis, origin           vec
	side, perSide          float64
	slabs, lanes           int
	first, toSlab, perLane int // a bucket's number is first + slab·toSlab + lane·perLane
}

// newLattices returns the same buckets as seen along each of the axes.
func newLattices(extent box, side float64) (all [4]lattice) {
	size := extent.hi.Sub(extent.lo)
	across, down := int(size.X/side)+1, int(size.Y/side)+1
	far := extent.lo.Add(vec{X: float64(across), Y: float64(down)}.Scale(side))
	numbering := [4][3]int{{0, 1, across}, {across - 1, across, -1}, {across*down - 1, -1, -across}, {across * (down - 1), -across, 1}}
	slabs, lanes := across, down
	for k, axis := range axes {
		origin, n := boxOf(seenAlong(axis, extent.lo), seenAlong(axis, far)).lo, numbering[k]
		all[k] = lattice{axis, origin, side, 1 / side, slabs, lanes, n[0], n[1], n[2]}
		slabs, lanes = lanes, slabs
	}
	return all
}

func (l *lattice) bucket(slab, lane int) int { return l.first + slab*l.toSlab + lane*l.perLane }

// span returns the first and last of n slabs or lanes that meet the stretch from lo to hi, measured from the origin.
func (l *lattice) span(lo, hi float64, n int) (first, last int) {
	return max(int(lo*l.perSide), 0), min(int(hi*l.perSide+1)-1, n-1)
}

// cover calls visit with each bucket that meets b. The lattice must be the one along the x axis.
func (l *lattice) cover(b box, visit func(bucket int)) {
	left, right := l.span(b.lo.X-l.origin.X, b.hi.X-l.origin.X, l.slabs)
	bottom, top := l.span(b.lo.Y-l.origin.Y, b.hi.Y-l.origin.Y, l.lanes)
	for lane := bottom; lane <= top; lane++ {
		for slab := left; slab <= right; slab++ {
			visit(l.bucket(slab, lane))
		}
	}
}

// lists holds a list for each of the numbers from 0, in one array.
type lists[T any] struct {
	first []int32
	items []T
}

func (l *lists[T]) at(k int) []T { return l.items[l.first[k]:l.first[k+1]] }

// newLists sorts into n lists what fill adds. It calls fill twice, first to count.
func newLists[T any](n int, fill func(add func(k int, item T))) lists[T] {
	first := make([]int32, n+2)
	fill(func(k int, _ T) { first[k+2]++ })
	for k := 2; k < len(first); k++ {
		first[k] += first[k-1]
	}
	items := make([]T, first[n+1])
	fill(func(k int, item T) {
		items[first[k+1]] = item
		first[k+1]++
	})
	return lists[T]{first[:n+1], items}
}

// index finds the obstacles' edges by place. It cuts them to the length of a bucket,
// so that a sweep is done with an edge soon after it has met it.
type index struct {
	extent      box
	epsilon     float64
	lattices    [4]lattice
	edges       []world.Edge
	solidOnLeft []bool // of each edge, if that is known
	edgesIn     lists[int32]
}

func newIndex(boundary world.Boundary, epsilon float64) *index {
	x := &index{extent: box{boundary.Min, boundary.Max}, epsilon: epsilon}
	edges := make([]world.Edge, 0, boundary.Len())
	for e, solidOnLeft := range boundary.Edges() {
		if part := x.extent.grown(e.Radius+1).clip(e.A, e.B); part.lo <= part.hi {
			edges, x.solidOnLeft = append(edges, partOf(e, part)), append(x.solidOnLeft, solidOnLeft)
		}
	}
	side := bucketSide(edges, x.extent.grown(1))
	x.lattices = newLattices(x.extent.grown(1), side)
	for i, e := range edges {
		if n := math.Ceil(e.A.Dist(e.B) / side); n > 1 {
			edges[i] = partOf(e, interval{0, 1 / n})
			for k := 1.0; k < n; k++ {
				edges, x.solidOnLeft = append(edges, partOf(e, interval{k / n, (k + 1) / n})), append(x.solidOnLeft, x.solidOnLeft[i])
			}
		}
	}
	x.edges = edges
	x.edgesIn = x.sort(len(edges), func(i int) box { return boxOf(edges[i].A, edges[i].B).grown(edges[i].Radius) })
	return x
}

// partOf keeps an edge's own ends exact.
func partOf(e world.Edge, part interval) world.Edge {
	cut := world.Edge{A: e.A.Lerp(e.B, part.lo), B: e.B, Radius: e.Radius}
	if part.hi < 1 {
		cut.B = e.A.Lerp(e.B, part.hi)
	}
	return cut
}

// bucketSide aims at a few edges in each bucket that has any. It keeps the
// buckets, and the entries that long or wide edges make, in proportion to the edges.
func bucketSide(edges []world.Edge, extent box) float64 {
	const edgesPerBucket, mostNeighbours, mostBucketsPerEdge, mostPartsPerEdge = 2, 24, 32, 8
	size, n := extent.hi.Sub(extent.lo), float64(len(edges)+1)
	var length, area float64
	for _, e := range edges {
		length += e.A.Dist(e.B)
		area += min(e.Radius*e.Radius, size.X*size.Y)
	}
	least := max(math.Sqrt(size.X*size.Y/n/mostBucketsPerEdge), math.Sqrt(area/n), length/n/mostPartsPerEdge, max(size.X, size.Y)/n)
	side := max(math.Sqrt(edgesPerBucket*size.X*size.Y/n), least)
	for ; side/2 >= least; side /= 2 {
		l := newLattices(extent, side)[0]
		counts, pairs := make([]int32, l.slabs*l.lanes), 0
		for _, e := range edges {
			l.cover(box{e.A, e.A}, func(k int) {
				pairs += 2 * int(counts[k])
				counts[k]++
			})
		}
		if pairs <= mostNeighbours*len(edges) {
			break
		}
	}
	return side
}

// sort lists, for each bucket, those of n things whose bounds come near it.
func (x *index) sort(n int, bounds func(i int) box) lists[int32] {
	l := &x.lattices[0]
	return newLists(l.slabs*l.lanes, func(add func(int, int32)) {
		for i := range n {
			l.cover(bounds(i).grown(4*x.epsilon), func(k int) { add(k, int32(i)) })
		}
	})
}

// edgesAt lists every edge that covers p, or nearly does, and others.
func (x *index) edgesAt(p vec) []int32 {
	l := &x.lattices[0]
	slab, lane := int((p.X-l.origin.X)*l.perSide), int((p.Y-l.origin.Y)*l.perSide)
	if slab < 0 || slab >= l.slabs || lane < 0 || lane >= l.lanes {
		return nil
	}
	return x.edgesIn.at(l.bucket(slab, lane))
}

// marginAt is how far rays from the free point p keep from obstacles: as far as the graph's do, if p has the room.
func (x *index) marginAt(p vec) float64 {
	room := x.epsilon
	for _, i := range x.edgesAt(p) {
		e := &x.edges[i]
		if d, reach := p.Sub(p.Nearest(e.A, e.B)), e.Radius+room; d.Dot(d) < reach*reach {
			room = d.Len() - e.Radius
		}
	}
	return max(room, 0) / 2
}

// clear reports whether a ray, whose ends are free, keeps a margin from all edges.
func (x *index) clear(r ray, margin float64) bool {
	l := &x.lattices[sectorOf(r.heading)]
	from, heading := seenAlong(l.axis, r.origin).Sub(l.origin), seenAlong(l.axis, r.heading)
	slope, end := heading.Y/heading.X, from.X+r.length*heading.X
	y := from.Y
	for slab, last := l.span(from.X, end, l.slabs); slab <= last; slab++ {
		next := from.Y + slope*(min(float64(slab+1)*l.side, end)-from.X)
		for lane, top := l.span(min(y, next), max(y, next), l.lanes); lane <= top; lane++ {
			for _, i := range x.edgesIn.at(l.bucket(slab, lane)) {
				if e := &x.edges[i]; r.hits(e, e.Radius+margin) {
					return false
				}
			}
		}
		y = next
	}
	return true
}

func (x *index) bytes() int { return 40*cap(x.edges) + 4*(len(x.edgesIn.first)+len(x.edgesIn.items)) }
