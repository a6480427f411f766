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

// race returns each contender's median time. They take turns, so that a slow
// spell of the machine falls on all of them, and a quick one repeats to fill its turn.
func race(rounds int, contenders ...contender) ([]time.Duration, error) {
	const turn = 60 * time.Millisecond
	samples := make([][]time.Duration, len(contenders))
	for range max(rounds, 1) {
		for i, run := range contenders {
			for spent := time.Duration(0); spent < turn; {
				took, err := run()
				if err != nil {
					return nil, err
				}
				samples[i], spent = append(samples[i], took), spent+took
			}
		}
	}
	medians := make([]time.Duration, len(contenders))
	for i, s := range samples {
		slices.Sort(s)
		medians[i] = s[len(s)/2]
	}
	return medians, nil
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
func speedUp(work string, ours time.Duration, rival string, theirs time.Duration, atLeast float64) row {
	return row{work, millis(ours), rival + ", " + millis(theirs), float64(theirs) / float64(ours), "× faster", target{atLeast: atLeast}}
}

// slowDown is the row of work that should take at most some times as long as a smaller one.
func slowDown(work string, ours time.Duration, smaller string, theirs time.Duration, atMost float64) row {
	return row{work, millis(ours), smaller + ", " + millis(theirs), float64(ours) / float64(theirs), "× the time", target{atMost: atMost}}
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

func millis(d time.Duration) string { return threeDigits(d.Seconds()*1000) + " ms" }

// threeDigits rounds x to three digits, and writes no exponent.
func threeDigits(x float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}
