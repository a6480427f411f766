package layout

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"github.com/hedgeway/hedgeway/internal/lanes"
	"github.com/hedgeway/hedgeway/internal/planner/answer"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/trial"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Leg is the drive up to one chance of a reveal.
type Leg struct {
	reveal.Stage
	// Way ends at the first stop at which the reveal can find the vehicle after Until. Its times count from Leave.
	Way   lanes.Way
	Leave float64
}

// Arrive is when the vehicle is at the end of the leg.
func (l *Leg) Arrive() float64 { return l.At(l.Way.End().Time) }

// At converts a time of the leg's way.
func (l *Leg) At(t lanes.Time) float64 { return after(l.Leave, t) }

// after adds the time of a way to a moment.
func after(moment float64, t lanes.Time) float64 {
	if t == 0 {
		return moment
	}
	return max(lanes.Round(moment+t.Seconds()), moment)
}

// Drive is legs in order. A continuous reveal has one, up to the last time at which it can come.
type Drive []Leg

// Drive heads for a spot in each stage, and for the last in all further stages. Ways to them must exist.
func (s *Site) Drive(from Position, spots []Position) (d Drive) {
	began := 0.0
	for j, stage := range s.Schedule.AsStages() {
		left := lanes.Ticks(stage.Until-began) - from.Delay
		way := lanes.Way{{Place: from.Next}}
		if to := spots[min(j, len(spots)-1)].Next; to != from.Next {
			way = s.tree(s.Before, from.Next).Way(to).Until(left)
		}
		d = append(d, Leg{stage, way, after(began, from.Delay)})
		from, began = Position{way.End().Place, max(way.End().Time-left, 0)}, stage.Until
	}
	return d
}

// Found is where a reveal at time t finds the vehicle, and the cost until then.
func (d Drive) Found(t float64) (Position, float64) {
	leg := &d[sort.Search(len(d)-1, func(j int) bool { return d[j].Until >= t })]
	since := lanes.Ticks(t - leg.Leave)
	stop := leg.Way.Until(since).End()
	return Position{stop.Place, max(stop.Time-since, 0)}, t
}

// Branches calls visit with the cost from a place to each of some outcomes, and, if
// asked, the way. It skips an outcome that is out of reach, and stops at an error.
func (s *Site) Branches(ctx context.Context, from lanes.Place, outcomes []int, withWays bool, visit func(k int, cost float64, way lanes.Way) error) error {
	if len(outcomes) == 0 {
		return nil
	}
	var costs []float64
	err := s.Costs(ctx, []lanes.Place{from}, outcomes, func(_ int, row []float64) { costs = append(costs, row...) })
	if err != nil {
		return err
	}
	for _, variant := range s.variants { // One search serves all the outcomes of a variant.
		for _, i := range variant {
			k, asked := slices.BinarySearch(outcomes, i)
			if !asked || math.IsInf(costs[k], 1) {
				continue
			}
			var way lanes.Way
			if withWays {
				way = s.tree(s.Targets[i].Lanes, from).Way(s.Targets[i].Place)
			}
			if err := cmp.Or(visit(k, costs[k], way), ctx.Err()); err != nil {
				return err
			}
		}
	}
	return nil
}

// Responses returns the remaining cost of each reveal of a simulation.
func (s *Site) Responses(ctx context.Context, reveals []trial.Reveal[Position]) ([]float64, error) {
	at := make([]Position, len(reveals))
	for k, r := range reveals {
		at[k] = r.At
	}
	q, asking := byPlace(at)
	outcomes, responses := s.Schedule.Odds().Outcomes, make([]float64, len(reveals))
	return responses, s.Costs(ctx, q.places, outcomes, func(k int, costs []float64) {
		for _, i := range asking[k] {
			responses[i] = lanes.Round(at[i].Delay.Seconds() + costs[sort.SearchInts(outcomes, reveals[i].Outcome)])
		}
	})
}

// Trace converts a way that leaves at some time, for an answer.
func (s *Site) Trace(w lanes.Way, leave float64) (way answer.Way, path []answer.TimedPoint) {
	_, way.Level = s.Before.Position(w[0].Place)
	way.Nodes = []string{}
	for k, stop := range w {
		if node, ok := stop.Place.Node(); ok {
			way.Nodes = append(way.Nodes, s.Before.Layout.Nodes[node].ID)
		}
		if k > 0 {
			way.Steps = append(way.Steps, stop.Step)
		}
	}
	s.Before.Trace(w, func(p world.Point, t lanes.Time) {
		path = append(path, answer.TimedPoint{Point: p, Time: after(leave, t)})
	})
	return way, path
}
