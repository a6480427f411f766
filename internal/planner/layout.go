package planner

import (
	"context"
	"fmt"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/lanes"
	"github.com/hedgeway/hedgeway/internal/planner/park/layout"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/trial"
	"github.com/hedgeway/hedgeway/internal/world"
)

// onLayout is a vehicle on lanes. It is the driver of its own parking.
type onLayout struct {
	parking[layout.Position]
	site *layout.Site
	// points counts down those that the answer's paths may still have.
	points int
}

// loadLayout places a vehicle on its layout, and leaves out the outcomes that are out of its reach and do not count.
func (pl *Planner) loadLayout(ctx context.Context, p *problem) (v *onLayout, err error) {
	v = new(onLayout)
	v.problem, v.driver, v.choice.Terms = p, v, p.terms()
	spec := p.layoutSpec()
	if v.site, err = spec.Load(ctx, pl.loader(false), &v.choice.Terms); err != nil {
		return nil, err
	}
	start, warning, err := v.site.Before.Departure(p.startLocation(), p.Snap, p.startLabel())
	if p.note(warning); err != nil {
		return nil, err
	}
	lost, err := v.site.Unreachable(ctx, start)
	if err == nil {
		err = p.leaveOut(lost, func(i int) error { return v.errUnreachable(i, "the start", start) })
	}
	if err != nil {
		return nil, err
	}
	if p.Reveal == nil {
		v.site.Spots = []layout.Spot{{Place: start}}
	}
	v.choice.Schedule, v.choice.Site, v.choice.Start = p.schedule, v.site, layout.Position{Next: start}
	for _, s := range v.site.Spots {
		at, level := v.site.Before.Position(s.Place)
		v.spots, v.choice.Spots = append(v.spots, Spot{ID: s.ID, At: at, Level: level}), append(v.choice.Spots, layout.Position{Next: s.Place})
	}
	v.choice.MaxPositions, _ = p.layoutPositions(len(v.spots))
	v.likeliest = layout.Position{Next: v.site.Targets[p.schedule.Odds().Likeliest()].Place}
	_, drawn := p.paths()
	v.points = spec.PathPoints(drawn)
	return v, nil
}

func (v *onLayout) errUnreachable(i int, name string, from lanes.Place) error {
	target := v.site.Targets[i]
	return fault.New(fault.Unreachable, v.outcomes[i].pointer, "no way leads from %s to outcome %q: %s", name, v.outcomes[i].id, target.Lanes.Obstruction(from, target.Place))
}

func (v *onLayout) errNoSpot(ctx context.Context) error {
	start, tree := v.choice.Start.Next, v.site.Before.From(v.choice.Start.Next)
	for _, s := range v.site.Spots {
		if tree.Time(s.Place) >= lanes.Never {
			continue
		}
		lost, err := v.site.Unreachable(ctx, tree.Way(s.Place).End().Place)
		if err != nil {
			return err
		}
		if k := slices.IndexFunc(lost, v.counts); k >= 0 {
			return v.errUnreachable(lost[k], fmt.Sprintf("any spot in reach, such as %q,", s.ID), tree.Way(s.Place).End().Place)
		}
	}
	first := v.site.Spots[0]
	return fault.New(fault.Unreachable, "/waiting", "no way leads from the start to any spot; on the way to %q, %s, or give other spots in waiting",
		first.ID, v.site.Before.Obstruction(start, first.Place))
}

