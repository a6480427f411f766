package reveal

import (
	"math/rand/v2"
	"slices"
)

// Staged is the Schedule of a reveal that comes at one of some known times.
type Staged struct {
	Stages []Stage
	odds   Odds
}

// Stage is the time up to one chance of a reveal.
type Stage struct {
	Until  float64
	Chance float64 // that the reveal comes at Until
	Odds   Odds    // if it does
}

// Odds implements Schedule.
func (s *Staged) Odds() Odds { return s.odds }

// Soonest implements Schedule.
func (s *Staged) Soonest() (float64, Odds) {
	first := s.Stages[slices.IndexFunc(s.Stages, func(st Stage) bool { return len(st.Odds.Outcomes) > 0 })]
	return first.Until, first.Odds
}

// MeanTime implements Schedule.
func (s *Staged) MeanTime() (sum float64) {
	for _, st := range s.Stages {
		sum += st.Chance * st.Until
	}
	return sum
}

// AsStages implements Schedule.
func (s *Staged) AsStages() []Stage { return s.Stages }

// Draw implements Schedule.
func (s *Staged) Draw(random *rand.Rand) (float64, int) {
	chances := make([]float64, len(s.Stages))
	for j, st := range s.Stages {
		chances[j] = st.Chance
	}
	st := s.Stages[Pick(chances, random.Float64())]
	return st.Until, st.Odds.Outcomes[Pick(st.Odds.P, random.Float64())]
}

// Among implements Schedule.
func (s *Staged) Among(keep func(int) bool) Schedule {
	kept := &Staged{slices.Clone(s.Stages), s.odds.among(keep)}
	for j, st := range s.Stages {
		kept.Stages[j].Odds = st.Odds.among(keep)
	}
	return kept
}

// Began is the time at which stage j begins.
func (s *Staged) Began(j int) float64 {
	if j == 0 {
		return 0
	}
	return s.Stages[j-1].Until
}

// Span is how long stage j lasts.
func (s *Staged) Span(j int) float64 { return s.Stages[j].Until - s.Began(j) }

// End is the time of the last stage.
func (s *Staged) End() float64 { return s.Began(len(s.Stages)) }

// Once is the schedule of a reveal at one known time.
func Once(time float64, odds Odds) *Staged { return &Staged{[]Stage{{time, 1, odds}}, odds} }
