package planner

import (
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/lanes"
	"github.com/hedgeway/hedgeway/internal/planner/demand"
	"github.com/hedgeway/hedgeway/internal/planner/park/ground"
	"github.com/hedgeway/hedgeway/internal/planner/park/groundfleet"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/steer"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// estimateSearches estimates the fields of a problem, and as many searches on them.
func (p *problem) estimateSearches(searches int) estimate {
	work, bytes := steer.Estimate(p.schedule, p.before, p.exact(), p.Constraints.MaxRemaining != nil, len(p.Constraints.Chance))
	if p.Demand != nil {
		more, memory := steer.EstimateDemand(p.Demand, p.schedule, p.before, p.Constraints.MaxRemaining != nil, len(p.Constraints.Chance))
		work, bytes = work+more, bytes+memory
	}
	return p.estimateFields().plus(work*float64(searches), bytes)
}

// estimateFields estimates the sites of a problem and its targets' fields.
func (p *problem) estimateFields() estimate { return p.estimateTargets(true) }

// exact reports whether geometry is to price every path. If it cannot, the problem is checked again.
func (p *problem) exact() bool {
	return p.geometric && p.before.Variation().Even() && !slices.ContainsFunc(p.schedule.Odds().Outcomes, func(i int) bool {
		return p.outcomes[i].changes != nil && !p.outcomes[i].variant.Variation().Even()
	})
}

// estimateTargets estimates the sites of a problem and its targets' ways, which need fields unless they are exact.
func (p *problem) estimateTargets(withFields bool) (e estimate) {
	outcomes := p.schedule.Odds().Outcomes
	var treeBytes int64
	e.work, e.bytes, treeBytes = travel.EstimateGround(p.before)
	seen := map[*world.Variant]bool{p.world.Base: p.before.Key() == p.world.Base.Key()}
	fields, unchanged := len(outcomes), 0
	for _, i := range outcomes {
		v := p.outcomes[i].variant
		if !seen[v] {
			work, bytes, _ := travel.EstimateGround(v)
			seen[v], e = true, e.plus(work, bytes)
		}
		if v == p.world.Base {
			unchanged++
		}
	}
	if p.Demand != nil {
		fields, e = fields+demand.MostOutermost, e.plus(p.Demand.Estimate(p.before))
	} else if p.exact() && unchanged > travel.ManyTargets {
		fields, e = fields-unchanged+travel.ManyTargets, e.plus(travel.EstimateDestinations(unchanged))
	}
	if !withFields && p.exact() {
		const cornerBytes = 16 // A tree takes about a unit of work for each.
		return e.plus(float64(fields)*float64(treeBytes/cornerBytes), int64(fields)*treeBytes)
	}
	return e.plus(travel.EstimateFields(p.world.Frame, fields, p.HighAccuracy)).plus(0, int64(fields)*(p.world.FieldBytes()+treeBytes))
}

// paths returns how many legs and branches a plan has at most, and how many of those have a path.
func (p *problem) paths() (all, drawn int) {
	stages := p.schedule.AsStages()
	for _, stage := range stages {
		all += 1 + len(stage.Odds.Outcomes)
	}
	if drawn = len(stages); p.branchPaths() {
		drawn = all
	}
	strategies := 1 + len(p.Constraints.Chance)
	return strategies * all, strategies * drawn
}

func (p *problem) estimateLayout() estimate {
	const spotBytes, branchBytes, pointBytes = 640, 512, 256
	spec := p.layoutSpec()
	spots := spec.CountSpots()
	_, e := p.layoutPositions(spots)
	branches, drawn := p.paths()
	return e.plus(spec.Estimate(p.schedule, spots)).plus(0, int64(spots*spotBytes+branches*branchBytes+spec.PathPoints(drawn)*pointBytes))
}

func (p *problem) layoutPositions(spots int) (int, estimate) {
	const searches = 4 // One finds the ways to the spots, and the rest stand for pricing their ends.
	return p.maxPositions(spots, searches*lanes.SearchWork(p.World.Layout))
}

// estimateGround estimates a plan, or a front.
func (p *problem) estimateGround(front bool) estimate {
	const goalsOfAChance = 3
	effort, goals := ground.NewEffort(p.before, p.schedule, p.Demand), 1+goalsOfAChance*len(p.Constraints.Chance)
	if front {
		goals = ground.FrontGoals
	} else if p.Constraints.MaxRemaining != nil {
		goals++
	}
	_, again := p.groundPositions(effort)
	branches, _ := p.paths()
	e := p.estimateFields().plus(effort.Estimate(len(p.Waiting.Spots), len(p.areas), goals)).plus(again.work, again.bytes)
	if p.WithScene {
		e.bytes += rasterFields * p.world.FieldBytes()
	}
	return e.plus(0, int64(branches)*travel.PathBytes(p.world.Frame))
}

// estimateFleet estimates a fleet's plan on open ground.
func (p *problem) estimateFleet(vehicles int) estimate {
	_, drawn := p.paths()
	e := p.estimateTargets(false).plus(p.fleetEffort().Estimate(vehicles, len(p.Waiting.Spots), len(p.areas) > 0))
	if p.Demand != nil {
		work, bytes := p.Demand.EstimateOrigins(p.before, vehicles)
		e = e.plus(work*groundfleet.DemandMoments(p.schedule), bytes)
	}
	if p.WithScene {
		e.bytes += rasterFields * p.world.FieldBytes()
	}
	return e.plus(0, int64(vehicles+drawn)*travel.PathBytes(p.world.Frame))
}

// fleetEffort is that of the outcomes that a fleet searches for, which may be a demand's cells.
func (p *problem) fleetEffort() groundfleet.Effort {
	schedule := p.schedule
	if p.Demand != nil && p.exact() && groundfleet.SearchesCells(schedule) {
		_, cells := p.Demand.Size(p.world.Frame)
		schedule = reveal.WithOdds(schedule, reveal.Odds{Outcomes: make([]int, cells), P: make([]float64, cells)})
	}
	return groundfleet.Effort{Effort: ground.NewEffort(p.before, schedule, nil)}
}

func (p *problem) groundPositions(effort ground.Effort) (int, estimate) {
	const foundInAnArea = 16
	spots := len(p.Waiting.Spots)
	if len(p.areas) > 0 {
		spots += ground.PointsForStages(p.schedule, effort.Budget()) + foundInAnArea*len(p.areas)
	}
	return p.maxPositions(spots, effort.Search+float64(spots)*effort.Point)
}

// maxPositions bounds the positions from which a vehicle chooses among some spots again, if that takes some work each time.
func (p *problem) maxPositions(spots int, work float64) (n int, _ estimate) {
	const maxMoves, moveBytes, shareOfWork = 400_000, 320, 1.0 / 8
	staged, ok := p.schedule.(*reveal.Staged)
	if !ok || len(staged.Stages) == 1 {
		return 0, estimate{}
	}
	later := len(staged.Stages) - 1
	all := float64(later) * math.Pow(float64(spots), float64(later))
	n = max(int(min(all, maxMoves/float64(spots), shareOfWork*float64(p.limits.Work)/work)), later)
	return n, estimate{float64(n) * work, moveBytes * int64(n+1) * int64(spots)}
}
