package polish

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Neighbours returns paths that differ from a strategy's in one place at which the vehicle
// may be found, such that some target is there reached by another way. Each way makes its own
// convex piece of the problem, and a piece may be too small for the grid, or hide behind its error.
// The ground must be exact. Only pieces whose objective comes within window of the strategy's count.
func (g Goal) Neighbours(ctx context.Context, s *strategy.Strategy, window float64) (paths []route.Path, _ error) {
	const most = 4
	var found []neighbour
	for j, knot := range s.Knots {
		if knot.Time > 0 && knot.Atom || j == len(s.Knots)-1 && !knot.Atom {
			near, err := g.probe(ctx, s, j, window)
			if err == nil && !knot.Atom && len(g.Prices) == 0 && math.IsInf(g.MaxRemaining, 1) {
				near, err = g.localMinima(ctx, s, near)
			}
			if err != nil {
				return nil, err
			}
			found = append(found, near...)
		}
	}
	slices.SortStableFunc(found, func(a, b neighbour) int { return cmp.Compare(a.rise, b.rise) })
	for _, n := range found[:min(len(found), most)] {
		path, err := g.detour(ctx, s, n)
		if err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	return append(paths, g.earlierStop(s, window)...), nil
}

// earlierStop returns the path that stops at the lowest local minimum of ρ that it would otherwise pass, if there is one.
func (g Goal) earlierStop(s *strategy.Strategy, window float64) (paths []route.Path) {
	last := len(s.Knots) - 1
	if s.Knots[last].Atom {
		return nil
	}
	measure := g.Objective.Measure(g.Schedule.Odds().P)
	rho := make([]float64, len(s.Knots))
	for k, knot := range s.Knots {
		rho[k] = measure(travel.Costs(knot.Cones))
	}
	for k, least := 1, rho[last]+window; k < last; k++ {
		if rho[k] < least && rho[k] <= rho[k-1] && rho[k] < rho[k+1]*(1-negligible) {
			least, paths = rho[k], []route.Path{s.Path.Until(g.Ground.Site, s.Knots[k].Time)}
		}
	}
	return paths
}

// neighbour is another place for one of a strategy's knots.
type neighbour struct {
	knot  int
	at    world.Vec
	cones []travel.Cone
	// rise is by how much the objective is higher there.
	rise float64
}

// probe looks round a knot, on rings of growing radius, and returns one point of each new piece.
func (g Goal) probe(ctx context.Context, s *strategy.Strategy, j int, window float64) (pieces []neighbour, _ error) {
	const directions = 8
	knot, odds := s.Knots[j], s.Legs[min(j, len(s.Legs)-1)].Odds
	var points []world.Vec
	for ring, cells := range [...]float64{1.25, 3, 8, 20} {
		for k := range directions {
			p := knot.Vec.Add(world.Vec{X: cells}.Turn((float64(k) + float64(ring)/4) * 2 * math.Pi / directions))
			if g.Ground.Clear(knot.Vec, p) && g.Ground.Free(p) {
				points = append(points, p)
			}
		}
	}
	cones, err := g.Targets.Cones(ctx, odds.Outcomes, points...)
	if err != nil || len(odds.Outcomes) == 0 {
		return nil, err
	}
	measure := g.Objective.Measure(odds.P)
	score := func(cones []travel.Cone) float64 {
		costs := travel.Costs(cones)
		return measure(costs) + max(risk.Largest(costs)-g.MaxRemaining, 0)
	}
	here := score(knot.Cones)
	// A piece's cones are upper bounds, but for a corner that comes in the way.
	foretells := func(known []travel.Cone, n neighbour) bool {
		foretold := slices.Clone(known)
		for i := range foretold {
			foretold[i].Cost = max(known[i].Near(n.at), n.cones[i].Cost)
		}
		return score(foretold) <= here+n.rise+negligible*here
	}
	var near []neighbour
	for k, p := range points {
		near = append(near, neighbour{j, p, cones[k], score(cones[k]) - here})
	}
	slices.SortStableFunc(near, func(a, b neighbour) int { return cmp.Compare(a.rise, b.rise) })
	for _, n := range near {
		if n.rise <= window && !foretells(knot.Cones, n) && !slices.ContainsFunc(pieces, func(other neighbour) bool { return foretells(other.cones, n) }) {
			pieces = append(pieces, n)
		}
	}
	return pieces, nil
}

// localMinima moves the neighbours of the place where a vehicle comes to rest down to local minima of ρ, since
// without constraints it rests nowhere else. It leaves out those that end at that place, or at each other's.
func (g Goal) localMinima(ctx context.Context, s *strategy.Strategy, neighbours []neighbour) (minima []neighbour, _ error) {
	const samePlace = 0.5 // cells
	rest, e := s.Knots[len(s.Knots)-1], *g.Evaluator
	e.Schedule = reveal.Once(g.Ground.Diagonal()*g.Ground.Rate(rest.Vec).Time, g.Schedule.Odds())
	measure := g.Objective.Measure(g.Schedule.Odds().P)
	for _, n := range neighbours {
		lowest, err := Goal{}.by(ctx, &e, route.Stationary(n.at))
		if err != nil {
			return nil, err
		}
		end := lowest.Knots[0]
		n.at, n.rise = end.Vec, measure(travel.Costs(end.Cones))-measure(travel.Costs(rest.Cones))
		if n.at.Dist(rest.Vec) > samePlace && !slices.ContainsFunc(minima, func(m neighbour) bool { return m.at.Dist(n.at) <= samePlace }) {
			minima = append(minima, n)
		}
	}
	return minima, nil
}

// detour leads a strategy's path by a neighbour in place of its knot, and of those that follow at the same place.
func (g Goal) detour(ctx context.Context, s *strategy.Strategy, n neighbour) (route.Path, error) {
	site, replaced := g.Ground.Site, s.Knots[n.knot]
	// The path is left at the last atom before, or else far enough back to turn towards the new place.
	leave := max(replaced.Time-3*replaced.Dist(n.at)*site.Rate(n.at).Time, 0)
	for _, before := range s.Knots[:n.knot] {
		if before.Atom {
			leave = before.Time
		}
	}
	if replaced.Atom && !slices.ContainsFunc(s.Knots[:n.knot], func(k strategy.Knot) bool { return k.Atom }) {
		leave = 0
	}
	path := s.Path.Until(site, leave).Wait(site, leave)
	for j, knot := range s.Knots {
		if j < n.knot || j > n.knot && !knot.Atom && j+1 < len(s.Knots) {
			continue
		}
		to := knot.Vec
		if to == replaced.Vec {
			to = n.at
		}
		leg, err := g.Ground.Fastest(ctx, route.Path{path.End(), {Vec: to}})
		if err != nil {
			return nil, err
		}
		path = path.Then(leg).Wait(site, knot.Time)
	}
	return path, nil
}
