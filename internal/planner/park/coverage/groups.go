package coverage

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Landmarks is how many spots, at most, tell targets apart.
const Landmarks = 16

// Targets is how many targets a fleet of some size is planned for. More gained nothing in replays, and take longer.
func Targets(vehicles int) int { return min(max(3*vehicles, 24), 128) }

// Spread returns n of some items, evenly spaced, or all if there are no more.
func Spread[T any](items []T, n int) []T {
	some := make([]T, min(n, len(items)))
	for k := range some {
		some[k] = items[k*len(items)/len(some)]
	}
	return some
}

// Profile is a target's cost from each of some landmarks. Targets with like profiles are served by the same vehicles.
type Profile []float64

func (a Profile) distance(b Profile) (d float64) {
	for k := range a {
		d += math.Abs(min(a[k], outOfReach) - min(b[k], outOfReach))
	}
	return d
}

// Nearest returns the index of the most similar of some profiles.
func (a Profile) Nearest(others []Profile) (nearest int) {
	least := math.Inf(1)
	for k, b := range others {
		if d := a.distance(b); d < least {
			nearest, least = k, d
		}
	}
	return nearest
}

// Group puts weighted targets into at most n groups, by k-medoids clustering.
// It returns the target that stands for each group, and each target's group.
func Group(weights []float64, profiles []Profile, n int) (medoids, groups []int) {
	const rounds = 4
	groups = make([]int, len(weights))
	if len(weights) <= n {
		for i := range groups {
			groups[i] = i
		}
		return slices.Clone(groups), groups
	}
	// Each new medoid is the target that loses most by the medoids so far.
	distances, losses := slices.Repeat([]float64{math.Inf(1)}, len(weights)), slices.Clone(weights)
	for len(medoids) < n && floats.Max(losses) > 0 {
		medoid := floats.MaxIdx(losses)
		for i, p := range profiles {
			if d := p.distance(profiles[medoid]); d < distances[i] {
				distances[i], losses[i], groups[i] = d, d*weights[i], len(medoids)
			}
		}
		medoids = append(medoids, medoid)
	}
	for range rounds {
		centres := recentre(weights, profiles, medoids, groups)
		for i, p := range profiles {
			groups[i] = p.Nearest(centres)
		}
	}
	return medoids, groups
}

// recentre moves each medoid to the member that is nearest to its group's mean, and returns their profiles.
func recentre(weights []float64, profiles []Profile, medoids, groups []int) []Profile {
	means, totals := make([]Profile, len(medoids)), make([]float64, len(medoids))
	for g := range means {
		means[g] = make(Profile, len(profiles[0]))
	}
	for i, g := range groups {
		if totals[g] += weights[i]; totals[g] > 0 {
			for k, c := range profiles[i] {
				means[g][k] += (min(c, outOfReach) - means[g][k]) * weights[i] / totals[g]
			}
		}
	}
	for i, g := range groups {
		if profiles[i].distance(means[g]) < profiles[medoids[g]].distance(means[g]) {
			medoids[g] = i
		}
	}
	for g, medoid := range medoids {
		means[g] = profiles[medoid]
	}
	return means
}
