package replay

import (
	"context"
	"errors"
	"math"
	"slices"
)

const (
	// noSpot is the goal of a vehicle that has none.
	noSpot = -1
	// tie is the difference between two times that rounding can make.
	tie = 1e-7
)

var (
	errNoVehicle = errors.New("no vehicle can reach the order")
	errNoWayOn   = errors.New("no way leads from the order's place to its end")
)

// order is an order on a site. Its time counts from the first order.
type order[P any] struct {
	time, service float64
	place, to     P
}

// state is what a policy knows of a vehicle.
type state[P any] struct {
	// The vehicle can next change its plan at this place, after freeIn.
	place  P
	freeIn float64
	busy   bool
	spot   int
}

// policy returns a spot for each vehicle, or noSpot to let it carry on. Those of busy vehicles are ignored.
// busyTime is how long orders have so far occupied a vehicle.
type policy[P any] func(ctx context.Context, fleet []state[P], busyTime float64) ([]int, error)

// vehicle is at a place from some time on, and leaves it then by its way, if it has one.
type vehicle[P any] struct {
	stop[P]
	way  way[P]
	spot int
	// free is when it ends its last order.
	free float64
}

// next returns where and when, from time t on, the vehicle can first change its plan, and how long it has driven by then.
func (v *vehicle[P]) next(t float64) (_ stop[P], driven float64) {
	if v.way == nil || t <= v.time {
		return stop[P]{v.place, max(t, v.time)}, 0
	}
	s := v.way.at(t - v.time)
	return stop[P]{s.place, max(t, v.time+s.time)}, s.time
}

// shift is a fleet that serves orders under one policy. It is a discrete-event simulation, and is handed one order at a time.
type shift[P comparable] struct {
	site   site[P]
	spots  []P
	policy policy[P]
	fleet  []vehicle[P]
	now    float64
	record Record
}

func newShift[P comparable](on site[P], spots []P, starts []stop[P], p policy[P]) *shift[P] {
	s := &shift[P]{site: on, spots: spots, policy: p}
	for _, start := range starts {
		s.fleet = append(s.fleet, vehicle[P]{stop: start, spot: noSpot, free: start.time})
	}
	return s
}

// advance lets the policy act for each vehicle that becomes free by time t.
func (s *shift[P]) advance(ctx context.Context, t float64) error {
	var events []float64
	for _, v := range s.fleet {
		if s.now < v.free && v.free <= t {
			events = append(events, v.free)
		}
	}
	slices.Sort(events)
	for _, s.now = range slices.Compact(events) {
		if err := s.act(ctx); err != nil {
			return err
		}
	}
	s.now = t
	return nil
}

// act asks the policy, and sends idle vehicles where it says.
func (s *shift[P]) act(ctx context.Context) error {
	states, anyIdle := make([]state[P], len(s.fleet)), false
	for k := range s.fleet {
		v := &s.fleet[k]
		next, _ := v.next(s.now)
		states[k] = state[P]{next.place, next.time - s.now, v.free > s.now, v.spot}
		anyIdle = anyIdle || !states[k].busy
	}
	if !anyIdle {
		return nil
	}
	spots, err := s.policy(ctx, states, s.record.BusyTime)
	if err != nil {
		return err
	}
	for k, spot := range spots {
		v := &s.fleet[k]
		if spot == noSpot || spot == v.spot || states[k].busy {
			continue
		}
		s.halt(k)
		v.spot = spot
		if v.way, err = s.site.way(ctx, v.place, s.spots[spot]); err != nil {
			return err
		}
	}
	return nil
}

// halt ends the idle driving of vehicle k as soon as it can.
func (s *shift[P]) halt(k int) {
	v := &s.fleet[k]
	next, driven := v.next(s.now)
	s.recordDrive(k, NoOrder, v.way, driven)
	v.stop, v.way, v.spot = next, nil, noSpot
	s.record.IdleDriving += driven
}

// dispatch gives an order that comes now to the vehicle that can be there soonest.
func (s *shift[P]) dispatch(ctx context.Context, o order[P]) error {
	chosen, soonest := 0, math.Inf(1)
	for k := range s.fleet {
		next, _ := s.fleet[k].next(s.now)
		if next.time >= soonest {
			continue
		}
		takes, err := s.site.arrival(ctx, next.place, o.place, soonest-next.time)
		if err != nil {
			return err
		}
		if next.time+takes < soonest-tie {
			chosen, soonest = k, next.time+takes
		}
	}
	if math.IsInf(soonest, 1) {
		return errNoVehicle
	}
	v := &s.fleet[chosen]
	s.halt(chosen)
	setOff := v.time
	for leg, goal := range []P{o.place, o.to} { // Of a station, the node that is reached counts.
		w, err := s.site.way(ctx, v.place, goal)
		if err != nil {
			return err
		}
		if w == nil {
			return errNoWayOn
		}
		end := w.at(math.Inf(1))
		s.recordDrive(chosen, len(s.record.Responses), w, end.time)
		if v.stop = (stop[P]{end.place, v.time + end.time}); leg == 0 {
			v.time += o.service
		}
	}
	v.free = v.time
	s.record.add(chosen, soonest-s.now, v.time-setOff)
	s.recordOrder()
	return s.act(ctx)
}

// finish stops the clock.
func (s *shift[P]) finish() *Record {
	end := s.now
	for k := range s.fleet {
		s.halt(k)
		end = max(end, s.fleet[k].free)
	}
	if r := &s.record; end > 0 {
		r.Utilization = r.BusyTime * float64(len(r.Responses)) / (end * float64(len(s.fleet)))
	}
	return &s.record
}
