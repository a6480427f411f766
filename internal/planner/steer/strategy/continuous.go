package strategy

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// probes is about how many places along a path get exact paths to every target.
	probes = 8
	// maxSamples bounds the places at which the grid is read, otherwise one a cell.
	maxSamples = 2000
	// Uncertainty is the relative error of a remaining cost between probes.
	Uncertainty = 3e-4
)

// continuous evaluates paths under a reveal that can come at any time.
type continuous struct {
	*Evaluator
	*reveal.Continuous
}

// sample is a moment of a path at which the reveal may come.
type sample struct {
	route.Point
	remaining []float64
	exact     bool
}

// evaluate integrates over the reveal time. Remaining costs are read off the
// grid all along the path, and corrected by exact paths from a few probes.
func (m continuous) evaluate(ctx context.Context, path route.Path) (*Strategy, error) {
	path = path.Until(m.Ground.Site, m.InverseSurvival(0)).WithoutFinalWait()
	then, chances := m.Odds(), m.Chances
	samples := m.sample(path, then.Outcomes)
	c := &Strategy{Path: path, Risks: make([]float64, len(chances))}
	branches, err := m.probe(ctx, c, samples, then.Outcomes)
	if err != nil {
		return nil, err
	}
	c.Legs = []Leg{{path, nil, 1, then, branches}}

	measure := m.Objective.Measure(then.P)
	last := samples[len(samples)-1]
	c.Before = m.expect(samples, func(st *sample) float64 { return st.Cost }) + m.Ground.RunningCost(last.Vec)*m.Excess(last.Time)
	c.Value = c.Before + m.expect(samples, func(st *sample) float64 { return measure(st.remaining) })
	c.Remaining = m.expect(samples, func(st *sample) float64 { return risk.Mean(then.P, st.remaining) })

	alive := 1.0
	previous := make([]float64, len(chances))
	for _, st := range samples {
		margin := 1 + Uncertainty
		if st.exact {
			margin = 1
		}
		c.Worst, c.WorstBound = max(c.Worst, risk.Largest(st.remaining)), max(c.WorstBound, margin*risk.Largest(st.remaining))
		// Between two samples, the greater of their risks counts.
		next := m.Survival(st.Time)
		for k, chance := range chances {
			here := risk.Exceedance(then.P, st.remaining, chance.Limit/margin)
			c.Risks[k] += (alive - next) * max(previous[k], here)
			previous[k] = here
		}
		alive = next
	}
	floats.AddScaled(c.Risks, alive, previous)
	return c, nil
}

// sample divides a path from the earliest reveal on, and reads the grid at each point.
func (m continuous) sample(path route.Path, outcomes []int) []sample {
	path = path.From(m.Ground.Site, m.Earliest)
	length := 0.0
	for k := 1; k < len(path); k++ {
		length += path[k].Dist(path[k-1].Vec)
	}
	// A short path on a coarse grid still needs enough samples to integrate over.
	spacing := max(min(1, length/(8*probes)), length/maxSamples)
	samples := []sample{{Point: path[0]}}
	for k := 1; k < len(path); k++ {
		from, to := path[k-1], path[k]
		n := math.Ceil(from.Dist(to.Vec) / spacing)
		for i, at := 1.0, from; i < n; i++ {
			p := from.Lerp(to.Vec, i/n)
			if toll := at.TimeCost.Add(m.Ground.ApproximateTravel(at.Vec, p, spacing)); toll.Time < to.Time {
				at = route.Point{Vec: p, TimeCost: toll}
				samples = append(samples, sample{Point: at})
			}
		}
		samples = append(samples, sample{Point: to})
	}
	for k := range samples {
		samples[k].remaining = m.Targets.GridCosts(outcomes, samples[k].Vec)
	}
	return samples
}

// probe corrects the samples' remaining costs, and returns the paths from the last.
func (m continuous) probe(ctx context.Context, c *Strategy, samples []sample, outcomes []int) ([]route.Path, error) {
	chosen := m.chooseProbes(samples)
	points := make([]world.Vec, len(chosen))
	for k, at := range chosen {
		points[k] = samples[at].Vec
	}
	paths, exact, err := m.Targets.Paths(ctx, m.Ground.Runner, outcomes, points...)
	if err != nil {
		return nil, err
	}
	corrections := make([][]float64, len(chosen))
	for k, at := range chosen {
		c.compare(exact[k], samples[at].remaining, m.Chances)
		corrections[k] = floats.SubTo(make([]float64, len(outcomes)), exact[k], samples[at].remaining)
		samples[at].remaining, samples[at].exact = exact[k], true
	}
	for k := 1; k < len(chosen); k++ {
		for at := chosen[k-1] + 1; at < chosen[k]; at++ {
			share := float64(at-chosen[k-1]) / float64(chosen[k]-chosen[k-1])
			floats.AddScaled(samples[at].remaining, 1-share, corrections[k-1])
			floats.AddScaled(samples[at].remaining, share, corrections[k])
			if !(floats.Sum(samples[at].remaining) < math.Inf(1)) {
				return nil, route.ErrNoWay
			}
		}
	}
	return paths[len(paths)-1], nil
}

// chooseProbes picks the ends, the worst sample, and others evenly by length and probability together.
func (m continuous) chooseProbes(samples []sample) []int {
	last := len(samples) - 1
	chosen, worst := []int{0, last}, 0
	first, final := m.Survival(samples[0].Time), m.Survival(samples[last].Time)
	for k, next := 1, 1.0; k <= last; k++ {
		if risk.Largest(samples[k].remaining) > risk.Largest(samples[worst].remaining) {
			worst = k
		}
		along := float64(k) / float64(last)
		if first > final {
			along = (along + (first-m.Survival(samples[k].Time))/(first-final)) / 2
		}
		if along*(probes-1) >= next {
			chosen, next = append(chosen, k), math.Floor(along*(probes-1))+1
		}
	}
	chosen = append(chosen, worst)
	slices.Sort(chosen)
	return slices.Compact(chosen)
}

// expect is the mean over the reveal time of a figure that is linear between
// samples and constant after the last. It is exact for any law.
func (m continuous) expect(samples []sample, figure func(*sample) float64) float64 {
	before := figure(&samples[0])
	sum := before
	for k := 1; k < len(samples); k++ {
		now := figure(&samples[k])
		sum += m.MeanSurvival(samples[k-1].Time, samples[k].Time) * (now - before)
		before = now
	}
	return sum
}
