// Package demand turns many possible targets into few. It takes a density or
// samples, and returns representatives with probabilities, and a bound on what
// planning for them can lose (paper 4.5.2).
//
// The groups come from splitting and then Lloyd's algorithm, with the cost of travel as the distance.
package demand

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	defaultRepresentatives = 16
	// maxDensityPoints bounds the lattice on which a density is sampled.
	maxDensityPoints = 250_000
)

// Demand is a continuous distribution of targets: a Density formula or Samples.
type Demand struct {
	Density         string
	Samples         []Sample
	Representatives int // 0 picks the default
}

// Sample is a past target.
type Sample struct {
	world.Point
	Weight float64
}

// Check refuses a demand that has no meaning in a world, or is over the limits.
func (d *Demand) Check(w *world.World, maxSamples, maxGroups int) error {
	switch {
	case (d.Density == "") == (len(d.Samples) == 0):
		return fault.Invalid("/demand", "give demand either a density or samples")
	case d.Representatives < 0:
		return fault.Negative("/demand/representatives", float64(d.Representatives))
	case d.Density != "":
		if _, err := w.Formula(d.Density, "/demand/density"); err != nil {
			return err
		}
	}
	if k := slices.IndexFunc(d.Samples, func(s Sample) bool { return s.Weight < 0 }); k >= 0 {
		return fault.Negative(fmt.Sprintf("/demand/samples/%d/2", k), d.Samples[k].Weight)
	}
	if err := fault.TooMany("/demand/samples", "samples", len(d.Samples), maxSamples, "--max-samples"); err != nil {
		return err
	}
	return fault.TooMany("/demand/representatives", "representatives", d.Groups(), maxGroups, "--max-outcomes")
}

// Groups is the most representatives that the demand gets.
func (d *Demand) Groups() int { return cmp.Or(d.Representatives, defaultRepresentatives) }

// Estimate returns how many fields grouping solves, and the work and memory that it takes besides.
func (d *Demand) Estimate(nodes int) (fields int, work float64, bytes int64) {
	const pointBytes = 256
	fields = d.Groups() * (lloydRounds + 1)
	return fields, float64(len(d.Samples) * fields), pointBytes * int64(max(len(d.Samples), min(nodes, maxDensityPoints)))
}

// Source is a Demand on some ground.
type Source struct {
	Demand *Demand
	World  *world.World
	Ground *travel.Ground
	Snap   float64
	Warn   func(format string, args ...any)
}

// Group divides the demand that some start can reach among representatives.
func (s *Source) Group(ctx context.Context, starts []world.Vec) (*Groups, error) {
	points, err := s.points(ctx, starts)
	if err != nil {
		return nil, err
	}
	return s.group(ctx, points, s.Demand.Groups())
}
