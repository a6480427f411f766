package replay

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// anchorsAcross is how many squares, each with its own anchors, span a world's diagonal.
const anchorsAcross = 64

// onGround is the site of open ground. Vehicles drive the cheapest paths, and can turn at any point of them.
type onGround struct {
	*travel.Ground
	goals memo[world.Vec, *goal]
	ways  memo[[2]world.Vec, way[world.Vec]]
	// anchors lists, for each square of side spacing, points of it that do not see each other.
	anchors map[[2]int][]world.Vec
	spacing float64
	// few is the most places that are asked for again and again, and so are worth a search each.
	few int
}

// goal holds the ways to a point. Ground that is not exact has a field too, which is far quicker to read than a path is to trace.
type goal struct {
	travel.Ways
	field *travel.Field
}

func newOnGround(g *travel.Ground, s size, searches int) *onGround {
	return &onGround{
		Ground: g, few: s.targets,
		goals: newMemo[world.Vec, *goal](searches), ways: newMemo[[2]world.Vec, way[world.Vec]](s.waysKept()),
		anchors: map[[2]int][]world.Vec{}, spacing: g.Diagonal() / anchorsAcross,
	}
}

func (g *onGround) goal(ctx context.Context, at world.Vec) (*goal, error) {
	return g.goals.get(at, func() (*goal, error) {
		ways, err := g.PassingWaysTo(ctx, at)
		field, _ := ways.(*travel.Field)
		return &goal{ways, field}, err
	})
}

// cost is the cost of the way to a goal, in units of time where the running cost is even.
func (g *onGround) cost(ctx context.Context, from, to world.Vec) (cost float64, _ error) {
	switch goal, err := g.goal(ctx, to); {
	case err != nil:
		return 0, err
	case goal.field != nil:
		var ok bool
		if cost, ok = route.Interpolate(from, goal.field.At); !ok {
			cost = goal.field.Value(route.Enter(g.Site, from))
		}
	default:
		cone, err := goal.Cone(ctx, from)
		if errors.Is(err, route.ErrNoWay) {
			return math.Inf(1), nil
		}
		if cost = cone.Cost; err != nil {
			return 0, err
		}
	}
	if !g.CostVaries {
		cost /= g.RunningCost(to)
	}
	return cost, nil
}

func (g *onGround) arrival(ctx context.Context, from, to world.Vec, within float64) (float64, error) {
	cost, err := g.cost(ctx, from, to)
	if err != nil || g.Exact() {
		return cost, err
	}
	if !g.CostVaries && cost-2*travel.FieldError(cost, g.Rate(from).Time) > within {
		return math.Inf(1), nil
	}
	w, err := g.way(ctx, from, to)
	if w == nil {
		return math.Inf(1), err
	}
	return w.at(math.Inf(1)).time, nil
}

func (g *onGround) way(ctx context.Context, from, to world.Vec) (way[world.Vec], error) {
	if from == to {
		return groundWay{g, route.Stationary(from)}, nil
	}
	return g.ways.get([2]world.Vec{from, to}, func() (way[world.Vec], error) {
		goal, err := g.goal(ctx, to)
		if err != nil {
			return nil, err
		}
		path, err := goal.Path(ctx, from)
		if errors.Is(err, route.ErrNoWay) {
			return nil, nil
		}
		if err != nil {
			return nil, err
		}
		return groundWay{g, path}, nil
	})
}

func (g *onGround) costs(ctx context.Context, from world.Vec, to []world.Vec) (costs []float64, err error) {
	costs = make([]float64, len(to))
	for k := 0; k < len(to) && err == nil; k++ {
		if len(to) <= g.few {
			costs[k], err = g.cost(ctx, from, to[k])
		} else { // Open ground costs the same both ways.
			costs[k], err = g.cost(ctx, to[k], from)
		}
	}
	return costs, err
}

// anchor is the first point that was met in the same square, and is in sight.
func (g *onGround) anchor(at world.Vec) world.Vec {
	square := [2]int{int(at.X / g.spacing), int(at.Y / g.spacing)}
	known := g.anchors[square]
	if k := slices.IndexFunc(known, func(p world.Vec) bool { return p == at || g.Clear(p, at) }); k >= 0 {
		return known[k]
	}
	g.anchors[square] = append(known, at)
	return at
}

type groundWay struct {
	on   *onGround
	path route.Path
}

func (w groundWay) at(t float64) stop[world.Vec] {
	if end := w.path.End(); t >= end.Time {
		return stop[world.Vec]{end.Vec, end.Time}
	}
	p := w.path.At(w.on.Site, t).Vec
	if free, ok := w.on.FreeBeside(p); ok { // Rounding may put a point of a path that grazes a wall inside it.
		p = free
	}
	return stop[world.Vec]{p, t}
}

// stops has an anchor for about every second square that the path crosses.
func (w groundWay) stops() []stop[world.Vec] {
	length, end := 0.0, w.path.End()
	for k := 1; k < len(w.path); k++ {
		length += w.path[k].Dist(w.path[k-1].Vec)
	}
	steps := math.Ceil(length / (2 * w.on.spacing))
	var stops []stop[world.Vec]
	for k := range int(steps) {
		s := w.at(end.Time * float64(k) / steps)
		if k > 0 {
			s.place = w.on.anchor(s.place)
		}
		stops = append(stops, s)
	}
	return append(stops, stop[world.Vec]{end.Vec, end.Time})
}

func (w groundWay) trace(until float64, visit visitor) {
	end := w.at(until)
	for _, p := range w.path {
		if p.Time < end.time {
			visit(w.on.Point(p.Vec), "", p.Time)
		}
	}
	visit(w.on.Point(end.place), "", end.time)
}
