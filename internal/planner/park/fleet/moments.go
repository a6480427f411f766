package fleet

import (
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
)

// Moment stands for the reveals between two times.
type Moment struct {
	// Time is their mean. To is +Inf for the tail of a continuous reveal time.
	From, Time, To float64
	Chance         float64
	// Odds are those of the outcomes then, which it numbers by their place in the schedule's odds.
	Odds reveal.Odds
}

// Moments divides the reveal time. Stages stay as they are, and so do up to n atoms.
// Any other time is cut into n parts up to the horizon, at some breaks, and there.
func Moments(schedule reveal.Schedule, horizon float64, n int, breaks ...float64) (moments []Moment) {
	when, continuous := schedule.(*reveal.Continuous)
	if !continuous {
		return stageMoments(schedule.(*reveal.Staged))
	}
	if when.Atoms != nil && len(when.Atoms) <= n+len(breaks) {
		return stageMoments(when.Stages())
	}
	first := when.Earliest
	horizon = max(horizon, first)
	cuts := append(equalParts(when, horizon, n), horizon, math.Inf(1))
	for _, t := range breaks {
		if t > first && t < horizon {
			cuts = append(cuts, t)
		}
	}
	slices.Sort(cuts)
	odds := renumbered(when.Odds(), when.Odds())
	from, alive, excess := first, 1.0, when.Excess(first)
	for _, to := range slices.Compact(cuts) {
		after, later, spent := 0.0, 0.0, excess
		if !math.IsInf(to, 1) {
			after, later = when.Survival(to), when.Excess(to)
			spent = excess - later - (to-from)*after
		}
		if chance := alive - after; chance > 0 { // The bounds repair the rounding of a long tail.
			moments = append(moments, Moment{from, min(max(from+spent/chance, from), to), to, chance, odds})
		}
		from, alive, excess = to, after, later
	}
	return moments
}

// equalParts cuts the time up to a horizon into n parts of equal √density. A part's
// error is its chance times its length, and that division makes their sum the least.
func equalParts(when *reveal.Continuous, horizon float64, n int) (cuts []float64) {
	const negligible, finer = 1e-6, 8
	first := when.Earliest
	if when.Survival(horizon) < negligible {
		horizon = when.InverseSurvival(negligible)
	}
	step, sums, alive := (horizon-first)/float64(finer*n), make([]float64, finer*n+1), 1.0
	for k := 1; k < len(sums); k++ {
		after := when.Survival(first + float64(k)*step)
		sums[k], alive = sums[k-1]+math.Sqrt(max(alive-after, 0)), after
	}
	for part := 1; part < n; part++ {
		k, _ := slices.BinarySearch(sums, sums[len(sums)-1]*float64(part)/float64(n))
		cuts = append(cuts, first+float64(k)*step)
	}
	return cuts
}

func stageMoments(staged *reveal.Staged) (moments []Moment) {
	for _, s := range staged.Stages {
		if len(s.Odds.Outcomes) > 0 {
			moments = append(moments, Moment{s.Until, s.Until, s.Until, s.Chance, renumbered(s.Odds, staged.Odds())})
		}
	}
	return moments
}

func renumbered(some, all reveal.Odds) reveal.Odds {
	indices, k := make([]int, len(some.Outcomes)), 0
	for n, i := range some.Outcomes {
		for all.Outcomes[k] != i { // Outcomes come in order.
			k++
		}
		indices[n] = k
	}
	return reveal.Odds{Outcomes: indices, P: some.P}
}

// Select returns the costs of the moment's outcomes, given those of all.
func (m *Moment) Select(costs []float64) []float64 {
	if len(m.Odds.Outcomes) == len(costs) {
		return costs
	}
	some := make([]float64, len(m.Odds.Outcomes))
	for k, i := range m.Odds.Outcomes {
		some[k] = costs[i]
	}
	return some
}
