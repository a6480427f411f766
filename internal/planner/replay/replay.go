// Package replay serves a log of orders with a fleet, under Hedgeway's fleet plans
// and three simple policies. It takes a world, the vehicles and two logs, and
// returns each order's response under each policy, with the savings.
//
// It is a discrete-event simulation. All policies get the same orders, one at a
// time, so none can see a later one. Plans may simplify the site, but every
// response and every second of driving is that of a way that is really driven.
package replay

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/orderlog"
	"github.com/hedgeway/hedgeway/internal/planner/answer"
	"github.com/hedgeway/hedgeway/internal/planner/park/fleet"
	"github.com/hedgeway/hedgeway/internal/planner/progress"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Replay is a query that has been checked, with its Objective and its vehicles' ids filled in.
type Replay struct {
	*Query
	Loader *travel.Loader
	Warn   reveal.Warn
}

// locator finds a location on a site. A vehicle leaves from a start, so that is one node of a station.
type locator[P any] func(at travel.Location, snap float64, label travel.Label) (_ P, warning string, _ error)

// run is a replay on a site.
type run[P comparable] struct {
	*Replay
	size   size
	site   site[P]
	locate locator[P]
	// position gives the coordinates and the level of a place.
	position func(P) (world.Point, string)
	spots    spots[P]
	starts   []stop[P]
	// places holds those of the logs that have been found, and moved counts those that snap moved.
	places map[orderlog.Place]P
	moved  int
}

func (r *run[P]) placeVehicles(locate locator[P]) error {
	for k, v := range r.Vehicles {
		label := travel.Label{Name: fmt.Sprintf("vehicle %q", v.ID), Pointer: fmt.Sprintf("/vehicles/%d/start", k), Blocked: fault.StartBlocked}
		if v.Start.Name != "" {
			label.Pointer += "_place"
		}
		p, warning, err := locate(v.Start, r.Snap, label)
		if err != nil {
			return err
		}
		if r.starts = append(r.starts, stop[P]{p, v.FreeIn}); warning != "" {
			r.Warn("%s", warning)
		}
	}
	return nil
}

// place finds a place of the log that pointer points to.
func (r *run[P]) place(at orderlog.Place, pointer string) (P, error) {
	const mostWarnings = 5
	if p, known := r.places[at]; known {
		return p, nil
	}
	label := travel.Label{Name: "an order's place", Pointer: pointer, Blocked: fault.TargetBlocked}
	if at.Name != "" {
		label.Name = fmt.Sprintf("the place %q", at.Name)
	}
	p, warning, err := r.locate(travel.Location{Name: at.Name, At: at.At}, r.Snap, label)
	if warning != "" {
		if r.moved++; r.moved <= mostWarnings {
			r.Warn("%s", warning)
		} else if r.moved == mostWarnings+1 {
			r.Warn("snap moved more places of orders, which are not listed")
		}
	}
	r.places[at] = p
	return p, err
}

// past returns the places of the history's orders, and where they ended, from the oldest to the newest.
func (r *run[P]) past() (places, ends []P, _ error) {
	h, seen := r.History, map[int32]bool{}
	first := h.Len()
	for ; first > 0 && (len(seen) < mostPlaces || seen[h.Place[first-1]]); first-- {
		seen[h.Place[first-1]] = true
	}
	if first > 0 {
		r.Warn("the history has over %d different places, so only its last %d orders were learnt from", mostPlaces, h.Len()-first)
	}
	for i := first; i < h.Len(); i++ {
		o, err := r.order(h, i, "/history")
		if err != nil {
			return nil, nil, err
		}
		places, ends = append(places, o.place), append(ends, o.to)
	}
	return places, ends, nil
}

func (r *run[P]) order(l *orderlog.Log, i int, pointer string) (o order[P], err error) {
	o = order[P]{time: l.Times[i] - l.Times[0], service: l.ServiceOf(i, r.Service)}
	if o.place, err = r.place(l.Places[l.Place[i]], pointer); err == nil {
		o.to, err = r.place(l.Places[l.ToOf(i)], pointer)
	}
	return o, err
}

