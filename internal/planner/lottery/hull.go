package lottery

import "slices"

// LowerHull returns the indices of the vertices of the lower convex hull of n
// points in rising order of x, by Andrew's monotone chain.
func LowerHull(n int, point func(i int) (x, y float64)) (hull []int) {
	for i := range n {
		for len(hull) >= 2 {
			ax, ay := point(hull[len(hull)-2])
			bx, by := point(hull[len(hull)-1])
			if cx, cy := point(i); (bx-ax)*(cy-ay) > (by-ay)*(cx-ax) {
				break
			}
			hull = hull[:len(hull)-1]
		}
		hull = append(hull, i)
	}
	return hull
}

// Hull returns the options on the lower convex hull of one risk against value, safest first.
func Hull[T any](options []Option[T]) (hull []Option[T]) {
	options = undominated(options)
	slices.Reverse(options)
	for _, i := range LowerHull(len(options), func(i int) (float64, float64) { return options[i].Risks[0], options[i].Value }) {
		hull = append(hull, options[i])
	}
	return hull
}

// TradeOff is the price of risk at which two options are equally good.
func TradeOff[T any](safe, risky Option[T]) float64 {
	return (safe.Value - risky.Value) / (risky.Risks[0] - safe.Risks[0])
}

// bestOnHull finds where the bound cuts the hull.
func bestOnHull[T any](hull []Option[T], bound, steepest float64) Lottery[T] {
	over := slices.IndexFunc(hull, func(o Option[T]) bool { return o.Risks[0] > bound+Rounding })
	switch over {
	case -1:
		return Lottery[T]{hull[len(hull)-1:], []float64{1}, []float64{0}}
	case 0:
		return Lottery[T]{hull[:1], []float64{1}, []float64{steepest}}
	}
	safe, risky := hull[over-1], hull[over]
	prices := []float64{min(TradeOff(safe, risky), steepest)}
	if share := (bound - safe.Risks[0]) / (risky.Risks[0] - safe.Risks[0]); share > Rounding {
		return Lottery[T]{[]Option[T]{safe, risky}, []float64{1 - share, share}, prices}
	}
	return Lottery[T]{[]Option[T]{safe}, []float64{1}, prices}
}
