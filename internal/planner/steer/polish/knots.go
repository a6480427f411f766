package polish

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// leastWeight is shared among all knots, so that even one that no reveal finds has somewhere to be.
const leastWeight = 1e-6

// knots lists the moments of a strategy at which the vehicle's place may change, with their weights.
func (p *polisher) knots(ctx context.Context, s *strategy.Strategy) (knots []knot, err error) {
	for _, k := range s.Knots {
		knots = append(knots, knot{Knot: k})
	}
	continuous, anyTime := p.Schedule.(*reveal.Continuous)
	if anyTime {
		if knots, err = p.addPeaks(ctx, knots, s.Peaks); err != nil {
			return nil, err
		}
		knots = p.addLater(knots, continuous)
	} else {
		for j, stage := range p.Schedule.(*reveal.Staged).Stages {
			knots[j].weight, knots[j].p = stage.Chance, stage.Odds.P
		}
	}
	if p.Ground.CostVaries { // The way matters then, also where no reveal can come.
		for _, corner := range withZoneCrossings(p.Ground.Site, s.Path) {
			if at, near := p.position(knots, corner.Time); !near && (at == 0 || !anyTime) {
				knots = slices.Insert(knots, at, knot{Knot: strategy.Knot{Point: corner}})
			}
		}
	}
	if anyTime {
		knots = p.weigh(knots, continuous)
	}
	// At time 0 the vehicle has no choice.
	knots = slices.DeleteFunc(knots, func(k knot) bool { return k.Time <= finestWidth*p.unit.Time })
	onward := 0.0
	for k := range slices.Backward(knots) {
		if kn := &knots[k]; len(kn.Cones) > 0 {
			kn.weight += leastWeight / float64(len(knots))
			kn.measure = p.Objective.Smooth(kn.p)
		}
		onward += knots[k].weight
		knots[k].onward = max(onward, leastWeight/float64(len(knots)))
	}
	return knots, nil
}

// withZoneCrossings adds to a path a point just on the cheaper side of each edge of a zone that it crosses.
func withZoneCrossings(site *world.Site, path route.Path) route.Path {
	if site.ImplicitJumps {
		return path
	}
	out := slices.Clone(path[:1])
	for k := 1; k < len(path); k++ {
		a, b := path[k-1], path[k]
		for _, share := range site.Discontinuities(nil, a.Vec, b.Vec) {
			nudge := b.Sub(a.Vec).Unit().Scale(finestWidth)
			at := a.Lerp(b.Vec, share).Sub(nudge)
			if beyond := at.Add(nudge.Scale(2)); site.RunningCost(beyond) < site.RunningCost(at) {
				at = beyond
			}
			if site.Free(at) {
				out = append(out, route.Point{Vec: at, TimeCost: a.TimeCost.Add(site.Travel(a.Vec, at))})
			}
		}
		out = append(out, b)
	}
	return out
}

// position returns where a knot of some time belongs, or a knot that is too near in time to allow another.
func (p *polisher) position(knots []knot, time float64) (at int, near bool) {
	const nearest = 0.05 // cells
	at = sort.Search(len(knots), func(k int) bool { return knots[k].Time > time-nearest*p.unit.Time })
	return at, at < len(knots) && knots[at].Time < time+nearest*p.unit.Time
}

// addPeaks puts a knot on each peak, since max_remaining must hold there too.
func (p *polisher) addPeaks(ctx context.Context, knots []knot, peaks []strategy.Peak) ([]knot, error) {
	const most = 16
	if math.IsInf(p.MaxRemaining, 1) {
		return knots, nil
	}
	peaks = slices.SortedFunc(slices.Values(peaks), func(a, b strategy.Peak) int { return cmp.Compare(b.Ridge.Cost, a.Ridge.Cost) })
	for _, peak := range peaks[:min(len(peaks), most)] {
		at, near := p.position(knots, peak.Time)
		if !near {
			cones, err := p.Targets.Cones(ctx, p.Schedule.Odds().Outcomes, peak.Vec)
			if err != nil {
				return nil, err
			}
			knots = slices.Insert(knots, at, knot{Knot: strategy.Knot{Point: peak.Point, Cones: cones[0]}})
		}
		if knots[at].ridges == nil {
			knots[at].ridges = map[int]travel.Cone{}
		}
		knots[at].ridges[peak.Outcome] = peak.Ridge
	}
	return knots, nil
}

// addLater adds knots after the vehicle has arrived, so that it has time to go further.
func (p *polisher) addLater(knots []knot, time *reveal.Continuous) []knot {
	const laterAtoms, growth = 8, 3
	end := knots[len(knots)-1].Knot
	later := func(t float64, atom bool) {
		end.Time, end.Atom = t, atom
		knots = append(knots, knot{Knot: end})
	}
	arrival, step := end.Time, p.Ground.Rate(end.Vec).Time
	if passed := sort.Search(len(time.Atoms), func(k int) bool { return time.Atoms[k] > arrival }); len(time.Atoms) > 0 &&
		passed <= strategy.MaxAtoms && (len(time.Atoms) <= passed+laterAtoms || time.Atoms[passed+laterAtoms] > arrival+p.radius*step) {
		for _, t := range time.Atoms[passed:min(passed+laterAtoms, len(time.Atoms))] {
			later(t, true)
		}
		return knots
	}
	for wait := max(min(p.radius/8*step, time.MeanResidual(arrival)/2), p.radius/100*step); end.Time+finestWidth*step < p.horizon && time.Survival(end.Time) > 0; wait *= growth {
		if later(min(arrival+wait, p.horizon), false); wait > p.radius*step {
			break
		}
	}
	return knots
}

// weigh gives the knots of a continuous reveal the weights of the trapezoid rule. It drops those that then play no part.
func (p *polisher) weigh(knots []knot, time *reveal.Continuous) []knot {
	later := 1.0
	for k := range knots {
		if kn := &knots[k]; len(kn.Cones) > 0 {
			kn.p, kn.weight = time.Odds().P, later
			if later = 0; k+1 < len(knots) {
				later = time.MeanSurvival(kn.Time, knots[k+1].Time)
			}
			kn.weight = max(kn.weight-later, 0)
		}
	}
	if !knots[0].Atom || p.Ground.CostVaries || !math.IsInf(p.MaxRemaining, 1) {
		return knots
	}
	const rounding = 1e-12
	return slices.DeleteFunc(knots, func(k knot) bool { return !k.Atom && k.weight < rounding })
}
