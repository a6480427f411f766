package visibility

import "slices"

// interval is the numbers from lo to hi.
type interval struct{ lo, hi float64 }

func (i interval) contains(x float64) bool { return i.lo <= x && x <= i.hi }

// intervals is a set of numbers, as disjoint intervals in rising order.
type intervals []interval

// meets reports whether the set has a number in i.
func (s intervals) meets(i interval) bool {
	for _, part := range s {
		if part.hi >= i.lo {
			return part.lo <= i.hi
		}
	}
	return false
}

// without removes the inside of cut, in place.
func (s intervals) without(cut interval) intervals {
	first := 0
	for first < len(s) && s[first].hi <= cut.lo {
		first++
	}
	end := first
	for end < len(s) && s[end].lo < cut.hi {
		end++
	}
	if first == end {
		return s
	}
	rest := make([]interval, 0, 2)
	if lo := s[first].lo; lo < cut.lo {
		rest = append(rest, interval{lo, cut.lo})
	}
	if hi := s[end-1].hi; hi > cut.hi {
		rest = append(rest, interval{cut.hi, hi})
	}
	return slices.Replace(s, first, end, rest...)
}
