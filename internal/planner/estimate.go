package planner

import (
	"math"
	"runtime"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/solver"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Estimate checks a query and its limits without allocating a grid.
func (pl *Planner) Estimate(query Query) (Estimate, error) {
	if matrix, ok := query.(*MatrixQuery); ok {
		_, estimate, err := pl.poseMatrix(matrix)
		return estimate, err
	}
	_, estimate, err := pl.poseWithin(query.(scenarioQuery)) // Query has no other kind.
	return estimate, err
}

// scenarioQuery is a Query about a Scenario.
type scenarioQuery interface {
	scenario() *Scenario
	// effort checks the query's own fields, and estimates its work and memory.
	effort(p *problem, limits Limits) (work float64, bytes int64, err error)
}

func (s *Scenario) scenario() *Scenario { return s }

func (pl *Planner) poseWithin(query scenarioQuery) (*problem, Estimate, error) {
	p, err := pl.pose(query.scenario())
	if err != nil {
		return nil, Estimate{}, err
	}
	// On a large grid, the whole field of a plain route would take far longer than the route, and crowd the cache.
	const largeGrid = 4_000_000
	_, plan := query.(*Scenario)
	p.oneOff = plan && p.Reveal == nil && len(p.Outcomes) == 1 && p.world.Nodes() > largeGrid
	work, bytes, err := query.effort(p, pl.Limits)
	if err != nil {
		return nil, Estimate{}, err
	}
	estimate, err := pl.admit(work, bytes)
	return p, estimate, err
}

func (pl *Planner) admit(work float64, bytes int64) (Estimate, error) {
	if !(work <= float64(pl.Limits.Work)) {
		return Estimate{}, fault.New(fault.TooLarge, "",
			"the request needs %.3g units of work (nodes × fields, time steps and paths), over the limit of %d (--max-work); "+
				"use a coarser resolution, fewer outcomes or samples, or a shorter time", work, pl.Limits.Work)
	}
	return Estimate{Bytes: bytes, Work: int64(work)}, nil
}

func (*Scenario) effort(p *problem, _ Limits) (float64, int64, error) {
	work, bytes := p.effort(1)
	return work, bytes, nil
}

// effort estimates a survey, and as many searches on it.
func (p *problem) effort(searches int) (work float64, bytes int64) {
	// A chance constraint takes about this many rounds, and a ceiling two more.
	const roundsAChance = 4
	work, bytes = p.surveyEffort()
	steering, memory := p.model.effort(p)
	rounds := 1 + roundsAChance*len(p.Constraints.Chance)
	if p.Constraints.MaxRemaining != nil {
		rounds += 2
		memory += int64(p.world.Nodes()) * seedBytes
	}
	return work + steering*float64(searches*rounds), bytes + memory
}

// seedBytes is a solver.Seed, with room for its list to grow.
const seedBytes = 48

func (p *problem) surveyEffort() (work float64, bytes int64) {
	members := p.model.odds().members
	bytes, work = p.before.Estimate()
	seen := map[*world.Variant]bool{p.world.Base: p.before.Key() == p.world.Base.Key()}
	for _, i := range members {
		if v := p.outcomes[i].variant; !seen[v] {
			memory, building := v.Estimate()
			seen[v], bytes, work = true, bytes+memory, work+building
		}
	}
	solving, scratch := fieldEffort(p.world, len(members), p.HighAccuracy)
	if p.Demand != nil {
		solving *= 1 + lloydRounds + 1
		bytes += int64(max(len(p.Demand.Samples), min(p.world.Nodes(), maxDensityPoints))) * demandBytes
		work += float64(len(p.Demand.Samples) * len(members) * (lloydRounds + 1))
	}
	return work + solving, bytes + scratch + int64(len(members))*p.world.FieldBytes()
}

// fieldEffort is the work of n fields, and the memory that solving holds besides them.
func fieldEffort(w *world.World, n int, high bool) (work float64, scratch int64) {
	const refiningWork, refiningFields = 20, 8
	work, scratch = float64(n)*float64(w.Nodes()), w.FieldBytes()/4
	if high {
		work, scratch = work*refiningWork, w.FieldBytes()*refiningFields
	}
	return work, scratch * int64(min(n, runtime.GOMAXPROCS(0)))
}

// traceWork is the work of one path, which grows with its length in cells.
func traceWork(p *problem) float64 { return 20_000 + 30*p.world.Diagonal() }

// pathBytes is the memory of one path, from its points to their JSON.
func pathBytes(p *problem) int64 { return 8192 + 16*int64(p.world.Diagonal()) }

// steppingWork is the work of some time steps. A step of a node is far cheaper
// than a node of a field, but a step has a fixed cost too.
func steppingWork(p *problem, steps float64) float64 {
	const stepsANode, fixedNodes = 20, 10_000
	return steps * float64(p.world.Nodes()+fixedNodes) / stepsANode
}

// steppingEffort estimates stepping over a span of time, before the true top speed is known.
func steppingEffort(p *problem, span float64) (work float64, bytes int64) {
	shortest, typical := p.before.StepTimes()
	if !p.before.Variation().CostVaries {
		span = min(span, crossings*typical*p.world.Diagonal())
	}
	steps := math.Ceil(span / shortest * math.Sqrt2)
	return steppingWork(p, steps), solver.HistoryBytes(p.world.Grid, int(min(steps, math.MaxInt32)))
}
