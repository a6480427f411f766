package planner

import (
	"context"

	"github.com/hedgeway/hedgeway/internal/lanes"
	"github.com/hedgeway/hedgeway/internal/planner/park/layout"
	"github.com/hedgeway/hedgeway/internal/planner/scenario"
)

// loadLayout places a vehicle on its layout, and leaves out the outcomes that are out of its reach and do not count.
func loadLayout(ctx context.Context, p *scenario.Problem) (*layout.Vehicle, error) {
	spec := p.LayoutSpec()
	site, err := spec.Load(ctx, p.Loader, new(p.Terms()))
	if err != nil {
		return nil, err
	}
	start, warning, err := site.Before.Departure(p.StartLocation(), p.Snap, p.StartLabel())
	if p.Note(warning); err != nil {
		return nil, err
	}
	lost, err := site.Unreachable(ctx, start)
	if err == nil {
		err = p.LeaveOut(lost, func(i int) error { return spec.ErrUnreachable(site, i, "the start", start) })
	}
	if err != nil {
		return nil, err
	}
	_, drawn := countPaths(p)
	site.Schedule = p.Schedule
	v := spec.Vehicle(site, start, layout.Options{
		Route: p.Reveal == nil, BranchPaths: p.WantsBranchPaths(), WithScene: p.WithScene, Representatives: p.Demand != nil, Points: spec.PathPoints(drawn),
	})
	v.Choice.MaxPositions, _ = layoutPositions(p, len(site.Spots))
	return v, nil
}

// layoutField returns the task of finding a field's value at each node.
func layoutField(p *scenario.Problem, q *FieldQuery) (*Task[*Field], error) {
	const nodeBytes, choiceSearches = 256, 10
	e, nodes := estimateLayout(p), len(p.World.Layout.Nodes)
	if q.Kind == ValueField || q.Kind == MotionlessField {
		_, again := layoutPositions(p, p.LayoutSpec().CountSpots())
		e.work += float64(nodes) * (choiceSearches*lanes.SearchWork(p.World.Layout) + again.work)
	}
	return newTask(p, q.Model(), e.plus(0, nodeBytes*int64(nodes)), func(ctx context.Context) (*Field, error) {
		v, err := loadLayout(ctx, p)
		if err != nil {
			return nil, err
		}
		field := &Field{Kind: q.Kind}
		switch field.Layout, field.Scene = v.View(); q.Kind {
		case OutcomeField:
			var i int
			if i, err = p.FieldOutcome(q.Outcome); err == nil {
				field.AtNodes, err = v.CostsTo(ctx, i)
			}
		case TerminalField:
			field.AtNodes, err = v.Terminal(ctx, p.Schedule.Odds())
		case ReachableField:
			field.AtNodes, field.Level = v.Before.From(v.Choice.Start.Next).AtNodes(), q.reach(p.Schedule)
		case ValueField:
			field.AtNodes, _, err = v.Values(ctx, v.Choice, v.Route)
		case MotionlessField:
			_, field.AtNodes, err = v.Values(ctx, v.Choice, v.Route)
			field.Level = new(0.0)
		}
		field.Report = p.ReportOf(v.Before.Loader, nodes)
		return field, err
	})
}
