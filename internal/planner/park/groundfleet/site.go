// Package groundfleet plans a fleet on open ground. It takes the vehicles, the targets' ways, the spots
// and the waiting areas, and gives package fleet its costs, and the answer its paths.
//
// An area becomes spots, which are polished off the grid. Branch and bound over
// squares carries the Lagrangian bound from those spots to the whole area.
package groundfleet

import (
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/park/fleet"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Fleet is the fleet.Site of open ground. It keeps the ways and the costs that it finds, so
// that one serves many plans for the same outcomes. It is not safe for concurrent use.
type Fleet struct {
	ground   *travel.Ground
	targets  travel.Targets
	outcomes []int
	// Spots may be added to.
	Spots []world.Vec
	// Merge is the distance within which points on the ways share their costs.
	Merge float64
	// Traced asks, on uneven ground, for the costs of real paths in place of the fields'.
	Traced bool

	// exact is set if the ground is, before the reveal and after it.
	exact bool
	// steepest is the most by which a remaining cost changes in a unit of time.
	steepest float64
	// perCell is the highest cost of a cell at a target, which is where a field's error arises.
	perCell float64
	// choose, if it is set, says which new ways need a path, and takes away the time of those that are not wanted.
	// It is shown the times, and ranks those just beyond the horizon. Those beyond twice that may be too low.
	choose  func(from int, first int, drives []fleetDrive) (needPaths []int)
	horizon float64

	numbers map[world.Vec]int
	places  []fleetPlace
	// goals holds the spots that drives have been found to.
	goals []*travel.Goal
	// squares lists the places on the ways, by squares of the side Merge.
	squares map[[2]int32][]int
}

// fleetPlace is a free point, and what is known of it so far.
type fleetPlace struct {
	world.Vec
	costs []float64
	ways  *fleetWays
}

// NewFleet returns the site of some outcomes. Their targets need Ways, and Fields unless every ground is exact.
func NewFleet(before *travel.Ground, targets travel.Targets, outcomes []int) *Fleet {
	f := &Fleet{ground: before, targets: targets, outcomes: outcomes, exact: before.Exact(), numbers: map[world.Vec]int{}, squares: map[[2]int32][]int{}}
	seen := map[*travel.Ground]bool{}
	for _, i := range outcomes {
		t := targets[i]
		if f.perCell = max(f.perCell, t.Ground.Rate(t.Vec).Cost); !seen[t.Ground] {
			seen[t.Ground], f.exact, f.steepest = true, f.exact && t.Ground.Exact(), max(f.steepest, steepest(before, t))
		}
	}
	return f
}

// steepest is the highest cost, on a target's ground, of what is driven in a unit of time before the reveal.
func steepest(before *travel.Ground, t *travel.Target) (most float64) {
	switch {
	case t.Ground == before && !before.CostVaries:
		return before.RunningCost(t.Vec)
	case t.Ground.Exact() && before.Exact():
		return t.Ground.Rate(t.Vec).Cost / before.Rate(t.Vec).Time
	}
	for k, time := range before.Time.Values {
		if cost := t.Ground.Cost.Values[k]; time < solver.Far && cost < solver.Far {
			most = max(most, float64(cost/time))
		}
	}
	return most
}

// Release frees the site's searches.
func (f *Fleet) Release() {
	for _, p := range f.places {
		if p.ways != nil {
			p.ways.fastest.Release()
		}
	}
}

// Place returns the number of a free point.
func (f *Fleet) Place(p world.Vec) int {
	k, known := f.numbers[p]
	if !known {
		k, f.numbers[p], f.places = len(f.places), len(f.places), append(f.places, fleetPlace{Vec: p})
	}
	return k
}

// merged returns a place that is in sight of a point and within Merge of it.
func (f *Fleet) merged(p world.Vec) int {
	if f.Merge == 0 {
		return f.Place(p)
	}
	square := [2]int32{int32(p.X / f.Merge), int32(p.Y / f.Merge)}
	for _, k := range f.squares[square] {
		if f.ground.Clear(p, f.places[k].Vec) {
			return k
		}
	}
	// The middle of the square is nearer to most of its points than the first one that asks.
	if middle := (world.Vec{X: float64(square[0]) + 0.5, Y: float64(square[1]) + 0.5}).Scale(f.Merge); f.ground.Free(middle) && f.ground.Clear(p, middle) && f.ground.Travel(p, middle).Passable() {
		p = middle
	}
	f.squares[square] = append(f.squares[square], f.Place(p))
	return f.Place(p)
}

// read returns the cost of each outcome from a free point: the true one on exact ground, and else that of the fields.
func (f *Fleet) read(p world.Vec) []float64 {
	if f.exact {
		return f.targets.ExactCosts(f.outcomes, p)
	}
	return f.targets.GridCosts(f.outcomes, p)
}

// fieldError is how far a cost that was read may be off.
func (f *Fleet) fieldError(cost float64) float64 {
	if f.exact {
		return 0
	}
	return travel.FieldError(cost, f.perCell)
}

// trace returns the cost of a real path to outcome k, or +Inf.
func (f *Fleet) trace(ctx context.Context, p world.Vec, k int) (float64, error) {
	cone, err := f.targets[f.outcomes[k]].Cone(ctx, p)
	if err != nil {
		return math.Inf(1), route.IgnoreNoWay(err)
	}
	return cone.Cost, nil
}

// Costs implements fleet.Site.
func (f *Fleet) Costs(ctx context.Context, places []int) ([][]float64, error) {
	missing := slices.DeleteFunc(slices.Clone(places), func(k int) bool { return f.places[k].costs != nil })
	slices.Sort(missing)
	missing = slices.Compact(missing)
	err := f.ground.Runner.Each(ctx, len(missing), func(n int) (err error) {
		p := &f.places[missing[n]]
		if row, ok, err := f.targets.SharedCosts(ctx, f.outcomes, p.Vec); ok {
			p.costs = row
			return err
		}
		p.costs = f.read(p.Vec)
		for k := 0; f.Traced && !f.exact && k < len(p.costs) && err == nil; k++ {
			p.costs[k], err = f.trace(ctx, p.Vec, k)
		}
		return err
	})
	rows := make([][]float64, len(places))
	for n, k := range places {
		rows[n] = f.places[k].costs
	}
	return rows, err
}

// search returns the ways from a place, of which none need be known yet.
func (f *Fleet) search(ctx context.Context, from int) (*fleetWays, error) {
	if p := &f.places[from]; p.ways == nil {
		fastest, err := f.ground.FastestFrom(ctx, p.Vec)
		if err != nil {
			return nil, err
		}
		p.ways = &fleetWays{site: f, from: from, fastest: fastest, waitCost: f.ground.RunningCost(p.Vec)}
	}
	return f.places[from].ways, nil
}

// Ways implements fleet.Site.
func (f *Fleet) Ways(ctx context.Context, from int) (fleet.Ways, error) {
	w, err := f.search(ctx, from)
	if err != nil || len(w.drives) == len(f.Spots) {
		return w, err
	}
	first, drives := len(w.drives), make([]fleetDrive, len(f.Spots)-len(w.drives))
	var needPaths []int
	for k := range drives {
		drives[k].end = f.Place(f.Spots[first+k])
		if f.choose == nil {
			needPaths = append(needPaths, k)
		} else if drives[k].time, err = w.readTime(ctx, f.Spots[first+k], 2*f.horizon); err != nil {
			return nil, err
		}
	}
	if f.choose != nil {
		needPaths = f.choose(from, first, drives)
	}
	f.goals = append(f.goals, make([]*travel.Goal, len(f.Spots)-len(f.goals))...)
	batch := 1
	if w.fastest.Field() == nil { // A drive then takes less time than handing it over.
		batch = 64
	}
	err = f.ground.Runner.Each(ctx, (len(needPaths)+batch-1)/batch, func(b int) error {
		for _, k := range needPaths[b*batch : min((b+1)*batch, len(needPaths))] {
			if f.goals[first+k] == nil {
				f.goals[first+k] = new(f.ground.Goal(f.Spots[first+k]))
			}
			drive, err := w.fastest.DriveTo(ctx, *f.goals[first+k])
			if drives[k].path, drives[k].time = &drive, drive.Time; err != nil {
				return err
			}
		}
		return nil
	})
	if err == nil {
		w.drives = append(w.drives, drives...)
	}
	return w, err
}

// fleetWays is the ways from one place to the spots.
type fleetWays struct {
	site     *Fleet
	from     int
	fastest  *travel.FastestPaths
	waitCost float64 // of a unit of time
	drives   []fleetDrive
}

// fleetDrive has no path if no reveal can come on the way.
type fleetDrive struct {
	path *travel.Drive
	time float64
	end  int
}

// readTime returns the time to a free point, or +Inf, without tracing the way. Beyond a horizon it may be too low.
func (w *fleetWays) readTime(ctx context.Context, to world.Vec, horizon float64) (float64, error) {
	if to == w.fastest.From {
		return 0, nil
	}
	if field := w.fastest.Field(); field != nil {
		if t, ok := route.Interpolate(to, field.At); ok {
			return t, nil
		}
		return field.Value(route.Enter(field.Site, to)), nil
	}
	if straight := to.Dist(w.fastest.From) * w.site.ground.Rate(to).Time; straight > horizon {
		return straight, nil
	}
	cone, err := w.fastest.Cone(ctx, to)
	if err != nil {
		return math.Inf(1), route.IgnoreNoWay(err)
	}
	return cone.Cost, nil
}

func (w *fleetWays) Time(spot int) float64 { return w.drives[spot].time }

func (w *fleetWays) At(spot int, t float64) fleet.Position {
	p, _ := w.near(&w.drives[spot], t)
	return p
}

// near returns the position at time t, and the vehicle's own point, which differs where places are merged.
func (w *fleetWays) near(d *fleetDrive, t float64) (fleet.Position, world.Vec) {
	p := fleet.Position{Place: w.from}
	switch {
	case t <= 0:
		p.Delay = -t * w.waitCost
	case t >= d.time || d.path == nil:
		p.Place = d.end
	default:
		at := d.path.At(t)
		return fleet.Position{Place: w.site.merged(at)}, at
	}
	return p, w.site.places[p.Place].Vec
}

func (w *fleetWays) Least(spot int, from, to float64) fleet.Position {
	return w.least(&w.drives[spot], from, to)
}

// least takes the middle of the drive between the two times, and allows for the steepest fall from there.
func (w *fleetWays) least(d *fleetDrive, from, to float64) fleet.Position {
	if to <= 0 {
		p, _ := w.near(d, to)
		return p
	}
	from, to = min(max(from, 0), d.time), min(to, d.time)
	p, own := w.near(d, (from+to)/2)
	away := (to - from) / 2
	if shared := w.site.places[p.Place].Vec; shared != own {
		away += w.site.ground.Travel(own, shared).Time
	}
	p.Delay -= w.site.steepest * away
	return p
}
