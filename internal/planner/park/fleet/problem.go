// Package fleet chooses a spot for each vehicle of a fleet. It takes costs from a
// Site, and returns lineups, their figures and a lower bound. It sees no grid and no lanes.
//
// The cost of an outcome is that of the best-placed vehicle where the reveal finds it,
// so the choice is a p-median problem with one layer for each moment of the reveal.
// A small one is enumerated. A large one is solved by iterated local search, and bounded
// by Lagrangian relaxation with subgradient steps (Held, Wolfe and Crowder).
package fleet

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/park"
)

// Site gives the ways to the spots, and the costs that remain. It numbers its places from 0, as it meets them.
type Site interface {
	// Ways returns the fastest ways from a place to every spot.
	Ways(ctx context.Context, from int) (Ways, error)
	// Costs returns the cost from each place to each outcome of the schedule's odds. They must not be changed.
	Costs(ctx context.Context, places []int) ([][]float64, error)
}

// Ways lead from one place to the spots. Their times count from setting off, and are negative before.
type Ways interface {
	// Time is that of the whole way, or +Inf if there is none.
	Time(spot int) float64
	// At is where a reveal at time t finds the vehicle.
	At(spot int, t float64) Position
	// Least has costs that are no higher than those at any time between two, inclusive.
	Least(spot int, from, to float64) Position
}

// LeastByTime is the Least of ways along which no cost falls faster than time passes, and none falls at rest.
func LeastByTime[W Ways](w W, spot int, from, to float64) Position {
	p := w.At(spot, from)
	p.Delay -= max(min(to, w.Time(spot))-from, 0)
	return p
}

// Position stands for the costs from a place, with Delay added to each.
type Position struct {
	Place int
	Delay float64
}

// Vehicle is at a place after some delay, and can then set off.
type Vehicle struct {
	Place int
	Delay float64
}

// Lineup holds the spot of each vehicle.
type Lineup []int

// Stay stands in a Lineup for a vehicle that has no spot, and stays where it is.
const Stay = -1

// Problem is a fleet's choice among spots. Constraints play no part.
type Problem struct {
	park.Terms
	Site Site
	// Capacity holds the most vehicles that each spot takes. It may be 0.
	Capacity []int
	Vehicles []Vehicle
	// Each, if it is set, shares work among the idle workers.
	Each func(ctx context.Context, n int, do func(i int) error) error
}

// each is Each for work that cannot fail. It may end early if the context does.
func (p *Problem) each(ctx context.Context, n int, do func(i int)) {
	if p.Each == nil {
		for i := range n {
			do(i)
		}
		return
	}
	_ = p.Each(ctx, n, func(i int) error { do(i); return nil }) // The caller asks the context.
}

// NoRoomError says that some vehicles can reach fewer free spots than they need.
type NoRoomError struct {
	// Vehicle is one of them.
	Vehicle int
	// Room is how many vehicles fit in the spots that they can reach.
	Room int
}

func (e *NoRoomError) Error() string {
	return fmt.Sprintf("vehicle %d and %d others have room for %[2]d", e.Vehicle, e.Room)
}

// drives holds the ways of a problem's vehicles.
type drives struct {
	*Problem
	ways []Ways
	// times holds, vehicle by vehicle, the time to each spot.
	times []float64
	// horizon is the time by which every vehicle is at rest, wherever it heads.
	horizon float64
	// blocks is nil unless the outcomes are sorted into them.
	blocks *blocks
}

func (d *drives) load(ctx context.Context, p *Problem) error {
	d.Problem, d.ways, d.times, d.horizon = p, d.ways[:0], d.times[:0], 0
	for _, vehicle := range p.Vehicles {
		ways, err := p.Site.Ways(ctx, vehicle.Place)
		if err != nil {
			return err
		}
		d.ways = append(d.ways, ways)
		for spot := range p.Capacity {
			t := math.Inf(1)
			if p.Capacity[spot] > 0 {
				t = ways.Time(spot)
			}
			if d.times = append(d.times, t); !math.IsInf(t, 1) {
				d.horizon = max(d.horizon, vehicle.Delay+t)
			}
		}
	}
	return nil
}

// pair is the index of a vehicle and a spot.
func (d *drives) pair(v, spot int) int { return v*len(d.Capacity) + spot }

func (d *drives) time(v, spot int) float64 { return d.times[d.pair(v, spot)] }

func (d *drives) reaches(v, spot int) bool { return !math.IsInf(d.time(v, spot), 1) }

func (d *drives) driving(l Lineup) (sum float64) {
	for v, spot := range l {
		sum += d.time(v, spot)
	}
	return sum
}

// parkedAt reports whether a vehicle is idle at a spot.
func (d *drives) parkedAt(v, spot int) bool { return d.Vehicles[v].Delay == 0 && d.time(v, spot) == 0 }

// fits reports whether every vehicle has a spot that it can reach and that has room for it.
func (d *drives) fits(l Lineup) bool {
	room := slices.Clone(d.Capacity)
	for v, spot := range l {
		if spot == Stay || !d.reaches(v, spot) || room[spot] == 0 {
			return false
		}
		room[spot]--
	}
	return len(l) == len(d.Vehicles)
}

// complete returns a lineup that fits. It keeps what it can of another, and drives the least otherwise.
func (d *drives) complete(l Lineup) (Lineup, error) {
	if d.fits(l) {
		return slices.Clone(l), nil
	}
	costs := slices.Clone(d.times)
	for v, spot := range l {
		if spot != Stay {
			costs[d.pair(v, spot)] -= 2*d.horizon + 1
		}
	}
	return assign(costs, d.Capacity)
}

// Nearest returns the lineup in which each vehicle in turn takes the nearest spot that
// has room. If that leaves one with none, it returns the lineup of the least driving.
func (p *Problem) Nearest(ctx context.Context) (Lineup, error) {
	var d drives
	if err := d.load(ctx, p); err != nil {
		return nil, err
	}
	l, room := slices.Repeat(Lineup{Stay}, len(p.Vehicles)), slices.Clone(p.Capacity)
	for v := range l {
		least := math.Inf(1)
		for spot := range room {
			if room[spot] > 0 && d.time(v, spot) < least {
				l[v], least = spot, d.time(v, spot)
			}
		}
		if l[v] == Stay {
			return d.complete(nil)
		}
		room[l[v]]--
	}
	return l, nil
}
