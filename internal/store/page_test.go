package store

import (
	"fmt"
	"slices"
	"testing"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/store/storetest"
)

func TestPagesGiveEachItemOnce(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		s := openReplica(t, db)
		for i := range 6 {
			m, l := gridMap(), sampleLogs()[0]
			m.ID, l.ID = fmt.Sprint("m", i), fmt.Sprint("l", i)
			putMap(t, s, m)
			putLog(t, s, l)
			enqueue(t, s, "request")
		}
		for table, list := range map[string]func(Page) ([]string, string, error){
			"maps": func(p Page) ([]string, string, error) {
				items, next, err := s.Maps.List(t.Context(), p)
				return convert(items, func(m MapInfo) string { return m.ID }), next, err
			},
			"order_logs": func(p Page) ([]string, string, error) {
				items, next, err := s.OrderLogs.List(t.Context(), p)
				return convert(items, func(l OrderLogInfo) string { return l.ID }), next, err
			},
			"jobs": func(p Page) ([]string, string, error) {
				items, next, err := s.Jobs.List(t.Context(), "", p)
				return convert(items, func(j Job) string { return j.ID }), next, err
			},
		} {
			want := func(p Page, ids []string, more bool) (next string) {
				t.Helper()
				got, next, err := list(p)
				if err != nil || !slices.Equal(got, ids) || (next != "") != more {
					t.Fatalf("%s, %+v: got %v, %q and %v, want %v", table, p, got, next, err, ids)
				}
				return next
			}
			// Five items share a millisecond, and the one with the last id is newer.
			execSQL(t, s, `UPDATE `+table+` SET created_at = 1000`)
			byID, _, err := list(Page{})
			noError(t, err)
			execSQL(t, s, `UPDATE `+table+` SET created_at = 2000 WHERE id = $1`, byID[5])
			all := slices.Concat(byID[5:], byID[:5])

			want(Page{}, all, false)
			want(Page{After: all[0]}, all[1:], false)
			next := want(Page{Limit: 3}, all[:3], true)
			execSQL(t, s, `DELETE FROM `+table+` WHERE id = $1`, all[2])
			want(Page{Limit: 3, After: next}, all[3:], false)
			for _, after := range []string{all[2], "x.y", "\x00"} {
				if _, _, err := list(Page{After: after}); !fault.Is(err, fault.InvalidRequest) {
					t.Errorf("%s after %q: got %v", table, after, err)
				}
			}
		}
	})
}

func TestJobsAreListedByState(t *testing.T) {
	storetest.Each(t, func(t *testing.T, db storetest.Database) {
		s := openReplica(t, db)
		enqueue(t, s, "waits")
		cancelled, err := s.Jobs.Cancel(t.Context(), enqueue(t, s, "is cancelled"))
		noError(t, err)
		jobs, next, err := s.Jobs.List(t.Context(), JobCancelled, Page{Limit: 1})
		if err != nil || next != "" || len(jobs) != 1 || jobs[0].ID != cancelled.ID || !jobs[0].Finished.Equal(cancelled.Finished) {
			t.Errorf("got %+v, %q and %v, want %+v", jobs, next, err, cancelled)
		}
	})
}
