package api

import (
	"unsafe"

	"github.com/hedgeway/hedgeway/internal/planner"
)

// pathCost is the memory that a format takes for each path of an answer, and
// for each point of those. Text that is streamed takes none.
type pathCost struct{ perPath, perPoint int64 }

var pathCosts = map[format]pathCost{
	asJSON:    {perPath: 128, perPoint: 28},
	asGeoJSON: {perPath: 2 * bytesPerFeature, perPoint: 48},
	asROS:     {perPath: 512, perPoint: 160},
	asVDA5050: {perPath: 1024, perPoint: 1024},
	asSVG:     {perPath: 1024, perPoint: 96},
	asPNG:     {perPath: 1024, perPoint: 96},
}

// footprint measures the paths of an answer, which no estimate knows before the solve.
type footprint struct {
	paths, points int64
	longest       int64 // in points
	bytes         int64 // of the answer as the planner gives it
}

func (f *footprint) add(way planner.Way, path []planner.TimedPoint) {
	points := int64(max(len(path), len(way.Steps)))
	f.paths, f.points, f.longest = f.paths+1, f.points+points, max(f.longest, points)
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

// planMemory is the memory of a plan and its form in a format.
func planMemory(plan *planner.Plan, as format) int64 {
	f := planFootprint(plan)
	if as == asVDA5050 {
		const messages = 3 // The order, a leg and a branch are all that exist at once.
		f.paths, f.points = messages, messages*f.longest
	}
	return f.in(as)
}

// fleetMemory is planMemory for a fleet.
func fleetMemory(plan *planner.FleetPlan, as format) int64 {
	f := layoutFootprint(plan.Layout)
	for _, v := range plan.Vehicles {
		f.add(v.Way, v.Path)
	}
	drives := f
	for _, a := range plan.Assignments {
		f.add(a.Way, a.Path)
	}
	if as == asVDA5050 { // Only the drives become orders.
		f.paths, f.points = drives.paths, drives.points
	}
	return f.in(as)
}
