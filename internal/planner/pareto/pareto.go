// Package pareto keeps, of the points that it is given, those that no other
// beats on both of two counts: the Pareto front (paper 4.3).
package pareto

import (
	"math"
	"slices"
	"sort"

	"github.com/hedgeway/hedgeway/internal/planner/lottery"
	"github.com/hedgeway/hedgeway/internal/world"
)

// Point is a waypoint and how it fares on two counts.
type Point struct {
	Criterion         float64 // the worst remaining cost, or the risk
	ExpectedRemaining float64
	Waypoint          world.Vec
	// Spot takes the place of Waypoint where the choice is among spots.
	Spot   int
	OnHull bool
}

// Front is points of which none beats another, in rising order of Criterion.
type Front []Point

// upTo counts the points whose criterion is at most the given one.
func (s Front) upTo(criterion float64) int {
	return sort.Search(len(s), func(i int) bool { return s[i].Criterion > criterion })
}

// Dominates reports whether some point is at least as good on both counts.
func (s Front) Dominates(criterion, expected float64) bool {
	n := s.upTo(criterion)
	return n > 0 && s[n-1].ExpectedRemaining <= expected
}

// Add inserts a point that is not dominated, and removes those that it dominates.
func (s *Front) Add(p Point) {
	from := s.upTo(math.Nextafter(p.Criterion, math.Inf(-1)))
	to := from
	for to < len(*s) && (*s)[to].ExpectedRemaining >= p.ExpectedRemaining {
		to++
	}
	*s = slices.Replace(*s, from, to, p)
}

// Thinned keeps at most n points. It drops the most crowded first, and so keeps
// the front's ends and both sides of each gap; points on the hull go last.
func (s Front) Thinned(n int) []Point {
	if len(s) <= n {
		return s
	}
	first, last := s[0], s[len(s)-1]
	width, height := last.Criterion-first.Criterion, first.ExpectedRemaining-last.ExpectedRemaining
	room := func(i int) float64 {
		d := (s[i+1].Criterion-s[i-1].Criterion)/width + (s[i-1].ExpectedRemaining-s[i+1].ExpectedRemaining)/height
		if s[i].OnHull {
			d += 2 // more than any distance
		}
		return d
	}
	for len(s) > n {
		crowded, least := 1, room(1)
		for i := 2; i < len(s)-1; i++ {
			if d := room(i); d < least {
				crowded, least = i, d
			}
		}
		s = slices.Delete(s, crowded, crowded+1)
	}
	return s
}

// MarkHull marks the vertices of the lower convex hull, between which a lottery reaches any point.
func (s Front) MarkHull() {
	for _, i := range lottery.LowerHull(len(s), func(i int) (float64, float64) { return s[i].Criterion, s[i].ExpectedRemaining }) {
		s[i].OnHull = true
	}
}
