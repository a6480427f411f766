package orderlog

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/textfile"
)

// maxSeconds keeps the gaps between times finite, and times exact to the second.
const maxSeconds = 1e15

// Time is a time as a request gives it: a Text such as 2026-02-03T08:00:00Z, or else Seconds.
type Time struct {
	Text    string
	Seconds float64
}

// Order is an order as a request gives it.
type Order struct {
	Time    Time
	Place   Place
	To      *Place
	Service *float64
}

// FromList makes a log of the orders in a request. Its faults point into the list.
func FromList(orders []Order) (*Log, error) {
	b, line := newBuilder(len(orders)), newTimeline("", nil)
	for i, o := range orders {
		at := func(field string) string { return fmt.Sprintf("/%d/%s", i, field) }
		seconds, service := o.Time.Seconds, math.NaN()
		switch {
		case (o.Time.Text == "") != (orders[0].Time.Text == ""):
			return nil, fault.Invalid(at("time"), "some times are seconds and some are dates; write all in one way")
		case math.Abs(seconds) > maxSeconds:
			return nil, fault.Invalid(at("time"), "the time is %g; give seconds, up to %g", seconds, maxSeconds)
		case o.Time.Text != "":
			s, err := splitStamp(o.Time.Text)
			if err == nil {
				seconds, err = line.seconds(s)
			}
			if err != nil {
				return nil, fault.Invalid(at("time"), "%s %v", textfile.Excerpt(o.Time.Text), withoutOptions(err))
			}
		}
		if o.Service != nil {
			if service = *o.Service; service < 0 {
				return nil, fault.Invalid(at("service"), "the service time is %g; it cannot be negative", service)
			}
		}
		b.add(seconds, o.Place, o.To, service)
	}
	return b.finish(line.clock(b.Times)), nil
}

// withoutOptions drops the advice that only an upload can follow.
func withoutOptions(err error) string {
	advice, _, _ := strings.Cut(err.Error(), ", or give time_zone")
	return advice
}

// Between returns the orders at or after from and before to, and refuses a
// period without any. Either may be nil. Its faults point to /from and /to.
func (l *Log) Between(from, to *Time) (*Log, error) {
	ends, pointer := [2]int{0, l.Len()}, ""
	for i, bound := range []*Time{from, to} {
		if bound == nil {
			continue
		}
		pointer = [...]string{"/from", "/to"}[i]
		seconds, err := l.secondsOf(*bound)
		if err != nil {
			return nil, fault.Invalid(pointer, "%s %s", bound, withoutOptions(err))
		}
		ends[i], _ = slices.BinarySearch(l.Times, seconds)
	}
	if ends[0] >= ends[1] {
		return nil, fault.Invalid(pointer, "the log has no order in this period, which ends just before to; its orders run from %s to %s", l.TimeOf(0), l.TimeOf(l.Len()-1))
	}
	return l.Slice(ends[0], ends[1]), nil
}

// secondsOf places a time on the log's clock. Its error lacks the subject.
func (l *Log) secondsOf(t Time) (float64, error) {
	like := func(cause string) error { return fmt.Errorf("%s; write it like %s", cause, l.TimeOf(0)) }
	switch {
	case t.Text == "" && (l.Clock == Seconds || l.Clock == Zoned):
		return t.Seconds, nil
	case t.Text == "":
		return 0, like("is a number, but the log has dates")
	case l.Clock == Seconds:
		return 0, like("is a text, but the log's times are seconds")
	}
	s, err := splitStamp(t.Text)
	switch {
	case err != nil:
		return 0, err
	case s.zone != "" && l.Clock != Zoned:
		return 0, like("has a time zone, but the log has none")
	case s.zone == "" && l.Clock == Zoned && l.Zone == "":
		return 0, like("has no time zone, and the log has several")
	}
	return newTimeline("", l.location()).seconds(s)
}

// location is nil for a log without a Zone.
func (l *Log) location() *time.Location {
	if l.Zone == "" {
		return nil
	}
	zone, _ := ParseZone(l.Zone)
	return zone
}

// TimeOf returns the time of order i, as Between takes it.
func (l *Log) TimeOf(i int) Time {
	if l.Clock == Seconds {
		return Time{Seconds: l.Times[i]}
	}
	// A float64 holds today's Unix time to a quarter of a microsecond.
	t := time.UnixMicro(int64(math.Round(l.Times[i] * 1e6))).UTC()
	if zone := l.location(); zone != nil {
		t = t.In(zone)
	}
	return Time{Text: t.Format(timeLayouts[l.Clock])}
}

var timeLayouts = map[Clock]string{Dates: time.DateOnly, Local: "2006-01-02T15:04:05.999999", Zoned: time.RFC3339Nano}

// String writes the time as JSON does, for a message.
func (t Time) String() string {
	if t.Text != "" {
		return textfile.Excerpt(t.Text)
	}
	return strconv.FormatFloat(t.Seconds, 'f', -1, 64)
}
