package fleet

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
)

const (
	// LeastPrice of driving makes the least driving win among equal values, and changes no value that matters.
	LeastPrice = 1e-7
	// rounding is the share by which two sums of the same costs can differ.
	rounding = 1e-12
)

// search is a lineup under local search. A vehicle moves to another spot, or two exchange theirs.
type search struct {
	*table
	lineup Lineup
	room   []int
	ranks  []ranks
	// pending marks the vehicles near which something has changed since their last turn.
	pending []bool
	// meanShare of the mean is added to another objective, whose plateaus would stop the search.
	meanShare float64
	// work counts the costs read.
	work int

	capping        capping
	totals, values []float64
	// valued holds, for each state, the turn in which its entry of values was set.
	valued []int
	turn   int
}

// ranks holds the two least costs of each outcome of a layer, and their vehicles.
type ranks []rank

type rank struct {
	first, second     float64
	nearest, runnerUp int32
}

// reset starts from a lineup that fits.
func (s *search) reset(t *table, l Lineup) {
	s.table, s.lineup, s.room = t, append(s.lineup[:0], l...), append(s.room[:0], t.Capacity...)
	s.ranks, s.pending, s.totals = resized(s.ranks, len(t.layers)), resized(s.pending, len(l)), resized(s.totals, len(t.Capacity))
	for v, spot := range l {
		s.room[spot]--
		s.pending[v] = true
	}
	states := 0
	for m := range t.layers {
		states, s.ranks[m] = max(states, len(t.layers[m].states)), resized(s.ranks[m], len(t.layers[m].Odds.P))
		for i := range s.ranks[m] {
			s.ranks[m][i] = s.rank(&t.layers[m], i, Stay, Stay)
		}
	}
	s.values, s.valued = resized(s.values, states), resized(s.valued, states)
}

// rank compares all vehicles but two for one outcome.
func (s *search) rank(l *layer, i, without, nor int) rank {
	r := rank{Far, Far, Stay, Stay}
	for v, spot := range s.lineup {
		if v != without && v != nor {
			at := s.state(l, v, spot)
			r.add(v, at.costs[i]+at.Delay)
		}
	}
	s.work += 4 * len(s.lineup)
	return r
}

func (r *rank) add(v int, cost float64) {
	if cost < r.first {
		*r = rank{cost, r.first, int32(v), r.nearest}
	} else if cost < r.second {
		r.second, r.runnerUp = cost, int32(v)
	}
}

// move sends a vehicle to a spot, whether that has room or not.
func (s *search) move(v, spot int) {
	left := s.lineup[v]
	s.lineup[v] = spot
	s.room[left]++
	s.room[spot]--
	for m := range s.layers {
		l := &s.layers[m]
		at := s.state(l, v, spot)
		if at == s.state(l, v, left) {
			continue
		}
		for i := range s.ranks[m] {
			r := &s.ranks[m][i]
			before := *r
			if int(r.nearest) == v || int(r.runnerUp) == v {
				*r = s.rank(l, i, Stay, Stay)
			} else {
				r.add(v, at.costs[i]+at.Delay)
			}
			if r.first != before.first {
				s.wake(before.nearest, before.runnerUp, r.nearest, r.runnerUp)
			}
		}
	}
}

func (s *search) wake(vehicles ...int32) {
	for _, v := range vehicles {
		if v != Stay {
			s.pending[v] = true
		}
	}
}

// without returns each outcome's cost in a layer with up to two vehicles away. The next call overwrites it.
func (s *search) without(m, u, v int) *capping {
	ranks := s.ranks[m]
	caps := resized(s.capping.caps, len(ranks))
	for i := range ranks {
		switch r := &ranks[i]; {
		case int(r.nearest) != u && int(r.nearest) != v || r.nearest == Stay:
			caps[i] = r.first
		case int(r.runnerUp) != u && int(r.runnerUp) != v || r.runnerUp == Stay:
			caps[i] = r.second
		default:
			caps[i] = s.rank(&s.layers[m], i, u, v).first
		}
	}
	s.work += 2 * len(caps)
	return s.capping.set(s.layers[m].Odds.P, caps)
}

// term is what a layer adds to the value, with one vehicle in some state and the others' costs for caps.
func (s *search) term(l *layer, at *state, caps *capping) float64 {
	s.work += l.work()
	value := l.value(at, caps)
	if l.measure != nil && s.meanShare > 0 {
		value += s.meanShare * risk.Mean(l.Odds.P, l.scratch)
	}
	return l.Chance * value
}

func (s *search) price() float64 { return s.MoveCost + LeastPrice }

func (s *search) value() float64 {
	sum := s.price() * s.driving(s.lineup)
	for m := range s.layers {
		l := &s.layers[m]
		sum += s.term(l, s.state(l, 0, s.lineup[0]), s.without(m, Stay, Stay))
	}
	return sum
}

// bestSpot returns the best spot with room for a vehicle, the others being as they are.
func (s *search) bestSpot(v int) int {
	own := s.lineup[v]
	for spot := range s.totals {
		if s.totals[spot] = s.price() * s.time(v, spot); s.room[spot] <= 0 && spot != own {
			s.totals[spot] = math.Inf(1)
		}
	}
	for m := range s.layers {
		l, caps := &s.layers[m], s.without(m, v, v)
		s.turn++
		for spot, k := range l.index[s.pair(v, 0):][:len(s.totals)] {
			if math.IsInf(s.totals[spot], 1) {
				continue
			}
			if s.valued[k] != s.turn {
				s.valued[k], s.values[k] = s.turn, s.term(l, &l.states[k], caps)
			}
			s.totals[spot] += s.values[k]
		}
	}
	best := own
	for spot, total := range s.totals {
		if total < s.totals[best]*(1-rounding) {
			best = spot
		}
	}
	return best
}

