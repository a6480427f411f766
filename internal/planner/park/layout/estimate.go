package layout

import (
	"math"
	"runtime"

	"github.com/hedgeway/hedgeway/internal/lanes"
	"github.com/hedgeway/hedgeway/internal/planner/park/fleet"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
)

// CountSpots returns at least as many as there will be.
func (spec *Spec) CountSpots() (n int) {
	nodes := spec.World.Layout.Nodes
	switch w := spec.Waiting; {
	case w != nil && len(w.Areas) > 0:
		return len(w.Spots) + len(nodes)
	case w != nil:
		return len(w.Spots)
	}
	for k := range nodes {
		if nodes[k].Parking {
			n++
		}
	}
	if n == 0 {
		return len(nodes)
	}
	return n
}

// Estimate returns the least work of one vehicle's choice among some spots, and the memory that a Site takes for it.
// How many more searches the ways to the spots need is known once they are found, and is checked then.
func (spec *Spec) Estimate(schedule reveal.Schedule, spots int) (work float64, bytes int64) {
	// stopBytes is a stop with its figures, and outcomeBytes a target and a row's entry.
	const stopBytes, outcomeBytes, closureBytes = 400, 256, 256
	layout, outcomes := spec.World.Layout, schedule.Odds().Outcomes
	speeds, variants := map[float64]bool{}, 1
	for _, i := range outcomes {
		c := spec.Outcomes[i].Changes
		if speeds[spec.World.FullSpeed(c)] = true; c != nil {
			variants, bytes = variants+1, bytes+closureBytes+8*int64(len(c.Closed)+len(spec.World.Closed))
		}
	}
	nodes, targets, workers := int64(len(layout.Nodes)), int64(len(outcomes)), int64(runtime.GOMAXPROCS(0))
	work = float64(min((spots+2)*variants, len(outcomes))+variants+len(speeds)) * lanes.SearchWork(layout)
	bytes += int64(len(speeds))*lanes.GraphBytes(layout) + (workers+1)*lanes.SearchBytes(layout) + targets*outcomeBytes
	bytes += stopBytes*min(nodes, int64(spots)*int64(4*math.Sqrt(float64(nodes)))) + min(8*nodes*targets, blockBytes)
	if 8*nodes*targets > travel.FieldsBytes {
		bytes += nodes * (24*(tableParts+1) + 8*mergedAtOnce*min(workers, tableParts))
		bytes += min(targets/travel.ManyFields, int64(variants)) * lanes.HierarchyBytes(layout)
	}
	return work, bytes
}

// PathPoints returns how many points the paths of an answer may have together, if it has n of them.
// On a flat site a way passes about the square root of all points.
func (spec *Spec) PathPoints(n int) int {
	const ample = 200_000
	layout := spec.World.Layout
	points := len(layout.Nodes) + 2
	for k := range layout.Lanes {
		points += len(layout.Lanes[k].Via)
	}
	return min(n*points, max(ample, 2*points+n*int(4*math.Sqrt(float64(points)))))
}

// EstimateFleet returns the work and the memory that a fleet's plan takes beyond one vehicle's.
func (spec *Spec) EstimateFleet(schedule reveal.Schedule, vehicles int) (work float64, bytes int64) {
	const searchesEach, readsPerUnit, stopBytes, placeBytes, pointBytes = 4, 4, 24, 128, 256
	layout, spots, outcomes, stages := spec.World.Layout, spec.CountSpots(), len(schedule.Odds().Outcomes), 0
	if staged, ok := schedule.(*reveal.Staged); ok {
		stages = len(staged.Stages)
	}
	// The ways from one start pass so many stops, and those of all starts so many places.
	nodes := int64(len(layout.Nodes) + spots + vehicles)
	stops := min(nodes, int64(spots)*int64(4*math.Sqrt(float64(nodes))))
	places := min(nodes, int64(vehicles)*stops)
	if stages > 0 {
		places = min(places, int64(spots)*int64(1+vehicles*stages))
	}
	work, bytes = fleet.FullEffort.Estimate(vehicles, spots, outcomes, stages)
	work = work/readsPerUnit + float64(searchesEach*int64(vehicles)+min(places, int64(outcomes)))*lanes.SearchWork(layout)
	return work, bytes + int64(vehicles)*stops*stopBytes + places*int64(placeBytes+8*outcomes) + pointBytes*int64(spec.PathPoints(vehicles))
}
