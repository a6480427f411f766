package replay

import (
	"math"

	"github.com/hedgeway/hedgeway/internal/planner/answer"
	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// NoOrder is the Order of idle driving.
	NoOrder = -1
	// mostPoints bounds the drives of one policy's timeline.
	mostPoints = 100_000
	// A point takes at most pointBytes, as it is kept, converted and written, and so does an order's row.
	pointBytes = 256
)

// Timeline is how the orders were served under one policy, in enough detail to animate it.
type Timeline struct {
	// IdleDriving has the total so far at the time of each order.
	IdleDriving []float64
	// Drives has each vehicle's, in order of time. The first is the point at which it starts.
	Drives [][]Drive
	// Until is the time up to which Drives are complete.
	Until float64

	points int
	closed bool
}

// Drive is a path on one level. Between two drives a vehicle stands still, or rides a lift.
type Drive struct {
	// Order is the index of the order that it serves, or NoOrder.
	Order int
	Level string
	Path  []answer.TimedPoint
}

// visitor is shown the points of a way, with their times from its beginning.
type visitor func(at world.Point, level string, t float64)

// timelineBytes is the memory of the timelines of all four policies.
func (q *Query) timelineBytes() int64 {
	const policies = 4
	if !q.Timeline {
		return 0
	}
	return policies * pointBytes * int64(mostPoints+q.Orders.Len()+len(q.Vehicles))
}

// keepTimeline makes a shift that has not begun record its Timeline.
func (s *shift[P]) keepTimeline(position func(P) (world.Point, string)) {
	s.record.Timeline = &Timeline{}
	for _, v := range s.fleet {
		at, level := position(v.place)
		s.record.Timeline.Drives = append(s.record.Timeline.Drives, []Drive{{NoOrder, level, []answer.TimedPoint{{Point: at}}}})
	}
}

// recordDrive adds the part of a way that vehicle k, which sets off at its own time, drives in a duration.
func (s *shift[P]) recordDrive(k, order int, w way[P], duration float64) {
	t := s.record.Timeline
	if t == nil || t.closed || w == nil || order == NoOrder && duration == 0 {
		return
	}
	first := true
	w.trace(duration, func(at world.Point, level string, after float64) {
		if first || t.Drives[k][len(t.Drives[k])-1].Level != level {
			t.Drives[k], first = append(t.Drives[k], Drive{Order: order, Level: level}), false
		}
		d := &t.Drives[k][len(t.Drives[k])-1]
		t.points -= len(d.Path)
		d.Path = extended(d.Path, answer.TimedPoint{Point: at, Time: math.Round(1000*(s.fleet[k].time+after)) / 1000})
		t.points += len(d.Path)
	})
}

// extended appends a point, in place of the last if that lies on the way to it.
func extended(path []answer.TimedPoint, c answer.TimedPoint) []answer.TimedPoint {
	const unseen = 1e-3 // of the distance, which covers the rounding of times
	if n := len(path); n >= 2 && c.Time > path[n-2].Time {
		a, b := path[n-2], path[n-1]
		share, dx, dy := (b.Time-a.Time)/(c.Time-a.Time), c.X-a.X, c.Y-a.Y
		if math.Hypot(a.X+share*dx-b.X, a.Y+share*dy-b.Y) <= unseen*math.Hypot(dx, dy) {
			path = path[:n-1]
		}
	}
	return append(path, c)
}

// recordOrder follows each dispatch. Once the drives are too many, it adds those that are under way and ends them there.
func (s *shift[P]) recordOrder() {
	t := s.record.Timeline
	if t == nil {
		return
	}
	total, full := s.record.IdleDriving, t.points > mostPoints
	for k := range s.fleet {
		_, driven := s.fleet[k].next(s.now)
		if total += driven; full {
			s.recordDrive(k, NoOrder, s.fleet[k].way, driven)
		}
	}
	if t.IdleDriving = append(t.IdleDriving, total); !t.closed {
		t.Until, t.closed = s.now, full
	}
}
