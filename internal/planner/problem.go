package planner

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/demand"
	"github.com/hedgeway/hedgeway/internal/planner/lottery"
	"github.com/hedgeway/hedgeway/internal/planner/park"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/travel"
	"github.com/hedgeway/hedgeway/internal/world"
)

// problem is a Scenario that has been checked, and conditioned on what has
// happened since it began. Making one allocates no grid.
type problem struct {
	*Scenario
	// A world of lanes has a layout, and open ground has a world and names.
	layout *travel.Layout
	world  *world.World
	names  travel.Names
	// geometric is set if the problem counts on geometry to price its paths. The
	// grid of its world may then be coarser than that of asGiven, and not every target has a field.
	geometric bool
	asGiven   *world.World
	// areas are those of Waiting on open ground.
	areas []*world.Area
	// before is the world as the vehicle must treat it until the reveal.
	before   *world.Variant
	outcomes []outcome
	// byID holds the index of each outcome.
	byID     names
	schedule reveal.Schedule
	limits   Limits
	loader   *travel.Loader
	// demand is what the outcomes stand for on open ground, once it is placed. It is nil unless that is more than they are.
	demand *demand.Targets
	warnings
}

// outcome is an Outcome with its defaults filled in.
type outcome struct {
	id          string
	location    travel.Location
	pointer     string // to the location
	changes     *world.Changes
	probability float64
	ruledOut    bool
	// target and variant are those of open ground.
	target  world.Point
	variant *world.Variant
	// changed is the key of that variant on the world's own grid, if there are changes.
	changed world.Key
}

