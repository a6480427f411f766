package route

import (
	"context"
	"math"

	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// addGain is the share of its cost that a segment must save to earn a
	// vertex. A curve's polyline then ends within about 0.02% of the curve.
	addGain = 1.5e-4
	// A vertex is dropped at a quarter of that, so that no vertex comes and goes,
	// and moved for a twentieth.
	dropLoss, moveGain = addGain / 4, addGain / 20
	// finestShare stops short segments from being refined for gains that the whole path would not notice.
	finestShare = 1.0 / 32
	// exactGain is the share of cost that rounding cannot explain.
	exactGain = 1e-11
	// approximationError is the disagreement with exact integration at which approximate costs are not to be trusted.
	approximationError = 1e-4
	// The first approximation takes strides of at most so many cells, and so many across the world.
	longestStride, leastStrides = 64, 16
	// maxEvaluations is how often the cost of a path's whole length may be evaluated. It ends the search
	// for small gains over noisy ground; the path is valid after any change.
	maxEvaluations = 500
)

// vertex is a point of the polyline being tightened.
type vertex struct {
	world.Vec
	prev, next *vertex
	cost       float64 // of the segment to next
	settled    bool    // no better place is known for this vertex
	straight   bool    // no added vertex is known to improve the segment to next
}

// tightener lowers the cost of a polyline by local changes that keep it clear.
type tightener struct {
	site   *world.Site
	metric Metric
	// even is set where cost is proportional to length.
	even bool
	// zoned is set where it is so between the jumps.
	zoned bool
	// taut is set if the polyline can at first be improved only at the jumps.
	taut     bool
	stride   float64 // with which the costs of segments are approximated
	workLeft float64 // the length, in cells, whose cost may still be evaluated
	first    *vertex
	finest   float64        // the least cost that tolerances are relative to
	corners  []world.Corner // a buffer for wrap and hull
}

func newTightener(site *world.Site, metric Metric) *tightener {
	even := !site.Discontinuous && !site.SpeedVaries && (metric.Cost == 0 || !site.CostVaries)
	return &tightener{site: site, metric: metric, even: even, zoned: world.Zoned(site), stride: Stride(site)}
}

// Stride is that with which the costs of a site's segments are approximated at first.
func Stride(site *world.Site) float64 { return min(longestStride, site.Diagonal()/leastStrides) }

func (t *tightener) segmentCost(a, b world.Vec) float64 {
	length := a.Dist(b)
	if t.even {
		return length
	}
	t.workLeft -= length + 1
	return t.metric.Of(t.site.ApproximateTravel(a, b, t.stride))
}

// costsLess reports whether a polyline is approximately cheaper than a bound.
func (t *tightener) costsLess(vertices []world.Vec, bound float64) bool {
	for k := 1; k < len(vertices) && bound > 0; k++ {
		bound -= t.metric.Of(t.site.ApproximateTravel(vertices[k-1], vertices[k], t.stride))
	}
	return bound > 0
}

func (t *tightener) tighten(ctx context.Context, vertices []world.Vec) (Path, error) {
	t.setPolyline(vertices)
	if err := t.converge(ctx); err != nil {
		return nil, err
	}
	path, err := t.path()
	if t.even || t.zoned || t.stride == 0 || err == nil && math.Abs(t.total()/t.metric.Of(path.End().TimeCost)-1) <= approximationError {
		return path, err
	}
	if t.stride /= 6; t.stride < 1 {
		t.stride = 0
	}
	return t.tighten(ctx, vertices)
}

func (t *tightener) setPolyline(vertices []world.Vec) {
	t.first = &vertex{Vec: vertices[0]}
	last := t.first
	t.workLeft = 0
	for _, p := range vertices[1:] {
		t.workLeft += maxEvaluations * (last.Dist(p) + 1)
		last = link(last, &vertex{Vec: p}, t.segmentCost(last.Vec, p))
	}
	for v := t.first.next; t.taut && v != nil; v = v.next {
		_, _, nearJump := t.site.NearestDiscontinuity(v.Vec, shortestSegment)
		v.settled = !nearJump
	}
	if t.finest = finestShare * t.total(); math.IsInf(t.finest, 1) {
		t.finest = 0
	}
}

func link(from, to *vertex, cost float64) *vertex {
	from.next, from.cost, to.prev = to, cost, from
	from.settled, from.straight, to.settled = false, false, false
	return to
}

func (t *tightener) total() (sum float64) {
	for v := t.first; v.next != nil; v = v.next {
		sum += v.cost
	}
	return sum
}

// path times the polyline by exact integration.
func (t *tightener) path() (Path, error) {
	path := Stationary(t.first.Vec)
	for v := t.first; v.next != nil; v = v.next {
		if v.Vec != v.next.Vec {
			path = append(path, Point{v.next.Vec, path.End().TimeCost.Add(t.site.Travel(v.Vec, v.next.Vec))})
		}
	}
	if !path.End().Passable() {
		return nil, ErrNoWay
	}
	return path, nil
}

// converge settles the vertices that there are, and only then adds more.
func (t *tightener) converge(ctx context.Context) error {
	improve := func(v *vertex) bool { return ctx.Err() == nil && t.improve(v) }
	for changed := true; changed && t.workLeft > 0; {
		changed = t.sweep(improve) || !t.even && ctx.Err() == nil && t.subdivideAll()
	}
	return ctx.Err()
}

// sweep offers each unsettled vertex to change, and reports whether any did.
func (t *tightener) sweep(change func(*vertex) bool) (changed bool) {
	for v := t.first.next; v != nil && v.next != nil; v = v.next {
		if !v.settled {
			v.settled = true
			changed = change(v) || changed
		}
	}
	return changed
}

func (t *tightener) improve(v *vertex) bool {
	a, c := v.prev, v.next
	if t.even {
		return t.replace(a, c, -exactGain) || t.wrap(v, exactGain)
	}
	return t.replace(a, c, -dropLoss) || t.wrap(v, moveGain/8) || t.move(v)
}

// costBetween returns the cost from a to c, and the cost that a relative gain there is a share of.
func (t *tightener) costBetween(a, c *vertex) (cost, scale float64) {
	for v := a; v != c; v = v.next {
		cost += v.cost
	}
	if math.IsInf(cost, 1) {
		return cost, 0
	}
	return cost, max(cost, t.finest)
}

// replace leads the polyline from a to c through the given points, if that is
// clear and saves the given share of the cost. A negative share allows a loss.
func (t *tightener) replace(a, c *vertex, gain float64, via ...world.Vec) bool {
	budget, scale := t.costBetween(a, c)
	budget -= gain * scale
	point := func(i int) world.Vec {
		switch i {
		case -1:
			return a.Vec
		case len(via):
			return c.Vec
		}
		return via[i]
	}
	var buffer [4]float64
	costs := buffer[:0]
	for i := range len(via) + 1 {
		costs = append(costs, t.segmentCost(point(i-1), point(i)))
		if budget -= costs[i]; !(budget >= 0) {
			return false
		}
	}
	for i := range costs {
		if !t.site.Clear(point(i-1), point(i)) {
			return false
		}
	}
	for i, p := range via {
		a = link(a, &vertex{Vec: p}, costs[i])
	}
	link(a, c, costs[len(via)])
	return true
}
