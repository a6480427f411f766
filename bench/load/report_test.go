package main

import (
	"io"
	"strings"
	"testing"
	"time"
)

func TestJudgeCatchesEachWayToFail(t *testing.T) {
	requests := func(n int) []time.Duration { return make([]time.Duration, n) }
	for want, spoil := range map[string]func(*report){
		"":           func(*report) {},
		"status 503": func(r *report) { r.latencies[503] = requests(1) },
		"offered":    func(r *report) { r.latencies[429] = requests(800) },
		"served":     func(r *report) { r.latencies[200] = requests(79) },
		"budget":     func(r *report) { r.resident[0] = 101 << 20 },
		"last":       func(r *report) { r.resident[2] = 90 << 20 },
	} {
		r := report{
			settings: settings{duration: 10 * time.Second, factor: 10, memoryMB: 100},
			peak:     10,
			overload: overload{
				elapsed:   10 * time.Second,
				latencies: map[int][]time.Duration{200: requests(90), 429: requests(910)},
				resident:  []float64{20 << 20, 80 << 20, 82 << 20},
			},
		}
		spoil(&r)
		if err := r.judge(io.Discard); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a mention of %q", err, want)
		}
	}
}
