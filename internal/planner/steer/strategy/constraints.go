package strategy

import (
	"context"
	"math"

	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Peak is a moment on the move at which a remaining cost stops rising, because its path changes sides.
type Peak struct {
	route.Point
	// Outcome is an index into the odds.
	Outcome int
	// Ridge models the peak's height as the path shifts.
	Ridge travel.Cone
}

// Crossing is a moment at which a remaining cost passes the limit of a chance constraint.
type Crossing struct {
	Time float64
	// Outcome is an index into the odds, and Chance one into the constraints.
	Outcome, Chance int
	// Sensitivity is the risk that is added for each unit by which the cost rises there.
	Sensitivity float64
}

// mayPeak reports whether a cost could rise enough to matter between two points, a given length of path apart.
func (in *integral) mayPeak(a, b *travel.Cone, length float64) bool {
	return highestBetween(a, b, length) > in.peakLevel()
}

// peakLevel is the height from which a peak matters.
func (in *integral) peakLevel() float64 {
	// A peak this near to max_remaining may come to break it when the path is moved.
	const nearBound = 0.99
	if in.MeansOnly {
		return math.Inf(1)
	}
	return min(in.strategy.Worst, nearBound*in.MaxRemaining)
}

// highestBetween follows from the triangle inequality.
func highestBetween(a, b *travel.Cone, length float64) float64 {
	return (a.Cost + b.Cost + max(a.Rate, b.Rate)*length) / 2
}

func (in *integral) convex(ctx context.Context, n int, a, b world.Vec) (bool, error) {
	ways, err := in.Targets.Ways(ctx, in.Odds().Outcomes[n])
	if err != nil {
		return false, err
	}
	return ways.Convex(ctx, a, b)
}

// findPeaks searches the straight piece between two neighbouring samples.
// Each cost is convex but where its path changes sides, so bisection finds every peak.
func (in *integral) findPeaks(ctx context.Context, from, to *sample) error {
	// Along the very ridge between two ways, every piece may change sides.
	const mostPieces, rounding = 200, 1e-10
	heading, length := to.Sub(from.Vec).Unit(), to.along-from.along
	for n, outcome := range in.Odds().Outcomes {
		if length == 0 || !in.mayPeak(&from.cones[n], &to.cones[n], length) {
			continue
		}
		ways, err := in.Targets.Ways(ctx, outcome)
		if err != nil {
			return err
		}
		pieces := [][2]travel.Cone{{from.cones[n], to.cones[n]}}
		for k := 0; k < len(pieces); k++ {
			a, b := pieces[k][0], pieces[k][1]
			span := a.At.Dist(b.At)
			if !in.mayPeak(&a, &b, span) {
				continue
			}
			rise, fall := a.Gradient().Dot(heading), -b.Gradient().Dot(heading)
			top := highestBetween(&a, &b, span)
			if top-max(a.Cost, b.Cost) <= max(a.Error, rounding)*top || len(pieces) >= mostPieces {
				if rise > 0 && fall > 0 {
					in.notePeak(from, to, n, travel.Cone{At: a.At, Cost: top, Error: a.Error, Tilt: b.Gradient().Lerp(a.Gradient(), fall/(rise+fall))})
				} else if a.Error > 0 {
					continue
				}
				in.strategy.Worst = max(in.strategy.Worst, top*(1+a.Error))
				continue
			}
			if convex, err := ways.Convex(ctx, a.At, b.At); err != nil {
				return err
			} else if convex {
				continue
			}
			middle, err := ways.Cone(ctx, a.At.Lerp(b.At, 0.5))
			if err != nil {
				return err
			}
			in.strategy.Worst = max(in.strategy.Worst, middle.Cost*(1+middle.Error))
			pieces = append(pieces, [2]travel.Cone{a, middle}, [2]travel.Cone{middle, b})
		}
	}
	return nil
}

// notePeak lists a peak between two samples. Its ridge has the blend of the gradients on either side that is level along the path.
func (in *integral) notePeak(from, to *sample, n int, ridge travel.Cone) {
	along := from.Dist(ridge.At) / from.Dist(to.Vec)
	at := route.Point{Vec: ridge.At, TimeCost: from.TimeCost.Scale(1 - along).Add(to.TimeCost.Scale(along))}
	in.strategy.Peaks = append(in.strategy.Peaks, Peak{at, n, ridge})
}

// integrateRisk sums the chance of every stretch of time in which a cost is over the limit of a constraint.
func (in *integral) integrateRisk(c int) {
	s, limit, last := in.strategy, in.Chances[c].Limit, len(in.samples)-1
	for n, p := range in.Odds().P {
		first := &in.samples[0].cones[n]
		over := func(k int) float64 {
			if here := &in.samples[k]; here.atom || k == 0 || k == last {
				return here.costs[n] - limit
			}
			return in.samples[k].costs[n]*(1+first.Error) - limit
		}
		// Each crossing adds or removes the chance of all that comes after it.
		chance, before := 0.0, over(0)
		if before > 0 {
			chance = 1
		}
		for k := 1; k <= last; k++ {
			a, b, now := &in.samples[k-1], &in.samples[k], over(k)
			if (before > 0) != (now > 0) {
				t := a.Time + (b.Time-a.Time)*before/(before-now)
				chance += math.Copysign(in.Survival(min(t, math.Nextafter(b.Time, 0))), now-before)
				// A path that grazes the limit moves its crossing without bound, but only so far.
				const grazing = 0.1
				if change := max(math.Abs(now-before), grazing*first.Rate*(b.along-a.along)); b.along > a.along {
					s.Crossings = append(s.Crossings, Crossing{t, n, c, p * (a.survival - b.survival) / change})
				}
			}
			before = now
		}
		s.Risks[c] += p * max(chance, 0)
	}
}
