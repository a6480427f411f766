package planner

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/fault"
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
	model    model
	warnings []string
	// oneOff is set when the target's field is solved only as far as the start, and not cached.
	oneOff bool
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

func (p *problem) warn(format string, args ...any) {
	p.warnings = append(p.warnings, fmt.Sprintf(format, args...))
}

func (pl *Planner) pose(s *Scenario) (*problem, error) {
	filled := *s
	if filled.Objective == nil {
		filled.Objective = Expected{}
	}
	p := &problem{Scenario: &filled}
	var err error
	if p.world, err = world.New(&s.World, pl.Limits.Limits); err != nil {
		return nil, err
	}
	for _, step := range []func(Limits) error{p.checkTerms, p.listOutcomes, p.ruleOut, p.schedule} {
		if err := step(pl.Limits); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// maxChances bounds the search for prices, which takes more solves with each constraint.
const maxChances = 8

func (p *problem) checkTerms(Limits) error {
	c := p.Constraints
	switch {
	case p.Snap < 0:
		return negative("/snap", p.Snap)
	case p.Elapsed < 0:
		return negative("/elapsed", p.Elapsed)
	case c.MaxRemaining != nil && *c.MaxRemaining < 0:
		return negative("/constraints/max_remaining", *c.MaxRemaining)
	case len(c.Chance) > maxChances:
		return fault.Invalid("/constraints/chance", "there are %d chance constraints; give at most %d", len(c.Chance), maxChances)
	}
	for k, chance := range c.Chance {
		at := fmt.Sprintf("/constraints/chance/%d", k)
		if chance.Limit < 0 {
			return negative(at+"/limit", chance.Limit)
		}
		if chance.Probability < 0 || chance.Probability > 1 {
			return fault.Invalid(at+"/probability", "the probability is %g; give a fraction from 0 to 1, such as 0.05 for 5%%", chance.Probability)
		}
	}
	return p.Objective.check()
}

func negative(pointer string, v float64) error {
	return fault.Invalid(pointer, "the value at %s is %g; it cannot be negative", pointer, v)
}

func tooMany(pointer, what string, n, limit int, flag string) error {
	if n <= limit {
		return nil
	}
	return fault.New(fault.TooLarge, pointer, "there are %d %s, over the limit of %d (%s); give fewer", n, what, limit, flag)
}

func (p *problem) listOutcomes(limits Limits) error {
	given := p.Outcomes
	switch {
	case (len(given) == 0) == (p.Demand == nil):
		return fault.Invalid("/outcomes", "give either outcomes, with at least one target, or demand")
	case p.Demand != nil:
		if err := p.checkDemand(limits); err != nil {
			return err
		}
		given = make([]Outcome, p.Demand.groups()) // stand-ins, until the demand is coarsened
	}
	if err := tooMany("/outcomes", "outcomes", len(given), limits.Outcomes, "--max-outcomes"); err != nil {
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
	err := p.normalise(weights, "/outcomes", func(i int) string { return fmt.Sprintf("/outcomes/%d/probability", i) })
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

// normalise scales probabilities to a sum of 1, and warns if they were far from it.
func (p *problem) normalise(weights []float64, list string, pointer func(i int) string) error {
	const tolerance = 0.01 + 1e-9
	if i := floats.MinIdx(weights); weights[i] < 0 {
		return negative(pointer(i), weights[i])
	}
	sum := floats.Sum(weights)
	if sum == 0 || math.IsInf(sum, 1) {
		return fault.Invalid(list, "the probabilities sum to %g; give fractions that sum to 1", sum)
	}
	fraction := slices.IndexFunc(weights, func(w float64) bool { return w > 0 && w < 1 })
	switch most := floats.MaxIdx(weights); {
	case fraction >= 0 && weights[most] > 1+tolerance:
		p.warn("%s is %g but %s is %g, which looks like percentages mixed with fractions; they were taken as weights and divided by their sum, %g",
			pointer(most), weights[most], pointer(fraction), weights[fraction], sum)
	case math.Abs(sum-1) > tolerance:
		p.warn("the probabilities at %s sum to %g; they were scaled to sum to 1", list, sum)
	}
	for i := range weights {
		weights[i] /= sum
	}
	return nil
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

func (p *problem) ruleOut(Limits) error {
	for k, id := range p.RuledOut {
		i, err := p.find(id, fmt.Sprintf("/ruled_out/%d", k))
		if err != nil {
			return err
		}
		p.outcomes[i].ruledOut = true
	}
	return nil
}

// schedule builds the reveal model, and the world before the reveal from the outcomes still possible.
func (p *problem) schedule(limits Limits) (err error) {
	reveal := p.Reveal
	if reveal == nil {
		reveal = Fixed{Time: p.Elapsed}
	}
	if p.model, err = reveal.model(p, limits); err != nil {
		return err
	}
	var variants []*world.Variant
	var weights []float64
	overall := p.model.odds()
	for _, i := range overall.members {
		variants, weights = append(variants, p.outcomes[i].variant), append(weights, p.outcomes[i].probability)
	}
	if sum := floats.Sum(weights); sum > 0 {
		floats.Scale(1/sum, weights)
	} else {
		weights = overall.p
	}
	p.before = world.BeforeReveal(variants, weights)
	return nil
}

// hash identifies the question, whatever its spelling. The seed is left out.
func (p *problem) hash() string {
	d := new(world.Digest).Include(p.world.Base.Key()).Numbers(p.Start.X, p.Start.Y, p.Snap, p.Elapsed)
	for _, o := range p.outcomes {
		d.Text(o.id).Include(o.variant.Key()).Numbers(o.target.X, o.target.Y, o.probability).Text(strconv.FormatBool(o.ruledOut))
	}
	d.Text(fmt.Sprintf("%#v %#v %v %v", p.Reveal, p.Objective, p.Constraints.Chance, p.HighAccuracy)).Numbers(p.ceiling())
	if p.Demand != nil {
		d.Text(p.Demand.Density)
		for _, s := range p.Demand.Samples {
			d.Numbers(s.X, s.Y, s.Weight)
		}
	}
	key := d.Key()
	return fmt.Sprintf("%x", key[:16])
}

// ceiling is max_remaining, or +Inf.
func (p *problem) ceiling() float64 {
	if c := p.Constraints.MaxRemaining; c != nil {
		return *c
	}
	return math.Inf(1)
}
