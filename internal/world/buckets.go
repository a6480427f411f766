package world

import (
	"iter"
	"math"
	"slices"
)

const (
	// leastBucket is the side of a bucket in cells, unless the capsules need larger ones.
	leastBucket = 16
	// entriesPerCapsule bounds the index when capsules are long or wide.
	entriesPerCapsule = 8
	// fewCapsules take less time to test than to look up.
	fewCapsules = 12
)

// buckets finds the capsules near a segment or a triangle.
type buckets struct {
	capsules     []capsule
	origin, side Vec
	across, down int
	first        []int32 // bucket k lists entries[first[k]:first[k+1]]
	entries      []int32 // indices of capsules, rising within a bucket
}

// newBuckets indexes capsules over an extent. With bands set, a bucket spans
// the whole width and lists the capsules beside the extent too.
func newBuckets(capsules []capsule, extent box, bands bool) *buckets {
	b := &buckets{capsules: capsules, origin: extent.lo}
	size := extent.hi.Sub(extent.lo)
	for side := float64(leastBucket); ; side *= 2 {
		b.side = Vec{side, side}
		if bands {
			b.side.X = math.Inf(1)
		}
		b.across, b.down = int(size.X/b.side.X)+1, int(size.Y/b.side.Y)+1
		if b.count(entriesPerCapsule*len(capsules) + 4*b.across*b.down) {
			break
		}
	}
	b.entries = make([]int32, b.first[len(b.first)-1])
	for i, c := range slices.Backward(capsules) {
		for lo, hi := range b.cover(c.r, c.a, c.b) {
			for k := lo; k <= hi; k++ {
				b.first[k]--
				b.entries[b.first[k]] = int32(i)
			}
		}
	}
	return b
}

// count sets first[k] to the end of bucket k, unless that takes more than most entries.
func (b *buckets) count(most int) bool {
	b.first = make([]int32, b.across*b.down+1)
	for i := range b.capsules {
		for lo, hi := range b.cover(b.capsules[i].r, b.capsules[i].a, b.capsules[i].b) {
			for k := lo; k <= hi; k++ {
				b.first[k]++
			}
			if most -= hi - lo + 1; most < 0 {
				return false
			}
		}
	}
	for k := 1; k < len(b.first); k++ {
		b.first[k] += b.first[k-1]
	}
	return true
}

func (b *buckets) column(x float64) int {
	return int(min(max((x-b.origin.X)/b.side.X, 0), float64(b.across-1)))
}

func (b *buckets) row(y float64) int {
	return int(min(max((y-b.origin.Y)/b.side.Y, 0), float64(b.down-1)))
}

// cover yields, row by row, the first and last bucket within pad of a segment or a triangle.
func (b *buckets) cover(pad float64, vertices ...Vec) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		bottom, top := vertices[0].Y, vertices[0].Y
		for _, p := range vertices[1:] {
			bottom, top = min(bottom, p.Y), max(top, p.Y)
		}
		for row, last := b.row(bottom-pad), b.row(top+pad); row <= last; row++ {
			floor := b.origin.Y + float64(row)*b.side.Y
			left, right := widthBetween(vertices, floor-pad, floor+b.side.Y+pad)
			if left <= right && !yield(row*b.across+b.column(left-pad), row*b.across+b.column(right+pad)) {
				return
			}
		}
	}
}

// widthBetween returns the least and greatest x of a convex polygon between two heights.
func widthBetween(vertices []Vec, bottom, top float64) (left, right float64) {
	left, right = math.Inf(1), math.Inf(-1)
	for i := 1; i < len(vertices); i++ {
		for _, q := range vertices[:i] {
			p := vertices[i]
			if p.Y > q.Y {
				p, q = q, p
			}
			if q.Y < bottom || p.Y > top {
				continue
			}
			from, to := p.X, q.X
			if p.Y < bottom {
				from = crossingAt(p, q, bottom)
			}
			if q.Y > top {
				to = crossingAt(p, q, top)
			}
			left, right = min(left, from, to), max(right, from, to)
		}
	}
	return left, right
}

// crossingAt is the x at which the line through a and b has height y.
func crossingAt(a, b Vec, y float64) float64 { return a.X + (y-a.Y)/(b.Y-a.Y)*(b.X-a.X) }

// at lists the capsules that may cover p.
func (b *buckets) at(p Vec) []int32 {
	k := b.row(p.Y)*b.across + b.column(p.X)
	return b.entries[b.first[k]:b.first[k+1]]
}

// near yields every capsule that comes within pad of a segment or a triangle,
// along with some that do not, and some more than once.
func (b *buckets) near(pad float64, vertices ...Vec) iter.Seq[*capsule] {
	return func(yield func(*capsule) bool) {
		if len(b.capsules) <= fewCapsules {
			for i := range b.capsules {
				if !yield(&b.capsules[i]) {
					break
				}
			}
			return
		}
		for lo, hi := range b.cover(pad, vertices...) {
			for _, i := range b.entries[b.first[lo]:b.first[hi+1]] {
				if !yield(&b.capsules[i]) {
					return
				}
			}
		}
	}
}

func (b *buckets) bytes() int { return 40*len(b.capsules) + 4*(len(b.first)+len(b.entries)) }
