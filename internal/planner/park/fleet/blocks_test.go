package fleet

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestBlocksChangeNoMean(t *testing.T) {
	var s Solver
	if err := s.start(t.Context(), randomProblem(t, 0, 20, 30, manyOutcomes+45), nil, 4); err != nil {
		t.Fatal(err)
	}
	random, passedOver := rand.New(rand.NewPCG(1, 2)), 0
	for m := range s.table.layers {
		l := &s.table.layers[m]
		caps := s.search.without(m, random.IntN(20), Stay)
		for k := range l.states {
			at := &l.states[k]
			if got, want := caps.mean(at), cappedMean(caps.p, at.costs, at.Delay, caps.caps); math.Abs(got-want) > 1e-12*want {
				t.Fatalf("the mean is %v, want %v", got, want)
			}
			if at.least[0]+at.Delay >= caps.highest[0] {
				passedOver++
			}
		}
	}
	if passedOver == 0 {
		t.Error("no block was passed over")
	}
}
