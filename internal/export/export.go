// Package export puts the planner's answers in the formats of maps and robots:
// GeoJSON, NumPy, ROS and VDA 5050. Its types are ready for encoding/json.
package export

import (
	"iter"
	"math"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Metric refuses a world in longitude and latitude, which neither ROS nor
// VDA 5050 can carry. It lets a caller refuse before it plans.
func Metric(wgs84 bool) error {
	if wgs84 {
		return fault.Invalid("/world/crs", "ROS paths and VDA 5050 orders are in metres, and this world is in longitude and latitude; ask for GeoJSON, or describe the world in the vehicle's map frame")
	}
	return nil
}

// inDegrees reports whether there is a layout, and it is in longitude and latitude.
func inDegrees(l *planner.Layout) bool { return l != nil && l.WGS84 }

func distance(a, b world.Point) float64 { return math.Hypot(b.X-a.X, b.Y-a.Y) }

// bearing is the direction from a to b, counter-clockwise from the x axis.
func bearing(a, b world.Point) float64 { return math.Atan2(b.Y-a.Y, b.X-a.X) }

func pathLength(path []planner.TimedPoint) (length float64) {
	for i := 1; i < len(path); i++ {
		length += distance(path[i-1].Point, path[i].Point)
	}
	return length
}

// paths yields the paths of some legs and of all their branches.
func paths(legs []planner.Leg) iter.Seq[[]planner.TimedPoint] {
	return func(yield func([]planner.TimedPoint) bool) {
		for _, leg := range legs {
			if !yield(leg.Path) {
				return
			}
			for _, b := range leg.Branches {
				if !yield(b.Path) {
					return
				}
			}
		}
	}
}

func totalLength(legs []planner.Leg) (length float64) {
	for path := range paths(legs) {
		length += pathLength(path)
	}
	return length
}

// listed copies a list so that JSON shows an empty one as [], and not as null.
func listed[T any](items []T) []T { return append([]T{}, items...) }
