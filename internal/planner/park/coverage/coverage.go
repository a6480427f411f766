// Package coverage chooses a fleet's spots for the next several orders. It takes
// a fleet.Problem, whose mean reveal time is the gap between orders, and how long
// an order occupies a vehicle. It returns a lineup.
//
// The model is expected coverage, as in ambulance redeployment (MEXCLP), with
// response times in place of a radius. By the time an order comes, earlier ones
// have taken each vehicle with some chance q. So the best-placed vehicle serves
// it with the chance 1 − q, the second best with q(1 − q), and else the third.
// The mean is taken over several times, each of which finds the vehicles
// further along their ways. It is minimised by local search with ejection chains.
package coverage

import (
	"math"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
)

// The model's constants were chosen on replays. docs/replays.md has the figures on others.
const (
	// The orders are taken to come at the middle of each of some steps, measured in mean gaps.
	steps, stepLength = 5, 0.75
	// Below this utilization a lineup lasts for several orders, which then share the price of driving to it.
	fullPriceFrom = 1.0 / 3
	// Where driving is free, a fleet would chase every small change in the odds.
	leastMoveCost = 0.02
	// With a greater q the second best vehicle would count for more than the best.
	mostTaken = 0.5
)

// outOfReach stands in for an infinite cost.
const outOfReach = 1e9

// DefaultHalfLife follows a change of demand within a shift or two, and still rests on over a thousand orders.
const DefaultHalfLife = 500

// Lookahead asks for this model.
type Lookahead struct {
	// HalfLife is the number of later orders after which an order counts half.
	HalfLife float64
	// BusyTime is how long an order occupies a vehicle. A replay measures its own.
	BusyTime float64
}

// Check refuses a half-life that would leave too few orders to plan from, and any objective but the mean.
func (l *Lookahead) Check(objective risk.Objective) error {
	const shortest = 10
	if _, mean := objective.(risk.Expected); !mean {
		return fault.Invalid("/objective", "lookahead lowers the mean response, and no other objective; leave one of them out")
	}
	if l.BusyTime < 0 {
		return fault.Negative("/lookahead/busy_time", l.BusyTime)
	}
	if !(l.HalfLife >= shortest) {
		return fault.Invalid("/lookahead/half_life", "half_life is %g; give a number of orders from %d up, such as %d", l.HalfLife, shortest, DefaultHalfLife)
	}
	return nil
}

// model is how orders take vehicles, and what driving costs.
type model struct {
	vehicles                    int
	meanGap, busyTime, moveCost float64
}

// time is that of an order in some step.
func (m model) time(step int) float64 { return (float64(step) + 0.5) * stepLength * m.meanGap }

// taken is q at time t: the orders that came since now and still occupy a vehicle, shared among the fleet.
func (m model) taken(t float64) float64 {
	return min(m.utilization(min(t, m.busyTime)), mostTaken)
}

func (m model) utilization(busyTime float64) float64 {
	if m.meanGap == 0 {
		return 1
	}
	return busyTime / m.meanGap / float64(m.vehicles)
}

// price is that of a drive. Only the part before the next order counts, since the fleet is then planned again.
func (m model) price(drive float64) float64 {
	const leastShare = 0.02
	if m.meanGap > 0 {
		drive = -m.meanGap * math.Expm1(-drive/m.meanGap)
	}
	share := min(max(m.utilization(m.busyTime)/fullPriceFrom, leastShare), 1)
	return share * max(m.moveCost, leastMoveCost) * drive
}
