package planner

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

func (Fixed) name() string       { return "fixed" }
func (Discrete) name() string    { return "discrete" }
func (Inspections) name() string { return "inspections" }

// row is one stage of the table that all three models come down to.
type row struct {
	time    float64
	pointer string          // to the time
	joint   map[int]float64 // P(this outcome is revealed at this stage), for those that can be
}

func (p *problem) prior() map[int]float64 {
	joint := map[int]float64{}
	for i, o := range p.outcomes {
		joint[i] = o.probability
	}
	return joint
}

func (r Fixed) model(p *problem, _ Limits) (model, error) {
	return newStaged(p, []row{{r.Time, "/reveal/time", p.prior()}})
}

func checkStages(n int, limits Limits) error {
	if n == 0 {
		return fault.Invalid("/reveal/stages", "there are no stages; give at least one")
	}
	return tooMany("/reveal/stages", "stages", n, limits.Outcomes, "--max-outcomes")
}

func stagePointer(j int, field string) string { return fmt.Sprintf("/reveal/stages/%d/%s", j, field) }

func (r Discrete) model(p *problem, limits Limits) (model, error) {
	if err := checkStages(len(r.Stages), limits); err != nil {
		return nil, err
	}
	chances := make([]float64, len(r.Stages))
	for j, stage := range r.Stages {
		chances[j] = stage.Probability
	}
	if err := p.normalise(chances, "/reveal/stages", func(j int) string { return stagePointer(j, "probability") }); err != nil {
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
func (p *problem) given(byID map[string]float64, pointer string) (map[int]float64, error) {
	joint := p.prior()
	if byID == nil {
		return joint, nil
	}
	weights := make([]float64, len(p.outcomes))
	for _, id := range slices.Sorted(maps.Keys(byID)) {
		i, err := p.find(id, pointer+"/"+fault.Token(id))
		if err != nil {
			return nil, err
		}
		weights[i] = byID[id]
	}
	err := p.normalise(weights, pointer, func(i int) string { return pointer + "/" + fault.Token(p.outcomes[i].id) })
	return maps.Collect(slices.All(weights)), err
}

func (r Inspections) model(p *problem, limits Limits) (model, error) {
	if err := checkStages(len(r.Stages), limits); err != nil {
		return nil, err
	}
	table, unseen := make([]row, len(r.Stages)), p.prior()
	for j, stage := range r.Stages {
		table[j] = row{stage.Time, stagePointer(j, "time"), map[int]float64{}}
		for k, id := range stage.Outcomes {
			at := stagePointer(j, fmt.Sprintf("outcomes/%d", k))
			i, err := p.find(id, at)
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
func newStaged(p *problem, table []row) (model, error) {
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
	m, total := new(staged), 0.0
	overall := map[int]float64{}
	for _, r := range table {
		members := slices.DeleteFunc(slices.Sorted(maps.Keys(r.joint)), func(i int) bool { return p.outcomes[i].ruledOut })
		then, chance := newOdds(members, func(i int) float64 { return r.joint[i] })
		m.stages, total = append(m.stages, stage{r.time - p.Elapsed, chance, then}), total+chance
		for _, i := range members {
			overall[i] += r.joint[i]
		}
	}
	if total == 0 {
		return nil, errNothingLeft()
	}
	for j := range m.stages {
		m.stages[j].chance /= total
	}
	m.overall, _ = newOdds(slices.Sorted(maps.Keys(overall)), func(i int) float64 { return overall[i] })
	return m, nil
}
