package planner

import (
	"github.com/hedgeway/hedgeway/internal/planner/steer"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// estimateSearches estimates the fields of a problem, and as many searches on them.
func (p *problem) estimateSearches(searches int) estimate {
	work, bytes := steer.Estimate(p.schedule, p.before, p.Constraints.MaxRemaining != nil, len(p.Constraints.Chance))
	return p.estimateFields().plus(work*float64(searches), bytes)
}

// estimateFields estimates the sites of a problem and its targets' fields.
func (p *problem) estimateFields() (e estimate) {
	outcomes := p.schedule.Odds().Outcomes
	var treeBytes int64
	e.work, e.bytes, treeBytes = travel.EstimateGround(p.before)
	seen := map[*world.Variant]bool{p.world.Base: p.before.Key() == p.world.Base.Key()}
	for _, i := range outcomes {
		if v := p.outcomes[i].variant; !seen[v] {
			work, bytes, _ := travel.EstimateGround(v)
			seen[v], e = true, e.plus(work, bytes)
		}
	}
	fields := len(outcomes)
	if p.Demand != nil {
		more, work, bytes := p.Demand.Estimate(p.world.Nodes())
		fields, e = fields+more, e.plus(work, bytes)
	}
	return e.plus(travel.EstimateFields(p.world.Frame, fields, p.HighAccuracy)).plus(0, int64(len(outcomes))*(p.world.FieldBytes()+treeBytes))
}
