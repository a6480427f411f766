package layout

import (
	"context"
	"errors"
	"math"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/lanes"
	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/progress"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
)

// CostsTo returns the cost from every node to one outcome's target.
func (s *Site) CostsTo(ctx context.Context, outcome int) ([]float64, error) {
	f, err := s.Targets[outcome].Lanes.FieldTo(ctx, s.Targets[outcome].Place, 1)
	if err != nil {
		return nil, err
	}
	return f.AtNodes(), nil
}

// Terminal returns the objective's measure of the remaining cost at every node, and keeps it for later questions.
func (s *Site) Terminal(ctx context.Context, odds reveal.Odds) ([]float64, error) {
	places, values := make([]lanes.Place, len(s.Before.Layout.Nodes)), make([]float64, len(s.Before.Layout.Nodes))
	if len(odds.Outcomes) == 0 {
		return values, nil
	}
	for node := range places {
		places[node] = lanes.Node(node)
	}
	summaries, err := s.standing(ctx, s.Terms, query{places: places}, odds)
	if err != nil {
		return nil, err
	}
	s.tables[tableKey(s.Objective, odds)] = summaries
	for node, f := range summaries {
		if values[node] = f.value; f.worst > s.MaxRemaining {
			values[node] = math.Inf(1)
		}
	}
	return values, nil
}

// Values solves a problem from every node, without its chance constraints. It returns
// each plan's value, and its time of driving, or +Inf where there is no plan.
// With stay, each node is its own spot.
func (s *Site) Values(ctx context.Context, p park.Problem[Position], stay bool) (values, driving []float64, _ error) {
	s.Chances, p.Chances = nil, nil
	for _, stage := range s.Schedule.AsStages() {
		if _, err := s.Terminal(ctx, stage.Odds); err != nil {
			return nil, nil, err
		}
	}
	nodes := len(s.Before.Layout.Nodes)
	for node := range nodes {
		if p.Start = (Position{Next: lanes.Node(node)}); stay {
			p.Spots = []Position{p.Start}
		}
		best := park.Impossible
		if c, err := p.Choose(ctx); err == nil {
			best = c.Best.Options[0].Choice.Figures
		} else if !errors.Is(err, park.ErrNoSpot) && !fault.Is(err, fault.Infeasible) {
			return nil, nil, err
		}
		values, driving = append(values, best.Value), append(driving, best.Driving)
		progress.Advance(ctx, 1/float64(nodes))
	}
	return values, driving, nil
}
