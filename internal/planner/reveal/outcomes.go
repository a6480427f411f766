package reveal

import (
	"maps"
	"slices"
)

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

// Grouped returns the schedule in which each outcome gives its probability to the one that represents it.
func Grouped(schedule Schedule, representative func(outcome int) int) Schedule {
	group := func(o Odds) (grouped Odds) {
		sums := map[int]float64{}
		for k, i := range o.Outcomes {
			sums[representative(i)] += o.P[k]
		}
		for _, i := range slices.Sorted(maps.Keys(sums)) {
			grouped.Outcomes, grouped.P = append(grouped.Outcomes, i), append(grouped.P, sums[i])
		}
		return grouped
	}
	staged, ok := schedule.(*Staged)
	if !ok {
		return WithOdds(schedule, group(schedule.Odds()))
	}
	stages := slices.Clone(staged.Stages)
	for j := range stages {
		stages[j].Odds = group(stages[j].Odds)
	}
	return &Staged{stages, group(staged.odds)}
}
