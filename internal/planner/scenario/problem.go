package scenario

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/demand"
	"github.com/hedgeway/hedgeway/internal/planner/lottery"
	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Problem is a Scenario that has been checked, and conditioned on what has
// happened since it began. Making one allocates no grid.
type Problem struct {
	*Scenario
	// A world of lanes has a Layout, and open ground has a SearchWorld and Names.
	Layout      *travel.Layout
	SearchWorld *world.World
	Names       travel.Names
	// Geometric is set if the problem counts on geometry to price its paths. The
	// grid of SearchWorld may then be coarser than that of asGiven, and not every target has a field.
	Geometric bool
	asGiven   *world.World
	// Areas are those of Waiting on open ground.
	Areas []*world.Area
	// Before is the world as the vehicle must treat it until the reveal.
	Before *world.Variant
	// Listed holds the outcomes in the order of the request, or those that stand for its demand.
	Listed []ListedOutcome
	// byID holds the index of each outcome.
	byID     IDs
	Schedule reveal.Schedule
	Limits   Limits
	Loader   *travel.Loader
	// DemandTargets are what the outcomes stand for on open ground, once the demand is placed. They are nil unless they are more than the outcomes.
	DemandTargets *demand.Targets
	Warnings
}

// ListedOutcome is an Outcome with its defaults filled in.
type ListedOutcome struct {
	ID          string
	location    travel.Location
	Pointer     string // to the location
	Changes     *world.Changes
	Probability float64
	ruledOut    bool
	// Target and Variant are those of open ground.
	Target  world.Point
	Variant *world.Variant
	// changed is the key of that variant on the world's own grid, if there are changes.
	changed world.Key
}

// New returns a problem that is still to be checked.
func New(s Scenario, geometric bool, limits Limits, loader *travel.Loader) *Problem {
	if s.Objective == nil {
		s.Objective = risk.Expected{}
	}
	return &Problem{Scenario: &s, Geometric: geometric, Limits: limits, Loader: loader, Warnings: slices.Clone(s.Warnings)}
}

