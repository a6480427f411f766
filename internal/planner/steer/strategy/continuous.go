package strategy

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// samplesAlong is how many parts a path is cut into, its own corners aside.
	// The trapezoid rule then errs by about a millionth of the path's cost.
	samplesAlong = 128
	// From manyOutcomes on, the kinks of their costs even out, and a quarter of the samples will do.
	manyOutcomes = 512
	// A path has manyKnots where prices are quick, or half as many if no bound must hold along it, and otherwise fewKnots.
	manyKnots, fewKnots = 32, 10
	// MaxAtoms is the most reveal times on one path that are treated one by one.
	MaxAtoms = 32
)

// integral evaluates one path under a reveal that can come at any time.
//
// It prices the knots, and interpolates between their cones. Wherever two
// neighbours' cones disagree by enough to matter, it prices a sample between them.
type integral struct {
	*Evaluator
	*reveal.Continuous
	strategy *Strategy
	samples  []sample
	// scale is the mean remaining cost at the start, to which tolerances are relative.
	scale float64
}

// sample is a moment of the path.
type sample struct {
	route.Point
	survival float64
	along    float64 // the length so far
	corner   bool    // whether it is a point of the path itself
	atom     bool
	costs    []float64
	cones    []travel.Cone // nil where the costs are interpolated
}

func (in *integral) evaluate(ctx context.Context, path route.Path) (*Strategy, error) {
	site, odds := in.Ground.Site, in.Odds()
	if in.Survival(path.End().Time) == 0 {
		path = path.Until(site, in.InverseSurvival(0))
	}
	path = path.WithoutFinalWait()
	s := &Strategy{Path: path, Legs: []Leg{{path, nil, 1, odds}}, Risks: make([]float64, len(in.Chances))}
	in.strategy = s
	in.cut(path)
	knots := in.chooseKnots()
	if err := in.price(ctx, knots...); err != nil {
		return nil, err
	}
	in.scale = risk.Mean(odds.P, in.samples[0].costs)
	for k, at := range knots {
		s.Knots = append(s.Knots, Knot{in.samples[at].Point, in.samples[at].cones, in.samples[at].atom})
		if k > 0 {
			if err := in.refine(ctx, knots[k-1], at); err != nil {
				return nil, err
			}
		}
	}
	in.integrate()
	for c := range in.Chances {
		in.integrateRisk(c)
	}
	return s, nil
}

// averages reports whether the objective is a mean of many costs, whose errors mostly cancel, and nothing else depends on them.
func (in *integral) averages() bool {
	_, plainMean := in.Objective.(risk.Expected)
	return plainMean && len(in.Odds().P) >= manyOutcomes && len(in.Chances) == 0 && math.IsInf(in.MaxRemaining, 1)
}

// cut makes the samples, from the earliest reveal on.
func (in *integral) cut(path route.Path) {
	site := in.Ground.Site
	atoms := in.Atoms[:sort.Search(len(in.Atoms), func(k int) bool { return in.Atoms[k] > path.End().Time })]
	if len(atoms) > MaxAtoms {
		atoms = nil
	}
	for _, t := range atoms {
		path = withPointAt(site, path, t)
	}
	path = path.From(site, in.Earliest)
	length := 0.0
	for k := 1; k < len(path); k++ {
		length += path[k].Dist(path[k-1].Vec)
	}
	add := func(p route.Point, along float64, corner bool) {
		atom := corner && len(in.Atoms) > 0 && (p.Time == in.Earliest || slices.Contains(atoms, p.Time))
		in.samples = append(in.samples, sample{Point: p, survival: in.Survival(p.Time), along: along, corner: corner, atom: atom})
	}
	add(path[0], 0, true)
	parts := float64(samplesAlong)
	if in.averages() {
		parts /= 4
	}
	for k, along := 1, 0.0; k < len(path); k++ {
		from, to := path[k-1], path[k]
		span := from.Dist(to.Vec)
		n := math.Round(span / length * parts)
		for i, at := 1.0, from; i < n; i++ {
			p := from.Lerp(to.Vec, i/n)
			if spent := at.TimeCost.Add(site.ApproximateTravel(at.Vec, p, span/n)); spent.Time < to.Time {
				at = route.Point{Vec: p, TimeCost: spent}
				add(at, along+span*i/n, false)
			}
		}
		along += span
		add(to, along, true)
	}
}

// chooseKnots picks the ends of the path and of its waits, the atoms, and others evenly by length and probability together.
func (in *integral) chooseKnots() (knots []int) {
	n := fewKnots
	if in.Ground.Exact() && len(in.Odds().Outcomes) < manyOutcomes {
		if n = manyKnots; math.IsInf(in.MaxRemaining, 1) && len(in.Chances) == 0 {
			n /= 2
		}
	}
	last := len(in.samples) - 1
	first, final := &in.samples[0], &in.samples[last]
	next := 0.0
	for k := range in.samples {
		here := &in.samples[k]
		share := here.along / final.along
		if first.survival > final.survival {
			share = (share + (first.survival-here.survival)/(first.survival-final.survival)) / 2
		}
		if k == 0 || k == last || here.atom || share*float64(n) >= next || here.Vec == in.samples[k-1].Vec || here.Vec == in.samples[k+1].Vec {
			knots, next = append(knots, k), share*float64(n)+0.8 // A little under one, since a knot waits for the next sample.
		}
	}
	return knots
}

