package ground

import (
	"github.com/hedgeway/hedgeway/internal/planner/demand"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/steer/strategy"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Effort is what it takes to price drives on some ground.
type Effort struct {
	Schedule reveal.Schedule
	// Search is the work of the fastest ways from a point, and Point that of one way and of the remaining costs at its end.
	Search, Point float64
	// PointBytes is what stays in memory of those costs.
	PointBytes int64
	Frame      *world.Frame
	// Row is the work of reading the remaining costs at one point, without their paths.
	Row  float64
	Even bool
}

// NewEffort estimates for the world before a reveal. The demand may be nil.
func NewEffort(before *world.Variant, schedule reveal.Schedule, d *demand.Demand) Effort {
	// exactWork is that of one cost on even ground, which traces no path.
	const exactWork = 1000
	paths := len(schedule.Odds().Outcomes) + 1
	e := Effort{Schedule: schedule, Search: float64(before.Nodes()) / 8, Point: exactWork * float64(paths), Frame: before.Frame}
	const viewWork, readWork, fieldWork = 8000, 150, 20
	e.Row, e.Even = min(viewWork+readWork*float64(paths), e.Point), true
	if paths > travel.ManyTargets+1 { // One search prices them all.
		e.Row = travel.RowWork(before, paths)
		e.Point = 2 * e.Row
	}
	if !before.Variation().Even() {
		e.Row, e.Even = viewWork/8+fieldWork*float64(paths), false
		e.Search, e.Point = float64(before.Nodes()), travel.PathWork(before.Frame)*float64(paths)
		e.PointBytes = travel.PathBytes(before.Frame) / 8 * int64(paths)
	}
	if d != nil {
		work, _ := d.EstimateCells(before)
		e.Point, e.PointBytes = travel.PathWork(before.Frame)+work, 0
	}
	return e
}

// Budget is that of a Search: about two seconds' worth.
func (e Effort) Budget() int { return int(min(5e8/e.Point, 50_000)) }

// Estimate returns the work and the memory of a choice among spots and areas, where each area is searched for some goals.
func (e Effort) Estimate(spots, areas, goals int) (work float64, bytes int64) {
	const figuresBytes = 512
	points := (spots + 2 + areas*goals*evaluationsToDescend) * strategy.Points(e.Schedule)
	if bytes = 2 * e.Frame.FieldBytes(); areas > 0 {
		points, bytes = points+e.Budget(), bytes+2*e.Frame.FieldBytes()+valleyBytes*int64(e.Frame.Nodes())
		work = 30 * float64(e.Frame.Nodes())
	}
	return work + e.Search + float64(points)*e.Point, bytes + int64(points)*(e.PointBytes+figuresBytes)
}
