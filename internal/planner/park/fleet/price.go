package fleet

import (
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/park"
)

// Motion is a fleet on its ways.
type Motion struct {
	// Driving is the time of all the ways together.
	Driving float64
	// Breaks are the times at which a cost can jump or a vehicle starts or stops. All are at rest after the latest.
	Breaks []float64
	// Jumps is set if costs do jump, as they do on lanes.
	Jumps bool
	// Parts is into how many the time until then is cut, besides.
	Parts int
	// Costs returns the least cost of each outcome for a reveal at time t, which may be +Inf.
	Costs func(t float64) ([]float64, error)
}

// Price returns the figures of a motion, the price of driving included.
func Price(terms *park.Terms, motion *Motion) (park.Figures, error) {
	horizon := slices.Max(append(motion.Breaks, 0))
	sum := park.Figures{Value: terms.MoveCost * motion.Driving, Driving: motion.Driving}
	var err error
	var resting []float64
	at := func(m *Moment, t float64) park.Figures {
		costs := resting
		if err == nil && (t <= horizon || resting == nil) {
			costs, err = motion.Costs(t)
		}
		if err != nil {
			return park.Figures{}
		}
		if t > horizon {
			resting = costs
		}
		return terms.Measure(m.Odds)(m.Select(costs))
	}
	moments, dearest, most := Moments(terms.Schedule, horizon, motion.Parts, motion.Breaks...), 0, 0.0
	for k := range moments {
		m := &moments[k]
		f := at(m, m.Time)
		if m.From < m.To && m.From < horizon && (motion.Jumps || k == 0) { // On a lane, a cost is highest just after the vehicle has entered it.
			const justAfter = 2e-8
			f.Worst = max(f.Worst, at(m, min(m.From+justAfter, m.To)).Worst)
		}
		if sum = sum.Plus(f.Times(m.Chance)); f.Worst > most {
			dearest, most = k, f.Worst
		}
	}
	if m := &moments[dearest]; m.From < m.To && m.From < horizon && !math.IsInf(most, 1) {
		from := moments[max(dearest-1, 0)].Time
		sum.Worst = max(sum.Worst, peak(min(from, m.From), min(m.To, horizon), min(motion.Parts/2, 24), func(t float64) float64 { return at(m, t).Worst }))
	}
	return sum, err
}

// peak returns the highest value of f that some steps of golden-section search find between a and b.
func peak(a, b float64, steps int, f func(float64) float64) float64 {
	x := a + (b-a)/math.Phi
	most := f(x)
	for range steps {
		y := a + b - x
		value := f(y)
		if value > most {
			x, y, most = y, x, value
		}
		if y < x {
			a = y
		} else {
			b = y
		}
	}
	return most
}
