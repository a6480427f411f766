package layout

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/lanes"
	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Spec describes a Site.
type Spec struct {
	World    *travel.Layout
	Outcomes []Outcome
	// Waiting is nil where the layout's own spots serve.
	Waiting *park.Waiting
	Snap    float64
	Limits  world.Limits
	MaxWork int64
	Warn    reveal.Warn
}

// Outcome is a target, and how the layout differs if it comes true.
type Outcome struct {
	ID string
	travel.Location
	Label   travel.Label
	Changes *world.Changes
}

// Load fetches the lanes of each outcome that is still possible, and places the targets and the spots.
func (spec *Spec) Load(ctx context.Context, loader *travel.Loader, terms *park.Terms) (*Site, error) {
	bySpeed, byKey := map[float64]*travel.Lanes{}, map[world.Key]*travel.Lanes{}
	variant := func(speed float64, nodes, closed []int) (l *travel.Lanes, err error) {
		if bySpeed[speed] == nil {
			if bySpeed[speed], err = loader.Lanes(ctx, spec.World, speed); err != nil {
				return nil, err
			}
		}
		if l = bySpeed[speed]; len(nodes)+len(closed) > 0 {
			l = l.Close(nodes, closed)
		}
		if byKey[l.Key()] == nil {
			byKey[l.Key()] = l
		}
		return byKey[l.Key()], nil
	}
	all, slowest := make([]Target, len(spec.Outcomes)), math.Inf(1)
	var allNodes, allLanes []int
	for _, i := range terms.Schedule.Odds().Outcomes {
		o := &spec.Outcomes[i]
		speed := spec.World.FullSpeed(o.Changes)
		l, err := variant(speed, nil, nil)
		if err == nil && o.Changes != nil {
			var nodes, closed []int
			if nodes, closed, err = l.Lookup(o.Changes.Closed, fmt.Sprintf("/outcomes/%d/changes/closed", i)); err == nil {
				l, err = variant(speed, nodes, closed)
			}
			allNodes, allLanes = append(allNodes, nodes...), append(allLanes, closed...)
		}
		if err != nil {
			return nil, err
		}
		all[i].Lanes, slowest = l, min(slowest, speed)
		if all[i].Place, err = spec.place(l, o.Location, o.Label); err != nil {
			return nil, err
		}
	}
	before, err := variant(slowest, allNodes, allLanes)
	if err != nil {
		return nil, err
	}
	s := &Site{Terms: terms, targets: newTargets(all, before, spec.MaxWork), Before: before}
	return s, spec.addSpots(s)
}

func (spec *Spec) place(l *travel.Lanes, at travel.Location, label travel.Label) (lanes.Place, error) {
	p, warning, err := l.Place(at, spec.Snap, label)
	if warning != "" {
		spec.Warn("%s", warning)
	}
	return p, err
}

// Spots lists where vehicles may wait on some lanes: first the spots of Waiting, in their order.
func (spec *Spec) Spots(l *travel.Lanes) ([]Spot, error) {
	s := &Site{Before: l}
	err := spec.addSpots(s)
	return s.Spots, err
}

// addSpots lists where the vehicle may wait. A spot that is closed is listed too, and no way leads there.
func (spec *Spec) addSpots(s *Site) error {
	nodes, w, taken := s.Before.Layout.Nodes, spec.Waiting, map[string]bool{}
	addNode := func(k int) { s.Spots = append(s.Spots, Spot{ID: nodes[k].ID, Place: lanes.Node(k)}) }
	if w == nil {
		everywhere := !slices.ContainsFunc(nodes, func(n world.Node) bool { return n.Parking })
		for k := range nodes {
			if everywhere || nodes[k].Parking {
				addNode(k)
			}
		}
		return nil
	}
	open := s.Before.Reopened()
	for k, spot := range w.Spots {
		p, err := spec.place(open, spot.Location, w.Label(k))
		if err != nil {
			return err
		}
		s.Spots, taken[spot.ID] = append(s.Spots, Spot{spot.ID, p, spot.Capacity}), true
	}
	frame, areas, err := spec.areas()
	for k, area := range areas {
		empty := true
		for node := range nodes {
			if v, err := frame.Locate(nodes[node].At, ""); err == nil && area.Contains(v) {
				if !taken[nodes[node].ID] {
					addNode(node)
				}
				empty, taken[nodes[node].ID] = false, true
			}
		}
		if empty {
			return fault.Invalid(park.AreaPointer(k), "no node of the layout lies in area %q; move it, or leave it out", w.Areas[k].ID)
		}
		s.Areas = append(s.Areas, area.Polygons()...)
	}
	return err
}

// areas returns the waiting areas, on a frame round the layout.
func (spec *Spec) areas() (_ *world.Frame, areas []*world.Area, _ error) {
	if len(spec.Waiting.Areas) == 0 {
		return nil, nil, nil
	}
	layout, margin := spec.World.Layout, 1.0
	if layout.WGS84 {
		margin = 1e-5 // about a metre
	}
	bounds := layout.Bounds()
	bounds.Min, bounds.Max = world.Point{X: bounds.Min.X - margin, Y: bounds.Min.Y - margin}, world.Point{X: bounds.Max.X + margin, Y: bounds.Max.Y + margin}
	limits := world.Limits{Nodes: math.MaxInt32, Vertices: spec.Limits.Vertices} // The frame gets no grid.
	w, err := world.New(&world.Spec{Bounds: &bounds, WGS84: layout.WGS84}, limits)
	if err != nil {
		return nil, nil, err
	}
	areas, err = spec.Waiting.On(w)
	return w.Frame, areas, err
}

// Unreachable returns the outcomes to whose targets no way leads from any of some places.
func (s *Site) Unreachable(ctx context.Context, from ...lanes.Place) (lost []int, err error) {
	outcomes := s.Schedule.Odds().Outcomes
	s.tree(s.Before, from[0]) // The ways to the spots need the same search.
	reached := make([]bool, len(outcomes))
	err = s.Costs(ctx, from, outcomes, func(_ int, costs []float64) {
		for k, cost := range costs {
			reached[k] = reached[k] || !math.IsInf(cost, 1)
		}
	})
	for k, i := range outcomes {
		if !reached[k] {
			lost = append(lost, i)
		}
	}
	return lost, err
}
