package main

import (
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"time"
)

// A contender does its work once, and says how long that took.
type contender func() (time.Duration, error)

// timed makes a contender of work.
func timed(work func() error) contender {
	return func() (time.Duration, error) {
		start := time.Now()
		err := work()
		return time.Since(start), err
	}
}

// A timing is the median and the range of a contender's turns.
type timing struct{ median, least, most time.Duration }

func timingOf(samples []time.Duration) timing {
	slices.Sort(samples)
	return timing{samples[len(samples)/2], samples[0], samples[len(samples)-1]}
}

func (t timing) times(factor float64) timing {
	scale := func(d time.Duration) time.Duration { return time.Duration(factor * float64(d)) }
	return timing{scale(t.median), scale(t.least), scale(t.most)}
}

func (t timing) String() string {
	if t.least == t.most {
		return millis(t.median) + " ms"
	}
	return fmt.Sprintf("%s ms (%s to %s)", millis(t.median), millis(t.least), millis(t.most))
}

// race times the contenders in turns, so that a slow spell of the machine falls on all of them.
// A quick one repeats to fill its turn, which counts as the median of those repeats.
func race(rounds int, contenders ...contender) ([]timing, error) {
	const turn = 60 * time.Millisecond
	turns := make([][]time.Duration, len(contenders))
	for range max(rounds, 1) {
		for i, run := range contenders {
			var repeats []time.Duration
			for spent := time.Duration(0); spent < turn; {
				took, err := run()
				if err != nil {
					return nil, err
				}
				repeats, spent = append(repeats, took), spent+took
			}
			turns[i] = append(turns[i], timingOf(repeats).median)
		}
	}
	timings := make([]timing, len(contenders))
	for i := range turns {
		timings[i] = timingOf(turns[i])
	}
	return timings, nil
}

// A target is the bound that a figure should keep to. The zero target is none.
type target struct{ atLeast, atMost float64 }

// A row compares a figure with its target.
type row struct {
	work, ours, against string
	figure              float64
	unit                string
	target
}

// speedUp is the row of work that should be some times faster than a rival's.
func speedUp(work string, ours timing, rival string, theirs timing, atLeast float64) row {
	return row{work, ours.String(), rival + ", " + theirs.String(), float64(theirs.median) / float64(ours.median), "× faster", target{atLeast: atLeast}}
}

// slowDown is the row of work that should take at most some times as long as some other.
func slowDown(work string, ours timing, other string, theirs timing, atMost float64) row {
	return row{work, ours.String(), other + ", " + theirs.String(), float64(ours.median) / float64(theirs.median), "× the time", target{atMost: atMost}}
}

func (r row) String() string {
	var goal string
	switch {
	case r.atLeast > 0:
		goal = fmt.Sprintf("≥ %g", r.atLeast)
	case r.atMost > 0:
		goal = fmt.Sprintf("≤ %g", r.atMost)
	}
	if !(r.figure >= r.atLeast) || r.atMost > 0 && r.figure > r.atMost {
		goal += ", **missed**"
	}
	return fmt.Sprintf("| %s | %s | %s | %s%s | %s |", r.work, r.ours, r.against, threeDigits(r.figure), r.unit, goal)
}

func (b *bench) print(r row) { fmt.Fprintln(b.out, r) }

func (b *bench) printHeader() {
	fmt.Fprintf(b.out, "%s, %s/%s, %d cores, kernel %v, %d rounds\n\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0), b.kernel, b.rounds)
	fmt.Fprintln(b.out, "| Work | Ours | Against | Result | Target |\n|---|---|---|---|---|")
}

func millis(d time.Duration) string { return threeDigits(d.Seconds() * 1000) }

// threeDigits rounds x to three digits, and writes no exponent.
func threeDigits(x float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}
