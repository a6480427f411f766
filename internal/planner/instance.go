package planner

import (
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/demand"
	"github.com/hedgeway/hedgeway/internal/planner/progress"
	"github.com/hedgeway/hedgeway/internal/planner/scenario"
	"github.com/hedgeway/hedgeway/internal/planner/steer"
	"github.com/hedgeway/hedgeway/internal/planner/steer/hjb"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/route"
	"github.com/hedgeway/hedgeway/internal/world"
)

// instance is a problem on its grounds, with its targets placed and their fields solved.
type instance struct {
	*scenario.Problem
	// ground is the ground before the reveal.
	ground *travel.Ground
	// grounds and targets have an entry for each outcome, which is nil if it plays no part.
	grounds    []*travel.Ground
	targets    travel.Targets
	coarsening *Coarsening
	// spots are those of Waiting that are free.
	spots []travel.Place
	// everyField is set if even many targets need a field each.
	everyField bool
}

// loadInstance fetches the grounds of a problem.
func loadInstance(ctx context.Context, p *scenario.Problem) (*instance, error) {
	outcomes, variants := p.Schedule.Odds().Outcomes, []*world.Variant{p.Before}
	for _, i := range outcomes {
		variants = append(variants, p.Listed[i].Variant)
	}
	grounds, err := p.Grounds(ctx, variants...)
	if err != nil {
		return nil, err
	}
	in := &instance{Problem: p, ground: grounds[0], grounds: make([]*travel.Ground, len(p.Listed))}
	for k, i := range outcomes {
		in.grounds[i] = grounds[k+1]
	}
	for _, g := range grounds {
		in.WarnOf(g)
	}
	return in, nil
}

// place finds the free point for a start or a target, and warns if it had to be moved.
func (in *instance) place(g *travel.Ground, p world.Point, label travel.Label) (travel.Place, error) {
	at, warning, err := g.Place(p, in.Snap, label)
	in.Note(warning)
	return at, err
}

// placeSpot places spot k. One that only some outcomes block is not free, and is left out.
func (in *instance) placeSpot(k int) (at travel.Place, free bool, _ error) {
	label := in.Waiting.Label(k)
	point, err := in.Names.Point(in.Waiting.Spots[k].Location, label.Pointer)
	if err != nil {
		return at, false, err
	}
	at, err = in.place(in.ground, point, label)
	freeIn := func(g *travel.Ground) bool {
		if g == nil {
			return false
		}
		_, _, err := g.Place(point, 0, label)
		return err == nil
	}
	if fault.Is(err, label.Blocked) && slices.ContainsFunc(in.grounds, freeIn) {
		in.Warn("%s is blocked in some outcomes, so it was left out", label.Name)
		return at, false, nil
	}
	return at, err == nil, err
}

// placeTargets turns demand, as far as the starts can reach it, into outcomes, and places the outcomes' targets.
func (in *instance) placeTargets(ctx context.Context, starts ...world.Vec) error {
	if in.Demand != nil {
		if err := in.coarsen(ctx, starts); err != nil {
			return err
		}
	}
	in.targets = make(travel.Targets, len(in.Listed))
	for _, i := range in.Schedule.Odds().Outcomes {
		o := &in.Listed[i]
		at, err := in.place(in.grounds[i], o.Target, o.Label())
		if err != nil {
			return err
		}
		in.targets[i] = &travel.Target{Place: at, Ground: in.grounds[i]}
	}
	return nil
}

// coarsen replaces the stand-in outcomes by representatives of the demand.
func (in *instance) coarsen(ctx context.Context, starts []world.Vec) error {
	source := demand.Source{Demand: in.Demand, World: in.SearchWorld, Ground: in.ground, Snap: in.Snap, Warn: in.Warn}
	targets, err := source.Targets(ctx, starts)
	if err != nil {
		return err
	}
	in.Listed, in.coarsening = nil, new(Coarsening)
	places, weights := targets.Representatives()
	for k, weight := range weights {
		r := Representative{ID: strconv.Itoa(k), Target: places[k].Point, Probability: weight}
		in.coarsening.Representatives = append(in.coarsening.Representatives, r)
		in.Listed = append(in.Listed, scenario.ListedOutcome{ID: r.ID, Target: r.Target, Pointer: "/demand", Probability: weight, Variant: in.SearchWorld.Base})
	}
	if targets.Radius() > 0 {
		in.DemandTargets = targets
	}
	return in.Condition()
}

