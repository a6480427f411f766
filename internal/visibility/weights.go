package visibility

import (
	"math"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// weights price the parts of paths over uneven ground. Their unit is the least cost of a
// grid unit, so that a cost is at least its length. Where they are nil, it is the length.
type weights struct {
	site   *world.Site
	metric route.Metric
	unit   float64
	// onArc is the cost of a grid unit along each arc, or NaN if that varies.
	onArc []float64
}

func newWeights(site *world.Site, metric route.Metric, arcs []arc) *weights {
	// A formula's hundredth, over the length of an arc, is far less than a tightened path gains on its tangents.
	const alike = 0.01
	w := &weights{site: site, metric: metric, unit: math.Inf(1), onArc: make([]float64, len(arcs))}
	for i := range arcs {
		a := &arcs[i]
		least := metric.Of(site.Rate(a.center.Add(a.middle.Scale(a.radius))))
		most := least
		for k, n := 0.0, samplesOn(a, 2*a.half); k <= n && a.radius > 4*site.Epsilon; k++ {
			rate := metric.Of(site.Rate(a.point((2*k/n - 1) * a.half)))
			least, most = min(least, rate), max(most, rate)
		}
		if w.unit, w.onArc[i] = min(w.unit, least), (least+most)/2; most > least*(1+alike) {
			w.onArc[i] = math.NaN()
		}
	}
	if math.IsInf(w.unit, 1) {
		w.unit = 1
	}
	return w
}

// samplesOn is how many samples a turn along an arc takes: one for each cell, within bounds.
func samplesOn(a *arc, turn float64) float64 { return min(math.Floor(a.radius*turn)+1, 32) }

// ofTangent returns the cost of a tangent that begins at a point.
func (w *weights) ofTangent(from vec, t *tangent) float64 {
	if w == nil {
		return t.length
	}
	return w.metric.Of(w.site.ApproximateTravel(from, from.Add(t.heading.Scale(t.length)), route.Stride(w.site))) / w.unit
}

// ofTurn returns the cost of turning along the ith arc from an angle, counter-clockwise if turn is positive.
func (w *weights) ofTurn(a *arc, i int32, from, turn float64) float64 {
	length := a.radius * math.Abs(turn)
	if w == nil || length == 0 {
		return length
	}
	rate := w.onArc[i]
	if math.IsNaN(rate) {
		rate = 0
		for k, n := 0.5, 4*samplesOn(a, math.Abs(turn)); k < n; k++ {
			rate += w.metric.Of(w.site.Rate(a.point(from+turn*k/n))) / n
		}
	}
	return length * rate / w.unit
}
