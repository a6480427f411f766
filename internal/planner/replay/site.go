package replay

import "context"

// site is where a fleet drives: lanes, or open ground. P is where a vehicle can
// be. A site keeps its searches, and is not safe for concurrent use.
type site[P comparable] interface {
	// arrival returns the time of the way between two places, or +Inf if there is none.
	// It may also return +Inf for a way that takes longer than within.
	arrival(ctx context.Context, from, to P, within float64) (float64, error)
	// way returns that way, or nil.
	way(ctx context.Context, from, to P) (way[P], error)
	// costs returns what a plan counts from one place to each of some others.
	costs(ctx context.Context, from P, to []P) ([]float64, error)
	// anchor returns one of a limited number of places, to stand for a place in plans.
	anchor(at P) P
}

// way is a drive that begins at time 0.
type way[P any] interface {
	// at returns where and when, from time t on, the vehicle can first change its plan. After the end, that is the end.
	at(t float64) stop[P]
	// stops returns the places that a plan is to consider, from the first to the last.
	stops() []stop[P]
	// trace visits its points, up to the stop that at gives for a time.
	trace(until float64, visit visitor)
}

// stop is a place, and when a vehicle is there.
type stop[P any] struct {
	place P
	time  float64
}

// memo remembers up to some number of values. What it forgets is found again, so answers do not depend on it.
type memo[K comparable, V any] struct {
	room   int
	values map[K]V
}

func newMemo[K comparable, V any](room int) memo[K, V] { return memo[K, V]{room, map[K]V{}} }

func (m memo[K, V]) get(key K, find func() (V, error)) (V, error) {
	if v, known := m.values[key]; known {
		return v, nil
	}
	v, err := find()
	if err != nil {
		return v, err
	}
	if len(m.values) >= m.room {
		for other := range m.values { // Go picks one at random.
			delete(m.values, other)
			break
		}
	}
	m.values[key] = v
	return v, nil
}
