// Package layout is the park.Site of a world of lanes. It takes a layout, the
// outcomes and the spots as a request gives them, and returns the figures and
// the ways of drives.
//
// A vehicle finishes the lane that it is on, so between two nodes each remaining
// cost falls as fast as time passes. Every objective shifts with the costs, so
// the mean over the reveal time is a finite sum over the lanes of a way, and is exact.
package layout

import (
	"context"
	"math"

	"github.com/hedgeway/hedgeway/internal/lanes"
	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Position is a vehicle that will be at Next after Delay, and can change its plan there.
type Position struct {
	Next  lanes.Place
	Delay lanes.Time
}

// Site is a layout with its targets and spots, for the time of one query. It is not safe for concurrent use.
type Site struct {
	*park.Terms
	*targets
	// Before is the layout as the vehicle must treat it until the reveal.
	Before *travel.Lanes
	Spots  []Spot
	// Areas are the outlines of the waiting areas.
	Areas []world.Polygon
}

// Spot is a place to wait at.
type Spot struct {
	ID    string
	Place lanes.Place
	// Capacity is 1 when 0.
	Capacity int
}

func (s *Site) ways(from Position, to []Position) *lanes.Ways {
	places := make([]lanes.Place, len(to))
	for k := range to {
		places[k] = to[k].Next
	}
	return s.tree(s.Before, from.Next).Ways(places...)
}

// Moves implements park.Site.
func (s *Site) Moves(ctx context.Context, from Position, to []Position, span float64) ([]park.Move[Position], error) {
	ways, left := s.ways(from, to), lanes.Ticks(span)-from.Delay
	// found[k] is the stop at which the span ends on the way to stop k.
	found := make([]int, len(ways.Stops))
	for k, stop := range ways.Stops {
		if found[k] = k; stop.Previous >= 0 && !ways.Stops[stop.Previous].Time.Before(left) {
			found[k] = found[stop.Previous]
		}
	}
	moves := make([]park.Move[Position], len(to))
	for k, end := range ways.Ends {
		if moves[k].Drive = math.Inf(1); end >= 0 {
			stop := ways.Stops[found[end]]
			moves[k] = park.Move[Position]{End: Position{stop.Place, max(stop.Time-left, 0)}, Cost: span, Drive: (from.Delay + ways.Stops[end].Time).Seconds()}
		}
	}
	return moves, ctx.Err()
}

// Remaining implements park.Site.
func (s *Site) Remaining(ctx context.Context, at []Position, odds reveal.Odds) ([]park.Figures, error) {
	figures := make([]park.Figures, len(at))
	if len(odds.Outcomes) == 0 {
		return figures, nil
	}
	q, asking := byPlace(at)
	if len(s.Chances) > 0 {
		q.visit = func(k int, costs []float64) {
			for _, i := range asking[k] {
				figures[i].Risks = s.Risks(func(limit float64) float64 {
					return risk.Exceedance(odds.P, costs, lanes.Round(limit-at[i].Delay.Seconds()))
				})
			}
		}
	}
	standing, err := s.standing(ctx, s.Terms, q, odds)
	for k, f := range standing {
		for _, i := range asking[k] {
			delay := at[i].Delay.Seconds()
			figures[i].Value, figures[i].Remaining, figures[i].Worst = f.value+delay, f.mean+delay, lanes.Round(f.worst+delay)
		}
	}
	return figures, err
}

// byPlace returns the query for the places that some positions lead to, and for each the indices of those positions.
func byPlace(at []Position) (q query, asking [][]int) {
	index := make(map[lanes.Place]int, len(at))
	for i, p := range at {
		k, known := index[p.Next]
		if !known {
			k, index[p.Next], q.places, asking = len(asking), len(asking), append(q.places, p.Next), append(asking, nil)
		}
		asking[k], q.onTheWay = append(asking[k], i), q.onTheWay || p.Delay > 0
	}
	return q, asking
}

// approach is the time from the stop before up to and including a stop.
type approach struct {
	from, to float64
	// alive and after are the chances that no reveal has come by its start, and by its end.
	alive, after float64
	// excess is the mean time by which the reveal is later than its end.
	excess float64
	// onLane are the figures of a reveal in that time, and atRest those of any that finds the vehicle at the stop.
	onLane, atRest park.Figures
}

// Integrate implements park.Site, for a vehicle without a delay.
func (s *Site) Integrate(ctx context.Context, from Position, to []Position) ([]park.Figures, error) {
	when, ways := s.Schedule.(*reveal.Continuous), s.ways(from, to)
	odds, approaches, isEnd := when.Odds(), make([]approach, len(ways.Stops)), make([]bool, len(ways.Stops))
	for _, end := range ways.Ends {
		if end >= 0 {
			isEnd[end] = true
		}
	}
	var q query
	var asked []int // the stops at or before which a reveal can come
	for k, stop := range ways.Stops {
		a := &approaches[k]
		a.to, a.alive = stop.Time.Seconds(), 1
		if a.after, a.excess = when.Survival(a.to), when.Excess(a.to); stop.Previous >= 0 {
			a.from, a.alive = approaches[stop.Previous].to, approaches[stop.Previous].after
		}
		if a.alive > 0 && (a.to >= when.Earliest || isEnd[k]) {
			q.places, q.onTheWay, asked = append(q.places, stop.Place), q.onTheWay || !isEnd[k], append(asked, k)
		}
	}
	if len(s.Chances) > 0 {
		q.visit = func(k int, costs []float64) {
			a := &approaches[asked[k]]
			a.onLane.Risks = s.Risks(func(limit float64) float64 { return a.exceedance(when, costs, limit) })
			a.atRest.Risks = s.Risks(func(limit float64) float64 { return risk.Exceedance(odds.P, costs, limit) })
		}
	}
	standing, err := s.standing(ctx, s.Terms, q, odds)
	if err != nil {
		return nil, err
	}
	for n, k := range asked {
		a, f := &approaches[k], standing[n]
		a.atRest.Value, a.atRest.Remaining, a.atRest.Worst = f.value, f.mean, f.worst
		if a.to >= when.Earliest {
			chance, delay := max(a.alive-a.after, 0), 0.0
			if previous := ways.Stops[k].Previous; previous >= 0 { // The bounds repair the rounding of a long tail.
				delay = min(max((a.to-a.from)*a.alive-(approaches[previous].excess-a.excess), 0), (a.to-a.from)*chance)
			}
			here := park.Figures{Value: f.value, Remaining: f.mean}.Times(chance)
			a.onLane.Value, a.onLane.Remaining = here.Value+delay, here.Remaining+delay
			a.onLane.Worst = lanes.Round(f.worst + a.to - max(a.from, when.Earliest))
		}
	}
	for k, stop := range ways.Stops { // From here on, onLane covers the whole way.
		if stop.Previous >= 0 {
			approaches[k].onLane = approaches[k].onLane.Plus(approaches[stop.Previous].onLane)
		}
	}
	figures, wait := make([]park.Figures, len(to)), when.MeanTime()
	for k, end := range ways.Ends {
		if figures[k] = park.Impossible; end >= 0 {
			a := &approaches[end]
			figures[k] = a.onLane.Plus(a.atRest.Times(a.after)).Plus(park.Figures{Value: wait, Before: wait, Driving: a.to})
		}
	}
	return figures, nil
}

// exceedance is the chance of a reveal during the approach that leaves more than limit, given the costs from its end.
func (a *approach) exceedance(when *reveal.Continuous, costs []float64, limit float64) (sum float64) {
	for i, p := range when.Odds().P {
		if safeFrom := a.to + costs[i] - limit; costs[i] > limit {
			sum += p * (a.alive - a.after)
		} else if safeFrom -= lanes.Resolution / 2; safeFrom > a.from {
			sum += p * (a.alive - when.Survival(safeFrom))
		}
	}
	return sum
}
