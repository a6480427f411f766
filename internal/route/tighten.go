package route

import (
	"context"
	"math"

	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// bendGain is the share of its cost that a segment must save to earn a
	// corner. A curve's polyline then ends within about 0.02% of the curve.
	bendGain = 1.5e-4
	// A corner is dropped at a quarter of that, so that no corner comes and goes,
	// and moved for a twentieth.
	dropLoss, moveGain = bendGain / 4, bendGain / 20
	// finestShare stops short segments from being refined for gains that the whole path would not notice.
	finestShare = 1.0 / 32
	// exactGain is the share of cost that rounding cannot explain.
	exactGain = 1e-11
	// sketchError is the disagreement with exact integration at which a sketch is not to be trusted.
	sketchError = 1e-4
	// A first sketch takes strides of at most so many cells, and so many across the world.
	longestStride, leastStrides = 64, 16
	// maxPricings is how often a path's length may be priced. It ends the hunt
	// for small gains over noisy ground; the path is valid after any change.
	maxPricings = 500
)

// knot is a corner of the string being tightened.
type knot struct {
	world.Vec
	prev, next *knot
	cost       float64 // of the segment to next
	settled    bool    // no better place is known for this corner
	straight   bool    // no bend is known to improve the segment to next
}

// tightener lowers the cost of a polyline by local changes that keep it clear.
type tightener struct {
	site   *world.Site
	metric Metric
	// even is set where cost is proportional to length.
	even   bool
	stride float64 // of the sketches that price segments
	effort float64 // the length, in cells, that may still be priced
	first  *knot
	finest float64 // the least cost that tolerances are relative to
	posts  []world.Corner
}

func newTightener(site *world.Site, metric Metric) *tightener {
	even := !site.Discontinuous && !site.SpeedVaries && (metric.Cost == 0 || !site.CostVaries)
	return &tightener{site: site, metric: metric, even: even, stride: min(longestStride, site.Diagonal()/leastStrides)}
}

func (t *tightener) price(a, b world.Vec) float64 {
	length := a.Dist(b)
	if t.even {
		return length
	}
	t.effort -= length + 1
	return t.metric.of(t.site.ApproximateTravel(a, b, t.stride))
}

func (t *tightener) tighten(ctx context.Context, corners []world.Vec) (Path, error) {
	t.string(corners)
	if err := t.pull(ctx); err != nil {
		return nil, err
	}
	path, err := t.path()
	if t.even || t.stride == 0 || err == nil && math.Abs(t.total()/t.metric.of(path.End().TimeCost)-1) <= sketchError {
		return path, err
	}
	if t.stride /= 6; t.stride < 1 {
		t.stride = 0
	}
	return t.tighten(ctx, corners)
}

func (t *tightener) string(corners []world.Vec) {
	t.first = &knot{Vec: corners[0]}
	last := t.first
	t.effort = 0
	for _, p := range corners[1:] {
		t.effort += maxPricings * (last.Dist(p) + 1)
		last = link(last, &knot{Vec: p}, t.price(last.Vec, p))
	}
	if t.finest = finestShare * t.total(); math.IsInf(t.finest, 1) {
		t.finest = 0
	}
}

func link(from, to *knot, cost float64) *knot {
	from.next, from.cost, to.prev = to, cost, from
	from.settled, from.straight, to.settled = false, false, false
	return to
}

func (t *tightener) total() (sum float64) {
	for k := t.first; k.next != nil; k = k.next {
		sum += k.cost
	}
	return sum
}

// path times the string by exact integration.
func (t *tightener) path() (Path, error) {
	path := Stationary(t.first.Vec)
	for k := t.first; k.next != nil; k = k.next {
		if k.Vec != k.next.Vec {
			path = append(path, Point{k.next.Vec, path.End().TimeCost.Add(t.site.Travel(k.Vec, k.next.Vec))})
		}
	}
	if !path.End().Passable() {
		return nil, ErrNoWay
	}
	return path, nil
}

// pull settles the corners that there are, and only then adds more.
func (t *tightener) pull(ctx context.Context) error {
	improve := func(k *knot) bool { return ctx.Err() == nil && t.improve(k) }
	for changed := true; changed && t.effort > 0; {
		changed = t.sweep(improve) || !t.even && ctx.Err() == nil && t.bendAll()
	}
	return ctx.Err()
}

// sweep offers each unsettled corner to change, and reports whether any did.
func (t *tightener) sweep(change func(*knot) bool) (changed bool) {
	for k := t.first.next; k != nil && k.next != nil; k = k.next {
		if !k.settled {
			k.settled = true
			changed = change(k) || changed
		}
	}
	return changed
}

func (t *tightener) improve(k *knot) bool {
	a, c := k.prev, k.next
	if t.even {
		return t.replace(a, c, -exactGain) || t.wrap(k, exactGain)
	}
	return t.replace(a, c, -dropLoss) || t.wrap(k, moveGain/8) || t.slide(k)
}

// spent returns the cost from a to c, and the cost that a relative gain there is a share of.
func (t *tightener) spent(a, c *knot) (cost, scale float64) {
	for k := a; k != c; k = k.next {
		cost += k.cost
	}
	if math.IsInf(cost, 1) {
		return cost, 0
	}
	return cost, max(cost, t.finest)
}

// replace leads the string from a to c through the given points, if that is
// clear and saves the given share of the cost. A negative share allows a loss.
func (t *tightener) replace(a, c *knot, gain float64, via ...world.Vec) bool {
	budget, scale := t.spent(a, c)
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
	var room [4]float64
	costs := room[:0]
	for i := range len(via) + 1 {
		costs = append(costs, t.price(point(i-1), point(i)))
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
		a = link(a, &knot{Vec: p}, costs[i])
	}
	link(a, c, costs[len(via)])
	return true
}
