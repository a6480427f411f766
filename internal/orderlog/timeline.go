package orderlog

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"time"
)

// maxCached bounds the dates and the zones that are kept parsed.
const maxCached = 1 << 14

// timeline turns the stamps of one log into seconds, and finds its Clock.
type timeline struct {
	order DateOrder
	// assumed is the zone of stamps that have none, if the caller knows it.
	assumed *time.Location

	dates map[string]date
	zones map[string]*time.Location

	stamps, zoned int
	withTimeOfDay bool
	// zone is the zone of the first stamp, and severalZones is set once another has been seen.
	zone         string
	severalZones bool
}

func newTimeline(order DateOrder, assumed *time.Location) *timeline {
	return &timeline{order: order, assumed: assumed, dates: map[string]date{}, zones: map[string]*time.Location{}}
}

func (t *timeline) date(text string) date {
	d, known := t.dates[text]
	if !known {
		if d = parseDate(text); len(t.dates) < maxCached {
			t.dates[text] = d
		}
	}
	return d
}

// wall returns the time that a stamp's own clock shows. Errors here and in seconds lack their subject.
func (t *timeline) wall(s stamp) (float64, error) {
	d := t.date(s.date)
	midnight, exists := d.in(t.order)
	switch {
	case exists:
		return midnight + s.seconds, nil
	case len(d.midnights) == 0:
		return 0, errNoTime
	case t.order == "":
		return 0, errors.New("does not start with its year; write it like 2026-02-03T08:00:00")
	}
	return 0, fmt.Errorf("is no date in the order %s; correct it, or give the right date_order", t.order)
}

func (t *timeline) seconds(s stamp) (float64, error) {
	wall, err := t.wall(s)
	if err != nil {
		return 0, err
	}
	t.withTimeOfDay = t.withTimeOfDay || s.seconds != 0
	zone, abbreviation, err := t.zoneOf(s)
	if err != nil {
		return 0, err
	}
	if t.stamps++; zone != nil {
		t.zoned++
	}
	switch {
	case t.zoned == 0:
		return wall, nil
	case t.zoned < t.stamps:
		return 0, errors.New("and the times before it do not all have a time zone; add it to each, or give time_zone for those without")
	case t.zone == "":
		t.zone = zone.String()
	}
	t.severalZones = t.severalZones || t.zone != zone.String()
	return unixTime(wall, zone, abbreviation)
}

// zoneOf returns a stamp's zone, or nil. An abbreviation that names several is taken as one of the assumed zone's.
func (t *timeline) zoneOf(s stamp) (zone *time.Location, abbreviation string, err error) {
	if s.zone == "" {
		return t.assumed, "", nil
	}
	zone, known := t.zones[s.zone]
	if !known {
		if zone, _ = ParseZone(s.zone); len(t.zones) < maxCached {
			t.zones[s.zone] = zone
		}
	}
	switch {
	case zone != nil:
		return zone, "", nil
	case t.assumed != nil && s.zone == strings.ToUpper(s.zone):
		return t.assumed, s.zone, nil
	}
	return nil, "", errors.New("names no single time zone; write an offset like +01:00, or give time_zone, like America/Chicago")
}

// clock describes the times that seconds gave. If they are all midnights, it makes dates of them.
func (t *timeline) clock(times []float64) (clock Clock, zone string) {
	switch {
	case t.stamps == 0:
		return Seconds, ""
	case t.zoned == 0 && t.withTimeOfDay:
		return Local, ""
	case t.zoned == 0:
		return Dates, ""
	case !t.withTimeOfDay:
		t.toDates(times)
		return Dates, ""
	case t.assumed != nil:
		return Zoned, t.assumed.String()
	case t.severalZones:
		return Zoned, ""
	}
	return Zoned, t.zone
}

// toDates turns the Unix times of midnights into the dates that they began.
func (t *timeline) toDates(times []float64) {
	zone, _ := ParseZone(t.zone) // It is the name of a zone that was parsed.
	for i, v := range times {
		_, offset := time.Unix(int64(v), 0).In(zone).Zone()
		times[i] = secondsPerDay * math.Round((v+float64(offset))/secondsPerDay)
	}
}