// price gives samples their cones.
func (in *integral) price(ctx context.Context, indices ...int) error {
	points := make([]world.Vec, len(indices))
	for k, at := range indices {
		points[k] = in.samples[at].Vec
	}
	cones, err := in.Targets.Cones(ctx, in.Odds().Outcomes, points...)
	if err != nil {
		return err
	}
	for k, at := range indices {
		here := &in.samples[at]
		here.cones, here.costs = cones[k], travel.Costs(cones[k])
		// A reveal here is priced by this very path. One beside it, on the move, is priced afresh.
		moving := at > 0 && at < len(in.samples)-1
		for _, c := range here.cones {
			if moving {
				c.Cost *= 1 + c.Error
			}
			in.strategy.Worst = max(in.strategy.Worst, c.Cost)
		}
	}
	return nil
}

// refine gives costs to the samples between two priced ones, and finds the peaks there.
func (in *integral) refine(ctx context.Context, first, last int) error {
	a, b := &in.samples[first], &in.samples[last]
	if in.knotsOnly {
		in.interpolate(first, last)
		return nil
	}
	if last-first == 1 {
		return in.findPeaks(ctx, a, b)
	}
	middle, straight := (first+last)/2, true
	for k := first + 1; k < last; k++ {
		if in.samples[k].corner && (straight || k <= (first+last)/2) {
			middle, straight = k, false
		}
	}
	settled := in.interpolate(first, last)
	for n := 0; n < len(a.cones) && settled; n++ {
		if a.cones[n].Error > 0 { // Traced prices allow no proof, so interpolate has judged their peaks.
			continue
		}
		if settled = !in.mayPeak(&a.cones[n], &b.cones[n], b.along-a.along); !settled && straight {
			var err error
			if settled, err = in.convex(ctx, n, a.Vec, b.Vec); err != nil {
				return err
			}
		}
	}
	if settled {
		return nil
	}
	if err := in.price(ctx, middle); err != nil {
		return err
	}
	if err := in.refine(ctx, first, middle); err != nil {
		return err
	}
	return in.refine(ctx, middle, last)
}

// interpolate blends the cones of two samples, each corrected to meet the other sample.
// How far the two then disagree estimates the error. It reports whether that is harmless.
func (in *integral) interpolate(first, last int) (harmless bool) {
	// What one interval may add to the error of a mean, as a share of the scale, and of a risk.
	const meanTolerance, riskTolerance = 1e-5, 2e-5
	a, b := &in.samples[first], &in.samples[last]
	for k := first + 1; k < last; k++ {
		in.samples[k].costs = make([]float64, len(a.costs))
	}
	_, plainMean := in.Objective.(risk.Expected)
	var meanError, riskError, worst float64
	hidesPeak := false
	for n, p := range in.Odds().P {
		fromA, fromB := &a.cones[n], &b.cones[n]
		missA, missB := fromB.Cost-fromA.Near(b.Vec), fromA.Cost-fromB.Near(a.Vec)
		gap, highest, nearest := 0.0, 0.0, math.Inf(1)
		for k := first + 1; k < last; k++ {
			here := &in.samples[k]
			s := (here.along - a.along) / (b.along - a.along)
			byA, byB := fromA.Near(here.Vec)+missA*s*s, fromB.Near(here.Vec)+missB*(1-s)*(1-s)
			here.costs[n], gap = (1-s)*byA+s*byB, max(gap, math.Abs(byA-byB))
			highest = max(highest, here.costs[n]*(1+fromA.Error))
			for _, chance := range in.Chances {
				nearest = min(nearest, math.Abs(here.costs[n]-chance.Limit))
			}
		}
		// At a kink halfway the two agree, and are both wrong.
		gap = max(gap, min(math.Abs(missA), math.Abs(missB))/8) - fromA.Error*fromA.Cost/2
		if fromA.Error > 0 {
			worst, hidesPeak = max(worst, highest), hidesPeak || gap > 0 && highest+4*gap > in.peakLevel()
		}
		if plainMean {
			meanError += p * max(gap, 0)
		} else {
			meanError = max(meanError, gap)
		}
		if nearest < gap {
			riskError += p
		}
	}
	chance := a.survival - b.survival
	if in.averages() {
		meanError /= 8
	}
	if in.MeansOnly {
		meanError /= 4
	}
	if hidesPeak || chance*meanError > meanTolerance*in.scale || chance*riskError > riskTolerance {
		return false
	}
	in.strategy.Worst = max(in.strategy.Worst, worst)
	return true
}

// integrate takes the means over the reveal time of figures that are linear
// between samples and constant after the last. That is exact for any law.
func (in *integral) integrate() {
	s, p := in.strategy, in.Odds().P
	measure := in.Objective.Measure(p)
	last, later := len(in.samples)-1, 1.0
	for k := range in.samples {
		here, weight := &in.samples[k], later
		if later = 0; k < last {
			later = in.MeanSurvival(here.Time, in.samples[k+1].Time)
		}
		weight -= later
		s.Before += weight * here.Cost
		s.Value += weight * measure(here.costs)
		s.Remaining += weight * risk.Mean(p, here.costs)
	}
	end := &in.samples[last]
	s.Before += in.Ground.RunningCost(end.Vec) * in.Excess(end.Time)
	s.Value += s.Before
}
