package planner

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/fault"
	"github.com/hedgeway/hedgeway/internal/planner/lottery"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
	"github.com/hedgeway/hedgeway/internal/planner/risk"
	"github.com/hedgeway/hedgeway/internal/world"
)

// problem is a Scenario that has been checked, and conditioned on what has
// happened since it began. Making one allocates no grid.
type problem struct {
	*Scenario
	world *world.World
	// before is the world as the vehicle must treat it until the reveal.
	before   *world.Variant
	outcomes []outcome
	schedule reveal.Schedule
	limits   Limits
	warnings
}

// outcome is an Outcome with its defaults filled in.
type outcome struct {
	id          string
	target      world.Point
	pointer     string // to the target
	probability float64
	ruledOut    bool
	variant     *world.Variant
}

func (pl *Planner) check(s *Scenario) (*problem, error) {
	filled := *s
	if filled.Objective == nil {
		filled.Objective = risk.Expected{}
	}
	p := &problem{Scenario: &filled, limits: pl.Limits}
	var err error
	if p.world, err = world.New(&s.World, pl.Limits.Limits); err != nil {
		return nil, err
	}
	for _, step := range []func() error{p.checkTerms, p.listOutcomes, p.ruleOut, p.condition} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return p, nil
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

func (p *problem) listOutcomes() error {
	given := p.Outcomes
	switch {
	case (len(given) == 0) == (p.Demand == nil):
		return fault.Invalid("/outcomes", "give either outcomes, with at least one target, or demand")
	case p.Demand != nil:
		if err := p.Demand.Check(p.world, p.limits.Samples, p.limits.Outcomes); err != nil {
			return err
		}
		given = make([]Outcome, p.Demand.Groups()) // stand-ins, until the demand is coarsened
	}
	if err := fault.TooMany("/outcomes", "outcomes", len(given), p.limits.Outcomes, "--max-outcomes"); err != nil {
		return err
	}
	weights, ids := make([]float64, len(given)), names{}
	for i, o := range given {
		at := fmt.Sprintf("/outcomes/%d", i)
		id, err := ids.claim(o.ID, i, at)
		if err != nil {
			return err
		}
		variant, err := p.world.With(o.Changes, at+"/changes")
		if err != nil {
			return err
		}
		p.outcomes = append(p.outcomes, outcome{id: id, target: o.Target, pointer: at + "/target", variant: variant})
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

// names hands out the ids of a list's entries.
type names map[string]bool

func (taken names) claim(id string, index int, pointer string) (string, error) {
	if id == "" {
		id = strconv.Itoa(index)
	}
	if taken[id] {
		return "", fault.Invalid(pointer+"/id", "the id %q is used twice (an entry without an id has its index); make the ids differ", id)
	}
	taken[id] = true
	return id, nil
}

// find returns the index of the outcome with an id that the request names.
func (p *problem) find(id, pointer string) (int, error) {
	if p.Demand != nil {
		return 0, fault.Invalid(pointer, "demand has no named outcomes; plan once, then give its representatives as outcomes")
	}
	if i := slices.IndexFunc(p.outcomes, func(o outcome) bool { return o.id == id }); i >= 0 {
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
	prior := &reveal.Prior{Elapsed: p.Elapsed, Find: p.find, Warn: p.warn, MaxStages: p.limits.Outcomes, MaxSamples: p.limits.Samples}
	for _, o := range p.outcomes {
		prior.Probabilities, prior.RuledOut = append(prior.Probabilities, o.probability), append(prior.RuledOut, o.ruledOut)
	}
	given := p.Reveal
	if given == nil {
		given = reveal.Fixed{Time: p.Elapsed}
	}
	if p.schedule, err = given.Schedule(prior); err != nil {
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
	d := new(world.Digest).Include(p.world.Base.Key()).Numbers(p.Start.X, p.Start.Y, p.Snap, p.Elapsed)
	for _, o := range p.outcomes {
		d.Text(o.id).Include(o.variant.Key()).Numbers(o.target.X, o.target.Y, o.probability).Text(strconv.FormatBool(o.ruledOut))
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

// maxRemaining is max_remaining, or +Inf.
func (p *problem) maxRemaining() float64 {
	if c := p.Constraints.MaxRemaining; c != nil {
		return *c
	}
	return math.Inf(1)
}