func (p *problem) check() error {
	for _, step := range []func() error{p.checkWorld, p.checkTerms, p.checkWaiting, p.listOutcomes, p.ruleOut, p.condition} {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

func (p *problem) checkTerms() error {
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

func (p *problem) checkWaiting() (err error) {
	if err := park.CheckMoveCost(p.MoveCost, "/move_cost"); err != nil {
		return err
	}
	if p.Waiting != nil {
		p.Waiting, err = p.Waiting.Checked(p.limits.Outcomes)
	}
	if p.Reveal == nil && (p.Waiting != nil || p.MoveCost > 0) {
		p.warn("without a reveal the outcome is known now, so waiting and move_cost play no part")
	}
	return err
}

func (p *problem) listOutcomes() error {
	given := p.Outcomes
	switch {
	case (len(given) == 0) == (p.Demand == nil):
		return fault.Invalid("/outcomes", "give either outcomes, with at least one target, or demand")
	case p.Demand != nil && p.layout != nil:
		return p.listSamples()
	case p.Demand != nil:
		if err := p.Demand.Check(p.world, p.limits.Samples, p.limits.Outcomes); err != nil {
			return err
		}
		given = make([]Outcome, p.Demand.Groups()) // stand-ins, until the demand is coarsened
	}
	if err := fault.TooMany("/outcomes", "outcomes", len(given), p.limits.Outcomes, "--max-outcomes"); err != nil {
		return err
	}
	weights := make([]float64, len(given))
	p.outcomes, p.byID = make([]outcome, len(given)), make(names, len(given))
	for i, o := range given {
		at := "/outcomes/" + strconv.Itoa(i)
		id, err := p.byID.claim(cmp.Or(o.ID, o.Place), i, at)
		if err != nil {
			return err
		}
		if p.outcomes[i], err = p.newOutcome(id, &o, at); err != nil {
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
	err := reveal.Normalise(weights, "/outcomes", func(i int) string { return fmt.Sprintf("/outcomes/%d/probability", i) }, p.warn)
	for i, w := range weights {
		p.outcomes[i].probability = w
	}
	return err
}

// names hands out the ids of a list's entries, and keeps their indices.
type names map[string]int

func (taken names) claim(id string, index int, pointer string) (string, error) {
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
func (p *problem) find(id, pointer string) (int, error) {
	if p.Demand != nil {
		return 0, fault.Invalid(pointer, "demand has no named outcomes; plan once, then give its representatives as outcomes")
	}
	if i, ok := p.byID[id]; ok {
		return i, nil
	}
	const shown = 8
	var ids []string
	for _, o := range p.outcomes[:min(len(p.outcomes), shown)] {
		ids = append(ids, o.id)
	}
	return 0, fault.Invalid(pointer, "no outcome has the id %q; use an id such as %q", id, ids)
}

func (p *problem) ruleOut() error {
	for k, id := range p.RuledOut {
		i, err := p.find(id, fmt.Sprintf("/ruled_out/%d", k))
		if err != nil {
			return err
		}
		p.outcomes[i].ruledOut = true
	}
	return nil
}

// condition builds the reveal's schedule, and the world before the reveal from the outcomes still possible.
func (p *problem) condition() (err error) {
	prior := &reveal.Prior{Elapsed: p.Elapsed, Find: p.find, Warn: p.warnOnce, MaxStages: p.limits.Outcomes, MaxSamples: p.limits.Samples}
	for _, o := range p.outcomes {
		prior.Probabilities, prior.RuledOut = append(prior.Probabilities, o.probability), append(prior.RuledOut, o.ruledOut)
	}
	given := p.Reveal
	if given == nil {
		given = reveal.Fixed{Time: p.Elapsed}
	}
	if p.schedule, err = given.Schedule(prior); err != nil || p.layout != nil {
		return err
	}
	var variants []*world.Variant
	var weights []float64
	overall := p.schedule.Odds()
	for _, i := range overall.Outcomes {
		variants, weights = append(variants, p.outcomes[i].variant), append(weights, p.outcomes[i].probability)
	}
	if sum := floats.Sum(weights); sum > 0 {
		floats.Scale(1/sum, weights)
	} else {
		weights = overall.P
	}
	p.before = world.BeforeReveal(variants, weights)
	return nil
}

var stableTypeNames = strings.NewReplacer("risk.Sensitive", "planner.RiskSensitive", "risk.", "planner.", "reveal.", "planner.")

// hash identifies the question, whatever its spelling. The seed is left out.
func (p *problem) hash() string {
	d := new(world.Digest)
	if p.layout != nil {
		p.addLayout(d)
	} else {
		base := p.asGiven.Base.Key()
		d.Include(base).Numbers(p.Start.X, p.Start.Y, p.Snap, p.Elapsed)
		for _, o := range p.outcomes {
			d.Text(o.id).Include(cmp.Or(o.changed, base)).Numbers(o.target.X, o.target.Y, o.probability).Text(strconv.FormatBool(o.ruledOut))
		}
	}
	if p.MoveCost > 0 {
		d.Numbers(p.MoveCost)
	}
	if p.Waiting != nil {
		p.Waiting.AddTo(d)
	}
	// Callers keep hashes, so the text must not depend on where in the code a type lives.
	terms := stableTypeNames.Replace(fmt.Sprintf("%#v %#v", p.Reveal, p.Objective))
	d.Text(fmt.Sprintf("%s %v %v", terms, p.Constraints.Chance, p.HighAccuracy)).Numbers(p.maxRemaining())
	if p.Demand != nil {
		d.Text(p.Demand.Density)
		for _, s := range p.Demand.Samples {
			d.Numbers(s.X, s.Y, s.Weight)
		}
	}
	key := d.Key()
	return fmt.Sprintf("%x", key[:16])
}

func (p *problem) addLayout(d *world.Digest) {
	add := func(at travel.Location, c *world.Changes) {
		if point, named := p.layout.Names[at.Name]; named {
			at.At = point
		}
		d.Text(at.Name).Text(at.Level).Numbers(at.At.X, at.At.Y, p.layout.FullSpeed(c))
		if c != nil {
			for _, id := range slices.Compact(slices.Sorted(slices.Values(c.Closed))) {
				d.Text(id)
			}
		}
	}
	d.Include(p.layout.Key())
	add(p.startLocation(), &world.Changes{Closed: p.World.Closed})
	d.Numbers(p.Snap, p.Elapsed)
	for _, o := range p.outcomes {
		add(o.location, o.changes)
		d.Numbers(o.probability).Text(o.id).Text(strconv.FormatBool(o.ruledOut))
	}
}

// maxRemaining is max_remaining, or +Inf.
func (p *problem) maxRemaining() float64 {
	if c := p.Constraints.MaxRemaining; c != nil {
		return *c
	}
	return math.Inf(1)
}

func (p *problem) branchPaths() bool {
	if p.BranchPaths == nil {
		return len(p.outcomes) <= PathsByDefault
	}
	return *p.BranchPaths
}

// parks reports whether the scenario selects the parking model. A plain route on open ground has no wait to model.
func (p *problem) parks() bool {
	return p.layout != nil || p.Reveal != nil && (p.Waiting != nil || p.MoveCost > 0)
}

func (p *problem) terms() park.Terms {
	return park.Terms{Schedule: p.schedule, Objective: p.Objective, MoveCost: p.MoveCost, MaxRemaining: p.maxRemaining(), Chances: p.Constraints.Chance}
}
