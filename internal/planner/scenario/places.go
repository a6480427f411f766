package scenario

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"strconv"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/answer"
	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/park/layout"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// CheckWorld checks a world of lanes or of open ground, and finds the start on the latter.
func (p *Problem) CheckWorld() (err error) {
	if p.World.Layout != nil {
		p.Layout, err = travel.NewLayout(&p.World)
		return err
	}
	if p.SearchWorld, err = world.New(&p.World, p.Limits.Limits); err != nil {
		return err
	}
	p.Warnings = append(p.Warnings, p.SearchWorld.Warnings...)
	p.coarsenGrid()
	if p.Names, err = travel.NewNames(&p.World); err == nil {
		p.Start, err = p.Names.Point(p.StartLocation(), "/start_place")
	}
	return err
}

// StartLocation is the start as the request gives it.
func (p *Problem) StartLocation() travel.Location {
	return travel.Location{Name: p.StartPlace, At: p.Start, Level: p.StartLevel}
}

// StartLabel names the start in messages.
func (p *Problem) StartLabel() travel.Label {
	return travel.Label{Name: "the start", Pointer: Either(p.StartPlace, "/start_place", "/start"), Blocked: fault.StartBlocked}
}

// Either returns the pointer to a name if there is one, and else that to the coordinates.
func Either(name, toName, toCoordinates string) string {
	if name != "" {
		return toName
	}
	return toCoordinates
}

// Label names the target in messages.
func (o *ListedOutcome) Label() travel.Label {
	return travel.Label{Name: "the target of outcome " + strconv.Quote(o.ID), Pointer: o.Pointer, Blocked: fault.TargetBlocked}
}

// newOutcome checks the place and the changes of the outcome that at points to.
func (p *Problem) newOutcome(id string, given *Outcome, at string) (o ListedOutcome, err error) {
	o = ListedOutcome{ID: id, Pointer: at + Either(given.Place, "/place", "/target"), Changes: given.Changes}
	o.location = travel.Location{Name: given.Place, At: given.Target, Level: given.Level}
	if p.Layout != nil {
		if given.Changes != nil {
			err = travel.CheckSpeed(given.Changes.Speed, at+"/changes/speed")
		}
		return o, err
	}
	if o.Target, err = p.Names.Point(o.location, o.Pointer); err != nil {
		return o, err
	}
	if o.Variant, err = p.asGiven.With(given.Changes, at+"/changes"); err == nil && given.Changes != nil {
		o.changed = o.Variant.Key()
	}
	if err == nil && p.SearchWorld != p.asGiven {
		o.Variant, err = p.SearchWorld.With(given.Changes, at+"/changes")
	}
	return o, err
}

// listSamples makes an outcome of each distinct sample of demand. On a layout that costs little, so none are grouped.
func (p *Problem) listSamples() error {
	d := p.Demand
	switch {
	case d.Density != "":
		return fault.Invalid("/demand/density", "a density has no meaning on a layout, where targets lie on lanes; give samples, or outcomes")
	case d.Representatives != 0:
		return fault.Invalid("/demand/representatives", "on a layout every sample is planned for as it is; leave representatives out")
	}
	if err := d.Check(nil, p.Limits.Samples, max(p.Limits.Outcomes, d.Groups())); err != nil {
		return err
	}
	index, total := map[world.Point]int{}, 0.0
	for k, s := range d.Samples {
		if _, known := index[s.Point]; !known && s.Weight > 0 {
			index[s.Point] = len(p.Listed)
			p.Listed = append(p.Listed, ListedOutcome{ID: strconv.Itoa(len(p.Listed)), location: travel.Location{At: s.Point}, Pointer: fmt.Sprintf("/demand/samples/%d", k)})
		}
		if s.Weight > 0 {
			p.Listed[index[s.Point]].Probability += s.Weight
			total += s.Weight
		}
	}
	if !(total > 0 && total <= math.MaxFloat64) {
		return fault.Invalid("/demand", "the samples' weights sum to %g; give them a positive, finite sum", total)
	}
	for i := range p.Listed {
		p.Listed[i].Probability /= total
	}
	return fault.TooMany("/demand/samples", "distinct samples", len(p.Listed), p.Limits.Outcomes, "--max-outcomes")
}

// counts reports whether an outcome must be in reach.
func (p *Problem) counts(i int) bool {
	odds := p.Schedule.Odds()
	return odds.P[sort.SearchInts(odds.Outcomes, i)] > 0 || p.Objective.CountsImpossible() || p.Constraints.MaxRemaining != nil
}

// LeaveOut drops outcomes that are out of reach, given in order, or refuses the first that counts.
func (p *Problem) LeaveOut(lost []int, refuse func(i int) error) error {
	for _, i := range lost {
		if p.counts(i) {
			return refuse(i)
		}
		p.Warn("outcome %q is unreachable; its probability is 0, so it was left out", p.Listed[i].ID)
	}
	if len(lost) > 0 {
		p.Schedule = p.Schedule.Among(func(i int) bool { _, found := slices.BinarySearch(lost, i); return !found })
	}
	return nil
}

// FieldOutcome returns the index of the outcome whose field is asked for.
func (p *Problem) FieldOutcome(id string) (int, error) {
	if id == "" && len(p.Listed) > 1 {
		return 0, fault.Invalid("/outcome", "say which outcome's field to give, such as %q", p.Listed[0].ID)
	}
	i := slices.IndexFunc(p.Listed, func(o ListedOutcome) bool { return o.ID == id || id == "" })
	if i < 0 {
		return p.find(id, "/outcome")
	}
	if !slices.Contains(p.Schedule.Odds().Outcomes, i) {
		return 0, fault.Invalid("/outcome", "outcome %q is ruled out or unreachable; ask for another", id)
	}
	return i, nil
}

// LayoutSpec is the problem as a vehicle on a layout needs it.
func (p *Problem) LayoutSpec() *layout.Spec {
	spec := &layout.Spec{World: p.Layout, Waiting: p.Waiting, Snap: p.Snap, Limits: p.Limits.Limits, MaxWork: p.Limits.Work, Warn: p.Warn}
	spec.Outcomes = make([]layout.Outcome, len(p.Listed))
	for i, o := range p.Listed {
		spec.Outcomes[i] = layout.Outcome{ID: o.ID, Location: o.location, Label: o.Label(), Changes: o.Changes}
	}
	return spec
}

// CheckAreas finds where a vehicle on open ground may wait, other than at spots.
func (p *Problem) CheckAreas() (err error) {
	if p.Waiting != nil {
		p.Areas, err = p.Waiting.On(p.SearchWorld)
	} else {
		p.Waiting, p.Areas = &park.Waiting{Areas: []park.Area{{ID: park.AreaID(0)}}}, []*world.Area{p.SearchWorld.Everywhere()}
	}
	return err
}

// Snapped is the distance from a start, as the request gives it, to where its path begins.
func (p *Problem) Snapped(start travel.Location, path []answer.TimedPoint) float64 {
	names := p.Names
	if p.Layout != nil {
		names = p.Layout.Names
	}
	at, named := names[start.Name]
	switch {
	case start.Name == "":
		at = start.At
	case !named: // It is a node.
		return 0
	}
	return min(world.Vec(at).Dist(world.Vec(path[0].Point)), p.Snap) // A node may have taken the name.
}
