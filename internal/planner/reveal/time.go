package reveal

import (
	"math"
	"sort"
)

// Time describes a random time T.
type Time struct {
	// Earliest is the least value of T.
	Earliest float64
	// Survival is P(T > t).
	Survival func(t float64) float64
	// Excess is E[max(T − t, 0)].
	Excess     func(t float64) float64
	Memoryless bool
	// Atoms, if T has only some values, lists them in rising order.
	Atoms []float64
}

// fromZero takes a time that rounding has made negative for 0, where the laws' special functions would panic.
func (t Time) fromZero() Time {
	survival, excess := t.Survival, t.Excess
	t.Survival = func(s float64) float64 { return survival(max(s, 0)) }
	t.Excess = func(s float64) float64 { return excess(max(s, 0)) }
	return t
}

// after returns the time still to wait when elapsed has passed without a reveal.
func (t Time) after(elapsed float64) (Time, error) {
	// Further out, the tails of the laws lose their digits.
	const leastChance = 1e-12
	if elapsed == 0 {
		return t, nil
	}
	chance := t.Survival(elapsed)
	if !(chance > leastChance) {
		return t, errOverdue(elapsed)
	}
	rest := Time{
		Earliest: max(t.Earliest-elapsed, 0),
		Survival: func(s float64) float64 { return t.Survival(elapsed+s) / chance },
		Excess:   func(s float64) float64 { return t.Excess(elapsed+s) / chance },
	}
	if t.Atoms == nil {
		return rest, nil
	}
	// Survival must jump exactly at the atoms, however their times round.
	passed := sort.Search(len(t.Atoms), func(k int) bool { return t.Atoms[k] > elapsed })
	for _, atom := range t.Atoms[passed:] {
		rest.Atoms = append(rest.Atoms, atom-elapsed)
	}
	rest.Earliest = rest.Atoms[0]
	rest.Survival = func(s float64) float64 {
		if n := sort.Search(len(rest.Atoms), func(k int) bool { return rest.Atoms[k] > s }); n > 0 {
			return t.Survival(t.Atoms[passed+n-1]) / chance
		}
		return 1
	}
	return rest, nil
}

// InverseSurvival returns the first time that T outlives with at most the given chance, or +Inf.
func (t Time) InverseSurvival(chance float64) float64 {
	// The order of floats that are not negative is the order of their bits.
	lo, hi := math.Float64bits(t.Earliest), math.Float64bits(math.Inf(1))
	for lo < hi {
		if middle := lo + (hi-lo)/2; t.Survival(math.Float64frombits(middle)) > chance {
			lo = middle + 1
		} else {
			hi = middle
		}
	}
	return math.Float64frombits(lo)
}

// MeanResidual is the mean time still to wait at s, given no reveal by then.
func (t Time) MeanResidual(s float64) float64 {
	if alive := t.Survival(s); alive > 0 {
		return t.Excess(s) / alive
	}
	return 0
}

// MeanSurvival is the mean of Survival between two times.
func (t Time) MeanSurvival(from, to float64) float64 {
	least := t.Survival(to)
	if to <= from {
		return least
	}
	// The bounds repair the rounding of a long tail.
	return min(max((t.Excess(from)-t.Excess(to))/(to-from), least), t.Survival(from))
}
