package demand

import (
	"context"
	"math"
	"strconv"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// point is a point of demand.
type point struct {
	travel.Place
	weight float64
	at     int     // the index of the node through which it is served
	link   float64 // the cost between that node and the point
	blur   float64 // the cost across the patch of a density that the point stands for
}

// points returns the demand's points that some start can reach, with weights that sum to 1.
func (s *Source) points(ctx context.Context, starts []world.Vec) (points []point, err error) {
	var seeds []solver.Seed
	for _, start := range starts {
		seeds = append(seeds, route.Fastest.Seeds(s.Ground.Site, start)...)
	}
	reach, err := s.Ground.Kernel.Solve(ctx, solver.Eikonal{Cost: s.Ground.Time, Seeds: seeds})
	if err != nil {
		return nil, err
	}
	defer reach.Release()
	if s.Demand.Density != "" {
		points, err = s.sampleDensity(reach)
	} else {
		points, err = s.placeSamples(ctx, reach)
	}
	if err != nil {
		return nil, err
	}
	total := 0.0
	for _, n := range points {
		total += n.weight
	}
	if total == 0 || math.IsInf(total, 1) {
		return nil, fault.Invalid("/demand", "the demand that can be reached sums to %g; give it a positive, finite weight somewhere in reach", total)
	}
	for i := range points {
		points[i].weight /= total
	}
	return points, nil
}

func (s *Source) sampleDensity(reach *solver.Field) (points []point, err error) {
	density, err := s.World.Formula(s.Demand.Density, "/demand/density")
	if err != nil {
		return nil, err
	}
	stride := int(math.Ceil(math.Sqrt(float64(reach.Nodes()) / maxDensityPoints)))
	var total, lost float64
	for j := min(stride, reach.H) / 2; j < reach.H; j += stride {
		for i := min(stride, reach.W) / 2; i < reach.W; i += stride {
			n := solver.Node{I: i, J: j}
			if !s.Ground.Open(n) {
				continue
			}
			v := s.Ground.FreePoint(n)
			p := s.Ground.Point(v)
			weight := density.At(p.X, p.Y)
			if !(weight >= 0) {
				return nil, fault.Invalid("/demand/density", "the density is %g at [%g, %g]; it must not be negative, as in max(0, …)", weight, p.X, p.Y)
			}
			if total += weight; reach.At(n) >= solver.Far {
				lost += weight
			} else if weight > 0 {
				blur := float64(stride) / math.Sqrt2 * float64(s.Ground.Cost.At(n))
				points = append(points, point{Place: travel.Place{Vec: v, Point: p}, weight: weight, at: reach.Index(n), blur: blur})
			}
		}
	}
	if lost > 0 && lost < total {
		s.Warn("%.3g%% of the demand lies where no way leads, and was left out", 100*lost/total)
	}
	return points, nil
}

// placeSamples merges the samples that coincide.
func (s *Source) placeSamples(ctx context.Context, reach *solver.Field) (points []point, err error) {
	known, moved := map[world.Point]int{}, 0
	for k, sample := range s.Demand.Samples {
		if i, ok := known[sample.Point]; ok {
			points[i].weight += sample.Weight
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if sample.Weight == 0 {
			continue
		}
		what := travel.Label{Name: "sample " + strconv.Itoa(k), Pointer: "/demand/samples/" + strconv.Itoa(k), Blocked: fault.TargetBlocked}
		at, warning, err := s.Ground.Place(sample.Point, s.Snap, what)
		if err != nil {
			return nil, err
		}
		if warning != "" {
			moved++
		}
		link, ok := route.Enter(s.Ground.Site, at.Vec).Nearest(reach)
		if !ok {
			return nil, fault.New(fault.Unreachable, what.Pointer, "no way leads to %s at [%g, %g]; leave it out, or open a way", what.Name, sample.X, sample.Y)
		}
		known[sample.Point] = len(points)
		points = append(points, point{Place: at, weight: sample.Weight, at: reach.Index(link.Node), link: link.Cost})
	}
	if moved > 0 {
		s.Warn("%d blocked samples were moved, each by at most snap", moved)
	}
	return points, nil
}
