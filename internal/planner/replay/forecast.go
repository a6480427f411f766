package replay

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hedgeway/hedgeway/internal/planner/park/coverage"
	"github.com/hedgeway/hedgeway/internal/planner/reveal"
)

// forecast says where the next order will be, from the orders that it has been shown.
type forecast[P comparable] struct {
	site      site[P]
	landmarks []P
	// decay is what each new order multiplies the weights of earlier ones by.
	decay float64

	// These have an entry for each place that has had an order. groups indexes targets.
	places   []P
	weights  []float64
	profiles []coverage.Profile
	groups   []int
	index    map[P]int

	// targets stand for the places.
	targets        []P
	targetProfiles []coverage.Profile
}

// newForecast weighs the places of past orders, which are given from the oldest to the newest. halfLife counts orders, and may be +Inf.
func newForecast[P comparable](ctx context.Context, on site[P], spots, past []P, halfLife float64) (*forecast[P], error) {
	f := &forecast[P]{site: on, landmarks: coverage.Spread(spots, coverage.Landmarks), decay: math.Exp2(-1 / halfLife), index: map[P]int{}}
	weight := 1.0
	for _, p := range slices.Backward(past) {
		f.weights[f.find(p)] += weight
		weight *= f.decay
	}
	return f, f.describe(ctx)
}

// find returns the index of a place, which it adds if it is new.
func (f *forecast[P]) find(p P) int {
	i, known := f.index[p]
	if !known {
		i, f.index[p] = len(f.places), len(f.places)
		f.places, f.weights = append(f.places, p), append(f.weights, 0)
	}
	return i
}

// describe gives a profile to the places that lack one.
func (f *forecast[P]) describe(ctx context.Context) error {
	first := len(f.profiles)
	f.profiles = append(f.profiles, make([]coverage.Profile, len(f.places)-first)...)
	for _, landmark := range f.landmarks {
		costs, err := f.site.costs(ctx, landmark, f.places[first:])
		if err != nil {
			return err
		}
		for k, c := range costs {
			f.profiles[first+k] = append(f.profiles[first+k], c)
		}
	}
	return nil
}

// group chooses at most n targets.
func (f *forecast[P]) group(n int) {
	var medoids []int
	medoids, f.groups = coverage.Group(f.weights, f.profiles, n)
	f.targets, f.targetProfiles = pick(f.places, medoids), pick(f.profiles, medoids)
}

// learn counts an order that has come.
func (f *forecast[P]) learn(ctx context.Context, p P) error {
	floats.Scale(f.decay, f.weights)
	i := f.find(p)
	if f.weights[i]++; i < len(f.groups) {
		return nil
	}
	if err := f.describe(ctx); err != nil {
		return err
	}
	f.groups = append(f.groups, f.profiles[i].Nearest(f.targetProfiles))
	return nil
}

// forget drops the lightest places once there are too many. The targets must then be chosen again.
func (f *forecast[P]) forget() {
	if len(f.places) <= mostPlaces {
		return
	}
	order := make([]int, len(f.places))
	floats.ArgsortStable(slices.Clone(f.weights), order)
	kept := order[len(order)-mostPlaces:]
	f.places, f.weights, f.profiles = pick(f.places, kept), pick(f.weights, kept), pick(f.profiles, kept)
	clear(f.index)
	for i, p := range f.places {
		f.index[p] = i
	}
}

func (f *forecast[P]) total() float64 { return floats.Sum(f.weights) }

// odds returns the probability of each target.
func (f *forecast[P]) odds() reveal.Odds {
	p := make([]float64, len(f.targets))
	for i, g := range f.groups {
		p[g] += f.weights[i]
	}
	floats.Scale(1/floats.Sum(p), p)
	return reveal.Odds{Outcomes: indices(len(p)), P: p}
}

// recentGaps is how many gaps a pace remembers. Their mean is then within about a tenth of the truth, and follows the time of day.
const recentGaps = 100

// pace holds the latest gaps between orders.
type pace []float64

func (p pace) with(gap float64) pace { return append(p[max(len(p)+1-recentGaps, 0):], gap) }

// meanGap is 0 if no gap is known. It leaves out breaks, such as a night: the few
// longest gaps, if they are many times the gap that follows them in length.
func (p pace) meanGap() float64 {
	const gapsToABreak, times = 30, 10
	gaps := slices.Sorted(slices.Values(p))
	for n := max(len(gaps)-1-len(gaps)/gapsToABreak, recentGaps/10); n < len(gaps); n++ {
		if gaps[n-1] > 0 && gaps[n] > times*gaps[n-1] {
			gaps = gaps[:n]
		}
	}
	return floats.Sum(gaps) / float64(max(len(gaps), 1))
}

func pick[T any](items []T, indices []int) []T {
	picked := make([]T, len(indices))
	for k, i := range indices {
		picked[k] = items[i]
	}
	return picked
}

func indices(n int) []int {
	all := make([]int, n)
	for k := range all {
		all[k] = k
	}
	return all
}
