package replay

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/planner/park/coverage"
	"github.com/hedgeway/hedgeway/internal/world"
)

// spots are where vehicles may wait. The slices have an entry for each.
type spots[P comparable] struct {
	ids      []string
	places   []P
	capacity []int
	// inArea, if it is set, reports whether a vehicle may wait just where it is.
	inArea func(P) bool
	// point gives a place in the caller's coordinates.
	point func(P) world.Point
}

func (s *spots[P]) add(id string, p P, capacity int) {
	s.ids, s.places, s.capacity = append(s.ids, id), append(s.places, p), append(s.capacity, capacity)
}

func (s *spots[P]) room() (n int) {
	for _, c := range s.capacity {
		n += min(c, math.MaxInt32)
	}
	return n
}

// nearest returns the n spots in reach that are nearest from a place, the nearest first.
func (s *spots[P]) nearest(ctx context.Context, on site[P], from P, n int) ([]int, error) {
	costs, err := on.costs(ctx, from, s.places)
	if err != nil {
		return nil, err
	}
	order := make([]int, len(costs))
	floats.ArgsortStable(costs, order)
	inReach, _ := slices.BinarySearch(costs, math.Inf(1))
	return slices.Clone(order[:min(n, inReach)]), nil
}

// pool returns the spots among which homes are sought: all, or of very many
// the best for each target and an even spread of the rest.
func (s *spots[P]) pool(ctx context.Context, on site[P], targets []P, most int) ([]int, error) {
	all := indices(len(s.places))
	if len(all) <= most {
		return all, nil
	}
	best, least := make([]int, len(targets)), slices.Repeat([]float64{math.Inf(1)}, len(targets))
	for k, p := range s.places {
		costs, err := on.costs(ctx, p, targets)
		if err != nil {
			return nil, err
		}
		for i, c := range costs {
			if c < least[i] {
				best[i], least[i] = k, c
			}
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(append(best, coverage.Spread(all, most-len(best))...)))), nil
}

// shortlist adds to some chosen rows of costs until there are n. It adds each
// time the one that lowers the mean cost most, or else the one that is best alone.
func shortlist(costs [][]float64, p []float64, chosen []int, n int) []int {
	const alone = 1e-6
	least := slices.Repeat([]float64{math.MaxFloat32}, len(p))
	for counted := 0; len(chosen) < min(n, len(costs)); {
		for ; counted < len(chosen); counted++ {
			for i, c := range costs[chosen[counted]] {
				least[i] = min(least[i], c)
			}
		}
		means := make([]float64, len(costs))
		for k, row := range costs {
			for i, c := range row {
				means[k] += p[i] * (min(c, least[i]) + alone*min(c, math.MaxFloat32))
			}
		}
		for _, k := range chosen {
			means[k] = math.Inf(1)
		}
		chosen = append(chosen, floats.MinIdx(means))
	}
	return chosen
}

// mostFrequent returns up to n of some items, the most frequent first.
func mostFrequent[T comparable](items []T, n int) (distinct []T) {
	counts := map[T]int{}
	for _, item := range items {
		if counts[item]++; counts[item] == 1 {
			distinct = append(distinct, item)
		}
	}
	slices.SortStableFunc(distinct, func(a, b T) int { return cmp.Compare(counts[b], counts[a]) })
	return distinct[:min(n, len(distinct))]
}
