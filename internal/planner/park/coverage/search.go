package coverage

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/park/fleet"
)

// Solver keeps its memory from one problem to the next, and nothing else: the
// same problem has the same answer. It is not safe for concurrent use.
type Solver struct {
	table
	// lineup and room number the spots as the table does.
	lineup, room []int
	// least holds the three least costs in each cell, of the vehicles that have a spot.
	least [][3]int32
}

// Estimate returns the work of one Solve, in units of one node of one field, and its memory.
func Estimate(vehicles, spots, targets int) (work float64, bytes int64) {
	const rounds, cellWork = 3, 0.1
	spots = min(spots, mostSpots(vehicles))
	n, cells := float64(vehicles), steps*float64(min(targets, Targets(vehicles)))
	return cellWork * rounds * n * float64(min(vehicles, mostRivals)) * (n + float64(spots)) * cells, int64(n * float64(spots) * (4*cells + 48*steps))
}

// mostRivals bounds how many vehicles each tries to take the spot of.
const mostRivals = 6

// Solve returns a spot for each vehicle. No vehicle can improve on it by moving to a
// spot with room, nor by taking a nearby vehicle's spot while that one finds another.
// The error may be a *fleet.NoRoomError.
func (s *Solver) Solve(ctx context.Context, p *fleet.Problem, busyTime float64) (fleet.Lineup, error) {
	nearest, err := p.Nearest(ctx)
	if err == nil {
		err = s.load(ctx, p, busyTime, nearest)
	}
	if err != nil {
		return nil, err
	}
	s.start(p, nearest)
	value := s.value()
	try := func(v, rival int) bool {
		const worthwhile = 1e-5
		mine, theirs := s.lineup[v], s.lineup[rival]
		s.put(rival, fleet.Stay)
		if v != rival {
			s.put(v, theirs)
		}
		if spot, better := s.best(rival); better < value*(1-worthwhile) {
			s.put(rival, spot)
			value = better
			return true
		}
		s.put(v, mine)
		s.put(rival, theirs)
		return false
	}
	for v, settled := 0, 0; settled < len(s.lineup) && ctx.Err() == nil; v = (v + 1) % len(s.lineup) {
		settled++
		for _, rival := range s.rivals(v) {
			if (v == rival || s.canTake(v, rival)) && try(v, rival) {
				settled = 0
			}
		}
	}
	for v, k := range s.lineup {
		s.lineup[v] = s.spots[k]
	}
	return s.lineup, ctx.Err()
}

// start leaves parked vehicles where they are, and gives each other its best spot, the
// soonest free first. If that leaves one without a spot, it takes a lineup that fits.
func (s *Solver) start(p *fleet.Problem, fits fleet.Lineup) {
	s.lineup, s.room, s.least = slices.Repeat([]int{fleet.Stay}, s.vehicles), s.room[:0], resized(s.least, len(s.absent))
	for _, spot := range s.spots {
		s.room = append(s.room, p.Capacity[spot])
	}
	order := make([]int, s.vehicles)
	for v := range order {
		order[v] = v
	}
	slices.SortStableFunc(order, func(v, w int) int { return cmp.Compare(p.Vehicles[v].Delay, p.Vehicles[w].Delay) })
	for _, v := range order {
		for spot, room := range s.room {
			if room > 0 && s.prices[s.index(v, spot)] == 0 {
				s.put(v, spot)
				break
			}
		}
	}
	for _, v := range order {
		if s.lineup[v] == fleet.Stay {
			spot, _ := s.best(v)
			s.put(v, spot)
		}
	}
	if slices.Contains(s.lineup, fleet.Stay) {
		for v, spot := range fits {
			s.put(v, slices.Index(s.spots, spot))
		}
	}
}

func (s *Solver) put(v, spot int) {
	if old := s.lineup[v]; old != fleet.Stay {
		s.room[old]++
	}
	if s.lineup[v] = spot; spot != fleet.Stay {
		s.room[spot]--
	}
}

func (s *Solver) canTake(v, rival int) bool {
	spot := s.lineup[rival]
	return spot != s.lineup[v] && s.reaches(v, spot)
}

// rivals returns v, and the vehicles whose spots are nearest to it.
func (s *Solver) rivals(v int) []int {
	rivals := []int{v}
	for w := range s.lineup {
		if s.canTake(v, w) {
			rivals = append(rivals, w)
		}
	}
	slices.SortStableFunc(rivals[1:], func(a, b int) int {
		return cmp.Compare(s.prices[s.index(v, s.lineup[a])], s.prices[s.index(v, s.lineup[b])])
	})
	return rivals[:min(len(rivals), mostRivals)]
}

// rank fills least. It returns the part of the value that one more vehicle cannot change.
func (s *Solver) rank() (fixed float64) {
	for cell, c := range s.absent {
		s.least[cell] = [3]int32{c, c, c}
	}
	for v, spot := range s.lineup {
		if spot == fleet.Stay {
			continue
		}
		fixed += s.prices[s.index(v, spot)]
		for cell, c := range s.row(v, spot) {
			l := &s.least[cell]
			l[0], l[1], l[2] = min(l[0], c), min(l[1], max(l[0], c)), min(l[2], max(l[1], c))
		}
	}
	for step, w := range s.weights {
		var first, second int32
		for _, l := range s.least[step*len(s.p):][:len(s.p)] {
			first, second = first+l[0], second+l[1]
		}
		fixed += w[1]*float64(first) + w[2]*float64(first+second)
	}
	return fixed
}

// with is the rest of the value with one more vehicle: the k least costs are then the k−1 least, and the lesser of the k-th and its own.
func (s *Solver) with(row []int32) (value float64) {
	for step, w := range s.weights {
		var first, second, third int32
		least := s.least[step*len(s.p):][:len(s.p)]
		for i, c := range row[step*len(s.p):][:len(least)] {
			l := &least[i]
			first, second, third = first+min(c, l[0]), second+min(c, l[1]), third+min(c, l[2])
		}
		value += w[0]*float64(first) + w[1]*float64(second) + w[2]*float64(third)
	}
	return value
}

func (s *Solver) value() float64 { return s.rank() + s.with(s.absent) }

// best returns the best spot with room for a vehicle that has none, and the value of the lineup with it.
func (s *Solver) best(v int) (best int, value float64) {
	fixed := s.rank()
	best, value = fleet.Stay, math.Inf(1)
	for spot, room := range s.room {
		if price := s.prices[s.index(v, spot)]; room > 0 && price < value {
			if candidate := price + s.with(s.row(v, spot)); candidate < value {
				best, value = spot, candidate
			}
		}
	}
	return best, fixed + value
}
