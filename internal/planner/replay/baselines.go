package replay

import (
	"context"
	"slices"
)

// stay leaves each vehicle where it became free.
func stay[P any](_ context.Context, fleet []state[P], _ float64) ([]int, error) {
	return slices.Repeat([]int{noSpot}, len(fleet)), nil
}

// home sends each vehicle to its own spot.
func home[P any](homes []int) policy[P] {
	return func(context.Context, []state[P], float64) ([]int, error) { return homes, nil }
}

// nearestSpot lets each idle vehicle claim the nearest spot with room, which it keeps until its next order.
func nearestSpot[P comparable](on site[P], s spots[P], vehicles int) policy[P] {
	rankings := newMemo[P, []int](waysBytes / (8*vehicles + 128))
	return func(ctx context.Context, fleet []state[P], _ float64) ([]int, error) {
		goals, claims := make([]int, len(fleet)), map[int]int{}
		for k, v := range fleet {
			goals[k] = v.spot
			claims[v.spot]++
		}
		for k, v := range fleet {
			if v.busy || v.spot != noSpot || s.inArea != nil && s.inArea(v.place) {
				continue
			}
			ranking, err := rankings.get(v.place, func() ([]int, error) { return s.nearest(ctx, on, v.place, vehicles) })
			if err != nil {
				return nil, err
			}
			if n := slices.IndexFunc(ranking, func(spot int) bool { return claims[spot] < s.capacity[spot] }); n >= 0 {
				goals[k] = ranking[n]
				claims[goals[k]]++
			}
		}
		return goals, nil
	}
}