// solveTargets gives the targets their ways, by solve unless they are many, and leaves out those that no start
// reaches. from names the starts. It runs meanwhile alongside, to keep every worker busy.
func (in *instance) solveTargets(ctx context.Context, from string, starts []world.Vec, meanwhile func() error, solve func(*travel.Target) error) error {
	outcomes, reachable := in.Schedule.Odds().Outcomes, make([]bool, len(in.targets))
	if in.Gathers() && !in.everyField {
		gathered, many, err := in.targets.Gather(ctx, outcomes)
		if err != nil {
			return err
		}
		if many != nil {
			costs, _ := many.Nearest(starts, make([]float64, len(starts)))
			for k, i := range gathered {
				reachable[i] = !math.IsInf(costs[k], 1)
			}
		}
	}
	single := slices.DeleteFunc(slices.Clone(outcomes), func(i int) bool { return in.targets[i].Among != nil })
	defer in.ground.Preallocate(in.ground.Grid)
	err := in.ground.Runner.Each(ctx, len(single)+1, func(k int) error {
		if k == 0 {
			return meanwhile()
		}
		defer progress.Advance(ctx, 1/float64(len(single)+1))
		i := single[k-1]
		err := solve(in.targets[i])
		for n := 0; n < len(starts) && err == nil && !reachable[i]; n++ {
			_, err = in.targets[i].Cone(ctx, starts[n])
			reachable[i], err = err == nil, route.IgnoreNoWay(err)
		}
		return route.IgnoreNoWay(err)
	})
	if err != nil {
		return err
	}
	lost := slices.DeleteFunc(slices.Clone(outcomes), func(i int) bool { return reachable[i] })
	for _, i := range lost {
		in.targets[i] = nil
	}
	return in.LeaveOut(lost, func(i int) error { return in.errUnreachable(i, from) })
}

func (in *instance) errUnreachable(i int, from string) error {
	o := &in.Listed[i]
	err := fault.New(fault.Unreachable, o.Pointer, "no way leads from %s to outcome %q at [%g, %g]; %s", from, o.ID, o.Target.X, o.Target.Y, in.grounds[i].Unblocking())
	for _, limitation := range in.grounds[i].Warnings() {
		err.Detail += ". Note that " + limitation
	}
	return err
}

// steering returns the question of a vehicle at start, whose time from there is reach.
func (in *instance) steering(start world.Vec, reach *travel.Field, gaps *route.Gaps) *steer.Problem {
	_, stepTime := in.Before.StepTimes()
	return &steer.Problem{
		Problem:  hjb.Problem{Ground: in.ground, Gaps: gaps, Start: start, Reach: reach, Targets: in.targets, StepTime: stepTime, MaxWork: in.Limits.Work},
		Schedule: in.Schedule, Objective: in.Objective, MaxRemaining: in.MaxRemaining(), Chances: in.Constraints.Chance,
	}
}

// point returns the coordinates of a waypoint: those of the request if it is the start, a spot or a target.
func (in *instance) point(start travel.Place, v world.Vec) world.Point {
	if v == start.Vec {
		return start.Point
	}
	for _, s := range in.spots {
		if s.Vec == v {
			return s.Point
		}
	}
	for _, t := range in.targets {
		if t != nil && t.Vec == v {
			return t.Point
		}
	}
	return in.ground.Point(v)
}

func (in *instance) scene() *Scene {
	scene := &Scene{Speed: in.ground.Speeds(), Outlines: in.Before.Outlines(), Map: in.World.Map, WGS84: in.World.WGS84, Start: in.Start}
	if odds := in.Schedule.Odds(); in.Demand == nil {
		for k, i := range odds.Outcomes {
			scene.Outcomes = append(scene.Outcomes, Representative{ID: in.Listed[i].ID, Target: in.Listed[i].Target, Probability: odds.P[k]})
		}
	} else {
		scene.Samples = make([]Representative, len(in.Demand.Samples))
		for i, s := range in.Demand.Samples {
			scene.Samples[i] = Representative{Target: s.Point, Probability: s.Weight}
		}
	}
	return scene
}
