package world

import (
	"math"

	"github.com/hedgeway/hedgeway/internal/solver"
)

const (
	maxStep = float64(solver.MaxCost)

	// panel, in cells, has five samples: one a cell, as fine as the grid itself sees.
	// A formula that jumps is sampled four times as densely.
	panel, jumpPanel = 4.0, 1.0
	// panelTolerance is the relative change under halving at which a panel is settled.
	panelTolerance = 1e-6
	// maxHalvings places a jump within a millionth of a cell.
	maxHalvings = 18
	// maxSplits is enough for three jumps in one panel, and bounds the work on a formula that is all noise.
	maxSplits = 3 * maxHalvings
)

// TimeCost is what some travel takes.
type TimeCost struct{ Time, Cost float64 }

// Impassable is the time and cost across ground of speed zero.
var Impassable = TimeCost{math.Inf(1), math.Inf(1)}

// Passable reports whether the time is finite.
func (t TimeCost) Passable() bool { return t.Time < math.Inf(1) }

// Add returns t + u.
func (t TimeCost) Add(u TimeCost) TimeCost { return TimeCost{t.Time + u.Time, t.Cost + u.Cost} }

// Scale returns k·t.
func (t TimeCost) Scale(k float64) TimeCost { return TimeCost{k * t.Time, k * t.Cost} }

// terrainsAt appends the terrain of each medium at p.
func (s *Site) terrainsAt(terrains []terrain, p Vec) []terrain {
	p = s.offBoundary(p)
	for i := range s.media {
		terrains = append(terrains, s.media[i].terrainAt(p))
	}
	return terrains
}

// rate is the time and cost of one grid unit at p: the slowest speed and the mean cost of the terrains.
func (s *Site) rate(terrains []terrain, p Vec) TimeCost {
	speed, cost := math.Inf(1), 0.0
	for i, t := range terrains {
		speed = min(speed, t.speed.at(p))
		cost += s.media[i].weight * t.cost.at(p)
	}
	time := s.Cell / speed
	if !(speed > 0 && cost > 0 && max(time, time*cost) <= maxStep) {
		return Impassable
	}
	return TimeCost{time, time * cost}
}

// Rate is the time and cost of one grid unit of travel at p.
func (s *Site) Rate(p Vec) TimeCost {
	var buffer [4]terrain
	return s.rate(s.terrainsAt(buffer[:0], p), p)
}

// RunningCost is the cost of one unit of time at the free point p.
func (s *Site) RunningCost(p Vec) float64 {
	r := s.Rate(p)
	return r.Cost / r.Time
}

// Travel integrates time and cost along the segment ab, whatever obstacles it
// meets. It is exact across zones and rasters, and adaptive over formulas.
func (s *Site) Travel(a, b Vec) TimeCost { return s.ApproximateTravel(a, b, 0) }

// ApproximateTravel estimates Travel from two samples of a formula in each stride of
// cells. It is close only if formulas are smooth over that length, so whatever
// it guides must be checked by Travel. A stride of 0 is Travel.
func (s *Site) ApproximateTravel(a, b Vec, stride float64) TimeCost {
	if a == b {
		return TimeCost{}
	}
	var total TimeCost
	var shareBuffer [8]float64
	var terrainBuffer [4]terrain
	from, done := a, 0.0
	for _, share := range append(s.Discontinuities(shareBuffer[:0], a, b), 1) {
		if share <= done {
			continue
		}
		to := a.Lerp(b, share)
		middle := from.Lerp(to, 0.5)
		terrains := s.terrainsAt(terrainBuffer[:0], middle)
		switch {
		case from == to:
		case !s.formulas:
			total = total.Add(s.rate(terrains, middle).Scale(from.Dist(to)))
		case stride > 0 && !s.jumps:
			total = total.Add(s.gauss(terrains, from, to, stride))
		default:
			total = total.Add(s.integrate(terrains, from, to))
		}
		from, done = to, share
	}
	return total
}

