// Package demand holds very many possible targets. It takes a density or samples, and
// returns their costs from any point, and a few targets that stand for them (paper 4.5.2).
//
// Demand has four levels, from fine to coarse:
//
//   - A point is a sample, or a node of a density's quadrature.
//   - A cell is points that lie close together, in sight of their centroid. Up to
//     mostCells points have a cell each. Figures are sums over cells, and a cell gives way
//     to its points wherever its radius leaves a worst case or a risk in doubt.
//   - A part is neighbouring cells, of which one is its anchor. A polish sees the anchors.
//   - A group is the cells that are nearest to one representative. The grid sees those.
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
	// promised is the error of readings beyond which an answer warns, as a matrix does.
	promised = 0.005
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

// ForFleet returns the demand with enough representatives for some vehicles, up to a limit, unless it says how many it has.
func (d *Demand) ForFleet(vehicles, limit int) *Demand {
	const each, most = 6, 96
	more := *d
	more.Representatives = cmp.Or(d.Representatives, max(min(each*vehicles, most, limit), defaultRepresentatives))
	return &more
}

// Source is a Demand on some ground.
type Source struct {
	Demand *Demand
	World  *world.World
	Ground *travel.Ground
	Snap   float64
	Warn   func(format string, args ...any)
}

// Targets returns the demand that some start can reach.
func (s *Source) Targets(ctx context.Context, starts []world.Vec) (*Targets, error) {
	digest := func(what string) *world.Digest {
		return new(world.Digest).Text(what).Numbers(s.Snap, float64(s.Demand.Groups()))
	}
	d := digest("cells").Text(s.Demand.Density)
	for _, sample := range s.Demand.Samples {
		d.Numbers(sample.X, sample.Y, sample.Weight)
	}
	key := d.Key()
	all, _, err := travel.Cached(ctx, s.Ground, d, s.divide)
	if err != nil {
		return nil, err
	}
	if all.moved > 0 {
		s.Warn("%d blocked samples were moved, each by at most snap", all.moved)
	}
	t := &Targets{Ground: s.Ground, Sampled: s.Demand.Density == "", points: all.points}
	if t.cells, t.total, err = s.inReach(ctx, all, starts); err != nil {
		return nil, err
	}
	if t.centroids, err = newCentroids(ctx, s.Ground, t.cells); err != nil {
		return nil, err
	}
	d = digest("groups").Include(key)
	for _, c := range t.cells {
		d.Numbers(float64(c.first))
	}
	t.key = d.Key()
	t.grouping, _, err = travel.Cached(ctx, s.Ground, d, func(ctx context.Context) (*grouping, error) {
		grouped := *t
		if err := grouped.divideAmong(ctx, s.Demand.Groups()); err != nil {
			return nil, err
		}
		return grouped.grouping, grouped.checkReadings(ctx)
	})
	if err == nil && t.doubt > promised {
		s.Warn("most costs of the demand were read off the grid, and in a sample they differ from their routes by up to %.2g%% of the mean; use a finer resolution", 100*t.doubt)
	}
	return t, err
}
