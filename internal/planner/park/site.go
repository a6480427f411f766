package park

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
)

// Site prices the drives of a vehicle under some Terms. P is where the vehicle
// can be, and holds all that matters for what it can do next.
type Site[P comparable] interface {
	// Moves returns what comes of heading from one position to each of some others for a span of time.
	Moves(ctx context.Context, from P, to []P, span float64) ([]Move[P], error)
	// Remaining returns the figures of a reveal with the given odds that finds the vehicle at each position.
	Remaining(ctx context.Context, at []P, odds reveal.Odds) ([]Figures, error)
	// Integrate returns the figures, less the price of driving, of the fastest way from
	// one position to each of some others under a reveal that can come at any time.
	Integrate(ctx context.Context, from P, to []P) ([]Figures, error)
}

// Move is a span of time spent on the fastest way to a spot, and then waiting there.
type Move[P any] struct {
	End  P
	Cost float64
	// Drive is the time of the whole way, which may be more than the span. It is +Inf if there is none.
	Drive float64
}

// Terms are what a choice is judged by.
type Terms struct {
	Schedule  reveal.Schedule
	Objective risk.Objective
	// MoveCost is the price of a unit of driving time.
	MoveCost float64
	// MaxRemaining is +Inf if there is none.
	MaxRemaining float64
	Chances      []risk.Chance
}

// Figures are the means over the reveal time of some way of driving, or of a part of it.
type Figures struct {
	Value     float64   // of the objective; +Inf if an outcome that counts is out of reach
	Before    float64   // the cost before the reveal
	Remaining float64   // the cost after it
	Worst     float64   // the largest cost after it
	Driving   float64   // the time on the move if no reveal comes
	Risks     []float64 // one for each chance constraint; nil stands for zeros
}

// Impossible is the figures of a way that does not exist.
var Impossible = Figures{Value: math.Inf(1), Remaining: math.Inf(1), Worst: math.Inf(1), Driving: math.Inf(1)}

// Total is the mean cost from now to the target.
func (f Figures) Total() float64 { return f.Before + f.Remaining }

// Possible reports whether every outcome that counts stays in reach.
func (f Figures) Possible() bool { return !math.IsInf(f.Value, 1) }

// Plus returns the figures of two parts together.
func (f Figures) Plus(g Figures) Figures {
	sum := Figures{f.Value + g.Value, f.Before + g.Before, f.Remaining + g.Remaining, max(f.Worst, g.Worst), f.Driving + g.Driving, f.Risks}
	if f.Risks == nil {
		sum.Risks = g.Risks
	} else if g.Risks != nil {
		sum.Risks = floats.AddTo(make([]float64, len(f.Risks)), f.Risks, g.Risks)
	}
	return sum
}

// Times returns the figures of a reveal that has some chance. The worst case counts whatever that is.
func (f Figures) Times(chance float64) Figures {
	if chance == 0 {
		return Figures{Worst: f.Worst}
	}
	f.Value, f.Before, f.Remaining, f.Risks = chance*f.Value, chance*f.Before, chance*f.Remaining, slices.Clone(f.Risks)
	floats.Scale(chance, f.Risks)
	return f
}

// Measure returns the figures, without risks, of the outcomes' remaining costs, which may
// be infinite. It keeps scratch memory, so each goroutine needs its own.
func (t *Terms) Measure(odds reveal.Odds) func(costs []float64) Figures {
	measure := t.Objective.Measure(odds.P)
	return func(costs []float64) Figures {
		if len(costs) == 0 {
			return Figures{}
		}
		f := Figures{Remaining: risk.Mean(odds.P, costs), Worst: risk.Largest(costs)}
		if math.IsInf(f.Worst, 1) {
			if math.IsInf(f.Remaining, 1) || t.Objective.CountsImpossible() {
				f.Value = math.Inf(1)
				return f
			}
			costs = slices.Clone(costs)
			for k, p := range odds.P {
				if p == 0 {
					costs[k] = 0
				}
			}
		}
		f.Value = measure(costs)
		return f
	}
}

// Risks returns, for each chance constraint, what exceeds gives for its limit.
func (t *Terms) Risks(exceeds func(limit float64) float64) (risks []float64) {
	for _, c := range t.Chances {
		risks = append(risks, exceeds(c.Limit))
	}
	return risks
}
