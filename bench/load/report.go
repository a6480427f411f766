package main

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"
)

// What counts as holding up.
const (
	leastOffered    = 0.95 // of the load asked for, or the test proves nothing
	leastThroughput = 0.8  // of the peak
	mostGrowth      = 1.1  // of memory, from the middle third of the run to the last
)

type report struct {
	settings
	overload
	peak float64
}

// judge prints the figures, and fails if any is out of bounds.
func (r report) judge(w io.Writer) error {
	var failures []error
	check := func(holds bool, format string, args ...any) {
		line, verdict := fmt.Sprintf(format, args...), "ok"
		if !holds {
			verdict, failures = "FAIL", append(failures, errors.New(line))
		}
		fmt.Fprintf(w, "%-4s  %s\n", verdict, line)
	}

	sent := 0
	for _, status := range slices.Sorted(maps.Keys(r.latencies)) {
		took := slices.Sorted(slices.Values(r.latencies[status]))
		sent += len(took)
		check(status == http.StatusOK || status == http.StatusTooManyRequests, "status %d: %d requests, median %v, 99th percentile %v",
			status, len(took), took[len(took)/2].Round(100*time.Microsecond), took[len(took)*99/100].Round(100*time.Microsecond))
	}
	offered := float64(sent) / r.duration.Seconds()
	check(offered >= leastOffered*r.factor*r.peak, "offered %.0f plans/s for %v, %.1f times the peak of %.1f", offered, r.duration, offered/r.peak, r.peak)

	served := float64(len(r.latencies[http.StatusOK])) / r.elapsed.Seconds()
	check(served >= leastThroughput*r.peak, "served %.1f plans/s, %.0f%% of the peak", served, 100*served/r.peak)

	const mb = 1 << 20
	n, most := len(r.resident), slices.Max(r.resident)/mb
	middle, last := stat.Mean(r.resident[n/3:2*n/3], nil)/mb, stat.Mean(r.resident[2*n/3:], nil)/mb
	check(most > 0 && most <= float64(r.memoryMB), "resident memory at most %.0f MB, of a budget of %d MB", most, r.memoryMB)
	check(last <= mostGrowth*middle, "resident memory %.0f MB in the middle third and %.0f MB in the last", middle, last)
	return errors.Join(failures...)
}