// Check checks a whole scenario. A query without outcomes takes only the steps that it needs.
func (p *Problem) Check() error {
	for _, step := range []func() error{p.CheckWorld, p.CheckTerms, p.CheckWaiting, p.listOutcomes, p.ruleOut, p.Condition} {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

// CheckTerms checks the objective, the constraints, snap and elapsed.
func (p *Problem) CheckTerms() error {
	c := p.Constraints
	switch {
	case p.Snap < 0:
		return fault.Negative("/snap", p.Snap)
	case p.Elapsed < 0:
		return fault.Negative("/elapsed", p.Elapsed)
	case c.MaxRemaining != nil && *c.MaxRemaining < 0:
		return fault.Negative("/constraints/max_remaining", *c.MaxRemaining)
	case len(c.Chance) > lottery.MaxRisks:
		return fault.Invalid("/constraints/chance", "there are %d chance constraints; give at most %d", len(c.Chance), lottery.MaxRisks)
	}
	for k, chance := range c.Chance {
		at := fmt.Sprintf("/constraints/chance/%d", k)
		if chance.Limit < 0 {
			return fault.Negative(at+"/limit", chance.Limit)
		}
		if chance.Probability < 0 || chance.Probability > 1 {
			return fault.Invalid(at+"/probability", "the probability is %g; give a fraction from 0 to 1, such as 0.05 for 5%%", chance.Probability)
		}
	}
	return p.Objective.Check()
}

// CheckWaiting checks the spots, the areas and move_cost.
func (p *Problem) CheckWaiting() (err error) {
	if err := park.CheckMoveCost(p.MoveCost, "/move_cost"); err != nil {
		return err
	}
	if p.Waiting != nil {
		p.Waiting, err = p.Waiting.Checked(p.Limits.Outcomes)
	}
	if p.Reveal == nil && (p.Waiting != nil || p.MoveCost > 0) {
		p.Warn("without a reveal the outcome is known now, so waiting and move_cost play no part")
	}
	return err
}

func (p *Problem) listOutcomes() error {
	given := p.Outcomes
	switch {
	case (len(given) == 0) == (p.Demand == nil):
		return fault.Invalid("/outcomes", "give either outcomes, with at least one target, or demand")
	case p.Demand != nil && p.Layout != nil:
		return p.listSamples()
	case p.Demand != nil:
		if err := p.Demand.Check(p.SearchWorld, p.Limits.Samples, p.Limits.Outcomes); err != nil {
			return err
		}
		given = make([]Outcome, p.Demand.Groups()) // stand-ins, until the demand is coarsened
	}
	if err := fault.TooMany("/outcomes", "outcomes", len(given), p.Limits.Outcomes, "--max-outcomes"); err != nil {
		return err
	}
	weights := make([]float64, len(given))
	p.Listed, p.byID = make([]ListedOutcome, len(given)), make(IDs, len(given))
	for i, o := range given {
		at := "/outcomes/" + strconv.Itoa(i)
		id, err := p.byID.Claim(cmp.Or(o.ID, o.Place), i, at)
		if err != nil {
			return err
		}
		if p.Listed[i], err = p.newOutcome(id, &o, at); err != nil {
			return err
		}
		switch {
		case (o.Probability == nil) != (given[0].Probability == nil):
			return fault.Invalid(at+"/probability", "some outcomes have a probability and some have none; give one to all, or to none for equal chances")
		case o.Probability == nil:
			weights[i] = 1 / float64(len(given))
		default:
			weights[i] = *o.Probability
		}
	}
	err := reveal.Normalise(weights, "/outcomes", func(i int) string { return fmt.Sprintf("/outcomes/%d/probability", i) }, p.Warn)
	for i, w := range weights {
		p.Listed[i].Probability = w
	}
	return err
}

// IDs hands out the ids of a list's entries, and keeps their indices.
type IDs map[string]int

// Claim takes an id, or the index if that is empty. It refuses one that is taken.
func (taken IDs) Claim(id string, index int, pointer string) (string, error) {
	if id == "" {
		id = strconv.Itoa(index)
	}
	if _, twice := taken[id]; twice {
		return "", fault.Invalid(pointer+"/id", "the id %q is used twice (an entry without an id has its place's, or its index); make the ids differ", id)
	}
	taken[id] = index
	return id, nil
}

// find returns the index of the outcome with an id that the request names.
func (p *Problem) find(id, pointer string) (int, error) {
	if p.Demand != nil {
		return 0, fault.Invalid(pointer, "demand has no named outcomes; plan once, then give its representatives as outcomes")
	}
	if i, ok := p.byID[id]; ok {
		return i, nil
	}
	const shown = 8
	var ids []string
	for _, o := range p.Listed[:min(len(p.Listed), shown)] {
		ids = append(ids, o.ID)
	}
	return 0, fault.Invalid(pointer, "no outcome has the id %q; use an id such as %q", id, ids)
}

func (p *Problem) ruleOut() error {
	for k, id := range p.RuledOut {
		i, err := p.find(id, fmt.Sprintf("/ruled_out/%d", k))
		if err != nil {
			return err
		}
		p.Listed[i].ruledOut = true
	}
	return nil
}

// Condition builds the reveal's schedule, and the world before the reveal from the outcomes still possible.
func (p *Problem) Condition() (err error) {
	prior := &reveal.Prior{Elapsed: p.Elapsed, Find: p.find, Warn: p.warnOnce, MaxStages: p.Limits.Outcomes, MaxSamples: p.Limits.Samples}
	for _, o := range p.Listed {
		prior.Probabilities, prior.RuledOut = append(prior.Probabilities, o.Probability), append(prior.RuledOut, o.ruledOut)
	}
	given := p.Reveal
	if given == nil {
		given = reveal.Fixed{Time: p.Elapsed}
	}
	if p.Schedule, err = given.Schedule(prior); err != nil || p.Layout != nil {
		return err
	}
	var variants []*world.Variant
	var weights []float64
	overall := p.Schedule.Odds()
	for _, i := range overall.Outcomes {
		variants, weights = append(variants, p.Listed[i].Variant), append(weights, p.Listed[i].Probability)
	}
	if sum := floats.Sum(weights); sum > 0 {
		floats.Scale(1/sum, weights)
	} else {
		weights = overall.P
	}
	p.Before = world.BeforeReveal(variants, weights)
	return nil
}

// MaxRemaining is max_remaining, or +Inf.
func (p *Problem) MaxRemaining() float64 {
	if c := p.Constraints.MaxRemaining; c != nil {
		return *c
	}
	return math.Inf(1)
}

// WantsBranchPaths reports whether branches get their paths.
func (p *Problem) WantsBranchPaths() bool {
	if p.BranchPaths == nil {
		return len(p.Listed) <= PathsByDefault
	}
	return *p.BranchPaths
}

// Parks reports whether the scenario selects the parking model. A plain route on open ground has no wait to model.
func (p *Problem) Parks() bool {
	return p.Layout != nil || p.Reveal != nil && (p.Waiting != nil || p.MoveCost > 0)
}

// Terms are what the parking model minimises, and within which bounds.
func (p *Problem) Terms() park.Terms {
	return park.Terms{Schedule: p.Schedule, Objective: p.Objective, MoveCost: p.MoveCost, MaxRemaining: p.MaxRemaining(), Chances: p.Constraints.Chance}
}
