package demand

import (
	"container/heap"

	"github.com/hedgeway/hedgeway/internal/world"
)

// span is a range of some weighted points.
type span struct {
	first, end int
	// spread is about what is lost if one point stands for them all.
	spread float64
}

// splitter divides weighted points as a k-d tree does. It reorders them, so that each box is a span.
type splitter[T any] struct {
	items []T
	of    func(*T) (at world.Vec, weight float64)
	// even is added to each weight, so that no box stays wide merely for being unlikely.
	even float64
}

func newSplitter[T any](items []T, of func(*T) (world.Vec, float64)) splitter[T] {
	s := splitter[T]{items: items, of: of}
	_, total := s.centroid(span{end: len(items)})
	s.even = total / float64(len(items)) / 4
	return s
}

func (s splitter[T]) centroid(r span) (centroid world.Vec, total float64) {
	for k := r.first; k < r.end; k++ {
		// A running mean neither overflows nor vanishes, whatever the scale of the weights.
		at, weight := s.of(&s.items[k])
		total += weight
		centroid = centroid.Lerp(at, weight/total)
	}
	return centroid, total
}

// middle returns the index of the item that is nearest to the centroid.
func (s splitter[T]) middle(r span) int {
	centroid, _ := s.centroid(r)
	nearest, least := r.first, 0.0
	for k := r.first; k < r.end; k++ {
		if at, _ := s.of(&s.items[k]); k == r.first || at.Dist(centroid) < least {
			nearest, least = k, at.Dist(centroid)
		}
	}
	return nearest
}

func (s splitter[T]) bounds(first, end int) (lo, hi world.Vec, total float64) {
	lo, _ = s.of(&s.items[first])
	hi = lo
	for k := first; k < end; k++ {
		at, weight := s.of(&s.items[k])
		lo, hi = world.Vec{X: min(lo.X, at.X), Y: min(lo.Y, at.Y)}, world.Vec{X: max(hi.X, at.X), Y: max(hi.Y, at.Y)}
		total += weight + s.even
	}
	return lo, hi, total
}

func (s splitter[T]) span(first, end int) span {
	lo, hi, total := s.bounds(first, end)
	return span{first, end, total * hi.Sub(lo).Dot(hi.Sub(lo))}
}

// halve cuts the box of two items or more across its longer side.
func (s splitter[T]) halve(r span) (span, span) {
	lo, hi, _ := s.bounds(r.first, r.end)
	axis := world.Vec{X: 1}
	if hi.Y-lo.Y > hi.X-lo.X {
		axis = axis.Left()
	}
	cut, next := lo.Lerp(hi, 0.5).Dot(axis), r.first
	for k := r.first; k < r.end; k++ {
		if at, _ := s.of(&s.items[k]); at.Dot(axis) < cut {
			s.items[k], s.items[next] = s.items[next], s.items[k]
			next++
		}
	}
	if next == r.first || next == r.end { // They all but coincide.
		next = (r.first + r.end) / 2
	}
	return s.span(r.first, next), s.span(next, r.end)
}

// split halves the span of most spread until there are n, or each has one item.
func (s splitter[T]) split(spans []span, n int) (done []span) {
	open := bySpread(spans)
	heap.Init(&open)
	for len(open) > 0 && len(open)+len(done) < n {
		widest, _ := heap.Pop(&open).(span)
		if widest.end-widest.first == 1 {
			done = append(done, widest)
			continue
		}
		a, b := s.halve(widest)
		heap.Push(&open, a)
		heap.Push(&open, b)
	}
	return append(done, open...)
}

// bySpread is a heap.Interface with the most spread on top.
type bySpread []span

func (h bySpread) Len() int           { return len(h) }
func (h bySpread) Less(i, j int) bool { return h[i].spread > h[j].spread }
func (h bySpread) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *bySpread) Push(x any)        { *h = append(*h, x.(span)) }

func (h *bySpread) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