// integrate applies adaptive Simpson's rule to a segment that crosses no discontinuity.
func (s *Site) integrate(terrains []terrain, a, b Vec) TimeCost {
	length, step := a.Dist(b), panel
	if s.jumps {
		step = jumpPanel
	}
	// The ends may lie on the edge of a raster's cell, and must not sample its neighbour.
	inset := min(s.Epsilon/length, 0.25)
	a, b = a.Lerp(b, inset), b.Lerp(a, inset)
	n := math.Ceil(length / step)
	var mean TimeCost
	from, first := a, s.rate(terrains, a)
	for k := 1.0; k <= n && mean.Passable(); k++ {
		to := a.Lerp(b, k/n)
		last := s.rate(terrains, to)
		splits := maxSplits
		mean = mean.Add(s.meanRate(terrains, from, to, [3]TimeCost{first, s.rate(terrains, from.Lerp(to, 0.5)), last}, maxHalvings, &splits))
		from, first = to, last
	}
	return mean.Scale(length / n)
}

// meanRate refines the mean over one panel, given the rates at its start, middle and end.
func (s *Site) meanRate(terrains []terrain, a, b Vec, at [3]TimeCost, halvings int, splits *int) TimeCost {
	left := [3]TimeCost{at[0], s.rate(terrains, a.Lerp(b, 0.25)), at[1]}
	right := [3]TimeCost{at[1], s.rate(terrains, a.Lerp(b, 0.75)), at[2]}
	coarse, fine := simpson(at), simpson(left).Add(simpson(right)).Scale(0.5)
	// A deeper panel weighs less, so it may err more.
	tolerance := panelTolerance * float64(int(1)<<(maxHalvings-halvings))
	if halvings == 0 || *splits == 0 || !fine.Passable() ||
		math.Abs(fine.Time-coarse.Time) <= tolerance*fine.Time && math.Abs(fine.Cost-coarse.Cost) <= tolerance*fine.Cost {
		return fine
	}
	middle := a.Lerp(b, 0.5)
	*splits--
	return s.meanRate(terrains, a, middle, left, halvings-1, splits).Add(s.meanRate(terrains, middle, b, right, halvings-1, splits)).Scale(0.5)
}

func simpson(at [3]TimeCost) TimeCost { return at[0].Add(at[1].Scale(4)).Add(at[2]).Scale(1.0 / 6) }

// gauss applies the two-point Gauss rule to each stride of a segment that crosses no discontinuity.
func (s *Site) gauss(terrains []terrain, a, b Vec, stride float64) TimeCost {
	const offset = 0.28867513459481287 // 1/√12
	length := a.Dist(b)
	n := math.Ceil(length / stride)
	var sum TimeCost
	for k := 0.5; k < n; k++ {
		sum = sum.Add(s.approximateRate(terrains, a.Lerp(b, (k-offset)/n))).Add(s.approximateRate(terrains, a.Lerp(b, (k+offset)/n)))
	}
	return sum.Scale(length / n / 2)
}

// approximateRate is rate, read off the raster where that is smooth and fine enough:
// far quicker than a formula.
func (s *Site) approximateRate(terrains []terrain, p Vec) TimeCost {
	const leastNodes = 100 * 100
	if s.Discontinuous || s.Nodes() < leastNodes {
		return s.rate(terrains, p)
	}
	time, ok := biquadratic(s.Time, p)
	switch {
	case !ok:
		return s.rate(terrains, p)
	case s.Cost == s.Time:
		return TimeCost{time, time}
	}
	cost, _ := biquadratic(s.Cost, p)
	return TimeCost{time, cost}
}

// biquadratic interpolates among the nine nodes round p, if all are open and alike.
func biquadratic(f *solver.Field, p Vec) (value float64, ok bool) {
	const alike = 0.1
	n := p.Node()
	if !f.Contains(n) {
		return 0, false
	}
	parabola := func(before, here, after, t float64) float64 {
		return here + t/2*(after-before+t*(after+before-2*here))
	}
	// A field's index is a sum of a part for the column and a part for the row.
	at := f.Index(n)
	left, right := f.Index(solver.Node{I: n.I - 1, J: n.J})-at, f.Index(solver.Node{I: n.I + 1, J: n.J})-at
	row := func(at int) float64 {
		return parabola(float64(f.Values[at+left]), float64(f.Values[at]), float64(f.Values[at+right]), p.X-float64(n.I))
	}
	below, above := f.Index(solver.Node{I: n.I, J: n.J - 1}), f.Index(solver.Node{I: n.I, J: n.J + 1})
	value, here := parabola(row(below), row(at), row(above), p.Y-float64(n.J)), float64(f.Values[at])
	return value, here <= maxStep && math.Abs(value-here) <= alike*here
}
