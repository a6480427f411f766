package planner

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	defaultRepresentatives = 16
	// maxDensityPoints bounds the lattice on which a density is sampled.
	maxDensityPoints = 250_000
	// demandBytes is the memory of one point of demand while it is grouped.
	demandBytes = 256
)

func (p *problem) checkDemand(limits Limits) error {
	d := p.Demand
	switch {
	case (d.Density == "") == (len(d.Samples) == 0):
		return fault.Invalid("/demand", "give demand either a density or samples")
	case d.Representatives < 0:
		return negative("/demand/representatives", float64(d.Representatives))
	case d.Density != "":
		if _, err := p.world.Formula(d.Density, "/demand/density"); err != nil {
			return err
		}
	}
	if k := slices.IndexFunc(d.Samples, func(s Sample) bool { return s.Weight < 0 }); k >= 0 {
		return negative(fmt.Sprintf("/demand/samples/%d/2", k), d.Samples[k].Weight)
	}
	if err := tooMany("/demand/samples", "samples", len(d.Samples), limits.Samples, "--max-samples"); err != nil {
		return err
	}
	return tooMany("/demand/representatives", "representatives", d.groups(), limits.Outcomes, "--max-outcomes")
}

func (d *Demand) groups() int { return cmp.Or(d.Representatives, defaultRepresentatives) }

// need is a point of demand.
type need struct {
	place
	weight float64
	at     int     // the index of the node through which it is served
	link   float64 // the cost between that node and the point
	blur   float64 // the cost across the patch of a density that the point stands for
}

// coarsen replaces the stand-in outcomes by representatives of the demand (paper 4.5.2).
func (s *survey) coarsen(ctx context.Context, starts []place) (*Coarsening, error) {
	needs, err := s.needs(ctx, starts)
	if err != nil {
		return nil, err
	}
	p := s.problem
	groups, err := s.group(ctx, needs, p.Demand.groups())
	if err != nil {
		return nil, err
	}
	coarsening := &Coarsening{SuboptimalityBound: groups.bound(p.Objective)}
	p.outcomes, s.goals = nil, s.goals[:len(groups.centers)]
	for k, weight := range groups.weights() {
		r := Representative{strconv.Itoa(k), needs[groups.centers[k]].point, weight}
		coarsening.Representatives = append(coarsening.Representatives, r)
		p.outcomes = append(p.outcomes, outcome{id: r.ID, target: r.Target, pointer: "/demand", probability: weight, variant: p.world.Base})
	}
	if c := p.Constraints; c.MaxRemaining != nil || len(c.Chance) > 0 {
		s.warn("the constraints hold for the representatives; a real target can cost up to %.3g more than its representative", groups.radius())
	}
	return coarsening, p.schedule(s.Limits)
}

// needs returns the demand's points that some start can reach, with weights that sum to 1.
func (s *survey) needs(ctx context.Context, starts []place) (needs []need, err error) {
	var seeds []solver.Seed
	for _, start := range starts {
		seeds = append(seeds, route.Fastest.Seeds(s.ground.Site, start.Vec)...)
	}
	reach, err := s.Kernel.Solve(ctx, solver.Eikonal{Cost: s.ground.Time, Seeds: seeds})
	if err != nil {
		return nil, err
	}
	defer reach.Release()
	if s.problem.Demand.Density != "" {
		needs, err = s.sampleDensity(reach)
	} else {
		needs, err = s.placeSamples(ctx, reach)
	}
	if err != nil {
		return nil, err
	}
	total := 0.0
	for _, n := range needs {
		total += n.weight
	}
	if total == 0 || math.IsInf(total, 1) {
		return nil, fault.Invalid("/demand", "the demand that can be reached sums to %g; give it a positive, finite weight somewhere in reach", total)
	}
	for i := range needs {
		needs[i].weight /= total
	}
	return needs, nil
}

func (s *survey) sampleDensity(reach *solver.Field) (needs []need, err error) {
	density, err := s.problem.world.Formula(s.problem.Demand.Density, "/demand/density")
	if err != nil {
		return nil, err
	}
	stride := int(math.Ceil(math.Sqrt(float64(reach.Nodes()) / maxDensityPoints)))
	var total, lost float64
	for j := min(stride, reach.H) / 2; j < reach.H; j += stride {
		for i := min(stride, reach.W) / 2; i < reach.W; i += stride {
			n := solver.Node{I: i, J: j}
			if !s.ground.Open(n) {
				continue
			}
			v := s.ground.FreePoint(n)
			p := s.frame.Point(v)
			weight := density.At(p.X, p.Y)
			if !(weight >= 0) {
				return nil, fault.Invalid("/demand/density", "the density is %g at [%g, %g]; it must not be negative, as in max(0, …)", weight, p.X, p.Y)
			}
			if total += weight; reach.At(n) >= solver.Far {
				lost += weight
			} else if weight > 0 {
				blur := float64(stride) / math.Sqrt2 * float64(s.ground.Cost.At(n))
				needs = append(needs, need{place: place{v, p}, weight: weight, at: reach.Index(n), blur: blur})
			}
		}
	}
	if lost > 0 && lost < total {
		s.warn("%.3g%% of the demand lies where no way leads, and was left out", 100*lost/total)
	}
	return needs, nil
}

// placeSamples merges the samples that coincide.
func (s *survey) placeSamples(ctx context.Context, reach *solver.Field) (needs []need, err error) {
	known, moved := map[world.Point]int{}, 0
	for k, sample := range s.problem.Demand.Samples {
		if i, ok := known[sample.Point]; ok {
			needs[i].weight += sample.Weight
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if sample.Weight == 0 {
			continue
		}
		what := spot{"sample " + strconv.Itoa(k), "/demand/samples/" + strconv.Itoa(k), fault.TargetBlocked}
		at, distance, err := s.settle(s.ground, sample.Point, what)
		if err != nil {
			return nil, err
		}
		if distance > 0 {
			moved++
		}
		link, ok := route.Enter(s.ground.Site, at.Vec).Nearest(reach)
		if !ok {
			return nil, fault.New(fault.Unreachable, what.pointer, "no way leads to %s at [%g, %g]; leave it out, or open a way", what.name, sample.X, sample.Y)
		}
		known[sample.Point] = len(needs)
		needs = append(needs, need{place: at, weight: sample.Weight, at: reach.Index(link.Node), link: link.Cost})
	}
	if moved > 0 {
		s.warn("%d blocked samples were moved, each by at most snap", moved)
	}
	return needs, nil
}

func errScattered(p world.Point, m int) error {
	return fault.New(fault.Unreachable, "/demand/representatives",
		"the demand lies in more than %d parts with no way between them, such as at [%g, %g]; give more representatives", m, p.X, p.Y)
}
