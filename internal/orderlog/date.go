package orderlog

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// DateOrder is the order of day, month and year in a date of numbers.
type DateOrder string

// The orders of a date.
const (
	DMY DateOrder = "dmy"
	MDY DateOrder = "mdy"
	YMD DateOrder = "ymd"
)

var dateOrders = [...]DateOrder{DMY, MDY, YMD}

// months has the names in English, German, French, Spanish, Italian, Dutch and Portuguese. Three or more letters of one stand for it.
var months = [12][]string{
	{"january", "januar", "jänner", "janvier", "enero", "gennaio", "januari", "janeiro"},
	{"february", "februar", "février", "fevrier", "febrero", "febbraio", "februari", "fevereiro"},
	{"march", "märz", "maerz", "mrz", "mars", "marzo", "maart", "mrt", "março"},
	{"april", "avril", "abril", "aprile"},
	{"may", "mai", "mayo", "maggio", "mei", "maio"},
	{"june", "juni", "juin", "junio", "giugno", "junho"},
	{"july", "juli", "juillet", "julio", "luglio", "julho"},
	{"august", "août", "aout", "agosto", "augustus"},
	{"september", "septembre", "septiembre", "settembre", "setembro"},
	{"october", "oktober", "octobre", "octubre", "ottobre", "outubro"},
	{"november", "novembre", "noviembre", "novembro"},
	{"december", "dezember", "décembre", "diciembre", "dicembre", "dezembro"},
}

var dateToken = regexp.MustCompile(`\d+|\pL+`)

// date is every way to read a written date.
type date struct {
	// midnights holds the seconds since 1970, for each order in which the date exists.
	midnights map[DateOrder]float64
	// plain is set if the spelling tells the order, as a year in front or a month's name does.
	plain     bool
	dotted    bool
	shortYear bool
}

// parseDate skips words that are no months, such as weekdays and the th of 4th.
func parseDate(text string) (d date) {
	const longest = 64
	if len(text) > longest {
		return d
	}
	if len(text) == len("20260203") && allDigits(text) {
		text = text[:4] + "-" + text[4:6] + "-" + text[6:]
	}
	var numbers []string
	month := 0
	for _, token := range dateToken.FindAllString(strings.ToLower(text), -1) {
		if isDigit(token[0]) {
			numbers = append(numbers, token)
		} else if m := monthNamed(token); m > 0 {
			month = m // The last counts, since mar is also a Tuesday.
		}
	}
	d.midnights = map[DateOrder]float64{}
	try := func(order DateOrder, year, month, day string) {
		if midnight, ok := midnightOf(year, month, day); ok {
			d.midnights[order], d.shortYear = midnight, len(year) == 2
		}
	}
	switch n := numbers; {
	case len(n) == 2 && month > 0:
		if d.plain = true; len(n[0]) > 2 {
			slices.Reverse(n)
		}
		try(YMD, n[1], strconv.Itoa(month), n[0])
	case len(n) != 3:
	case len(n[0]) > 2:
		d.plain = true
		try(YMD, n[0], n[1], n[2])
	default:
		d.dotted = strings.Count(text, ".") >= 2
		try(DMY, n[2], n[1], n[0])
		try(MDY, n[2], n[0], n[1])
		try(YMD, n[0], n[1], n[2])
	}
	return d
}

// monthNamed returns 0 for a word that stands for no month, or for two.
func monthNamed(word string) (month int) {
	if len(word) < 3 {
		return 0
	}
	for i, names := range months {
		if slices.ContainsFunc(names, func(name string) bool { return strings.HasPrefix(name, word) }) {
			if month > 0 {
				return 0
			}
			month = i + 1
		}
	}
	return month
}

func midnightOf(year, month, day string) (float64, bool) {
	// Databases write 0001, 1899, 1900 and 9999 for no date.
	const first, last, century = 1901, 2200, 69 // The century turns where POSIX has it.
	y, _ := strconv.Atoi(year)
	m, _ := strconv.Atoi(month)
	d, _ := strconv.Atoi(day)
	if len(year) == 2 {
		if y += 1900; y < 1900+century {
			y += 100
		}
	}
	if y < first || y > last || len(month) > 2 || len(day) > 2 {
		return 0, false
	}
	t := time.Date(y, time.Month(m), d, 0, 0, 0, 0, time.UTC)
	return float64(t.Unix()), int(t.Month()) == m && t.Day() == d
}

// in returns the date's midnight in a log whose dates have the given order.
func (d date) in(order DateOrder) (midnight float64, exists bool) {
	if d.plain {
		order = YMD
	}
	midnight, exists = d.midnights[order]
	return midnight, exists
}
