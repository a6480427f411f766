package orderlog

import (
	"cmp"
	"errors"
	"math"

	"github.com/hedgeway/hedgeway/internal/textfile"
)

// timeReader reads the time of each row. What a date or a number means can depend on the
// last row, so it surveys all rows, settles on one reading, and then reads them.
type timeReader struct {
	time, date, zone *column
	// unit is that of numbers. givenUnit is set if it was known before the survey.
	unit      Unit
	givenUnit bool
	line      *timeline
	notation  *textfile.Notation

	dates   dateSurvey
	numbers numberSurvey
	// Each of these is the first time of its kind.
	dateAndClock, onlyDate, onlyClock example
}

func newTimeReader(c columns, options *Options, notation *textfile.Notation) *timeReader {
	t := &timeReader{time: c[TimeField], date: c[DateField], zone: c[ZoneField], notation: notation}
	if t.time == nil {
		t.time, t.date = t.date, nil
	}
	t.unit, t.line = cmp.Or(options.TimeUnit, t.time.unit), newTimeline(options.DateOrder, cmp.Or(options.TimeZone, t.time.zone))
	t.givenUnit = t.unit != ""
	return t
}

// written is a row's time: a number, or else a stamp.
type written struct {
	stamp
	isNumber bool
	number   float64
}

// parse does what needs no other row. Errors here and in seconds lack their subject.
func (t *timeReader) parse(cells []string) (w written, err error) {
	text, date := t.time.of(cells), t.date.of(cells)
	if w.number, w.isNumber = parseFinite(plainNumber(text)); w.isNumber {
		switch {
		case date == "" || w.number >= firstUnix:
			return w, nil
		case len(text) == len("080010") && allDigits(text) && !t.givenUnit:
			text, w.isNumber = text[:2]+":"+text[2:4]+":"+text[4:], false
		case t.time.named || t.givenUnit || t.date.guessed:
			return w, nil
		default:
			return w, errors.New("is a number beside a date; write it like 08:00:00, or give date_column=none if it is seconds")
		}
	}
	if w.stamp, err = splitStamp(text); err != nil {
		return w, err
	}
	if w.date == "" && t.date != nil {
		day, err := splitStamp(date)
		if err != nil || len(t.line.date(day.date).midnights) == 0 {
			return w, errors.New("has no date beside it, but " + textfile.Excerpt(date) + "; write one like 2026-02-03, or give date_column=none")
		}
		w.date = day.date
	}
	if w.zone == "" {
		w.zone = t.zone.of(cells)
	}
	if w.date == "" && w.hasClock || len(t.line.date(w.date).midnights) > 0 {
		return w, nil
	}
	return w, errNoTime
}

func (t *timeReader) survey(row int, cells []string, w written) {
	here := example{row, t.time.of(cells)}
	switch {
	case w.isNumber:
		t.numbers.add(row, here.text, w.number)
		return
	case w.date == "":
		t.onlyClock = cmp.Or(t.onlyClock, here)
		return
	case w.hasClock:
		t.dateAndClock = cmp.Or(t.dateAndClock, here)
	default:
		t.onlyDate = cmp.Or(t.onlyDate, here)
	}
	t.dates.add(row, w.date, t.line)
}

func (t *timeReader) settle(in *table, w *warnings) (err error) {
	var kinds []example
	for _, e := range []example{cmp.Or(t.dateAndClock, t.onlyDate), t.onlyClock, t.numbers.first} {
		if e.row > 0 {
			kinds = append(kinds, e)
		}
	}
	if len(kinds) > 1 {
		return invalid("%s has the time %s, but %s has %s; write all as dates with times, or all as seconds",
			in.where(kinds[0].row), textfile.Excerpt(kinds[0].text), in.where(kinds[1].row), textfile.Excerpt(kinds[1].text))
	}
	if t.onlyClock.row > 0 {
		w.warn("the times have no date, so all were taken for one day; if the log has dates, name them with date_column")
	}
	if t.onlyDate.row > 0 && t.dateAndClock.row > 0 {
		w.warn("some dates have no time of day, first %s in %s; they were taken for midnight", textfile.Excerpt(t.onlyDate.text), in.where(t.onlyDate.row))
	}
	if t.unit == "" {
		t.unit, err = t.numbers.unit(in, w)
	}
	if t.line.order == "" && err == nil {
		t.line.order, err = t.dates.order(in, w)
		if short := t.dates.shortYear; short.row > 0 && t.line.order != YMD {
			w.warn("dates such as %s were read with the year last; if it is first, give date_order=ymd", textfile.Excerpt(short.text))
		}
	}
	return err
}

func (t *timeReader) seconds(row int, cells []string, w written) (_ float64, err error) {
	switch {
	case !w.isNumber && w.date == "":
		return w.seconds, nil
	case !w.isNumber:
	case t.unit == DateDigits:
		w.stamp, err = splitDigits(t.time.of(cells))
	case t.unit == SpreadsheetDay:
		w.stamp, err = spreadsheetStamp(w.number)
	case math.Abs(t.unit.toSeconds(w.number)) > maxSeconds:
		return 0, errors.New("is too large for a time; write seconds, or a date and time")
	default:
		return t.unit.toSeconds(w.number), note(t.notation, plainNumber(t.time.of(cells)), row)
	}
	if err != nil {
		return 0, err
	}
	w.zone = cmp.Or(w.zone, t.zone.of(cells))
	return t.line.seconds(w.stamp)
}

// clock describes the times that seconds gave. Numbers that lie in this century as Unix time are taken for it.
func (t *timeReader) clock(times []float64) (Clock, string) {
	if n := t.numbers; t.line.stamps == 0 && t.unit.toSeconds(n.least) >= firstUnix && t.unit.toSeconds(n.most) <= lastUnix {
		return Zoned, cmp.Or(t.line.assumed, fixedZone(0)).String()
	}
	return t.line.clock(times)
}
