package polish

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
)

// Goal is what a strategy is polished for.
type Goal struct {
	*strategy.Evaluator
	// Prices has the charge for a unit of each risk, or is nil.
	Prices []float64
	// Within says which exposures to keep within their limits. Any other is kept there if it begins there.
	Within map[Exposure]bool
	// Incumbent, if there is one, lets a polish give up once it has no hope of beating that strategy.
	Incumbent *strategy.Strategy
}

// Merit is a strategy's value, with the charges for its risks.
func (g Goal) Merit(s *strategy.Strategy) float64 {
	return s.Value + floats.Dot(g.Prices, s.Risks[:len(g.Prices)])
}

// Excess is by how much a strategy breaks max_remaining.
func (g Goal) Excess(s *strategy.Strategy) float64 { return max(s.Worst-g.MaxRemaining, 0) }

// Exposure is an outcome, a chance constraint and a place at which the reveal may find
// the vehicle: that at an atom of the reveal time, or, for the Time +Inf, where it comes
// to rest. The risk jumps as the remaining cost there passes the constraint's limit.
type Exposure struct {
	Time float64
	// Outcome is an index into the odds at that time, and Chance one into the constraints.
	Outcome, Chance int
}

// Standing is how a strategy fares at an Exposure.
type Standing struct {
	Exposure
	// Excess is by how much the cost is over the limit, and Charge what that adds to the merit if it is.
	Excess, Charge float64
	// Weight is the chance that the reveal finds the vehicle there.
	Weight float64
}

// Standings lists the exposures of a strategy that have a price, and that it has time to change.
func (g Goal) Standings(s *strategy.Strategy) (list []Standing) {
	for j, knot := range s.Knots {
		at, chance, p := knot.Time, 0.0, g.Schedule.Odds().P
		switch time, anyTime := g.Schedule.(*reveal.Continuous); {
		case !anyTime:
			chance, p = s.Legs[j].Chance, s.Legs[j].Odds.P
		case knot.Atom:
			chance = time.Survival(math.Nextafter(at, 0)) - time.Survival(at)
		case j == len(s.Knots)-1:
			at, chance = math.Inf(1), time.Survival(at)
		}
		for c := 0; c < len(g.Prices) && at > 0; c++ {
			for n := range knot.Cones {
				if charge := g.Prices[c] * chance * p[n]; charge > 0 {
					list = append(list, Standing{Exposure{at, n, c}, knot.Cones[n].Cost - g.Chances[c].Limit, charge, chance})
				}
			}
		}
	}
	return list
}
