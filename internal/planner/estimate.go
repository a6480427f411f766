package planner

import (
	"math"

	"github.com/hedgeway/hedgeway/internal/lanes"
	"github.com/hedgeway/hedgeway/internal/planner/demand"
	"github.com/hedgeway/hedgeway/internal/planner/park/ground"
	"github.com/hedgeway/hedgeway/internal/planner/park/groundfleet"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/scenario"
	"github.com/hedgeway/hedgeway/internal/planner/steer"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// estimateSearches estimates the fields of a problem, and as many searches on them.
func estimateSearches(p *scenario.Problem, searches int) estimate {
	work, bytes := steer.Estimate(p.Schedule, p.Before, p.Exact(), p.Constraints.MaxRemaining != nil, len(p.Constraints.Chance))
	if p.Demand != nil {
		more, memory := steer.EstimateDemand(p.Demand, p.Schedule, p.Before, p.Constraints.MaxRemaining != nil, len(p.Constraints.Chance))
		work, bytes = work+more, bytes+memory
	}
	return estimateFields(p).plus(work*float64(searches), bytes)
}

// estimateFields estimates the sites of a problem and its targets' fields.
func estimateFields(p *scenario.Problem) estimate { return estimateTargets(p, true) }

// estimateTargets estimates the sites of a problem and its targets' ways, which need fields unless they are exact.
func estimateTargets(p *scenario.Problem, withFields bool) (e estimate) {
	outcomes := p.Schedule.Odds().Outcomes
	var treeBytes int64
	e.work, e.bytes, treeBytes = travel.EstimateGround(p.Before)
	seen := map[*world.Variant]bool{p.SearchWorld.Base: p.Before.Key() == p.SearchWorld.Base.Key()}
	fields, unchanged := len(outcomes), 0
	for _, i := range outcomes {
		v := p.Listed[i].Variant
		if !seen[v] {
			work, bytes, _ := travel.EstimateGround(v)
			seen[v], e = true, e.plus(work, bytes)
		}
		if v == p.SearchWorld.Base {
			unchanged++
		}
	}
	if p.Demand != nil {
		fields, e = fields+demand.MostOutermost, e.plus(p.Demand.Estimate(p.Before))
	} else if p.Exact() && unchanged > travel.ManyTargets {
		fields, e = fields-unchanged+travel.ManyTargets, e.plus(travel.EstimateDestinations(unchanged))
	}
	if !withFields && p.Exact() {
		const cornerBytes = 16 // A tree takes about a unit of work for each.
		return e.plus(float64(fields)*float64(treeBytes/cornerBytes), int64(fields)*treeBytes)
	}
	return e.plus(travel.EstimateFields(p.SearchWorld.Frame, fields, p.HighAccuracy)).plus(0, int64(fields)*(p.SearchWorld.FieldBytes()+treeBytes))
}

// countPaths returns how many legs and branches a plan has at most, and how many of those have a path.
func countPaths(p *scenario.Problem) (all, drawn int) {
	stages := p.Schedule.AsStages()
	for _, stage := range stages {
		all += 1 + len(stage.Odds.Outcomes)
	}
	if drawn = len(stages); p.WantsBranchPaths() {
		drawn = all
	}
	strategies := 1 + len(p.Constraints.Chance)
	return strategies * all, strategies * drawn
}

func estimateLayout(p *scenario.Problem) estimate {
	const spotBytes, branchBytes, pointBytes = 640, 512, 256
	spec := p.LayoutSpec()
	spots := spec.CountSpots()
	_, e := layoutPositions(p, spots)
	branches, drawn := countPaths(p)
	return e.plus(spec.Estimate(p.Schedule, spots)).plus(0, int64(spots*spotBytes+branches*branchBytes+spec.PathPoints(drawn)*pointBytes))
}

func layoutPositions(p *scenario.Problem, spots int) (int, estimate) {
	const searches = 4 // One finds the ways to the spots, and the rest stand for pricing their ends.
	return maxPositions(p, spots, searches*lanes.SearchWork(p.World.Layout))
}

// estimateGround estimates a plan, or a front.
func estimateGround(p *scenario.Problem, front bool) estimate {
	const goalsOfAChance = 3
	effort, goals := ground.NewEffort(p.Before, p.Schedule, p.Demand), 1+goalsOfAChance*len(p.Constraints.Chance)
	if front {
		goals = ground.FrontGoals
	} else if p.Constraints.MaxRemaining != nil {
		goals++
	}
	_, again := groundPositions(p, effort)
	branches, _ := countPaths(p)
	e := estimateFields(p).plus(effort.Estimate(len(p.Waiting.Spots), len(p.Areas), goals)).plus(again.work, again.bytes)
	if p.WithScene {
		e.bytes += rasterFields * p.SearchWorld.FieldBytes()
	}
	return e.plus(0, int64(branches)*travel.PathBytes(p.SearchWorld.Frame))
}

// estimateFleet estimates a fleet's plan on open ground.
func estimateFleet(p *scenario.Problem, vehicles int) estimate {
	_, drawn := countPaths(p)
	e := estimateTargets(p, false).plus(fleetEffort(p).Estimate(vehicles, len(p.Waiting.Spots), len(p.Areas) > 0))
	if p.Demand != nil {
		work, bytes := p.Demand.EstimateOrigins(p.Before, vehicles)
		e = e.plus(work*groundfleet.DemandMoments(p.Schedule), bytes)
	}
	if p.WithScene {
		e.bytes += rasterFields * p.SearchWorld.FieldBytes()
	}
	return e.plus(0, int64(vehicles+drawn)*travel.PathBytes(p.SearchWorld.Frame))
}

// fleetEffort is that of the outcomes that a fleet searches for, which may be a demand's cells.
func fleetEffort(p *scenario.Problem) groundfleet.Effort {
	schedule := p.Schedule
	if p.Demand != nil && p.Exact() && groundfleet.SearchesCells(schedule) {
		_, cells := p.Demand.Size(p.SearchWorld.Frame)
		schedule = reveal.WithOdds(schedule, reveal.Odds{Outcomes: make([]int, cells), P: make([]float64, cells)})
	}
	return groundfleet.Effort{Effort: ground.NewEffort(p.Before, schedule, nil)}
}

func groundPositions(p *scenario.Problem, effort ground.Effort) (int, estimate) {
	const foundInAnArea = 16
	spots := len(p.Waiting.Spots)
	if len(p.Areas) > 0 {
		spots += ground.PointsForStages(p.Schedule, effort.Budget()) + foundInAnArea*len(p.Areas)
	}
	return maxPositions(p, spots, effort.Search+float64(spots)*effort.Point)
}

// maxPositions bounds the positions from which a vehicle chooses among some spots again, if that takes some work each time.
func maxPositions(p *scenario.Problem, spots int, work float64) (n int, _ estimate) {
	const maxMoves, moveBytes, shareOfWork = 400_000, 320, 1.0 / 8
	staged, ok := p.Schedule.(*reveal.Staged)
	if !ok || len(staged.Stages) == 1 {
		return 0, estimate{}
	}
	later := len(staged.Stages) - 1
	all := float64(later) * math.Pow(float64(spots), float64(later))
	n = max(int(min(all, maxMoves/float64(spots), shareOfWork*float64(p.Limits.Work)/work)), later)
	return n, estimate{float64(n) * work, moveBytes * int64(n+1) * int64(spots)}
}
