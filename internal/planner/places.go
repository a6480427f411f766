package planner

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"strconv"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/park/layout"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// checkWorld checks a world of lanes or of open ground, and finds the start on the latter.
func (p *problem) checkWorld() (err error) {
	if p.World.Layout != nil {
		p.layout, err = travel.NewLayout(&p.World)
		return err
	}
	if p.world, err = world.New(&p.World, p.limits.Limits); err != nil {
		return err
	}
	p.warnings = append(p.warnings, p.world.Warnings...)
	p.coarsenGrid()
	if p.names, err = travel.NewNames(&p.World); err == nil {
		p.Start, err = p.names.Point(p.startLocation(), "/start_place")
	}
	return err
}

func (p *problem) startLocation() travel.Location {
	return travel.Location{Name: p.StartPlace, At: p.Start, Level: p.StartLevel}
}

func (p *problem) startLabel() travel.Label {
	return travel.Label{Name: "the start", Pointer: either(p.StartPlace, "/start_place", "/start"), Blocked: fault.StartBlocked}
}

// either returns the pointer to a name if there is one, and else that to the coordinates.
func either(name, toName, toCoordinates string) string {
	if name != "" {
		return toName
	}
	return toCoordinates
}

func (o *outcome) label() travel.Label {
	return travel.Label{Name: "the target of outcome " + strconv.Quote(o.id), Pointer: o.pointer, Blocked: fault.TargetBlocked}
}

// newOutcome checks the place and the changes of the outcome that at points to.
func (p *problem) newOutcome(id string, given *Outcome, at string) (o outcome, err error) {
	o = outcome{id: id, pointer: at + either(given.Place, "/place", "/target"), changes: given.Changes}
	o.location = travel.Location{Name: given.Place, At: given.Target, Level: given.Level}
	if p.layout != nil {
		if given.Changes != nil {
			err = travel.CheckSpeed(given.Changes.Speed, at+"/changes/speed")
		}
		return o, err
	}
	if o.target, err = p.names.Point(o.location, o.pointer); err != nil {
		return o, err
	}
	if o.variant, err = p.asGiven.With(given.Changes, at+"/changes"); err == nil && given.Changes != nil {
		o.changed = o.variant.Key()
	}
	if err == nil && p.world != p.asGiven {
		o.variant, err = p.world.With(given.Changes, at+"/changes")
	}
	return o, err
}

// listSamples makes an outcome of each distinct sample of demand. On a layout that costs little, so none are grouped.
func (p *problem) listSamples() error {
	d := p.Demand
	switch {
	case d.Density != "":
		return fault.Invalid("/demand/density", "a density has no meaning on a layout, where targets lie on lanes; give samples, or outcomes")
	case d.Representatives != 0:
		return fault.Invalid("/demand/representatives", "on a layout every sample is planned for as it is; leave representatives out")
	}
	if err := d.Check(nil, p.limits.Samples, max(p.limits.Outcomes, d.Groups())); err != nil {
		return err
	}
	index, total := map[world.Point]int{}, 0.0
	for k, s := range d.Samples {
		if _, known := index[s.Point]; !known && s.Weight > 0 {
			index[s.Point] = len(p.outcomes)
			p.outcomes = append(p.outcomes, outcome{id: strconv.Itoa(len(p.outcomes)), location: travel.Location{At: s.Point}, pointer: fmt.Sprintf("/demand/samples/%d", k)})
		}
		if s.Weight > 0 {
			p.outcomes[index[s.Point]].probability += s.Weight
			total += s.Weight
		}
	}
	if !(total > 0 && total <= math.MaxFloat64) {
		return fault.Invalid("/demand", "the samples' weights sum to %g; give them a positive, finite sum", total)
	}
	for i := range p.outcomes {
		p.outcomes[i].probability /= total
	}
	return fault.TooMany("/demand/samples", "distinct samples", len(p.outcomes), p.limits.Outcomes, "--max-outcomes")
}

// counts reports whether an outcome must be in reach.
func (p *problem) counts(i int) bool {
	odds := p.schedule.Odds()
	return odds.P[sort.SearchInts(odds.Outcomes, i)] > 0 || p.Objective.CountsImpossible() || p.Constraints.MaxRemaining != nil
}

// leaveOut drops outcomes that are out of reach, given in order, or refuses the first that counts.
func (p *problem) leaveOut(lost []int, refuse func(i int) error) error {
	for _, i := range lost {
		if p.counts(i) {
			return refuse(i)
		}
		p.warn("outcome %q is unreachable; its probability is 0, so it was left out", p.outcomes[i].id)
	}
	if len(lost) > 0 {
		p.schedule = p.schedule.Among(func(i int) bool { _, found := slices.BinarySearch(lost, i); return !found })
	}
	return nil
}

// fieldOutcome returns the index of the outcome whose field is asked for.
func (p *problem) fieldOutcome(id string) (int, error) {
	if id == "" && len(p.outcomes) > 1 {
		return 0, fault.Invalid("/outcome", "say which outcome's field to give, such as %q", p.outcomes[0].id)
	}
	i := slices.IndexFunc(p.outcomes, func(o outcome) bool { return o.id == id || id == "" })
	if i < 0 {
		return p.find(id, "/outcome")
	}
	if !slices.Contains(p.schedule.Odds().Outcomes, i) {
		return 0, fault.Invalid("/outcome", "outcome %q is ruled out or unreachable; ask for another", id)
	}
	return i, nil
}

func (p *problem) layoutSpec() *layout.Spec {
	spec := &layout.Spec{World: p.layout, Waiting: p.Waiting, Snap: p.Snap, Limits: p.limits.Limits, MaxWork: p.limits.Work, Warn: p.warn}
	spec.Outcomes = make([]layout.Outcome, len(p.outcomes))
	for i, o := range p.outcomes {
		spec.Outcomes[i] = layout.Outcome{ID: o.id, Location: o.location, Label: o.label(), Changes: o.changes}
	}
	return spec
}

// checkAreas finds where a vehicle on open ground may wait, other than at spots.
func (p *problem) checkAreas() (err error) {
	if p.Waiting != nil {
		p.areas, err = p.Waiting.On(p.world)
	} else {
		p.Waiting, p.areas = &park.Waiting{Areas: []park.Area{{ID: park.AreaID(0)}}}, []*world.Area{p.world.Everywhere()}
	}
	return err
}
