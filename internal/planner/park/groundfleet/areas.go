package groundfleet

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/park/fleet"
	"github.com/hedgeway/hedgeway/internal/planner/park/ground"
	"github.com/hedgeway/hedgeway/internal/planner/progress"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/world"
)

// areaSearch makes spots of points of the areas, by column generation. Each round chooses among some
// points that lie far enough apart, moves the chosen ones to the best places near them, and bounds the value.
type areaSearch struct {
	*Driver
	// index holds the spot of each point.
	index map[world.Vec]int
	// homes are the allowed points nearest to the starts, and others the first points besides. Those at targets are marked.
	homes, others []int
	atTarget      map[int]bool
	// last is the last time at which the reveal can come.
	last float64
}

// add makes a spot of the allowed point of an area that is nearest to p, if there is one.
func (s *areaSearch) add(spots []int, area int, p world.Vec) []int {
	const reach = 2 // in cells
	p, ok := ground.Allowed(s.Ground, s.Areas[area], p, reach)
	if !ok {
		return spots
	}
	return append(spots, s.spot(area, p))
}

func (s *areaSearch) spot(area int, p world.Vec) int {
	k, known := s.index[p]
	if !known {
		k, s.index[p] = len(s.site.Spots), len(s.site.Spots)
		s.site.Spots, s.Choice.Capacity, s.owners = append(s.site.Spots, p), append(s.Choice.Capacity, 0), append(s.owners, area)
	}
	return k
}

// nearestArea returns the area that is nearest to a point, in a straight line.
func (s *areaSearch) nearestArea(p world.Vec) (nearest int) {
	for k := 1; k < len(s.Areas); k++ {
		if s.Areas[k].Nearest(p).Dist(p) < s.Areas[nearest].Nearest(p).Dist(p) {
			nearest = k
		}
	}
	return nearest
}

// apart reports whether two vehicles may wait at two points, but for rounding.
func (d *Driver) apart(p, q world.Vec) bool { return p.Dist(q) >= d.Spacing*(1-1e-9) }

// open gives room to some spots of the areas, and to no others. Of two that are too near each other, the first gets it.
func (s *areaSearch) open(lists ...[]int) {
	given, capacity := len(s.Spots), s.Choice.Capacity
	clear(capacity[given:])
	taken := slices.Clone(s.site.Spots[:given])
	for _, k := range slices.Concat(lists...) {
		switch p := s.site.Spots[k]; {
		case k < given:
		case s.Spacing == 0:
			capacity[k] = len(s.Starts)
		case !slices.ContainsFunc(taken, func(q world.Vec) bool { return !s.apart(p, q) }):
			capacity[k], taken = 1, append(taken, p)
		}
	}
}

// survey lists the first points: those nearest to the starts and to the likeliest targets, and a lattice.
func (s *areaSearch) survey() {
	for _, start := range s.Starts {
		s.homes = s.add(s.homes, s.nearestArea(start.Vec), start.Vec)
	}
	n, odds := s.Effort.candidates(len(s.Starts), s.Everywhere), s.Schedule.Odds()
	order := make([]int, len(odds.P))
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(odds.P[b], odds.P[a]) })
	for _, k := range order[:min(len(order), n*2/3)] {
		target := s.Targets[odds.Outcomes[k]].Vec
		s.others = s.add(s.others, s.nearestArea(target), target)
	}
	for _, k := range s.others {
		s.atTarget[k] = true
	}
	const fewestEach = 4
	each := float64(max(min(n-len(s.others), 8*len(order)+2*len(s.Starts))/len(s.Areas), fewestEach))
	for k, area := range s.Areas {
		size := area.Max.Sub(area.Min)
		pitch := max(math.Sqrt(size.X*size.Y/each), (size.X+size.Y)/each, s.Ground.Epsilon)
		columns, rows := max(math.Round(size.X/pitch), 1), max(math.Round(size.Y/pitch), 1)
		for j := range int(rows) {
			for i := range int(columns) {
				s.others = s.add(s.others, k, area.Min.Add(world.Vec{X: size.X * (float64(i) + 0.5) / columns, Y: size.Y * (float64(j) + 0.5) / rows}))
			}
		}
	}
}

