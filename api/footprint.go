package api

import (
	"unsafe"

	"github.com/hedgeway/hedgeway/internal/planner"
)

// pathCost is the memory that a format takes for each path of an answer, and
// for each point of those. Text that is streamed takes none, and
// package export measures the formats of robots.
type pathCost struct{ perPath, perPoint int64 }

var pathCosts = map[format]pathCost{
	asJSON:    {perPath: 128, perPoint: 28},
	asGeoJSON: {perPath: 2 * bytesPerFeature, perPoint: 48},
	asSVG:     {perPath: 1024, perPoint: 96},
	asPNG:     {perPath: 1024, perPoint: 96},
}

// footprint measures the paths of an answer, which no estimate knows before the solve.
type footprint struct {
	paths, points int64
	bytes         int64 // of the answer as the planner gives it
}

func (f *footprint) add(way planner.Way, path []planner.TimedPoint) {
	points := int64(max(len(path), len(way.Steps)))
	f.paths, f.points = f.paths+1, f.points+points
	f.bytes += int64(unsafe.Sizeof(planner.Leg{})) + sizeOf(path) + sizeOf(way.Nodes) + sizeOf(way.Steps)
}

func sizeOf[T any](items []T) int64 { return int64(cap(items)) * int64(unsafe.Sizeof(*new(T))) }

// in is the memory of the answer and its form in a format.
func (f footprint) in(as format) int64 {
	return f.bytes + f.paths*pathCosts[as].perPath + f.points*pathCosts[as].perPoint
}

func layoutFootprint(l *planner.Layout) footprint {
	if l == nil {
		return footprint{}
	}
	return footprint{bytes: int64(l.Bytes())}
}

func planFootprint(plan *planner.Plan) footprint {
	f := layoutFootprint(plan.Layout)
	for _, strategy := range plan.Strategies {
		for _, leg := range strategy.Legs {
			f.add(leg.Way, leg.Path)
			for _, b := range leg.Branches {
				f.add(b.Way, b.Path)
			}
		}
	}
	return f
}

func fleetFootprint(plan *planner.FleetPlan) footprint {
	f := layoutFootprint(plan.Layout)
	for _, v := range plan.Vehicles {
		f.add(v.Way, v.Path)
	}
	for _, a := range plan.Assignments {
		f.add(a.Way, a.Path)
	}
	return f
}