func (v *onLayout) legs(ctx context.Context, to []layout.Position) (legs []Leg, err error) {
	drive := v.site.Drive(v.choice.Start, to)
	for j := range drive {
		l := &drive[j]
		leg, leave := Leg{Arrive: l.Arrive()}, l.Arrive()
		delay := 0.0
		if _, staged := v.schedule.(*reveal.Staged); staged {
			leg.Until, leave, delay = &l.Until, max(leave, l.Until), max(leave-l.Until, 0)
		}
		leg.Way, leg.Path = v.trace(l.Way, l.Leave)
		leg.Waypoint, leg.Branches = leg.Path[len(leg.Path)-1].Point, make([]Branch, len(l.Odds.Outcomes))
		err := v.site.Branches(ctx, l.Way.End().Place, l.Odds.Outcomes, v.branchPaths(), func(k int, cost float64, way lanes.Way) error {
			b := &leg.Branches[k]
			b.Outcome, b.Probability, b.Remaining = v.outcomes[l.Odds.Outcomes[k]].id, l.Chance*l.Odds.P[k], lanes.Round(delay+cost)
			if b.Nodes = []string{}; way != nil {
				b.Way, b.Path = v.trace(way, leave)
			}
			if v.points -= len(b.Path); v.points < 0 {
				return fault.New(fault.TooLarge, "/branch_paths", "the branches' paths are too long for one answer; set branch_paths to false, and plan a route once the outcome is known")
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		leg.Branches = slices.DeleteFunc(leg.Branches, func(b Branch) bool { return b.Outcome == "" })
		legs = append(legs, leg)
	}
	return legs, nil
}

// trace converts a way that leaves at some time, for an answer.
func (v *onLayout) trace(w lanes.Way, leave float64) (way Way, path []TimedPoint) {
	_, way.Level = v.site.Before.Position(w[0].Place)
	way.Nodes = []string{}
	for k, stop := range w {
		if node, ok := stop.Place.Node(); ok {
			way.Nodes = append(way.Nodes, v.World.Layout.Nodes[node].ID)
		}
		if k > 0 {
			way.Steps = append(way.Steps, stop.Step)
		}
	}
	v.site.Before.Trace(w, func(p world.Point, t lanes.Time) { path = append(path, TimedPoint{p, layout.After(leave, t)}) })
	return way, path
}

func (v *onLayout) path(_ context.Context, to []layout.Position) (trial.Path[layout.Position], error) {
	return v.site.Drive(v.choice.Start, to).Found, nil
}

func (v *onLayout) responses(ctx context.Context, reveals []trial.Reveal[layout.Position]) ([]float64, error) {
	return v.site.Responses(ctx, reveals)
}

func (v *onLayout) report() Report {
	return v.reportOf(v.site.Before.Loader, len(v.World.Layout.Nodes))
}

func (v *onLayout) finish(_ context.Context, plan *Plan) error {
	if plan.Layout = v.view(); v.Demand != nil {
		plan.Coarsening = &Coarsening{Representatives: v.representatives()}
	}
	plan.Areas, plan.Scene = v.site.Areas, v.scene(plan.Layout)
	return nil
}

func (v *onLayout) view() *Layout {
	before := v.site.Before
	view := &Layout{Layout: v.World.Layout, Speed: before.Speed, TargetLevels: map[string]string{}}
	view.ClosedNodes, view.ClosedLanes = before.Closed()
	_, view.StartLevel = before.Position(v.choice.Start.Next)
	for _, i := range v.schedule.Odds().Outcomes {
		if _, level := before.Position(v.site.Targets[i].Place); level != "" {
			view.TargetLevels[v.outcomes[i].id] = level
		}
	}
	return view
}

func (v *onLayout) representatives() (all []Representative) {
	odds := v.schedule.Odds()
	for k, i := range odds.Outcomes {
		at, _ := v.site.Before.Position(v.site.Targets[i].Place)
		all = append(all, Representative{v.outcomes[i].id, at, odds.P[k]})
	}
	return all
}

// scene is the backdrop for a picture, if one is asked for.
func (v *onLayout) scene(view *Layout) *Scene {
	if !v.WithScene {
		return nil
	}
	scene := &Scene{Map: v.World.Map, WGS84: v.World.WGS84, Layout: view, Areas: v.site.Areas, Outcomes: v.representatives()}
	scene.Start, _ = v.site.Before.Position(v.choice.Start.Next)
	if v.Reveal != nil && (v.Waiting != nil || len(v.spots) < len(view.Nodes)) {
		scene.Spots = v.spots
	}
	return scene
}

// layoutField returns the task of finding a field's value at each node.
func (pl *Planner) layoutField(p *problem, q *FieldQuery) (*Task[*Field], error) {
	const nodeBytes = 256
	e, nodes := p.estimateLayout(), len(p.World.Layout.Nodes)
	if q.Kind == ValueField || q.Kind == MotionlessField {
		const choiceWork = 10 // in searches
		_, again := p.layoutPositions(p.layoutSpec().CountSpots())
		e.work += choiceWork * float64(nodes) * (lanes.SearchWork(p.World.Layout) + again.work)
	}
	return newTask(pl, q.model(), e.plus(0, nodeBytes*int64(nodes)), func(ctx context.Context) (*Field, error) {
		v, err := pl.loadLayout(ctx, p)
		if err != nil {
			return nil, err
		}
		field := &Field{Kind: q.Kind, Layout: v.view()}
		if err := v.fill(ctx, field, q); err != nil {
			return nil, err
		}
		field.Report, field.Scene = v.report(), v.scene(field.Layout)
		return field, nil
	})
}

func (v *onLayout) fill(ctx context.Context, field *Field, q *FieldQuery) (err error) {
	switch q.Kind {
	case OutcomeField:
		i, err := v.fieldOutcome(q.Outcome)
		if err == nil {
			field.AtNodes, err = v.site.CostsTo(ctx, i)
		}
		return err
	case TerminalField:
		field.AtNodes, err = v.site.Terminal(ctx, v.schedule.Odds())
	case ReachableField:
		field.AtNodes, field.Level = v.site.Before.From(v.choice.Start.Next).AtNodes(), q.reach(v.schedule)
	case ValueField:
		field.AtNodes, _, err = v.site.Values(ctx, v.choice, v.Reveal == nil)
	case MotionlessField:
		_, field.AtNodes, err = v.site.Values(ctx, v.choice, false)
		field.Level = new(0.0)
	}
	return err
}
