package lanes

import "math"

// Time counts ticks of ten picoseconds. Sums of whole numbers do not depend on their
// order, so a way takes the same from whichever end it is searched, and ties are exact.
type Time int64

const (
	second Time = 1e11
	// Never is the time of a way that does not exist. Two such times can be added.
	Never Time = math.MaxInt64 / 2
	// Resolution is what times are rounded to, in seconds. It hides the ticks lost
	// on a thousand lanes, so that three lanes of a third of a second take a second.
	Resolution = 1e-8
	slack      = Time(Resolution*float64(second)) / 2
)

// Ticks converts a time in seconds. One that is too long to count becomes almost Never.
func Ticks(seconds float64) Time {
	return Time(min(math.Round(seconds*float64(second)), float64(Never-1023))) // the last float below Never
}

// Seconds converts a time. Never becomes +Inf.
func (t Time) Seconds() float64 {
	if t >= Never {
		return math.Inf(1)
	}
	return float64((t+slack)/(2*slack)) / (1 / Resolution)
}

// Before reports whether t is earlier than u by more than rounding.
func (t Time) Before(u Time) bool { return t < u-slack }

// Round rounds a sum of seconds to the Resolution.
func Round(seconds float64) float64 { return math.Round(seconds*(1/Resolution)) / (1 / Resolution) }
