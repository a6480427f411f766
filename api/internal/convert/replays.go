package convert

import (
	"time"

	"github.com/hedgeway/hedgeway/api/internal/wire"
	"github.com/hedgeway/hedgeway/internal/orderlog"
	"github.com/hedgeway/hedgeway/internal/planner/park/coverage"
	"github.com/hedgeway/hedgeway/internal/planner/replay"
)

// ReplayQuery converts a request for a replay.
func (r *Reader) ReplayQuery(w *wire.ReplayRequest) *replay.Query {
	if w.Lookahead != nil && w.Lookahead.BusyTime != nil {
		r.invalid("/lookahead/busy_time", "a replay measures busy_time as it goes, and gives it in its answer; remove it")
	}
	q := &replay.Query{
		World: worldReader{r}.world(&w.World),
		Vehicles: each("/vehicles", w.Vehicles, func(at string, v *wire.Vehicle) replay.Vehicle {
			start := r.location(at, "a vehicle", v.Start, v.StartPlace, v.StartLevel, "start", "start_place", "start_level")
			return replay.Vehicle{ID: or(v.ID, ""), Start: start, FreeIn: or(v.FreeIn, 0)}
		}),
		Waiting:   r.waiting(w.Waiting),
		MoveCost:  or(w.MoveCost, 0),
		MoveCosts: w.MoveCosts,
		Objective: modelReader{r}.objective(w.Objective),
		Lookahead: r.lookahead(w.Lookahead),
		History:   r.orders("/history", &w.History),
		Orders:    r.orders("/orders", &w.Orders),
		Service:   or(w.Service, 0),
		Limit:     w.Limit,
		Snap:      or(w.Snap, 0),
		Timeline:  or(w.Timeline, false),
	}
	q.World.Warnings = r.warnings // Areas have shapes too.
	return q
}

func (r *Reader) lookahead(w *wire.Lookahead) *coverage.Lookahead {
	if w == nil {
		return nil
	}
	return &coverage.Lookahead{HalfLife: or(w.HalfLife, coverage.DefaultHalfLife), BusyTime: or(w.BusyTime, 0)}
}

// liveLookahead must come before the request's demand, which it weighs.
func (r *Reader) liveLookahead(w *wire.FleetRequest) *coverage.Lookahead {
	l := r.lookahead(w.Lookahead)
	switch {
	case l == nil:
	case w.Lookahead.BusyTime == nil:
		r.invalid("/lookahead/busy_time", "lookahead needs busy_time; give the mean time for which an order occupies a vehicle, which a replay's answer has")
	case w.Lookahead.HalfLife != nil && (w.Demand == nil || w.Demand.Log == nil):
		r.invalid("/lookahead/half_life", "half_life weighs the orders of demand.log, and there is none; remove it, and weigh the outcomes yourself")
	case l.HalfLife > 0:
		r.halfLife = l.HalfLife
	}
	return l
}

func (r *Reader) orders(at string, w *wire.Orders) *orderlog.Log {
	switch {
	case !r.exactlyOne(at, at[1:], w, "list", "log"):
		return nil
	case w.Log != nil:
		return r.storedLog(at, *w.Log, w.From, w.To)
	}
	r.only(at, "a list of orders", w, []string{"list"})
	return r.OrderList(at+"/list", w.List)
}

// Replay converts the result of a replay.
func Replay(r *replay.Result, took time.Duration) wire.Replay {
	w := wire.Replay{
		Orders: wire.Whole(r.Orders.Len()), Duration: r.Duration,
		Policies: wire.ReplayPolicies{
			Stay: policyFigures(r.Stay.Figures), NearestSpot: policyFigures(r.NearestSpot.Figures),
			Home: policyFigures(r.Home.Figures), Hedgeway: policyFigures(r.Hedgeway),
		},
		Savings: wire.Savings{Stay: saving(r.Stay.Saving), NearestSpot: saving(r.NearestSpot.Saving), Home: saving(r.Home.Saving)},
		Tradeoff: all(r.Tradeoff, func(p replay.TradeoffPoint) wire.TradeoffPoint {
			return wire.TradeoffPoint{MoveCost: p.MoveCost, Figures: policyFigures(p.Figures), Saving: saving(p.Saving)}
		}),
		Warnings: notNil(r.Warnings),
		Stats:    stats(r.Report, took),
	}
	for k, home := range r.Homes {
		w.Homes = append(w.Homes, wire.Home{Vehicle: r.Vehicles[k], Spot: home.ID, At: position(home.At)})
	}
	if r.Hedgeway.Timeline != nil {
		w.Timeline = &wire.Timeline{
			Times: all(r.Orders.Times, func(t float64) float64 { return t - r.Orders.Times[0] }),
			Stay:  policyTimeline(r.Stay.Record), NearestSpot: policyTimeline(r.NearestSpot.Record),
			Home: policyTimeline(r.Home.Record), Hedgeway: policyTimeline(r.Hedgeway.Record),
		}
	}
	return w
}

func policyTimeline(r *replay.Record) wire.PolicyTimeline {
	drive := func(d replay.Drive) wire.Drive {
		w := wire.Drive{Level: optional(d.Level), Path: path(d.Path)}
		if d.Order != replay.NoOrder {
			w.Order = new(wire.Whole(d.Order))
		}
		return w
	}
	return wire.PolicyTimeline{
		Responses: r.Responses, IdleDriving: r.Timeline.IdleDriving, Until: r.Timeline.Until,
		Drives: all(r.Timeline.Drives, func(drives []replay.Drive) []wire.Drive { return all(drives, drive) }),
	}
}

func policyFigures(f replay.Figures) wire.PolicyFigures {
	return wire.PolicyFigures{
		MeanResponse: f.MeanResponse, P95Response: f.P95Response, Late: f.Late,
		IdleDriving: f.IdleDriving, BusyTime: f.BusyTime, Utilization: f.Utilization,
	}
}

func saving(s replay.Saving) wire.Saving {
	return wire.Saving{Response: s.Response, Interval: s.Interval, Share: s.Share, ShareInterval: s.ShareInterval}
}
