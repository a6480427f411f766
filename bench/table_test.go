package main

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestARowSaysWhenItMissesItsTarget(t *testing.T) {
	ms := func(n int) timing { return timingOf([]time.Duration{time.Duration(n) * time.Millisecond}) }
	for want, r := range map[string]row{
		"| a | 3 ms | b, 200 ms | 66.7× faster | ≥ 60 |":              speedUp("a", ms(3), "b", ms(200), 60),
		"| a | 4 ms | b, 200 ms | 50× faster | ≥ 60, **missed** |":    speedUp("a", ms(4), "b", ms(200), 60),
		"| a | 1230 ms | b, 100 ms | 12.3× the time | ≤ 18 |":         slowDown("a", ms(1234), "b", ms(100), 18),
		"| a | 190 ms | b, 10 ms | 19× the time | ≤ 18, **missed** |": slowDown("a", ms(190), "b", ms(10), 18),
		"| a |  |  | NaN | ≤ 1, **missed** |":                         {work: "a", figure: math.NaN(), target: target{atMost: 1}},
	} {
		if got := r.String(); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestRaceTakesTurnsAndReturnsMediansAndRanges(t *testing.T) {
	var order strings.Builder
	scripted := func(name string, seconds ...int) contender {
		return func() (took time.Duration, err error) {
			order.WriteString(name)
			took, seconds = time.Duration(seconds[0])*time.Second, seconds[1:]
			return took, nil
		}
	}
	got, err := race(3, scripted("a", 9, 1, 2), scripted("b", 5, 6, 4))
	if err != nil || !slices.Equal(got, []timing{{2 * time.Second, time.Second, 9 * time.Second}, {5 * time.Second, 4 * time.Second, 6 * time.Second}}) || order.String() != "ababab" {
		t.Errorf("got %v, %v in the order %s", got, err, &order)
	}
	broken := errors.New("broken")
	if _, err := race(1, timed(func() error { return broken })); !errors.Is(err, broken) {
		t.Errorf("a failing contender gives %v", err)
	}
}

func TestAnUnknownRowIsRefused(t *testing.T) {
	if _, err := chooseGroups("field,feild"); err == nil || !strings.Contains(err.Error(), `"feild"`) {
		t.Errorf("got %v", err)
	}
}
