package orderlog

import (
	"errors"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

const secondsPerDay = 24 * 60 * 60

var (
	errNoTime   = errors.New("is not a time; write seconds, or a date and time like 2026-02-03 08:00:00")
	errBadClock = errors.New("has a time of day that does not exist; write it like 08:00:00, from 00:00 to 24:00")
)

// stamp is a written time, taken apart. It may lack a date or a time of day.
type stamp struct {
	date     string
	hasClock bool
	seconds  float64 // since midnight
	zone     string
}

// splitStamp finds the time of day in a text. The date is what precedes it, and the zone is what follows.
func splitStamp(text string) (s stamp, err error) {
	start, end := findClock(text)
	if start == end {
		return stamp{date: text}, nil
	}
	s = stamp{date: strings.TrimRight(text[:start], " ,:_-@"), hasClock: true}
	if n := len(s.date); n > 1 && s.date[n-1] == 'T' && isDigit(s.date[n-2]) {
		s.date = s.date[:n-1]
	}
	half, rest := cutHalfOfDay(strings.TrimSpace(text[end:]))
	if s.seconds, err = secondsOfDay(text[start:end], half); err != nil {
		return s, err
	}
	s.zone = strings.TrimSpace(strings.TrimPrefix(rest, "Uhr"))
	// The date may come last, or only its year, as in Tue Feb 3 08:00:00 UTC 2026.
	last := s.zone[strings.LastIndexByte(s.zone, ' ')+1:]
	switch {
	case s.date == "" && s.zone != "" && (isDigit(s.zone[0]) || s.zone[0] == ','):
		s.date, s.zone = s.zone, ""
	case len(last) == len("2026") && allDigits(last):
		s.date, s.zone = s.date+" "+last, strings.TrimSpace(strings.TrimSuffix(s.zone, last))
	}
	return s, nil
}

// findClock returns the bounds of 08:00:10.5, 08.00.10, 8h00 or 080010, or of the 8 in 8 AM. They are equal if there is none.
func findClock(text string) (start, end int) {
	for start = 0; start < len(text); start = max(end, start+1) {
		end = start + countDigits(text[start:])
		digits, rest := end-start, text[end:]
		// Only after a whole date can digits without a colon be told from one.
		afterDate := start >= len("1.2.26 ") && strings.IndexByte(" T_", text[start-1]) >= 0 || start == len("2026-02-03-")
		var isClock bool
		switch {
		case digits == 0:
		case digits <= 2 && len(rest) > 2 && (rest[0] == ':' || rest[0] == 'h' || rest[0] == '.' && afterDate):
			isClock = countDigits(rest[1:]) == 2
		case digits <= 2:
			half, _ := cutHalfOfDay(strings.TrimSpace(rest))
			isClock = half != 0
		default:
			isClock = afterDate && (digits == 6 || digits == 4 && (text[start-1] == 'T' || allDigits(text[:start-1])))
		}
		if isClock {
			for end+1 < len(text) && strings.IndexByte(":.,h", text[end]) >= 0 && isDigit(text[end+1]) {
				end += 1 + countDigits(text[end+1:])
			}
			return start, end
		}
	}
	return 0, 0
}

// cutHalfOfDay returns 'a' or 'p' if text opens with AM or PM, and else 0.
func cutHalfOfDay(text string) (half byte, rest string) {
	if text == "" || text[0]|' ' != 'a' && text[0]|' ' != 'p' {
		return 0, text
	}
	for _, ending := range []string{"m", ".m.", ". m."} {
		if n := 1 + len(ending); len(text) >= n && strings.EqualFold(text[1:n], ending) {
			if next, _ := utf8.DecodeRuneInString(text[n:]); !unicode.IsLetter(next) {
				return text[0] | ' ', text[n:]
			}
		}
	}
	return 0, text
}

func secondsOfDay(clock string, half byte) (float64, error) {
	var parts [3]int // hour, minute, second
	for i := 0; i < len(parts) && clock != ""; i++ {
		if i > 0 && !isDigit(clock[0]) {
			if i == 2 && clock[0] != ':' && countDigits(clock[1:]) != 2 {
				return 0, errBadClock
			}
			clock = clock[1:]
		}
		n := min(countDigits(clock), 2)
		parts[i], _ = strconv.Atoi(clock[:n])
		clock = clock[n:]
	}
	fraction := 0.0
	if clock != "" {
		if isDigit(clock[0]) || !allDigits(clock[1:]) {
			return 0, errBadClock
		}
		fraction, _ = strconv.ParseFloat("."+clock[1:], 64)
	}
	hour := parts[0]
	if half == 'a' && hour == 12 {
		hour = 0
	} else if half == 'p' && hour < 12 {
		hour += 12
	}
	const leapSecond = 60
	seconds := float64(3600*hour+60*parts[1]+parts[2]) + fraction
	if parts[1] > 59 || parts[2] > leapSecond || seconds > secondsPerDay || half == 'a' && hour > 12 {
		return 0, errBadClock
	}
	return seconds, nil
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func countDigits(text string) (n int) {
	for n < len(text) && isDigit(text[n]) {
		n++
	}
	return n
}

func allDigits(text string) bool { return text != "" && countDigits(text) == len(text) }
