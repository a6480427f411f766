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

var orderLogKind = uploadKind[*orderlog.Log, OrderLogSummary]{
	noun: "order log", route: "/v1/order-logs", table: "order_logs", dataTable: "order_log_data", encode: encodeOrderLog, decode: decodeOrderLog,
}

func orderLogInfoOf(e entry[OrderLogSummary]) OrderLogInfo {
	return OrderLogInfo{e.id, e.created, e.summary}
}

// PutOrderLog is PutMap for the log in a file of some name.
func (s *Store) PutOrderLog(ctx context.Context, file *orderlog.File, name string) (info OrderLogInfo, isNew bool, err error) {
	l := file.Log
	summary := OrderLogSummary{
		Name: name, Format: file.Format, Columns: file.Columns, Warnings: file.Warnings,
		Orders: l.Len(), Places: len(l.Counts()), Clock: l.Clock, First: StoredTime(l.TimeOf(0)), Last: StoredTime(l.TimeOf(l.Len() - 1)),
	}
	if gap, known := l.MeanGap(); known {
		summary.MeanGap = &gap
	}
	e, isNew, err := s.orderLogs.put(ctx, l.ID, l, summary)
	return orderLogInfoOf(e), isNew, err
}

// OrderLogInfo describes one order log, or fails with fault.NotFound.
func (s *Store) OrderLogInfo(ctx context.Context, id string) (OrderLogInfo, error) {
	e, err := s.orderLogs.entry(ctx, id)
	return orderLogInfoOf(e), err
}

// OrderLogs describes every order log, newest first.
func (s *Store) OrderLogs(ctx context.Context) ([]OrderLogInfo, error) {
	entries, err := s.orderLogs.entries(ctx)
	return convert(entries, orderLogInfoOf), err
}

// DeleteOrderLog is DeleteMap for an order log.
func (s *Store) DeleteOrderLog(ctx context.Context, id string) error {
	return s.orderLogs.remove(ctx, id)
}

// OrderLog is Map for an order log.
func (s *Store) OrderLog(ctx context.Context, id string) (*orderlog.Log, error) {
	return s.orderLogs.get(ctx, id)
}
