package orderlog

import (
	"errors"
	"strconv"
	"strings"
)

// Unit is what a number of time counts. The values are part of the HTTP contract.
type Unit string

// The units of a time. A service time cannot have the last two.
const (
	Millisecond Unit = "ms"
	Second      Unit = "s"
	Minute      Unit = "min"
	Hour        Unit = "h"
	Day         Unit = "d"
	// SpreadsheetDay counts from the end of 1899, as Excel stores dates.
	SpreadsheetDay Unit = "excel"
	// DateDigits are no count, but a date such as 20260203 or 20260203080000.
	DateDigits Unit = "yyyymmdd"
)

// unitWords are the spellings of units in headings and cells.
var unitWords = map[string]Unit{
	"ms": Millisecond, "millis": Millisecond, "milliseconds": Millisecond,
	"s": Second, "sec": Second, "secs": Second, "second": Second, "seconds": Second, "sek": Second, "sekunden": Second,
	"m": Minute, "min": Minute, "mins": Minute, "minute": Minute, "minutes": Minute, "minuten": Minute,
	"h": Hour, "hr": Hour, "hrs": Hour, "hour": Hour, "hours": Hour,
	"d": Day, "days": Day,
}

func (u Unit) toSeconds(v float64) float64 {
	switch u {
	case Millisecond:
		return v / 1000
	case Minute:
		return v * 60
	case Hour:
		return v * 3600
	case Day:
		return v * secondsPerDay
	}
	return v
}

// cutUnit splits a cell such as "2.5 min". The unit is empty if the cell ends in none.
func cutUnit(cell string) (number string, unit Unit) {
	end := strings.LastIndexAny(cell, "0123456789") + 1
	if end == len(cell) {
		return cell, ""
	}
	if unit = unitWords[strings.ToLower(strings.TrimFunc(cell[end:], isPadding))]; unit == "" {
		return cell, ""
	}
	return cell[:end], unit
}

// parseDuration reads 0:01:30, which pandas writes as 0 days 00:01:30. Its error lacks the subject.
func parseDuration(cell string) (seconds float64, err error) {
	parts := strings.Split(strings.TrimPrefix(cell, "0 days "), ":")
	if len(parts) == 2 {
		return 0, errors.New("may be hours and minutes, or minutes and seconds; write it like 0:01:30, or as seconds")
	}
	for i, part := range parts {
		v, err := strconv.ParseFloat(strings.Replace(part, ",", ".", 1), 64)
		if err != nil || len(parts) != 3 || !isDigit(part[0]) || i > 0 && v >= 60 {
			return 0, errors.New("is not a duration; write it like 0:01:30, or as seconds")
		}
		seconds = 60*seconds + v
	}
	return seconds, nil
}
