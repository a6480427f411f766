package convert

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/api/internal/wire"
	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/orderlog"
	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/planner/demand"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
)

// OrderList converts the orders in a request. It returns nil after a fault.
func (r *Reader) OrderList(at string, orders []wire.Order) *orderlog.Log {
	converted := each(at, orders, r.order)
	if r.err != nil {
		return nil
	}
	l, err := orderlog.FromList(converted)
	r.fail(at, err)
	return l
}

func (r *Reader) order(at string, w *wire.Order) orderlog.Order {
	placeOf := func(p *wire.Point, name *string, pointField, nameField string) *orderlog.Place {
		l := r.location(at, "an order", p, name, nil, pointField, nameField, "")
		return &orderlog.Place{Name: l.Name, At: l.At}
	}
	o := orderlog.Order{Time: *r.time(at+"/time", &w.Time), Place: *placeOf(w.Target, w.Place, "target", "place"), Service: w.Service}
	if w.To != nil || w.ToPlace != nil {
		o.To = placeOf(w.To, w.ToPlace, "to", "to_place")
	}
	return o
}

func (r *Reader) time(at string, w *wire.Time) *orderlog.Time {
	if w == nil {
		return nil
	}
	if seconds, err := w.AsSeconds(); err == nil {
		return &orderlog.Time{Seconds: seconds}
	}
	text, err := w.AsDateTime()
	r.fail(at, err)
	return &orderlog.Time{Text: text}
}

// storedLog returns a period of a log, for the object that at points to. It returns nil after a fault.
func (r *Reader) storedLog(at, id string, from, to *wire.Time) *orderlog.Log {
	first, end := r.time(at+"/from", from), r.time(at+"/to", to)
	if r.err != nil {
		return nil
	}
	l, err := r.uploads.OrderLog(r.ctx, id)
	if r.fail(at+"/log", err); err != nil {
		return nil
	}
	l, err = l.Between(first, end)
	r.fail(at, err)
	return l
}

const logAt = "/demand/log"

// demandFromLog gives a scenario an outcome for each place of a log, or else a sample.
func (r *Reader) demandFromLog(d *wire.Demand, s *planner.Scenario) {
	l := r.storedLog("/demand", *d.Log, d.From, d.To)
	if l == nil {
		return
	}
	l, err := l.WithoutTo().In(&s.World)
	if r.fail(logAt, err); err != nil {
		return
	}
	counts, weights := l.Counts(), l.Weights(cmp.Or(r.halfLife, math.Inf(1)))
	total := floats.Sum(weights)
	named := slices.ContainsFunc(counts, func(c orderlog.Count) bool { return l.Places[c.Place].Name != "" })
	r.logDemand = true
	switch {
	case r.onLayout && d.Representatives != nil:
		r.invalid("/demand/representatives", "on a layout every place is planned for as it is; leave representatives out")
	case r.onLayout, named && d.Representatives == nil && !r.GroupLog:
		r.canGroup = !r.onLayout
		s.Demand, s.Outcomes = nil, all(counts, func(c orderlog.Count) planner.Outcome {
			p := l.Places[c.Place]
			return planner.Outcome{ID: p.String(), Place: p.Name, Target: p.At, Probability: new(weights[c.Place] / total)}
		})
	default:
		names, err := travel.NewNames(&s.World)
		r.fail("", err)
		s.Demand.Samples = all(counts, func(c orderlog.Count) demand.Sample {
			p := l.Places[c.Place]
			if p.Name != "" {
				p.At = names[p.Name]
			}
			return demand.Sample{Point: p.At, Weight: weights[c.Place]}
		})
		if r.GroupLog {
			s.Warnings = append(s.Warnings, fmt.Sprintf("the log's %d places are too many to plan for one by one within this server's limits, "+
				"so they were grouped, and branches lack their names; set demand.representatives to choose the number of groups", len(counts)))
		}
	}
}

// CanGroupLog reports whether converting again with GroupLog would give a smaller query.
func (r *Reader) CanGroupLog() bool { return r.canGroup && r.err == nil }

// Locator returns a function that points the planner's faults at the log, where they are in outcomes or samples made from one.
func (r *Reader) Locator() func(error) error {
	logDemand := r.logDemand
	return func(err error) error {
		f, ok := errors.AsType[*fault.Error](err)
		if !ok || !logDemand || !strings.HasPrefix(f.Pointer, "/outcomes") && !strings.HasPrefix(f.Pointer, "/demand/samples") {
			return err
		}
		moved := *f
		moved.Pointer = logAt
		return &moved
	}
}
