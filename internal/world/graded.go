package world

import (
	"fmt"
	"iter"
	"slices"
	"sync/atomic"
)

// GradesCrossed warns of each map whose graded cells some segments cross as if they were free.
func (s *Site) GradesCrossed(segments iter.Seq2[Point, Point]) (warnings []string) {
	for m := range s.ungraded() {
		for a, b := range segments {
			if i, ok := m.gradeBetween(s.toGrid(a), s.toGrid(b)); ok {
				warnings = append(warnings, "the plan crosses graded cells as if they were free: "+m.describe(i)+"; "+m.gradeMend())
				break
			}
		}
	}
	return warnings
}

// GradesPresent is GradesCrossed for an answer whose paths are not known.
func (s *Site) GradesPresent() (warnings []string) {
	for m := range s.ungraded() {
		warnings = append(warnings, fmt.Sprintf("%s has graded cells, which paths may cross as if they were free; %s", m.name(), m.gradeMend()))
	}
	return warnings
}

// ungraded yields the maps that have grades, if those give neither a speed nor a cost.
func (s *Site) ungraded() iter.Seq[occupancy] {
	return func(yield func(occupancy) bool) {
		for _, m := range s.walls.maps {
			if m.graded(m.lowestGrade()) && !s.reads(m.Map) && !yield(m) {
				return
			}
		}
	}
}

// lowestGrade is the least occupancy above Free, or Occupied. It is found once, since a map never changes.
func (m *Map) lowestGrade() int8 {
	if known := atomic.LoadInt32(&m.leastOccupancy); known > 0 {
		return int8(known)
	}
	least := uint8(Occupied - 1)
	for _, v := range m.Cells {
		if below := uint8(v - 1); below < least { // Free and Unknown wrap round.
			least = below
		}
	}
	atomic.StoreInt32(&m.leastOccupancy, int32(least)+1)
	return int8(least) + 1
}

func (o occupancy) graded(v int8) bool { return v > Free && v < o.occupiedFrom }

// gradeBetween finds a graded cell that a segment passes through, and does not merely touch.
func (o occupancy) gradeBetween(a, b Vec) (int, bool) {
	shares := o.crossings([]float64{1}, a, b)
	slices.Sort(shares)
	before, side := 0.0, b.Sub(a).Unit().Left().Scale(maxOffset*o.slack*o.across.Len())
	for _, share := range shares {
		middle := a.Lerp(b, (before+share)/2)
		left, onLeft := o.index(middle.Add(side))
		right, onRight := o.index(middle.Sub(side))
		if before = share; onLeft && onRight && o.graded(o.Cells[left]) && o.graded(o.Cells[right]) {
			return left, true
		}
	}
	return 0, false
}

func (o occupancy) gradeMend() string {
	if o.pointer == "/world/keep_out" {
		return "only occupancy 100 keeps a vehicle out, so paint them fully, or name the mask in world.cost too"
	}
	return fmt.Sprintf("walls begin at occupancy %d, so lower occupied_from, or name the map in world.cost too", o.occupiedFrom)
}