// pack returns as many points of each area as a square or a hexagonal lattice holds, up to a few for each vehicle.
func (s *areaSearch) pack(ctx context.Context) (spots []int) {
	const mostTried, mostEach = 200_000, 4
	for k, area := range s.Areas {
		var best []world.Vec
		size := area.Max.Sub(area.Min)
		pitch := max(s.Spacing, math.Sqrt(size.X*size.Y/mostTried), (size.X+size.Y)/mostTried, s.Ground.Epsilon)
		half, high := pitch/2, pitch*math.Sqrt(3)/2
		for _, l := range [...]struct{ step, odd world.Vec }{
			{step: world.Vec{X: pitch, Y: pitch}}, {world.Vec{X: pitch, Y: high}, world.Vec{X: half}}, {world.Vec{X: high, Y: pitch}, world.Vec{Y: half}},
		} {
			var points []world.Vec
			columns, rows := int(size.X/l.step.X)+2, int(size.Y/l.step.Y)+2
			for n := 0; n < columns*rows && len(points) < mostEach*len(s.Starts) && ctx.Err() == nil; n++ {
				i, j := n%columns, n/columns
				at := world.Vec{X: float64(i)*l.step.X + float64(j%2)*l.odd.X, Y: float64(j)*l.step.Y + float64(i%2)*l.odd.Y}
				if p, ok := ground.Allowed(s.Ground, area, area.Min.Add(at), 0); ok && !slices.ContainsFunc(points, func(q world.Vec) bool { return !s.apart(p, q) }) {
					points = append(points, p)
				}
			}
			if len(points) > len(best) {
				best = points
			}
		}
		for _, p := range best {
			spots = append(spots, s.spot(k, p))
		}
	}
	return spots
}

// choose is that of the Fleet. A way needs no path if it ends before any reveal. Where a vehicle may
// wait everywhere, it gains nothing by heading beyond its reach, so a few such ways show it the directions.
func (s *areaSearch) choose(from, first int, drives []fleetDrive) (needPaths []int) {
	soonest, _ := s.Schedule.Soonest()
	least, most := math.Inf(1), 0.0
	for _, v := range s.Choice.Vehicles {
		if v.Place == from {
			least, most = min(least, v.Delay), max(most, v.Delay)
		}
	}
	var beyond []int
	for k, d := range drives {
		switch {
		case math.IsInf(d.time, 1) || d.time+most <= soonest:
		case d.time+least > s.site.horizon:
			beyond = append(beyond, k)
		default:
			needPaths = append(needPaths, k)
		}
	}
	rank := func(k int) float64 {
		if s.atTarget[first+k] {
			return -1 / drives[k].time
		}
		return drives[k].time
	}
	slices.SortStableFunc(beyond, func(a, b int) int { return cmp.Compare(rank(a), rank(b)) })
	const fewest = 8
	n := max(int(fleetWork/16/(s.Effort.pathWork()+s.Effort.Row))/len(s.Starts), fewest)
	if first > 0 { // These are points that other vehicles have found.
		n = 0
	}
	for _, k := range beyond[min(n, len(beyond)):] {
		drives[k].time = math.Inf(1)
	}
	return append(needPaths, beyond[:min(n, len(beyond))]...)
}

// makeRoom opens the first points, or closer ones if those cannot hold the fleet.
func (s *areaSearch) makeRoom(ctx context.Context) (err error) {
	for attempt := range 3 {
		switch attempt {
		case 1: // Some ways were left out.
			s.site.choose = nil
			for _, v := range s.Choice.Vehicles {
				s.site.places[v.Place].ways.drives = nil
			}
		case 2:
			s.homes, s.others = nil, s.pack(ctx)
		}
		s.open(s.homes, s.others)
		_, err = s.Choice.Nearest(ctx)
		if _, full := errors.AsType[*fleet.NoRoomError](err); !full {
			break
		}
	}
	return err
}

