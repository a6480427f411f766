package replay

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/orderlog"
	"github.com/hedgeway/hedgeway/internal/planner/answer"
	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/park/coverage"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Query asks how a fleet would have served some orders. Every number must be finite.
type Query struct {
	World    world.Spec
	Vehicles []Vehicle
	Waiting  *park.Waiting
	// MoveCost is Hedgeway's price of driving, and MoveCosts are others to try.
	MoveCost  float64
	MoveCosts []float64
	// Objective is the mean when nil.
	Objective risk.Objective
	// Lookahead is nil for the plain fleet plan.
	Lookahead *coverage.Lookahead
	// Policies learn from History, and serve Orders.
	History, Orders *orderlog.Log
	// Service is the time at the place of an order that gives none.
	Service float64
	// Limit, if it is set, is the longest response that is not late.
	Limit *float64
	Snap  float64
	// Timeline adds one to the Record of each of the four policies.
	Timeline bool
}

// Vehicle is a member of the fleet at the time of the first order.
type Vehicle struct {
	ID     string // its index when empty
	Start  travel.Location
	FreeIn float64
}

// longestTime keeps sums of times exact to a microsecond. It is about thirty years.
const longestTime = 1e9

// Check refuses a query that has no meaning, and spells its logs' names as the world does.
// The caller checks the world, the spots, MoveCost, Objective and Snap.
func (q *Query) Check() error {
	duration := func(pointer string, t float64) error {
		if t >= 0 && t <= longestTime {
			return nil
		}
		return fault.Invalid(pointer, "the time is %g; give seconds, from 0 to %g", t, longestTime)
	}
	errs := []error{duration("/service", q.Service)}
	if q.Limit != nil {
		errs = append(errs, duration("/limit", *q.Limit))
	}
	for k, v := range q.Vehicles {
		errs = append(errs, duration(fmt.Sprintf("/vehicles/%d/free_in", k), v.FreeIn))
	}
	for k, c := range q.MoveCosts {
		errs = append(errs, park.CheckMoveCost(c, fmt.Sprintf("/move_costs/%d", k)))
	}
	if q.Lookahead != nil {
		errs = append(errs, q.Lookahead.Check(q.Objective))
	}
	return cmp.Or(cmp.Or(errs...), q.checkOrders())
}

func (q *Query) checkOrders() error {
	orders, history := q.Orders, q.History
	if orders.Clock == orderlog.Dates {
		return fault.Invalid("/orders", "the orders have dates but no times of day, so those of a day would all come at midnight; give each its time, or draw one")
	}
	if span := orders.Times[orders.Len()-1] - orders.Times[0]; span > longestTime {
		return fault.Invalid("/orders", "the orders span %.3g seconds, which is over thirty years; give their times in seconds, or replay a part", span)
	}
	if i := slices.IndexFunc(orders.Service, func(s float64) bool { return s > longestTime }); i >= 0 {
		return fault.Invalid("/orders", "%s has a service of %g; give seconds, up to %g", q.describe(i), orders.Service[i], longestTime)
	}
	// Plain seconds may count from any origin, so they only earn a warning.
	if q.historyOverlaps() && history.Clock != orderlog.Seconds && orders.Clock != orderlog.Seconds {
		return fault.Invalid("/history", "the history runs until %s, after the first order at %s, so the policies would learn from the future; end it earlier, with to",
			history.TimeOf(history.Len()-1).Text, orders.TimeOf(0).Text)
	}
	var err error
	if q.History, err = history.In(&q.World); err != nil {
		return fault.Invalid("/history", "%v", err)
	}
	if q.Orders, err = orders.In(&q.World); err != nil {
		return fault.Invalid("/orders", "%v", err)
	}
	return nil
}

func (q *Query) historyOverlaps() bool { return q.History.Times[q.History.Len()-1] > q.Orders.Times[0] }

// describe names order i in a sentence.
func (q *Query) describe(i int) string {
	t := q.Orders.TimeOf(i)
	return "the order at " + cmp.Or(t.Text, "time "+strconv.FormatFloat(t.Seconds, 'f', -1, 64))
}

// moveCosts lists the prices at which Hedgeway is replayed, from the lowest up.
func (q *Query) moveCosts() []float64 {
	return slices.Compact(slices.Sorted(slices.Values(append([]float64{q.MoveCost}, q.MoveCosts...))))
}

// Result is how the same orders fared under each policy.
type Result struct {
	answer.Report
	Orders *orderlog.Log
	// Duration is the time from the first order to the last.
	Duration float64
	// Vehicles holds their ids, and Homes their spots under that policy.
	Vehicles []string
	Homes    []answer.Spot

	Stay, NearestSpot, Home Baseline
	Hedgeway                Figures
	// Tradeoff has Hedgeway at each price of driving, from the lowest up.
	Tradeoff []TradeoffPoint
}

// Baseline is a simple policy, and what Hedgeway saves on it.
type Baseline struct {
	Figures
	Saving Saving
}

// TradeoffPoint is Hedgeway at one price of driving, and what it saves on fixed homes.
type TradeoffPoint struct {
	MoveCost float64
	Figures
	Saving Saving
}

// Baselines lists the simple policies.
func (r *Result) Baselines() []Baseline { return []Baseline{r.Stay, r.NearestSpot, r.Home} }

// Policies lists the simple policies, and then Hedgeway.
func (r *Result) Policies() []Figures {
	return []Figures{r.Stay.Figures, r.NearestSpot.Figures, r.Home.Figures, r.Hedgeway}
}
