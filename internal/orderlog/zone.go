package orderlog

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
	_ "time/tzdata" // The server's image has no zone files.

	"github.com/hedgeway/hedgeway/internal/textfile"
)

// offsetPattern lets a name follow an offset, as in +0100 CET and +01:00[Europe/Paris].
var offsetPattern = regexp.MustCompile(`^(?i:UTC|GMT)? ?([-+])(\d\d?)(?::?([0-5]\d))?(?: ?[\[(A-Z].*)?$`)

// abbreviations holds the hours east of Greenwich. CST, IST, BST and the like each name several zones.
var abbreviations = map[string]int{
	"Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "CET": 1, "MEZ": 1, "CEST": 2, "MESZ": 2, "EET": 2, "EEST": 3,
	"SGT": 8, "HKT": 8, "JST": 9, "KST": 9, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13,
	"EDT": -4, "EST": -5, "CDT": -5, "MDT": -6, "MST": -7, "PDT": -7, "PST": -8,
}

// ParseZone reads an offset, an abbreviation or a name such as Europe/Berlin. The result's name reads back as the same zone.
func ParseZone(text string) (*time.Location, error) {
	const farthest = 14
	if hours, known := abbreviations[strings.ToUpper(strings.TrimSuffix(text, "[UTC]"))]; known {
		return fixedZone(60 * hours), nil
	}
	if m := offsetPattern.FindStringSubmatch(text); m != nil {
		hours, _ := strconv.Atoi(m[1] + m[2])
		minutes, _ := strconv.Atoi(m[1] + "0" + m[3])
		if max(hours, -hours) <= farthest {
			return fixedZone(60*hours + minutes), nil
		}
	}
	if strings.Contains(text, "/") {
		if zone, err := time.LoadLocation(text); err == nil {
			return zone, nil
		}
	}
	return nil, fmt.Errorf("%s names no single time zone; use an offset like +01:00, or a name like Europe/Berlin", textfile.Excerpt(text))
}

func fixedZone(minutes int) *time.Location {
	name := time.Time{}.In(time.FixedZone("", 60*minutes)).Format("-07:00")
	return time.FixedZone(name, 60*minutes)
}

// unixTime returns the moment at which a zone's clocks show a time. Where they
// are put back they show it twice, and then the abbreviation must say which is meant.
func unixTime(wall float64, zone *time.Location, abbreviation string) (float64, error) {
	at := func(seconds float64) (string, float64) {
		name, offset := time.Unix(int64(math.Floor(seconds)), 0).In(zone).Zone()
		return name, float64(offset)
	}
	_, before := at(wall - secondsPerDay)
	_, after := at(wall + secondsPerDay)
	fits := func(offset float64) bool {
		name, actual := at(wall - offset)
		return actual == offset && (abbreviation == "" || name == abbreviation)
	}
	switch early, late := fits(before), before != after && fits(after); {
	case early && late:
		return 0, fmt.Errorf("comes twice in %s, where the clocks went back; add its offset, or leave the time zone out", zone)
	case early:
		return wall - before, nil
	case late:
		return wall - after, nil
	}
	return 0, fmt.Errorf("is a time that the clocks of %s did not show; correct it or the time zone", zone)
}
