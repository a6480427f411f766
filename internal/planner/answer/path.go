package answer

import (
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Timed converts a path for an answer. It begins and ends at the given coordinates.
func Timed(frame *world.Frame, path route.Path, from, to world.Point) []TimedPoint {
	path = path.Simplified(frame)
	points := make([]TimedPoint, len(path))
	for k, p := range path {
		switch p.Vec {
		case path[0].Vec:
			points[k] = TimedPoint{Point: from, Time: p.Time}
		case path.End().Vec:
			points[k] = TimedPoint{Point: to, Time: p.Time}
		default:
			points[k] = TimedPoint{Point: frame.Point(p.Vec), Time: p.Time}
		}
	}
	if len(points) == 1 && from != to {
		points = append(points, points[0])
	}
	points[len(points)-1].Point = to
	return points
}
