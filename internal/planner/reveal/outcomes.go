package reveal

import "slices"

// WithOdds returns the same reveal time for other outcomes, which do not depend on it.
func WithOdds(schedule Schedule, odds Odds) Schedule {
	staged, ok := schedule.(*Staged)
	if !ok {
		return &Continuous{schedule.(*Continuous).Time, odds}
	}
	stages := slices.Clone(staged.Stages)
	for j := range stages {
		if len(stages[j].Odds.Outcomes) > 0 {
			stages[j].Odds = odds
		}
	}
	return &Staged{stages, odds}
}
