package fleet

import (
	"math"
	"slices"
)

// assign returns the lineup of the least total cost, given the cost of each spot vehicle by vehicle.
// It is the Hungarian method by shortest augmenting paths, with capacities, and takes O(vehicles² × spots).
func assign(costs []float64, capacity []int) (Lineup, error) {
	spots := len(capacity)
	if spots == 0 {
		return nil, &NoRoomError{}
	}
	l := slices.Repeat(Lineup{Stay}, len(costs)/spots)
	room, prices := slices.Clone(capacity), make([]float64, spots)
	distance, via, scanned := make([]float64, spots), make([]int, spots), make([]bool, spots)
	relax := func(v int, base float64) {
		for s, cost := range costs[v*spots:][:spots] {
			if d := base + cost + prices[s]; d < distance[s] && !scanned[s] {
				distance[s], via[s] = d, v
			}
		}
	}
	for newcomer := range l {
		for s := range distance {
			distance[s], scanned[s] = math.Inf(1), false
		}
		relax(newcomer, 0)
		end, displaced := nearestOpen(distance, scanned), 0
		for ; end != Stay && room[end] == 0; end = nearestOpen(distance, scanned) {
			scanned[end] = true
			for v, s := range l[:newcomer] {
				if s == end {
					relax(v, distance[s]-costs[v*spots+s]-prices[s])
					displaced++
				}
			}
		}
		if end == Stay {
			return nil, &NoRoomError{newcomer, displaced}
		}
		for s := range prices {
			if scanned[s] {
				prices[s] += distance[end] - distance[s]
			}
		}
		for room[end]--; end != Stay; {
			v := via[end]
			l[v], end = end, l[v]
		}
	}
	return l, nil
}

// nearestOpen returns the spot of the least finite distance that has not been scanned, or Stay.
func nearestOpen(distance []float64, scanned []bool) int {
	nearest, least := Stay, math.Inf(1)
	for s, d := range distance {
		if d < least && !scanned[s] {
			nearest, least = s, d
		}
	}
	return nearest
}