func (s *areaSearch) solve(ctx context.Context) (*fleet.Solution, error) {
	const closeEnough, worthARound = 0.03, 1e-3
	s.index, s.atTarget, s.last, s.site.choose = map[world.Vec]int{}, map[int]bool{}, math.Inf(1), s.choose
	if staged, ok := s.Schedule.(*reveal.Staged); ok {
		s.last = staged.End()
	}
	if s.site.horizon = math.Inf(1); s.Everywhere {
		s.site.horizon = s.last + s.site.fieldError(s.last)
	}
	s.survey()
	if !s.Everywhere || s.Effort.stages() != 1 {
		s.site.Merge, _ = s.Effort.merge(len(s.Starts) * len(s.site.Spots))
	}
	if err := s.makeRoom(ctx); err != nil {
		return nil, err
	}
	first, bounds := slices.Clone(s.Choice.Capacity), newAreaBound(s.Driver, s.last)
	effort := fleet.Effort{Search: fleet.FullEffort.Search / 5, Bound: fleet.FullEffort.Bound / 6, Multipliers: true, Unruled: true}
	var best fleet.Lineup
	var found []int
	least, bound := math.Inf(1), 0.0
	for round := range fleetRounds {
		choice, err := effort.Solve(ctx, &s.Choice, best)
		if err != nil {
			return nil, err
		}
		l, value, err := s.polish(ctx, choice.Lineups[0])
		if err != nil {
			return nil, err
		}
		gained := value < least*(1-worthARound)
		if value < least {
			best, least = l, value
		}
		if found = append(slices.Clone(l), found...); round > 0 && bound < least*(1-closeEnough/3) {
			b, points, err := bounds.find(ctx, choice.Multipliers, least)
			if err != nil {
				return nil, err
			}
			for _, p := range points {
				found = slices.Insert(found, 0, s.add(nil, s.nearestArea(p), p)...)
			}
			gained, bound = gained || round > 1 && b > bound+closeEnough*least, max(bound, b)
		}
		if progress.Advance(ctx, 0.1); !gained && (round > 1 || bound >= least*(1-closeEnough)) {
			break
		}
		s.open(best, s.homes, found, s.others)
	}
	s.warnOfEmptyAreas()
	// The rules and the baselines need the starts, however near those are to the chosen points.
	clear(s.Choice.Capacity[copy(s.Choice.Capacity, first):])
	best, err := s.admit(ctx, best)
	return &fleet.Solution{Lineups: []fleet.Lineup{best}, LowerBound: bound}, err
}

// admit applies the fleet's rules, with the spots of a lineup open for that time.
func (s *areaSearch) admit(ctx context.Context, l fleet.Lineup) (fleet.Lineup, error) {
	p := s.Choice
	p.Capacity = slices.Clone(p.Capacity)
	for _, spot := range l {
		p.Capacity[spot] = max(p.Capacity[spot], 1)
	}
	return p.Admit(ctx, l)
}

func (s *areaSearch) warnOfEmptyAreas() {
	inReach := make([]bool, len(s.Areas))
	for _, v := range s.Choice.Vehicles {
		for k, d := range s.site.places[v.Place].ways.drives[len(s.Spots):] {
			inReach[s.owners[k]] = inReach[s.owners[k]] || !math.IsInf(d.time, 1)
		}
	}
	for k, id := range s.AreaIDs {
		if !inReach[k] && !slices.ContainsFunc(s.site.Spots[len(s.Spots):], func(p world.Vec) bool { return s.Areas[k].Contains(p) && inReach[s.owners[s.index[p]-len(s.Spots)]] }) {
			s.Warn("no free point of area %q is in reach, so it was left out", id)
		}
	}
}
