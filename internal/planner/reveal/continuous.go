package reveal

import (
	"math"
	"math/rand/v2"

	"github.com/hedgeway/hedgeway/internal/fault"
)

// Exponential reveals the outcome at a time that has no memory, Rate times a unit of time.
type Exponential struct{ Rate float64 }

// Name implements Reveal.
func (Exponential) Name() string { return "exponential" }

// Schedule implements Reveal.
func (r Exponential) Schedule(prior *Prior) (Schedule, error) {
	if err := within("rate", r.Rate, leastScale, mostScale); err != nil {
		return nil, err
	}
	survival := func(t float64) float64 { return math.Exp(-r.Rate * t) }
	return newContinuous(prior, Time{Survival: survival, Excess: func(t float64) float64 { return survival(t) / r.Rate }, Memoryless: true})
}

// Distribution reveals the outcome at a time drawn from a Law.
type Distribution struct{ Law Law }

// Name implements Reveal.
func (Distribution) Name() string { return "distribution" }

// Schedule implements Reveal.
func (r Distribution) Schedule(prior *Prior) (Schedule, error) {
	if r.Law == nil {
		return nil, fault.Invalid("/reveal/name", "name the distribution: uniform, gamma, weibull, lognormal or empirical")
	}
	t, err := r.Law.time(prior.MaxSamples)
	if err != nil {
		return nil, err
	}
	t = t.fromZero()
	mean := t.Excess(0)
	if t, err = t.after(prior.Elapsed); err != nil {
		// Only a uniform law says that the reveal cannot come later. Any other has met a quiet day.
		if _, bounded := r.Law.(Uniform); bounded || !(mean >= leastScale && mean <= mostScale) {
			return nil, err
		}
		prior.Warn("elapsed is %g, longer than any wait that the reveal's distribution expects; the plan takes the rest of the wait to be exponential, with the distribution's mean of %.4g", prior.Elapsed, mean)
		return Exponential{Rate: 1 / mean}.Schedule(prior)
	}
	if wait := t.Excess(0); !(wait <= mostScale) {
		return nil, fault.Invalid("/reveal", "the mean reveal time is %g, too long to compute with; give shorter times or a lighter tail", wait)
	}
	return newContinuous(prior, t)
}

// Continuous is the Schedule of a reveal that can come at any time, whatever the outcome.
type Continuous struct {
	Time
	odds Odds
}

func newContinuous(prior *Prior, t Time) (Schedule, error) {
	var possible []int
	for i, out := range prior.RuledOut {
		if !out {
			possible = append(possible, i)
		}
	}
	odds, sum := newOdds(possible, func(i int) float64 { return prior.Probabilities[i] })
	if sum == 0 {
		return nil, errNothingLeft()
	}
	return &Continuous{t, odds}, nil
}

// Odds implements Schedule.
func (c *Continuous) Odds() Odds { return c.odds }

// Soonest implements Schedule.
func (c *Continuous) Soonest() (float64, Odds) { return c.Earliest, c.odds }

// MeanTime implements Schedule.
func (c *Continuous) MeanTime() float64 { return c.Excess(0) }

// AsStages implements Schedule.
func (c *Continuous) AsStages() []Stage { return []Stage{{c.InverseSurvival(0), 1, c.odds}} }

// Draw implements Schedule.
func (c *Continuous) Draw(random *rand.Rand) (float64, int) {
	return c.InverseSurvival(1 - random.Float64() - 0x1p-54), c.odds.Outcomes[Pick(c.odds.P, random.Float64())]
}

// Among implements Schedule.
func (c *Continuous) Among(keep func(int) bool) Schedule {
	return &Continuous{c.Time, c.odds.among(keep)}
}

// Stages returns the table of a time that has atoms.
func (c *Continuous) Stages() *Staged {
	staged, later := &Staged{odds: c.odds}, 1.0
	for _, t := range c.Atoms {
		staged.Stages, later = append(staged.Stages, Stage{t, later - c.Survival(t), c.odds}), c.Survival(t)
	}
	return staged
}
