package demand

import (
	"runtime"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

const (
	// priceWork is the work of one exact cost from an origin, and treeWork that of the search before it.
	priceWork, treeWork = 50, 50_000
	// coneBytes is a cone, with its cost, its outcome and its probability.
	coneBytes = 96
)

// Size is about how many points and cells the demand has.
func (d *Demand) Size(f *world.Frame) (points, cells int) {
	if points = len(d.Samples); points == 0 {
		points = latticePoints(f)
	}
	return points, min(points, max(mostCells, d.Groups())*3/2) // Walls divide some cells.
}

// searchWork is the work of one search from an origin, and of reading some costs from it.
func searchWork(v *world.Variant, costs int) float64 {
	if v.Variation().Even() {
		return treeWork + priceWork*float64(costs)
	}
	return float64(v.Nodes() + 10*costs)
}

// Estimate is the work and the memory of placing and grouping the demand.
func (d *Demand) Estimate(v *world.Variant) (work float64, bytes int64) {
	const pointWork, pointBytes, viewWork, viewBytes = 200, 256, 8000, 3000
	points, cells := d.Size(v.Frame)
	work, bytes = pointWork*float64(points), pointBytes*int64(points)
	if v.Variation().Even() {
		work, bytes = work+viewWork*float64(cells), bytes+viewBytes*int64(cells)
	} else {
		bytes += int64(runtime.GOMAXPROCS(0)) * v.FieldBytes()
	}
	return work + searchWork(v, cells)*float64(min(d.Groups(), points)*(lloydRounds+1)), bytes
}

// EstimateCells is the work of the cones of all cells at one point, and their memory.
func (d *Demand) EstimateCells(v *world.Variant) (work float64, bytes int64) {
	_, cells := d.Size(v.Frame)
	if work = searchWork(v, cells); !v.Variation().Even() {
		work += float64(min(cells, tracedParts)) * travel.PathWork(v.Frame)
	}
	return work, coneBytes * int64(cells)
}

// EstimateOrigins is the work and the memory of pricing the Finest outcomes from n points.
func (d *Demand) EstimateOrigins(v *world.Variant, n int) (work float64, bytes int64) {
	work, bytes = d.EstimateCells(v)
	if prices := n * len(d.Samples); prices <= mostPrices {
		return work*float64(n) + priceWork*float64(prices), bytes + coneBytes*int64(prices)
	}
	return work * float64(n), bytes
}

// EstimateResponses is the work of the Responses of a plan and two baselines in some futures.
func (d *Demand) EstimateResponses(v *world.Variant, schedule reveal.Schedule, futures int) float64 {
	const policies = 3
	points, _ := d.Size(v.Frame)
	if staged, ok := schedule.(*reveal.Staged); ok {
		origins := len(staged.Stages)
		return policies * (float64(origins)*searchWork(v, 0) + float64(min(futures, origins*points))*travel.PathWork(v.Frame))
	}
	origins := futures
	if !v.Variation().Even() {
		origins = min(futures, sharedOrigins)
	}
	return (policies-1)*float64(origins)*searchWork(v, 0) + float64(min(futures, points))*travel.PathWork(v.Frame)
}
