package hjb

import (
	"context"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/solver"
)

// Vehicle is one vehicle of a fleet that is staged for a fixed time. Its costs
// and caps have an entry for each outcome of its odds.
type Vehicle struct {
	problem      *Problem
	odds         reveal.Odds
	until        float64
	costs, least []float64
}

// NewVehicle returns the vehicle at a problem's start.
func NewVehicle(p *Problem, odds reveal.Odds, until float64) *Vehicle {
	v := &Vehicle{problem: p, odds: odds, until: until, costs: p.Targets.GridCosts(odds.Outcomes, p.Start)}
	v.least = slices.Clone(v.costs)
	for t, earliest := range p.Reach.Minima {
		for n := 0; float64(earliest) <= until && n < len(v.least); n++ {
			if !math.IsInf(v.costs[n], 1) {
				v.least[n] = min(v.least[n], float64(p.Targets[odds.Outcomes[n]].Field.Minima[t]))
			}
		}
	}
	return v
}

// Costs are the remaining costs from the start.
func (v *Vehicle) Costs() []float64 { return v.costs }

// LeastCosts are lower bounds on the remaining costs from anywhere in reach.
func (v *Vehicle) LeastCosts() []float64 { return v.least }

// ReachesAll reports whether the vehicle can be anywhere in time.
func (v *Vehicle) ReachesAll() bool { return v.problem.farthest() <= v.until }

// BestResponse minimises Σ pᵢ min(uᵢ, capᵢ) over the nodes in reach, and returns
// the costs uᵢ there and the sum. It fails if the vehicle can beat no cap.
func (v *Vehicle) BestResponse(caps []float64) (costs []float64, value float64, ok bool) {
	mean := v.cappedMean(caps)
	if len(mean.fields) == 0 {
		return nil, 0, false
	}
	best, ok := scan{cost: mean, reach: v.problem.Reach, limit: v.until}.lowest()
	if !ok {
		return nil, 0, false
	}
	for _, i := range v.odds.Outcomes {
		costs = append(costs, float64(v.problem.Targets[i].Field.At(best.Node)))
	}
	return costs, mean.rest + best.value, true
}

// Path leads to the waypoint of the best response.
func (v *Vehicle) Path(ctx context.Context, caps []float64) (route.Path, error) {
	p, mean := v.problem, v.cappedMean(caps)
	stay := route.Stationary(p.Start)
	if len(mean.fields) == 0 || v.until == 0 {
		return stay, nil
	}
	proposals, err := leg{Problem: p, reach: p.Reach, span: v.until, cost: mean}.bestWaypoints(ctx)
	return append(pathsOf(proposals), stay)[0], err
}

// cappedMean is the function Σ pᵢ min(uᵢ, capᵢ) of the outcomes whose cap one vehicle could beat.
type cappedMean struct {
	kernel  solver.Kernel
	fields  []*travel.Field
	p, caps []float32
	// rest is what the other outcomes cost.
	rest        float64
	floors      []float32
	out, capped risk.Tile
}

func (v *Vehicle) cappedMean(caps []float64) *cappedMean {
	s := &cappedMean{kernel: v.problem.Ground.Kernel, floors: make([]float32, v.problem.Ground.Tiles())}
	capped := make([]float32, len(s.floors))
	for n, p := range v.odds.P {
		if p == 0 || v.least[n] >= caps[n] {
			s.rest += p * caps[n]
			continue
		}
		s.fields, s.p, s.caps = append(s.fields, v.problem.Targets[v.odds.Outcomes[n]].Field), append(s.p, float32(p)), append(s.caps, float32(caps[n]))
		s.add(s.floors, len(s.fields)-1, s.fields[len(s.fields)-1].Minima, capped)
	}
	return s
}

// add adds the capped costs of outcome n to sums.
func (s *cappedMean) add(sums []float32, n int, costs, scratch []float32) {
	solver.Fill(scratch, s.caps[n])
	s.kernel.Min(scratch, costs)
	s.kernel.AddScaled(sums, s.p[n], scratch)
}

func (s *cappedMean) floor(t int) float32 { return s.floors[t] }

func (s *cappedMean) tile(t int) *risk.Tile {
	var flat float32
	for n, c := range s.fields {
		if c.Minima[t] >= s.caps[n] {
			flat += s.p[n] * s.caps[n]
		}
	}
	solver.Fill(s.out[:], flat)
	for n, c := range s.fields {
		if c.Minima[t] < s.caps[n] {
			s.add(s.out[:], n, c.Tile(t)[:], s.capped[:])
		}
	}
	return &s.out
}
