package layout

import (
	"context"
	"fmt"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/lanes"
	"github.com/hedgeway/hedgeway/internal/planner/answer"
	"github.com/hedgeway/hedgeway/internal/planner/parking"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/trial"
)

// Vehicle is one vehicle on a Site. It is its own parking.Driver.
type Vehicle struct {
	parking.Vehicle[Position]
	*Site
	Options
	spec *Spec
}

// Options say what a vehicle's answers hold.
type Options struct {
	// Route is set if the outcome is known now, so that there is no wait and no spot.
	Route                  bool
	BranchPaths, WithScene bool
	// Representatives is set if the outcomes stand for a demand.
	Representatives bool
	// Points counts down those that the branches' paths may have together.
	Points int
}

// Vehicle puts a vehicle on the site.
func (spec *Spec) Vehicle(s *Site, start lanes.Place, options Options) *Vehicle {
	v := &Vehicle{Site: s, Options: options, spec: spec}
	if options.Route {
		s.Spots = []Spot{{Place: start}}
	}
	v.Driver, v.Warn, v.Likeliest = v, spec.Warn, Position{Next: s.Targets[s.Schedule.Odds().Likeliest()].Place}
	v.Choice.Terms, v.Choice.Site, v.Choice.Start = *s.Terms, s, Position{Next: start}
	for _, spot := range s.Spots {
		at, level := s.Before.Position(spot.Place)
		v.Vehicle.Spots, v.Choice.Spots = append(v.Vehicle.Spots, answer.Spot{ID: spot.ID, At: at, Level: level}), append(v.Choice.Spots, Position{Next: spot.Place})
	}
	return v
}

// ErrUnreachable says where the way ends that would lead to an outcome from a place, which has some name.
func (spec *Spec) ErrUnreachable(s *Site, outcome int, name string, from lanes.Place) error {
	o, target := &spec.Outcomes[outcome], s.Targets[outcome]
	return fault.New(fault.Unreachable, o.Label.Pointer, "no way leads from %s to outcome %q: %s", name, o.ID, target.Lanes.Obstruction(from, target.Place))
}

// ErrNoSpot implements parking.Driver.
func (v *Vehicle) ErrNoSpot(ctx context.Context) error {
	start, odds := v.Choice.Start.Next, v.Schedule.Odds()
	tree := v.tree(v.Before, start)
	for _, s := range v.Site.Spots {
		way := tree.Way(s.Place)
		if way == nil {
			continue
		}
		lost, err := v.Unreachable(ctx, way.End().Place)
		if err != nil {
			return err
		}
		if len(lost) > 0 {
			likeliest := odds.Given(func(i int) bool { return slices.Contains(lost, i) }).Likeliest()
			return v.spec.ErrUnreachable(v.Site, likeliest, fmt.Sprintf("any spot in reach, such as %q,", s.ID), way.End().Place)
		}
	}
	first := v.Site.Spots[0]
	return fault.New(fault.Unreachable, "/waiting", "no way leads from the start to any spot; on the way to %q, %s, or give other spots in waiting",
		first.ID, v.Before.Obstruction(start, first.Place))
}

// Legs implements parking.Driver.
func (v *Vehicle) Legs(ctx context.Context, to []Position) (legs []answer.Leg, err error) {
	drive := v.Drive(v.Choice.Start, to)
	for j := range drive {
		l := &drive[j]
		leg, leave, delay := answer.Leg{Arrive: l.Arrive()}, l.Arrive(), 0.0
		if _, staged := v.Schedule.(*reveal.Staged); staged {
			leg.Until, leave, delay = &l.Until, max(leave, l.Until), max(leave-l.Until, 0)
		}
		leg.Way, leg.Path = v.Trace(l.Way, l.Leave)
		leg.Waypoint, leg.Branches = leg.Path[len(leg.Path)-1].Point, make([]answer.Branch, len(l.Odds.Outcomes))
		err := v.Branches(ctx, l.Way.End().Place, l.Odds.Outcomes, v.BranchPaths, func(k int, cost float64, way lanes.Way) error {
			b := &leg.Branches[k]
			b.Outcome, b.Probability, b.Remaining = v.spec.Outcomes[l.Odds.Outcomes[k]].ID, l.Chance*l.Odds.P[k], lanes.Round(delay+cost)
			if b.Nodes = []string{}; way != nil {
				b.Way, b.Path = v.Trace(way, leave)
			}
			if v.Points -= len(b.Path); v.Points < 0 {
				return errLongPaths()
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		leg.Branches = slices.DeleteFunc(leg.Branches, func(b answer.Branch) bool { return b.Outcome == "" })
		legs = append(legs, leg)
	}
	return legs, nil
}

func errLongPaths() error {
	return fault.New(fault.TooLarge, "/branch_paths", "the branches' paths are too long for one answer; set branch_paths to false, and plan a route once the outcome is known")
}

// Path implements parking.Driver.
func (v *Vehicle) Path(_ context.Context, to []Position) (trial.Path[Position], error) {
	return v.Drive(v.Choice.Start, to).Found, nil
}

// Finish implements parking.Driver.
func (v *Vehicle) Finish(_ context.Context, plan *answer.Plan) error {
	if plan.Layout, plan.Scene = v.View(); v.Representatives {
		plan.Coarsening = &answer.Coarsening{Representatives: v.spec.outcomes(v.Site)}
	}
	plan.Areas = v.Areas
	return nil
}

// View returns the lanes that an answer is on, and the backdrop for a picture if one is asked for.
func (v *Vehicle) View() (*answer.Layout, *answer.Scene) {
	scene := v.spec.scene(v.Site, v.Choice.Start.Next, v.Route)
	if !v.WithScene {
		return scene.Layout, nil
	}
	return scene.Layout, scene
}

// scene describes a site for a picture. A plain route has no spots.
func (spec *Spec) scene(s *Site, start lanes.Place, route bool) *answer.Scene {
	view := &answer.Layout{Layout: s.Before.Layout, Speed: s.Before.Speed, TargetLevels: map[string]string{}}
	view.ClosedNodes, view.ClosedLanes = s.Before.Closed()
	scene := &answer.Scene{Map: spec.World.Map, WGS84: view.WGS84, Layout: view, Areas: s.Areas, Outcomes: spec.outcomes(s)}
	scene.Start, view.StartLevel = s.Before.Position(start)
	for _, i := range s.Schedule.Odds().Outcomes {
		if _, level := s.Before.Position(s.Targets[i].Place); level != "" {
			view.TargetLevels[spec.Outcomes[i].ID] = level
		}
	}
	if !route && (spec.Waiting != nil || len(s.Spots) < len(view.Nodes)) {
		for _, spot := range s.Spots {
			at, level := s.Before.Position(spot.Place)
			scene.Spots = append(scene.Spots, answer.Spot{ID: spot.ID, At: at, Level: level})
		}
	}
	return scene
}

func (spec *Spec) outcomes(s *Site) (all []answer.Representative) {
	odds := s.Schedule.Odds()
	for k, i := range odds.Outcomes {
		at, _ := s.Before.Position(s.Targets[i].Place)
		all = append(all, answer.Representative{ID: spec.Outcomes[i].ID, Target: at, Probability: odds.P[k]})
	}
	return all
}
