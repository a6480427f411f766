package convert

import (
	"net/url"
	"slices"
	"strings"

	"github.com/hedgeway/hedgeway/api/internal/wire"
	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/orderlog"
	"github.com/hedgeway/hedgeway/internal/store"
)

// OrderLogOptions reads the query parameters of a log's upload.
func OrderLogOptions(query url.Values, maxOrders int) (orderlog.Options, error) {
	o := orderlog.Options{
		MaxOrders:      maxOrders,
		Columns:        map[orderlog.Field]string{},
		DateOrder:      orderlog.DateOrder(query.Get("date_order")),
		TimeUnit:       orderlog.Unit(query.Get("time_unit")),
		ServiceUnit:    orderlog.Unit(query.Get("service_unit")),
		SkipIncomplete: query.Get("incomplete") == "skip",
	}
	for _, field := range orderlog.Fields {
		o.Columns[field] = query.Get(field.Option())
	}
	if text := query.Get("time_zone"); text != "" {
		var err error
		// A plus that is not escaped arrives as a space.
		if o.TimeZone, err = orderlog.ParseZone(strings.Replace(text, " ", "+", 1)); err != nil {
			return o, fault.Invalid("", "the query parameter time_zone is wrong: %v", err)
		}
	}
	return o, nil
}

// OrderLog converts the description of a stored order log.
func OrderLog(info store.OrderLogInfo) wire.OrderLog {
	l := wire.OrderLog{
		ID: info.ID, Format: info.Format, Name: optional(info.Name), CreatedAt: info.Created,
		Orders: wire.Whole(info.Orders), Places: wire.Whole(info.Places), MeanGap: info.MeanGap,
		Clock: wire.OrderLogClock(info.Clock), First: Time(orderlog.Time(info.First)), Last: Time(orderlog.Time(info.Last)),
		Columns: map[string]string{}, Warnings: notNil(info.Warnings),
	}
	for field, heading := range info.Columns {
		l.Columns[string(field)] = heading
	}
	return l
}

// OrderLogs converts a list of stored order logs.
func OrderLogs(infos []store.OrderLogInfo, next string) wire.OrderLogList {
	return wire.OrderLogList{OrderLogs: all(infos, OrderLog), Next: optional(next)}
}

// MostSummarizedPlaces bounds the places of an OrderLogSummary.
const MostSummarizedPlaces = 10_000

// OrderLogSummary says where and when a log's orders come.
func OrderLogSummary(l *orderlog.Log) wire.OrderLogSummary {
	counts := l.Counts()
	w := wire.OrderLogSummary{Places: all(counts[:min(len(counts), MostSummarizedPlaces)], func(c orderlog.Count) wire.PlaceCount {
		place := l.Places[c.Place]
		if place.Name != "" {
			return wire.PlaceCount{Place: &place.Name, Orders: wire.Whole(c.Orders)}
		}
		return wire.PlaceCount{Target: new(position(place.At)), Orders: wire.Whole(c.Orders)}
	})}
	if gap, known := l.WorkingGap(); known {
		w.WorkingGap = &gap
	}
	for percent := range 101 {
		at := l.Times[percent*(l.Len()-1)/100]
		if before, _ := slices.BinarySearch(l.Times, at); percent == 0 || int(w.Percentiles[len(w.Percentiles)-1].OrdersBefore) < before {
			w.Percentiles = append(w.Percentiles, wire.Percentile{OrdersBefore: wire.Whole(before), Time: Time(l.TimeOf(before))})
		}
	}
	return w
}

// Time converts the time of an order.
func Time(t orderlog.Time) (w wire.Time) {
	// A text and a finite number always have an encoding.
	if t.Text != "" {
		_ = w.FromDateTime(t.Text)
	} else {
		_ = w.FromSeconds(t.Seconds)
	}
	return w
}
