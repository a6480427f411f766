package groundfleet

import (
	"math"

	"github.com/hedgeway/hedgeway/internal/planner/park/fleet"
	"github.com/hedgeway/hedgeway/internal/planner/park/ground"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
)

const (
	// fleetWork is what a fleet may spend on each of its tables, its bound in areas and its figures.
	fleetWork = 1.5e8
	// fewestParts of a continuous reveal time give a fleet's figures.
	fewestParts = 8
	// fleetRounds are those of a search of areas.
	fleetRounds = 4
)

// Effort is what it takes to price a fleet's drives.
type Effort struct{ ground.Effort }

// rows is at how many points a fleet may read the remaining costs.
func (e Effort) rows() int { return int(min(max(fleetWork/e.Row, 400), 20_000)) }

// stages is 0 for a continuous reveal time.
func (e Effort) stages() int {
	if staged, ok := e.Schedule.(*reveal.Staged); ok {
		return len(staged.Stages)
	}
	return 0
}

// merge returns the Merge and the Traced of a Fleet with so many ways.
func (e Effort) merge(ways int) (side float64, traced bool) {
	if points := ways * (e.stages() + 1); e.stages() > 0 && points <= 2*e.rows() {
		return 0, float64(points)*e.Point <= fleetWork
	}
	rows := e.rows()
	if len(e.Schedule.Odds().P) > travel.ManyTargets { // The errors of so many costs mostly cancel.
		rows /= 3
	}
	return math.Sqrt(float64(e.Frame.Nodes()) / float64(rows)), false
}

// parts is the Parts of a fleet's motion.
func (e Effort) parts(vehicles int) int {
	const motions, most = 8, 64
	work := float64(vehicles) * e.Row
	if !e.Even {
		work += e.Point
	}
	return int(min(max(fleetWork/(motions*work), fewestParts), most))
}

// pathWork is that of one fastest path.
func (e Effort) pathWork() float64 {
	const exactPath = 1000
	if e.Even {
		return exactPath
	}
	return travel.PathWork(e.Frame)
}

// candidates is how many points of its areas a fleet tries at first, beside its starts: some at targets, and some on a lattice.
func (e Effort) candidates(vehicles int, everywhere bool) int {
	const fewest, most = 64, 400
	n := fleetWork / 8 / e.Row
	if !everywhere || e.stages() == 0 { // Every way needs its path.
		n = min(n, fleetWork/4/e.pathWork()/float64(vehicles))
	}
	return max(int(min(max(n, fewest), most)), 2*vehicles)
}

// Estimate returns the work and the memory of a fleet's plan, beside its targets.
func (e Effort) Estimate(vehicles, spots int, areas bool) (work float64, bytes int64) {
	const exactPathBytes, placeBytes, readsPerUnit = 160, 160, 4
	outcomes, rounds, rows := len(e.Schedule.Odds().Outcomes), 1, 0
	if areas {
		spots, rounds, rows = spots+e.candidates(vehicles, true)+(2+2*fleetRounds)*vehicles, fleetRounds, 2*e.rows()
	}
	ways := vehicles * spots
	if moments := e.stages(); moments > 0 {
		rows += spots + min(ways*moments, 2*e.rows())
	} else {
		rows += spots + min(ways*64, 2*e.rows())
	}
	work, bytes = fleet.FullEffort.Estimate(vehicles, spots, outcomes, e.stages())
	work = work/readsPerUnit + float64(vehicles)*e.Search + float64(ways)*e.pathWork() + float64(rows)*e.Row
	moments := max(e.stages(), 2*e.parts(vehicles)*(1-min(e.stages(), 1)))
	work += float64(4*rounds*moments) * (float64(vehicles)*e.Row + e.Point)
	pathBytes := int64(exactPathBytes)
	if !e.Even {
		pathBytes, bytes = travel.PathBytes(e.Frame)/8, bytes+int64(vehicles)*e.Frame.FieldBytes()+int64(4*rounds*moments)*e.PointBytes
	}
	return work, bytes + int64(ways)*pathBytes + int64(rows)*int64(placeBytes+8*(outcomes+vehicles))
}

// DemandMoments is at how many moments a fleet's plan and its baselines price a demand.
func DemandMoments(schedule reveal.Schedule) float64 {
	if staged, ok := schedule.(*reveal.Staged); ok {
		return 2 * float64(len(staged.Stages))
	}
	return 4 * fewestParts
}
