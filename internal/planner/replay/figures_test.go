package replay

import (
	"math"
	"math/rand/v2"
	"testing"
)

// With a correlation of 0.9 from one order to the next, an interval for independent orders would hold the truth a third of the time.
func TestIntervalsHoldTheTruthForCorrelatedOrders(t *testing.T) {
	const trials, orders = 1000, 2000
	random := rand.New(rand.NewPCG(1, 2))
	for _, correlation := range []float64{0, 0.9, 0.98} {
		var held, shareHeld, width float64
		for range trials {
			ours, theirs, load := make([]float64, orders), make([]float64, orders), random.NormFloat64()
			for k := range ours {
				load = correlation*load + math.Sqrt(1-correlation*correlation)*random.NormFloat64()
				ours[k], theirs[k] = 8+load, 10+2*load
			}
			s := saving(ours, theirs)
			if s.Interval[0] <= 2 && 2 <= s.Interval[1] {
				held += 1.0 / trials
			}
			if s.ShareInterval[0] <= 0.2 && 0.2 <= s.ShareInterval[1] {
				shareHeld += 1.0 / trials
			}
			width += (s.Interval[1] - s.Interval[0]) / trials
		}
		exact := 2 * 1.96 * math.Sqrt((1+correlation)/(1-correlation)/orders)
		if least := 0.93 - math.Max(correlation-0.9, 0)/2; held < least || shareHeld < least || width > 1.2*exact {
			t.Errorf("at a correlation of %v the intervals held in %.3f and %.3f of the trials, and were %.3f wide where %.3f would do", correlation, held, shareHeld, width, exact)
		}
	}
}

func TestSavingOnResponsesOfZero(t *testing.T) {
	if s := saving(make([]float64, 500), make([]float64, 500)); s.Share != 0 || s.ShareInterval != nil || s.Interval[0] != 0 || s.Interval[1] != 0 {
		t.Errorf("the saving is %+v", s)
	}
}

func TestPaceLeavesOutBreaksButNotBatches(t *testing.T) {
	var nights, batches pace
	for k := range 250 {
		nights = nights.with(map[bool]float64{false: 20, true: 50_000}[k%40 == 0])
		batches = batches.with(map[bool]float64{false: 0, true: 400}[k%20 == 0])
	}
	if nights.meanGap() != 20 || batches.meanGap() != 20 || pace(nil).meanGap() != 0 {
		t.Errorf("the mean gaps are %v and %v, want 20", nights.meanGap(), batches.meanGap())
	}
}
