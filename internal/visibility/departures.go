package visibility

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/hedgeway/hedgeway/internal/world"
)

// departure is a clear common tangent, from one directed arc to another.
type departure struct {
	to            directed
	leave, arrive float64 // angles on the two arcs
	length        float64 // or its cost, under weights
}

// departures finds those of each directed arc when a search first needs them, and keeps them. Shortest paths
// from one root use few of them: they pass an arc in one sense at most, and often only its end.
// What it holds changes no answer.
type departures struct {
	known []atomic.Pointer[lastDepartures] // by directed arc
	// most bounds those that are kept.
	most int64
	kept atomic.Int64
}

// lastDepartures is all that leave a directed arc from some angle on, the last one first.
type lastDepartures struct {
	from float64 // the angle times the sense
	list []departure
}

// after returns the departures that a path can take once it has arrived on an arc at an angle, and perhaps earlier ones after those.
func (d *departures) after(g *Graph, on directed, angle float64) []departure {
	from := on.sense()*angle - 2*angleSlack
	if g.arcs[on.arc()].whole() {
		from = math.Inf(-1)
	}
	known := d.known[on].Load()
	last := lastDepartures{from: math.Inf(1)}
	if known != nil {
		if last = *known; last.from <= from {
			return last.list
		}
	}
	s, _ := g.sweepers.Get().(*sweeper)
	defer g.sweepers.Put(s)
	list := appendDepartures(slices.Clip(last.list), s, on, interval{from, last.from})
	if added := int64(len(list) - len(last.list)); d.kept.Load()+added <= d.most && d.known[on].CompareAndSwap(known, &lastDepartures{from, list}) {
		d.kept.Add(added)
	}
	return list
}

// appendDepartures appends those that leave an arc from part.lo on and before part.hi, the last one first.
func appendDepartures(list []departure, s *sweeper, on directed, part interval) []departure {
	// The sweep takes in a little more, so that a departure's own angle alone decides to which part it belongs.
	const overlap = 8 * angleSlack
	a, sense, before := &s.arcs[on.arc()], on.sense(), len(list)
	swept := a.part(min(sense*part.lo, sense*part.hi)-overlap, max(sense*part.lo, sense*part.hi)+overlap)
	tangents := s.fromArc(&swept, on)
	list = slices.Grow(list, len(tangents))
	for _, t := range tangents {
		normal := on.normal(t.heading)
		if leave := a.angle(normal); part.lo <= sense*leave && sense*leave < part.hi {
			list = append(list, departure{t.to, leave, t.angle, s.weights.ofTangent(a.center.Add(normal.Scale(a.radius)), &t)})
		}
	}
	slices.SortFunc(list[before:], func(p, q departure) int { return cmp.Or(cmp.Compare(sense*q.leave, sense*p.leave), int(p.to-q.to)) })
	return list
}

// newDepartures makes room for as many as a sample of the arcs foretells, and half as many again. It may return ErrTooCluttered.
func newDepartures(ctx context.Context, g *Graph, each world.Each) (*departures, error) {
	const leastSamples, longestStride = 64, 61 // The stride is odd, to take in both senses and all corners of a box.
	n := 2 * len(g.arcs)
	stride := min(n/leastSamples|1, longestStride)
	var count, steps atomic.Int64
	err := each(ctx, n/stride, func(k int) error {
		s, _ := g.sweepers.Get().(*sweeper)
		defer g.sweepers.Put(s)
		s.steps = 0
		on := directed(k * stride)
		if g.arcs[on.arc()].isPoint() && on.sense() < 0 {
			return nil
		}
		found := len(s.fromArc(&g.arcs[on.arc()], on))
		if count.Add(int64(stride*found)) > mostDepartures || steps.Add(int64(stride*s.steps)) > 2*mostSteps {
			return ErrTooCluttered
		}
		return ctx.Err()
	})
	return &departures{known: make([]atomic.Pointer[lastDepartures], n), most: count.Load() * 3 / 2}, err
}
