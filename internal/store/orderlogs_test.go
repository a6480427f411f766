package store

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"testing"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/orderlog"
	"github.com/hedgeway/hedgeway/internal/store/storetest"
	"github.com/hedgeway/hedgeway/internal/world"
)

// sampleLogs are in the snapshots, so they must not change. The first sets every field.
func sampleLogs() []*orderlog.Log {
	return []*orderlog.Log{
		{
			ID: "full", Clock: orderlog.Zoned, Zone: "Europe/Berlin",
			Times: []float64{1770102000, 1770102010.5}, Place: []int32{0, 1}, To: []int32{2, orderlog.NoPlace}, Service: []float64{math.NaN(), 12.5},
			Places: []orderlog.Place{{Name: "Süd 1"}, {At: world.Point{X: -76.024169, Y: 36.862471}}, {Name: "pack"}},
		},
		{ID: "dates", Clock: orderlog.Dates, Times: []float64{86400}, Place: []int32{0}, Places: []orderlog.Place{{Name: "A"}}},
	}
}

func putLog(t *testing.T, s *Store, l *orderlog.Log) (isNew bool) {
	t.Helper()
	_, isNew, err := s.OrderLogs.Put(t.Context(), &orderlog.File{Log: l, Format: "csv", Columns: map[orderlog.Field]string{orderlog.TimeField: "Zeit"}}, "orders.csv")
	noError(t, err)
	return isNew
}

// sameLog compares as text, where NaN equals NaN.
func sameLog(a, b *orderlog.Log) bool { return fmt.Sprintf("%#v", a) == fmt.Sprintf("%#v", b) }

func wantLog(t *testing.T, s *Store, want *orderlog.Log) {
	t.Helper()
	got, err := s.OrderLogs.Get(t.Context(), want.ID)
	noError(t, err)
	info, err := s.OrderLogs.Info(t.Context(), want.ID)
	noError(t, err)
	summary := OrderLogSummary{
		Name: "orders.csv", Format: "csv", Columns: map[orderlog.Field]string{"time": "Zeit"}, Orders: want.Len(), Places: want.Len(),
		Clock: want.Clock, First: StoredTime(want.TimeOf(0)), Last: StoredTime(want.TimeOf(want.Len() - 1)),
	}
	if gap, known := want.MeanGap(); known {
		summary.MeanGap = &gap
	}
	if !sameLog(got, want) || !reflect.DeepEqual(info.OrderLogSummary, summary) {
		t.Errorf("got %+v with %+v, want %+v with %+v", got, info, want, summary)
	}
}

func TestOrderLogsAreSharedByReplicas(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		a, b := openReplica(t, db), openReplica(t, db)
		for _, l := range sampleLogs() {
			if !putLog(t, a, l) || putLog(t, b, l) {
				t.Errorf("log %s is not new exactly once", l.ID)
			}
			wantLog(t, b, l)
		}
		_, err := b.Maps.Get(t.Context(), "full")
		wantNotFound(t, err)

		noError(t, a.OrderLogs.Delete(t.Context(), "full"))
		_, err = b.OrderLogs.Get(t.Context(), "full")
		if left, _, _ := b.OrderLogs.List(t.Context(), Page{}); !fault.Is(err, fault.NotFound) || len(left) != 1 || left[0].ID != "dates" {
			t.Errorf("after the deletion: %v, and %+v", err, left)
		}
		if !putLog(t, b, sampleLogs()[0]) {
			t.Error("a deleted log does not come back as new")
		}
	})
}

func TestAJobKeepsItsOrderLog(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		s := openReplica(t, db)
		putLog(t, s, sampleLogs()[0])
		job := enqueue(t, s, "full")
		noError(t, s.OrderLogs.Delete(t.Context(), "full"))
		noError(t, expire(t.Context(), s.db, DefaultJobRetention))
		startWorker(t, s, 1, func(ctx context.Context, task *Task) ([]byte, error) {
			l, err := task.OrderLog(ctx, string(task.Request))
			if err != nil {
				return nil, err
			}
			return []byte(l.Zone), nil
		})
		awaitEnd(t, s, job, JobSucceeded, "Europe/Berlin")
		storetest.Eventually(t, "the log's data is removed", func() bool { return countRows(t, s, "order_log_data") == 0 })
	})
}

func TestEncodingCoversEveryFieldOfAnOrderLog(t *testing.T) {
	for field, value := range reflect.ValueOf(*sampleLogs()[0]).Fields() {
		if value.IsZero() {
			t.Errorf("the sample log lacks %s, so nothing shows that it is stored", field.Name)
		}
	}
}

func TestDamagedOrderLogIsNeverMisread(t *testing.T) {
	want := sampleLogs()[0]
	data, err := encodeOrderLog(want)
	noError(t, err)
	for i := range data {
		if _, err := decodeOrderLog(want.ID, data[:i]); err == nil {
			t.Errorf("the first %d bytes pass for a log", i)
		}
		data[i] ^= 0x10
		if got, err := decodeOrderLog(want.ID, data); err == nil && !sameLog(got, want) {
			t.Errorf("with byte %d changed the log reads as %+v", i, got)
		}
		data[i] ^= 0x10
	}
}