// gainsByExchange reports whether two vehicles do better with each other's spots. The value so far sets the scale of rounding.
func (s *search) gainsByExchange(u, v int, value float64) bool {
	a, b := s.lineup[u], s.lineup[v]
	if a == b || !s.reaches(u, b) || !s.reaches(v, a) {
		return false
	}
	change := s.price() * (s.time(u, b) + s.time(v, a) - s.time(u, a) - s.time(v, b))
	for m := range s.layers {
		l := &s.layers[m]
		ua, ub, va, vb := s.state(l, u, a), s.state(l, u, b), s.state(l, v, a), s.state(l, v, b)
		if ua == ub && va == vb || ua == va && ub == vb {
			continue
		}
		change -= s.term(l, ua, s.without(m, Stay, Stay))
		caps := s.without(m, u, v)
		ub.lower(caps.caps, caps.caps)
		change += s.term(l, va, caps)
	}
	return change < -rounding*value
}

// neighbours is with how many others a vehicle tries to exchange spots.
const neighbours = 4

// partners returns the vehicles with which an exchange of spots would add the least to the squared times of the drives.
func (s *search) partners(v int) (best []int) {
	added := func(u int) float64 {
		square := func(v, spot int) float64 { t := s.Vehicles[v].Delay + s.time(v, spot); return t * t }
		return square(u, s.lineup[v]) + square(v, s.lineup[u]) - square(u, s.lineup[u])
	}
	for u := range s.lineup {
		k := len(best)
		for k > 0 && added(u) < added(best[k-1]) {
			k--
		}
		if u != v && k < neighbours {
			best = slices.Insert(best[:min(len(best), neighbours-1)], k, u)
		}
	}
	return best
}

// descend gives the pending vehicles but one their turns, until none can gain.
func (s *search) descend(ctx context.Context, fixed int) {
	for again := true; again && ctx.Err() == nil; {
		again = false
		value := s.value()
		for v := range s.lineup {
			if !s.pending[v] || v == fixed {
				continue
			}
			if spot := s.bestSpot(v); spot != s.lineup[v] {
				s.move(v, spot)
				again = true
			}
			s.pending[v] = false
			for _, u := range s.partners(v) {
				if u != fixed && s.gainsByExchange(u, v, value) {
					s.exchange(u, v)
					again = true
				}
			}
		}
	}
}

func (s *search) exchange(u, v int) {
	a, b := s.lineup[u], s.lineup[v]
	s.move(u, b)
	s.move(v, a)
	s.pending[u], s.pending[v] = true, true
}

// become moves the vehicles to the spots of a lineup that fits.
func (s *search) become(l Lineup) {
	for v, spot := range l {
		if s.lineup[v] != spot {
			s.move(v, spot)
			s.pending[v] = true
		}
	}
}

// rematch gives the same spots to the vehicles so that they drive the least, if that is better.
func (s *search) rematch(ctx context.Context) {
	n, before, value := len(s.lineup), slices.Clone(s.lineup), s.value()
	times := make([]float64, 0, n*n)
	for v := range before {
		for _, spot := range before {
			times = append(times, s.time(v, spot))
		}
	}
	matched, _ := assign(times, slices.Repeat([]int{1}, n)) // The present lineup is one way.
	for v, k := range matched {
		matched[v] = before[k]
	}
	if s.driving(matched) >= s.driving(before)*(1-rounding) {
		return
	}
	if s.become(matched); s.value() >= value {
		s.become(before)
		clear(s.pending)
	}
	s.descend(ctx, Stay)
}

// perturb sends some vehicle towards some costly outcome, and lets the others respond before it may return.
// So a chain of vehicles can each take the next one's spot.
func (s *search) perturb(ctx context.Context, random *rand.Rand) {
	chances := make([]float64, len(s.layers))
	for m := range chances {
		chances[m] = s.layers[m].Chance
	}
	m := reveal.Pick(chances, random.Float64())
	l, shares, total := &s.layers[m], make([]float64, len(s.ranks[m])), 0.0
	for i, r := range s.ranks[m] {
		if shares[i] = l.Odds.P[i] * r.first; l.measure != nil {
			shares[i] *= r.first * r.first
		}
		total += shares[i]
	}
	i, v := reveal.Pick(shares, random.Float64()*total), random.IntN(len(s.lineup))
	if r := s.ranks[m][i]; random.IntN(2) == 0 && r.runnerUp != Stay {
		v = int([]int32{r.nearest, r.runnerUp}[random.IntN(2)])
	}
	target, least := Stay, math.Inf(1)
	for spot := range s.room {
		if spot == s.lineup[v] || !s.reaches(v, spot) || random.IntN(3) == 0 {
			continue
		}
		if at := s.state(l, v, spot); at.costs[i]+at.Delay < least {
			target, least = spot, at.costs[i]+at.Delay
		}
	}
	if target == Stay {
		return
	}
	if s.room[target] > 0 {
		s.move(v, target)
	} else if u := slices.Index(s.lineup, target); u >= 0 && s.reaches(u, s.lineup[v]) {
		s.exchange(u, v)
	}
	s.descend(ctx, v)
	s.pending[v] = true
	s.descend(ctx, Stay)
}
