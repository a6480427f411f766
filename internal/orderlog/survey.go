package orderlog

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/hedgeway/hedgeway/internal/textfile"
)

// example is a cell that a message shows.
type example struct {
	row  int
	text string
}

// dateSurvey gathers what all of a log's dates say of their order.
type dateSurvey struct {
	// against holds the first date that does not exist in an order.
	against map[DateOrder]example
	// first is the first date whose order is open, and twoWay the first that is two days.
	first, twoWay, shortYear example
	undotted                 bool
	lastText                 string
}

func (s *dateSurvey) add(row int, text string, line *timeline) {
	if text == s.lastText {
		return
	}
	s.lastText = text
	d, here := line.date(text), example{row, text}
	if d.shortYear {
		s.shortYear = cmp.Or(s.shortYear, here)
	}
	if d.plain || len(d.midnights) == 0 {
		return
	}
	if s.against == nil {
		s.against, s.first = map[DateOrder]example{}, here
	}
	s.undotted = s.undotted || !d.dotted
	for _, order := range dateOrders {
		if _, exists := d.in(order); !exists {
			s.against[order] = cmp.Or(s.against[order], here)
		}
	}
	if d.midnights[DMY] != d.midnights[MDY] {
		s.twoWay = cmp.Or(s.twoWay, here)
	}
}

// order returns the one order in which all dates exist.
func (s *dateSurvey) order(t *table, w *warnings) (DateOrder, error) {
	fits := func(order DateOrder) bool { return s.against[order].row == 0 }
	// 26-02-03 may well have its year in front, while 26/02/03 and 26.02.03 seldom do.
	mayBeYMD := fits(YMD) && slices.Contains([]byte(s.first.text), '-')
	switch {
	case s.first.row == 0:
		return "", nil
	case !fits(DMY) && !fits(MDY) && fits(YMD):
		return YMD, nil
	case !fits(DMY) && !fits(MDY):
		a, b := s.against[MDY], s.against[DMY]
		return "", invalid("%s has the day first in %s, but %s has the month first in %s; write all dates in one way",
			t.where(a.row), textfile.Excerpt(a.text), t.where(b.row), textfile.Excerpt(b.text))
	case mayBeYMD:
		return "", invalid("%s: the date %s may have its year first or last; give date_order=ymd, dmy or mdy", t.where(s.first.row), textfile.Excerpt(s.first.text))
	case !fits(DMY):
		return MDY, nil
	case !fits(MDY) || s.twoWay.row == 0:
		return DMY, nil
	case !s.undotted:
		w.warn("dates such as %s were read with the day first, as is usual with points; if the month is first, give date_order=mdy", textfile.Excerpt(s.twoWay.text))
		return DMY, nil
	}
	return "", invalid("%s: the date %s may have its day or its month first, and no other row tells; give date_order=dmy or date_order=mdy",
		t.where(s.twoWay.row), textfile.Excerpt(s.twoWay.text))
}

// numberSurvey gathers what all of a log's numeric times say of their unit.
type numberSurvey struct {
	first       example
	least, most float64
	// counts is set once a number is not the digits of a date.
	counts bool
}

func (s *numberSurvey) add(row int, text string, v float64) {
	if s.first.row == 0 {
		s.first, s.least, s.most = example{row, text}, v, v
	}
	s.least, s.most = min(s.least, v), max(s.most, v)
	if !s.counts {
		stamp, err := splitDigits(text)
		s.counts = err != nil || len(parseDate(stamp.date).midnights) == 0
	}
}

func (s *numberSurvey) within(least, most float64) bool { return least <= s.least && s.most <= most }

// The years from 2001 to 2100 as Unix time, and from 2000 to 2050 as a spreadsheet's days.
const (
	firstUnix, lastUnix                     = 1e9, 4.1e9
	firstSpreadsheetDay, lastSpreadsheetDay = 36526, 54789
)

// unit is Second, unless the numbers could hardly be seconds.
func (s *numberSurvey) unit(t *table, w *warnings) (Unit, error) {
	shown := textfile.Excerpt(s.first.text)
	switch {
	case s.first.row == 0:
	case !s.counts:
		w.warn("times such as %s were read as the digits of a date; if they are seconds, give time_unit=s", shown)
		return DateDigits, nil
	case s.within(1000*firstUnix, 1000*lastUnix):
		w.warn("times such as %s were read as milliseconds since 1970; if they are seconds, give time_unit=s", shown)
		return Millisecond, nil
	case s.within(firstSpreadsheetDay, lastSpreadsheetDay) && !t.typed:
		return "", invalid("%s: %s may be seconds, or a date as a spreadsheet stores it; give time_unit=s or time_unit=excel", t.where(s.first.row), shown)
	}
	return Second, nil
}

// splitDigits takes apart 20260203, 202602030800 and 20260203080000.
func splitDigits(text string) (stamp, error) {
	const date = len("20260203")
	switch {
	case !allDigits(text) || !slices.Contains([]int{date, date + 4, date + 6}, len(text)):
		return stamp{}, errNoTime
	case len(text) == date:
		return stamp{date: text}, nil
	}
	return splitStamp(text[:date] + "T" + text[date:])
}

// spreadsheetStamp rounds to the millisecond, below which a spreadsheet's days have only noise.
func spreadsheetStamp(days float64) (stamp, error) {
	const unixEpoch = 25569
	if !(days > unixEpoch && days < 4*unixEpoch) {
		return stamp{}, errNoTime
	}
	whole, part := math.Modf(days)
	seconds := math.Round(part*secondsPerDay*1000) / 1000
	return stamp{date: time.Unix(int64(whole-unixEpoch)*secondsPerDay, 0).UTC().Format(time.DateOnly), hasClock: true, seconds: seconds}, nil
}
