package orderlog

import (
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/world"
)

func listAt(times ...Time) (*Log, error) {
	orders := make([]Order, len(times))
	for i, time := range times {
		orders[i] = Order{Time: time, Place: Place{Name: "A"}}
	}
	return FromList(orders)
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func wantFault(t *testing.T, err error, pointer string, words ...string) {
	t.Helper()
	f, ok := errors.AsType[*fault.Error](err)
	if !ok || f.Pointer != pointer {
		t.Fatalf("got %#v, want a fault at %q", err, pointer)
	}
	for _, word := range words {
		if !strings.Contains(f.Detail, word) {
			t.Errorf("%q lacks %q", f.Detail, word)
		}
	}
}

func TestAListIsSortedByTimeAndKeepsTies(t *testing.T) {
	a, b, point := Place{Name: "A"}, Place{Name: "B"}, Place{At: world.Point{X: 1, Y: 2}}
	l := must(FromList([]Order{
		{Time: Time{Seconds: 30}, Place: a},
		{Time: Time{Seconds: 10}, Place: b, To: &point, Service: new(5.0)},
		{Time: Time{Seconds: 10}, Place: a},
	}))
	got := []any{l.Times, l.Place, l.To, l.Places, l.Counts(), l.ToOf(1), l.ServiceOf(0, 9), l.ServiceOf(1, 9)}
	want := []any{[]float64{10, 10, 30}, []int32{0, 1, 1}, []int32{2, NoPlace, NoPlace}, []Place{b, a, point}, []Count{{1, 2}, {0, 1}}, int32(1), 5.0, 9.0}
	if gap, known := l.MeanGap(); !reflect.DeepEqual(got, want) || gap != 10 || !known {
		t.Errorf("got %v with a gap of %v, want %v", got, gap, want)
	}
}

func TestAListIsHeldToOneClock(t *testing.T) {
	for mend, second := range map[string]Time{
		"in one way":     {Seconds: 5},
		"add it to each": {Text: "2026-02-03T09:00:00Z"},
		"its year":       {Text: "03/02/2026 09:00"},
		"is not a time":  {Text: "2026-02-30"},
	} {
		_, err := listAt(Time{Text: "2026-02-03T08:00:00"}, second)
		wantFault(t, err, "/1/time", mend)
	}
}

func TestBetween(t *testing.T) {
	text := func(s string) *Time { return &Time{Text: s} }
	seconds := must(listAt(Time{Seconds: 0}, Time{Seconds: 10}, Time{Seconds: 20}))
	dates := must(listAt(*text("2026-02-03"), *text("2026-02-04"), *text("2026-02-05")))
	zoned := must(listAt(*text("2026-02-03T23:30+01:00"), *text("2026-02-04T00:30+01:00"), *text("2026-02-05T00:00+01:00")))
	mixed := must(listAt(*text("2026-02-03T08:00+01:00"), *text("2026-02-03T08:00Z")))
	for want, part := range map[Time]*Log{
		{Seconds: 10}:                       must(seconds.Between(&Time{Seconds: 10}, &Time{Seconds: 20})),
		{Text: "2026-02-04"}:                must(dates.Between(text("2026-02-04"), text("2026-02-05"))),
		{Text: "2026-02-04T00:30:00+01:00"}: must(zoned.Between(text("2026-02-04"), text("2026-02-05"))),
		{Text: "2026-02-03T07:00:00Z"}:      must(mixed.Between(nil, text("2026-02-03T08:30+01:00"))),
	} {
		if part.Len() != 1 || part.TimeOf(0) != want {
			t.Errorf("got %d orders from %v, want one at %v", part.Len(), part.TimeOf(0), want)
		}
	}
	for _, c := range []struct {
		log   *Log
		from  *Time
		cause string
	}{
		{seconds, text("2026-02-03"), "are seconds"},
		{seconds, &Time{Seconds: 21}, "from 0 to 20"},
		{dates, &Time{Seconds: 5}, `like "2026-02-03"`},
		{dates, text("2026-02-03T00:00Z"), "has none"},
		{mixed, text("2026-02-03"), "has several"},
	} {
		_, err := c.log.Between(c.from, nil)
		wantFault(t, err, "/from", c.cause)
	}
}
