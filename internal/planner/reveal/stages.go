package reveal

import (
	"fmt"
	"maps"
	"slices"

	"github.com/hedgeway/hedgeway/internal/fault"
)

// Fixed reveals the outcome at a known time.
type Fixed struct{ Time float64 }

// Discrete reveals the outcome at one of several times.
type Discrete struct{ Stages []DiscreteStage }

// DiscreteStage is one time at which the reveal may come.
type DiscreteStage struct {
	Time, Probability float64
	// OutcomeProbabilities, by id, hold for a reveal at this stage. When nil, the outcomes' own do.
	OutcomeProbabilities map[string]float64
}

// Inspections confirm or rule out some outcomes at each stage, and all the rest at the last.
type Inspections struct{ Stages []Inspection }

// Inspection is a look at some outcomes, by id.
type Inspection struct {
	Time     float64
	Outcomes []string
}

// row is one stage of the table that all three reveals come down to.
type row struct {
	time    float64
	pointer string          // to the time
	joint   map[int]float64 // P(this outcome is revealed at this stage), for those that can be
}

func (p *Prior) joint() map[int]float64 { return maps.Collect(slices.All(p.Probabilities)) }

// Name implements Reveal.
func (Fixed) Name() string { return "fixed" }

// Schedule implements Reveal.
func (r Fixed) Schedule(p *Prior) (Schedule, error) {
	return newStaged(p, []row{{r.Time, "/reveal/time", p.joint()}})
}

func checkStages(n, limit int) error {
	if n == 0 {
		return fault.Invalid("/reveal/stages", "there are no stages; give at least one")
	}
	return fault.TooMany("/reveal/stages", "stages", n, limit, "--max-outcomes")
}

func stagePointer(j int, field string) string { return fmt.Sprintf("/reveal/stages/%d/%s", j, field) }

// Name implements Reveal.
func (Discrete) Name() string { return "discrete" }

// Schedule implements Reveal.
func (r Discrete) Schedule(p *Prior) (Schedule, error) {
	if err := checkStages(len(r.Stages), p.MaxStages); err != nil {
		return nil, err
	}
	const alwaysFits = 256 * 256
	if err := fault.TooMany("/reveal/stages", "pairs of a stage and an outcome", len(r.Stages)*len(p.Probabilities), max(p.MaxSamples, alwaysFits), "--max-samples"); err != nil {
		return nil, err
	}
	chances := make([]float64, len(r.Stages))
	for j, stage := range r.Stages {
		chances[j] = stage.Probability
	}
	if err := Normalise(chances, "/reveal/stages", func(j int) string { return stagePointer(j, "probability") }, p.Warn); err != nil {
		return nil, err
	}
	table := make([]row, len(r.Stages))
	for j, stage := range r.Stages {
		joint, err := p.given(stage.OutcomeProbabilities, stagePointer(j, "outcome_probabilities"))
		if err != nil {
			return nil, err
		}
		for i := range joint {
			if joint[i] *= chances[j]; chances[j] == 0 {
				delete(joint, i)
			}
		}
		table[j] = row{stage.Time, stagePointer(j, "time"), joint}
	}
	return newStaged(p, table)
}

// given reads one stage's own probabilities. An outcome that they leave out has none.
func (p *Prior) given(byID map[string]float64, pointer string) (map[int]float64, error) {
	joint := p.joint()
	if byID == nil {
		return joint, nil
	}
	weights, pointers := make([]float64, len(p.Probabilities)), map[int]string{}
	for _, id := range slices.Sorted(maps.Keys(byID)) {
		at := pointer + "/" + fault.Token(id)
		i, err := p.Find(id, at)
		if err != nil {
			return nil, err
		}
		weights[i], pointers[i] = byID[id], at
	}
	err := Normalise(weights, pointer, func(i int) string { return pointers[i] }, p.Warn)
	return maps.Collect(slices.All(weights)), err
}

// Name implements Reveal.
func (Inspections) Name() string { return "inspections" }

// Schedule implements Reveal.
func (r Inspections) Schedule(p *Prior) (Schedule, error) {
	if err := checkStages(len(r.Stages), p.MaxStages); err != nil {
		return nil, err
	}
	table, unseen := make([]row, len(r.Stages)), p.joint()
	for j, stage := range r.Stages {
		table[j] = row{stage.Time, stagePointer(j, "time"), map[int]float64{}}
		for k, id := range stage.Outcomes {
			at := stagePointer(j, fmt.Sprintf("outcomes/%d", k))
			i, err := p.Find(id, at)
			if err != nil {
				return nil, err
			}
			if _, ok := unseen[i]; !ok {
				return nil, fault.Invalid(at, "outcome %q is inspected twice; list it once, at its first inspection", id)
			}
			table[j].joint[i] = unseen[i]
			delete(unseen, i)
		}
	}
	maps.Copy(table[len(table)-1].joint, unseen)
	return newStaged(p, table)
}

// newStaged conditions a table on the time elapsed and the outcomes ruled out.
func newStaged(p *Prior, table []row) (Schedule, error) {
	for j, r := range table {
		if r.time < 0 || r.time > mostScale {
			return nil, fault.Invalid(r.pointer, "the time is %g; it counts from the start, and cannot be negative or above %g", r.time, mostScale)
		}
		if j > 0 && r.time <= table[j-1].time {
			return nil, fault.Invalid(r.pointer, "the time %g is not after %g; list the stages in rising order of time", r.time, table[j-1].time)
		}
	}
	if p.Elapsed > table[len(table)-1].time {
		return nil, errOverdue(p.Elapsed)
	}
	// Whoever asks again at a stage's very time has learnt nothing there.
	for len(table) > 1 && p.Elapsed > 0 && table[0].time <= p.Elapsed {
		table = table[1:]
	}
	m, total := new(Staged), 0.0
	overall := map[int]float64{}
	for _, r := range table {
		outcomes := slices.DeleteFunc(slices.Sorted(maps.Keys(r.joint)), func(i int) bool { return p.RuledOut[i] })
		then, chance := newOdds(outcomes, func(i int) float64 { return r.joint[i] })
		m.Stages, total = append(m.Stages, Stage{r.time - p.Elapsed, chance, then}), total+chance
		for _, i := range outcomes {
			overall[i] += r.joint[i]
		}
	}
	if total == 0 {
		return nil, errNothingLeft()
	}
	for j := range m.Stages {
		m.Stages[j].Chance /= total
	}
	m.odds, _ = newOdds(slices.Sorted(maps.Keys(overall)), func(i int) float64 { return overall[i] })
	return m, nil
}
