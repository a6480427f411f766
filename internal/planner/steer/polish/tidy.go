package polish

import (
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// negligible is the share of the remaining cost that a simpler path may lose.
const negligible = 2e-5

// tidy returns a strategy as good as s, without what buys nothing: stops and wiggles
// in its path, and the last trace of distance between a waypoint and a target or a corner.
func (g Goal) tidy(ctx context.Context, s *strategy.Strategy) (*strategy.Strategy, error) {
	// take adopts a path that loses at most a share of the remaining cost.
	take := func(path route.Path, loss float64) (bool, error) {
		trial, err := g.Evaluate(ctx, path)
		if err != nil || g.Excess(trial) > g.Excess(s) || g.Merit(trial) > g.Merit(s)+loss*s.Remaining {
			return false, route.IgnoreNoWay(err)
		}
		s = trial
		return true, nil
	}
	if _, anyTime := g.Schedule.(*reveal.Continuous); anyTime || g.Ground.CostVaries {
		if hurried := withoutWaits(s.Path); len(hurried) < len(s.Path) {
			if _, err := take(hurried, negligible); err != nil {
				return nil, err
			}
		}
		tried := len(s.Path)
		for _, cells := range [...]float64{math.Inf(1), 1, 0.25, 0.05, 0.002} {
			simpler := straightened(g.Ground.Site, s.Path, cells)
			// Where speed varies, a curve is often quicker than its chord, and so buys something.
			if len(simpler) == tried || len(simpler) == len(s.Path) || simpler.End().Time > s.Path.End().Time*(1+negligible) {
				continue
			}
			if taken, err := take(simpler, negligible); err != nil {
				return nil, err
			} else if taken {
				break
			}
			tried = len(simpler)
		}
	}
	path, moved, err := g.snapped(ctx, s)
	if err == nil && moved {
		loss := 1e-7
		if !g.Ground.Exact() {
			loss = travel.TracedError / 4
		}
		_, err = take(path, loss)
	}
	return s, route.IgnoreNoWay(err)
}

func withoutWaits(path route.Path) route.Path {
	out := path[:1]
	for k := 1; k < len(path); k++ {
		if path[k].Vec != path[k-1].Vec {
			out = out.Then(path[k-1 : k+1])
		}
	}
	return out
}

// straightened drops the points of a path that lie within some cells of a clear chord, by
// Douglas and Peucker's method. Each stretch between two waits still sets off at its time.
func straightened(site *world.Site, path route.Path, cells float64) route.Path {
	out := path[:1]
	var split func(first, last int)
	split = func(first, last int) {
		a, b := path[first].Vec, path[last].Vec
		farthest, stray := first, -1.0
		for k := first + 1; k < last; k++ {
			if d := path[k].Dist(path[k].Nearest(a, b)); d > stray {
				farthest, stray = k, d
			}
		}
		if farthest == first || stray <= cells && site.Clear(a, b) && site.Travel(a, b).Passable() {
			out = out.Then(route.Path{{Vec: a}, {Vec: b, TimeCost: site.Travel(a, b)}})
			return
		}
		split(first, farthest)
		split(farthest, last)
	}
	for first, k := 0, 1; k <= len(path); k++ {
		if k < len(path) && path[k].Vec != path[k-1].Vec {
			continue
		}
		if first < k-1 {
			split(first, k-1)
		}
		if first = k; k < len(path) {
			out = out.Wait(site, path[k].Time)
		}
	}
	return out
}

// snapped moves each place at which the vehicle stops onto the place before, a target
// or a corner, if it is all but there. It reports whether any moved.
func (g Goal) snapped(ctx context.Context, s *strategy.Strategy) (path route.Path, moved bool, _ error) {
	// Where the pulls on a waypoint nearly cancel, rounding off a tip leaves it this many cells away.
	const allBut = 0.02
	site := g.Ground.Site
	snap := func(k strategy.Knot, before world.Vec) world.Vec {
		tips := []world.Vec{before}
		for _, c := range k.Cones {
			tips = append(tips, c.Apex)
		}
		for _, tip := range tips {
			if k.Dist(tip) < allBut && site.Free(tip) && site.Clear(k.Vec, tip) {
				moved = moved || tip != k.Vec
				return tip
			}
		}
		return k.Vec
	}
	if _, staged := g.Schedule.(*reveal.Staged); !staged || g.Ground.CostVaries {
		path = s.Path.WithoutFinalWait()
		end := snap(s.Knots[len(s.Knots)-1], path[0].Vec)
		for len(path) > 1 && (path.End().Dist(end) < allBut || len(path) == len(s.Path)) && site.Clear(path[len(path)-2].Vec, end) {
			path = path[:len(path)-1]
		}
		from := path.End().Vec
		if from != end {
			path = path.Then(route.Path{{Vec: from}, {Vec: end, TimeCost: site.Travel(from, end)}})
		}
		return path, (moved || len(path) < len(s.Path.WithoutFinalWait())) && site.Clear(from, end), nil
	}
	ends := []world.Vec{s.Path[0].Vec}
	for j, k := range s.Knots {
		ends = append(ends, snap(k, ends[j]))
	}
	path = s.Path[:1]
	for j := 0; j < len(s.Legs) && moved; j++ {
		leg, err := g.Ground.Fastest(ctx, slices.Concat(route.Stationary(ends[j]), s.Legs[j].Path, route.Stationary(ends[j+1])))
		if err != nil {
			return nil, false, err
		}
		path = path.Then(leg).Wait(site, *s.Legs[j].Until)
	}
	return path, moved, nil
}
