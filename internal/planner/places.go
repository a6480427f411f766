package planner

import (
	"fmt"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// place is a free point, and the coordinates that an answer gives for it.
type place struct {
	world.Vec
	point world.Point
}

// spot describes a start or a target for error messages.
type spot struct {
	name    string
	pointer string
	blocked fault.Code
}

// place finds the free point for a start or a target, moving it by up to snap.
func (q *inquiry) place(s site, p world.Point, what spot) (place, error) {
	at, moved, err := q.settle(s, p, what)
	if moved > 0 {
		q.warnMoved(what.name, p, at, moved)
	}
	return at, err
}

func (q *inquiry) warnMoved(name string, from world.Point, to place, distance float64) {
	q.warn("%s is blocked at [%g, %g]; snap moved it by %.3g to [%.10g, %.10g]", name, from.X, from.Y, distance, to.point.X, to.point.Y)
}

// settle is place without the warning.
func (q *inquiry) settle(s site, p world.Point, what spot) (at place, moved float64, err error) {
	v, err := s.Locate(p, what.pointer)
	if err != nil {
		return at, 0, err
	}
	if free, ok := s.FreeBeside(v); ok {
		return place{free, p}, 0, nil
	}
	mend := "move it, or set snap to let it be moved"
	if q.snap > 0 {
		if free, ok := s.Snap(v, q.snap/s.Cell); ok {
			return place{free, s.Point(free)}, free.Dist(v) * s.Cell, nil
		}
		mend = fmt.Sprintf("nothing is free within snap = %g, so move it or raise snap", q.snap)
	}
	return at, 0, fault.New(what.blocked, what.pointer, "%s at [%g, %g] %s; %s", what.name, p.X, p.Y, s.Obstruction(v), mend)
}

// timed converts a path for an answer. It begins and ends at the given coordinates.
func (q *inquiry) timed(path route.Path, from, to world.Point) []TimedPoint {
	path = path.Simplified(q.frame)
	points := make([]TimedPoint, len(path))
	for k, p := range path {
		switch p.Vec {
		case path[0].Vec:
			points[k] = TimedPoint{from, p.Time}
		case path.End().Vec:
			points[k] = TimedPoint{to, p.Time}
		default:
			points[k] = TimedPoint{q.frame.Point(p.Vec), p.Time}
		}
	}
	if len(points) == 1 && from != to {
		points = append(points, points[0])
	}
	points[len(points)-1].Point = to
	return points
}
