package groundfleet

import (
	"container/heap"
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/park/fleet"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// areaBound extends the bound of some multipliers from the spots to every point of
// the areas. It finds the most that each vehicle could save by branch and bound on a quadtree.
type areaBound struct {
	*Driver
	last float64
	root *square
	// perCell holds the cost of a cell at each target.
	perCell []float64
	// budget counts down the squares that may still be measured.
	budget int
}

// square bounds the costs from its free points to each outcome, and the times to them from each vehicle.
type square struct {
	center          world.Vec
	half            float64
	costs           []float64
	soonest, latest []float64
	// samples is nil unless they cover it.
	samples []sample
	// children is nil until it is divided.
	children []*square
}

func newAreaBound(d *Driver, last float64) *areaBound {
	half := float64(solver.TileSide)
	for 2*half < float64(max(d.Ground.W, d.Ground.H)) {
		half *= 2
	}
	root := &square{center: world.Vec{X: half, Y: half}, half: half, costs: make([]float64, len(d.site.outcomes))}
	root.soonest, root.latest = make([]float64, len(d.Starts)), slices.Repeat([]float64{math.Inf(1)}, len(d.Starts))
	b := &areaBound{Driver: d, last: last, root: root, budget: d.Effort.rows()}
	for _, i := range d.site.outcomes {
		b.perCell = append(b.perCell, d.Targets[i].Ground.Rate(d.Targets[i].Vec).Cost)
	}
	return b
}

// openSquare is a square, and a value that no destination in it beats for some vehicle.
type openSquare struct {
	*square
	value float64
	// followed is set once the value allows for the ways to the square, and oneWay if those all pass the obstacles alike.
	followed, oneWay bool
}

// openSquares is a heap.Interface, lowest first.
type openSquares []openSquare

func (o openSquares) Len() int           { return len(o) }
func (o openSquares) Less(i, j int) bool { return o[i].value < o[j].value }
func (o openSquares) Swap(i, j int)      { o[i], o[j] = o[j], o[i] }
func (o *openSquares) Push(x any)        { *o = append(*o, x.(openSquare)) }
func (o *openSquares) Pop() any {
	last := (*o)[len(*o)-1]
	*o = (*o)[:len(*o)-1]
	return last
}

// find returns the bound, given a value near it, and the points at which vehicles would save more than at any spot.
func (b *areaBound) find(ctx context.Context, u *fleet.Multipliers, value float64) (bound float64, points []world.Vec, _ error) {
	const fine = 0.005 // of the value, across the smallest square
	smallest := 1.0
	if b.site.exact {
		smallest = fine * value / b.site.steepest / b.Ground.Rate(b.Starts[0].Vec).Time
	}
	bound, allowance := u.Base, 0.0
	for v := range b.Starts {
		lowest, err := b.lowest(ctx, u, v, smallest)
		if err != nil {
			return 0, nil, err
		}
		if bound += lowest.value; lowest.square != nil {
			points = append(points, lowest.center)
		} else if len(b.Spots) > 0 { // Any other spot lies in a square.
			allowance = b.site.fieldError(value) // The spots' costs are as the fields have them.
		}
	}
	return bound - allowance, points, nil
}

// lowest bounds the price of a vehicle's driving less its savings. It divides the square of the least
// bound until that is small, or the vehicle's share of the work is spent. It has no square if a spot is better.
func (b *areaBound) lowest(ctx context.Context, u *fleet.Multipliers, v int, smallest float64) (_ openSquare, err error) {
	const positionWork, readsPerUnit = 40, 4
	start := b.site.read(b.Starts[v].Vec)
	for k, c := range start {
		if !math.IsInf(c, 1) {
			start[k] -= b.site.fieldError(c)
		}
	}
	valueWork := float64(len(u.Moments)*(len(start)+8)) / readsPerUnit
	followWork := b.Effort.pathWork() + valueWork + positionWork*float64(len(u.Moments))
	if b.site.Merge == 0 {
		followWork += b.Effort.Row * float64(len(u.Moments))
	}
	work, spare := fleetWork/float64(len(b.Starts)), b.budget-b.budget/(len(b.Starts)-v)
	onTheWay := b.site.exact && (!b.Everywhere || b.Effort.stages() != 1)
	for open := (openSquares{{square: b.root, value: b.value(u, v, start, b.root)}}); len(open) > 0 && open[0].value < u.AtSpots[v] && err == nil; {
		o := heap.Pop(&open).(openSquare)
		switch {
		case work > 0 && onTheWay && !o.followed && o.samples != nil:
			var n int
			n, err = b.follow(ctx, u, v, &o)
			work -= followWork * float64(n)
			heap.Push(&open, o)
		case work <= 0 || o.half <= smallest || o.children == nil && b.budget <= spare:
			return o, nil
		default:
			err = b.divide(ctx, o.square)
			for _, child := range o.children {
				work -= valueWork
				heap.Push(&open, openSquare{square: child, value: max(o.value, b.value(u, v, start, child)), oneWay: o.oneWay})
			}
		}
	}
	return openSquare{value: u.AtSpots[v]}, err
}

// follow raises a square's value by the ways to its samples, and returns how many it took. On even ground, two
// shortest paths from one start that pass the obstacles alike are never farther apart than their ends.
// Where the ways to a small square differ, those to its rim stand for them.
func (b *areaBound) follow(ctx context.Context, u *fleet.Multipliers, v int, o *openSquare) (followed int, err error) {
	o.followed = true
	ways, samples := b.site.places[b.Choice.Vehicles[v].Place].ways, slices.Clone(o.samples)
	for k := 0; k < len(o.samples) && !o.oneWay; k++ {
		s := o.samples[k]
		for _, p := range s.rim {
			alike, err := ways.fastest.Convex(ctx, s.Vec, p)
			if err != nil || !alike && o.half > largestProbed {
				return 1, route.IgnoreNoWay(err)
			}
			if !alike {
				samples = append(samples, sample{Vec: p, radius: 2 * s.radius})
			}
		}
	}
	least := math.Inf(1)
	for _, s := range samples {
		drive, err := ways.fastest.DriveTo(ctx, b.Ground.Goal(s.Vec))
		if err != nil {
			return 0, err
		}
		if math.IsInf(drive.Time, 1) {
			continue
		}
		saved, err := b.saved(ctx, u, v, &fleetDrive{&drive, drive.Time, b.site.Place(s.Vec)}, b.site.steepest*b.Ground.Rate(s.Vec).Time*s.radius)
		if err != nil {
			return 0, err
		}
		least = min(least, b.MoveCost*o.soonest[v]-saved)
	}
	o.value, o.oneWay = max(o.value, least), o.oneWay || len(samples) == 1
	return len(samples), nil
}

// saved bounds what a vehicle saves on any drive whose costs are within some slack of one's.
func (b *areaBound) saved(ctx context.Context, u *fleet.Multipliers, v int, d *fleetDrive, slack float64) (sum float64, _ error) {
	ways := b.site.places[b.Choice.Vehicles[v].Place].ways
	places, delays := make([]int, len(u.Moments)), make([]float64, len(u.Moments))
	for m, moment := range u.Moments {
		p := ways.least(d, moment.From-b.Delays[v], moment.To-b.Delays[v])
		if places[m], delays[m] = p.Place, p.Delay; moment.To > b.Delays[v] {
			delays[m] -= slack
		}
	}
	rows, err := b.site.Costs(ctx, places)
	for m := 0; m < len(rows) && err == nil; m++ {
		for i, k := range u.Moments[m].Odds.Outcomes {
			if saving := u.Caps[m][i] - max(rows[m][k]+delays[m], 0); saving > 0 {
				sum += u.Moments[m].Chance * u.Weights[m][i] * saving
			}
		}
	}
	return sum, err
}

// value bounds the price of a vehicle's driving to a point of a square, less its savings. On the way,
// a cost has fallen from that at the start, and has still to rise to that at the end, by no more than the steepest.
func (b *areaBound) value(u *fleet.Multipliers, v int, start []float64, s *square) float64 {
	soonest, latest, steepest := s.soonest[v], s.latest[v], b.site.steepest
	if b.Everywhere { // Stopping at the last reveal is as good as driving on.
		latest = min(latest, max(b.last-b.Delays[v], 0))
	}
	if math.IsInf(soonest, 1) || soonest > latest {
		return math.Inf(1)
	}
	value := b.MoveCost * soonest
	for m, moment := range u.Moments {
		from, to := moment.From-b.Delays[v], moment.To-b.Delays[v]
		fallen, left := steepest*min(to, latest), steepest*max(latest-max(from, 0), 0)
		if to <= 0 {
			fallen, left = to*b.Ground.RunningCost(b.Starts[v].Vec), math.Inf(1)
		}
		saved := 0.0
		for i, k := range moment.Odds.Outcomes {
			// An outcome that is out of reach gives NaN, and no saving.
			if saving := u.Caps[m][i] - max(start[k]-fallen, s.costs[k]-left, 0); saving > 0 {
				saved += u.Weights[m][i] * saving
			}
		}
		value -= moment.Chance * saved
	}
	return value
}

// divide gives a square its children, but for those that have no point to wait at.
func (b *areaBound) divide(ctx context.Context, s *square) error {
	if s.children != nil {
		return ctx.Err()
	}
	children := make([]*square, 4)
	err := b.Ground.Runner.Each(ctx, len(children), func(k int) error {
		half := s.half / 2
		center := s.center.Add(world.Vec{X: half * float64(k%2*2-1), Y: half * float64(k/2*2-1)})
		if !slices.ContainsFunc(b.Areas, func(a *world.Area) bool { return a.Nearest(center).Dist(center) <= half*math.Sqrt2 }) {
			return nil
		}
		child := &square{center: center, half: half, costs: slices.Clone(s.costs), soonest: slices.Clone(s.soonest), latest: slices.Clone(s.latest)}
		free, err := b.measure(ctx, child)
		if free {
			children[k] = child
		}
		return err
	})
	s.children = slices.DeleteFunc(children, func(c *square) bool { return c == nil })
	b.budget -= len(s.children)
	return err
}

// measure tightens what a square has from its parent, and reports whether it may have a free point.
func (b *areaBound) measure(ctx context.Context, s *square) (free bool, _ error) {
	var samples []sample
	if b.site.exact || !b.Ground.SpeedVaries {
		var covered bool
		if samples, covered = s.cover(b.Ground.Site); covered && len(samples) == 0 {
			return false, nil
		}
		s.samples = samples
	}
	if b.site.exact {
		b.measureExactly(s, samples)
	} else {
		for k, i := range b.site.outcomes {
			t := b.Targets[i]
			if least, _ := s.span(t.Field); !math.IsInf(least, 1) {
				s.costs[k] = max(s.costs[k], least-travel.FieldError(least, b.perCell[k]))
			} else {
				s.costs[k] = least
			}
		}
	}
	for v, vehicle := range b.Choice.Vehicles {
		limit := max(b.last-vehicle.Delay, 0)
		if b.Everywhere && s.soonest[v] > limit {
			continue
		}
		soonest, latest, err := b.times(ctx, s, samples, b.site.places[vehicle.Place].ways, limit)
		if err != nil {
			return false, err
		}
		s.soonest[v], s.latest[v] = max(s.soonest[v], soonest), min(s.latest[v], latest)
	}
	return true, nil
}

func (b *areaBound) measureExactly(s *square, samples []sample) {
	rows := make([][]float64, len(samples))
	for n, p := range samples {
		rows[n] = b.site.read(p.Vec)
	}
	for k, i := range b.site.outcomes {
		t := b.Targets[i]
		rate, least := t.Ground.Rate(t.Vec).Cost, math.Inf(1)
		for n, p := range samples {
			least = min(least, rows[n][k]-rate*p.radius)
		}
		if s.costs[k] = max(s.costs[k], rate*s.distance(t.Vec)); samples != nil {
			s.costs[k] = max(s.costs[k], least)
		}
	}
}

// times bounds those from a vehicle's start to the free points of a square. Beyond a limit they need not be tight.
func (b *areaBound) times(ctx context.Context, s *square, samples []sample, w *fleetWays, limit float64) (soonest, latest float64, _ error) {
	const overstated = 0.01 // by a field
	if field := w.fastest.Field(); field != nil {
		soonest, latest = s.span(field)
		between := b.Ground.Rate(w.fastest.From).Time // The start and the best point lie between nodes.
		return max(soonest*(1-overstated)-between, 0), latest + between, nil
	}
	rate := b.Ground.Rate(w.fastest.From).Time
	straight := rate * s.distance(w.fastest.From)
	if samples == nil || b.Everywhere && straight > limit {
		return straight, math.Inf(1), nil
	}
	soonest = math.Inf(1)
	for _, p := range samples {
		t, err := w.readTime(ctx, p.Vec, math.Inf(1))
		if err != nil {
			return 0, 0, err
		}
		if !math.IsInf(t, 1) {
			soonest, latest = min(soonest, t-rate*p.radius), max(latest, t+rate*p.radius)
		}
	}
	return max(soonest, straight), latest, nil
}