func (r *run[P]) replay(ctx context.Context) (*Result, error) {
	if room := r.spots.room(); room < len(r.starts) {
		return nil, fault.New(fault.Infeasible, "/vehicles", "there are %d vehicles, and room for %d to wait; add spots, or raise their capacity", len(r.starts), room)
	}
	for i := range r.Orders.Len() { // A bad place is refused before the work begins.
		if _, err := r.order(r.Orders, i, "/orders"); err != nil {
			return nil, err
		}
	}
	plans, homes, err := r.learn(ctx)
	if err != nil {
		return nil, err
	}
	policies := []policy[P]{stay[P], nearestSpot(r.site, r.spots, len(r.starts)), home[P](homes)}
	baselines := len(policies)
	for _, moveCost := range r.moveCosts() {
		policies = append(policies, plans.policy(moveCost))
	}
	shifts := make([]*shift[P], len(policies))
	for k, p := range policies {
		shifts[k] = newShift(r.site, r.spots.places, r.starts, p)
		if price := k - baselines; r.Timeline && (price < 0 || r.moveCosts()[price] == r.MoveCost) {
			shifts[k].keepTimeline(r.position)
		}
	}
	const reportEvery = 50
	for i, n := 0, r.Orders.Len(); i < n; i++ {
		if err := r.serve(ctx, i, shifts, plans); err != nil {
			return nil, r.explain(err, i)
		}
		if done := i + 1; done%reportEvery == 0 {
			progress.Advance(ctx, reportEvery/float64(n-done+reportEvery))
		}
	}
	return r.result(shifts, homes), nil
}

// serve brings every shift to the time of order i, and only then makes the order known.
func (r *run[P]) serve(ctx context.Context, i int, shifts []*shift[P], plans *plans[P]) error {
	o, err := r.order(r.Orders, i, "/orders")
	for k := 0; k < len(shifts) && err == nil; k++ {
		err = shifts[k].advance(ctx, o.time)
	}
	if err == nil {
		err = plans.observe(ctx, o)
	}
	for k := 0; k < len(shifts) && err == nil; k++ {
		err = shifts[k].dispatch(ctx, o)
	}
	if err == nil {
		err = ctx.Err()
	}
	return err
}

func (r *run[P]) explain(err error, i int) error {
	place, to := r.Orders.Places[r.Orders.Place[i]], r.Orders.Places[r.Orders.ToOf(i)]
	switch {
	case errors.Is(err, errNoVehicle):
		return fault.New(fault.Unreachable, "/orders", "no vehicle can reach %s for %s; open a way there, and away from where earlier orders end", place, r.describe(i))
	case errors.Is(err, errNoWayOn):
		return fault.New(fault.Unreachable, "/orders", "no way leads from %s to %s for %s; open one, or correct the order", place, to, r.describe(i))
	}
	return r.explainRoom(err, "at about the time of "+r.describe(i))
}

func (r *run[P]) explainRoom(err error, when string) error {
	if e, ok := errors.AsType[*fleet.NoRoomError](err); ok {
		return fault.New(fault.Infeasible, "/waiting", "%s, vehicle %q and %d others can reach room for only %[3]d; add spots, or open ways to them", when, r.Vehicles[e.Vehicle].ID, e.Room)
	}
	return err
}

func (r *run[P]) result(shifts []*shift[P], homes []int) *Result {
	result := &Result{Orders: r.Orders, Duration: shifts[0].now}
	for k, v := range r.Vehicles {
		home := answer.Spot{ID: r.spots.ids[homes[k]], At: r.spots.point(r.spots.places[homes[k]])}
		result.Vehicles, result.Homes = append(result.Vehicles, v.ID), append(result.Homes, home)
	}
	baselines, moveCosts := []*Baseline{&result.Stay, &result.NearestSpot, &result.Home}, r.moveCosts()
	for k, name := range []string{"stay", "nearest_spot", "home"} {
		baselines[k].Figures = shifts[k].finish().figures(name, r.Limit)
	}
	for k, s := range shifts[len(baselines):] {
		f := s.finish().figures("hedgeway", r.Limit)
		result.Tradeoff = append(result.Tradeoff, TradeoffPoint{moveCosts[k], f, saving(f.Responses, result.Home.Responses)})
	}
	result.Hedgeway = result.Tradeoff[slices.Index(moveCosts, r.MoveCost)].Figures
	for _, b := range baselines {
		b.Saving = saving(result.Hedgeway.Responses, b.Responses)
	}
	r.warnOf(result)
	return result
}

// warnOf says why the figures may mislead.
func (r *run[P]) warnOf(result *Result) {
	const overloaded = 0.9
	if r.historyOverlaps() {
		r.Warn("the history ends after the first order; if both count from the same origin, the policies learn from the future, and the savings are too high")
	}
	if n := r.Orders.Len(); n < fewestBatches*shortestBatch {
		r.Warn("intervals need about %d orders to be trusted, and there are %d", fewestBatches*shortestBatch, n)
	} else if u := result.Hedgeway.Utilization; u > overloaded {
		r.Warn("the fleet is busy %.0f%% of the time, so orders queue and it matters little where vehicles wait; more vehicles would help more", 100*u)
	}
}
