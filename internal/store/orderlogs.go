package store

import (
	"context"
	"time"

	"github.com/hedgeway/hedgeway/internal/orderlog"
)

// OrderLogSummary is what is stored of an order log beside its orders.
type OrderLogSummary struct {
	// These describe the file that it came from.
	Name     string                    `json:"name,omitempty"`
	Format   string                    `json:"format"`
	Columns  map[orderlog.Field]string `json:"columns"`
	Warnings []string                  `json:"warnings,omitempty"`

	Orders int `json:"orders"`
	// Places counts the different places at which there are orders.
	Places  int            `json:"places"`
	MeanGap *float64       `json:"mean_gap,omitempty"`
	Clock   orderlog.Clock `json:"clock"`
	First   StoredTime     `json:"first"`
	Last    StoredTime     `json:"last"`
}

// StoredTime is the stored form of orderlog.Time.
type StoredTime struct {
	Text    string  `json:"text,omitempty"`
	Seconds float64 `json:"seconds,omitempty"`
}

// OrderLogInfo describes a stored order log without its orders.
type OrderLogInfo struct {
	ID      string
	Created time.Time
	OrderLogSummary
}

// OrderLogs are the stored order logs.
type OrderLogs struct {
	uploads[*orderlog.Log, OrderLogSummary]
}

var orderLogKind = uploadKind[*orderlog.Log, OrderLogSummary]{
	noun: "order log", route: "/v1/order-logs", table: "order_logs", dataTable: "order_log_data", encode: encodeOrderLog, decode: decodeOrderLog,
}

func orderLogInfoOf(e entry[OrderLogSummary]) OrderLogInfo {
	return OrderLogInfo{e.id, e.created, e.summary}
}

// Put is Maps.Put for the log in a file of some name.
func (ls *OrderLogs) Put(ctx context.Context, file *orderlog.File, name string) (info OrderLogInfo, isNew bool, err error) {
	l := file.Log
	summary := OrderLogSummary{
		Name: name, Format: file.Format, Columns: file.Columns, Warnings: file.Warnings,
		Orders: l.Len(), Places: len(l.Counts()), Clock: l.Clock, First: StoredTime(l.TimeOf(0)), Last: StoredTime(l.TimeOf(l.Len() - 1)),
	}
	if gap, known := l.MeanGap(); known {
		summary.MeanGap = &gap
	}
	e, isNew, err := ls.put(ctx, l.ID, l, summary)
	return orderLogInfoOf(e), isNew, err
}

// Info describes one order log, or fails with fault.NotFound.
func (ls *OrderLogs) Info(ctx context.Context, id string) (OrderLogInfo, error) {
	e, err := ls.entry(ctx, id)
	return orderLogInfoOf(e), err
}

// List is Maps.List for order logs.
func (ls *OrderLogs) List(ctx context.Context, page Page) (_ []OrderLogInfo, next string, _ error) {
	entries, next, err := ls.entries(ctx, page)
	return convert(entries, orderLogInfoOf), next, err
}

// Delete is Maps.Delete for an order log.
func (ls *OrderLogs) Delete(ctx context.Context, id string) error {
	return ls.remove(ctx, id)
}

// Get is Maps.Get for an order log.
func (ls *OrderLogs) Get(ctx context.Context, id string) (*orderlog.Log, error) {
	return ls.get(ctx, id)
}
