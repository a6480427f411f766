package travel

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/visibility"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Destinations are many free points of exact ground. One search prices them all, so they need
// no memory that grows with the map. They are safe for concurrent use.
type Destinations struct {
	Points []world.Vec
	Ground *Ground
	all    *visibility.Destinations
	// rate is the cost of a grid unit.
	rate float64
	key  world.Key
}

// Destinations prepares some free points, of which there must be one at least, through the cache. The ground must be exact.
func (g *Ground) Destinations(ctx context.Context, points []world.Vec) (*Destinations, error) {
	d := new(world.Digest).Text("destinations")
	for _, p := range points {
		d.Numbers(p.X, p.Y)
	}
	all, _, err := Cached(ctx, g, d, func(ctx context.Context) (*visibility.Destinations, error) {
		all, err := g.graph.Destinations(ctx, points, g.Runner.Each)
		if err != nil {
			return nil, err
		}
		return all.On(nil), nil
	})
	if err != nil {
		return nil, err
	}
	return &Destinations{points, g, all.On(g.graph), g.Rate(points[0]).Cost, d.Key()}, nil
}

// EstimateDestinations is the work and the memory of preparing n of them.
func EstimateDestinations(n int) (work float64, bytes int64) {
	const viewWork, viewBytes = 4000, 2048
	return viewWork * float64(n), viewBytes * int64(n)
}

// RowWork is the work of the costs from one point to n of them.
func RowWork(v *world.Variant, n int) float64 {
	const cornerWork, costWork = 120, 25
	return cornerWork*float64(visibility.Corners(v)) + costWork*float64(n)
}

// Costs returns the cost from a free point to each, or +Inf.
func (d *Destinations) Costs(from world.Vec) []float64 {
	costs := d.all.Lengths(from)
	floats.Scale(d.rate, costs)
	return costs
}

// Nearest returns the least cost to each from any of some free points, and the index of that point.
// Each point has a cost of its own added.
func (d *Destinations) Nearest(from []world.Vec, waits []float64) (costs []float64, nearest []int) {
	costs, nearest = d.all.Nearest(from, floats.ScaleTo(make([]float64, len(waits)), 1/d.rate, waits))
	floats.Scale(d.rate, costs)
	return costs, nearest
}

// Cones returns the cones of some of them at a free point, or route.ErrNoWay.
func (d *Destinations) Cones(from world.Vec, to []int) (cones []Cone, err error) {
	cones = make([]Cone, len(to))
	d.all.Ways(from, to, func(k int, length float64, next world.Vec, radius float64) {
		if cones[k] = exactCone(from, length, next, radius, d.rate); math.IsInf(length, 1) {
			err = route.ErrNoWay
		}
	})
	return cones, err
}

// ConesWith is Cones where an index of −1 stands for another target, whose cone is left to a function of its position in the list.
func (d *Destinations) ConesWith(from world.Vec, to []int, other func(k int) (Cone, error)) (cones []Cone, err error) {
	if !slices.Contains(to, -1) {
		return d.Cones(from, to)
	}
	own, err := d.Cones(from, slices.DeleteFunc(slices.Clone(to), func(i int) bool { return i < 0 }))
	cones = make([]Cone, len(to))
	for k := 0; k < len(to) && err == nil; k++ {
		if to[k] < 0 {
			cones[k], err = other(k)
		} else {
			cones[k], own = own[0], own[1:]
		}
	}
	return cones, err
}
